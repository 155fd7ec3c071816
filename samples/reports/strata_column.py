"""Strata to scale: one boring's with their descriptions, or several borings side by side."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle
from typing import NamedTuple

from samples.reports import notes
from samples.reports.depth_panel import TOP, Panel, level_axis, level_scale, water_sign
from samples.reports.lettering import clipped, width_of, wrapped
from samples.reports.plot_parts import COLOURS, LEFT, Key, legend
from samples.reports.plot_points import level_of
from samples.reports.shapes import MUTED, RULE, Anchor, Drawing, Line, Polyline, Rect, Shape, Text
from samples.soil import logged
from samples.soil.dossier import BoringFacts
from samples.soil.facts import Stratum
from samples.soil.units import Units
from samples.soil.wording import counted

BAND = 14
_LEADER, _DEPTHS = 16, 52
_TYPE, _LEADING, _PADDING = 8, 9.5, 4
_MOST_LINES = 12
_TINTS = ("#e3d3b0", "#c3d6e4", "#cddfbd", "#e6c8c0", "#d5cbe3", "#f0e6a8", "#b9ddd6", "#e9cfe0")
_NO_UNIT, _SHADE, _EDGE = "#e9ebee", "#f4f5f6", "#9aa4ae"
_WIDEST_BORING = 170


class Band(NamedTuple):
    stratum: Stratum
    top: float  # depth or elevation, in the display unit
    bottom: float


def bands_of(boring: BoringFacts, units: Units, *, elevation: bool) -> list[Band]:
    """None against elevation, without a ground level."""
    found = []
    for stratum in boring.strata:
        top, bottom = (level_of(boring, each, units, elevation) for each in (stratum.top_m, stratum.bottom_m))
        if top is not None and bottom is not None:
            found.append(Band(stratum, top, bottom))
    return found


def _tints(bands: Iterable[Band]) -> dict[str, str]:
    """They only help the eye from one stratum of a unit to the next; its name is always written."""
    keys = dict.fromkeys(band.stratum.unit_key for band in bands if band.stratum.unit_key)
    return dict(zip(keys, cycle(_TINTS))) | {"": _NO_UNIT}


def _box(band: Band, panel: Panel, width: float, fill: str, stroke: str | None = None) -> Rect:
    top = panel.y(band.top)
    return Rect(panel.left, top, width, panel.y(band.bottom) - top, fill, stroke, 0.5)


def behind(bands: Sequence[Band], panels: Sequence[Panel]) -> Iterator[Shape]:
    """Every other stratum shaded across the plots, so that a point is seen to lie in one."""
    for panel in panels:
        yield from (_box(band, panel, panel.width, _SHADE) for band in bands[1::2])
        for level in dict.fromkeys(level for band in bands for level in (band.top, band.bottom)):
            yield Line(panel.left, panel.y(level), panel.left + panel.width, panel.y(level), _EDGE, 0.4)


def _words(stratum: Stratum) -> str:
    return " · ".join(filter(None, (stratum.unit, stratum.description)))


def _line_counts(bands: Sequence[Band], width: float) -> list[int]:
    return [
        len(wrapped(_words(band.stratum), _TYPE, width - BAND - _LEADER - _DEPTHS)) or 1 for band in bands
    ]


def _height(counts: Iterable[int], most_lines: int) -> float:
    return sum(min(count, most_lines) * _LEADING + _PADDING for count in counts)


def height_for(boring: BoringFacts, width: float) -> float:
    """That which a column of this width needs to give its descriptions in full."""
    return _height(_line_counts(bands_of(boring, Units.SI, elevation=False), width), _MOST_LINES)


def _stacked(wanted: Sequence[float], heights: Sequence[float], end: float) -> list[float]:
    """Each label's top: level with its stratum's, unless others push it down or the foot pushes it up."""
    tops: list[float] = []
    free = float(TOP)
    for y, height in zip(wanted, heights, strict=True):
        tops.append(max(y, free))
        free = tops[-1] + height
    for at in reversed(range(len(tops))):
        end = tops[at] = min(tops[at], end - heights[at])
    return tops


def described(bands: Sequence[Band], panel: Panel, units: Units) -> tuple[list[Shape], list[str]]:
    """The column, and what the key must say of it. Leaders give thin strata the room for their words."""
    tints, room = _tints(bands), int(panel.height // (_LEADING + _PADDING))
    thickest = sorted(bands, key=lambda band: -abs(band.bottom - band.top))[:room]
    named = sorted(thickest, key=lambda band: band.stratum.top_m)
    counts = _line_counts(named, panel.width)
    most = next((each for each in range(_MOST_LINES, 1, -1) if _height(counts, each) <= panel.height), 1)
    edge = panel.left + BAND
    x, right = edge + _LEADER, panel.left + panel.width
    labels = [clipped(_words(band.stratum), _TYPE, right - x - _DEPTHS, most) for band in named]
    heights = [(len(lines) or 1) * _LEADING + _PADDING for lines in labels]
    tops = _stacked([panel.y(band.top) for band in named], heights, TOP + panel.height)
    shapes: list[Shape] = [
        Text(panel.left, 11, "Strata", 9, bold=True),
        Text(x, TOP - 6, f"Depth ({units.length})", _TYPE, fill=MUTED),
        *(_box(band, panel, BAND, tints[band.stratum.unit_key], MUTED) for band in bands),
    ]
    for band, lines, top in zip(named, labels, tops, strict=True):
        y, stratum = panel.y(band.top), band.stratum
        shapes.append(Polyline(((edge, y), (edge + 2, y), (x - 3, top), (right, top)), _EDGE, 0.4))
        depths = logged.depths(stratum.top_m, stratum.bottom_m, units)
        size = min(_TYPE, (_DEPTHS - 2) / width_of(depths, 1))
        shapes.append(Text(x, top + _LEADING, depths, size, bold=True))
        shapes += (Text(x + _DEPTHS, top + at * _LEADING, line, _TYPE) for at, line in enumerate(lines, 1))
    hidden = len(bands) - len(named)
    return shapes, [f"Too thin to label: {counted(hidden, 'layer')}"] if hidden else []


def _boring(
    boring: BoringFacts, bands: Sequence[Band], panel: Panel, tints: dict[str, str]
) -> Iterator[Shape]:
    middle = panel.left + panel.width / 2
    for at, line in enumerate(reversed(clipped(boring.name, 9.5, panel.width, 2))):
        yield Text(middle, TOP - 7 - 10 * at, line, 9, Anchor.MIDDLE, bold=True)
    for band in bands:
        yield (box := _box(band, panel, panel.width, tints[band.stratum.unit_key], MUTED))
        room, width = min(int(box.height // _LEADING), 6), panel.width - 6
        unit = clipped(band.stratum.unit, _TYPE + 0.5, width, min(room, 2))
        lines = clipped(band.stratum.description, _TYPE, width, room - len(unit))
        for at, line in enumerate((*unit, *lines), 1):
            yield Text(panel.left + 3, box.y + at * _LEADING - 1.8, line, _TYPE, bold=at <= len(unit))


def _swatch(fill: str, name: str) -> Key:
    return lambda x, y: Rect(x - 4, y - 4, 8, 8, fill, MUTED, 0.5), logged.shortened(name, 40)


def side_by_side(
    borings: Sequence[BoringFacts], units: Units, *, elevation: bool, width: float, height: float
) -> Drawing | None:
    """Evenly spaced, so it is no section. None where no boring can be placed."""
    placed = [(each, bands) for each in borings if (bands := bands_of(each, units, elevation=elevation))]
    if not placed:
        return None
    every = [band for _, bands in placed for band in bands]
    water = [level_of(boring, boring.water_table_m, units, elevation) for boring, _ in placed]
    levels = [*(level for band in every for level in (band.top, band.bottom)), *filter(None, water)]
    whole = Panel(LEFT, width - LEFT, height, level_scale(levels, height, elevation=elevation), elevation)
    shapes, tints = list(level_axis(whole, units)), _tints(every)
    shapes += (Line(LEFT, whole.y(each), width, whole.y(each), RULE, 0.4) for each in whole.levels.ticks)
    step = min((whole.width - 6) / len(placed), _WIDEST_BORING)
    for at, ((boring, bands), level) in enumerate(zip(placed, water, strict=True)):
        panel = Panel(LEFT + 6 + at * step, step - 12, height, whole.levels, elevation)
        shapes += _boring(boring, bands, panel, tints)
        if level is not None:
            x, y = panel.left + panel.width, panel.y(level)
            shapes += (Line(x, y, x + 10, y, COLOURS[0], 0.8), water_sign(x + 5, y, COLOURS[0]))
    names = {band.stratum.unit_key: band.stratum.unit for band in reversed(every)}
    keys = [_swatch(fill, names[key]) for key, fill in tints.items() if key]
    if any(level is not None for level in water):
        keys.append((lambda x, y: water_sign(x, y + 2.5, COLOURS[0]), "Water table"))
    key, bottom = legend(keys, TOP + height + 16, width)
    name = f"Strata of {notes.listed(boring.name for boring, _ in placed)}"
    return Drawing(width, bottom, (*shapes, *key), name)
