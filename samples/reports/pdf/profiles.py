"""A report's plots against depth or elevation, and its plasticity chart."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

from samples.reports import notes
from samples.reports.pdf.figure import draw
from samples.reports.pdf.outcome_cells import subject_of_outcome
from samples.reports.pdf.report import Report
from samples.reports.pdf.transcript import subject_of
from samples.reports.plasticity_chart import plasticity_chart
from samples.reports.plot_points import Profile, profiles_of
from samples.reports.plots import depth_plots
from samples.reports.shapes import MarkerKind
from samples.soil.dossier import Entry, Part

_PLOTTED = ("w", "gamma", "e")
_LOWEST, _USUAL, _HIGHEST = 130, 236, 520
_CHART = 270
_SCALE = 0.92
_HEADING = 25


def write_plots(report: Report, *, elevation: bool, last: bool = True) -> None:
    """`last` if nothing follows them."""
    entries = report.dossier.entries if report.outcomes else ()
    chart = plasticity_chart(entries, report.units, width=report.width / _SCALE, height=_CHART)
    _profiles(report, elevation=elevation, last=last or chart is not None)
    if chart:
        report.has(Part.PLOTS)
        report.heading("Plasticity chart", keep=chart.height * _SCALE)
        report.bookmark("Plasticity chart")
        draw(report.pen, chart, (report.left, report.y), _SCALE)
        report.y += chart.height * _SCALE


def _profiles(report: Report, *, elevation: bool, last: bool) -> None:
    """Against depth after all, where no result has an elevation."""
    profiles, _ = profiles_of(report.dossier.entries, report.units, elevation)
    if elevation and not profiles:
        _profiles(report, elevation=False, last=last)
        return
    against, names = "elevation" if elevation else "depth", [n for n in _PLOTTED if n in report.quantities]
    _record(report, profiles, names, elevation=elevation)
    if sum(len(profile.spots) + len(profile.bars) for profile in profiles) < 2:
        return
    report.has(Part.PLOTS)
    report.has(against)
    groups = list(_groups(report.dossier.entries, profiles))
    for entries in groups:
        plot = partial(
            depth_plots, entries, report.units, elevation=elevation, width=report.width / _SCALE, names=names
        )
        plots = plot(height=_USUAL)
        key = plots.height - _USUAL
        report.need((_LOWEST + key) * _SCALE + _HEADING)
        # One that nearly fits, or would leave the foot of the page empty, is drawn to the room there is.
        fitting = (report.room - _HEADING) / _SCALE - key
        if fitting < (_USUAL if last and entries is groups[-1] else _HIGHEST):
            plots = plot(height=fitting)
        borings, title = notes.listed(entry.boring.name for entry in entries), f"Results against {against}"
        report.heading(f"{title}: {borings}" if 0 < len(borings) < 70 else title, keep=plots.height * _SCALE)
        report.bookmark(title)
        draw(report.pen, plots, (report.left, report.y), _SCALE)
        report.y += plots.height * _SCALE


def _record(report: Report, profiles: Sequence[Profile], names: Sequence[str], *, elevation: bool) -> None:
    for profile in profiles if report.transcript else ():
        boring = {"boring": profile.boring.name, **report.levels(profile.boring)}
        if not elevation:
            boring.pop("ground level", None)
        for held in report.outcomes if profile.bars else ():
            if held.entry.boring.name == profile.boring.name:
                with report.about(subject_of_outcome(held)):
                    report.say_cells(boring)
        for _, line, sample in profile.spots:
            with report.about(subject_of(sample, line)):
                values = report.results(line, sample)
                report.say_cells({name: values[name] for name in names if name in values} | boring)


def _groups(entries: Sequence[Entry], profiles: Sequence[Profile]) -> Iterator[list[Entry]]:
    """Of borings, even, and small enough for shapes alone to tell them apart on a grey copy."""
    by_boring: dict[str, list[Entry]] = {profile.boring.name: [] for profile in profiles}
    for entry in entries:
        if entry.boring.name in by_boring:
            by_boring[entry.boring.name].append(entry)
    borings = list(by_boring.values())
    size = math.ceil(len(borings) / math.ceil(len(borings) / len(MarkerKind)))
    for start in range(0, len(borings), size):
        yield [entry for boring in borings[start : start + size] for entry in boring]
