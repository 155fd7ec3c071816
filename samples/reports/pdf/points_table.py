"""The table on a limits or compaction test's page: a row for each can, beside the point that it gives."""

from collections.abc import Iterator

from samples.reports.outcome_entries import OutcomeEntry
from samples.reports.pdf import theme
from samples.reports.pdf.form_columns import FROM_REGISTER, mass_cells, who_and_how
from samples.reports.pdf.report import Report
from samples.reports.pdf.text_table import Column, Row, text_table
from samples.reports.pdf.transcript import Held, Subject
from samples.reports.pdf.typesetter import notation
from samples.soil.display import rounded
from samples.soil.facts import SpecimenFacts
from samples.soil.notation import runs
from samples.soil.outcome_working import points_table
from samples.soil.results import Compaction, Limits, SpecimenResult

Cells = dict[str, str]  # by heading

_W, _MEAN_W, _FULL, _EMPTY = "w (%)", "Mean w (%)", "Mould + soil (g)", "Mould (g)"
_WORDS = {"Limit": 1.0, "Point": 0.7, "Can": 1.0, "Mould": 0.9, "Note": 1.4}  # with their shares of the width
_MASSES = {
    "wet mass": "Can + wet soil (g)",
    "previous dry mass": "Previous dry (g)",
    "dry mass": "Can + dry soil (g)",
    "tare": "Can (g)",
    "mass of water": "Water (g)",
    "mass of dry soil": "Dry soil (g)",
}
_READINGS = ("Blows", "Penetration (mm)")
_FIRST = ("Limit", "Point", "Mould", _FULL, _EMPTY, "Wet soil (g)", "Volume (cm³)", "Can", *_READINGS)
_IN_WORDS = {heading: f"{label} (g)" for label, heading in _MASSES.items()} | {
    "Can": "number",
    _W: "water content (%)",
    _MEAN_W: "mean water content of the point (%)",
    _FULL: "full mould (g)",
    _EMPTY: "empty mould (g)",
    "Wet soil (g)": "wet soil in the mould (g)",
}


def _of_can(held: OutcomeEntry, can: SpecimenFacts, result: SpecimenResult) -> Cells:
    w = result.phases.w
    cells = {_MASSES[key]: text for key, text in mass_cells(can, worked=w is not None).items()}
    shown = "" if w is None else rounded(w, 1, ties_to_even=held.sample.ties_to_even)
    return cells | {"Can": can.can, _W: shown}


def _limits_rows(held: OutcomeEntry, found: Limits, points: list[Cells]) -> Iterator[tuple[int, Cells]]:
    worked = dict(zip((each.specimen for each in (*found.trials, *found.threads)), points, strict=True))
    for can, result in sorted(held.cans, key=lambda pair: pair[0].for_limit or "unknown"):
        readings = ("" if each is None else str(each) for each in (can.blows, can.penetration_mm))
        own = {"Limit": (can.for_limit or "").capitalize(), **dict(zip(_READINGS, readings, strict=True))}
        yield can.id, worked.get(can.id, {}) | own | _of_can(held, can, result)


def _compaction_rows(
    held: OutcomeEntry, found: Compaction, points: list[Cells]
) -> Iterator[tuple[int, Cells]]:
    cans: dict[int, Cells] = {}
    moulds: dict[int, Cells] = {}
    for can, result in held.cans:
        cans[can.id] = _of_can(held, can, result)
        del cans[can.id][_MASSES["mass of water"]], cans[can.id][_MASSES["mass of dry soil"]]
        masses = {_FULL: can.volume.ring_wet_g, _EMPTY: can.volume.ring_g} if can.volume else {}
        moulds[can.id] = {name: f"{grams:f}" for name, grams in masses.items() if grams is not None}
    means = any(len(point.specimens) > 1 for point in found.points)
    for point, cells in zip(found.points, points, strict=True):
        first, *others = point.specimens
        shared = {name: text for name, text in cells.items() if name != "Wet soil (g)" or not moulds[first]}
        yield first, {_MEAN_W: cells[_W] if means else ""} | shared | moulds[first] | cans.pop(first)
        yield from ((pk, cans.pop(pk)) for pk in others)
    yield from ((pk, moulds[pk] | cells) for pk, cells in cans.items())


def _say(report: Report, cells: Cells) -> None:
    for heading, text in cells.items():
        words = _IN_WORDS.get(heading) or "".join(part for part, _ in runs(heading[0].lower() + heading[1:]))
        label, _, unit = words.removesuffix(")").partition(" (")
        report.say(label, f"{text} {unit}" if unit and text[:1].isdigit() else text)


def rows_of(report: Report, held: OutcomeEntry) -> list[Cells]:
    """They are recorded as they are made."""
    table, found = points_table(held.outcome, held.sample, report.units), held.outcome
    points = [dict(zip(table.headings, row, strict=True)) for row in table.rows]
    if found.reported:
        for cells in points:
            report.say(f"point {cells['Point']}", ", ".join(list(cells.values())[1:]))
        return points
    rows = dict(
        _limits_rows(held, found, points)
        if isinstance(found, Limits)
        else _compaction_rows(held, found, points)
    )
    for can, _ in held.cans if report.transcript else ():
        with report.about(Subject(Held(held.sample.id, found.test), can.id)):
            _say(report, rows[can.id])
            report.say_cells(who_and_how(can), {"oven temperature": "°C", "time in the oven": "h"})
    return list(rows.values())


def write_points(report: Report, rows: list[Cells]) -> None:
    order = dict.fromkeys([*_FIRST, *_MASSES.values(), _W, _MEAN_W, *(name for row in rows for name in row)])
    headings = [name for name in order if any(row.get(name) for row in rows)]
    headings.sort(key=lambda name: name == "Note")
    if any(row.get(_MASSES["tare"], "").endswith(FROM_REGISTER) for row in rows):
        report.legend.add(f"{FROM_REGISTER} from the register of cans")
    columns = [Column(notation(name), _WORDS.get(name, 1.1), name not in _WORDS) for name in headings]
    spare = max(0.0, 8 - sum(column.share for column in columns))  # few columns stay together
    style = theme.BODY if len(columns) <= 11 else theme.SMALL
    lines = [Row([*(row.get(name, "") for name in headings), *[""] * bool(spare)], style) for row in rows]
    text_table(report, "Points", [*columns, *[Column("", spare)] * bool(spare)], lines)
