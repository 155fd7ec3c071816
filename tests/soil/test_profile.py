"""Which results count for a stratum, and their sums by hand."""

from decimal import Decimal as D

import pytest

from samples.queries.dossiers import entries_as_signed
from samples.soil import parts
from samples.soil.assess import assess
from samples.soil.dossier import BoringFacts, Entry
from samples.soil.facts import Bound, Limit, Purpose, ReportedFacts, Saturation, Stratum
from samples.soil.kinds import Kind
from samples.soil.logged import shortened
from samples.soil.outcomes import depth_of
from samples.soil.profile import ground_of
from tests.reports.pdf.dossiers import APPROVED
from tests.soil.builders import assessed, filled, sample, specimen
from tests.soil.points import LIMITS, flow, hill, of_test, threads

STRATA = (
    Stratum(D(0), D(2), unit="Till"),
    Stratum(D(2), D(5), unit="Clay"),
    Stratum(D(6), D(8), unit="till "),
)
BORING = BoringFacts("B-1", strata=STRATA)


def can(w, **more):
    """With 100 g of dry soil."""
    return specimen("20.00", f"{120 + w}.00", "120.00", **more)


def entry(*cans, top=1, approval=APPROVED, boring=BORING, **more):
    facts = parts.arranged(sample(*cans, top_m=top, **more), {}, {})
    return Entry(assess([facts])[0], boring, approval)


def summaries(*entries):
    return [summary for _, summary in ground_of([BORING], entries).borings[0].strata]


def spread(summary, name="w"):
    found = summary.spreads.get(name)
    return found and tuple(round(float(each), 3) for each in found[:4])


def test_replicates_are_one_result():
    first, *_ = summaries(entry(can(20), can(21)), entry(can(30)), entry(can(41)))
    assert spread(first) == (3, 20.5, 30.5, 41)  # (20.5 + 30 + 41) / 3


def test_a_boundary_belongs_below_and_a_gap_to_none():
    entries = [entry(can(20 + top), top=top) for top in (0, 2, 5, 6, 8)] + [entry(can(50), top=None)]
    assert [spread(each)[:2] for each in summaries(*entries)] == [(1, 20), (1, 22), (1, 26)]
    assert ground_of([BORING], entries).borings[0].outside == 3


def test_a_results_own_depth_goes_before_its_samples_top():
    theirs = (ReportedFacts(1, w=D(44), depth_m=D(7)), ReportedFacts(2, w=D(22)))
    found = summaries(entry(can(20), can(33, depth_m=D("2.1")), top="1.9", reported=theirs))
    assert [spread(each) for each in found] == [(2, 20, 21, 22), (1, 33, 33, 33), (1, 44, 44, 44)]


def test_phases_with_their_drafts_and_assumptions():
    # Saturated, Gs 2.5: w 20 % gives e 0.5, γ 19.62; w 40 % gives e 1, γ 17.1675.
    wet = {"gs": "2.5", "saturation": Saturation.STATED}
    first, *_ = summaries(entry(can(20), **wet), entry(can(40), approval=None, **wet), entry(can(30)))
    assert spread(first, "e") == (2, 0.5, 0.75, 1)
    assert spread(first, "n") == (2, 33.333, 41.667, 50)
    assert first.spreads["gamma"].mean == first.spreads["gamma_sat"].mean == D("18.39375")
    assert first.spreads["gamma_sub"].mean == D("8.58375")
    counts = [(each.count, each.assumed, each.drafts) for each in map(first.spreads.get, ("w", "e"))]
    assert counts == [(3, 0, 1), (2, 2, 1)]


def test_another_laboratorys_density_rests_on_nothing():
    first, *_ = summaries(entry(reported=(ReportedFacts(1, w=D(25), rho=D(2)),)))
    assert (spread(first, "gamma"), first.spreads["gamma"].assumed) == ((1, 19.62, 19.62, 19.62), 0)
    assert "gamma_sat" not in first.spreads


