from decimal import Decimal
from unittest.mock import patch

import pytest

from samples.soil.facts import SampleFacts, SpecimenFacts
from samples.soil.proposed_strata import proposed_strata
from samples.soil.units import Units


def at(top, description="", bottom=None, **more):
    top_m, bottom_m = (depth and Decimal(depth) for depth in (top, bottom))
    return SampleFacts(id=1, top_m=top_m, bottom_m=bottom_m, description=description, **more)


def proposed(*samples):
    return [(float(each.top_m), float(each.bottom_m), each.description) for each in proposed_strata(samples)]


def test_like_soils_are_one_stratum_which_ends_half_way_to_the_next():
    assert proposed(
        at("5.0", "Grey SAND", "5.45"),
        at("1.0", "Brown sandy CLAY"),
        at("2.0", "Grey CLAY"),
        at("2.5", "As above"),
        at("3.0", "Grey CLAY", "3.4"),
        at(None, "PEAT"),
    ) == [(0, 4.2, "Grey CLAY"), (4.2, 5.45, "Grey SAND")]


def test_symbols_do_where_nothing_is_described():
    found = proposed(at("1", uscs="CL"), at("2", uscs="CL-ML"), at("3", uscs="PT"), at("4", uscs="OH"))
    assert found == [(0, 2.5, "Clay (CL)"), (2.5, 3.5, "Peat (PT)"), (3.5, 4.3, "Organic clay (OH)")]


def test_a_specimen_speaks_for_its_own_depth():
    lower = SpecimenFacts(id=1, depth_m=Decimal("1.6"), description="Brown PEAT")
    found = proposed(at("1.0", "Grey CLAY", "1.8", specimens=(lower,)))
    assert found == [(0, 1.6, "Grey CLAY"), (1.6, 1.9, "Brown PEAT")]


def test_nothing_is_guessed_far_above_the_first_sample():
    assert proposed(at("9", "Grey CLAY", "9.5")) == [(9, 9.5, "Grey CLAY")]


def test_words_that_name_no_known_soil_are_compared_as_they_are():
    assert proposed(at("1", "глина"), at("2", "Глина"), at("3", "песок")) == [
        (0, 2.5, "глина"),
        (2.5, 3.3, "песок"),
    ]


@pytest.mark.parametrize("lower", ["1.01", "1.04", "1.12"])
def test_close_samples_stay_in_their_own_strata(lower):
    clay, sand = proposed_strata([at("1.00", "CLAY"), at(lower, "SAND")])
    assert 1 < clay.bottom_m == sand.top_m <= Decimal(lower)


def test_guesses_are_round_in_feet():
    upper, _ = proposed_strata([at("1.524", "CLAY"), at("3.048", "SAND")], Units.US)
    assert upper.bottom_m == Decimal("2.286")  # 7.5 ft


def test_a_long_run_is_not_compared_pair_by_pair():
    samples = [at(f"{number / 100}", f"Grey CLAY, jar {number}") for number in range(1000)]
    with patch("samples.soil.proposed_strata._alike", return_value=True) as alike:
        assert len(proposed_strata(samples)) == 1
    assert alike.call_count < 2000
