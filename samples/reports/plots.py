"""w, γ and e against depth or elevation, laid out once for pages and PDFs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from samples.reports import notes, strata_column, stress_plot
from samples.reports.depth_panel import (
    TOP,
    Panel,
    Plotted,
    frame,
    level_axis,
    level_scale,
    level_title,
    water_sign,
)
from samples.reports.plot_parts import (
    LEFT,
    Key,
    Link,
    boring_keys,
    boring_marks,
    legend,
    placed,
    ring,
    surround,
)
from samples.reports.plot_points import Bar, Profile, Spot, level_of, profiles_of
from samples.reports.scales import Scale, linear, logarithmic
from samples.reports.shapes import (
    INK,
    MUTED,
    Drawing,
    Line,
    Marker,
    Polyline,
    Shape,
    Text,
)
from samples.soil import display, naming
from samples.soil.dossier import BoringFacts, Entry
from samples.soil.quantities import QUANTITIES
from samples.soil.reported import cautions_on
from samples.soil.stress import Level
from samples.soil.units import Units
from samples.soil.wording import counted

_MOST_WATER_LINES = 6
_MOST_POINTS = 1500
_RIGHT, _GAP = 12, 19
_BAR = "#aeb7c2"


class Log(NamedTuple):
    """One boring's strata, for a column to the right of the panels."""

    boring: BoringFacts
    width: float
    stresses: Sequence[Level] = ()
    deepest_m: Decimal | None = None  # results below it are counted in the key, and not drawn


def depth_plots(
    entries: Sequence[Entry],
    units: Units,
    *,
    elevation: bool = False,
    link: Link | None = None,
    width: float = 360,
    height: float = 300,
    names: Sequence[str] = ("w", "gamma", "e"),
    log: Log | None = None,
) -> Drawing:
    """A panel for each quantity that has values. `link` gives a sample's address from its id.

    `height` is that of the panels; the key comes below. With nothing to plot, the drawing is one sentence.
    With a `log`, the entries are of its boring, which for `elevation` needs a ground level.
    """
    profiles, unplaced = profiles_of(entries, units, elevation)
    too_deep = _cropped(profiles, log, units, elevation) if log else 0
    lacking = "a depth and a ground level" if elevation else "a depth"
    spots = [spot for profile in profiles for spot in profile.spots]
    named = {name: (name, each.words, each.symbol, each.unit) for name, each in QUANTITIES[units].items()}
    candidates = (
        Plotted(*named["w"], 10, 150),
        Plotted(*named["gamma"], float(units.gamma_w) / 3),
        Plotted(*named["e"], 0.3, 4),
    )
    wanted = (quantity for quantity in candidates if quantity.name in names)
    bars = [bar for profile in profiles for bar in profile.bars if "w" in names]
    ends = {"w": [end for bar in bars for end in (bar.plastic, bar.liquid)]}
    every = ((each, _values(spots, each, units) + ends.get(each.name, [])) for each in wanted)
    found = [(quantity, values) for quantity, values in every if values]
    if not (found or log):
        return _nothing(lacking, width)
    levels = [*(spot.level for spot in spots), *(bar.level for bar in bars)]
    if log and not profiles:
        profiles = [Profile(log.boring, level_of(log.boring, log.boring.water_table_m, units, elevation))]
    levels += [profile.water_level for profile in profiles if profile.water_level is not None]
    bands = strata_column.bands_of(log.boring, units, elevation=elevation) if log else []
    levels += (level for band in bands for level in (band.top, band.bottom))
    scale = level_scale(levels, height, elevation=elevation)
    stresses = log.stresses if log and len(log.stresses) > 1 else ()
    count = len(found) + bool(stresses)
    # With nothing to plot, the column has the whole width.
    column_left = (width - log.width if count else LEFT) if log else width
    step = (column_left - LEFT - _RIGHT + _GAP) / (count or 1)
    panels = [Panel(LEFT + index * step, step - _GAP, height, scale, elevation) for index in range(count)]
    column = Panel(column_left, width - column_left, height, scale, elevation)
    shapes = list(level_axis(panels[0] if panels else column, units))
    shapes += strata_column.behind(bands, panels)
    marks = boring_marks(len(profiles))
    markers: list[Shape] = []
    words = {id(spot): _words(spot, units) for spot in spots}
    some_ours = any(spot.line.reported is None for spot in spots)
    for panel, (quantity, values) in zip(panels, found, strict=False):
        across = _scale(quantity, values, max(2, min(8, int(panel.width / 21))))
        shapes += frame(panel, quantity, across)
        shapes += _bars(panel, across, bars) if quantity.name == "w" else ()
        series = zip(profiles, marks, strict=True)
        points = _points(panel, quantity, across, series, words, units, link, some_ours)
        shown = _thinned(points) if len(values) > _MOST_POINTS else points
        # Ringed points go on top, so that it is plain whose ring it is.
        markers += (marker for point in sorted(shown, key=len) for marker in point)
    keys = list(_keys(profiles, marks, spots, [quantity for quantity, _ in found]))
    if log and stresses:
        shapes += stress_plot.curves(panels[-1], log.boring, stresses, units)
        keys += stress_plot.keys(stresses)
    if log:
        drawn, remarks = strata_column.described(bands, column, units)
        shapes += drawn
        keys += ((None, remark) for remark in remarks)
    # Over the grid, which would hide a water table at a round depth.
    shapes += (*_water(panels or [replace(column, width=strata_column.BAND)], profiles, marks), *markers)
    if bars:
        keys.append((lambda x, y: _bar(x - 5, x + 5, y), "Plastic to liquid limit"))
    if unplaced:
        keys.append((None, f"Not shown, for want of {lacking}: {counted(unplaced, 'result')}"))
    if too_deep:
        keys.append((None, f"Not shown, being far below the strata: {counted(too_deep, 'result')}"))
    key, bottom = legend(keys, TOP + height + 16, width)
    more = [words for words, has in (("stress", stresses), ("strata", log)) if has]
    what = ", ".join([*(quantity.symbol for quantity, _ in found), *more])
    axis = level_title(units, elevation=elevation)
    name = f"{what} against {axis.lower()} for {notes.listed(profile.boring.name for profile in profiles)}"
    return Drawing(width, bottom, (*shapes, *key), name)


