"""A project's stored results, as evidence of what its soils hold."""

from collections.abc import Iterable, Iterator
from functools import partial

from django.db.models import F, Max, Q, QuerySet
from django.db.models.functions import Abs
from msgspec.structs import replace

from samples.models import Boring, Result, Sample, Test
from samples.models.prepared import Prepared
from samples.models.results import decode
from samples.soil.checks.like_soil import Elsewhere
from samples.soil.facts import Stratum
from samples.soil.kinds import Kind
from samples.soil.results import Assessment

# Keys rise in the order of entry, so a range of them is a cheap "near". Most jars are never tested.
_KEYS_EITHER_SIDE = 2000
_MOST_SAMPLES = 150
_FINISHED = (Test.State.IN_REVIEW, Test.State.APPROVED)


@Prepared
def _logs(boring_ids: set[int]) -> QuerySet[Boring]:
    return Boring.objects.only("log").filter(pk__in=boring_ids)


def strata_of(boring_ids: Iterable[int]) -> dict[int, tuple[Stratum, ...]]:
    """As they are logged now. An approved result holds those that it was signed in."""
    return {each.pk: each.strata for each in _logs(set(boring_ids))}


@Prepared
def _tested(
    project_id: int, sample_id: int, first_id: int, last_id: int
) -> QuerySet[Sample, tuple[int, int]]:
    tests = Test.objects.filter(
        Q(kind=Kind.MOISTURE) | Q(external=True), sample__id__range=(first_id, last_id)
    )
    tested = tests.filter(project=project_id, state__in=_FINISHED).values("sample")
    samples = Sample.objects.filter(pk__in=tested, retired=False, boring__retired=False)
    return samples.order_by(Abs(F("id") - sample_id), "id").values_list("id", "boring_id")[:_MOST_SAMPLES]


@Prepared
def _bodies(sample_ids: Iterable[int]) -> QuerySet[Result, tuple[int, str]]:
    return Result.objects.filter(sample__in=sample_ids).order_by("sample_id").values_list("sample", "body")


def _nearest(project_id: int, sample_id: int | None) -> Iterator[Assessment]:
    if sample_id is None:
        sample_id = Sample.objects.filter(project=project_id).aggregate(last=Max("id"))["last"] or 0
    borings = dict(
        _tested(project_id, sample_id, sample_id - _KEYS_EITHER_SIDE, sample_id + _KEYS_EITHER_SIDE)
    )
    strata = strata_of(borings.values())
    for pk, body in _bodies(borings.keys()):
        stored = decode(body)
        yield replace(stored, facts=stored.facts.in_strata(strata[borings[pk]]))


def near(project_id: int, sample_id: int | None = None) -> Elsewhere:
    """Of the samples logged nearest to this one, or else last. Nothing is read until it is asked for."""
    return partial(_nearest, project_id, sample_id)
