"""A specimen's stage, and which open test holds a can."""

from collections.abc import Iterable, Sequence

from django.db.models import F, QuerySet

from samples.models import Drying, Specimen, Weighing
from samples.models.prepared import Prepared
from samples.models.specimens import standing, stays_of, weighings_of
from samples.services.base import chunks
from samples.services.bulk import update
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


def stage_of(specimen: Specimen, weighings: Sequence[Weighing], stays: Sequence[Drying]) -> Stage:
    """Its weighings are in the order entered."""
    kinds = [each.kind for each in standing(weighings)]
    return _stage(
        void=bool(specimen.void_reason),
        wet=Weighing.Kind.WET in kinds,
        dries=kinds.count(Weighing.Kind.DRY),
        dries_before_stay=max((stay.dries_before for stay in stays), default=None),
    )


def columns_of(stage: Stage) -> dict[str, object]:
    """For writers of many tests, which then call `take_free_cans`."""
    return {"stage": stage.value} | ({} if stage in Specimen.OPEN else {"holds_can": False})


def stage_columns(test: SpecimenFacts) -> dict[str, object]:
    stay = test.dryings[-1].dries_before if test.dryings else None
    return columns_of(
        _stage(void=bool(test.void_reason), wet=bool(test.wet), dries=len(test.dries), dries_before_stay=stay)
    )


@Prepared
def _holding(key: str) -> QuerySet[Specimen]:
    return Specimen.objects.filter(can_key=key, holds_can=True)


def holder_of(can: str) -> Specimen | None:
    return _holding.first(can_key(can))


def take_free_cans(specimen_ids: Sequence[int]) -> None:
    """For rows from paper or a file. An open one takes its can if it is free; of several, the last does."""
    for ids in chunks(sorted(specimen_ids, reverse=True)):
        held = Specimen.objects.filter(holds_can=True).values("can_key")
        wanting = Specimen.objects.filter(pk__in=ids, stage__in=Specimen.OPEN).exclude(can_key="")
        takers = dict(wanting.exclude(can_key__in=held).order_by("id").values_list("can_key", "pk"))
        Specimen.objects.filter(pk__in=takers.values()).update(holds_can=True)


def stays_after(weighing: Weighing, current: list[Weighing], stays: Iterable[Drying]) -> list[Drying]:
    """Those that count this among the dry weighings before them. `current` includes it."""
    dries = [each for each in current if each.kind == Weighing.Kind.DRY]
    return [stay for stay in stays if stay.dries_before > dries.index(weighing)] if weighing in dries else []


def uncount_dry(specimen: Specimen, withdrawn: Weighing, current: list[Weighing]) -> None:
    later = [stay.pk for stay in stays_after(withdrawn, current, specimen.dryings.all())]
    Drying.objects.filter(pk__in=later).update(dries_before=F("dries_before") - 1)


def settle(
    specimen: Specimen,
    weighings: Sequence[Weighing] | None = None,
    stays: Sequence[Drying] | None = None,
    *,
    at_bench: bool = False,
) -> None:
    """Sets the stage from the records, and takes or frees the can. At the bench a held can is refused.

    An open test that did not get its can stays without: a correction must not turn the can's number to it.
    """
    stage = stage_of(
        specimen,
        weighings_of(specimen.pk) if weighings is None else weighings,
        stays_of(specimen.pk) if stays is None else stays,
    )
    passed_over = specimen.stage in Specimen.OPEN and not (specimen.holds_can or at_bench)
    holds = bool(specimen.can_key) and stage in Specimen.OPEN and not passed_over
    if holds and not specimen.holds_can and (holder := holder_of(specimen.can)):
        if at_bench:
            raise CanInUse(holder)
        holds = False
    if (stage, holds) != (specimen.stage, specimen.holds_can):
        specimen.stage, specimen.holds_can = stage, holds
        update(Specimen, {specimen.pk: {"stage": stage.value, "holds_can": holds}})
