"""One sample in full: what it is, its results, its phase diagram and the working."""

from collections.abc import Sequence

from samples.reports import notes
from samples.reports.pdf import theme
from samples.reports.pdf.cells import (
    ASSUMED_LEGEND,
    QUANTITIES,
    depth_range,
    draw_figure,
    results,
    soil_words,
    why_no_result,
)
from samples.reports.pdf.document import Document
from samples.reports.pdf.figure import draw
from samples.reports.pdf.remarks import note_style
from samples.reports.pdf.typesetter import Style, subscript
from samples.reports.phase_diagram import sample_diagram
from samples.reports.shapes import INK, Anchor
from samples.soil import display, parts
from samples.soil.dossier import Entry, in_print, numbered
from samples.soil.notation import runs
from samples.soil.results import Assessment, Line
from samples.soil.steps import Section, Step
from samples.soil.working import DIGITS_NOTE, leading_line, subject, working

_NAME = Style(13, bold=True)
_TEST = Style(11, bold=True)
_ROOM_FOR_TEST = 240  # its names, and its first results with their diagram
_RESULT_WIDTH = 235
_RESULT_HEIGHT = 14.5
_DIAGRAM_SCALE = 0.76
_STEP = Style(7.5)
_STEP_HEIGHT = 11
_HEADLINE = ("w", "e", "n", "gamma", "gamma_sub")


def write_sample(document: Document, entries: Sequence[Entry]) -> None:
    """From all the sample's entries. Where it has several, each stands under the names of its tests."""
    sample, units = entries[0].sample, document.dossier.units
    by_test = len(entries) > 1 or entries[0].named_test is not None
    name = notes.sample_name(sample, units)
    document.bookmark(name)
    document.paragraph(name, _NAME, after=3)
    document.on_new_page = lambda: document.paragraph(f"{name[:80]}, continued", theme.HEADING, after=4)
    particle = sample.largest_particle_mm
    document.fields(
        [
            ("Depth", f"{depth} {units.length}" if (depth := depth_range(sample, units)) else ""),
            ("Description", soil_words(sample.description, sample.uscs)),
            ("Sample type", sample.sample_type),
            ("Client’s id", sample.client_id),
            ("Largest particle", "" if particle is None else f"{particle:f} mm"),
            ("Status", "" if by_test else _status(entries[0])),
        ]
    )
    for entry in entries:
        if by_test:
            _name_tests(document, entry)
        _write_entry(document, entry)
    document.on_new_page = None


def _status(entry: Entry) -> str:
    if approval := entry.approval:
        return f"Approved by {approval.by}, {theme.day(approval.on)}"
    return "DRAFT, not approved" if notes.is_draft(entry) else "No test ordered" if entry.no_tests else ""


def _name_tests(document: Document, entry: Entry) -> None:
    facts, named = entry.assessment.facts, entry.named_test
    titles = [test.title for test in sorted(parts.started(facts), key=in_print)]
    methods = ((each.method or facts.method).name for each in facts.specimens if not each.void_reason)
    document.y += 8
    document.need(_ROOM_FOR_TEST)
    document.pen.rule(document.left, document.y, document.right, document.y, INK, 0.8)
    document.y += 4
    document.paragraph(numbered(named) if named else " · ".join(titles), _TEST, after=3)
    document.fields([("Status", _status(entry)), ("Method", notes.listed(methods))], columns=2)


def _write_entry(document: Document, entry: Entry) -> None:
    assessment, sample, units = entry.assessment, entry.assessment.facts, document.dossier.units
    leading = leading_line(assessment)
    for line in assessment.lines():
        _results(document, assessment, line, with_diagram=line == leading)
    for specimen in sample.specimens:
        if specimen.void_reason:
            can = f"Can {specimen.can}. " if specimen.can else ""
            document.paragraph(can + notes.specimen_notes(specimen)[0].text, theme.SMALL)
    if sections := working(assessment, units).sections:
        document.heading("Working", keep=4 * _STEP_HEIGHT)
        for section in sections:
            _section(document, section)
        document.paragraph(DIGITS_NOTE, theme.CAPTION)
    document.advance()


