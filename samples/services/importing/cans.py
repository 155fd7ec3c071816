"""Stages and the holding of cans, for many specimens at once."""

from collections.abc import Sequence

from samples.models import Specimen
from samples.services.importing.stored import chunks
from samples.soil.facts import SpecimenFacts

Stage = Specimen.Stage


def stage_of(specimen: SpecimenFacts) -> Stage:
    if specimen.void_reason:
        return Stage.VOID
    if specimen.weighed_out:
        return Stage.OUT
    return Stage.DRYING if specimen.dryings else Stage.WET if specimen.wet else Stage.TARED


def take_free_cans(specimens: Sequence[tuple[int, str]]) -> None:
    """Under the lock, for open tests with their can keys. Of several in one can, the last takes it."""
    if not specimens:
        return
    held = set(Specimen.objects.filter(holds_can=True).values_list("can_key", flat=True))
    takers = {key: pk for pk, key in specimens if key and key not in held}
    for ids in chunks(list(takers.values())):
        Specimen.objects.filter(pk__in=ids).update(holds_can=True)
