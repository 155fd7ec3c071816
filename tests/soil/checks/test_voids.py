from decimal import Decimal

import pytest

from samples.soil.facts import Purpose, Saturation, Volume, VolumeKind
from samples.soil.typical import typical_for
from tests.soil.builders import assessed, codes, filled, specimen, typed_volume


def piece(cm3):
    """135 g of solids, which at Gs 2.70 fill 50 cm³, and 27 g of water."""
    return specimen("30.00", "192.00", "165.00", volume=typed_volume(cm3))


@pytest.mark.parametrize(
    ("cm3", "measured", "expected"),
    [
        ("77", True, []),  # S = 100 %
        ("76.3", True, []),  # 102.7 %, but 99.8 % with 1 % more volume
        ("76.1", True, ["oversaturated"]),  # 100.5 % with it
        ("76.1", False, []),
        ("74.3", False, ["oversaturated"]),  # 100.6 % with it and Gs 2.80
        ("73.9", True, ["oversaturated"]),  # 109.6 %
        ("73.7", True, ["voids-impossible"]),  # 110.5 %
        ("73.7", False, ["oversaturated"]),
        ("50", True, ["voids-impossible"]),  # e = 0
    ],
)
def test_saturation_is_judged_with_allowances(cm3, measured, expected):
    assert codes(assessed(piece(cm3), gs="2.70", gs_measured=measured)) == expected


def test_oversaturated_names_the_gs_that_would_fit():
    [flag] = assessed(piece("75"), gs="2.70", gs_measured=True).all_flags()
    assert "108.0 %" in flag.message
    assert "Gs 2.81 would" in flag.message  # 135 g in 75 − 27 cm³


@pytest.mark.parametrize("others", [(), (piece("90"),)])
def test_impossible_voids_spoil_what_rests_on_e_but_not_w(others):
    result = assessed(piece("70"), *others, gs="2.70")
    assert codes(result) == ["voids-impossible"]
    for values in (result.phases, result.specimens[0].phases):
        assert (values.e, values.n, values.S, values.A, values.rho_sat, values.rho_sub) == (None,) * 6
        assert values.w == 20
        assert values.rho is not None


@pytest.mark.parametrize("others", [(), (specimen(),)])
@pytest.mark.parametrize(
    "volume",
    [
        typed_volume("0"),
        Volume(VolumeKind.RING, Decimal(60), ring_g=Decimal(150), ring_wet_g=Decimal(50)),
        Volume(VolumeKind.RING, Decimal(60), ring_g=Decimal(50)),
        Volume(VolumeKind.CYLINDER, diameters_mm=(Decimal(-38),), heights_mm=(Decimal(20),)),
    ],
)
def test_a_failed_volume_never_falls_back_to_saturation(volume, others):
    result = assessed(specimen(volume=volume), *others, gs="2.69", saturation=Saturation.STATED)
    assert codes(result) == ["voids-impossible"]
    assert (result.phases.basis, result.phases.e, result.phases.rho) == (None, None, None)
    assert round(result.phases.w, 2) == Decimal("39.15")


def test_a_volume_waits_for_the_wet_mass():
    assert codes(assessed(specimen(wet=None, dry=None, volume=typed_volume("22")))) == []


def test_means_that_cannot_be_together_are_flagged_on_the_sample():
    result = assessed(piece("77"), filled(40), gs="2.70")
    assert [flag.code for flag in result.flags] == ["replicates-differ", "voids-impossible"]
    assert result.phases.S is None


@pytest.mark.parametrize(("cm3", "flagged"), [("61", True), ("61.2", False), ("198", False), ("199", True)])
def test_unit_weight_lies_between_8_and_26_for_any_soil(cm3, flagged):
    assert codes(assessed(piece(cm3))) == ["out-of-range"] * flagged  # 162 g × 9.81 / 26 = 61.1 cm³


@pytest.mark.parametrize(
    ("w", "facts", "flagged"),
    [
        (47, {"uscs": "SP"}, True),  # e 1.0 holds 37 %, and a quarter more is 46.3 %
        (46, {"uscs": "SP"}, False),
        (900, {"uscs": "PT"}, False),
        (900, {}, False),
        (38, {"uscs": "SP", "gs": "2.70", "saturation": Saturation.STATED}, True),  # e 1.026
        (37, {"uscs": "SP", "gs": "2.70", "saturation": Saturation.STATED}, False),
        (30, {"gs": "2.59"}, True),
        (30, {"gs": "2.60"}, False),
        (300, {"gs": "1.5", "description": "Dark brown peat"}, False),
        (300, {"gs": "1.05", "uscs": "PT"}, True),
    ],
)
def test_values_are_held_against_the_soil_type(w, facts, flagged):
    assert codes(assessed(filled(w), **facts)) == ["out-of-range"] * flagged


def test_a_liquid_limit_is_not_held_against_the_soil_type():
    assert codes(assessed(filled(60, purpose=Purpose.LIMITS, blows=25), uscs="ML")) == []


def test_a_dual_symbol_spans_both_rows():
    assert typical_for("sp-sm").e == (Decimal("0.30"), Decimal("1.0"))
    assert round(typical_for("CH").rho_d.low, 3) == Decimal("0.801")  # 50 pcf
    assert [typical_for(text) for text in ("PT", "", "clay")] == [None] * 3