def _cropped(profiles: Sequence[Profile], log: Log, units: Units, elevation: bool) -> int:
    """Takes out the results that are too deep, and counts them."""
    if (limit := level_of(log.boring, log.deepest_m, units, elevation)) is None:
        return 0
    count, down = 0, -1 if elevation else 1
    for profile in profiles:
        count += len(profile.spots) + len(profile.bars)
        profile.spots = [each for each in profile.spots if down * each.level <= down * limit]
        profile.bars = [each for each in profile.bars if down * each.level <= down * limit]
        count -= len(profile.spots) + len(profile.bars)
    return count


def _nothing(lacking: str, width: float) -> Drawing:
    words = f"Nothing to plot yet: no result has {lacking}."
    return Drawing(width, 20, (Text(0, 13, words, 9, fill=MUTED),), words)


def _bar(left: float, right: float, y: float) -> Polyline:
    ends = ((left, y - 2.5), (left, y + 2.5), (left, y), (right, y), (right, y - 2.5), (right, y + 2.5))
    return Polyline(ends, _BAR, 1.3)


def _bars(panel: Panel, across: Scale, bars: Sequence[Bar]) -> Iterable[Polyline]:
    """Without those that a like one would cover."""
    kept = {}
    for level, *limits in bars:
        left, right = (panel.left + panel.width * across.share(limit) for limit in limits)
        kept[round(left), round(right), round(panel.y(level))] = _bar(left, right, panel.y(level))
    return kept.values()


def _values(spots: Sequence[Spot], quantity: Plotted, units: Units) -> list[float]:
    values = (display.value(spot.line.phases, quantity.name, units) for spot in spots)
    return [float(value) for value in values if value is not None]


def _scale(quantity: Plotted, values: Sequence[float], most_steps: int) -> Scale:
    low, high = min(values), max(values)
    if quantity.organic_above and high > quantity.organic_above and 0 <= 5 * low < high:
        return logarithmic(values, most_steps)
    return linear(low, high, most_steps, quantity.least_span)


