"""The queue's rows: a test's results, with the record behind them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from typing import Any, NamedTuple

from django.utils.html import format_html
from django.utils.safestring import SafeString
from msgspec.structs import replace

from samples.models import ReturnAnswer, ReturnNote, Test
from samples.queries.review import Queued
from samples.soil import display, naming, oven_time
from samples.soil.checks import evidence
from samples.soil.checks.evidence import Evidence
from samples.soil.checks.words import can_name, opening
from samples.soil.corrections import corrections
from samples.soil.facts import Mass, SpecimenFacts
from samples.soil.flags import Flag
from samples.soil.kinds import FIRST_MOISTURE
from samples.soil.outcomes import depth_of, has_result
from samples.soil.parts import has_volume, live_specimens
from samples.soil.results import Assessment, Limits, Line
from samples.soil.units import Units
from samples.soil.wording import listed
from samples.templatetags.lab import badge, brief_html, grams
from samples.views.records.outcomes import Shown, outcomes_of
from samples.views.records.summary import in_a_row
from samples.views.records.tables import COLUMNS, ResultLine, results_table, soil_cell
from samples.views.review.ticks import Ticks, tick_of


class CameBack(NamedTuple):
    note: ReturnNote
    answer: ReturnAnswer | None
    changes: list[str]


class Reviewer(NamedTuple):
    """What the rows depend on besides their tests."""

    required: Sequence[Evidence]
    own: Mapping[int, str]  # the tests that this person may not approve, and why
    ticks: Ticks


class _Result(NamedTuple):
    """What a row says of one line, or of a limits or compaction test as a whole."""

    cells: SafeString
    flags: list[Flag]
    cans: Sequence[SpecimenFacts]
    shown: Shown | None = None


class Row(NamedTuple):
    """One line of a test's results. What is about the whole test is on its first or last."""

    test: Test
    seen: str  # for its tick; on the first
    ticked: bool
    address: str
    boring: str
    name: str
    kind: str  # unless it is the first moisture test
    cells: SafeString
    record: SafeString  # the cells of its cans
    flags: list[Flag]
    shown: Shown | None  # its plot and points
    caveat: str
    lacking: evidence.Lacking
    held: str
    own: bool
    why_own: str
    back: CameBack | None

    @property
    def has_remarks(self) -> bool:
        return bool(self.caveat or self.held or self.why_own or self.back)

    @property
    def has_tick(self) -> bool:
        return bool(self.seen) and not (self.lacking or self.own)


def came_back(test: Test, units: Units) -> CameBack | None:
    """For a test in review that was returned before."""
    if test.return_note is None:
        return None
    changes = []
    if returned := test.facts_when_returned():
        changes = corrections(returned, test.assessment.facts, units, own_method=bool(test.method_id))
    return CameBack(test.return_note, test.return_answer, changes)


def has_cans(test: Test) -> bool:
    """Another laboratory's results have none, and a non-plastic soil needs none."""
    return bool(live_specimens(test.assessment.facts, test.key))


def density_wanting(test: Test) -> bool:
    """It was ordered, and no can has a volume."""
    return test.density and not has_volume(test.assessment.facts, test.key)


def caveat(test: Test) -> str:
    """Where an approval would stand for less than the test's name says."""
    if test.external or (found := next(iter(test.assessment.outcomes), None)) is None:
        return ""
    if not has_result(found):
        return "It has no result beyond its cans’ water contents."
    if isinstance(found, Limits) and not found.non_plastic and None in (found.LL, found.PL):
        return f"It has no {'liquid' if found.LL is None else 'plastic'} limit, and so no plasticity index."
    return ""


def _once_each(flags: Iterable[Flag]) -> list[Flag]:
    """Duplicates share what is said of their balance or oven."""
    return list({(flag.message, flag.accepted): flag for flag in flags}.values())


def _mass(mass: Mass | None) -> str:
    return escape(grams(mass)) if mass else "–"


def _cans(assessment: Assessment, line: Line) -> list[SpecimenFacts]:
    if line.specimen or line.reported:
        return [line.specimen] if line.specimen else []
    return [can for can in assessment.facts.specimens if can.counts_for_sample]


def _of_outcome(shown: Shown, flags: list[Flag]) -> _Result:
    sample, units, theirs = shown.facts, shown.units, shown.outcome.reported
    flags, depth_m = [*shown.outcome.flags, *flags], depth_of(shown.outcome, sample)
    cells = format_html(
        '<td class="num">{}</td>{}<td colspan="{}"><b>{}</b>{}</td><td>{}</td>',
        display.length(depth_m, units),
        soil_cell(sample, depth_m),
        len(COLUMNS) + 1,
        brief_html(shown.outcome, sample, units) or "No result",
        "; ".join([" reported by another lab", *in_a_row(shown.outcome)]) if theirs else "",
        SafeString(" ".join(map(badge, {flag.code: flag for flag in flags}.values()))),
    )
    return _Result(cells, flags, live_specimens(sample, shown.outcome.test), shown)


