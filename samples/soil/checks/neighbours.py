"""What w to expect of a specimen, from the results next to it in depth or in its batch."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from math import log
from statistics import median

from msgspec.structs import replace

from samples.soil.checks import usual
from samples.soil.checks.compared import Compared
from samples.soil.checks.like_soil import Elsewhere, Estimate, LikeSoils
from samples.soil.checks.points import Point, of_other_laboratories, of_row, undoubted
from samples.soil.checks.words import per_cent
from samples.soil.facts import Purpose, SampleFacts
from samples.soil.wording import listed

_Bump = tuple[float, float, float]  # weight, level, scatter

_ANY_SOIL = log(25), 0.7  # a usual level and its scatter, where nothing is logged
_SHORTEST_PROFILE = 3
_FALL_WITH_DISTANCE, _WEIGHT_AFAR, _WEIGHT_IN_BATCH = 0.25, 0.07, 0.5
_WEIGHT_OF_MIDDLE = 0.7
_WEIGHT_OF_TREND = 1.5
_WEIGHT_OF_TOPSOIL, _TOPSOIL_M = 1.0, 3
_WEIGHT_OF_REPLICATE = 4.0
_WEIGHT_OF_ANY_SOIL = 0.15
_WEIGHT_WITH_NO_DEPTH = 3
_SHARE_IN_ORGANIC_PARTS, _ORGANIC_PARTS = 0.15, (0.8, 0.6)  # how much wetter, and the scatter
_SCATTER_PER_STEP = 0.7
_NEAR, _REACH = 4, 8  # neighbours on each side
_USUAL_STEP = 0.35  # counted as one more step, so that a few close results do not promise uniform ground
_LEAST_SCATTER = _REPLICATE_SCATTER = 0.04
_UNREMARKABLE_GAP, _MUCH_THE_SAME = 0.25, 0.2
_WEIGHTS_IN_BATCH, _WEIGHTS_IN_DEPTH = (
    [max(_FALL_WITH_DISTANCE**at, least) for at in range(_REACH)]
    for least in (_WEIGHT_IN_BATCH, _WEIGHT_AFAR)
)


class Profile:
    """Results in order of depth, or of entry where they have no depth."""

    def __init__(self, points: Iterable[Point], like_soils: LikeSoils) -> None:
        self.like_soils = like_soils
        self.points: list[Point] = []
        self.levels: list[float] = []
        self.places: list[tuple[Point, int, int]] = []  # where the results before it end and after it begin
        for point in points:
            before = len(self.points)
            if point.level is not None:
                self.points.append(point)
                self.levels.append(point.level)
            self.places.append((point, before, len(self.points)))

    @cached_property
    def _ranked(self) -> list[float]:
        return sorted(self.levels)

    def share_like(self, level: float) -> float:
        """For one of its levels, the share of the others that are much the same. One may be chance."""
        low, high = level - _MUCH_THE_SAME, level + _MUCH_THE_SAME
        others = bisect_right(self._ranked, high) - bisect_left(self._ranked, low) - 1
        return max(others - 1, 0) / len(self.levels)

    def stands_out(self, level: float, before: int, after: int) -> bool:
        """The quick look that spares most rows a closer one."""
        near = sorted(self.levels[max(before - 2, 0) : before] + self.levels[after : after + 2])
        if not near:
            return True
        middle = len(near) // 2
        return abs(level - (near[middle] + near[~middle]) / 2) > _UNREMARKABLE_GAP


def profiles(
    rows: Sequence[Compared], samples: Sequence[SampleFacts], elsewhere: Elsewhere | None = None
) -> list[Profile]:
    """Every row is in exactly one. Organic soils, and specimens made wet on purpose, keep to themselves."""
    points = [of_row(row) for row in rows]
    points += of_other_laboratories(samples)
    like_soils = LikeSoils(points, samples, elsewhere)
    borings: dict[tuple[object, ...], list[Point]] = defaultdict(list)
    for point in points:
        specimen = point.row.specimen if point.row else None
        if specimen is None and point.depth is None:
            continue
        batch = specimen.batch if specimen and point.depth is None else None
        purpose = specimen.purpose if specimen else Purpose.NATURAL
        borings[purpose, point.soil.organic, point.sample.boring, batch].append(point)
    found = []
    loose: dict[tuple[object, ...], list[Point]] = defaultdict(list)
    for key, boring in borings.items():
        if len(boring) >= _SHORTEST_PROFILE:
            found.append(Profile(sorted(boring, key=lambda point: point.depth or 0), like_soils))
            continue
        for point in boring:
            if point.row:
                loose[*key[:2], point.row.specimen.batch].append(replace(point, depth=None))
    return found + [Profile(batch, like_soils) for batch in loose.values()]


Place = tuple[Profile, Point, int, int]  # a point in its profile, as in Profile.places


class Expectation:
    """A likelihood for one row's level: a bump at each neighbour, and a wide one for any soil of its kind.

    One like neighbour is enough to make a level likely, so a change of soil or a layer is no surprise.
    """

    def __init__(self, profile: Profile, point: Point, before: int, after: int) -> None:
        self.profile, self.point = profile, point
        self.above = _undoubted(profile.points[max(before - _REACH, 0) : before])[::-1]
        self.below = _undoubted(profile.points[after : after + _REACH])
        self.scatter = self._scatter()
        self.like: list[float] = []  # levels of the near results that are not logged as another soil
        bumps = list(self._at_neighbours())
        bumps += self._elsewhere()
        self.by_soil = profile.like_soils.estimate(point) if point.of_known_ground else None
        bumps += self._of_its_soil(self.by_soil) if self.by_soil else [(_WEIGHT_OF_ANY_SOIL, *_ANY_SOIL)]
        total = sum([weight for weight, _, _ in bumps])
        self._bumps = [(0.368 * weight / total / wide, at, 3 * wide * wide) for weight, at, wide in bumps]
        self.peak = self.likelihood(max(self._bumps)[1])

    @property
    def reach(self) -> tuple[float, float]:
        """The levels outside which a repair would be no improvement."""
        levels = [at for _, at, _ in self._bumps]
        room = 0.8 if len(self.like) > 2 else 3
        return min(levels) - room, max(levels) + room

    def likelihood(self, level: float) -> float:
        """Each bump is Student's t with three degrees of freedom, whose tails allow for real ground."""
        total = 0.0
        for height, at, width in self._bumps:
            fall = 1 + (level - at) * (level - at) / width
            total += height / (fall * fall)
        return total

    def _at_neighbours(self) -> Iterator[_Bump]:
        weights = _WEIGHTS_IN_BATCH if self.point.depth is None else _WEIGHTS_IN_DEPTH
        for side in (self.above, self.below):
            like = [found for found in side if self._is_like(found[1])]
            self.like += [level for level, _ in like[:_NEAR]]
            for weight, (level, other) in zip(weights, like, strict=False):
                yield weight, level, self.scatter
                if self._is_replicate(other):
                    yield weight * _WEIGHT_OF_REPLICATE, level, _REPLICATE_SCATTER

    def _elsewhere(self) -> Iterator[_Bump]:
        if not self.like:
            return
        middle = median(self.like)
        yield _WEIGHT_OF_MIDDLE, middle, self.scatter
        depth, nearest = self.point.depth, self.nearest()
        if depth is None:
            return
        if self.above and self.below and all(self._is_like(point) for _, point in nearest):
            yield _WEIGHT_OF_TREND, (nearest[0][0] + nearest[1][0]) / 2, self.scatter * 0.7
        if not self.above and depth <= _TOPSOIL_M:
            # The shallowest sample is often topsoil or soft mud, far wetter than what lies under it.
            yield _WEIGHT_OF_TOPSOIL, middle + 0.7, 0.7

    def _of_its_soil(self, found: Estimate) -> Iterator[_Bump]:
        weight = usual.FIT.weights["against neighbours"]
        if self.point.depth is None:
            weight *= _WEIGHT_WITH_NO_DEPTH
        # Ground that has shown itself uniform says more than any description.
        weight *= min(self.scatter / found.scatter, 1) ** 2
        yield weight, found.level, found.scatter
        if self.point.soil.organic_parts:
            wetter, scatter = _ORGANIC_PARTS
            yield weight * _SHARE_IN_ORGANIC_PARTS, found.level + wetter, scatter
        yield _WEIGHT_OF_ANY_SOIL, usual.level(self.point.soil), 2 * usual.scatter(self.point.soil)

    def _is_like(self, other: Point) -> bool:
        own, its = self.point.soil, other.soil
        return (own.main == its.main and own.plastic == its.plastic) or not own.main or not its.main

    def _scatter(self) -> float:
        levels = [level for level, _ in (*reversed(self.above), *self.below)]
        steps = [abs(one - other) for one, other in pairwise(levels)]
        seen = median(steps) * len(steps) if steps else 0
        step = (seen + _USUAL_STEP) / (len(steps) + 1)
        return max(step * _SCATTER_PER_STEP, _LEAST_SCATTER)

    def _is_replicate(self, other: Point) -> bool:
        own = self.point
        if other.sample is not own.sample or other.row is None or own.row is None:
            return False
        return other.row.specimen.counts_for_sample and own.row.specimen.counts_for_sample

    def only_replicate(self) -> Point | None:
        """The other specimen of a sample that has just two."""
        found = [point for _, point in (*self.above, *self.below) if self._is_replicate(point)]
        return found[0] if len(found) == 1 else None

    def nearest(self) -> list[tuple[float, Point]]:
        return (
            self.above[:1] + self.below[:1] if self.above and self.below else (self.above or self.below)[:2]
        )

    def grounds(self, *, neighbours_suffice: bool) -> str:
        """What a w was compared with. Of a logged soil, only neighbours that have a say."""
        nearest, by_soil = [point for _, point in self.nearest()], self.by_soil
        telling = self._is_like if self.point.depth is not None else self._is_replicate
        said = [self.in_words()] if nearest and (by_soil is None or all(map(telling, nearest))) else []
        if by_soil and (self.point.stratum or not (said and neighbours_suffice)):
            said += by_soil.in_words()
        return ", and ".join(filter(None, (", ".join(said[:-1]), *said[-1:])))

    def in_words(self) -> str:
        """Such as "the 37.8 % and 40.1 % above and below"; empty if it has no neighbours."""
        nearest = self.nearest()
        if not nearest:
            return ""
        if all(self._is_replicate(point) for _, point in nearest):
            where = "of the same sample"
        elif self.point.depth is None:
            where = "next to it in the batch"
        else:
            where = listed([word for word, side in (("above", self.above), ("below", self.below)) if side])
        return f"the {listed([per_cent(point.w(level)) for level, point in nearest])} {where}"


def _undoubted(points: Sequence[Point]) -> list[tuple[float, Point]]:
    return [(point.level, point) for point in undoubted(points) if point.level is not None]
