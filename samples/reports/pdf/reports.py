"""The documents that go to a client, each put together from the same parts.

`progress` is called with the steps done and the steps in all.
"""

from collections import defaultdict
from collections.abc import Sequence

from samples.reports import notes
from samples.reports.outcome_entries import OutcomeEntry
from samples.reports.pdf import theme
from samples.reports.pdf.covers import close_report, open_report
from samples.reports.pdf.form import write_form
from samples.reports.pdf.outcome_page import write_page
from samples.reports.pdf.pen import Pdf, Progress
from samples.reports.pdf.profiles import write_plots
from samples.reports.pdf.report import Report
from samples.reports.pdf.sample_page import write_sample
from samples.reports.pdf.strata import write_profile
from samples.reports.pdf.summary_tables import write_fill, write_outcomes, write_summary
from samples.reports.pdf.transcript import Transcript
from samples.soil.dossier import WITHOUT_RESULTS, Choices, Dossier, Entry, Part, by_sample

PART_NAMES = {
    Part.SUMMARY: "Summary of results",
    Part.PLOTS: "Plots",
    Part.PROFILE: "Profile",
    Part.DATA_SHEETS: "Data sheets",
    Part.WORKING: "Working",
}
_ROOM_FOR_WORKING = 170


def data_sheet(dossier: Dossier, progress: Progress | None = None) -> Pdf:
    report = Report(dossier, "Data sheet", progress)
    open_report(report)
    write_form(report)
    write_fill(report)
    _write_pages(report, report.outcomes)
    close_report(report)
    return report.finish()


def summary(dossier: Dossier, progress: Progress | None = None, *, elevation: bool = False) -> Pdf:
    report = Report(dossier, "Summary of results", progress, names=Choices().columns)
    open_report(report)
    write_summary(report)
    close_report(report, replicates=False)
    write_plots(report, elevation=elevation)
    write_profile(report, dossier.borings, dossier.entries, elevation=elevation)
    return report.finish()


def sample_report(dossier: Dossier, progress: Progress | None = None) -> Pdf:
    """Each sample starts a page, and has its cross-checks and checklist."""
    report = Report(dossier, "Sample report", progress)
    open_report(report, working=True)
    plain: dict[int, list[Entry]] = {id(its[0].sample): its for its in by_sample(report.plain.entries)}
    others = defaultdict(list)
    for held in report.outcomes:
        others[id(held.entry.sample)].append(held)
    for index, (first, *_) in enumerate(by_sample(report.dossier.entries)):
        if index:
            report.new_page()
        if entries := plain.get(id(first.sample)):
            write_sample(report, entries, checks=True)
        _write_pages(report, others[id(first.sample)], working=True, checks=True)
    close_report(report, replicates=False)
    return report.finish()


def issued_report(dossier: Dossier, progress: Progress | None = None) -> Pdf:
    """The results and the signature, then the other parts that `dossier.issue` asks for."""
    return _issued(dossier, progress, None)


def transcript_of(dossier: Dossier) -> Transcript:
    """What `issued_report` would print."""
    transcript = Transcript()
    transcript.digest = _issued(dossier, None, transcript).content
    return transcript


def _issued(dossier: Dossier, progress: Progress | None, transcript: Transcript | None) -> Pdf:
    choices = dossier.issue.choices if dossier.issue else Choices()
    chosen = set(choices.parts)
    tables = chosen - WITHOUT_RESULTS
    names = ("w", *choices.columns) if chosen else ()
    pages = bool(tables - {Part.SUMMARY})
    report = Report(
        dossier,
        "Test report",
        progress,
        names=names,
        passes=len(tables) or 1,
        outcome_passes=(Part.SUMMARY in chosen) + pages or 1,
        transcript=transcript,
    )
    report.accredited &= bool(tables)  # a plot cannot mark what is outside the accreditation
    open_report(report, working=Part.WORKING in chosen)
    if Part.SUMMARY in chosen:
        _begin(report, Part.SUMMARY, keep=110)
        write_summary(report)
    elif not tables:  # the samples are still named, with their flags
        report.heading("Samples", keep=110)
        write_summary(report, figures=False)
    if dossier.issue and (others := notes.tests_counted(dossier.issue.unapproved)):
        with report.following("count of tests not yet approved"):
            words = f"Not approved when this report was issued, so not in it: {others} of these borings."
            report.paragraph(words, theme.FINE)
    signed_first = Part.SUMMARY in chosen or not tables
    if signed_first:
        close_report(report, replicates=Part.DATA_SHEETS in chosen, working=Part.WORKING in chosen)
    if Part.PLOTS in chosen:
        write_plots(report, elevation=choices.elevation, last=tables <= {Part.SUMMARY})
    if Part.PROFILE in chosen:
        borings = {entry.boring.name: entry.boring for entry in dossier.entries}
        write_profile(report, borings.values(), dossier.entries, elevation=choices.elevation)
    if Part.DATA_SHEETS in chosen:
        write_form(report, PART_NAMES[Part.DATA_SHEETS])
        report.has(Part.DATA_SHEETS)
    if not signed_first:
        write_fill(report)
    if Part.WORKING in chosen:
        report.has(Part.WORKING)
        if report.plain.entries or not report.outcomes:
            _begin(report, Part.WORKING, keep=_ROOM_FOR_WORKING)
        for entries in by_sample(report.plain.entries):
            write_sample(report, entries, checks=False)
    if pages:
        _write_pages(report, report.outcomes, working=Part.WORKING in chosen, summed_up=signed_first)
    if not signed_first:
        close_report(report, replicates=Part.DATA_SHEETS in chosen, working=Part.WORKING in chosen)
    return report.finish()


def _write_pages(
    report: Report,
    entries: Sequence[OutcomeEntry],
    *,
    working: bool = False,
    checks: bool = False,
    summed_up: bool = False,
) -> None:
    """Those that have no page are put in a table, unless they are `summed_up` already."""
    if not summed_up:
        write_outcomes(report, [held for held in entries if not held.has_page])
    for held in entries:
        if held.has_page:
            write_page(report, held, working=working, checks=checks)
        report.advance()


def _begin(report: Report, part: Part, keep: float) -> None:
    report.heading(PART_NAMES[part], keep)
    report.bookmark(PART_NAMES[part])
    report.has(part)
