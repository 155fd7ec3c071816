"""A boring's strata as the rows of a grid, and back."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from django import forms

from samples.formats.paper_sheet import Column
from samples.formats.sheets.measures import depths_m
from samples.forms.fields import NumberField, RecordForm
from samples.models import Boring
from samples.services.errors import Refused
from samples.services.grid_rows import TypedRow
from samples.services.intake import strata as rules
from samples.services.intake.bounds import check_value
from samples.soil.entry import typed_number
from samples.soil.facts import Stratum
from samples.soil.units import GRAVITY, Units

_DEPTHS = ("top_m", "bottom_m")
_RANGE = re.compile(r"([\d.,]+)\s*(?:-|–|—|to)\s*([\d.,]+)", re.IGNORECASE)
# Not "10+" or "10 to end", which a sample's depth may be.
_WITH_UNIT = re.compile(r"\d.*(?:['’′\"”″]|(?<![a-z])(?:ft\.?|feet|in\.?|c?m)|\d)", re.IGNORECASE)
_PLACES = 8
_LIGHT = Decimal(9)  # kN/m³


class WaterTableForm(RecordForm):
    names = ("water_table_m",)

    def __init__(self, data: Any, boring: Boring) -> None:
        super().__init__(data, boring)
        units = Units(boring.project.units)
        self.in_units(units.metres, units.length, "water_table_m")

    def clean_water_table_m(self) -> Decimal | None:
        stored: Decimal | None = self.initial["water_table_m"]
        if "water_table_m" not in self.changed_data:
            return stored
        depth_m: Decimal | None = self.cleaned_data["water_table_m"]
        try:
            check_value(Boring, "water_table_m", depth_m)
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from refusal
        return depth_m


def columns(units: Units) -> list[Column]:
    symbol, name = units.gamma, "density" if units is Units.MG else "unit weight"
    spelt = "rho" if units is Units.MG else "gamma"
    tops = ("from", "top depth", "depth from", "depth top", "depth to top", "GEOL_TOP")
    # A log with one column of depths gives each stratum's base.
    bottoms = ("to", "base", "depth", "bottom depth", "base depth", "depth to", "depth base", "depth to base")
    descriptions = ("soil", "soil description", "stratum description", "strata description", "GEOL_DESC")
    return [
        Column("top_m", "Top", units.length, "figure", also=tops),
        Column("bottom_m", "Bottom", units.length, "figure", also=(*bottoms, "depth bottom", "GEOL_BASE")),
        Column("description", "Description", kind="prose", also=descriptions),
        Column("unit", "Unit", kind="medium", also=("geology", "geological unit", "formation", "GEOL_GEOL")),
        Column("gamma", symbol, units.weight, "figure", also=(spelt, name, f"bulk {name}")),
        Column(
            "gamma_sat", f"{symbol}sat", units.weight, "figure", also=(f"{spelt} sat", f"saturated {name}")
        ),
    ]


def _scale(name: str, units: Units) -> Decimal:
    """The shown unit in stored ones."""
    return units.metres if name in _DEPTHS else GRAVITY / units.gamma_w


def _figure(value: Decimal | None, name: str, units: Units) -> str:
    return NumberField(unit=_scale(name, units)).prepare_value(value) or ""


def _one_line(text: str) -> str:
    return " ".join(text.split())


def rows_of(strata: Iterable[Stratum], units: Units) -> list[dict[str, str]]:
    def cells(stratum: Stratum) -> dict[str, str]:
        found = {name: _figure(getattr(stratum, name), name, units) for name in (*_DEPTHS, *rules.WEIGHTS)}
        return found | {"description": _one_line(stratum.description), "unit": _one_line(stratum.unit)}

    return [{name: text for name, text in cells(each).items() if text} for each in strata]


def _depths_in(cell: str, units: Units) -> list[str]:
    """One or two, as plain figures in the grid's unit. What cannot be read stays as it is."""
    text = re.sub("^GL", "0", cell.strip(), flags=re.IGNORECASE)
    if both := _RANGE.fullmatch(text):
        return list(both.groups())
    if typed_number(text) is None and _WITH_UNIT.fullmatch(text) and (found := depths_m(text, units.length)):
        return [f"{round(each / units.metres, _PLACES).normalize():f}" for each in found if each is not None]
    return [text if typed_number(text) is not None else cell.strip()]


