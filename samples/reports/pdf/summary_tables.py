"""The summary: a table each for water contents, limits, compaction and fill, where there are any."""

from collections.abc import Iterator, Sequence

from samples.reports import methods, notes, outcome_notes
from samples.reports.notes import Note
from samples.reports.outcome_entries import OutcomeEntry
from samples.reports.pdf import theme
from samples.reports.pdf.cells import description_at, purpose_words, sample_cells
from samples.reports.pdf.outcome_cells import (
    identity,
    outcome_results,
    peak_used,
    relative_of,
    relative_results,
    say_outcome_grounds,
    subject_of_outcome,
    why_no_outcome,
)
from samples.reports.pdf.report import NATURAL_W, OVERSIZE, PEAK, Report
from samples.reports.pdf.results_table import Contents, ResultsTable, Row, Words
from samples.reports.pdf.transcript import subject_of
from samples.soil import display, earthworks
from samples.soil.dossier import Entry
from samples.soil.joins import Referral, Relative
from samples.soil.kinds import KINDS, Kind
from samples.soil.methods import effort_words
from samples.soil.outcome_working import statements
from samples.soil.outcomes import kind_of
from samples.soil.results import Limits, Line

_ROOM = 110
_OF_KIND = {
    Kind.LIMITS: Contents(
        (NATURAL_W, "LL", "PL", "PI", "LI", "passing_425"),
        (Words("chart", "Fines plot as", 34), Words("apparatus", "Liquid limit by", 92)),
        strong=("LL", "PL", "PI"),
    ),
    Kind.COMPACTION: Contents(
        (*PEAK, OVERSIZE, *(f"corrected_{name}" for name in PEAK)),
        (Words("effort", "Effort", 92),),
        strong=PEAK,
    ),
}
_OF_FILL = Contents(
    ("w", "gamma_d", *PEAK, "relative_compaction", "w_less_optimum"),
    (Words("compaction test", "Referred to", 70), Words("verdict", "Result", 70, theme.STRONG)),
    strong=("relative_compaction", "w_less_optimum"),
)
_DECISION_RULE = "Pass and fail compare the printed values with these limits, and allow for no uncertainty."


def _line_row(report: Report, entry: Entry, line: Line, *, figures: bool) -> Row:
    assessment, sample = entry.assessment, entry.assessment.facts
    cells = sample_cells(sample, report.units) | (report.results(line, sample) if figures else {})
    cells["method"] = ", ".join(methods.water_methods(line, sample))
    if apart := line.specimen or line.reported:
        if apart.depth_m is not None:
            cells["depth"] = display.length(apart.depth_m, report.units)
            cells["description"] = description_at(sample, apart.depth_m)
        kind = ", ".join(filter(None, ("reported" if line.reported else "", purpose_words(apart))))
    else:
        count = assessment.averaged()
        kind = f"mean of {count}" if count > 1 else "no test ordered" if entry.no_tests else ""
    if line.specimen and line.specimen.description:
        cells["description"] = line.specimen.description
    if line.phases.w is None and not entry.no_tests and (why := report.no_result(line, sample)):
        cells["w"] = why
    cells["kind of result"], said = kind, notes.entry_notes(entry, line)
    if report.transcript:
        with report.about(subject_of(sample, line)):
            report.say_row(cells, entry.boring, said)
            report.say_grounds(entry, line)
    return Row(entry, cells, said, notes.is_draft(entry), line.phases.w is not None or bool(line.reported))


def _outcome_row(report: Report, held: OutcomeEntry, *, figures: bool) -> Row:
    entry, outcome = held.entry, held.outcome
    cells = identity(report, held) | (outcome_results(report, held) if figures else {})
    if isinstance(outcome, Limits):
        cells["apparatus"] = outcome_notes.apparatus_words(outcome)
    else:
        cells["effort"] = effort_words(outcome.effort)
    number = outcome_notes.number_of(held) and f"test {outcome.test.number}"
    kind = (
        number,
        *(("reported", purpose_words(outcome.reported)) if outcome.reported else ()),
        why_no_outcome(held),
    )
    said = [
        *map(Note, statements(outcome, held.sample, report.units, brief=True)),
        *outcome_notes.join_notes(held),
        *outcome_notes.flag_notes(held),
    ]
    if report.transcript:
        with report.about(subject_of_outcome(held)):
            report.say_row(cells | {"status": why_no_outcome(held)}, entry.boring, said)
            say_outcome_grounds(report, held)
    return Row(entry, cells | {"kind of result": ", ".join(filter(None, kind))}, said, notes.is_draft(entry))


def _fill_row(report: Report, entry: Entry, referral: Referral, relative: Relative) -> Row:
    sample = entry.assessment.facts
    own = report.results(entry.assessment.lines()[0], sample)
    cells = sample_cells(sample, report.units) | relative_results(report, relative)
    cells |= {name: own[name] for name in ("w", "gamma_d") if name in own}
    cells |= peak_used(report, referral, relative)
    verdict, why = earthworks.verdict(relative), ", ".join(earthworks.shortfalls(relative))
    cells |= {"compaction test": referral.name, "verdict": f"{verdict}: {why}" if why else verdict}
    said = [Note(relative.lacking)] if relative.lacking else []
    if report.transcript:
        with report.about(subject_of(sample)):
            report.say_row(cells, entry.boring, said)
            report.say_referral(referral, relative)
    cells["kind of result"] = "corrected" if relative.corrected else ""
    return Row(entry, cells, said, notes.is_draft(entry) or not referral.approved)


def write_fill(report: Report) -> None:
    judged = [
        (entry, entry.referral, relative)
        for entry in report.plain.entries
        if entry.referral and (relative := relative_of(entry))
    ]
    if not judged:
        return
    report.subheading("Relative compaction", _ROOM)
    ResultsTable(report, _OF_FILL, [_fill_row(report, *each) for each in judged]).write(advance=False)
    asked = (earthworks.limits_words(referral.specification) for _, referral, _ in judged)
    texts = [
        *(notes.referral_statement(referral, relative, report.units) for _, referral, relative in judged),
        *(f"The project asks for {limits}. {_DECISION_RULE}" for limits in asked if limits),
    ]
    with report.repeating():
        for text in dict.fromkeys(texts):
            report.paragraph(text, theme.SMALL)


def write_outcomes(
    report: Report, entries: Sequence[OutcomeEntry], *, figures: bool = True, advance: bool = False
) -> None:
    for kind, contents in _OF_KIND.items():
        if its := [held for held in entries if kind_of(held.outcome) is kind]:
            report.subheading(KINDS[kind].title, _ROOM)
            rows = [_outcome_row(report, held, figures=figures) for held in its]
            ResultsTable(report, contents, rows).write(advance=advance)


def _line_rows(report: Report, *, figures: bool) -> Iterator[Row]:
    for entry in report.plain.entries:
        yield from (_line_row(report, entry, line, figures=figures) for line in entry.assessment.lines())


def write_summary(report: Report, *, figures: bool = True) -> None:
    """Without `figures`, the samples are only named, with their flags."""
    method = (Words("method", "Method", 56),) if report.several_methods else ()
    words = (*method, Words("density by", "Density by", 50))
    rows = list(_line_rows(report, figures=figures))
    if rows and report.outcomes:
        report.subheading("Water content and density" if report.dense else "Water content", _ROOM)
    ResultsTable(report, Contents((*report.quantities, "gs"), words), rows).write()
    write_outcomes(report, report.outcomes, figures=figures, advance=True)
    if figures:
        write_fill(report)
