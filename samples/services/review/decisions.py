"""An engineer's decisions: accept a warning, return a test, approve, reopen."""

from collections.abc import Collection, Mapping, Sequence

from samples.accounts.models import Role, User
from samples.models import (
    AcceptedTest,
    AcceptedWarning,
    Approval,
    ApprovedTest,
    Lab,
    Outdated,
    ReopenedTest,
    Reopening,
    ReturnAnswer,
    ReturnNote,
    Sample,
    Test,
)
from samples.models.results import digest, encode
from samples.models.review import Signed
from samples.queries.own_work import own_work
from samples.queries.review import required
from samples.services import audit, editing, progress
from samples.services.base import Actor, write
from samples.services.errors import Conflict, Refused
from samples.services.intake.changeable import changeable_test, check_changeable, check_live
from samples.services.intake.returns import OF_A_RETURN
from samples.services.refresh import refresh
from samples.soil import parts
from samples.soil.checks import evidence
from samples.soil.flags import Code, Flag, Severity
from samples.soil.outcomes import has_result
from samples.soil.results import Limits

Seen = Mapping[int, str]  # for each test, the digest of the result that the engineer was shown


class Changed(Conflict):
    """The result is no longer the one that the engineer saw."""


class Flagged(Conflict):
    """A flag stands in the way. Programs read its code in the message; people are told `plainly`."""

    def __init__(self, test: Test, flag: Flag) -> None:
        if flag.severity is Severity.ERROR:
            before, after = "an error", ", which must be corrected or voided first."
        else:
            before, after = "a warning", ". Accept it with a reason, or return the test."
        super().__init__(f"{test.label} has {before} ({flag.code}){after}")
        self.plainly = f"{test.label} has {before}, “{flag.code.fault}”{after}"


def sign(record: Signed, actor: User) -> None:
    record.by, record.by_name = actor, actor.display_name
    record.save()


def _check_current(sample_ids: Collection[int]) -> None:
    if Outdated.objects.filter(sample__in=sample_ids).exists():
        raise Conflict(
            "These results are being recalculated after a change, so nothing was done. Look again."
        )


def as_seen(seen: Seen) -> list[Test]:
    if not seen:
        raise Refused("Tick at least one test.")
    found = Test.objects.select_related("sample__boring__project", "sample__result").in_bulk(seen)
    _check_current({test.sample_id for test in found.values()})
    for test_id, shown in seen.items():
        if (test := found.get(test_id)) is None:
            raise Refused("One of these tests does not exist.")
        if test.approval_id:
            raise Conflict(f"{test.label} is approved already, so nothing was done. Look again.")
        check_changeable(test)
        if test.digest != shown:
            raise Changed(f"{test.label} changed after you opened the page, so nothing was done. Look again.")
    return list(found.values())


def _open_flags(test: Test) -> list[Flag]:
    return [flag for flag in test.assessment.all_flags() if not flag.accepted]


def _check_finished(test: Test) -> None:
    if test.state != Test.State.IN_REVIEW:
        raise Conflict(f"{test.label} is not in review: it is {test.get_state_display().lower()}.")


def _why_no_number(test: Test) -> list[Flag]:
    """The flags of a test that gives only its cans' w, or whose threads give a plastic limit alone."""
    return [
        flag
        for each in test.assessment.outcomes
        for flag in each.flags
        if not has_result(each) or (isinstance(each, Limits) and flag.code is Code.READING_MISSING)
    ]


def _check_approvable(test: Test, lab: Lab, *, cans_suffice: bool) -> None:
    _check_finished(test)
    excused = _why_no_number(test) if cans_suffice else []
    if flags := [flag for flag in _open_flags(test) if flag not in excused]:
        raise Flagged(test, next((flag for flag in flags if flag.severity is Severity.ERROR), flags[0]))
    if found := evidence.lacking(test.assessment, required(lab)):
        raise Conflict(
            f"{test.label} is held by the laboratory’s settings: {evidence.in_words(found)}. "
            f"{evidence.remedies(found)}"
        )


def _approve(
    actor: User, snapshots: Sequence[tuple[str, Sequence[Test]]], *, cans_suffice: bool = False
) -> None:
    """Each snapshot is signed once, for the tests beside it."""
    every, lab = [test for _, tests in snapshots for test in tests], Lab.load()
    own = own_work(actor, [test.pk for test in every])
    for test in every:
        _check_approvable(test, lab, cans_suffice=cans_suffice)
        if test.pk in own and not lab.works_alone:
            raise Conflict(
                f"{test.label} is your own work: {own[test.pk]}. Another engineer must approve it."
            )
    for snapshot, tests in snapshots:
        is_own = any(test.pk in own for test in tests)
        approval = Approval(
            sample=tests[0].sample, own_work=is_own, digest=digest(snapshot), snapshot=snapshot
        )
        sign(approval, actor)
        for test in tests:
            ApprovedTest.objects.create(approval=approval, test=test)
            test.approval, test.approved_on = approval, test.approved_on or lab.today()
            test.return_note, test.returned_as, test.return_answer = None, "", None
            test.save(update_fields=["approval", "approved_on", *OF_A_RETURN])
            whose = ", their own work" if test.pk in own else ""
            audit.record(actor, f"Approved the {test}{whose}", test.sample)
    progress.restate([test.sample_id for test in every])


