import pytest

from samples.soil.soil_types import is_clean_sand_or_gravel, is_organic, is_silt_or_clay, symbols


def test_symbols():
    assert symbols(" sp - sm ") == symbols("SP/SM") == ("SP", "SM")
    assert symbols("clay") == symbols("SP-SM-SC") == symbols("") == ()


@pytest.mark.parametrize(
    ("uscs", "description", "organic"),
    [
        ("Pt", "", True),
        ("", "Peaty silt", True),
        ("", "inorganic silt", False),
        ("CL", "trace of peat", False),
    ],
)
def test_the_symbol_decides_before_the_description(uscs, description, organic):
    assert is_organic(uscs, description) == organic


def test_both_halves_of_a_dual_symbol_count():
    assert [is_silt_or_clay(uscs) for uscs in ("CL-ML", "SC-CL", "")] == [True, False, False]
    assert [is_clean_sand_or_gravel(uscs) for uscs in ("GW-SW", "SP-SM", "")] == [True, False, False]
