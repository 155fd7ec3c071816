"""Axes that end on round numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Scale:
    ticks: Sequence[float]
    logarithmic: bool = False

    def share(self, value: float) -> float:
        """0 at the first tick and 1 at the last."""
        low, high = self.ticks[0], self.ticks[-1]
        if not self.logarithmic:
            return (value - low) / (high - low)
        # Zero has no logarithm, so a scale that starts there is shifted by its first step.
        shift = 0 if low else self.ticks[1]
        return math.log((value + shift) / (low + shift)) / math.log((high + shift) / (low + shift))


def linear(low: float, high: float, most_steps: int, least_span: float) -> Scale:
    """`least_span` keeps small differences looking small."""
    least_span = max(least_span, abs(high) / 1000)
    if (short := least_span - (high - low)) > 0:
        start = low - short / 2 if low < 0 else max(0, low - short / 2)
        low, high = start, start + least_span
    power = 10.0 ** math.floor(math.log10((high - low) / most_steps))
    for step in (power * factor for factor in (1, 2, 5, 10, 20, 50)):
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        if last - first <= most_steps:
            break
    return Scale([round(index * step, 9) for index in range(first, last + 1)])


def logarithmic(values: Sequence[float], most_steps: int) -> Scale:
    """For values that are not negative and not all alike."""
    low, high = min(value for value in values if value > 0), max(values)
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 2)
    zero = [0.0] if min(values) == 0 else []
    for factors in ((1, 2, 5), (1, 3), (1,)):
        marks = [factor * 10.0**power for power in powers for factor in factors]
        first, last = max(mark for mark in marks if mark <= low), min(mark for mark in marks if mark >= high)
        ticks = [*zero, *(mark for mark in marks if first <= mark <= last)]
        if len(ticks) - 1 <= most_steps:
            return Scale(ticks, logarithmic=True)
    stride = math.ceil((len(ticks) - 1) / most_steps)
    return Scale([ticks[0], *reversed(ticks[:0:-stride])], logarithmic=True)
