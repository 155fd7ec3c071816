"""The projects, and how far each has come."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.db.models import Count, Min, QuerySet

from samples.models import Project, Sample
from samples.queries.standing import NOT_CANCELLED, Standing, own_tests


def projects(*, retired: bool) -> QuerySet[Project]:
    return Project.objects.filter(retired=retired).order_by("-id")


def sample_counts(project_ids: Sequence[int]) -> dict[int, int]:
    samples = Sample.objects.filter(project__in=project_ids, retired=False)
    return dict(samples.values_list("project_id").annotate(count=Count("*")).order_by())


def progress_of(project_ids: Sequence[int], choices: Iterable[str], today: date) -> dict[int, dict[str, Any]]:
    """For each project with tests: "tests", those of each of the register's `choices`, and "next_due"."""
    standing = Standing(today)
    tests = own_tests().filter(NOT_CANCELLED, project__in=project_ids).values("project_id")
    next_due = Min("due_on", filter=standing.owed)
    rows = tests.annotate(tests=Count("id"), next_due=next_due, **standing.counters(*choices))
    return {row["project_id"]: dict(row) for row in rows.order_by()}
