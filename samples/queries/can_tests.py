"""Which test a can's number stands for."""

from functools import cache

from django.db.models import Exists, OuterRef, Q, QuerySet

from samples.models import Drying, Specimen, Weighing
from samples.models.prepared import Prepared, Replanned
from samples.soil.entry import can_key

_RECENT = 10  # of a can's weighings-out, among which its last holder is looked for
# As `replaces=None`, for which SQLite would go through that column's index: nearly every weighing.
_NO_CORRECTION = ~Q(replaces__isnull=False)


def _live_tests(key: str) -> QuerySet[Specimen]:
    tests = Specimen.objects.filter(can_key=key).exclude(stage=Specimen.Stage.VOID)
    return tests.select_related("sample__boring__project").order_by("-id")


@Prepared
def _holding(key: str) -> QuerySet[Specimen]:
    return _live_tests(key).filter(holds_can=True).order_by()


@cache
def _others(limit: int) -> Replanned[[str], Specimen]:
    return Replanned(lambda key: _live_tests(key).filter(holds_can=False)[:limit])


@Replanned
def _weighings_out(key: str) -> QuerySet[Weighing]:
    """The latest dry weighings that finished an open test, newest first, each with `of_row`."""
    own = Weighing.objects.filter(specimen=OuterRef("specimen"))
    went_back = Drying.objects.filter(specimen=OuterRef("specimen"), dries_before=OuterRef("position") - 1)
    dries = Weighing.objects.filter(specimen__can_key=key, specimen__void_reason="", kind=Weighing.Kind.DRY)
    dries = dries.exclude(source__in=Weighing.OF_A_SHEET).select_related("specimen")
    dries = dries.annotate(of_row=Exists(own.filter(_NO_CORRECTION, source__in=Weighing.OF_A_SHEET)))
    # A test that is typed whole on its sample's page has no times, and was never open.
    was_open = Q(of_row=True) | Q(source=Weighing.Source.API) | Exists(own.exclude(weighed_at=None))
    dries = dries.filter(was_open, Q(position=1) | Exists(went_back), _NO_CORRECTION)
    return dries.order_by("-id")[:_RECENT]


def _last_freeing(key: str) -> Weighing | None:
    """The weighing with which a test last gave up the can."""
    last = None
    for dry in reversed(_weighings_out(key)):
        # A row from paper or a file did not get a can that an earlier test still held, unless it
        # was edited: its can may have been corrected since.
        passed_over = (
            last is not None
            and vars(dry)["of_row"]
            and dry.position == dry.specimen.version == 1
            and last.specimen_id < dry.specimen_id
            and dry.specimen.created_at < last.entered_at
        )
        last = last if passed_over else dry
    return last


def tests_in_can(can: str, limit: int) -> list[Specimen]:
    """The test that holds the can, or else the one that held it last. Then the others, newest first."""
    if not (key := can_key(can)):
        return []
    first = _holding(key)
    if len(first) == limit:
        return first
    others = _others(limit)(key)
    if others and not first and (freed := _last_freeing(key)):
        newest = others[0]
        # An open row from after that was kept from the can only by a test that has since been voided.
        waits = newest.stage in Specimen.OPEN and newest.created_at > freed.entered_at
        if newest.pk != freed.specimen_id and not waits:
            first = list(_live_tests(key).filter(pk=freed.specimen_id))
    return [*first, *(test for test in others if test not in first)][:limit]


def voided_in(can: str) -> Specimen | None:
    """The can's latest specimen, if it was voided with no dry mass: its soil may be in the can still."""
    specimens = Specimen.objects.filter(can_key=can_key(can)).exclude(can_key="")
    last = specimens.select_related("sample__boring__project").order_by("id").last()
    return (
        last
        if last and last.void_reason and not last.weighings.filter(kind=Weighing.Kind.DRY).exists()
        else None
    )


def rival_of(test: Specimen) -> Specimen | None:
    """Another test that its can's number could be taken to mean: one that is open, or was entered later."""
    rivals = _live_tests(test.can_key).filter(Q(pk__gt=test.pk) | Q(stage__in=Specimen.OPEN))
    return rivals.exclude(pk=test.pk).first() if test.can_key else None