def _water(panels: Sequence[Panel], profiles: Sequence[Profile], marks: Sequence[Marker]) -> Iterator[Shape]:
    """The signs stand outside the panels, where they cannot be taken for results."""
    tables = dict.fromkeys(
        (round(panels[0].y(profile.water_level), 1), mark.stroke or INK)
        for profile, mark in zip(profiles, marks, strict=True)
        if profile.water_level is not None
    )
    right = panels[-1].left + panels[-1].width
    for y, colour in tables:
        start = panels[0].left if len(tables) <= _MOST_WATER_LINES else right
        yield Line(start, y, right + 11, y, colour, 0.6, (3, 2))
        yield water_sign(right + 7, y, colour)


def _words(spot: Spot, units: Units) -> tuple[str, str, str]:
    """What its points say in every panel: its place, its basis and any remarks."""
    _, line, sample = spot
    depth = f"depth {display.length(line.depth_m, units)} {units.length}"
    remarks = (
        "reported by another laboratory" if line.reported else "",
        *(text.removesuffix(".") for text in cautions_on(line)),
        "flagged" if line.flags else "",
    )
    place = ", ".join(filter(None, (naming.label(sample.boring, sample, units), depth)))
    return place, display.basis_words(line.phases, sample), ", ".join(filter(None, remarks))


def _points(
    panel: Panel,
    quantity: Plotted,
    across: Scale,
    series: Iterator[tuple[Profile, Marker]],
    words: Mapping[int, tuple[str, str, str]],
    units: Units,
    link: Link | None,
    mark_reported: bool,
) -> Iterator[list[Marker]]:
    """Each point's markers, with the one that takes clicks last."""
    for profile, mark in series:
        for spot in profile.spots:
            level, line, sample = spot
            value = display.value(line.phases, quantity.name, units)
            if value is None:
                continue
            x, y = panel.left + panel.width * across.share(float(value)), panel.y(level)
            assumed = display.rests_on_assumption(line.phases, quantity.name, sample)
            shown = display.shown_on(line, quantity.name, sample, units)
            place, basis, remarks = words[id(spot)]
            figure = f"{quantity.symbol} {shown} {quantity.unit}".rstrip()
            said = place, figure, basis if quantity.name != "w" else "", remarks
            title, address = ", ".join(filter(None, said)), link(sample.id) if link else ""
            fill = None if assumed else mark.fill
            yield [
                *([ring(x, y)] if line.flags else []),
                *([surround(x, y)] if line.reported and mark_reported else []),
                Marker(x, y, mark.kind, mark.radius, fill, mark.stroke, mark.stroke_width, title, address),
            ]


def _thinned(points: Iterable[list[Marker]]) -> Iterable[list[Marker]]:
    """Leaves out the points that a like one would cover."""
    kept = {
        (p[-1].x // 4, p[-1].y // 4, p[-1].kind, p[-1].fill, p[-1].stroke, p[0].stroke): p for p in points
    }
    return kept.values()


def _keys(
    profiles: Sequence[Profile], marks: Sequence[Marker], spots: Sequence[Spot], plotted: Sequence[Plotted]
) -> Iterator[Key]:
    if plotted:
        yield from boring_keys([profile.boring.name for profile in profiles], marks)
    if any(profile.water_level is not None for profile in profiles):
        yield lambda x, y: water_sign(x, y + 2.5, MUTED), "Water table"
    if any(
        display.rests_on_assumption(spot.line.phases, quantity.name, spot.sample)
        for spot in spots
        for quantity in plotted
    ):
        yield placed(Marker(0, 0, radius=2.4, fill=None, stroke=MUTED)), "Hollow: rests on an assumption"
    if any(spot.line.flags for spot in spots):
        yield ring, "Flagged"
    if spots and all(spot.line.reported for spot in spots):
        yield None, "All reported by another laboratory"
    elif any(spot.line.reported for spot in spots):
        yield surround, "Reported by another laboratory"
