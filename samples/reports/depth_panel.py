"""One panel of a plot against depth or elevation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from samples.reports.plot_parts import tick
from samples.reports.scales import Scale, linear
from samples.reports.shapes import MUTED, RULE, Anchor, Line, Polyline, Rect, Shape, Text
from samples.soil.units import Units

TOP = 30
_TICK_ROOM = 24
_ROOM_FOR_WORDS = 135  # in a panel's title


class Plotted(NamedTuple):
    name: str
    words: str
    symbol: str
    unit: str
    least_span: float
    organic_above: float | None = None  # beyond this, peat would squeeze mineral soils against the axis


@dataclass(frozen=True)
class Panel:
    left: float
    width: float
    height: float
    levels: Scale
    elevation: bool

    def y(self, level: float) -> float:
        share = self.levels.share(level)
        return TOP + self.height * (1 - share if self.elevation else share)


def level_scale(levels: Sequence[float], height: float, *, elevation: bool) -> Scale:
    low, high = min(levels if elevation else [0, *levels]), max(levels)
    margin = (high - low) / 100
    return linear(low - margin if elevation else low, high + margin, int(height / _TICK_ROOM), 1)


def level_title(units: Units, *, elevation: bool) -> str:
    return f"{'Elevation' if elevation else 'Depth'} ({units.length})"


def level_axis(panel: Panel, units: Units) -> Iterator[Shape]:
    title = level_title(units, elevation=panel.elevation)
    yield Text(8, TOP + panel.height / 2, title, 9, Anchor.MIDDLE, bold=True, upwards=True)
    yield from (tick(panel.left - 5, panel.y(level) + 3, level, Anchor.END) for level in panel.levels.ticks)


def frame(panel: Panel, quantity: Plotted, across: Scale) -> Iterator[Shape]:
    title = quantity.symbol + (f" ({quantity.unit})" if quantity.unit else "")
    title = f"{quantity.words}, {title}" if quantity.words and panel.width >= _ROOM_FOR_WORDS else title
    title += ", log scale" if across.logarithmic else ""
    yield Text(panel.left + panel.width / 2, 11, title, 9, Anchor.MIDDLE, bold=True)
    for level in panel.levels.ticks[1:-1]:
        yield Line(panel.left, panel.y(level), panel.left + panel.width, panel.y(level), RULE, 0.4)
    for value in across.ticks:
        x = panel.left + panel.width * across.share(value)
        yield Line(x, TOP, x, TOP + panel.height, RULE, 0.4)
        yield tick(x, TOP - 6, value, Anchor.MIDDLE)
    yield Rect(panel.left, TOP, panel.width, panel.height, None, MUTED, 0.6)


def water_sign(x: float, y: float, colour: str) -> Polyline:
    return Polyline(((x, y), (x - 3, y - 5), (x + 3, y - 5), (x, y)), colour, 0.8)
