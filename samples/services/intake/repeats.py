"""A test that is entered twice."""

from collections.abc import Iterable

from samples.models import Result, Specimen
from samples.services.errors import Conflict
from samples.soil.entry import can_key
from samples.soil.facts import SpecimenFacts

REMEDY = "Weigh that test out, correct it or void it instead."


def _repeats(test: SpecimenFacts, earlier: SpecimenFacts) -> bool:
    if earlier.void_reason or can_key(test.can) != can_key(earlier.can):
        return False
    if test.can and not earlier.weighed_out:
        return True
    if test.wet_g is None or test.wet_g != earlier.wet_g:
        return False
    # Net masses and dishes without a number are often filled to a round figure, so more must agree.
    same = (test.tare_g, test.dry_g) == (earlier.tare_g, earlier.dry_g) and bool(test.tare or test.dry)
    return same or bool(test.can and not test.net)


def repeated(test: SpecimenFacts, others: Iterable[SpecimenFacts]) -> SpecimenFacts | None:
    """The one among its sample's other tests that it repeats."""
    return next((earlier for earlier in others if _repeats(test, earlier)), None)


def in_words(label: str, earlier: SpecimenFacts) -> str:
    if earlier.can and not earlier.weighed_out:
        return f"{label} has an open test in can {earlier.can}."
    return f"This test of {label} is already stored."


def repeat_of(specimen: Specimen) -> str:
    """Of a test that has just been stored, with its result. Empty unless it repeats another."""
    tests = {each.id: each for each in Result.objects.get(pk=specimen.sample_id).assessment.facts.specimens}
    earlier = repeated(tests.pop(specimen.pk), tests.values())
    return in_words(specimen.sample.label, earlier) if earlier else ""


def refuse_repeat(specimen: Specimen) -> None:
    """Inside the write that stored it, which is then undone."""
    if why := repeat_of(specimen):
        raise Conflict(f"{why} {REMEDY}", field="wet")
