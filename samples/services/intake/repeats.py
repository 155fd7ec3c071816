"""A test that is entered twice."""

from collections.abc import Hashable, Iterable

from django.db.models import QuerySet

from samples.models import Result, Specimen
from samples.models.prepared import Prepared
from samples.services.errors import Conflict
from samples.soil.entry import can_key
from samples.soil.facts import Limit, Purpose, SpecimenFacts


def _masses(test: SpecimenFacts) -> Hashable:
    """Net masses and dishes without a number are often filled to a round figure, so more must agree."""
    if test.for_limit is Limit.PLASTIC and not test.can:  # two small lots of threads can well weigh the same
        return None
    more = () if test.can and not test.net else (test.tare_g, test.dry_g)
    return None if None in (test.wet_g, *more[1:]) else (can_key(test.can), test.wet_g, *more)


def _reading(test: SpecimenFacts) -> Hashable:
    """What tells the points of a curve apart; None for a can that has none."""
    if test.purpose is Purpose.COMPACTION:
        return test.volume and test.volume.ring_wet_g
    return test.blows or test.penetration_mm or (test.limit if test.limit is Limit.PLASTIC else None)


class Repeats:
    """A sample's tests, among which a further one is looked for."""

    def __init__(self, tests: Iterable[SpecimenFacts] = ()) -> None:
        self._open_cans: set[str] = set()
        self._readings: dict[Hashable, set[Hashable]] = {}  # by masses
        for test in tests:
            self.add(test)

    def add(self, test: SpecimenFacts) -> None:
        if not test.void_reason:
            self._readings.setdefault(_masses(test), set()).add(_reading(test))
            if test.can and not test.weighed_out:
                self._open_cans.add(can_key(test.can))

    def of(self, test: SpecimenFacts, label: str = "") -> str:
        """Empty unless it repeats one. `label` is the sample's."""
        if self._open_cans and can_key(test.can) in self._open_cans:
            return f"{label} still has soil in can {test.can}. Weigh that out, or void it."
        alike = self._readings.get(masses) if (masses := _masses(test)) else None
        if alike and (_reading(test) is None or alike & {None, _reading(test)}):
            return f"This can of {label} is already stored. Correct or void that one on the sample's page."
        return ""


@Prepared
def _result(sample_id: int) -> QuerySet[Result]:
    return Result.objects.filter(pk=sample_id)


def repeat_of(specimen: Specimen) -> str:
    """Of a test that has just been stored, with its result. Empty unless it repeats another."""
    tests = {each.id: each for each in _result.get(specimen.sample_id).assessment.facts.specimens}
    test = tests.pop(specimen.pk)
    return Repeats(tests.values()).of(test, specimen.sample.label)


def refuse_repeat(specimen: Specimen) -> None:
    """Inside the write that stored it, which is then undone."""
    if why := repeat_of(specimen):
        raise Conflict(why, field="wet")
