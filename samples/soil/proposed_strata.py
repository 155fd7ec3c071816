"""Strata guessed from what the samples are said to be, for an engineer to confirm."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from samples.soil.descriptions import Soil, soil_in, soil_of
from samples.soil.facts import SampleFacts, Stratum
from samples.soil.soil_types import is_organic, symbols
from samples.soil.units import Units

_NEAR_THE_GROUND_M = Decimal(2)  # a first sample below this says nothing of the surface
_BELOW_THE_LAST_M = Decimal("0.3")


class _Sighting(NamedTuple):
    top_m: Decimal
    bottom_m: Decimal | None
    description: str
    symbols: tuple[str, ...]
    soil: Soil

    @property
    def words(self) -> str:
        name = f"organic {self.soil.main}" if self.symbols and self.symbols[0][0] == "O" else self.soil.main
        return self.description or f"{name.capitalize()} ({'-'.join(self.symbols)})"


def _sighting(top_m: Decimal, bottom_m: Decimal | None, description: str, uscs: str = "") -> _Sighting:
    soil, found = soil_in(description), symbols(uscs)
    if found:
        main = soil.main or soil_of(uscs, "").main
        soil = soil._replace(main=main, organic=is_organic(uscs))
    return _Sighting(top_m, bottom_m, " ".join(description.split()), found, soil)


def _of_sample(sample: SampleFacts) -> Iterator[_Sighting]:
    if sample.top_m is not None:
        yield _sighting(sample.top_m, sample.bottom_m, sample.description, sample.uscs)
    parts = [(can.depth_m, can.description) for can in sample.specimens if not can.void_reason]
    parts += [(each.depth_m, row.text("SPEC_DESC")) for each in sample.reported for row in each.rows]
    for own_m, description in parts:
        if (depth_m := sample.top_m if own_m is None else own_m) is not None:
            yield _sighting(depth_m, None, description)


def _sightings(samples: Iterable[SampleFacts]) -> list[_Sighting]:
    """One for each depth, from the top down."""
    every = [each for sample in samples for each in _of_sample(sample) if each.top_m >= 0]
    # "As above" names no soil. Where nothing does, as in another language, the words themselves are compared.
    telling = [each for each in every if each.soil.main or each.soil.made]
    by_depth: dict[Decimal, _Sighting] = {}
    for each in telling or [each for each in every if each.description]:
        by_depth.setdefault(each.top_m, each)
    return [by_depth[depth] for depth in sorted(by_depth)]


def _alike(one: _Sighting, other: _Sighting) -> bool:
    a, b = one.soil, other.soil
    if a.made or b.made:  # fill is a mixture, whatever one jar of it holds
        return a.made == b.made
    if not a.main:
        return one.description.casefold() == other.description.casefold()
    if one.symbols and other.symbols and set(one.symbols).isdisjoint(other.symbols):
        return False
    return (a.main, a.organic) == (b.main, b.organic) and {a.consistency, b.consistency} != {"soft", "stiff"}


def _runs(sightings: Iterable[_Sighting]) -> list[list[_Sighting]]:
    runs: list[list[_Sighting]] = []
    kinds: dict[object, _Sighting] = {}  # one of each in the last run
    for each in sightings:
        if runs and all(_alike(each, other) for other in kinds.values()):
            runs[-1].append(each)
        else:
            runs.append([each])
            kinds.clear()
        kinds.setdefault((each.soil, each.symbols), each)
    return runs


def _round(depth_m: Decimal, units: Units) -> Decimal:
    """A guess should not look measured."""
    step = Decimal("0.1") * units.metres
    return round(depth_m / step) * step


def _boundary(upper: _Sighting, lower: _Sighting, units: Units) -> Decimal:
    """Half way across the ground that nobody sampled. Each sample stays in its own stratum."""
    foot = min(upper.bottom_m or upper.top_m, lower.top_m)
    guess = _round((foot + lower.top_m) / 2, units)
    return guess if upper.top_m < guess and foot <= guess <= lower.top_m else lower.top_m


def _foot(run: Sequence[_Sighting], units: Units) -> Decimal:
    deepest = max(each.bottom_m or each.top_m for each in run)
    return deepest if deepest > run[-1].top_m else _round(deepest + _BELOW_THE_LAST_M, units)


def proposed_strata(samples: Iterable[SampleFacts], units: Units = Units.SI) -> list[Stratum]:
    """One for each run of like soil in a boring, with the run's commonest description."""
    if not (runs := _runs(_sightings(samples))):
        return []
    first = runs[0][0].top_m
    depths = [
        Decimal(0) if first <= _NEAR_THE_GROUND_M else first,
        *(_boundary(upper[-1], lower[0], units) for upper, lower in pairwise(runs)),
        _foot(runs[-1], units),
    ]
    strata = []
    for run, (top_m, bottom_m) in zip(runs, pairwise(depths), strict=True):
        described = [each for each in run if each.description] or run
        strata.append(
            Stratum(top_m, bottom_m, Counter(each.words for each in described).most_common(1)[0][0])
        )
    return strata
