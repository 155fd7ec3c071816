"""The page of one limits or compaction test, which says all that is needed to send it by itself."""

from collections.abc import Iterator, Sequence

from samples.reports import methods, notes, outcome_notes
from samples.reports.curves import curve_of
from samples.reports.notes import Note
from samples.reports.outcome_entries import OutcomeEntry
from samples.reports.pdf import theme
from samples.reports.pdf.cells import DRAFT, draw_figure, symbol
from samples.reports.pdf.checks import write_checklist
from samples.reports.pdf.figure import draw
from samples.reports.pdf.form_columns import mass_cells, who_and_how
from samples.reports.pdf.outcome_cells import (
    identity,
    outcome_results,
    say_outcome_grounds,
    subject_of_outcome,
    why_no_outcome,
)
from samples.reports.pdf.points_table import rows_of, write_points
from samples.reports.pdf.remarks import note_style
from samples.reports.pdf.report import NATURAL_W, OVERSIZE, PEAK, Report
from samples.reports.pdf.sections import write_section
from samples.reports.pdf.typesetter import Style
from samples.reports.shapes import INK, Anchor, Drawing, Sub, Text
from samples.soil import outcome_working
from samples.soil.display import gs_words
from samples.soil.kinds import KINDS
from samples.soil.methods import DEFAULT_METHOD, effort_words
from samples.soil.outcomes import kind_of
from samples.soil.results import Compaction, Limits
from samples.soil.steps import Results, Section, Step
from samples.soil.wording import sentence
from samples.soil.working import DIGITS_NOTE

_NAME = Style(13, bold=True)
_PANEL_WIDTH, _GAP = 212, 8
_RESULT_HEIGHT = 15.5
_SCALE = 0.92
_LOWEST_PLOT, _HIGHEST_PLOT, _PLOT_KEY = 130, 245, 64
_BELOW_PLOT = 180  # the headings, the table's head and the signatures
_ROW_HEIGHT = 13
_LIMITS = ("LL", "PL", "PI")
_UNITS = {"oven temperature": " °C", "time in the oven": " h"}

_Fields = Sequence[tuple[str, str]]


def write_page(report: Report, held: OutcomeEntry, *, working: bool = False, checks: bool = False) -> None:
    under_cover = report.start_page()
    kind, name = KINDS[kind_of(held.outcome)].title, notes.sample_name(held.sample, report.units)
    number = outcome_notes.number_of(held) and f", test {held.outcome.test.number}"
    title = f"{kind}{number}: {name}"
    report.bookmark(title)
    with report.repeating():
        report.paragraph(title, _NAME, after=4)
    report.on_new_page = lambda: report.paragraph(f"{title[:100]}, continued", theme.HEADING, after=4)
    with report.about(subject_of_outcome(held)):
        _identity(report, held, under_cover=under_cover)
        rows, said = rows_of(report, held), list(_notes(report, held))
        lines = sum(len(report.pen.type.wrap(note.text, theme.FINE, report.width)) for note in said)
        _results(report, held, _BELOW_PLOT + len(rows) * _ROW_HEIGHT + lines * (theme.FINE.leading + 2))
        write_points(report, rows)
        report.heading("Method and notes", keep=20)
        _method(report, held)
        for note in said:
            report.paragraph(note.text, note_style(note)._replace(size=theme.FINE.size))
        _people(report, held, under_cover=under_cover)
        if working:
            _working(report, held)
        if checks:
            write_checklist(report, held.entry.assessment, "Checks")
    report.on_new_page = None


def _identity(report: Report, held: OutcomeEntry, *, under_cover: bool) -> None:
    project, sample, cells = report.dossier.project, held.sample, identity(report, held)
    dates = [("Sampled", theme.day(sample.sampled_on)), ("Received", theme.day(sample.received_on))]
    job = [("Client", project.client), ("Project", report.project), ("Site", project.site)]
    report.say_cells(cells | {f"date {label.lower()}": text for label, text in dates})
    with report.repeating():
        report.fields([] if under_cover else [*job, ("Order number", project.order_number)])
        report.fields(
            [
                ("Depth", cells["depth"] and f"{cells['depth']} {report.units.length}"),
                ("Description", cells["description"]),
                ("Sample type", sample.sample_type),
                ("Client’s id", sample.client_id),
                *dates,
            ]
        )
    report.pen.rule(report.left, report.y + 1, report.right, report.y + 1, INK, 0.8)
    report.y += 8


