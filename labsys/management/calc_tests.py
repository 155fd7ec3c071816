"""A file's limits and compaction tests, as JSON or as lines for the terminal."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from labsys.management.calc_json import number
from samples.formats.reading import Reading
from samples.soil import naming, outcomes, reported
from samples.soil.facts import ReportedFacts, SampleFacts
from samples.soil.flags import Flag
from samples.soil.results import Assessment, Limits, Outcome
from samples.soil.units import Units


class ListedOutcome(NamedTuple):
    sample: SampleFacts
    outcome: Outcome
    flags: tuple[Flag, ...]


def listed_outcomes(reading: Reading, assessments: Sequence[Assessment]) -> list[ListedOutcome]:
    """In the file's order. A test with no row of its own follows the one before it."""
    order = {row_id: at for at, row_id in enumerate(reading.places)}
    found, last = [], -1
    for assessment in assessments:
        sample = assessment.facts
        for outcome in assessment.outcomes:
            rows = [can.id for can in sample.specimens if can.test == outcome.test]
            rows += [outcome.reported.id] if outcome.reported else []
            last = min((order[row] for row in rows if row in order), default=last)
            found.append((last, ListedOutcome(sample, outcome, outcomes.flags_on(outcome, assessment))))
    return [each for _, each in sorted(found, key=lambda pair: pair[0])]


def reported_values(result: ReportedFacts | None, sample: SampleFacts) -> dict[str, object]:
    """What only another laboratory's result has in its JSON entry."""
    if result is None:
        return {}
    return {
        "stabilised": result.stabilised,
        "bounds": {bound.name: bound.text for bound in result.bounds},
        "particulars": [*reported.statements(result), *reported.gs_statements(sample)],
        "remarks": result.remarks or None,
    }


def outcome_values(listed: ListedOutcome, units: Units) -> dict[str, object]:
    """All of its JSON entry but the flags."""
    sample, outcome, _ = listed
    figures = outcomes.figures(outcome, sample, Units.US if units is Units.US else Units.MG)
    numbers = {name: number(value) for name, _, value in figures}
    named = {
        "kind": outcomes.kind_of(outcome),
        "boring": sample.boring or None,
        "sample": sample.reference or None,
        **reported_values(outcome.reported, sample),
    }
    if isinstance(outcome, Limits):
        limits = {name: numbers[name] for name in ("LL", "PL", "PI")}
        return {**named, **limits, "non_plastic": outcome.non_plastic, "chart": outcome.chart or None}
    return {**named, **{name: numbers[name] for name in ("max_dry_density", "optimum_w")}}


def outcome_lines(found: Sequence[ListedOutcome], units: Units) -> Iterator[str]:
    if found:
        yield ""
    for sample, outcome, flags in found:
        brief = outcomes.in_brief(outcome, sample, Units.US if units is Units.US else Units.MG) or "no result"
        chart = f", fines {outcome.chart}" if isinstance(outcome, Limits) and outcome.chart else ""
        codes = " ".join(dict.fromkeys(flag.code for flag in flags))
        name = f"{naming.label(sample.boring, sample, units)}, {outcomes.in_words(outcome)}"
        yield f"{name}: {brief}{chart}{codes and f' [{codes}]'}"
        yield from (f"  {text}" for text in reported.cautions_on(outcome))
        yield from (f"  {flag.severity.capitalize()} ({flag.code}): {flag.message}" for flag in outcome.flags)
