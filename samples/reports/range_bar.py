"""A result's place among the typical values, as a mark on a bar."""

from samples.reports.shapes import MUTED, RULE, WHITE, Anchor, Drawing, Marker, MarkerKind, Rect, Text
from samples.soil.cross_checks import Placing

_WIDTH, _MARGIN = 280, 30
_OVERHANG = 0.1  # of the bar's length; a result farther out is drawn here


def range_bar(placing: Placing) -> Drawing:
    length = _WIDTH - 2 * _MARGIN
    share = min(max(placing.share, -_OVERHANG), 1 + _OVERHANG)
    shapes = (
        Rect(_MARGIN, 5, length, 5, RULE),
        Text(_MARGIN, 23, placing.low, 9, Anchor.MIDDLE, MUTED),
        Text(_MARGIN + length, 23, placing.high, 9, Anchor.MIDDLE, MUTED),
        Marker(_MARGIN + share * length, 7.5, MarkerKind.DIAMOND, 4.5, stroke=WHITE),
    )
    return Drawing(_WIDTH, 26, shapes, f"Typically {placing.low} to {placing.high} {placing.unit}".rstrip())
