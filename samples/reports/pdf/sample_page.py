"""One sample in full: what it is, its results, its phase diagram and the working."""

from collections.abc import Sequence
from dataclasses import replace

from samples.reports import methods, notes
from samples.reports.pdf import theme
from samples.reports.pdf.cells import draw_figure, sample_cells, symbol
from samples.reports.pdf.checks import write_checklist, write_placings
from samples.reports.pdf.covers import tested_by, tested_on
from samples.reports.pdf.figure import draw
from samples.reports.pdf.form_columns import equipment_cells
from samples.reports.pdf.outcome_cells import relative_of, relative_results
from samples.reports.pdf.remarks import note_style
from samples.reports.pdf.report import Report
from samples.reports.pdf.sections import STEP_HEIGHT, write_section
from samples.reports.pdf.transcript import subject_of
from samples.reports.pdf.typesetter import Style
from samples.reports.phase_diagram import sample_diagram
from samples.reports.shapes import INK
from samples.soil import earthworks, parts
from samples.soil.dossier import Entry, in_print, numbered
from samples.soil.quantities import Quantity
from samples.soil.results import Line
from samples.soil.steps import Section
from samples.soil.working import DIGITS_NOTE, leading_line, subject, working

_NAME = Style(13, bold=True)
_TEST = Style(11, bold=True)
_ROOM_FOR_TEST = 110  # its names, and its first results
_RESULT_WIDTH = 235
_RESULT_HEIGHT = 14.5
_DIAGRAM_SCALE = 0.76
_DIAGRAM_HEIGHT = 110
_HEADLINE = ("w", "e", "n", "gamma", "gamma_sub")
_GS = Quantity("Specific gravity", "G", "s", "")
_UNITS = {"oven temperature": " °C", "time in the oven": " h"}


def write_sample(document: Report, entries: Sequence[Entry], *, checks: bool) -> None:
    """From all the sample's entries. Where it has several, each stands under the names of its tests.

    `checks` is for the sample's own document, which also has its equipment and every second look.
    """
    sample, units = entries[0].sample, document.units
    by_test = len(entries) > 1 or entries[0].named_test is not None or sample.id in document.with_outcomes
    name, cells = notes.sample_name(sample, units), sample_cells(sample, units)
    particle = "" if sample.largest_particle_mm is None else f"{sample.largest_particle_mm:f} mm"
    for entry in entries:
        with document.about(subject_of(entry.assessment.facts)):
            document.say_cells(cells | {"largest particle": particle})
            document.say("status", _status(entry))
    document.need(_ROOM_FOR_TEST + (_DIAGRAM_HEIGHT if entries[0].assessment.phases.n else 0))
    document.bookmark(name)
    with document.repeating():
        document.paragraph(name, _NAME if checks else _TEST, after=3)
        document.on_new_page = lambda: document.paragraph(f"{name[:80]}, continued", theme.HEADING, after=4)
        document.fields(
            [
                ("Depth", cells["depth"] and f"{cells['depth']} {units.length}"),
                ("Description", cells["description"]),
                ("Sample type", sample.sample_type),
                ("Client’s id", sample.client_id),
                ("Largest particle", particle),
                ("Status", "" if by_test else _status(entries[0])),
            ]
        )
    for entry in entries:
        with document.about(subject_of(entry.assessment.facts)):
            if by_test:
                with document.repeating():
                    _name_tests(document, entry)
            _write_entry(document, entry, checks=checks)
    document.on_new_page = None
    document.y += 8


def _status(entry: Entry) -> str:
    if approval := entry.approval:
        return f"Approved by {approval.by}, {theme.day(approval.on)}"
    return "DRAFT, not approved" if notes.is_draft(entry) else "No test ordered" if entry.no_tests else ""


def _name_tests(document: Report, entry: Entry) -> None:
    facts, named = entry.assessment.facts, entry.named_test
    titles = [test.title for test in sorted(parts.started(facts), key=in_print)]
    used = ((each.method or facts.method).name for each in facts.specimens if not each.void_reason)
    document.y += 8
    document.need(_ROOM_FOR_TEST)
    document.pen.rule(document.left, document.y, document.right, document.y, INK, 0.8)
    document.y += 4
    document.paragraph(numbered(named) if named else " · ".join(titles), _TEST, after=3)
    document.fields([("Status", _status(entry)), ("Method", notes.listed(used))], columns=2)