@write(Role.ENGINEER)
def approve(*, actor: User, seen: Seen, returns_seen: Collection[int] | None = None) -> int:
    """All or none. Returns how many. `returns_seen` are the notes of return that a page showed."""
    tests = as_seen(seen)
    for test in tests:
        if returns_seen is not None and test.return_note_id and test.return_note_id not in returns_seen:
            raise Changed(
                f"{test.label} was returned after you opened the page, so nothing was done. Look again."
            )
    _approve(actor, [(encode(test.assessment), [test]) for test in tests])
    return len(tests)


@write(Role.ENGINEER)
def approve_sample(*, actor: User, sample_id: int, seen: str) -> None:
    """Those of its tests that hold a can or a result and are not approved. `seen` is the result's digest."""
    sample = Sample.objects.get(pk=sample_id)
    if sample.result.digest != seen:
        raise Changed(f"{sample.label} has changed, so nothing was done. Look again.")
    _check_current([sample_id])
    check_live(sample)
    if sample.approval_id:
        raise Conflict(f"{sample.label} is approved. An engineer must reopen it before it can change.")
    started = parts.started(sample.result.assessment.facts)
    if not started:
        raise Conflict(f"{sample.label} is not in review: nothing has been weighed.")
    tests = [test for test in sample.tests.filter(approval=None).order_by("id") if test.key in started]
    # Programs written for version 0.1.0 send cans with no readings, and cannot accept a warning.
    _approve(actor, [(sample.result.body, tests)], cans_suffice=True)


@write(Role.ENGINEER)
def accept_warning(*, actor: User, seen: Seen, code: str, reason: str) -> int:
    """On those of the tests that have it. Returns how many did."""
    reason, accepted = editing.required_reason(reason), []
    for test in as_seen(seen):
        if not (flags := [flag for flag in _open_flags(test) if flag.code == code]):
            continue
        if flags[0].severity is Severity.ERROR:
            raise Refused(
                f"“{flags[0].code.fault}” is an error. It cannot be accepted, only corrected or voided."
            )
        inputs = parts.inputs_digest(test.sample.result.assessment.facts, test.key, code)
        acceptance = AcceptedWarning(sample=test.sample, code=code, reason=reason, inputs=inputs)
        sign(acceptance, actor)
        AcceptedTest.objects.create(acceptance=acceptance, test=test, inputs=inputs)
        action = f"Accepted the warning “{flags[0].code.fault}” on the {test}"
        audit.record(actor, action, test.sample, reason=reason)
        accepted.append(test.sample_id)
    if not accepted:
        raise Refused("None of the ticked tests has that warning.")
    refresh(accepted)
    return len(accepted)


@write(Role.ENGINEER)
def return_tests(*, actor: User, seen: Seen, comment: str, repeat: bool) -> int:
    comment, tests = editing.required_reason(comment, "comment"), as_seen(seen)
    for test in tests:
        _check_finished(test)
        note = ReturnNote(sample=test.sample, repeat=repeat, comment=comment)
        sign(note, actor)
        test.return_note, test.returned_as, test.return_answer = note, encode(test.assessment), None
        test.save(update_fields=OF_A_RETURN)
        kind = Test.Return.REPEAT if repeat else Test.Return.CORRECTION
        audit.record(actor, f"Returned the {test} for a {kind}", test.sample, reason=comment)
    progress.restate([test.sample_id for test in tests])
    return len(tests)


@write(Role.TECHNICIAN)
def send_back(*, actor: Actor, test_id: int, reason: str) -> Test:
    """For a returned test that needs no change, or cannot be repeated."""
    test = changeable_test(test_id)
    if not (test.returned_for and test.return_note):
        raise Conflict(f"{test.label} is no longer returned.")
    reason = editing.required_reason(reason)
    test.return_answer = ReturnAnswer.objects.create(
        note=test.return_note, by_name=audit.name_of(actor), text=reason
    )
    test.save(update_fields=["return_answer"])
    audit.record(actor, f"Sent the {test} back for review", test.sample, reason=reason)
    progress.restate([test.sample_id])
    return test


@write(Role.ENGINEER)
def reopen(*, actor: User, test_id: int, reason: str) -> Test:
    test, reason = Test.objects.get(pk=test_id), editing.required_reason(reason)
    if test.approval is None:
        raise Conflict(f"{test.label} is not approved.")
    check_live(test.sample)
    reopening = Reopening(approval=test.approval, reason=reason)
    sign(reopening, actor)
    ReopenedTest.objects.create(reopening=reopening, test=test)
    test.approval = test.report = None
    test.save(update_fields=["approval", "report"])
    audit.record(actor, f"Reopened the {test}", test.sample, reason=reason)
    progress.restate([test.sample_id])
    refresh([test.sample_id])
    return test
