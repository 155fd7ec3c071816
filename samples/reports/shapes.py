"""A picture laid out once as plain shapes, for pages (as SVG) and for PDFs.

Lengths are points from the top left corner, with y running down. Colours are "#rrggbb"; None paints nothing.
Later shapes cover earlier ones.
"""

from dataclasses import dataclass
from enum import StrEnum

Point = tuple[float, float]

INK = "#1c2530"
MUTED = "#56616e"
RULE = "#d3d8de"
WHITE = "#ffffff"

# A subscript's size, and how far its baseline drops, as shares of the text's size.
SUB_SIZE = 0.75
SUB_DROP = 0.22


class Anchor(StrEnum):
    START = "start"
    MIDDLE = "middle"
    END = "end"


class MarkerKind(StrEnum):
    CIRCLE = "circle"
    SQUARE = "square"
    TRIANGLE = "triangle"
    DIAMOND = "diamond"


_CORNERS: dict[MarkerKind, tuple[Point, ...]] = {
    MarkerKind.CIRCLE: (),
    MarkerKind.SQUARE: ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    MarkerKind.TRIANGLE: ((0, -1.3), (1.2, 0.8), (-1.2, 0.8)),
    MarkerKind.DIAMOND: ((0, -1.25), (1.25, 0), (0, 1.25), (-1.25, 0)),
}


@dataclass(frozen=True, slots=True)
class Line:
    x1: float
    y1: float
    x2: float
    y2: float
    stroke: str = INK
    width: float = 0.75
    dash: tuple[float, ...] = ()


@dataclass(frozen=True, slots=True)
class Polyline:
    points: tuple[Point, ...]
    stroke: str = INK
    width: float = 0.75
    dash: tuple[float, ...] = ()


@dataclass(frozen=True, slots=True)
class Rect:
    x: float
    y: float  # of the top edge
    width: float
    height: float
    fill: str | None = None
    stroke: str | None = None
    stroke_width: float = 0.75


@dataclass(frozen=True, slots=True)
class Marker:
    x: float
    y: float
    kind: MarkerKind = MarkerKind.CIRCLE
    radius: float = 3
    fill: str | None = INK
    stroke: str | None = None
    stroke_width: float = 0.75
    title: str = ""  # shown on hover, and the name of the link
    link: str = ""

    def corners(self) -> tuple[Point, ...]:
        """The outline of a marker; empty for a circle."""
        return tuple((self.x + dx * self.radius, self.y + dy * self.radius) for dx, dy in _CORNERS[self.kind])


@dataclass(frozen=True, slots=True)
class Sub:
    """A subscript. It is a type, not markup, so that users' text is never interpreted."""

    text: str


@dataclass(frozen=True, slots=True)
class Text:
    x: float
    y: float  # of the baseline
    content: str | tuple[str | Sub, ...]  # such as ("γ", Sub("sub"), " (kN/m³)")
    size: float = 9
    anchor: Anchor = Anchor.START
    fill: str = INK
    bold: bool = False
    upwards: bool = False  # turned a quarter about (x, y), to read from bottom to top

    @property
    def runs(self) -> tuple[str | Sub, ...]:
        return (self.content,) if isinstance(self.content, str) else self.content


Shape = Line | Polyline | Rect | Marker | Text


@dataclass(frozen=True, slots=True)
class Drawing:
    width: float
    height: float
    shapes: tuple[Shape, ...]
    name: str  # what the picture shows, for those who cannot see it