def _write_entry(document: Report, entry: Entry, *, checks: bool) -> None:
    assessment, sample = entry.assessment, entry.assessment.facts
    leading = leading_line(assessment)
    for line in assessment.lines():
        with document.about(subject_of(sample, line)):
            _results(document, entry, line, with_diagram=line == leading, titled=checks)
    for specimen in sample.specimens:
        if specimen.void_reason:
            can = f"Can {specimen.can}. " if specimen.can else ""
            document.paragraph(can + notes.specimen_notes(specimen)[0].text, theme.SMALL)
    if checks:
        _equipment(document, entry)
    worked = working(assessment, document.units)
    if worked.sections and checks:
        document.heading("Working", keep=4 * STEP_HEIGHT)
        document.paragraph(DIGITS_NOTE, theme.CAPTION, after=4)
    with document.following("working"):
        for section in worked.sections:
            write_section(
                document, _as_approved(section) if notes.left_dry(sample, entry.boring) else section
            )
    _against_curve(document, entry)
    if checks and (worked.cross_checks or worked.placings):
        document.heading(": ".join(filter(None, ("Cross-checks", worked.subject))), keep=4 * STEP_HEIGHT)
        for section in worked.cross_checks:
            write_section(document, section)
            document.paragraph(section.note, theme.CAPTION, after=5)
        write_placings(document, worked)
    tests = sorted(parts.started(sample), key=in_print) if checks else []
    for test in tests:
        title = f"Checks: {test}" if len(tests) > 1 else "Checks"
        write_checklist(document, parts.part(assessment, test), title)
    document.advance()


def _against_curve(document: Report, entry: Entry) -> None:
    referral, relative = entry.referral, relative_of(entry)
    if referral is None or relative is None:
        return
    document.say_cells(relative_results(document, relative) | {"compaction test": referral.name})
    document.say_referral(referral, relative)
    document.heading("Relative compaction", keep=5 * STEP_HEIGHT)
    with document.following("working"):
        if entry.approval and not referral.approved:
            document.paragraph("DRAFT: the compaction test is not approved.", theme.ALERT)
        document.paragraph(" ".join(notes.against_curve(referral, relative, document.units)), theme.FINE)
        for section in earthworks.steps(referral, relative, entry.assessment, document.units):
            write_section(document, section)


def _as_approved(section: Section) -> Section:
    """For soil that no longer lies below the water table."""
    steps = (
        replace(step, formula="taken as saturated when approved")
        if step.symbol == "S" and not step.numbers
        else step
        for step in section.steps
    )
    return replace(section, steps=list(steps))


def _equipment(document: Report, entry: Entry) -> None:
    lines = []
    for place, specimen in enumerate(entry.assessment.facts.specimens, 1):
        people = ", ".join(dict.fromkeys(tested_by(specimen)))
        cells = {"tested by": people, "date": theme.day(tested_on(specimen)), **equipment_cells(specimen)}
        said = [f"{key.capitalize()}: {text}{_UNITS.get(key, '')}" for key, text in cells.items() if text]
        if said and not specimen.void_reason:
            lines.append(
                "  ·  ".join([f"Can {specimen.can}" if specimen.can else f"Specimen {place}", *said])
            )
    if lines:
        document.heading("Equipment and people")
    for line in lines:
        document.paragraph(line, theme.FINE)


def _results(document: Report, entry: Entry, line: Line, *, with_diagram: bool, titled: bool) -> None:
    pen, assessment, sample, units = document.pen, entry.assessment, entry.assessment.facts, document.units
    values = document.results(line, sample)
    document.say_cells(values)
    document.say_grounds(entry, line)
    how = values.pop("density by", "")
    diagram = sample_diagram(assessment, units) if with_diagram else None
    lift = 14 if titled else 0  # beside the heading
    height = max(len(values) * _RESULT_HEIGHT + 16, diagram.height * _DIAGRAM_SCALE - lift if diagram else 0)
    whose = subject(line, units)
    document.say("heading", whose)
    if whose or titled:
        document.heading(whose or "Results", keep=height)
    else:
        document.need(height)
    top = document.y
    if diagram:
        draw(pen, diagram, (document.right - diagram.width * _DIAGRAM_SCALE - 10, top - lift), _DIAGRAM_SCALE)
    for name, text in values.items():
        _result(
            document, document.quantities.get(name, _GS), text, strong=name in _HEADLINE, tinted=name == "w"
        )
    document.y += 3
    if not values and (why := document.no_result(line, sample)):
        document.paragraph(f"{why.capitalize()}.")
    used = ", ".join(methods.water_methods(line, sample)) if "w" in values else ""
    if words := "; ".join(filter(None, (used and f"Water content by {used}", how and f"density by {how}"))):
        lines = pen.type.wrap(f"{words[0].upper()}{words[1:]}.", theme.CAPTION, _RESULT_WIDTH)
        document.y = pen.lines(document.left + 3, document.y, lines, theme.CAPTION) + 3
    if diagram:
        document.y = max(document.y, top + height + 2)
    for note in notes.line_notes(assessment, line):
        document.paragraph(note.text, note_style(note))


def _result(document: Report, quantity: Quantity, text: str, *, strong: bool, tinted: bool) -> None:
    pen, left, top = document.pen, document.left, document.y
    style, y = Style(9, bold=strong), top + 10.3
    if tinted:
        pen.box(left, top, _RESULT_WIDTH, _RESULT_HEIGHT, theme.TINT)
    pen.text(left + 3, y, quantity.words, style)
    pen.text(left + 122, y, symbol(quantity), style)
    draw_figure(pen, text, style, x=left + 145, width=58, y=y, after_point=26)
    pen.text(left + 206, y, quantity.unit, theme.QUIET)
    document.y += _RESULT_HEIGHT
    pen.rule(left, document.y, left + _RESULT_WIDTH, document.y, width=0.3)