def _with_cans(lines: Iterable[tuple[Line, ResultLine]]) -> Iterator[Flag]:
    """In a row of many cans, a flag says whose it is. What several share is said once."""
    alike: dict[Flag, list[SpecimenFacts]] = {}
    for line, result in lines:
        for flag in result.flags:
            alike.setdefault(replace(flag, repairs=()), []).extend(filter(None, [line.specimen]))
    for flag, cans in alike.items():
        names = [can_name(can) for can in cans]
        said = all(name.casefold() in flag.message.casefold() for name in names)
        yield flag if said else replace(flag, message=f"{opening(listed(names))}: {flag.message}")


def _results(test: Test, results: Iterator[ResultLine], units: Units) -> list[_Result]:
    """Takes the test's own lines from `results`."""
    lines, shown = list(zip(test.assessment.lines(), results, strict=False)), outcomes_of(test, units)
    if shown and not test.external:
        return [_of_outcome(shown[0], list(_with_cans(lines)))]
    return [
        *(_Result(result.cells, result.flags, _cans(test.assessment, line)) for line, result in lines),
        *(_of_outcome(each, []) for each in shown),
    ]


def _record(cans: Sequence[SpecimenFacts], stated_by: str, unchecked: str) -> SafeString:
    def figures(values: Iterable[str]) -> str:
        return f'<td class="num">{"<br>".join(values)}</td>'

    names = [escape(can.tested_by or "–") for can in cans] or [escape(stated_by)]
    testers = "<br>".join(names[:1] if len(set(names)) == 1 else names)
    return SafeString(
        f'<td class="can">{"<br>".join(escape(can.can or "–") for can in cans)}</td>'
        + figures("net" if can.net else _mass(can.tare) for can in cans)
        + figures(_mass(can.wet) for can in cans)
        + figures(_mass(can.dry) for can in cans)
        + figures(oven_time.hours_on_record(can) or "–" for can in cans)
        + f'<td class="tester">{testers}</td><td class="basis">{escape(unchecked)}</td>'
    )


def queue_table(
    queued: Sequence[Queued],
    units: Units,
    reviewer: Reviewer,
    unchecked: Mapping[int, Sequence[str]] | None = None,
) -> dict[str, Any]:
    """With `unchecked`, the topics of each test that has cans, the rows have no flags and show their cans."""
    table = results_table([item.listed for item in queued], units, with_state=False)
    results, rows = iter(table["rows"]), []
    for test, item in queued:
        lines, lacking = _results(test, results, units), evidence.lacking(test.assessment, reviewer.required)
        no_density = density_wanting(test)
        remark = "Density was ordered, but not measured." if no_density else caveat(test)
        if reason := vars(test)["reopened_for"]:
            remark = f"It was approved, and then reopened: “{reason}” {remark}".strip()
        back, own, tick = came_back(test, units), reviewer.own.get(test.pk, ""), tick_of(test)
        # A flagged test's tick approves nothing.
        unasked = len(queued) == 1 if unchecked is None else not remark
        ticked = reviewer.ticks.has(test, tick, unasked=unasked and not back)
        for line in lines:
            first, last, record = line is lines[0], line is lines[-1], SafeString()
            if unchecked is not None:
                topics = ", ".join(unchecked[test.pk]) if has_cans(test) else "all that needs masses"
                stated_by = test.assessment.facts.of_test(test.key).stated_by_name
                record = _record(line.cans, stated_by, topics if first else "")
            rows.append(
                Row(
                    test=test,
                    seen=tick if first else "",
                    ticked=ticked,
                    address=test.get_absolute_url(),
                    boring=item.boring.name,
                    name=naming.name(test.assessment.facts, units),
                    kind=test.key.title if first and test.key != FIRST_MOISTURE else "",
                    cells=line.cells,
                    record=record,
                    flags=_once_each(line.flags),
                    shown=line.shown,
                    caveat=remark if last else "",
                    lacking=lacking if first else {},
                    held=evidence.in_words(lacking) if last else "",
                    own=bool(own),
                    why_own=own if last else "",
                    back=back if last else None,
                )
            )
    boxes = [row.ticked for row in rows if row.has_tick]
    return {**table, "rows": rows, "ticked": bool(boxes) and all(boxes)}
