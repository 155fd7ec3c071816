"""The table of the tests that give more than their cans' w: how each is worked out, and what it shows."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from msgspec.structs import replace

from samples.soil import compaction, limits, parts
from samples.soil.checks.accepted import with_acceptances
from samples.soil.checks.off_curve import Can
from samples.soil.display import as_given, density_bound, density_places, rounded
from samples.soil.facts import ReportedFacts, SampleFacts, TestFacts
from samples.soil.flags import Code, Flag, Severity
from samples.soil.kinds import EXTERNAL, Kind
from samples.soil.quantities import QUANTITIES
from samples.soil.results import Assessment, Compaction, Limits, Outcome
from samples.soil.thresholds import DEFAULT_THRESHOLDS, Thresholds
from samples.soil.units import Units

NON_PLASTIC = "NP"
_AS_REPORTED = {
    "LL": "liquid_limit",
    "PL": "plastic_limit",
    "PI": "plasticity_index",
    "passing_425": "passing_425_pct",
}


class Figure(NamedTuple):
    """A result in display units. Its name is a key of QUANTITIES."""

    name: str
    text: str  # as it is reported; empty where unknown
    value: Decimal | None = None  # not rounded


def _of_limits(found: Limits, sample: SampleFacts, _: Units) -> Iterator[Figure]:
    def limit(value: Decimal | None) -> str:
        return "" if value is None else f"{limits.as_reported(found, value, sample):f}"

    yield Figure("LL", limit(found.LL), found.LL)
    yield Figure("PL", NON_PLASTIC if found.non_plastic else limit(found.PL), found.PL)
    yield Figure("PI", NON_PLASTIC if found.non_plastic else as_given(found.PI), found.PI)
    yield Figure("chart", found.chart)
    yield Figure("passing_425", as_given(found.passing_425_pct), found.passing_425_pct)


def _of_compaction(found: Compaction, sample: SampleFacts, units: Units) -> Iterator[Figure]:
    def figure(name: str, value: Decimal | None, places: int, *, unrounded: bool) -> Figure:
        if value is None or unrounded:
            return Figure(name, as_given(value), value)
        return Figure(name, rounded(value, places, ties_to_even=sample.ties_to_even), value)

    theirs = found.reported
    measured = (theirs.max_dry_density, theirs.optimum_w) if theirs else (None, None)
    for prefix, peak, unknown in (("", found.peak, measured), ("corrected_", found.corrected, (None, None))):
        rho_d, w = (peak.rho_d, peak.w) if peak else unknown
        density, same = rho_d and rho_d * units.gamma_w, bool(theirs) and units is Units.MG
        yield figure(f"{prefix}max_dry_density", density, density_places(units), unrounded=same)
        yield figure(f"{prefix}optimum_w", w, 1, unrounded=bool(theirs))


class Working(NamedTuple):
    work_out: Callable[[SampleFacts, TestFacts, Sequence[Can], Thresholds], Outcome]
    of_theirs: Callable[[SampleFacts, ReportedFacts], Outcome]
    figures: Callable[[Any, SampleFacts, Units], Iterator[Figure]]
    checks: tuple[Code, ...]


_OF_POINTS = (Code.READING_MISSING, Code.POINTS_OUT_OF_RANGE, Code.POINT_OFF_CURVE, Code.TRIALS_DIFFER)
WORKINGS = {
    Kind.LIMITS: Working(
        limits.work_out,
        limits.of_theirs,
        _of_limits,
        (*_OF_POINTS, Code.FLOW_CURVE_REVERSED, Code.ABOVE_U_LINE),
    ),
    Kind.COMPACTION: Working(
        compaction.work_out, compaction.of_theirs, _of_compaction, (*_OF_POINTS, Code.NO_PEAK)
    ),
}
CHECKS = frozenset(code for working in WORKINGS.values() for code in working.checks)


def kind_of(outcome: Outcome) -> Kind:
    """Not its test's, as another laboratory's results of every kind form one test."""
    return Kind.LIMITS if isinstance(outcome, Limits) else Kind.COMPACTION


def figures(outcome: Outcome, sample: SampleFacts, units: Units) -> list[Figure]:
    """Every figure that its kind has, known or not."""
    found = WORKINGS[kind_of(outcome)].figures(outcome, sample, units)
    theirs = outcome.reported
    return [_or_bound(figure, theirs, units) for figure in found] if theirs and theirs.bounds else list(found)


def _or_bound(figure: Figure, theirs: ReportedFacts, units: Units) -> Figure:
    """A bound has a text and no value."""
    name = _AS_REPORTED.get(figure.name, figure.name)
    if figure.text or (bound := theirs.bound(name)) is None:
        return figure
    return Figure(figure.name, density_bound(bound, units) if name == "max_dry_density" else bound.text)


def is_stabilised(outcome: Outcome) -> bool:
    return outcome.reported is not None and outcome.reported.stabilised


def depth_of(outcome: Outcome, sample: SampleFacts) -> Decimal | None:
    """That of its row, or of its cans where they name one; else the sample's top."""
    rows = [outcome.reported] if outcome.reported else parts.live_specimens(sample, outcome.test)
    depths = {each.depth_m for each in rows} - {None}
    return depths.pop() if len(depths) == 1 else sample.top_m


