"""The profile: each boring's strata with their results and stresses, and the units of them all."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from samples.reports import profile_rows
from samples.reports.notes import ASSUMED
from samples.reports.pdf import theme
from samples.reports.pdf.cells import DRAFT, symbol
from samples.reports.pdf.figure import draw
from samples.reports.pdf.report import Report
from samples.reports.pdf.text_table import Column, Row, text_table
from samples.reports.pdf.transcript import Label
from samples.reports.profile_plot import profile_plot
from samples.reports.profile_rows import Figure
from samples.soil import logged
from samples.soil.dossier import BoringFacts, Entry, Part
from samples.soil.profile import BoringProfile, ground_of
from samples.soil.stress import stresses

_SCALE = 0.85
_LEAST_HEIGHT = 200
_AROUND_PLOT = 150  # its heading, titles and key
_ROOM_FOR_TABLE = 80


def write_profile(
    report: Report, borings: Iterable[BoringFacts], entries: Sequence[Entry], *, elevation: bool
) -> None:
    """Nothing, where no boring has strata."""
    ground = ground_of(borings, entries)
    if not ground.borings:
        return
    report.has(Part.PROFILE)
    by_boring = defaultdict(list)
    for entry in entries:
        by_boring[entry.boring.name].append(entry)
    with report.repeating():
        for profile in ground.borings:
            _boring(report, profile, by_boring[profile.boring.name], elevation=elevation)
        if names := profile_rows.columns((unit.summary for unit in ground.units), report.quantities):
            report.heading("Results by unit", keep=_ROOM_FOR_TABLE)
            report.bookmark("Results by unit")
            report.paragraph(_scope(report), theme.FINE)
            rows = profile_rows.unit_rows(ground.units, names, report.units)
            _table(report, "Unit", names, rows)
            _record(report, "", Label("results by unit", follows=True), map(repr, rows))


def _noun(report: Report) -> str:
    return "report" if report.dossier.issue else "summary"


def _scope(report: Report) -> str:
    words = (
        f"This rests only on the results in this {_noun(report)}. "
        "Other tests of the same ground would give other figures."
    )
    return words + (" The profile is outside the accreditation." if report.accredited else "")


def _record(report: Report, boring: str, label: Label, texts: Iterable[str]) -> None:
    if report.transcript:
        report.transcript.profiles[boring][label] = list(filter(None, texts))


def _boring(report: Report, profile: BoringProfile, entries: Sequence[Entry], *, elevation: bool) -> None:
    boring, units = profile.boring, report.units
    least = _LEAST_HEIGHT if any(summary.spreads for _, summary in profile.strata) else _LEAST_HEIGHT / 2
    plot = profile_plot(
        profile,
        entries,
        units,
        elevation=elevation,
        width=report.width / _SCALE,
        heights=(least, (report.page_room - _AROUND_PLOT) / _SCALE),
        names=list(report.quantities),
    )
    report.heading(f"Profile of {boring.name}", keep=plot.height * _SCALE + 36)
    report.bookmark(f"Profile of {boring.name}")
    ground_level = report.levels(boring).get("ground level")
    levels = (
        ground_level and f"ground level {ground_level}",
        profile_rows.water_words(boring.water_table_m, units),
    )
    said = ", ".join(filter(None, levels))
    report.paragraph(f"{said[0].upper()}{said[1:]}. {_scope(report)}", theme.FINE, after=4)
    draw(report.pen, plot, (report.left, report.y), _SCALE)
    report.y += plot.height * _SCALE
    if elevation and ground_level:
        report.has("elevation")
    if report.transcript and Part.SUMMARY not in report.transcript.printed:  # which names them itself
        _record(report, boring.name, Label("levels"), [said])
    _strata(report, profile)
    _stress(report, profile)


def _strata(report: Report, profile: BoringProfile) -> None:
    name, units = profile.boring.name, report.units
    names = profile_rows.columns((summary for _, summary in profile.strata), report.quantities)
    rows = profile_rows.stratum_rows(profile, names, units)
    report.subheading(f"{name}: results by stratum", _ROOM_FOR_TABLE)
    _table(report, "Stratum", names, rows)
    if outside := profile_rows.outside_words(profile.outside):
        report.paragraph(outside, theme.SMALL)
    _record(report, name, Label("strata"), [", ".join(row.title for row in rows)])
    for stratum, row in zip(profile.boring.strata, rows, strict=True):
        for what, text in logged.printed(stratum, units).items():
            _record(report, name, Label(f"{what} at {row.title}", of_stratum=True), [text])
    results = (repr((row.title, row.figures, row.notes)) for row in rows if row.figures or row.notes)
    _record(report, name, Label("results by stratum", follows=True), [*results, outside])


def _marked(report: Report, figure: Figure) -> str:
    if figure.assumed:
        report.legend.add(report.assumed_legend)
    return figure.text + ASSUMED * figure.assumed


def _rows(report: Report, rows: Iterable[profile_rows.Row]) -> Iterator[Row]:
    for row in rows:
        words = "\n".join(filter(None, (" · ".join(filter(None, (row.title, row.unit))), row.words)))
        down = zip(*row.figures.values(), strict=True)
        figures = ["\n".join(_marked(report, each) for each in column).strip() for column in down]
        if not figures:
            yield Row([words, row.remarks] if row.remarks else [words], titled=True)
            continue
        yield Row([words, "\n".join(row.figures), *figures], titled=True)
        if row.remarks:
            yield Row(["", row.remarks], theme.CAPTION, ruled=False)


def _table(report: Report, noun: str, names: Sequence[str], rows: Sequence[profile_rows.Row]) -> None:
    named = (report.named[name] for name in names)
    figures = [Column(f"{symbol(each)}\n{each.unit}", 35, figures=True) for each in named]
    columns = [
        Column(noun, 470 - 35 * max(len(names), 3)),
        Column("", 40 + 35 * max(3 - len(names), 0)),
        *figures,
    ]
    text_table(report, "", columns, list(_rows(report, rows)))
    report.y += 3


def _stress(report: Report, profile: BoringProfile) -> None:
    units, found, name = report.units, stresses(profile), profile.boring.name
    lines = profile_rows.working(profile, found, units)
    if lines:
        report.subheading(f"{name}: stress", _ROOM_FOR_TABLE)
    columns = [
        Column(f"Depth\n{units.length}", 56, figures=True),
        Column(f"Layer’s weight\n{units.weight}", 150),
        Column("", 104, figures=True),
        Column(f"Total\n{units.stress}", 36, figures=True),
        Column("", 72, figures=True),
        Column(f"Pore\n{units.stress}", 34, figures=True),
        Column(f"Effective\n{units.stress}", 42, figures=True),
        Column("", 32),
    ]
    rows = [
        Row(
            [
                *(line.depths, line.source),
                *(f"{line.total_sum} =", _marked(report, line.total)),
                *(line.pore_sum and f"{line.pore_sum} =", line.pore.text),
                *(_marked(report, line.effective), DRAFT if line.draft else ""),
            ]
        )
        for line in lines
    ]
    text_table(report, "", columns, rows)
    if lack := found.lack.in_words(units, f"in this {_noun(report)}") if found.lack else "":
        report.paragraph(lack, theme.FINE._replace(bold=bool(lines)))
    if lines:
        report.y += 2
        report.paragraph(profile_rows.method_words(units), theme.CAPTION)
    _record(report, name, Label("stresses", follows=True), [*map(repr, lines), lack])
