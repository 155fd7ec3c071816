"""The review queue, and the decisions taken there or on a sample's page."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET

from samples.accounts.models import Role
from samples.models import Approval, Project, ReturnNote, Sample, Test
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


def decision_contexts(request: Request, sample: Sample, tests: Sequence[Test]) -> dict[int, dict[str, Any]]:
    """By test id, the `decision` of samples/review/decision.html."""
    live = not why_retired(sample)
    may_review = live and request.user.has_role(Role.ENGINEER)
    decidable = [test.pk for test in tests if may_review and test.state == Test.State.IN_REVIEW]
    own = queue.weighed_by(request.user, decidable) if decidable and not request.lab.works_alone else ()
    approvals = Approval.objects.defer("snapshot").in_bulk(
        [test.approval_id for test in tests if test.approval_id]
    )
    notes = ReturnNote.objects.in_bulk(
        [test.return_note_id for test in tests if test.state == Test.State.RETURNED]
    )
    issues = queue.issues_of([test for test in tests if test.issued_on])
    contexts = {}
    for test in tests:
        test.sample = sample  # so that all read the one result
        contexts[test.pk] = {
            "test": test,
            "page": reverse("sample", args=[sample.pk], query=request.GET, fragment=f"test-{test.pk}"),
            "approval": approvals.get(test.approval_id),
            "may_reopen": may_review,
            "return_note": notes.get(test.return_note_id),
            "may_answer": live and request.user.has_role(Role.TECHNICIAN),
            "decidable": test.pk in decidable,
            "own": test.pk in own,
            "warnings": _open_warnings(test.assessment.all_flags()),
            "issues": issues[test.pk],
        }
    return contexts


def _after_accepting(test_ids: list[int]) -> str:
    """Accepting a warning can uncover another that it had explained."""
    flagged = Test.objects.filter(pk__in=test_ids, attention__gt=Sample.Attention.NONE).count()
    return f"Another flag still stands on {counted(flagged, 'test')}." if flagged else "Approval comes next."


@requires(Role.ENGINEER, "POST")
def decide(request: Request) -> HttpResponse:
    seen = {
        int(match[1]): match[2] for text in request.POST.getlist("seen") if (match := _SEEN.fullmatch(text))
    }
    action, reason, actor = request.POST.get("action"), request.POST.get("reason", ""), request.user
    with refusals_as_messages(request):
        if action == "approve":
            done = f"Approved {counted(decisions.approve(actor=actor, seen=seen), 'test')}."
        elif action == "accept":
            count = decisions.accept_warning(
                actor=actor, seen=seen, code=request.POST.get("code", ""), reason=reason
            )
            done = f"Accepted the warning on {counted(count, 'test')}. {_after_accepting(list(seen))}"
        elif action in ("return", "repeat"):
            count = decisions.return_tests(actor=actor, seen=seen, comment=reason, repeat=action == "repeat")
            done = f"Returned {counted(count, 'test')}. The technicians will see it on Today."
        else:
            raise Refused("Choose what to do with the tests.")
        messages.success(request, done)
    return redirect(next_or(request, reverse("review")))


@requires(Role.ENGINEER, "POST")
def reopen(request: Request, pk: int) -> HttpResponse:
    test = get_object_or_404(Test, pk=pk)
    with refusals_as_messages(request):
        decisions.reopen(actor=request.user, test_id=pk, reason=request.POST.get("reason", ""))
        messages.success(request, "Reopened. Its results follow their inputs again until it is approved.")
    return redirect(next_or(request, test.get_absolute_url()))


@requires(Role.TECHNICIAN, "POST")
def send_back(request: Request, pk: int) -> HttpResponse:
    test = get_object_or_404(Test, pk=pk)
    with refusals_as_messages(request):
        decisions.send_back(actor=request.user, test_id=pk, reason=request.POST.get("reason", ""))
    return redirect(next_or(request, test.get_absolute_url()))
