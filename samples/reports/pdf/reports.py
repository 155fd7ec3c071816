"""The documents that go to a client, each put together from the same parts.

`progress` is called with the steps done and the steps in all.
"""

import math
from collections.abc import Iterator

from samples.reports import notes
from samples.reports.pdf.covers import close_report, open_report
from samples.reports.pdf.document import Document
from samples.reports.pdf.figure import draw
from samples.reports.pdf.form import write_form
from samples.reports.pdf.pen import Pdf, Progress
from samples.reports.pdf.results_table import ResultsTable
from samples.reports.pdf.sample_page import write_sample
from samples.reports.plot_points import profiles_of
from samples.reports.plots import depth_plots
from samples.reports.shapes import MarkerKind
from samples.soil.dossier import Dossier, Entry, by_sample

_PLOT_HEIGHT = 236
_PLOT_SCALE = 0.92


def data_sheet(dossier: Dossier, progress: Progress | None = None) -> Pdf:
    document = open_report(dossier, "Data sheet", progress)
    write_form(document, dossier.entries)
    close_report(document)
    return document.finish()


def summary(dossier: Dossier, progress: Progress | None = None, *, elevation: bool = False) -> Pdf:
    document = open_report(dossier, "Summary of results", progress)
    _write_summary(document, elevation)
    close_report(document, replicates=False)
    return document.finish()


def sample_report(dossier: Dossier, progress: Progress | None = None) -> Pdf:
    """Each sample starts a page."""
    document = open_report(dossier, "Sample report", progress)
    for index, entries in enumerate(by_sample(dossier.entries)):
        if index:
            document.new_page()
        write_sample(document, entries)
    close_report(document, replicates=False)
    return document.finish()


def issued_report(dossier: Dossier, progress: Progress | None = None) -> Pdf:
    """The summary and its statements, then the data sheets, under the number in `dossier.issue`."""
    document = open_report(dossier, "Test report", progress, passes=2)
    document.heading("Summary of results", keep=110)
    document.bookmark("Summary of results")
    _write_summary(document, elevation=False)
    close_report(document)
    document.new_page()
    document.heading("Data sheets")
    document.bookmark("Data sheets")
    write_form(document, dossier.entries)
    return document.finish()


def _write_summary(document: Document, elevation: bool) -> None:
    dossier = document.dossier
    if dossier.entries:
        ResultsTable(document, dossier.entries).write()
    for borings in _plot_groups(dossier, elevation):
        entries = [entry for boring in borings for entry in boring]
        width = document.width / _PLOT_SCALE
        plots = depth_plots(entries, dossier.units, elevation=elevation, width=width, height=_PLOT_HEIGHT)
        names = notes.listed(boring[0].boring.name for boring in borings)
        title = f"Results against {'elevation' if elevation else 'depth'}"
        document.heading(
            f"{title}: {names}" if 0 < len(names) < 70 else title, keep=plots.height * _PLOT_SCALE
        )
        draw(document.pen, plots, (document.left, document.y), _PLOT_SCALE)
        document.y += plots.height * _PLOT_SCALE


def _plot_groups(dossier: Dossier, elevation: bool) -> Iterator[list[list[Entry]]]:
    """Borings in even groups, each small enough for shapes alone to tell them apart on a grey copy."""
    profiles, _ = profiles_of(dossier.entries, dossier.units, elevation)
    if sum(len(profile.spots) for profile in profiles) < 2:
        return
    by_boring: dict[str, list[Entry]] = {profile.boring.name: [] for profile in profiles}
    for entry in dossier.entries:
        if entry.boring.name in by_boring:
            by_boring[entry.boring.name].append(entry)
    borings = list(by_boring.values())
    size = math.ceil(len(borings) / math.ceil(len(borings) / len(MarkerKind)))
    for start in range(0, len(borings), size):
        yield borings[start : start + size]