def _particulars(report: Report, held: OutcomeEntry) -> _Fields:
    found = held.outcome
    standard = ("Standard", methods.outcome_terms(found, held.sample, report.dossier.lab).name)
    if isinstance(found, Limits):
        return [standard, ("Apparatus", outcome_notes.apparatus_words(found))]
    gs = gs_words(found.gs, measured=found.gs_measured) if found.gs else ""
    largest = held.sample.largest_particle_mm
    return [
        standard,
        ("Effort", effort_words(found.effort) or "Not stated"),
        ("Specific gravity", gs),
        ("Largest particle", "" if largest is None else f"{largest:f} mm"),
    ]


def _results(report: Report, held: OutcomeEntry, below: float) -> None:
    """The figures, with the plot beside them at the height that leaves room for what comes `below`."""
    values, pen = outcome_results(report, held), report.pen
    report.say_cells(values)
    say_outcome_grounds(report, held)
    report.need(_LOWEST_PLOT + _PLOT_KEY)
    top = report.y
    height = max(_LOWEST_PLOT, min((report.room - below) / _SCALE - _PLOT_KEY, _HIGHEST_PLOT))
    width = (report.width - _PANEL_WIDTH - _GAP) / _SCALE
    plot = curve_of(held.outcome, held.sample, report.units, width=width, height=height)
    if plot:
        draw(pen, plot, (report.left + _PANEL_WIDTH + _GAP, top - 4), _SCALE)
        _say_key(report, plot)
    (_peak if isinstance(held.outcome, Compaction) else _limits)(report, values)
    y = report.y + 6
    for label, text in (("Status", why_no_outcome(held)), *_particulars(report, held)):
        report.say(label.lower(), text)
        if text:
            pen.lines(report.left + 3, y + 0.9, [label], theme.CAPTION)
            y = pen.lines(report.left + 62, y, pen.type.wrap(text, theme.BODY, _PANEL_WIDTH - 62), theme.BODY)
            y += 2
    report.y = max(y, top + (plot.height * _SCALE - 10 if plot else 0))


def _say_key(report: Report, plot: Drawing) -> None:
    """Its words, and not the figures of its scales."""
    texts = (shape.runs for shape in plot.shapes if isinstance(shape, Text)) if report.transcript else ()
    with report.following("plot"):
        for runs in texts:
            if (words := "".join(run.text if isinstance(run, Sub) else run for run in runs))[:1].isalpha():
                report.say("", words)


def _result(report: Report, name: str, texts: Sequence[str], *, strong: bool) -> None:
    pen, left, top, quantity = report.pen, report.left, report.y, report.named[name]
    style, y = Style(8.5, bold=strong), top + 10.7
    if strong:
        pen.box(left, top, _PANEL_WIDTH, _RESULT_HEIGHT, theme.TINT)
    pen.text(left + 3, y, quantity.words, style)
    if len(texts) == 1 and name != OVERSIZE:
        pen.text(left + 122, y, symbol(quantity), style)
    for place, text in enumerate(texts, 1):
        x = left + _PANEL_WIDTH - 64 - 38 * (len(texts) - place)
        draw_figure(pen, text or theme.ABSENT, style, x=x, width=38, y=y, after_point=18)
    if texts[0][:1].isdigit():
        pen.text(left + _PANEL_WIDTH - 25, y, quantity.unit, theme.CAPTION)
    report.y += _RESULT_HEIGHT
    pen.rule(left, report.y, left + _PANEL_WIDTH, report.y, width=0.3)


def _limits(report: Report, values: dict[str, str]) -> None:
    for name in (*_LIMITS, NATURAL_W, "LI", "passing_425"):
        if name in _LIMITS or name in values:
            _result(report, name, [values.get(name, "")], strong=name in _LIMITS)


def _peak(report: Report, values: dict[str, str]) -> None:
    prefixes = ("", "corrected_") if "corrected_optimum_w" in values else ("",)
    if len(prefixes) > 1:
        for place, words in enumerate(("Measured", "Corrected")):
            x = report.left + _PANEL_WIDTH - 83 + 38 * place
            report.pen.text(x, report.y + 7, words, theme.CAPTION, Anchor.MIDDLE)
        report.y += 10
    for name in PEAK:
        _result(report, name, [values.get(prefix + name, "") for prefix in prefixes], strong=True)
    if OVERSIZE in values:
        _result(report, OVERSIZE, [values[OVERSIZE]], strong=False)


