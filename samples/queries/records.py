"""Borings and samples by their ids. A join would read a boring, or a result, again for each row."""

from collections.abc import Collection, Sequence
from typing import TypeVar

from django.db.models import QuerySet

from samples.models import Boring, Project, Sample, Specimen, Test
from samples.models.prepared import Prepared

_OfSample = TypeVar("_OfSample", Test, Specimen)


@Prepared
def _projects(ids: set[int]) -> QuerySet[Project]:
    return Project.objects.filter(pk__in=ids).order_by()


@Prepared
def _borings(ids: set[int]) -> QuerySet[Boring]:
    return Boring.objects.filter(pk__in=ids).select_related("project")


@Prepared
def _samples(ids: set[int]) -> QuerySet[Sample]:
    return Sample.objects.filter(pk__in=ids).select_related("result")


def projects(ids: Collection[int]) -> dict[int, Project]:
    return {project.pk: project for project in _projects(set(ids))}


def borings(ids: Collection[int]) -> dict[int, Boring]:
    """Each with its project."""
    return {boring.pk: boring for boring in _borings(set(ids))}


def samples(ids: Collection[int]) -> dict[int, Sample]:
    """Each with its result, its boring and that boring's project."""
    found = _samples(set(ids))
    theirs = borings([sample.boring_id for sample in found])
    for sample in found:
        if sample.boring_id in theirs:  # unless its import was undone a moment ago
            sample.boring = theirs[sample.boring_id]
    return {sample.pk: sample for sample in found if sample.boring_id in theirs}


def with_samples(records: Sequence[_OfSample]) -> list[_OfSample]:
    """Each with its sample as `samples` reads it."""
    found = samples([record.sample_id for record in records])
    kept = [record for record in records if record.sample_id in found]
    for record in kept:
        record.sample = found[record.sample_id]
    return kept
