"""A specimen's stage, which open test holds a can, and what answers a return."""

from collections.abc import Sequence

from django.db.models import F

from samples.models import Sample, Specimen, Weighing
from samples.models.specimens import standing
from samples.services.base import chunks
from samples.services.errors import CanInUse
from samples.soil.entry import can_key
from samples.soil.facts import SpecimenFacts

Stage = Specimen.Stage


def _stage(*, void: bool, wet: bool, dries: int, dries_before_stay: int | None) -> Stage:
    """A stay in the oven that began after the last dry weighing opens a finished test again."""
    if void:
        return Stage.VOID
    if dries_before_stay is not None and dries_before_stay >= dries:
        return Stage.DRYING
    return Stage.OUT if dries else Stage.WET if wet else Stage.TARED


def stage_columns(test: SpecimenFacts) -> dict[str, object]:
    """For writers of many tests, which then call `take_free_cans`."""
    stay = test.dryings[-1].dries_before if test.dryings else None
    stage = _stage(
        void=bool(test.void_reason), wet=bool(test.wet), dries=len(test.dries), dries_before_stay=stay
    )
    return {"stage": stage.value} | ({} if stage in Specimen.OPEN else {"holds_can": False})


def holder_of(can: str) -> Specimen | None:
    held = Specimen.objects.filter(can_key=can_key(can), holds_can=True)
    # Most cans are free, and the joins cost more to prepare than to run.
    return next(iter(held.select_related("sample__boring__project")), None) if held.exists() else None


def take_free_cans(specimen_ids: Sequence[int]) -> None:
    """For rows from paper or a file. An open one takes its can if it is free; of several, the last does."""
    for ids in chunks(sorted(specimen_ids, reverse=True)):
        held = Specimen.objects.filter(holds_can=True).values("can_key")
        wanting = Specimen.objects.filter(pk__in=ids, stage__in=Specimen.OPEN).exclude(can_key="")
        takers = dict(wanting.exclude(can_key__in=held).order_by("id").values_list("can_key", "pk"))
        Specimen.objects.filter(pk__in=takers.values()).update(holds_can=True)


def uncount_dry(specimen: Specimen, withdrawn: Weighing, current: list[Weighing]) -> None:
    """Later stays in the oven have one dry weighing fewer before them. `current` still includes it."""
    dries = [weighing for weighing in current if weighing.kind == Weighing.Kind.DRY]
    if withdrawn in dries:
        later = specimen.dryings.filter(dries_before__gt=dries.index(withdrawn))
        later.update(dries_before=F("dries_before") - 1)


def settle(
    specimen: Specimen,
    weighings: list[Weighing] | None = None,
    *,
    at_bench: bool = False,
    take_can: bool = True,
) -> None:
    """Sets the stage from the records, and takes or frees the can. At the bench a held can is refused."""
    kinds = [
        each.kind for each in standing(specimen.weighings.order_by("id") if weighings is None else weighings)
    ]
    stage = _stage(
        void=bool(specimen.void_reason),
        wet=Weighing.Kind.WET in kinds,
        dries=kinds.count(Weighing.Kind.DRY),
        dries_before_stay=specimen.dryings.order_by("id").values_list("dries_before", flat=True).last(),
    )
    holds = take_can and bool(specimen.can_key) and stage in Specimen.OPEN
    if holds and not specimen.holds_can and (holder := holder_of(specimen.can)):
        if at_bench:
            raise CanInUse(holder)
        holds = False
    if (stage, holds) != (specimen.stage, specimen.holds_can):
        specimen.stage, specimen.holds_can = stage, holds
        specimen.save(update_fields=["stage", "holds_can"])


def is_answered(sample: Sample, *, in_full: bool) -> bool:
    """Any change answers a return for a correction. A repeat needs a new test, or a word on why not."""
    return bool(sample.returned_for) and (in_full or sample.returned_for == Sample.Return.CORRECTION)


def answer_return(sample: Sample, *, in_full: bool = False) -> None:
    """Sends a returned sample back to review."""
    if is_answered(sample, in_full=in_full):
        sample.returned_for = ""
        sample.save(update_fields=["returned_for"])
