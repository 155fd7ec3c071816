from decimal import Decimal as D

import pytest
from msgspec.structs import replace

from samples.soil import outcomes, parts
from samples.soil.checks.checklist import checklist
from samples.soil.facts import Limit, NonPlastic
from samples.soil.joins import NaturalW, liquidity
from samples.soil.limits import chart_class
from samples.soil.methods import LIMITS_METHODS, Apparatus
from samples.soil.outcome_working import statements, steps
from samples.soil.thresholds import Thresholds
from samples.soil.units import Units
from tests.soil.builders import assessed, codes, specimen
from tests.soil.points import LIMITS, cone, cup, flow, of_test, threads, unread


def limits(*cans, **more):
    assessment = assessed(*cans, **more)
    [found] = assessment.outcomes
    return [value and round(float(value), 2) for value in (found.LL, found.PL, found.PI)], codes(assessment)


def cones(*mms):
    """On w = 40 + penetration."""
    return [cone(mm, 40 + mm) for mm in mms]


@pytest.mark.parametrize(
    ("cans", "expected"),
    [
        (flow() + threads(22.4, 22.8), [48.04, 22.6, 25]),
        (flow()[:3], [48.04, None, None]),
        (threads(22.4, 22.8), [None, 22.6, None]),
        ([cup(25, 40)], [40, None, None]),
        ([cup(20, 40), cup(30, 38)], [38.89, None, None]),  # 40 × 0.9734 and 38 × 1.0223
        (cones(15, 18, 22, 25) + threads(30.1, 30.5), [60, 30.3, 30]),
        ([cone(18, 50, "1.03")], [51.5, None, None]),
        ([cone(20.3, 50, "1.001")], [50.05, None, None]),
        ([cup(25, 30.5), *threads(20.49, 20.49)], [30.5, 20.49, 11]),  # 31 − 20, not 10.01
    ],
)
def test_limits(cans, expected):
    assert limits(*cans) == (expected, [])


def test_the_small_cone_is_read_at_10_mm_on_a_log_scale():
    cans = [cone(7, 45.35), cone(9, 48.63), cone(12, 52.38), cone(15, 55.28)]  # 20 + 30 log d
    assert limits(*cans, **of_test(LIMITS, cone=Apparatus.CONE_60)) == ([50, None, None], [])
    assert limits(*cans, thresholds=Thresholds(cone=Apparatus.CONE_60)) == ([50, None, None], [])
    assert limits(*cans) == ([None] * 3, ["points-out-of-range"])


def test_a_laboratory_edits_the_figures():
    edited = replace(LIMITS_METHODS[Apparatus.CUP], fewest_threads=1, one_point_exponent=D("0.092"))
    found = limits(cup(20, 40), *threads(20), thresholds=Thresholds(limits_methods=(edited,)))
    assert found == ([39.19, 20, 19], [])


@pytest.mark.parametrize(
    ("cans", "expected", "code"),
    [
        ([cup(35, 40)], [None] * 3, "points-out-of-range"),
        ([cone(18, 50)], [None] * 3, "points-out-of-range"),
        ([cone(16, 50, "0.93")], [None] * 3, "points-out-of-range"),
        ([cone(23, 50, "1.05")], [None] * 3, "points-out-of-range"),
        (cones(16, 20, 24), [None] * 3, "points-out-of-range"),
        ([cup(25, 40), cup(25, 40.2), cup(25, 40.1)], [None] * 3, "points-out-of-range"),
        ([cup(25, 40), cone(20, 40)], [None] * 3, "points-out-of-range"),
        ([cup(24, 48.4), cup(20, 49.98), cup(16, 51.92)], [48.04, None, None], "points-out-of-range"),
        ([cup(50, 42.02), *flow()], [48.04, None, None], "points-out-of-range"),
        ([cup(70, 39.1), cup(50, 42.02), cup(40, 43.96)], [None] * 3, "points-out-of-range"),
        ([cup(34, 40.5), cup(35, 39), cup(35, 39.1)], [None] * 3, "points-out-of-range"),
        (flow() + threads(22), [48.04, None, None], "points-out-of-range"),
        ([cup(16, 45), cup(22, 47), cup(28, 48.5), cup(34, 50)], [None] * 3, "flow-curve-reversed"),
        ([cone(mm, 80 - mm) for mm in (15, 18, 22, 25)], [None] * 3, "flow-curve-reversed"),
        (threads(21, 22.5), [None, 21.75, None], "trials-differ"),
        (cones(15, 18, 22, 25) + threads(30, 30.6), [60, 30.3, 30], "trials-differ"),
        ([cup(25, 40), cup(25, 41.2)], [40.6, None, None], "trials-differ"),
        (flow() + threads(10, 10), [48.04, 10, 38], "above-u-line"),
        ([*flow(), unread(47, limit=Limit.LIQUID), *threads(22, 22)], [None, 22, None], "reading-missing"),
        ([*flow(), unread(22), *threads(22, 22)], [None] * 3, "reading-missing"),
        ([*flow(), cup(0, 47)], [None] * 3, "reading-missing"),
        ([*flow(), cup(25, 48, dry="99.000")], [None] * 3, "dry-above-wet"),
    ],
)
def test_one_cause_raises_one_flag(cans, expected, code):
    assert limits(*cans) == (expected, [code])


