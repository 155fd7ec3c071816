"""What the plots share: colours, marks, a frame with two axes, and the key."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from string import ascii_lowercase

from samples.reports.scales import Scale
from samples.reports.shapes import (
    INK,
    MUTED,
    RULE,
    Anchor,
    Line,
    Marker,
    MarkerKind,
    Point,
    Rect,
    Shape,
    Sub,
    Text,
)

Link = Callable[[int], str]
Key = tuple[Callable[[float, float], Shape] | None, str]
Title = str | tuple[str | Sub, ...]

# Told apart with any common colour blindness. Red is kept for flags.
COLOURS = ("#0b62a4", "#c46a00", "#0a7d5a", "#8e4fa8", "#1c2530", "#3d9bd1", "#8a7a12")
MOST_TOLD_APART = 20
LEFT, TYPE = 36, 8
_KINDS = tuple(MarkerKind)
_FLAG = "#c0261d"
_KEY_HEIGHT = 13
_NARROW = frozenset(f"{ascii_lowercase} :,-") - {"m", "w"}
_FRAME_LEFT, _FRAME_TOP, _FRAME_RIGHT, _UNDER_FRAME = 42, 8, 12, 44


def tick(x: float, y: float, value: float, anchor: Anchor, form: str = ".6g") -> Text:
    return Text(x, y, f"{value:{form}}".replace("-", "−"), TYPE, anchor, MUTED)


def ring(x: float, y: float) -> Marker:
    return Marker(x, y, MarkerKind.CIRCLE, 5.4, None, _FLAG, 1.1)


def surround(x: float, y: float) -> Marker:
    return Marker(x, y, MarkerKind.SQUARE, 5, None, MUTED, 0.6)


def placed(mark: Marker) -> Callable[[float, float], Shape]:
    return lambda x, y: replace(mark, x=x, y=y)


def boring_marks(count: int) -> list[Marker]:
    """A marker for each boring. Shapes and colours cycle at different rates, so no pair repeats."""
    turns = range(count) if count <= MOST_TOLD_APART else [0] * count
    pairs = ((_KINDS[turn % len(_KINDS)], COLOURS[turn % len(COLOURS)]) for turn in turns)
    return [Marker(0, 0, kind, 2.4, colour, colour, 0.9) for kind, colour in pairs]


def boring_keys(names: Sequence[str], marks: Sequence[Marker]) -> Iterator[Key]:
    if len(names) > MOST_TOLD_APART:
        yield placed(marks[0]), f"{len(names):,} borings, too many to tell apart"
        return
    for name, mark in zip(names, marks, strict=True):
        yield placed(mark), (name or "Unnamed") if len(name) <= 32 else f"{name[:15]}…{name[-15:]}"


def legend(keys: Sequence[Key], y: float, width: float) -> tuple[list[Shape], float]:
    """The shapes, and the bottom of the drawing."""
    shapes: list[Shape] = []
    x = float(LEFT)
    for symbol, words in keys:
        # The page's font is not known here, so the room is generous.
        room = 22 + TYPE * sum(0.5 if char in _NARROW else 0.75 for char in words)
        if x > LEFT and x + room > width:
            x, y = LEFT, y + _KEY_HEIGHT
        if symbol:
            shapes.append(symbol(x + 4, y - 2.8))
        shapes.append(Text(x + 13 if symbol else x, y, words, TYPE, fill=INK if symbol else MUTED))
        x += room
    return shapes, y + 6 if keys else y - _KEY_HEIGHT + 3


def _form(scale: Scale) -> str:
    """Every tick with as many decimals as any needs."""
    return f".{max(len(f'{value:.6f}'.rstrip('0').partition('.')[2]) for value in scale.ticks)}f"


@dataclass(frozen=True)
class Frame:
    """Two axes, with values rising to the right and upwards. `width` is the drawing's."""

    width: float
    height: float
    across: Scale
    up: Scale

    @staticmethod
    def steps_across(width: float) -> int:
        return max(3, min(12, int((width - _FRAME_LEFT) / 30)))

    @staticmethod
    def steps_up(height: float) -> int:
        return max(3, min(10, int(height / 20)))

    @property
    def key_y(self) -> float:
        return _FRAME_TOP + self.height + _UNDER_FRAME

    def at(self, x: float, y: float) -> Point:
        inner = self.width - _FRAME_LEFT - _FRAME_RIGHT
        return _FRAME_LEFT + inner * self.across.share(x), _FRAME_TOP + self.height * (1 - self.up.share(y))

    def trace(self, curve: Callable[[float], float], start: float, end: float) -> tuple[Point, ...]:
        """The stretch of a curve that lies inside the frame."""
        start, end = max(start, self.across.ticks[0]), min(end, self.across.ticks[-1])
        low, high = self.up.ticks[0], self.up.ticks[-1]
        found: list[Point] = []
        before: Point | None = None
        for x in (start + (end - start) * step / 60 for step in range(61 * (start < end))):
            y = curve(x)
            for edge in (low, high) if before else ():
                if before and (before[1] - edge) * (y - edge) < 0:
                    found.append(self.at(x - (x - before[0]) * (y - edge) / (y - before[1]), edge))
            if low <= y <= high:
                found.append(self.at(x, y))
            before = x, y
        return tuple(found)

    def axes(self, across: Title, up: Title) -> Iterator[Shape]:
        (left, bottom), (right, top) = (self.at(self.across.ticks[at], self.up.ticks[at]) for at in (0, -1))
        for value in self.across.ticks:
            x = self.at(value, self.up.ticks[0])[0]
            yield Line(x, top, x, bottom, RULE, 0.4)
            yield tick(x, bottom + 11, value, Anchor.MIDDLE, _form(self.across))
        for value in self.up.ticks:
            y = self.at(self.across.ticks[0], value)[1]
            yield Line(left, y, right, y, RULE, 0.4)
            yield tick(left - 5, y + 3, value, Anchor.END, _form(self.up))
        yield Rect(left, top, right - left, self.height, None, MUTED, 0.6)
        yield Text((left + right) / 2, bottom + 25, across, 9, Anchor.MIDDLE, bold=True)
        yield Text(9, (top + bottom) / 2, up, 9, Anchor.MIDDLE, bold=True, upwards=True)