@pytest.mark.parametrize(
    "theirs",
    [
        {"w": D(30), "stabilised": True},
        {"w": D(30), "purpose": Purpose.COMPACTION},
        {"bounds": (Bound("w", "<", D(1)),)},
        {"kind": Kind.LIMITS, "liquid_limit": D(40), "stabilised": True},
        {"kind": Kind.LIMITS, "bounds": (Bound("liquid_limit", ">", D(100)),)},
        {"kind": Kind.COMPACTION, "max_dry_density": D("1.8"), "optimum_w": D(14)},
    ],
)
def test_what_another_laboratory_did_not_find_in_the_ground_does_not_count(theirs):
    assert summaries(entry(reported=(ReportedFacts(1, **theirs),)))[0].spreads == {}


def test_limits_count_but_not_their_cans_nor_those_of_compaction():
    theirs = ReportedFacts(1, kind=Kind.LIMITS, liquid_limit=D(60), plastic_limit=D(30))
    sand = entry(**of_test(LIMITS, non_plastic=True))
    first, *_ = summaries(entry(*flow(), *threads(22, 22), *hill()), entry(reported=(theirs,)), sand)
    assert {name: spread(first, name) for name in first.spreads} == {
        "LL": (2, 48, 54, 60),
        "PL": (2, 22, 26, 30),
        "PI": (2, 26, 28, 30),
    }
    assert first.non_plastic == 1


def test_voided_cans_and_errors_do_not_count():
    spoilt = specimen("20.00", "110.00", "120.00")
    first, *_ = summaries(
        entry(can(20), can(90, void_reason="Spilt")), entry(can(70, void_reason="Lost")), entry(spoilt)
    )
    assert (spread(first), first.errors) == ((1, 20, 20, 20), 1)


@pytest.mark.parametrize("apart", [False, True])
def test_a_later_test_replaces_an_earlier_one_at_the_same_depth(apart):
    earlier = can(20), can(31, depth_m=D(3)), can(41, depth_m=D(7))
    whole = entry(*earlier, can(24, test_number=2), can(35, depth_m=D(3), test_number=2))
    tests = parts.started(whole.sample)
    split = entries_as_signed(dict.fromkeys(tests, (whole.assessment, APPROVED)), BORING, tests)
    found = summaries(*(split if apart else [whole]))
    assert [spread(each)[:2] for each in found] == [(1, 24), (1, 35), (1, 41)]


def test_a_unit_pools_results_across_borings_whatever_its_spelling():
    other, bare = BoringFacts("B-2", strata=(Stratum(D(0), D(9), unit="TILL"),)), BoringFacts("B-3")
    entries = [entry(can(10)), entry(can(20), top=7, approval=None), entry(can(60), top=3)]
    entries += [entry(can(w), boring=other) for w in (30, 31, 34)] + [entry(can(99), boring=bare)]
    ground = ground_of([BORING, other, bare], entries)
    till, clay = ground.units
    assert (till.name, till.borings, clay.borings) == ("Till", ["B-1", "B-2"], ["B-1"])
    assert spread(till.summary) == (5, 10, 25, 34)  # 125 / 5, not the mean of three means
    assert (till.summary.spreads["w"].drafts, len(ground.borings)) == (1, 2)


@pytest.mark.parametrize(
    ("description", "short"),
    [
        ("Soft  grey\nCLAY.", "Soft grey CLAY."),
        ("Soft grey CLAY. Gravel is fine to coarse.", "Soft grey CLAY…"),
        ("Firm brown slightly sandy slightly gravelly CLAY with cobbles", "Firm brown… CLAY…"),
        ("MADE GROUND: Loose dark grey sandy GRAVEL", "MADE GROUND: Loose… GRAVEL"),
        ("x" * 40, "x" * 29 + "…"),
    ],
)
def test_a_long_description_keeps_its_main_soil(description, short):
    assert shortened(description, 30) == short


def test_limits_are_plotted_at_the_depth_at_which_they_are_summed_up():
    cans = [
        filled(w, purpose=Purpose.LIMITS, depth_m=D("2.4"), **reading)
        for w, reading in ((20, {"limit": Limit.PLASTIC}), (45, {"blows": 25}))
    ]
    found = assessed(*cans, top_m=1.5)
    assert depth_of(found.outcomes[0], found.facts) == D("2.4")
