"""A project's stored results, as evidence of what its soils hold."""

from collections.abc import Iterable, Iterator
from functools import partial

from django.db.models import F, Q
from django.db.models.functions import Abs
from msgspec.structs import replace

from samples.models import Boring, Result, Sample, Test
from samples.models.results import decode
from samples.soil.checks.like_soil import Elsewhere
from samples.soil.facts import Stratum
from samples.soil.kinds import Kind
from samples.soil.results import Assessment

# Keys rise in the order of entry, so a range of them is a cheap "near". Most jars are never tested.
_KEYS_EITHER_SIDE = 2000
_MOST_SAMPLES = 150
_FINISHED = (Test.State.IN_REVIEW, Test.State.APPROVED)


def strata_of(boring_ids: Iterable[int]) -> dict[int, tuple[Stratum, ...]]:
    """As they are logged now. An approved result holds those that it was signed in."""
    return {pk: each.strata for pk, each in Boring.objects.only("log").in_bulk(set(boring_ids)).items()}


def _nearest(project_id: int, sample_id: int | None) -> Iterator[Assessment]:
    latest = Sample.objects.filter(project=project_id).order_by("-id").values_list("id", flat=True)
    sample_id = sample_id or latest.first() or 0
    keys = sample_id - _KEYS_EITHER_SIDE, sample_id + _KEYS_EITHER_SIDE
    tests = Test.objects.filter(Q(kind=Kind.MOISTURE) | Q(external=True), sample__id__range=keys)
    tested = tests.filter(project=project_id, state__in=_FINISHED).values("sample")
    samples = Sample.objects.filter(pk__in=tested, retired=False, boring__retired=False)
    nearest = samples.order_by(Abs(F("id") - sample_id), "id").values_list("id", "boring_id")
    borings = dict(nearest[:_MOST_SAMPLES])
    strata = strata_of(borings.values())
    for pk, body in (
        Result.objects.filter(sample__in=borings).order_by("sample_id").values_list("sample", "body")
    ):
        stored = decode(body)
        yield replace(stored, facts=stored.facts.in_strata(strata[borings[pk]]))


def near(project_id: int, sample_id: int | None = None) -> Elsewhere:
    """Of the samples logged nearest to this one, or else last. Nothing is read until it is asked for."""
    return partial(_nearest, project_id, sample_id)
