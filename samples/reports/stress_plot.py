"""Total stress, pore pressure and effective stress, as one panel of the depth plots."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from samples.reports.depth_panel import Panel, Plotted, frame
from samples.reports.plot_parts import COLOURS, Key
from samples.reports.plot_points import level_of
from samples.reports.scales import linear
from samples.reports.shapes import INK, Line, Polyline, Shape
from samples.soil.dossier import BoringFacts
from samples.soil.stress import Level
from samples.soil.units import Units


class _Curve(NamedTuple):
    name: str
    words: str
    colour: str
    width: float
    dash: tuple[float, ...] = ()

    def key(self, x: float, y: float) -> Line:
        return Line(x - 6, y, x + 6, y, self.colour, self.width, self.dash)


# Told apart on a grey copy too. Above the water table the total lies on the effective.
_CURVES = (
    _Curve("effective", "Effective stress", COLOURS[1], 2),
    _Curve("total", "Total stress", INK, 0.7),
    _Curve("pore", "Pore pressure", COLOURS[0], 1.2, (1.5, 1.5)),
)


def curves(panel: Panel, boring: BoringFacts, levels: Sequence[Level], units: Units) -> Iterator[Shape]:
    values = {
        curve: [float(units.of_stress(getattr(level, curve.name))) for level in levels] for curve in _CURVES
    }
    every = [value for its in values.values() for value in its]
    room = 28 if units is Units.US else 18
    across = linear(min(0, *every), max(every), max(2, min(8, int(panel.width / room))), 10)
    symbol = "Stress*" if levels[-1].assumed else "Stress"
    yield from frame(panel, Plotted("stress", "", symbol, units.stress, 10), across)
    ys = [panel.y(level_of(boring, level.depth_m, units, panel.elevation) or 0) for level in levels]
    for curve, its in values.items():
        xs = (panel.left + panel.width * across.share(value) for value in its)
        yield Polyline(tuple(zip(xs, ys, strict=True)), curve.colour, curve.width, curve.dash)


def keys(levels: Sequence[Level]) -> Iterator[Key]:
    yield from ((curve.key, curve.words) for curve in _CURVES)
    if levels[-1].assumed:
        yield None, "* Rests on an assumption"
    if levels[-1].draft:
        yield None, "The stresses rest on drafts"
