"""What w to expect of a described soil: what it usually holds, moved towards what it holds on this job."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cache, cached_property
from math import expm1, sqrt
from operator import attrgetter
from statistics import median
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import astuple

from samples.soil.checks import usual
from samples.soil.checks.compared import level_of
from samples.soil.checks.points import Point, of_stored, undoubted
from samples.soil.checks.words import per_cent
from samples.soil.descriptions import COARSE, Soil
from samples.soil.facts import Limit, Purpose, SampleFacts
from samples.soil.kinds import Kind, TestKey
from samples.soil.phases import specimen_w
from samples.soil.results import Assessment
from samples.soil.wording import counted

Elsewhere = Callable[[], Iterable[Assessment]]  # reads the job's other results, if a row is odd

_EITHER_SIDE = 30  # in the order of entry, which keeps time linear
_UNREMARKABLE_GAP = 0.3
_MEDIAN_GAP = 0.765  # of Student's t with three degrees of freedom, in scatters
_USUAL_SCATTERS, _ABSURD_SCATTERS, _OVERFULL_SCATTERS = 2, 6.5, 4
_ENOUGH_TO_QUOTE = 3
_LIQUIDITY = {"soft": 0.5, "stiff": 0.05}
_USUAL_LIQUIDITY = 0.25


class OwnLimits(NamedTuple):
    plastic: float
    liquid: float
    passing_425_pct: float

    def level(self, soil: Soil) -> float:
        """Stones hold less water than the fines that were tested, but not none."""
        liquidity = _LIQUIDITY.get(soil.consistency, _USUAL_LIQUIDITY)
        of_fines = self.plastic + liquidity * (self.liquid - self.plastic)
        return level_of(of_fines * sqrt(self.passing_425_pct / 100))


def own_limits(sample: SampleFacts, depth_m: Decimal | None) -> OwnLimits | None:
    """For a can at this depth of its own, if it has one. Our latest test goes first.

    Ours are the middles of their cans: that is near enough, and their curve is drawn later.
    """
    if not sample.reported and len(sample.specimens) < 2:  # each limit takes a can
        return None

    def is_near(other_m: Decimal | None) -> bool:
        return depth_m is None or other_m in (None, depth_m)

    tests: dict[TestKey, dict[Limit | None, list[float]]] = defaultdict(lambda: defaultdict(list))
    for can in sample.specimens:
        counts = can.purpose is Purpose.LIMITS and not (can.void_reason or can.omitted_reason)
        if counts and is_near(can.depth_m) and (w := specimen_w(can)):
            tests[can.test][can.for_limit].append(float(w))
    found = [
        (median(cans[Limit.PLASTIC]), median(cans[Limit.LIQUID]), sample.of_test(test).passing_425_pct)
        for test, cans in sorted(tests.items(), key=lambda each: -each[0].number)
        if Limit.PLASTIC in cans and Limit.LIQUID in cans and not sample.of_test(test).non_plastic
    ]
    found += [
        (float(each.plastic_limit or 0), float(each.liquid_limit or 0), each.passing_425_pct)
        for each in sample.reported
        if each.kind is Kind.LIMITS and not each.stabilised and is_near(each.depth_m)
    ]
    sound = (
        OwnLimits(low, high, float(max(share or 100, 1))) for low, high, share in found if 0 < low < high
    )
    return next(sound, None)


class Estimate(Struct, frozen=True):
    level: float
    scatter: float
    point: Point
    alike: Sequence[Point]  # of the same stratum, or described alike
    kin: Sequence[Point]  # all of its family, those too
    limits: OwnLimits | None

    def is_ordinary(self, level: float) -> bool:
        return abs(level - self.level) < _USUAL_SCATTERS * self.scatter

    def is_absurd(self, level: float) -> bool:
        """Sand and gravel can drain to almost nothing, but hold no more than their voids."""
        soil, scatters = self.point.soil, (level - self.level) / self.scatter
        rigid = soil.main in COARSE and not (soil.made or soil.organic or soil.organic_parts or soil.topsoil)
        return not -_ABSURD_SCATTERS <= scatters <= (_OVERFULL_SCATTERS if rigid else _ABSURD_SCATTERS)

    def in_words(self) -> list[str]:
        """What it rests on, each such as "the 9.1 % to 14.0 % of 6 other results in unit Till"."""
        point, soil = self.point, self.point.soil
        said = []
        if point.stratum and (same := [each for each in self.alike if _in_one_stratum(each, point)]):
            by_unit = all(each.stratum and each.stratum.unit for each in (point, *same))
            said.append(
                _range(
                    same,
                    f"in the unit {point.stratum.unit}" if by_unit else "in its stratum or one logged alike",
                )
            )
        elif self.alike:
            said.append(_range(self.alike, f"of {soil.in_words}"))
        elif self.kin:
            said.append(_range(self.kin, f"of {soil.family}"))
        if len(self.alike) < _ENOUGH_TO_QUOTE:
            middle, room = usual.level(soil), _USUAL_SCATTERS * usual.scatter(soil)
            low, high = (float(f"{expm1(middle + side):.2g}") for side in (-room, room))
            said.append(f"the {low:.0f} to {high:.0f} % that {soil.in_words} usually holds")
        if limits := self.limits:
            said.append(f"its own limits of about {limits.plastic:.0f} and {limits.liquid:.0f} %")
        return said


def _range(others: Sequence[Point], where: str) -> str:
    ws = sorted(each.w(each.level or 0) for each in others)
    span = " to ".join(dict.fromkeys(map(per_cent, (ws[0], ws[-1]))))
    return f"the {span} of {counted(len(ws), 'other result')} {where}"


class _Seen(Point, frozen=True, kw_only=True):
    excess: float  # over what its soil usually holds, so that a soft clay can speak for a stiff one
    usual_gap: float


class _Families:
    """Results by the family of their soil, in the order of entry."""

    def __init__(self, points: Iterable[Point]) -> None:
        self._seen: dict[str, list[_Seen]] = defaultdict(list)
        usual_of = cache(lambda soil: (soil.family, usual.level(soil), usual.scatter(soil) * _MEDIAN_GAP))
        for point in sorted(points, key=attrgetter("sample.id")):
            if point.of_known_ground and point.level is not None:
                family, level, gap = usual_of(point.soil)
                self._seen[family].append(_Seen(*astuple(point), excess=point.level - level, usual_gap=gap))
        self._ids = {family: [each.sample.id for each in its] for family, its in self._seen.items()}

    def beside(self, point: Point) -> list[_Seen]:
        family = point.soil.family
        at = bisect_left(self._ids.get(family, ()), point.sample.id)
        return self._seen[family][max(at - _EITHER_SIDE, 0) : at + _EITHER_SIDE]


def _in_one_stratum(one: Point, other: Point) -> bool:
    """In any borings: by the name of their unit, or else by the logger's very words."""
    own, its = one.stratum, other.stratum
    if own is None or its is None:
        return False
    return (
        own.unit_key == its.unit_key
        if own.unit and its.unit
        else bool(own.description) and own.description == its.description
    )


