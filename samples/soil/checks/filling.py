"""A tare or a wet mass that is unlike the rest of its batch. Neither check has to wait for the oven."""

import re
from collections import Counter
from collections.abc import Sequence
from statistics import median

from samples.soil.checks.batch_masses import BatchMasses
from samples.soil.checks.compared import Compared
from samples.soil.checks.words import can_name, figure, grams, mass_name, opening
from samples.soil.facts import Purpose
from samples.soil.flags import Code, Flag

FEWEST_LIKE_CANS = 4
_SHARE_IN_SETS = 0.85
_LEAST_SHARE_OF_W = 0.05
_SPARE_ROOM = 1.15
_TOO_FULL, _TOO_EMPTY = 3, 6
_SERIES = re.compile(r"[^\W\d_]*")


def _series(row: Compared) -> str:
    """The letters that a can's number starts with."""
    found = _SERIES.match(row.specimen.can)
    return found[0].upper() if found else ""


def usual_tares(row: Compared, batch: Sequence[Compared], batch_masses: BatchMasses) -> list[float]:
    """The tares of the set that a can seems to belong to although its own tare is like no other.

    A can of another size is ordinary. So there is a set only if the batch's cans come in sets, the full
    can weighs what theirs do, and its number does not mark it as one of another series.
    """
    tare, wet, others = row.tare, row.wet, batch_masses.others(row)
    if not tare or wet is None:
        return []
    sets = [size for size in batch_masses.can_sizes if len(size) >= FEWEST_LIKE_CANS]
    if sum(map(len, sets)) < _SHARE_IN_SETS * others:
        return []
    for tares in sorted(sets, key=len, reverse=True):
        usual = median(tares)
        least, most, _ = batch_masses.soil_range(row, usual)
        soil, spread = (row.dry or wet) - usual, tares[-1] - tares[0]
        if soil <= 0 or abs(tare - usual) < max(_LEAST_SHARE_OF_W * soil, spread):
            continue
        if least / _SPARE_ROOM <= wet - usual <= most * _SPARE_ROOM:
            members = (other for other in batch if tares[0] * 0.999 <= (other.tare or 0) <= tares[-1] * 1.001)
            series = Counter(map(_series, members))
            if series[_series(row)] or len(series) > 2:
                return tares
    return []


def unlike_its_set(row: Compared, tares: Sequence[float]) -> str:
    low, high = (figure(tare, min(row.places, 2)) for tare in (tares[0], tares[-1]))
    return (
        f"The tare of {can_name(row.specimen)} is {row.specimen.tare_g:f} g, but {len(tares)} like cans of "
        f"its batch weigh {low if low == high else f'{low} to {high}'} g."
    )


def odd_filling(row: Compared, batch_masses: BatchMasses) -> Flag | None:
    """For a can that has no dry mass yet."""
    specimen = row.specimen
    tare, wet = specimen.tare_g, specimen.wet_g
    if tare is None or wet is None or specimen.purpose is not Purpose.NATURAL:
        return None
    least, most, count = batch_masses.soil_range(row, float(tare))
    if count < FEWEST_LIKE_CANS or least / _TOO_EMPTY <= float(wet - tare) <= most * _TOO_FULL:
        return None
    return Flag(
        Code.OUTLIER,
        f"{opening(mass_name(specimen, 'wet'))} ({grams(wet)}) means {grams(wet - tare)} of soil, but like "
        f"cans of its batch hold {figure(least, 1)} to {figure(most, 1)} g. Weigh {can_name(specimen)} again "
        "before it dries.",
    )
