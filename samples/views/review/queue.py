"""The review queue."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_GET

from samples.models import Project
from samples.queries import review as queue
from samples.queries.review import Queued
from samples.soil.checks.checklist import unchecked_topics
from samples.soil.checks.evidence import Evidence
from samples.soil.units import Units
from samples.templatetags.lab import haste
from samples.views.common import Request, id_in
from samples.views.records.tables import plots
from samples.views.review.balances import MOST_TESTS
from samples.views.review.decisions import open_warnings
from samples.views.review.rows import Row, queue_table


def _flagged_group(group: queue.FlaggedBoring, required: Sequence[Evidence]) -> dict[str, Any]:
    units = Units(group.boring.project.units)
    table = queue_table(group.queued, units, required)
    # A test with a flag of its own must not be lost among those that only share one.
    apart = {row.test.pk for row in table["rows"] if any(not flag.accepted for flag in row.flags)}
    return {
        **table,
        "rows": sorted(table["rows"], key=lambda row: (row.test.priority, row.test.pk not in apart)),
        "boring": group.boring,
        "one_test": len(group.queued) == 1,
        "plots": plots(group.profile, units, height=190),
        "warnings": open_warnings(flag for item in group.queued for flag in item.test.assessment.all_flags()),
    }


def _in_all(topics: Sequence[Sequence[str]]) -> list[str]:
    return [topic for topic in topics[0] if all(topic in others for others in topics)] if topics else []


def _without_balance(rows: Sequence[Row]) -> list[int]:
    return [row.test.pk for row in rows if any(Evidence.BALANCE in lacks for lacks in row.lacking)][
        :MOST_TESTS
    ]


def _clean(request: Request, clean: Sequence[Queued], required: Sequence[Evidence]) -> dict[str, Any]:
    """A table for each project and due date. What was not checked is said as few times as it can be."""
    thresholds = request.lab.thresholds()
    ours = (item.test for item in clean if not item.test.external)
    unchecked = {test.pk: unchecked_topics(test.assessment, thresholds) for test in ours}
    on_page, groups = _in_all(list(unchecked.values())), []
    for (_, project), run in groupby(clean, lambda item: (item.test.priority, item.listed.boring.project)):
        items = list(run)
        topics = {item.test.pk: unchecked[item.test.pk] for item in items if not item.test.external}
        in_group = _in_all(list(topics.values()))
        rest = {pk: [topic for topic in its if topic not in in_group] for pk, its in topics.items()}
        table = queue_table(items, Units(project.units), required, rest)
        groups.append(
            {
                **table,
                "project": project,
                "haste": max(haste(item.test) for item in items),  # blank for one that the client already has
                "unchecked": [topic for topic in in_group if topic not in on_page],
                "without_balance": _without_balance(table["rows"]),
            }
        )
    held = [row for group in groups for row in group["rows"] if row.lacking]
    return {"clean": groups, "unchecked": on_page, "held_count": len(held), "clean_shown": len(clean)}


@require_GET
def review_page(request: Request) -> HttpResponse:
    chosen = id_in(request.GET, "project")
    project = None if chosen is None else get_object_or_404(Project, pk=chosen)
    flagged_count, clean_count = queue.waiting_counts(project)
    # Tests that are held, or are one's own, stay at the head of the queue and must not hide the rest.
    skip = id_in(request.GET, "skip") or 0
    skip = skip if skip < clean_count else 0
    today, required = request.lab.today(), queue.required(request.lab)
    flagged, clean = queue.flagged(project, today), queue.clean(project, today, skip)
    context = {
        "project": project,
        "projects": queue.projects_in_review(),
        "flagged": [_flagged_group(group, required) for group in flagged],
        "flagged_count": flagged_count,
        "flagged_shown": sum(len(group.queued) for group in flagged),
        **_clean(request, clean, required),
        "clean_count": clean_count,
        "skip": skip,
        "next_skip": skip + len(clean) if skip + len(clean) < clean_count else None,
        "counted_up_to": queue.COUNTED_UP_TO,
        "own": () if request.lab.works_alone else queue.weighed_by(request.user, [q.test.pk for q in clean]),
    }
    return render(request, "samples/review/queue.html", context)