def _spell_out_depths(row: TypedRow, units: Units) -> None:
    """A log may give both depths in one cell, and "GL" for the ground."""
    cells = {name: _depths_in(row.cells[name], units) for name in _DEPTHS if row.holds(name)}
    figures = [figure for its in cells.values() for figure in its]
    if len(figures) <= len(_DEPTHS):
        names = _DEPTHS if len(figures) == len(_DEPTHS) else cells
        row.cells = {**row.cells, **dict(zip(names, figures, strict=True))}


class _Reader:
    """A cell that reads as a stored value was shown is that value, so no rounding is written back."""

    def __init__(self, stored: Sequence[Stratum], units: Units) -> None:
        self.units = units
        self.above: Decimal | None = Decimal(0)  # the bottom of the last row
        self.by_depths = {tuple(self._shown(each, name) for name in _DEPTHS): each for each in stored}
        self.values: dict[tuple[bool, Decimal | None], Decimal] = {
            (name in _DEPTHS, self._shown(each, name)): getattr(each, name)
            for each in stored
            for name in (*_DEPTHS, *rules.WEIGHTS)
        }

    def _shown(self, stratum: Stratum, name: str) -> Decimal | None:
        return typed_number(_figure(getattr(stratum, name), name, self.units))

    def _number(self, row: TypedRow, name: str, same: Stratum | None) -> Decimal | None:
        if (typed := row.number(name)) is None:
            return None
        value = typed * _scale(name, self.units)
        if name in _DEPTHS and (near := round(value, _PLACES)) != value:
            value = near.normalize()  # so that 33' 4" is the 10.16 m of a sample at that depth
        value = self.values.get((name in _DEPTHS, typed), value)
        return getattr(same, name) if same and typed == self._shown(same, name) else value

    def _text(self, row: TypedRow, name: str, same: Stratum | None) -> str:
        typed, stored = _one_line(row.text(name)), getattr(same, name, "")
        return stored if typed == _one_line(stored) else typed

    def read(self, row: TypedRow) -> Stratum | None:
        _spell_out_depths(row, self.units)
        same = self.by_depths.get(tuple(row.number(name) for name in _DEPTHS))
        top_m, bottom_m, gamma, gamma_sat = (
            self._number(row, name, same) for name in (*_DEPTHS, *rules.WEIGHTS)
        )
        description, unit = (self._text(row, name, same) for name in ("description", "unit"))
        if not row.holds("top_m"):
            top_m, row.hints["top_m"] = self.above, _figure(self.above, "top_m", self.units)
        if not row.holds("bottom_m"):
            row.refuse("bottom_m", "Give the depth of its bottom.")
        self.above = bottom_m
        if top_m is None or bottom_m is None:  # without a top, the row above is marked
            return None
        stratum = Stratum(top_m, bottom_m, description, unit, gamma, gamma_sat)
        with row.refusals("top_m", {name: name for name in row.cells}):
            rules.check_one(stratum, self.units)
        return None if row.errors else stratum


def read_rows(
    rows: Sequence[TypedRow], stored: Sequence[Stratum], units: Units, *, may_assume: bool
) -> list[tuple[TypedRow, Stratum]]:
    """The rows that can be read, from the top down. What is wrong is noted on each."""
    reader = _Reader(stored, units)
    found = [(row, stratum) for row in rows if not row.blank and (stratum := reader.read(row))]
    found.sort(key=lambda pair: (pair[1].top_m, pair[1].bottom_m))
    whole = not any(row.errors for row in rows)
    for (_, upper), (row, lower) in pairwise(found):
        if any(rules.overlaps([upper, lower])):
            row.refuse("top_m", f"This begins inside the stratum {rules.span(upper, units)}.")
    depth_m = Decimal(0)
    for row, stratum in found:
        if whole and stratum.top_m > depth_m:
            row.notes.append(f"Nothing is logged from {rules.span(Stratum(depth_m, stratum.top_m), units)}.")
        depth_m = max(depth_m, stratum.bottom_m)
        for name in () if may_assume else rules.new_weights(stored, stratum):
            row.refuse(name, rules.ENGINEERS_ONLY)
        if stratum.gamma is not None and stratum.gamma < _LIGHT:
            row.warnings.append(f"Only dry peat or a light fill has so low a {units.gamma}.")
    return found
