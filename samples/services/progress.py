"""How far each test has come, and so its sample: the columns that lists and filters read."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from operator import attrgetter

import msgspec

from samples.models import Lab, Result, Sample, Test
from samples.models.tests import tests_of
from samples.services.base import chunks
from samples.services.bulk import update
from samples.soil import parts
from samples.soil.corrections import corrections, has_new_can
from samples.soil.duplicates import duplicate_of
from samples.soil.facts import SampleFacts, SpecimenFacts
from samples.soil.flags import Flag
from samples.soil.lacking import lacking
from samples.soil.results import Assessment
from samples.soil.units import Units

State = Test.State
_COLUMNS = (
    *("returned_for", "state", "attention", "queued", "tested_by", "finished_on"),
    *("method_name", "duplicated", "duplicate", "duplicate_on", "incomplete"),
)
_LONGEST_NAMES = 300
# The least advanced first.
_SAMPLE_STATES = {
    State.WAITING: Sample.State.WAITING,
    State.IN_PROGRESS: Sample.State.TESTING,
    State.RETURNED: Sample.State.RETURNED,
    State.IN_REVIEW: Sample.State.REVIEW,
    State.APPROVED: Sample.State.APPROVED,
}


def _attention(flags: Iterable[Flag]) -> int:
    standing = [Sample.Attention[flag.severity.name] for flag in flags if not flag.accepted]
    return max(standing, default=Sample.Attention.NONE).value


def _returned_for(test: Test, sample: SampleFacts) -> str:
    """A return stands until the technician answers it, or the test's own numbers are not those returned.

    A return for a repeat needs a new can. Work that is taken back, as by undoing an import, is no answer.
    """
    if test.approval_id or test.cancel_reason or test.return_answer_id:
        return ""
    if (returned := test.facts_when_returned()) is None or test.return_note is None:
        return test.returned_for
    now = parts.facts_of(sample, test.key)
    if test.return_note.repeat and not test.external:
        return "" if has_new_can(returned, now) else Test.Return.REPEAT.value
    kind = Test.Return.REPEAT if test.return_note.repeat else Test.Return.CORRECTION
    return "" if corrections(returned, now, Units.SI, own_method=bool(test.method_id)) else kind.value


def _state(test: Test, *, started: bool, finished: bool) -> State:
    if test.approval_id:
        return State.APPROVED
    if test.cancel_reason or (test.external and not started):
        return State.CANCELLED
    if test.returned_for:
        return State.RETURNED
    if not started:
        return State.CANCELLED if test.implied else State.WAITING
    return State.IN_REVIEW if finished else State.IN_PROGRESS


def _last_day(cans: Sequence[SpecimenFacts]) -> date | None:
    days = (can.dry.at.date() if can.dry and can.dry.at else can.tested_on for can in cans)
    return max(filter(None, days), default=None)


def _note_duplicate(test: Test, sample: SampleFacts, today: date) -> None:
    key = test.key
    found = duplicate_of(sample, key)
    test.duplicated = found is not None and found.stands
    test.duplicate = msgspec.json.encode(found).decode() if found else ""
    # Voided cans date it too, so a pair stays in its place when both are voided.
    cans = [can for can in sample.specimens if can.test == key and can.weighed_out] if found else []
    test.duplicate_on = (_last_day(cans) or test.duplicate_on or today) if found else None


def _advance(test: Test, assessment: Assessment, today: date) -> None:
    key = test.key
    cans = parts.live_specimens(assessment.facts, key)
    own = assessment.facts.of_test(key)
    started = bool(assessment.facts.reported if test.external else cans or own.non_plastic)
    finished = all(can.weighed_out for can in cans)
    test.returned_for = _returned_for(test, assessment.facts)
    test.state = _state(test, started=started, finished=finished).value
    test.attention = _attention(parts.part(assessment, key).all_flags() if started else ())
    lacks = any(lacking(outcome) for outcome in assessment.outcomes if outcome.test == key)
    test.incomplete = lacks and test.state in Test.OPEN
    testers = (*(can.tested_by for can in cans), own.stated_by_name)
    names = dict.fromkeys(name for tested_by in testers for name in tested_by.split(", ") if name)
    test.tested_by = ", ".join(names)[:_LONGEST_NAMES]
    test.method_name = (cans[0].method or assessment.facts.method).name if cans else ""
    _note_duplicate(test, assessment.facts, today)
    if test.approved_on and test.finished_on:  # it has been counted in that month
        return
    # A sheet with no date counts on the day that it was entered.
    day = _last_day(cans) or own.stated_on or test.finished_on or today
    test.finished_on = day if started and finished and not test.external else None


def _sample_state(tests: Sequence[Test]) -> Sample.State:
    live = [test for test in tests if test.state != State.CANCELLED]
    states = {test.state for test in live}
    state = next((ours for its, ours in _SAMPLE_STATES.items() if its in states), Sample.State.NO_TESTS)
    only_theirs = all(test.external for test in live)
    return Sample.State.REPORTED if state is Sample.State.REVIEW and only_theirs else state


def columns_of_test(test: Test) -> dict[str, object]:
    return {name: getattr(test, name) for name in _COLUMNS}


def advance(
    assessment: Assessment, tests: Sequence[Test], today: date
) -> tuple[dict[str, object], list[Test]]:
    """Sets the columns of all a live sample's tests. Returns the sample's, and the tests that changed."""
    read = attrgetter(*_COLUMNS)
    before = [read(test) for test in tests]
    for test in tests:
        _advance(test, assessment, today)
    state = _sample_state(tests)
    for test in tests:
        test.queued = test.state == State.IN_REVIEW and state is not Sample.State.REPORTED
    changed = [test for test, was in zip(tests, before, strict=True) if read(test) != was]
    flags, started = assessment.all_flags(), parts.started(assessment.facts)
    approvals = {test.key: test.approval_id for test in tests if test.approval_id}
    complete = approvals and all(test in approvals for test in started)
    columns: dict[str, object] = {
        "state": state.value,
        "attention": _attention(flags),
        "flag_codes": f" {' '.join(sorted({flag.code for flag in flags}))} " if flags else "",
        "approved_tests": len(approvals),
        "approval_id": max(approvals.values()) if complete else None,
    }
    return columns, changed


def by_sample(sample_ids: Collection[int]) -> dict[int, list[Test]]:
    """Each sample's tests, in the order that they were made."""
    tests: dict[int, list[Test]] = defaultdict(list)
    for ids in chunks(list(sample_ids)):
        for test in tests_of(ids):
            tests[test.sample_id].append(test)
    return tests


def store(assessments: Sequence[Assessment], today: date) -> None:
    if not assessments:
        return
    tests, now = by_sample([assessment.facts.id for assessment in assessments]), Sample.change_time()
    of_samples: dict[int, dict[str, object]] = {}
    of_tests: dict[int, dict[str, object]] = {}
    for assessment in assessments:
        columns, changed = advance(assessment, tests[assessment.facts.id], today)
        of_samples[assessment.facts.id] = columns | {"changed_at": now}
        of_tests |= {test.pk: columns_of_test(test) for test in changed}
    update(Sample, of_samples)
    update(Test, of_tests)


def restate(sample_ids: Collection[int]) -> None:
    """In place of `refresh`, after an order or a decision that leaves the stored results as they are."""
    today = Lab.load().today()
    for ids in chunks(sorted(set(sample_ids))):
        results = Result.objects.filter(sample__in=ids, sample__retired=False)
        store([result.assessment for result in results], today)


def set_aside(sample_ids: Iterable[object]) -> None:
    """A retired sample's tests are no work. Restoring it brings back their states."""
    tests = Test.objects.filter(sample__in=sample_ids)
    tests.update(state=State.CANCELLED, attention=Sample.Attention.NONE, queued=False, incomplete=False)
