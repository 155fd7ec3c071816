"""Stresses against hand calculations, with γw = 9.81 kN/m³."""

from decimal import Decimal as D

import pytest

from samples.soil.dossier import BoringFacts
from samples.soil.facts import Stratum
from samples.soil.profile import BoringProfile, Spread, Summary
from samples.soil.stress import stresses
from samples.soil.units import Units


def layer(top, bottom, gamma=None, gamma_sat=None, *, assumed=0, drafts=0, **entered):
    """With these means of two results."""
    means = {"gamma": gamma, "gamma_sat": gamma_sat}
    spreads = {
        name: Spread(2, D(1), D(mean), D(30), assumed, drafts, 0) for name, mean in means.items() if mean
    }
    weights = {name.removeprefix("own_"): D(value) for name, value in entered.items()}
    return Stratum(D(top), D(bottom), **weights), Summary(spreads)


def worked(water, *layers):
    boring = BoringFacts("B-1", water_table_m=water and D(water), strata=tuple(each for each, _ in layers))
    return stresses(BoringProfile(boring, layers, 0))


def figures(found):
    return [tuple(map(float, (each.depth_m, each.total, each.pore, each.effective))) for each in found.levels]


SAND, CLAY = layer(0, 2, "18", "20"), layer(2, 5, "19", "19.81")
BY_HAND = {
    # On a boundary: 18 × 2 = 36; 36 + 19.81 × 3 = 95.43; u = 9.81 × 3.
    "2": [(0, 0, 0, 0), (2, 36, 0, 36), (5, 95.43, 29.43, 66)],
    # Inside: 18 × 0.5 = 9; 9 + 20 × 1.5 = 39, u = 9.81 × 1.5; 39 + 59.43 = 98.43, u = 9.81 × 4.5.
    "0.5": [(0, 0, 0, 0), (0.5, 9, 0, 9), (2, 39, 14.715, 24.285), (5, 98.43, 44.145, 54.285)],
    # At the surface: 20 × 2 = 40, u = 19.62; 40 + 59.43 = 99.43, u = 49.05.
    "0": [(0, 0, 0, 0), (2, 40, 19.62, 20.38), (5, 99.43, 49.05, 50.38)],
    # Above: 3 m of water adds 29.43 to both, and leaves the effective stress as it was.
    "-3": [(0, 29.43, 29.43, 0), (2, 69.43, 49.05, 20.38), (5, 128.86, 78.48, 50.38)],
    # At the foot, and below it: 36 + 19 × 3 = 93.
    "5": [(0, 0, 0, 0), (2, 36, 0, 36), (5, 93, 0, 93)],
    "9": [(0, 0, 0, 0), (2, 36, 0, 36), (5, 93, 0, 93)],
}


@pytest.mark.parametrize("water", BY_HAND)
def test_the_water_table_anywhere(water):
    found = worked(water, SAND, CLAY)
    assert (figures(found), found.lack) == (BY_HAND[water], None)
    assert not any(level.assumed or level.draft for level in found.levels)


def test_no_water_table_gives_no_stress():
    found = worked(None, SAND, CLAY)
    assert found.levels == []
    assert "no water table is stated" in found.lack.in_words(Units.SI)


def test_no_strata_give_no_stress():
    assert worked("2").levels == []


@pytest.mark.parametrize(
    ("layers", "last", "words"),
    [
        ([SAND, layer(3, 5, "19", "20")], 2, "below 2.00 m, as no stratum is logged from 2.00 to 3.00 m"),
        ([CLAY], 0, "no stratum is logged from 0.00 to 2.00 m"),
        ([SAND, layer(2, 4), layer(4, 5, "19", "20")], 2, "from 2.00 to 3.00 m has no γ,"),
        ([SAND, layer(2, 4, "19"), layer(4, 5, "19", "20")], 3, "from 3.00 to 4.00 m has no γsat,"),
    ],
)
def test_nothing_is_invented_below_what_is_missing(layers, last, words):
    found = worked("3", *layers)
    assert found.levels[-1].depth_m == last
    assert words in found.lack.in_words(Units.SI)


def test_an_entered_weight_goes_before_the_mean_and_marks_all_below():
    found = worked("2", SAND, layer(2, 3, "19", "20", own_gamma_sat="21"), layer(3, 4, "19", "20"))
    assert figures(found)[2:] == [(3, 57, 9.81, 47.19), (4, 77, 19.62, 57.38)]  # 36 + 21, + 20
    assert [level.assumed for level in found.levels] == [False, False, True, True]


def test_an_entered_weight_does_not_serve_on_the_other_side_of_the_water_table():
    assert worked("0", layer(0, 2, own_gamma="18")).lack.quantity == "gamma_sat"


def test_drafts_and_assumptions_mark_all_below():
    found = worked("9", SAND, layer(2, 3, "19", drafts=1), layer(3, 4, "19", assumed=1), layer(4, 5, "19"))
    assert [level.draft for level in found.levels] == [False, False, True, True, True]
    assert [level.assumed for level in found.levels] == [False, False, False, True, True]


def test_stress_in_us_units():
    assert round(Units.US.of_stress(D(100))) == 2088  # 1 kPa is 20.885 psf; 20.878 where g is 9.81
