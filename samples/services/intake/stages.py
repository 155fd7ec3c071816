"""A specimen's stage, and which open test holds a can."""

from django.db.models import F

from samples.models import Specimen, Weighing
from samples.models.specimens import standing
from samples.services.errors import CanInUse, Conflict
from samples.services.records.samples import check_changeable
from samples.soil.entry import can_key


def holder_of(can: str) -> Specimen | None:
    held = Specimen.objects.filter(can_key=can_key(can), holds_can=True)
    # Most cans are free, and the joins cost more to prepare than to run.
    return next(iter(held.select_related("sample__boring__project")), None) if held.exists() else None


def changeable_specimen(specimen_id: int) -> Specimen:
    specimen = Specimen.objects.select_related("sample__boring__project").get(pk=specimen_id)
    check_changeable(specimen.sample)
    if specimen.void_reason:
        raise Conflict(f"The test of {specimen} was voided: {specimen.void_reason}")
    return specimen


def uncount_dry(specimen: Specimen, withdrawn: Weighing, current: list[Weighing]) -> None:
    """Later stays in the oven have one dry weighing fewer before them. `current` still includes it."""
    dries = [weighing for weighing in current if weighing.kind == Weighing.Kind.DRY]
    if withdrawn in dries:
        later = specimen.dryings.filter(dries_before__gt=dries.index(withdrawn))
        later.update(dries_before=F("dries_before") - 1)


def settle(specimen: Specimen, weighings: list[Weighing] | None = None, *, at_bench: bool = False) -> None:
    """Sets the stage from the records, and takes or frees the can.

    At the bench a can that is held elsewhere is refused; a row from paper or a file goes without it.
    A stay in the oven that began after the last dry weighing opens a finished test again.
    """
    current = standing(specimen.weighings.order_by("id") if weighings is None else weighings)
    dries = [weighing for weighing in current if weighing.kind == Weighing.Kind.DRY]
    stay = specimen.dryings.order_by("id").last()
    if specimen.void_reason:
        stage = Specimen.Stage.VOID
    elif stay and stay.dries_before >= len(dries):
        stage = Specimen.Stage.DRYING
    elif dries:
        stage = Specimen.Stage.OUT
    else:
        weighed_wet = any(weighing.kind == Weighing.Kind.WET for weighing in current)
        stage = Specimen.Stage.WET if weighed_wet else Specimen.Stage.TARED
    holds = bool(specimen.can_key) and stage in Specimen.OPEN
    if holds and not specimen.holds_can and (holder := holder_of(specimen.can)):
        if at_bench:
            raise CanInUse(holder)
        holds = False
    if (stage, holds) != (specimen.stage, specimen.holds_can):
        specimen.stage, specimen.holds_can = stage, holds
        specimen.save(update_fields=["stage", "holds_can"])