def all_flags_of(outcome: Outcome, assessment: Assessment) -> list[Flag]:
    """Its own, and then those of its cans."""
    of_cans = (result.flags for can, result in assessment.by_specimen() if can.test == outcome.test)
    return [*outcome.flags, *(flag for flags in of_cans for flag in flags)]


def has_result(outcome: Outcome) -> bool:
    if outcome.reported and outcome.reported.bounds and outcome.reported.gives_result:
        return True
    if isinstance(outcome, Compaction):
        return outcome.peak is not None
    return outcome.non_plastic or outcome.LL is not None or outcome.PL is not None


def in_brief(outcome: Outcome, sample: SampleFacts, units: Units) -> str:
    """Such as "LL 48 %, PL 23 %, PI 25 %"; empty where there is no result."""
    said = []
    for name, text, _ in figures(outcome, sample, units):
        quantity = QUANTITIES[units][name]
        if text and name not in ("chart", "passing_425") and (name, text) != ("PI", NON_PLASTIC):
            said.append("non-plastic" if text == NON_PLASTIC else f"{quantity.symbol} {text} {quantity.unit}")
    return ", ".join(said)


def in_words(outcome: Outcome) -> str:
    """Which test it is, within a sentence: "limits", or "compaction (modified)"."""
    effort = outcome.effort if isinstance(outcome, Compaction) else ""
    whose = "another laboratory’s" if outcome.reported else ""
    said = ", ".join(filter(None, (effort, "stabilised" * is_stabilised(outcome), whose)))
    return f"{kind_of(outcome)} ({said})" if said else str(kind_of(outcome))


def flags_on(outcome: Outcome, assessment: Assessment) -> tuple[Flag, ...]:
    """Its own, and those of its cans that bear on the curve or withhold the result."""
    cans = (result for can, result in assessment.by_specimen() if can.test == outcome.test)
    codes = (Code.POINT_OFF_CURVE, Code.OVERSATURATED)
    of_cans = (
        flag for can in cans for flag in can.flags if flag.code in codes or flag.severity is Severity.ERROR
    )
    return (*outcome.flags, *of_cans)


def with_outcomes(assessment: Assessment, thresholds: Thresholds) -> Assessment:
    """From its cans' results, which gain the flag of a point off its curve."""
    sample = assessment.facts
    if not (sample.tests or sample.reported or any(can.purpose.remoulded for can in sample.specimens)):
        return assessment
    cans = [Can(sample, *each) for each in assessment.by_specimen()]
    found = []
    for test in parts.started(sample):
        if test.kind in WORKINGS:
            its = [can for can in cans if can.facts.test == test and not can.facts.void_reason]
            found.append(WORKINGS[test.kind].work_out(sample, sample.of_test(test), its, thresholds))
    found += (
        WORKINGS[each.kind].of_theirs(sample, each) for each in sample.reported if each.kind in WORKINGS
    )
    outcomes = tuple(replace(each, flags=with_acceptances(sample, each.test, each.flags)) for each in found)
    return replace(assessment, specimens=tuple(can.result for can in cans), outcomes=outcomes)


def unsigned(assessment: Assessment, thresholds: Thresholds = DEFAULT_THRESHOLDS) -> list[Outcome]:
    """Of tests that version 0.1.0 approved for their cans' w alone. These are drafts all the same."""
    held = {EXTERNAL, *(outcome.test for outcome in assessment.outcomes)}
    if all(test in held or test.kind not in WORKINGS for test in parts.started(assessment.facts)):
        return []
    return [each for each in with_outcomes(assessment, thresholds).outcomes if each.test not in held]
