"""The review queue."""

from collections.abc import Collection, Sequence
from itertools import groupby
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_GET

from samples.accounts.models import Role
from samples.models import Project, Test
from samples.queries import review as queue
from samples.queries.own_work import own_work
from samples.queries.review import Queued
from samples.queries.standing import Standing
from samples.queries.untraced import untraced_among
from samples.soil.checks.checklist import unchecked_topics
from samples.soil.checks.evidence import Evidence
from samples.soil.thresholds import Thresholds
from samples.soil.units import Units
from samples.templatetags.lab import haste
from samples.views.common import Request, id_in
from samples.views.records.tables import plots
from samples.views.review import ticks
from samples.views.review.decisions import open_warnings
from samples.views.review.equipment import MOST_TESTS
from samples.views.review.rows import Reviewer, Row, has_cans, queue_table


def _typed(reviewer: Reviewer, part: str) -> ticks.Ticks | None:
    return reviewer.ticks if reviewer.ticks.part == part else None


def _flagged_group(group: queue.FlaggedBoring, reviewer: Reviewer) -> dict[str, Any]:
    units = Units(group.boring.project.units)
    table = queue_table(group.queued, units, reviewer)
    # A test with a flag of its own must not be lost among those that only share one.
    apart = {row.test.pk for row in table["rows"] if any(not flag.accepted for flag in row.flags)}
    return {
        **table,
        "rows": sorted(table["rows"], key=lambda row: (row.test.priority, row.test.pk not in apart)),
        "boring": group.boring,
        "typed": _typed(reviewer, str(group.boring.pk)),
        "one_test": len(group.queued) == 1,
        "plots": plots(group.profile, units, height=190),
        "warnings": open_warnings(flag for item in group.queued for flag in item.test.assessment.all_flags()),
    }


def _in_all(topics: Sequence[Sequence[str]]) -> list[str]:
    return [topic for topic in topics[0] if all(topic in others for others in topics)] if topics else []


def _unnamed(rows: Sequence[Row], untraced_ids: Collection[int]) -> list[int]:
    held = {row.test.pk for row in rows if any({*lacks} - {Evidence.DRYING} for lacks in row.lacking)}
    return sorted(held | {row.test.pk for row in rows if row.test.pk in untraced_ids})[:MOST_TESTS]


def _unchecked(test: Test, thresholds: Thresholds) -> list[str]:
    """Where only w was asked for and only w is given, nobody misses a check of saturation."""
    only_w = not test.density and all(line.phases.basis is None for line in test.assessment.lines())
    topics = unchecked_topics(test.assessment, thresholds)
    return [topic for topic in topics if not (only_w and topic == "saturation")]


def _tables(
    request: Request, queued: Sequence[Queued], reviewer: Reviewer, *, said_once: bool
) -> tuple[list[dict[str, Any]], list[str]]:
    """A table for each project and due date, and what was not checked in any.

    With `said_once`, what was not checked is said above a table or the page where it holds for all.
    """
    thresholds = request.lab.thresholds()
    ours = (item.test for item in queued if has_cans(item.test))
    unchecked = {test.pk: _unchecked(test, thresholds) for test in ours}
    untraced_ids = set(untraced_among(list(unchecked)))
    on_page, groups = _in_all(list(unchecked.values())) if said_once else [], []
    for (_, project), run in groupby(queued, lambda item: (item.test.priority, item.listed.boring.project)):
        items = list(run)
        topics = {item.test.pk: unchecked[item.test.pk] for item in items if item.test.pk in unchecked}
        in_group = _in_all(list(topics.values())) if said_once else []
        rest = {pk: [topic for topic in its if topic not in in_group] for pk, its in topics.items()}
        table = queue_table(items, Units(project.units), reviewer, rest)
        groups.append(
            {
                **table,
                "project": project,
                "haste": max(haste(item.test) for item in items),  # blank for one that the client already has
                "unchecked": [topic for topic in in_group if topic not in on_page],
                "unnamed": _unnamed(table["rows"], untraced_ids),
            }
        )
    return groups, on_page


@require_GET
def review_page(request: Request) -> HttpResponse:
    chosen = id_in(request.GET, "project")
    project = None if chosen is None else get_object_or_404(Project, pk=chosen)
    flagged_count, back_count, clean_count = queue.waiting_counts(project)
    # Tests that are held, or are one's own, stay at the head of the queue and must not hide the rest.
    skip = id_in(request.GET, "skip") or 0
    skip = skip if skip < clean_count else 0
    standing = Standing(request.lab.today())
    flagged = queue.flagged(project, standing) if flagged_count else []
    clean = queue.clean(project, standing, skip)
    back = queue.back(project, standing) if back_count else []
    shown = [item.test.pk for items in (*(group.queued for group in flagged), back, clean) for item in items]
    barred = request.user.has_role(Role.ENGINEER) and not request.lab.works_alone
    own = own_work(request.user, shown) if barred else {}
    reviewer = Reviewer(queue.required(request.lab), own, ticks.kept(request))
    clean_tables, unchecked = _tables(request, clean, reviewer, said_once=True)
    context = {
        "project": project,
        "returning": f"?{urlencode({'next': request.get_full_path()})}",
        "projects": queue.projects_in_review(),
        "flagged": [_flagged_group(group, reviewer) for group in flagged],
        "flagged_count": flagged_count,
        "flagged_shown": sum(len(group.queued) for group in flagged),
        "back": _tables(request, back, reviewer, said_once=False)[0],
        "back_count": back_count,
        "back_shown": len(back),
        "back_typed": _typed(reviewer, "back"),
        "clean": clean_tables,
        "unchecked": unchecked,
        "held_count": sum(bool(row.lacking) for table in clean_tables for row in table["rows"]),
        "clean_shown": len(clean),
        "clean_count": clean_count,
        "skip": skip,
        "next_skip": skip + len(clean) if skip + len(clean) < clean_count else None,
        "counted_up_to": queue.COUNTED_UP_TO,
    }
    return render(request, "samples/review/queue.html", context)
