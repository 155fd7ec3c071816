from decimal import Decimal as D

import pytest

from samples.soil import outcomes
from samples.soil.compaction import air_voids_line
from samples.soil.facts import Purpose
from samples.soil.fits import Spline
from samples.soil.outcome_working import statements
from samples.soil.units import Units
from tests.soil.builders import assessed, codes
from tests.soil.points import COMPACTION, curve, hill, moulded, of_test, point, unread

RISING = ((6, 1.66), (8, 1.71), (10, 1.76), (12, 1.80))


def figures(peak):
    return peak and (round(float(peak.rho_d), 3), round(float(peak.w), 1))


def result(*cans, **more):
    assessment = assessed(*cans, **more)
    return figures(assessment.outcomes[0].peak), codes(assessment)


def test_the_spline_is_the_natural_one():
    # By hand: both inner knots bend by −1.2, so midway between them it is 1 + 1.2 / 8.
    spline = Spline([(0, 0), (1, 1), (2, 1), (3, 0)])
    assert spline.peak() == pytest.approx((1.5, 1.15))
    assert [spline(x) for x in (-1, 0, 0.5, 3)] == pytest.approx([-1.2, 0, 0.575, 0])


def test_the_peak_does_not_depend_on_the_order_of_the_points():
    assert result(*hill(), gs="2.70") == result(*reversed(hill())) == ((1.81, 14), [])


def test_two_cans_of_one_filling_are_one_point():
    full = 4000 + 1810 * D("1.14")
    assessment = assessed(*hill()[:2], moulded(13.8, full), moulded(14.2, full), *hill()[3:])
    [found] = assessment.outcomes
    assert (len(found.points), figures(found.peak), codes(assessment)) == (5, (1.81, 14), [])


def test_equal_moulds_with_unlike_w_are_two_points_and_say_so():
    assessment = assessed(*hill()[:3], moulded(16, 4000 + 1810 * D("1.14")), point(18, 1.70))
    assert (len(assessment.outcomes[0].points), codes(assessment)) == (5, ["trials-differ"])


def test_two_points_at_nearly_one_w_do_not_make_it_swing():
    (rho_d, w), flags = result(*hill(), point(14.05, 1.79))
    assert (1.80 <= rho_d <= 1.81, abs(w - 14) < 0.5, flags) == (True, True, [])


@pytest.mark.parametrize(
    ("cans", "code", "words"),
    [
        (curve(*RISING), "no-peak", "Add a point wetter than 12.0 %"),
        (curve((12, 1.80), (14, 1.77), (16, 1.72), (18, 1.66)), "no-peak", "drier than 12.0 %"),
        (hill()[1:4], "points-out-of-range", "has 3 points and needs 4"),
        ([*hill()[1:4], point(14.1, 1.805)], "points-out-of-range", "only 3 distinct"),
        ([*hill(), unread(15, Purpose.COMPACTION)], "reading-missing", "can C15"),
        ([*hill(), moulded(15, 3900)], "voids-impossible", "no density"),
    ],
)
def test_a_flag_and_no_number(cans, code, words):
    assessment = assessed(*cans)
    [flag] = assessment.all_flags()
    assert (assessment.outcomes[0].peak, flag.code, words in flag.message) == (None, code, True)


def test_a_point_beyond_the_line_of_no_air_voids_is_flagged():
    assert result(*hill()[:4], point(19.5, 1.765), gs="2.60", gs_measured=True)[1] == ["oversaturated"]


def test_nothing_is_said_of_the_curve_while_a_can_is_in_the_oven():
    assert result(*curve(*RISING), point(14, 1.7, dry=None)) == (None, [])


def test_a_point_that_is_left_out_counts_for_nothing_and_its_reason_is_told():
    assessment = assessed(*hill(), point(15, 1.6, omitted_reason="Mould not full", omitted_by="engineer"))
    [found] = assessment.outcomes
    assert (figures(found.peak), codes(assessment)) == ((1.81, 14), [])
    assert "Can C15 left out of the curve by engineer: Mould not full." in statements(
        found, assessment.facts, Units.SI
    )


def test_an_engineer_sets_the_peak_but_not_of_too_few_points():
    peak = of_test(COMPACTION, peak_rho_d=1.8, peak_w=12, peak_reason="Free-draining", peak_by="engineer")
    assert result(*hill(), **peak) == result(*curve(*RISING), **peak) == ((1.8, 12), [])
    assert result(*hill()[:3], **peak) == (None, ["points-out-of-range"])


def test_oversize():
    # 1 / (0.8 / 1.81 + 0.2 / 2.65) and 0.8 × 14 + 0.2 × 2
    assessment = assessed(*hill(), **of_test(COMPACTION, oversize_pct=20, oversize_gs=2.65, oversize_w=2))
    [found] = assessment.outcomes
    assert (figures(found.peak), figures(found.corrected)) == ((1.81, 14), (1.933, 11.6))
    shown = {
        units: [each.text for each in outcomes.figures(found, assessment.facts, units)] for units in Units
    }
    assert shown == {
        Units.MG: ["1.81", "14.0", "1.93", "11.6"],
        Units.SI: ["17.76", "14.0", "18.96", "11.6"],
        Units.US: ["113.0", "14.0", "120.6", "11.6"],
    }


def test_oversize_without_its_gravity_corrects_nothing():
    assessment = assessed(*hill(), **of_test(COMPACTION, oversize_pct=20, oversize_w=2))
    assert (assessment.outcomes[0].corrected, codes(assessment)) == (None, ["reading-missing"])


def test_air_voids():
    assert air_voids_line(air_pct=D(5), gs=D("2.5"), w_pct=D(10)) == D("1.9")
