"""The table of results and its plots, as project, boring and review pages show them."""

from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any, NamedTuple

from django.utils.html import conditional_escape, escape, format_html, format_html_join
from django.utils.safestring import SafeString

from samples.models import Test
from samples.models.addresses import address_of
from samples.queries.results import Listed
from samples.reports.plasticity_chart import plasticity_chart
from samples.reports.plot_parts import Link
from samples.reports.plots import Log, depth_plots
from samples.reports.svg import svg
from samples.soil import display, naming, parts
from samples.soil.checks.shared import shared_flags
from samples.soil.descriptions import soil_in
from samples.soil.dossier import Entry
from samples.soil.facts import Purpose, SampleFacts, shown_description
from samples.soil.flags import Flag
from samples.soil.kinds import FIRST_MOISTURE
from samples.soil.logged import stratum_words
from samples.soil.outcomes import depth_of
from samples.soil.results import Assessment, Limits, Line
from samples.soil.units import Units
from samples.templatetags.lab import badge, haste, line_result, state_badge
from samples.views.records.summary import OF_OUTCOMES, Row, in_a_row, plain_rows, summary_rows, test_of

COLUMNS = ("w", "e", "n", "gamma", "gamma_sub")


class ResultLine(NamedTuple):
    """Cells are made here, since a template takes several times as long over them."""

    item: Listed
    first: bool  # of its sample's lines
    sample_id: int
    address: str
    name: str
    cells: SafeString
    flags: list[Flag]  # without those that are said once for the table


def _what(line: Line) -> str:
    if line.reported:
        return "reported by another lab"
    if line.specimen is None:
        return ""
    purpose = "own depth" if line.specimen.purpose is Purpose.NATURAL else line.specimen.purpose.value
    if line.specimen.superseded:
        purpose = f"earlier {line.specimen.test}"
    return f"{purpose}, can {line.specimen.can}" if line.specimen.can else purpose


def _basis(item: Listed, line: Line, address: str) -> str:
    """Only what was ordered can be missing."""
    sample = item.entry.assessment.facts
    words = display.basis_words(line.phases, sample)
    test = next((test for test in item.tests if test.density and test.key == test_of(line, sample)), None)
    if test is None or line.phases.w is None or parts.has_volume(sample, test.key):
        return words
    wanting = '{}<a href="{}#test-{}">density ordered, no volume entered</a>'
    return format_html(wanting, words and f"{words}; ", address, test.pk)


def soil_cell(sample: SampleFacts, depth_m: Decimal | None) -> SafeString:
    """Its symbol or its main soil, and the whole description on pointing at it."""
    return _soil_cell(sample.description, stratum_words(sample, depth_m), sample.uscs)


@lru_cache(maxsize=1024)
def _soil_cell(description: str, logged: str, uscs: str) -> SafeString:
    soil = soil_in(description or logged)
    name = uscs or ("organic" if soil.organic else soil.main)
    if logged and not uscs:
        name = format_html("{} <small>{}</small>", name, "(stratum)" if name else "see stratum")
    return format_html('<td title="{}">{}</td>', shown_description(description, logged), name)


def _cells(
    item: Listed,
    row: Row,
    address: str,
    units: Units,
    flags: list[Flag],
    state: SafeString,
    more: Sequence[str] = (),
) -> SafeString:
    """`more` are the columns of limits and compaction that the table has."""
    sample, line = item.entry.assessment.facts, row.line
    texts = [line_result(line, name, sample, units) if row.weighed else "" for name in COLUMNS]
    texts += [escape(row.figures[name]) if name in row.figures else "" for name in more]
    values = "".join(f'<td class="num">{text}</td>' for text in texts)
    cautions = in_a_row(line) if row.weighed else []
    what, notes = _what(line), filter(None, [_basis(item, line, address), *cautions, *row.notes])
    lead = format_html("<b>{}</b> ", what) if what else ""
    badges = " ".join(map(badge, {flag.code: flag for flag in flags}.values()))
    return SafeString(
        f'<td class="num">{display.length(line.depth_m, units)}</td>{soil_cell(sample, line.depth_m)}{values}'
        f'<td class="basis">{lead}{"; ".join(map(conditional_escape, notes))}</td><td>{state} {badges}</td>'
    )


