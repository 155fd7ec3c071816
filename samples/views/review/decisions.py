"""The decisions taken in the review queue or on a sample's page."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from samples.accounts.models import Role
from samples.models import Approval, ReturnNote, Sample, Test
from samples.queries import review as queue
from samples.queries.own_work import own_work
from samples.services.errors import Refused
from samples.services.intake.changeable import why_retired
from samples.services.review import decisions
from samples.soil.checks import evidence
from samples.soil.flags import Flag, Severity
from samples.soil.units import Units
from samples.soil.wording import counted
from samples.views.common import Request, next_or, refusals_as_messages, requires
from samples.views.review import ticks
from samples.views.review.rows import came_back, caveat


def open_warnings(flags: Iterable[Flag]) -> dict[str, str]:
    return {
        flag.code: flag.code.fault
        for flag in flags
        if flag.severity is Severity.WARNING and not flag.accepted
    }


def _held(test: Test, required: Sequence[evidence.Evidence]) -> dict[str, Any] | None:
    found = evidence.lacking(test.assessment, required) if test.state == Test.State.IN_REVIEW else {}
    if not found:
        return None
    drying = evidence.Evidence.DRYING
    return {
        "why": evidence.in_words(found),
        "remedies": evidence.remedies(found),
        "for_equipment": any(lacks != (drying,) for lacks in found),
        "for_oven_times": [can for lacks, cans in found.items() if drying in lacks for can in cans],
    }


def decision_contexts(request: Request, sample: Sample, tests: Sequence[Test]) -> dict[int, dict[str, Any]]:
    """By test id, the `decision` of samples/review/decision.html."""
    live = not why_retired(sample)
    may_review = live and request.user.has_role(Role.ENGINEER)
    decidable = [test.pk for test in tests if may_review and test.state == Test.State.IN_REVIEW]
    own = own_work(request.user, decidable) if not request.lab.works_alone else {}
    approvals = Approval.objects.defer("snapshot").in_bulk(
        [test.approval_id for test in tests if test.approval_id]
    )
    notes = ReturnNote.objects.in_bulk(
        [test.return_note_id for test in tests if test.state == Test.State.RETURNED]
    )
    issues = queue.issues_of([test for test in tests if test.issued_on])
    contexts, required = {}, queue.required(request.lab)
    units = Units(sample.boring.project.units)
    for test in tests:
        test.sample = sample  # so that all read the one result
        contexts[test.pk] = {
            "test": test,
            "page": reverse("sample", args=[sample.pk], query=request.GET, fragment=f"test-{test.pk}"),
            "approval": approvals.get(test.approval_id),
            "may_reopen": may_review,
            "return_note": notes.get(test.return_note_id),
            "may_enter": live and request.user.has_role(Role.TECHNICIAN),
            "decidable": test.pk in decidable,
            "own": own.get(test.pk),
            "tick": ticks.tick_of(test) if test.pk in decidable else "",
            "back": came_back(test, units) if test.state == Test.State.IN_REVIEW else None,
            "warnings": open_warnings(test.assessment.all_flags()),
            "caveat": caveat(test),
            "held": _held(test, required),
            "issues": issues[test.pk],
        }
    return contexts


def _after_accepting(test_ids: list[int]) -> str:
    """Accepting a warning can uncover another that it had explained."""
    tests = Test.objects.filter(pk__in=test_ids)
    if returned := tests.filter(state=Test.State.RETURNED).count():
        return f"A return still stands on {counted(returned, 'test')}, for a technician to answer."
    flagged = tests.filter(attention__gt=Sample.Attention.NONE).count()
    return f"Another flag still stands on {counted(flagged, 'test')}." if flagged else "Approval comes next."


def _decide(request: Request) -> str:
    """Returns what was done."""
    seen, returns_seen = ticks.seen_in(request.POST)
    action, reason, actor = request.POST.get("action"), request.POST.get("reason", ""), request.user
    if action == "approve":
        try:
            count = decisions.approve(actor=actor, seen=seen, returns_seen=returns_seen)
        except decisions.Flagged as refusal:
            raise Refused(refusal.plainly) from refusal
        return f"Approved {counted(count, 'test')}."
    if action == "accept":
        count = decisions.accept_warning(
            actor=actor, seen=seen, code=request.POST.get("code", ""), reason=reason
        )
        return f"Accepted the warning on {counted(count, 'test')}. {_after_accepting(list(seen))}"
    if action in ("return", "repeat"):
        count = decisions.return_tests(actor=actor, seen=seen, comment=reason, repeat=action == "repeat")
        return f"Returned {counted(count, 'test')}. The technicians will see it on Today."
    raise Refused("Choose what to do with the tests.")


@requires(Role.ENGINEER, "POST")
def decide(request: Request) -> HttpResponse:
    refused = True
    with refusals_as_messages(request):
        messages.success(request, _decide(request))
        refused = False
    return redirect(ticks.keeping(request, next_or(request, reverse("review")), refused=refused))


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