def _alike(point: Point, kin: Sequence[_Seen]) -> list[_Seen]:
    """Those of its stratum or its description. Two named units are told apart by their names alone."""
    soil, stratum = point.soil, point.stratum
    unit = stratum and stratum.unit
    return [
        each
        for each in kin
        if (each.soil == soil and not (unit and each.stratum and each.stratum.unit))
        or (stratum and _in_one_stratum(each, point))
    ]


def _towards(start: float, seen: Sequence[float], worth: float) -> float:
    """`start` counts as `worth` results. The median, as some of these may be slips."""
    return start + (median(seen) - start) * len(seen) / (len(seen) + worth) if seen else start


def _estimate(families: _Families, point: Point) -> Estimate:
    weights, soil = usual.FIT.weights, point.soil
    kin = [each for each in undoubted(families.beside(point)) if each.row is not point.row]
    kin.sort(key=attrgetter("excess"))  # which leaves the four medians little to sort
    alike = _alike(point, kin)
    excess, spread = 0.0, 1.0
    for others, worth in ((kin, weights["kin"]), (alike, weights["alike"])):
        excess = _towards(excess, [each.excess for each in others], worth)
    for others in (kin, alike):
        gaps = [abs(each.excess - excess) / each.usual_gap for each in others]
        spread = _towards(spread, gaps, weights["spread"])
    level, scatter = usual.level(soil) + excess, usual.scatter(soil) * spread * weights["narrowing"]
    if limits := own_limits(point.sample, point.row.specimen.depth_m if point.row else None):
        level += (limits.level(soil) - level) * weights["limits"]
        scatter *= weights["narrowing by limits"]
    return Estimate(level, scatter, point, alike, kin, limits)


class LikeSoils:
    """The natural results of a job whose soil is known."""

    def __init__(
        self, points: Sequence[Point], samples: Sequence[SampleFacts], elsewhere: Elsewhere | None
    ) -> None:
        self._points, self._samples, self._elsewhere = points, samples, elsewhere
        self._middles: dict[tuple[Soil, int], float] = {}

    @cached_property
    def _at_hand(self) -> _Families:
        return _Families(self._points)

    @cached_property
    def _all(self) -> _Families:
        known, found = {sample.id for sample in self._samples}, self._elsewhere() if self._elsewhere else ()
        stored = [point for each in found if each.facts.id not in known for point in of_stored(each)]
        return _Families([*self._points, *stored])

    def stands_out(self, point: Point, level: float) -> bool:
        """The quick look that spares most rows a closer one."""
        stretch = point.soil, point.sample.id // _EITHER_SIDE
        if (middle := self._middles.get(stretch)) is None:
            seen = [each.excess for each in self._at_hand.beside(point)]
            middle = usual.level(point.soil) + _towards(0, seen, usual.FIT.weights["kin"])
            self._middles[stretch] = middle
        return abs(level - middle) > _UNREMARKABLE_GAP

    def estimate(self, point: Point) -> Estimate:
        found = _estimate(self._at_hand, point)
        if self._elsewhere is None or (point.level is not None and found.is_ordinary(point.level)):
            return found
        return _estimate(self._all, point)
