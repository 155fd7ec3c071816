"""The straight line and the smooth curve through a test's points."""

from bisect import bisect_right
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from math import sqrt
from statistics import fmean, linear_regression

XY = tuple[float, float]
# Points nearer in w than this, or than this share of the mean spacing, would make a spline swing.
_LEAST_GAP, _LEAST_SHARE_OF_SPACING = 0.5, 0.3


def settled(value: float) -> Decimal:
    """Without the last digits, which differ between machines and would hide an exact tie."""
    return Decimal(f"{round(value, 9):.9f}".rstrip("0").rstrip("."))


def straight_line(points: Sequence[XY]) -> XY | None:
    """The slope and intercept by least squares; None without two different x."""
    if len({x for x, _ in points}) < 2:
        return None
    return linear_regression([x for x, _ in points], [y for _, y in points])


def knots(points: Sequence[XY]) -> list[XY]:
    """In order of x, with those that are nearly alike in x taken together at their mean."""
    ordered = sorted(points)
    if len(ordered) < 2:
        return ordered
    gaps = sorted(after[0] - before[0] for before, after in pairwise(ordered))
    spacing = min(fmean(gaps), gaps[len(gaps) // 2] * 1.5)  # one stray point must not stretch it
    least, groups = max(_LEAST_GAP, _LEAST_SHARE_OF_SPACING * spacing), [[ordered[0]]]
    for point in ordered[1:]:
        if point[0] - fmean(x for x, _ in groups[-1]) < least:
            groups[-1].append(point)
        else:
            groups.append([point])
    return [(fmean(x for x, _ in group), fmean(y for _, y in group)) for group in groups]


class Spline:
    """The natural cubic spline through two or more knots. It runs on straight beyond them."""

    def __init__(self, through: Sequence[XY]) -> None:
        self.xs, self.ys = [x for x, _ in through], [y for _, y in through]
        steps = [after - before for before, after in pairwise(self.xs)]
        slopes = [(high - low) / step for (low, high), step in zip(pairwise(self.ys), steps, strict=True)]
        upper, right = [0.0], [0.0]
        for at in range(1, len(steps)):
            pivot = 2 * (steps[at - 1] + steps[at]) - steps[at - 1] * upper[-1]
            right.append((6 * (slopes[at] - slopes[at - 1]) - steps[at - 1] * right[-1]) / pivot)
            upper.append(steps[at] / pivot)
        bends = [0.0] * len(self.xs)
        for at in range(len(steps) - 1, 0, -1):
            bends[at] = right[at] - upper[at] * bends[at + 1]
        # Each piece is y + b t + c t² + d t³, with t from its left knot.
        self._pieces = [
            (slope - step * (2 * left + after) / 6, left / 2, (after - left) / (6 * step))
            for slope, step, (left, after) in zip(slopes, steps, pairwise(bends), strict=True)
        ]

    def __call__(self, x: float) -> float:
        inside = min(max(x, self.xs[0]), self.xs[-1])
        at = min(bisect_right(self.xs, inside), len(self._pieces)) - 1
        t, (b, c, d) = inside - self.xs[at], self._pieces[at]
        return self.ys[at] + t * (b + t * (c + t * d)) + (x - inside) * (b + t * (2 * c + 3 * d * t))

    def peak(self) -> XY | None:
        """Beside the highest knot; None where that is the first or the last."""
        top = max(range(1, len(self.xs) - 1), key=self.ys.__getitem__, default=None)
        if top is None or self.ys[top] < max(self.ys):
            return None
        found = [self.xs[top], *self._level_in(top - 1), *self._level_in(top)]
        return max(((x, self(x)) for x in found), key=lambda point: point[1])

    def _level_in(self, at: int) -> list[float]:
        """Where this piece has no slope."""
        b, c, d = self._pieces[at]
        if (square := c * c - 3 * b * d) < 0:
            return []
        roots = (b / under for under in (-c + sqrt(square), -c - sqrt(square)) if under)
        return [self.xs[at] + t for t in roots if 0 <= t <= self.xs[at + 1] - self.xs[at]]
