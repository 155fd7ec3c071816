"""The projects, and how far each has come."""

from collections.abc import Sequence

from django.db.models import Count, QuerySet

from samples.models import Project, Sample


def projects(*, retired: bool) -> QuerySet[Project]:
    return Project.objects.filter(retired=retired).order_by("-id")


def state_counts(project_ids: Sequence[int]) -> dict[int, dict[str, int]]:
    """For each project, its samples in each state, with "all" and "flagged"."""
    counts: dict[int, dict[str, int]] = {pk: {"all": 0, "flagged": 0} for pk in project_ids}
    samples = Sample.objects.filter(project__in=project_ids).exclude(state=Sample.State.RETIRED)
    groups = samples.values_list("project_id", "state", "attention").annotate(Count("id"))
    for pk, state, attention, count in groups:
        for name in (state, "all", *(["flagged"] if attention else [])):
            counts[pk][name] = counts[pk].get(name, 0) + count
    return counts
