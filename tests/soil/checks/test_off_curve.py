import pytest
from msgspec.structs import replace

from samples.soil.facts import Acceptance
from tests.soil.builders import assessed, codes, mass
from tests.soil.points import LIMITS, cup, curve, flow, hill, point


def flagged(assessment):
    return {can.id: flag for can, result in assessment.by_specimen() for flag in result.flags}


@pytest.mark.parametrize("place", range(4))
@pytest.mark.parametrize("slipped", ["35.000", "33.000", "24.000"])
def test_a_slip_in_a_flow_curve_names_its_can_and_its_repair(place, slipped):
    cans = flow()
    cans[place] = replace(cans[place], dries=(mass(slipped),))
    assessment = assessed(*cans)
    assert codes(assessment) == ["point-off-curve"]
    assert {"dry": "34.000"} in [repair.set for repair in flagged(assessment)[cans[place].id].repairs]


def test_it_is_told_from_the_third_point_while_others_are_in_the_oven():
    wrong = cup(27, 40.4)
    assessment = assessed(cup(33, 45.63), wrong, cup(21, 49.56), cup(16, 51.92, dry=None))
    assert list(flagged(assessment)) == [wrong.id]


def test_a_curve_that_one_point_reverses_is_an_error_once_that_point_is_accepted():
    cans = [cup(33, 60), *flow()[1:]]
    assert (codes(assessed(*cans)), assessed(*cans).outcomes[0].LL) == (["point-off-curve"], None)
    accepted = assessed(*cans, accepted=(Acceptance("point-off-curve", "Checked", "engineer", LIMITS),))
    assert [flag.code for flag in accepted.all_flags() if not flag.accepted] == ["flow-curve-reversed"]


def test_ordinary_scatter_is_not_flagged():
    assert codes(assessed(cup(33, 45.2), cup(27, 48.1), cup(21, 49.0), cup(16, 52.4))) == []


@pytest.mark.parametrize(("place", "slipped"), [(3, "104.000"), (4, "104.000"), (2, "124.000")])
def test_a_slip_in_a_compaction_can_names_it_and_its_repair(place, slipped):
    cans = hill()
    cans[place] = replace(cans[place], dries=(mass(slipped),))
    [(can, flag)] = flagged(assessed(*cans)).items()
    assert (can, flag.code) == (cans[place].id, "point-off-curve")
    assert {"dry": "114.000"} in [repair.set for repair in flag.repairs]


@pytest.mark.parametrize(("place", "rho_d"), [(1, 1.62), (2, 1.68), (2, 2.1), (3, 1.6)])
def test_a_wrong_full_mould_names_its_can(place, rho_d):
    cans = hill()
    cans[place] = point(10 + 2 * place, rho_d)
    assert list(flagged(assessed(*cans))) == [cans[place].id]


@pytest.mark.parametrize(
    "cans",
    [
        [*flow(), cup(25, 22), cup(25, 22.3)],  # threads that were given blows
        [cup(16, 52), cup(20, 70), cup(24, 48.4), cup(28, 67), cup(34, 45.4)],  # two soils
        hill() + curve((7, 1.86), (9, 1.94), (11, 1.97), (13, 1.92), (15, 1.85)),  # two efforts
        curve((8, 1.62), (10, 1.70), (12, 1.58), (14, 1.81), (16, 1.58), (18, 1.70)),
        [*hill(), point(14.1, 1.90)],  # beside 1.81 at 14.0 %
    ],
)
def test_scatter_that_no_one_point_explains_is_flagged_on_the_test(cans):
    assessment = assessed(*cans)
    assert (codes(assessment), flagged(assessment)) == (["point-off-curve"], {})


def test_the_slight_dip_of_a_dry_sand_is_not_flagged():
    assert codes(assessed(*curve((3, 1.70), (6, 1.68), (9, 1.72), (12, 1.76), (15, 1.72)))) == []
