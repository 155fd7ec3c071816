"""The contents of table cells: results with their marks, and text or figures fitted to a width."""

import re
from typing import NamedTuple

from samples.reports.notes import ASSUMED
from samples.reports.pdf import look
from samples.reports.pdf.pen import Pen
from samples.reports.pdf.typesetter import Style
from samples.reports.shapes import Anchor
from samples.soil import display
from samples.soil.facts import SampleFacts
from samples.soil.methods import Method
from samples.soil.results import Phases
from samples.soil.units import Units

ASSUMED_LEGEND = f"{ASSUMED} rests on an assumption"
_BEFORE_POINT = re.compile(r"[-−]?\d+")


class Quantity(NamedTuple):
    words: str
    symbol: str

    def unit(self, units: Units) -> str:
        if self.symbol.startswith("γ"):
            return units.weight
        return "" if self.symbol == "e" else "%"


QUANTITIES = {
    "w": Quantity("Water content", "w"),
    "w_salt": Quantity("Corrected for salt", "w"),
    "e": Quantity("Void ratio", "e"),
    "n": Quantity("Porosity", "n"),
    "S": Quantity("Degree of saturation", "S"),
    "gamma": Quantity("Moist unit weight", "γ"),
    "gamma_d": Quantity("Dry unit weight", "γd"),
    "gamma_sat": Quantity("Saturated unit weight", "γsat"),
    "gamma_sub": Quantity("Submerged unit weight", "γsub"),
    "Dr": Quantity("Relative density", "Dr"),
}


def result(phases: Phases, name: str, sample: SampleFacts, units: Units, method: Method | None = None) -> str:
    """As reported, marked if it rests on an assumption; empty where unknown."""
    text = display.shown(phases, name, sample, units, method)
    return text + ASSUMED if text and display.rests_on_assumption(phases, name, sample) else text


def depth_range(sample: SampleFacts, units: Units) -> str:
    if sample.top_m is None:
        return ""
    ends = (display.length(sample.top_m, units), display.length(sample.bottom_m, units))
    return "–".join(filter(None, dict.fromkeys(ends)))


def soil_words(description: str, uscs: str) -> str:
    return f"{description} ({uscs})" if description and uscs else description or uscs


def fitted(pen: Pen, text: str, style: Style, width: float, most_lines: int) -> tuple[tuple[str, ...], bool]:
    """The lines for a cell, and whether they hold the whole text with no word broken."""
    lines = pen.type.wrap(text, style, width)
    if len(lines) <= 1:
        return lines, True
    if len(lines) <= most_lines and " ".join(lines).split() == text.split():
        return lines, True
    kept = lines[: min(most_lines, 2)]
    if len(lines) == len(kept):
        return lines, False
    return (*kept[:-1], pen.type.shorten(f"{kept[-1]} …", style, width)), False


def draw_figure(
    pen: Pen, text: str, style: Style, *, x: float, width: float, y: float, after_point: float
) -> None:
    """A number on its column's decimal point, `after_point` from the right. One too long is made smaller."""
    whole = _BEFORE_POINT.match(text)
    before = pen.type.width(whole.group() if whole else text if text == look.ABSENT else "", style)
    start, total = x + width - after_point - before, pen.type.width(text, style)
    if before and start >= x + 1 and start + total <= x + width:
        pen.text(start, y, text, style)
        return
    if total > width - 2:
        style = style._replace(size=round(style.size * (width - 2) / total, 1))
    pen.text(x + width / 2, y, text, style, Anchor.MIDDLE)
