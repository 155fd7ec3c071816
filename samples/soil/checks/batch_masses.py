"""How heavy a batch's cans are, and how much soil goes into cans of each size."""

from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterable, Sequence
from functools import cached_property
from math import exp, log

from samples.soil.checks.compared import Compared

# Masses are compared as logarithms, so these are roughly fractions.
_LIKE_CAN = 0.15
_SAME_SIZE = 0.4
_NET = -99.0  # stands for the logarithm of a tare of zero
_TARE_WINDOWS = ((0.02, 0.45), (0.06, 0.45), (0.2, 0.1))  # half-width, weight
_USUAL_CAN_G, _USUAL_SOIL_PER_CAN, _USUAL_NET_SOIL_G = 25, 4, 100


def _log_tare(tare: float) -> float:
    return log(tare) if tare > 0 else _NET


def _wide(distance: float, scatter: float) -> float:
    return 0.368 / scatter / (1 + (distance / scatter) ** 2 / 3) ** 2


def _crowding(
    values: Sequence[float], at: float, windows: Iterable[tuple[float, float]], own: float | None
) -> float:
    """The density of sorted values around a point, times their number, leaving the row's own value out."""
    total = 0.0
    for half, weight in windows:
        count = bisect_right(values, at + half) - bisect_left(values, at - half)
        if own is not None and at - half <= own <= at + half:
            count -= 1
        total += weight * count / (2 * half)
    return total


class BatchMasses:
    """Learnt from a batch's unflagged rows; fillings only where w is not `odd`. No row vouches for itself."""

    def __init__(self, rows: Iterable[Compared], odd: Container[Compared]) -> None:
        self._cans: dict[Compared, float] = {}
        self._fillings: dict[Compared, tuple[float, float]] = {}
        for row in rows:
            if row.doubt is None and row.tare is not None:
                self._cans[row] = tare = _log_tare(row.tare)
                if row.wet is not None and row.wet > row.tare and row not in odd:
                    self._fillings[row] = tare, log(row.wet - row.tare)
        self._tares = sorted(self._cans.values())
        self._by_size: dict[int, list[float]] = {}

    def others(self, row: Compared) -> int:
        return len(self._tares) - (row in self._cans)

    def like_cans(self, row: Compared) -> int:
        """How many other cans weigh about what this row's does."""
        at = _log_tare(row.tare or 0)
        low, high = bisect_left(self._tares, at - _LIKE_CAN), bisect_right(self._tares, at + _LIKE_CAN)
        return high - low - (row in self._cans)

    @cached_property
    def can_sizes(self) -> list[list[float]]:
        """The tares in grams, split wherever there is a gap."""
        sizes: list[list[float]] = []
        previous = _NET
        for tare in self._tares[bisect_right(self._tares, _NET) :]:
            if tare - previous > _LIKE_CAN:
                sizes.append([])
            sizes[-1].append(exp(tare))
            previous = tare
        return sizes

    def soil_range(self, row: Compared, tare: float) -> tuple[float, float, int]:
        """The least and most wet soil in the other cans of this size, and their number."""
        soils, own = self._soils_in(row, tare)
        count = len(soils) - (own is not None)
        if not count:
            return 0, 0, 0
        return exp(soils[soils[0] == own]), exp(soils[-1 - (soils[-1] == own)]), count

    def tare_likelihood(self, row: Compared, tare: float) -> float:
        """Per gram. There is always room for one more kind of can."""
        at, own, others = log(tare), self._cans.get(row), self.others(row)
        novelty = 0.01 + 1 / (others + 1)
        seen = _crowding(self._tares, at, _TARE_WINDOWS, own) / max(others, 1)
        return (seen + novelty * _wide(at - log(_USUAL_CAN_G), 1.5)) / (1 + novelty) / tare

    def soil_likelihood(self, row: Compared, tare: float, soil: float) -> float:
        """Of the logarithm of the wet soil's mass, in a can of this size."""
        soils, own = self._soils_in(row, tare)
        at, others = log(soil), len(soils) - (own is not None)
        unseen = _wide(at - log(_USUAL_SOIL_PER_CAN * tare or _USUAL_NET_SOIL_G), 1.2)
        if not others:
            return unseen
        quartiles = soils[len(soils) * 3 // 4] - soils[len(soils) // 4]
        half = min(max(quartiles, 0.1), 0.6) * others**-0.2
        seen = _crowding(soils, at, ((half / 2, 0.4), (half, 0.45), (3 * half, 0.15)), own) / others
        novelty = 0.02 + 2 / others
        return (seen + novelty * unseen) / (1 + novelty)

    def _soils_in(self, row: Compared, tare: float) -> tuple[list[float], float | None]:
        """Sorted, for cans of about this size, with the row's own if it is among them."""
        size = round(_log_tare(tare) * 10)
        low, high = size / 10 - _SAME_SIZE, size / 10 + _SAME_SIZE
        if size not in self._by_size:
            self._by_size[size] = sorted(soil for can, soil in self._fillings.values() if low <= can <= high)
        own = self._fillings.get(row)
        return self._by_size[size], own[1] if own and low <= own[0] <= high else None
