"""A water content as evidence for others: where it lies, and in what soil."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from math import expm1
from typing import TypeVar

from msgspec import Struct

from samples.soil.checks.compared import Compared, level_of
from samples.soil.descriptions import Soil, soil_in, soil_of
from samples.soil.facts import Purpose, SampleFacts, SpecimenFacts, Stratum, stratum_at
from samples.soil.results import Assessment


class Point(Struct, frozen=True):
    depth: float | None
    level: float | None  # None where it cannot speak for its neighbours
    soil: Soil
    sample: SampleFacts
    row: Compared | None  # None for another laboratory's result, or a stored one
    stratum: Stratum | None = None  # where it is of that soil

    @property
    def of_known_ground(self) -> bool:
        """Whether it is a natural result of a soil that was logged."""
        return bool(self.soil.main) and (self.row is None or self.row.specimen.purpose is Purpose.NATURAL)

    def w(self, level: float) -> Decimal:
        return self.row.w if self.row and self.row.w is not None else Decimal(f"{expm1(level):.6f}")


_P = TypeVar("_P", bound=Point)


def undoubted(points: Iterable[_P]) -> list[_P]:
    return [point for point in points if (row := point.row) is None or not (row.doubt or row.swapped)]


def _soil(sample: SampleFacts, specimen: SpecimenFacts | None) -> Soil:
    """A layer's own description goes before the sample's symbol."""
    apart = specimen and specimen.description and not (sample.uscs and specimen.depth_m is None)
    if specimen and apart and (own := soil_in(specimen.description)).main:
        return own
    return soil_of(sample.uscs, sample.description)


def _point(
    sample: SampleFacts,
    own_depth: Decimal | None,
    level: float | None,
    specimen: SpecimenFacts | None = None,
    row: Compared | None = None,
) -> Point:
    depth = sample.top_m if own_depth is None else own_depth
    soil, within = _soil(sample, specimen), None
    if sample.strata and (stratum := stratum_at(sample.strata, depth)):
        logged = soil_in(stratum.description)
        # A jar that is plainly of another soil is a lens, and says nothing of its stratum.
        if not (soil.main and logged.main) or soil.family == logged.family:
            within = stratum
            soil = soil._replace(consistency=soil.consistency or logged.consistency) if soil.main else logged
    return Point(None if depth is None else float(depth), level, soil, sample, row, within)


def of_row(row: Compared) -> Point:
    return _point(row.sample, row.specimen.depth_m, None if row.doubt else row.level, row.specimen, row)


def of_other_laboratories(samples: Iterable[SampleFacts]) -> Iterator[Point]:
    for sample in samples:
        for item in sample.reported:
            if item.w is not None and item.w > 0 and item.purpose is Purpose.NATURAL and not item.stabilised:
                yield _point(sample, item.depth_m, level_of(float(item.w)))


def of_stored(assessment: Assessment) -> Iterator[Point]:
    """Its natural results that no flag questions."""
    for can, result in assessment.by_specimen():
        if can.purpose is Purpose.NATURAL and result.phases.w and not result.w_in_doubt:
            yield _point(assessment.facts, can.depth_m, level_of(float(result.phases.w)), can)
    yield from of_other_laboratories([assessment.facts])