def test_no_limit_is_given_while_one_of_its_cans_is_in_the_oven():
    assessment = assessed(*flow()[:2], cup(18, 51, dry=None), *threads(22, 22))
    [found] = assessment.outcomes
    assert (found.LL, found.PL, found.pending, len(found.trials), codes(assessment)) == (None, 22, 1, 2, [])
    assert found.line.slope < 0


def test_a_voided_can_counts_for_nothing():
    assert limits(*flow(), cup(25, 90, void_reason="spilt")) == ([48.04, None, None], [])


@pytest.mark.parametrize(
    ("cans", "stated", "brief", "flags"),
    [
        ([cup(25, 22.4), *threads(21.6, 21.6)], None, "LL 22 %, non-plastic", []),
        ([], NonPlastic.NOT_TESTED, "non-plastic", []),
        (flow(), NonPlastic.NOT_ROLLED, "LL 48 %, non-plastic", []),
        (threads(20, 20), NonPlastic.NOT_ROLLED, "non-plastic", ["trials-differ"]),
    ],
)
def test_non_plastic(cans, stated, brief, flags):
    assessment = assessed(*cans, **of_test(LIMITS, non_plastic=stated))
    [found] = assessment.outcomes
    assert (outcomes.in_brief(found, assessment.facts, Units.SI), codes(assessment)) == (brief, flags)
    assert (found.PI, found.chart) == (None, "")


@pytest.mark.parametrize(
    ("liquid", "index", "symbol"),
    [(30, 8, "CL"), (25, 7, "CL-ML"), (25, 4, "CL-ML"), (26, 4, "ML"), (20, 3, "ML"), (49, 21, "ML"),
     (49, 22, "CL"), (50, 22, "CH"), (50, 21, "MH"), (120, 73, "CH")],
)  # fmt: skip
def test_the_chart(liquid, index, symbol):
    assert chart_class(D(liquid), D(index)) == symbol


@pytest.mark.parametrize(("to_even", "text"), [(False, "0.13"), (True, "0.12")])
def test_the_liquidity_index_follows_the_rule_for_ties(to_even, text):
    found = assessed(cup(25, 40), *threads(20, 20), ties_to_even=to_even)
    assert liquidity(found.outcomes[0], NaturalW(D("22.5")), found.facts).figure.text == text  # 2.5 / 20


def test_each_test_has_its_own_part():
    whole = assessed(specimen(), **of_test(LIMITS, non_plastic=NonPlastic.NOT_ROLLED))
    moisture, plastic = (parts.part(whole, test) for test in parts.started(whole.facts))
    assert (moisture.outcomes, moisture.facts.tests, round(moisture.phases.w)) == ((), (), 39)
    assert (plastic.outcomes[0].non_plastic, plastic.facts.specimens, plastic.lines()) == (True, (), [])


def test_an_approval_without_an_outcome_stands_for_none():
    now = assessed(*flow())
    kept = parts.keeping(now, {LIMITS: replace(now, outcomes=())})
    assert kept.outcomes == ()
    assert [round(draft.LL) for draft in outcomes.unsigned(kept)] == [48]
    assert outcomes.unsigned(now) == []


def test_the_checklist_claims_only_the_checks_that_had_their_inputs():
    def of_points(*cans):
        return {
            each.code.value: each.status
            for each in checklist(assessed(*cans))
            if each.code in outcomes.CHECKS
        }

    assert of_points(specimen()) == {}
    assert set(of_points(*flow(), *threads(22, 22)).values()) == {"passed"}
    passed = [code for code, status in of_points(cup(25, 40)).items() if status == "passed"]
    assert passed == ["reading-missing", "points-out-of-range"]


def test_the_working_can_be_followed_and_names_a_typed_factor():
    assessment = assessed(cone(18, 50, "1.03"), *threads(22.4, 22.8))
    given = assessment.outcomes[0], assessment.facts, Units.SI
    assert [(step.numbers, step.result) for step in steps(*given)] == [
        ("50.00 × 1.03", "51.50"),
        ("(22.40 + 22.80) / 2", "22.60"),
        ("52 − 23", "29"),
        ("0.73 × (52 − 20)", "23.36"),
    ]
    assert "with the factor 1.03" in statements(*given)[0]


def test_a_reversed_curve_quotes_every_point_as_its_ends_may_be_in_order():
    [flag] = assessed(cup(15, 50), cup(17, 40), cup(19, 41), cup(33, 60), cup(35, 49)).all_flags()
    assert flag.code == "flow-curve-reversed"
    assert "40.0 % at 17 blows" in flag.message and "60.0 % at 33 blows" in flag.message
