"""The review queue, and the decisions taken there or on a sample's page."""

import re
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET

from samples.accounts.models import Role
from samples.models import Project, Sample
from samples.queries import issued
from samples.queries import review as queue
from samples.services.errors import Refused
from samples.services.intake.changeable import why_retired
from samples.services.review import decisions
from samples.soil.flags import Flag, Severity
from samples.soil.units import Units
from samples.soil.wording import counted
from samples.views.common import Request, ids_in, next_or, refusals_as_messages, requires
from samples.views.records.tables import plots, results_table

_SEEN = re.compile(r"([0-9]{1,17}):([0-9a-f]{64})")


def _open_warnings(flags: list[Flag]) -> dict[str, str]:
    return {
        flag.code: flag.code.fault
        for flag in flags
        if flag.severity is Severity.WARNING and not flag.accepted
    }


def _flagged_group(group: queue.FlaggedBoring) -> dict[str, Any]:
    units = Units(group.boring.project.units)
    flags = [flag for item in group.listed for flag in item.entry.assessment.all_flags()]
    table = results_table(group.listed, units, with_state=False)
    # A sample with a flag of its own must not be lost among those that only share one.
    apart = {row.sample_id for row in table["rows"] if any(not flag.accepted for flag in row.flags)}
    return {
        **table,
        "rows": sorted(table["rows"], key=lambda row: row.sample_id not in apart),
        "boring": group.boring,
        "plots": plots(group.profile, units, height=190),
        "warnings": _open_warnings(flags),
    }


@require_GET
def review_page(request: Request) -> HttpResponse:
    chosen = ids_in(request.GET, "project")
    project = get_object_or_404(Project, pk=chosen[0]) if chosen else None
    flagged, clean = queue.flagged(project), queue.clean(project)
    clean_ids = [item.entry.assessment.facts.id for item in clean]
    flagged_count, clean_count = queue.waiting_counts(project)
    context = {
        "project": project,
        "projects": queue.projects_in_review(),
        "flagged": [_flagged_group(group) for group in flagged],
        "flagged_count": flagged_count,
        "flagged_shown": sum(len(group.listed) for group in flagged),
        "clean": [
            {**results_table(list(items), Units(owner.units), with_state=False), "project": owner}
            for owner, items in groupby(clean, lambda item: item.boring.project)
        ],
        "clean_count": clean_count,
        "clean_shown": len(clean),
        "counted_up_to": queue.COUNTED_UP_TO,
        "own": () if request.lab.works_alone else queue.weighed_by(request.user, clean_ids),
    }
    return render(request, "samples/review/queue.html", context)


def decision_context(request: Request, sample: Sample) -> dict[str, Any]:
    """For samples/review/decision.html."""
    may_review = request.user.has_role(Role.ENGINEER) and not why_retired(sample)
    decidable = may_review and sample.state in (Sample.State.REVIEW, Sample.State.REPORTED)
    return {
        "may_reopen": may_review,
        "decidable": decidable,
        "own": decidable and not request.lab.works_alone and queue.weighed_by(request.user, [sample.pk]),
        "warnings": _open_warnings(sample.result.assessment.all_flags()),
        "return_note": sample.returns.order_by("id").last()
        if sample.state == Sample.State.RETURNED
        else None,
        "reports": issued.reports().filter(lines__approval__sample=sample),
    }


def _after_accepting(sample_ids: list[int]) -> str:
    """Accepting a warning can uncover another that it had explained."""
    flagged = Sample.objects.filter(pk__in=sample_ids, attention__gt=Sample.Attention.NONE).count()
    return (
        f"Another flag still stands on {counted(flagged, 'sample')}." if flagged else "Approval comes next."
    )


@requires(Role.ENGINEER, "POST")
def decide(request: Request) -> HttpResponse:
    seen = {
        int(match[1]): match[2] for text in request.POST.getlist("seen") if (match := _SEEN.fullmatch(text))
    }
    action, reason, actor = request.POST.get("action"), request.POST.get("reason", ""), request.user
    with refusals_as_messages(request):
        if action == "approve":
            done = f"Approved {counted(decisions.approve(actor=actor, seen=seen), 'sample')}."
        elif action == "accept":
            count = decisions.accept_warning(
                actor=actor, seen=seen, code=request.POST.get("code", ""), reason=reason
            )
            done = f"Accepted the warning on {counted(count, 'sample')}. {_after_accepting(list(seen))}"
        elif action in ("return", "repeat"):
            count = decisions.return_tests(actor=actor, seen=seen, comment=reason, repeat=action == "repeat")
            done = f"Returned {counted(count, 'sample')}. The technicians will see it on Today."
        else:
            raise Refused("Choose what to do with the samples.")
        messages.success(request, done)
    return redirect(next_or(request, reverse("review")))


@requires(Role.ENGINEER, "POST")
def reopen(request: Request, pk: int) -> HttpResponse:
    with refusals_as_messages(request):
        decisions.reopen(actor=request.user, test_id=pk, reason=request.POST.get("reason", ""))
        messages.success(request, "Reopened. Its results follow their inputs again until it is approved.")
    return redirect(next_or(request, reverse("sample", args=[pk])))


@requires(Role.TECHNICIAN, "POST")
def send_back(request: Request, pk: int) -> HttpResponse:
    with refusals_as_messages(request):
        decisions.send_back(actor=request.user, test_id=pk, reason=request.POST.get("reason", ""))
    return redirect(next_or(request, reverse("sample", args=[pk])))
