"""A Drawing as inline SVG, with presentation attributes only: a strict CSP drops `style`."""

from collections.abc import Iterable
from functools import lru_cache
from html import escape

from samples.reports.shapes import (
    SUB_DROP,
    SUB_SIZE,
    Drawing,
    Line,
    Marker,
    Point,
    Polyline,
    Rect,
    Shape,
    Sub,
    Text,
)

_PIXELS_PER_POINT = 4 / 3


def svg(drawing: Drawing) -> str:
    """Markup that is safe to put in a page as it is. The font is the page's."""
    # An image's children are hidden from screen readers, so one that holds links has to be a group.
    linked = any(isinstance(shape, Marker) and shape.link for shape in drawing.shapes)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="drawing" role="{"group" if linked else "img"}"'
        f' aria-label="{escape(drawing.name)}" viewBox="0 0 {_n(drawing.width)} {_n(drawing.height)}"'
        f' width="{drawing.width * _PIXELS_PER_POINT:.0f}" height="{drawing.height * _PIXELS_PER_POINT:.0f}">'
        f"{''.join(map(_element, drawing.shapes))}</svg>"
    )


def _n(number: float) -> str:
    return f"{number:.2f}".rstrip("0").removesuffix(".")


def _points(points: Iterable[Point]) -> str:
    return " ".join(f"{_n(x)},{_n(y)}" for x, y in points)


@lru_cache(maxsize=256)
def _paint(fill: str | None, stroke: str | None, width: float, dash: tuple[float, ...] = ()) -> str:
    paint = f'fill="{escape(fill or "none")}"'
    if stroke:
        paint += f' stroke="{escape(stroke)}" stroke-width="{_n(width)}"'
    if dash:
        paint += f' stroke-dasharray="{" ".join(map(_n, dash))}"'
    return paint


def _element(shape: Shape) -> str:
    match shape:
        case Marker():
            return _marker(shape)
        case Text():
            return _text(shape)
        case Line():
            ends = f'x1="{_n(shape.x1)}" y1="{_n(shape.y1)}" x2="{_n(shape.x2)}" y2="{_n(shape.y2)}"'
            return f"<line {ends} {_paint(None, shape.stroke, shape.width, shape.dash)}/>"
        case Polyline():
            paint = _paint(None, shape.stroke, shape.width, shape.dash)
            return f'<polyline points="{_points(shape.points)}" {paint}/>'
        case Rect():
            box = f'x="{_n(shape.x)}" y="{_n(shape.y)}" width="{_n(shape.width)}" height="{_n(shape.height)}"'
            return f"<rect {box} {_paint(shape.fill, shape.stroke, shape.stroke_width)}/>"


def _marker(marker: Marker) -> str:
    paint = _paint(marker.fill, marker.stroke, marker.stroke_width)
    if marker.fill is None:
        paint += ' pointer-events="all"'
    if corners := marker.corners():
        outline = f'<polygon points="{_points(corners)}" {paint}/>'
    else:
        outline = f'<circle cx="{_n(marker.x)}" cy="{_n(marker.y)}" r="{_n(marker.radius)}" {paint}/>'
    words = escape(marker.title)
    title = words and f"<title>{words}</title>"
    if marker.link:
        name = words or escape(marker.link)
        # Hundreds of points would stand between the keyboard and the table that has the same links.
        return f'<a href="{escape(marker.link)}" tabindex="-1" aria-label="{name}">{title}{outline}</a>'
    return f"<g>{title}{outline}</g>" if title else outline


def _text(text: Text) -> str:
    x, y = _n(text.x), _n(text.y)
    attributes = f'x="{x}" y="{y}" font-size="{_n(text.size)}" text-anchor="{text.anchor}"'
    attributes += f' fill="{escape(text.fill)}"'
    if text.bold:
        attributes += ' font-weight="600"'
    if text.upwards:
        attributes += f' transform="rotate(-90 {x} {y})"'
    # Firefox has no baseline-shift, so each run moves the baseline from where the last one left it.
    spans, dropped = [], 0.0
    for run in text.runs:
        if isinstance(run, Sub):
            words, drop, size = run.text, text.size * SUB_DROP, f' font-size="{_n(text.size * SUB_SIZE)}"'
        else:
            words, drop, size = run, 0.0, ""
        if words and (size or dropped):
            spans.append(f'<tspan dy="{_n(drop - dropped)}"{size}>{escape(words)}</tspan>')
            dropped = drop
        else:
            spans.append(escape(words))
    return f"<text {attributes}>{''.join(spans)}</text>"
