"""A test's flow curve or compaction curve, laid out once for pages and PDFs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

from samples.reports.plot_parts import COLOURS, TYPE, Frame, Key, Title, legend, placed, ring
from samples.reports.scales import Scale, linear
from samples.reports.shapes import (
    MUTED,
    WHITE,
    Anchor,
    Drawing,
    Marker,
    MarkerKind,
    Polyline,
    Shape,
    Sub,
    Text,
)
from samples.soil.checks.words import cans_named, figure, opening
from samples.soil.compaction import air_voids_line, curve_through
from samples.soil.display import gs_words
from samples.soil.facts import SampleFacts
from samples.soil.limits import on_line
from samples.soil.methods import Apparatus, LimitsMethod
from samples.soil.outcomes import in_brief
from samples.soil.quantities import QUANTITIES
from samples.soil.results import Compaction, Limits, Outcome, Peak, Point
from samples.soil.units import Units

_POINT = Marker(0, 0, radius=2.8, fill=COLOURS[0], stroke=COLOURS[0], stroke_width=0.9)
_LEFT_OUT = replace(_POINT, fill=WHITE, stroke=MUTED)
_RESULT = Marker(0, 0, MarkerKind.DIAMOND, 3.2, COLOURS[1], WHITE, 0.5)
_CORRECTED = Marker(0, 0, MarkerKind.DIAMOND, 3.2, WHITE, COLOURS[1], 1)
_DASH = (3, 2)
_LOG_TICKS = (1, 2, 3, 5, 7, 10, 15, 20, 25, 30, 40, 50, 70, 100, 200)
_CONE_TICKS = (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50)
_AIR_PCT = (0, 5, 10)
_W = "Water content, w (%)"


def curve_of(
    outcome: Outcome, sample: SampleFacts, units: Units, *, width: float = 320, height: float = 190
) -> Drawing | None:
    """None until it has a point. `height` is that of the frame; its titles and key come below."""
    if isinstance(outcome, Compaction):
        return _compaction_curve(outcome, sample, units, width, height) if outcome.points else None
    if outcome.method is None or not outcome.trials:
        return None
    return _flow_curve(outcome, outcome.method, in_brief(outcome, sample, units), width, height)


def _drawing(frame: Frame, shapes: Sequence[Shape], keys: Sequence[Key], name: str, result: str) -> Drawing:
    key, bottom = legend(keys, frame.key_y, frame.width)
    return Drawing(frame.width, bottom, (*shapes, *key), f"{name}: {result or 'no result'}")


def _padded(values: Sequence[float], steps: int, least_span: float) -> Scale:
    margin = (max(values) - min(values)) / 20
    return linear(max(min(values) - margin, 0), max(values) + margin, steps, least_span)


def _marked(frame: Frame, x: float, y: float, mark: Marker, title: str, *, flagged: bool) -> Iterator[Shape]:
    at = frame.at(x, y)
    if flagged:
        yield ring(*at)
    yield replace(mark, x=at[0], y=at[1], title=title)


def _read_off(frame: Frame, x: float, y: float) -> Polyline:
    corner = frame.at(frame.across.ticks[0], y), frame.at(x, y), frame.at(x, frame.up.ticks[0])
    return Polyline(corner, COLOURS[1], 0.7, _DASH)


def _readings_scale(readings: Sequence[float], method: LimitsMethod, width: float) -> Scale:
    low, high = min(*readings, float(method.lowest)) * 0.97, max(*readings, float(method.highest)) * 1.03
    if not method.apparatus.logarithmic:
        return linear(low, high, Frame.steps_across(width), 0)
    marks = _LOG_TICKS if method.apparatus is Apparatus.CUP else _CONE_TICKS
    first = max((mark for mark in marks if mark <= low), default=min(readings))
    last = min((mark for mark in marks if mark >= high), default=max(*readings, marks[-1]))
    return Scale(sorted({first, *(mark for mark in marks if first < mark < last), last}), logarithmic=True)


def _flow_curve(limits: Limits, method: LimitsMethod, result: str, width: float, height: float) -> Drawing:
    apparatus, at = method.apparatus, float(method.read_at)
    readings = [float(trial.reading or at) for trial in limits.trials]
    ws = [float(w) for w in (*(trial.w for trial in limits.trials), limits.LL) if w is not None]
    up = _padded(ws, Frame.steps_up(height), max(4, max(ws) / 10))
    frame = Frame(width, height, _readings_scale([*readings, at], method, width), up)
    title = "Blows" if apparatus is Apparatus.CUP else "Penetration (mm)"
    shapes = list(frame.axes(title + (", log scale" if apparatus.logarithmic else ""), _W))
    keys: list[Key] = []
    if limits.line:
        line, reach = partial(on_line, limits.line, apparatus=apparatus), [*readings, at]
        through = frame.trace(line, min(reach) * 0.96, max(reach) * 1.04)
        shapes.append(Polyline(through, COLOURS[0], 1, _DASH if limits.LL is None else ()))
    if limits.LL is not None:
        shapes.append(_read_off(frame, at, float(limits.LL)))
    for reading, trial in zip(readings, limits.trials, strict=True):
        said = f"{opening(cans_named([trial.can]))}: {reading:g} {apparatus.unit}, w {figure(trial.w, 1)} %"
        shapes += _marked(frame, reading, float(trial.w), _POINT, said, flagged=trial.off_curve)
    if limits.LL is not None:
        said = f"Liquid limit, at {at:g} {apparatus.unit}" + (
            "" if limits.line else ", by the one-point method"
        )
        shapes += _marked(frame, at, float(limits.LL), _RESULT, said, flagged=False)
        keys.append((placed(_RESULT), said))
    if any(trial.off_curve for trial in limits.trials):
        keys.append((ring, "Off the curve"))
    return _drawing(frame, shapes, keys, "Flow curve", result)


def _air_voids(frame: Frame, gs: Decimal, units: Units) -> Iterator[Shape]:
    def density(air: int, w: float) -> float:
        return float(air_voids_line(air_pct=Decimal(air), gs=gs, w_pct=Decimal(w)) * units.gamma_w)

    for air in _AIR_PCT:
        through = frame.trace(partial(density, air), frame.across.ticks[0], frame.across.ticks[-1])
        if len(through) > 5:
            yield Polyline(through, MUTED, 0.6 if air else 0.9, _DASH if air else ())
            x, y = through[3]
            yield Text(x + 4, max(y, through[0][1] + 9), f"{air} %", TYPE - 1, Anchor.START, MUTED)


def _peaks(found: Compaction) -> Iterator[tuple[Peak, Marker, str]]:
    if found.peak:
        whose = ", as reported" if found.reported else "" if found.peak == found.of_curve else ", as set"
        yield found.peak, _RESULT, f"Maximum{whose}"
    if found.corrected:
        yield found.corrected, _CORRECTED, "Corrected for oversize"


def _compaction_curve(
    found: Compaction, sample: SampleFacts, units: Units, width: float, height: float
) -> Drawing:
    weight, peaks = float(units.gamma_w), list(_peaks(found))
    marked: list[Point | Peak] = [*found.points, *(peak for peak, _, _ in peaks)]
    ws, densities = [float(each.w) for each in marked], [float(each.rho_d) * weight for each in marked]
    across = _padded([*ws, max(ws) + 1], Frame.steps_across(width), 8)
    up = _padded([*densities, max(densities) + 0.03 * weight], Frame.steps_up(height), 0.15 * weight)
    frame, dry = Frame(width, height, across, up), QUANTITIES[units]["gamma_d"]
    title: Title = (f"{dry.words}, {dry.letter}", Sub(dry.subscript), f" ({dry.unit})")
    shapes = list(frame.axes(_W, title))
    voids = list(_air_voids(frame, found.gs, units)) if found.gs else []
    shapes += voids
    if curve := curve_through(found.points):
        through = frame.trace(lambda w: curve(w) * weight, curve.xs[0], curve.xs[-1])
        # Dashed where the result is not read from it.
        shapes.append(
            Polyline(through, COLOURS[0], 1, () if found.peak and found.peak == found.of_curve else _DASH)
        )
    if found.peak:
        shapes.append(_read_off(frame, float(found.peak.w), float(found.peak.rho_d) * weight))
    places = 1 if units is Units.US else 2 if units is Units.SI else 3
    for point in found.points:
        w, density = float(point.w), float(point.rho_d) * weight
        named = opening(cans_named(point.cans)) + ": " if point.cans else ""
        said = f"{named}w {figure(point.w, 1)} %, {dry.symbol} {figure(density, places)} {dry.unit}"
        shapes += _marked(
            frame, w, density, _LEFT_OUT if point.omitted else _POINT, said, flagged=point.off_curve
        )
    for peak, mark, said in peaks:
        shapes += _marked(frame, float(peak.w), float(peak.rho_d) * weight, mark, said, flagged=False)
    keys: list[Key] = [(placed(mark), said) for _, mark, said in peaks]
    if any(point.omitted for point in found.points):
        keys.append((placed(_LEFT_OUT), "Left out"))
    if any(point.off_curve for point in found.points):
        keys.append((ring, "Off the curve"))
    if voids and found.gs:
        keys.append((None, f"Air voids for {gs_words(found.gs, measured=found.gs_measured)}"))
    elif not found.gs:
        keys.append((None, "No lines of air voids, as Gs is not known"))
    return _drawing(frame, shapes, keys, "Compaction curve", in_brief(found, sample, units))
