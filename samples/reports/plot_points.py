"""Which results go on a depth plot, and at what level."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import filterfalse
from typing import NamedTuple

from samples.soil.dossier import BoringFacts, Entry
from samples.soil.facts import SampleFacts
from samples.soil.limits import as_reported
from samples.soil.outcomes import depth_of, is_stabilised
from samples.soil.results import Limits, Line
from samples.soil.units import Units


class Spot(NamedTuple):
    level: float  # depth or elevation, in the display unit
    line: Line
    sample: SampleFacts


class Bar(NamedTuple):
    level: float
    plastic: float
    liquid: float


@dataclass
class Profile:
    boring: BoringFacts
    water_level: float | None
    spots: list[Spot] = field(default_factory=list)
    bars: list[Bar] = field(default_factory=list)


def level_of(boring: BoringFacts, depth_m: Decimal | None, units: Units, elevation: bool) -> float | None:
    if depth_m is None:
        return None
    if not elevation:
        return float(depth_m / units.metres)
    return None if boring.ground_level_m is None else float((boring.ground_level_m - depth_m) / units.metres)


def profiles_of(entries: Iterable[Entry], units: Units, elevation: bool) -> tuple[list[Profile], int]:
    """The borings that have something to plot, and how many results lack a depth or ground level.

    Compaction and limits specimens were wetted or dried on purpose, so they say nothing about the ground.
    """
    profiles: dict[str, Profile] = {}
    unplaced = 0

    def profile(boring: BoringFacts) -> Profile:
        if boring.name not in profiles:
            profiles[boring.name] = Profile(boring, level_of(boring, boring.water_table_m, units, elevation))
        return profiles[boring.name]

    for entry in entries:
        boring, sample = entry.boring, entry.assessment.facts
        for line in entry.assessment.lines():
            if not line.is_natural or (line.phases.w is None and line.phases.rho is None):
                continue
            if (level := level_of(boring, line.depth_m, units, elevation)) is None:
                unplaced += 1
            else:
                profile(boring).spots.append(Spot(level, line, sample))
        for found in filterfalse(is_stabilised, entry.assessment.outcomes):
            if isinstance(found, Limits) and found.PI and found.PL is not None and found.LL is not None:
                if (level := level_of(boring, depth_of(found, sample), units, elevation)) is None:
                    unplaced += 1
                else:
                    ends = (float(as_reported(found, limit, sample)) for limit in (found.PL, found.LL))
                    profile(boring).bars.append(Bar(level, *ends))
    return list(profiles.values()), unplaced