def _short_title(test: Test) -> str:
    if test.external:
        return "Other lab"
    return test.kind.title() + f" {test.number}" * (test.number > 1) + " + density" * test.density


def _states(item: Listed, rows: Sequence[Row]) -> list[SafeString]:
    """For each row, its own tests' states. Tests that have no line yet are named on the first."""
    tests = item.tests
    if len(tests) < 2 and all(t.external or (t.key == FIRST_MOISTURE and not t.density) for t in tests):
        state = SafeString(f"{state_badge(item.state)} {haste(tests[0]) if tests else ''}")
        return [state, *[SafeString()] * (len(rows) - 1)]
    shown = [[test for test in tests if test.key in row.tests] for row in rows]
    shown[0] += [test for test in tests if not any(test.key in row.tests for row in rows)]
    return [
        format_html_join(
            "",
            '<div class="ordered">{} {} {}</div>',
            ((_short_title(test), state_badge(test.state), haste(test)) for test in its),
        )
        for its in shown
    ]


def results_table(listed: Sequence[Listed], units: Units, *, with_state: bool = True) -> dict[str, Any]:
    """A row for each line of each assessment, so for each can of a limits or compaction test too."""
    return _table(
        [(item, plain_rows(item.entry.assessment)) for item in listed], units, with_state=with_state
    )


def samples_table(listed: Sequence[Listed], units: Units) -> dict[str, Any]:
    """The context of samples/records/results.html."""
    return _table([(item, summary_rows(item, units)) for item in listed], units, with_state=True)


def _table(lines: Sequence[tuple[Listed, list[Row]]], units: Units, *, with_state: bool) -> dict[str, Any]:
    every = [row for _, found in lines for row in found]
    shared = shared_flags([flag for flag in row.flags if not flag.accepted] for row in every)
    more = [name for name in OF_OUTCOMES if any(row.figures.get(name) for row in every)]
    rows = []
    for item, found in lines:
        sample = item.entry.assessment.facts
        address, name = SafeString(address_of("sample", sample.id)), escape(naming.name(sample, units))
        states = _states(item, found) if with_state else [SafeString()] * len(found)
        for place, (row, state) in enumerate(zip(found, states, strict=True)):
            flags = [flag for flag in row.flags if flag.code not in shared]
            cells = _cells(item, row, address, units, flags, state, more)
            rows.append(ResultLine(item, not place, sample.id, address, name, cells, flags))
    assumed = any('class="assumed"' in row.cells for row in rows)
    return {"rows": rows, "any_assumed": assumed, "shared": shared.values(), "units": units, "more": more}


def _has_a_plot(assessment: Assessment) -> bool:
    """Whether it has a depth, and a w or a bar from PL to LL."""
    lines = (line for line in assessment.lines() if line.depth_m is not None and not line.is_point)
    limits = (each for each in assessment.outcomes if isinstance(each, Limits) and each.PI)
    bars = (depth_of(each, assessment.facts) is not None for each in limits)
    return any(line.phases.w is not None for line in lines) or any(bars)


def sample_link() -> Link:
    return partial(address_of, "sample")


def plots(
    entries: Sequence[Entry],
    units: Units,
    *,
    elevation: bool = False,
    width: int = 360,
    height: int,
    log: Log | None = None,
) -> SafeString | None:
    """None where nothing has both a depth and a result."""
    if not any(_has_a_plot(entry.assessment) for entry in entries):
        return None
    drawing = depth_plots(
        entries, units, elevation=elevation, width=width, height=height, link=sample_link(), log=log
    )
    return SafeString(svg(drawing))


def chart(entries: Sequence[Entry], units: Units) -> SafeString | None:
    drawing = plasticity_chart(entries, units, link=sample_link(), width=420, height=200)
    return SafeString(svg(drawing)) if drawing else None