def _results(document: Document, assessment: Assessment, line: Line, *, with_diagram: bool) -> None:
    pen, sample, units, phases = document.pen, assessment.facts, document.dossier.units, line.phases
    values = results(line, sample, units)
    diagram = sample_diagram(assessment, units) if with_diagram else None
    height = max(len(values) * _RESULT_HEIGHT + 16, diagram.height * _DIAGRAM_SCALE - 14 if diagram else 0)
    document.heading(subject(line, units) or "Results", keep=height)
    top = document.y
    if diagram:
        draw(pen, diagram, (document.right - diagram.width * _DIAGRAM_SCALE - 10, top - 14), _DIAGRAM_SCALE)
    for name, text in values.items():
        _result(document, name, text)
    document.y += 3
    if not values and not line.reported:
        document.paragraph(f"{why_no_result(sample, line.specimen, line.flags).capitalize()}.")
    if basis := display.basis_words(phases, sample):
        document.paragraph(f"Basis: {basis}.")
    if diagram:
        document.y = max(document.y, top + height + 4)
    if needs := notes.lacking(line, sample):
        document.paragraph(
            f"The void ratio and what follows from it were not determined, for lack of {needs}.", theme.QUIET
        )
    for note in notes.line_notes(assessment, line):
        document.paragraph(note.text, note_style(note))


def _result(document: Document, name: str, text: str) -> None:
    pen, left, top, quantity = document.pen, document.left, document.y, QUANTITIES[name]
    style, y = Style(9, bold=name in _HEADLINE), top + 10.3
    if name == "w":
        pen.box(left, top, _RESULT_WIDTH, _RESULT_HEIGHT, theme.TINT)
    pen.text(left + 3, y, quantity.words, style)
    pen.text(left + 122, y, quantity.symbol, style)
    draw_figure(pen, text, style, x=left + 145, width=58, y=y, after_point=26)
    pen.text(left + 206, y, quantity.unit(document.dossier.units), theme.QUIET)
    document.y += _RESULT_HEIGHT
    pen.rule(left, document.y, left + _RESULT_WIDTH, document.y, width=0.3)
    if text.endswith(notes.ASSUMED):
        document.legend.add(ASSUMED_LEGEND)


def _set(notation: str) -> str:
    return "".join(subscript(part) if lowered else part for part, lowered in runs(notation))


def _section(document: Document, section: Section) -> None:
    document.need(min(len(section.steps) + 1, 4) * _STEP_HEIGHT + 4)
    document.paragraph(section.title, theme.STRONG, after=1)
    document.pen.rule(document.left, document.y, document.right, document.y, INK)
    for step in section.steps:
        _step(document, step)
    document.y += 5


def _step(document: Document, step: Step) -> None:
    pen, left, right = document.pen, document.left, document.right
    equals = "= " if step.numbers else ""
    formula = pen.type.wrap(equals + _set(step.formula), _STEP, 144)
    numbers = pen.type.wrap(equals + step.numbers, _STEP, right - left - 362)
    name = pen.type.wrap(_set(step.name), _STEP, 100)
    columns = ((3, name), (124 if step.numbers else 130, formula), (276, numbers))
    height = _STEP_HEIGHT + (max(len(lines) for _, lines in columns) - 1) * _STEP.leading
    document.need(height)
    y = document.y + 7.9
    pen.text(left + 121, y, _set(step.symbol), _STEP, Anchor.END)
    for x, lines in columns:
        pen.lines(left + x, document.y + 1, lines, _STEP)
    value = step.result + (notes.ASSUMED if step.assumed else "")
    draw_figure(pen, value, _STEP._replace(bold=True), x=right - 82, width=54, y=y, after_point=22)
    pen.text(right - 26, y, step.unit, theme.CAPTION)
    document.y += height
    pen.rule(left, document.y, right, document.y, width=0.3)