def _method(report: Report, held: OutcomeEntry) -> None:
    if held.outcome.reported:
        return
    terms = methods.outcome_terms(held.outcome, held.sample, report.dossier.lab)
    dried = notes.listed((can.method or held.sample.method).name for can, _ in held.cans)
    said = [dried and sentence(f"Water contents by oven drying: {dried}")]
    if report.accredited:
        inside = methods.outcome_scope(held.outcome, held.sample, report.dossier.lab)
        said.append("This test is accredited." if inside else "This test is not accredited.")
    said.append(terms.uncertainty and sentence(f"Uncertainty of the result: {terms.uncertainty}"))
    with report.following("wording of its method"):
        report.paragraph(" ".join(filter(None, said)), theme.FINE)


def _notes(report: Report, held: OutcomeEntry) -> Iterator[Note]:
    yield from map(Note, outcome_working.statements(held.outcome, held.sample, report.units))
    yield from outcome_notes.join_notes(held)
    yield from outcome_notes.flag_notes(held, corrections=True)
    for can in held.sample.specimens:
        if can.void_reason:
            masses = ", ".join(f"{key} {text}" for key, text in mass_cells(can, worked=False).items() if text)
            name = " ".join(filter(None, ("Can", can.can, masses and f"({masses})")))
            yield Note(f"{name}. {notes.specimen_notes(can)[0].text}")


def _people(report: Report, held: OutcomeEntry, *, under_cover: bool) -> None:
    cans, approval = [who_and_how(can) for can, _ in held.cans], held.entry.approval
    test, theirs = held.sample.of_test(held.outcome.test), held.outcome.reported
    cans.append({"tester": test.stated_by_name, "date tested": theme.day(test.stated_on)})
    report.say("finder of non-plastic", ", ".join(filter(None, cans[-1].values())))

    def joined(key: str) -> str:
        return ", ".join(dict.fromkeys(name for can in cans for name in can.get(key, "").split(", ") if name))

    keys = ("balance", "oven", *_UNITS)
    used = [f"{key.capitalize()}: {text}{_UNITS.get(key, '')}" for key in keys if (text := joined(key))]
    people = [
        ("Tested by", (theirs.laboratory or "Another laboratory") if theirs else joined("tester")),
        ("Tested on", joined("date tested")),
        ("Approved by", approval.checker if approval else f"{DRAFT}, not approved"),
        ("Approved on", theme.day(approval.on) if approval else ""),
    ]
    with report.following("date of approval"):
        report.say("", f"Approved on {theme.day(approval.on)}" if approval else "")
    with report.repeating():
        report.paragraph("  ·  ".join(used), theme.CAPTION)
        report.need(32)
        report.pen.rule(report.left, report.y + 2, report.right, report.y + 2, theme.ACCENT, 0.8)
        report.y += 7
        report.fields(people)
        if not under_cover:
            lab = report.dossier.lab
            lines = (line.strip(" ,") for line in (lab.name, *lab.address.splitlines()))
            report.paragraph(", ".join(filter(None, lines)), theme.CAPTION)


def _water_steps(report: Report, held: OutcomeEntry) -> Iterator[Step]:
    for place, (can, result) in enumerate(held.cans, 1):
        tare, wet, dry = can.tare_g, can.wet_g, can.dry_g
        if tare is not None and wet is not None and dry is not None:
            yield from Results(result.phases, held.sample, report.units, DEFAULT_METHOD).step(
                "w",
                "100 × (wet − dry) / (dry − can)",
                "100 × ({} − {}) / ({} − {})",
                *(wet, dry, dry, tare),
                label=f"Can {can.can}" if can.can else f"Specimen {place}",
            )


def _working(report: Report, held: OutcomeEntry) -> None:
    steps = outcome_working.steps(held.outcome, held.sample, report.units)
    steps += outcome_notes.liquidity_steps(held.liquidity, held.outcome, held.sample)
    sections = [Section("Water contents", list(_water_steps(report, held))), Section("Results", steps)]
    if not any(section.steps for section in sections):
        return
    report.heading("Working", keep=60)
    with report.repeating():
        report.paragraph(DIGITS_NOTE, theme.CAPTION, after=4)
    with report.following("working"):
        for section in sections:
            if section.steps:
                write_section(report, section)
