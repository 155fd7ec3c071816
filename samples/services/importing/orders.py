"""Which tests a file orders, and what it changes in those that are ordered already."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from samples.formats.ags4.scheduled_names import effort_named, effort_ordered
from samples.formats.schedule import Status, Work
from samples.models import Sample, Test
from samples.services import audit, editing
from samples.services.base import chunks
from samples.services.importing.cleaning import printable
from samples.services.importing.comparison import Comparison
from samples.services.importing.report import CORRECTED, FILLED_IN, Difference
from samples.services.importing.scheduling import (
    Ordering,
    Request,
    Requests,
    Sort,
    efforts_of,
    holds,
    joined,
    parts_of,
    requests_in,
)
from samples.services.importing.stored import StoredSample
from samples.soil import parts
from samples.soil.facts import Purpose, ReportedFacts, SampleFacts, SpecimenFacts
from samples.soil.kinds import KIND_OF_PURPOSE, Kind
from samples.soil.wording import counted, some_of

# Stored reasons begin with these words, by which a later schedule knows who cancelled a test.
_BY_CLIENT = "Cancelled in the client's schedule"
_DONE_ELSEWHERE = "Done elsewhere"
_HAS_COME = "another laboratory's result has come"
_FINISHED = (Test.State.IN_REVIEW, Test.State.APPROVED)
_OUTCOMES = ("cancelled", "done", "known", "ordered")  # of a row, from the least to the most telling


class Orders:
    """Writes nothing. Changes to stored tests go into the comparison's ledger."""

    def __init__(self, comparison: Comparison, new_samples: Sequence[SampleFacts], chosen: Ordering) -> None:
        self.matches, self.report, self.edits = comparison.matches, comparison.report, comparison.edits
        self._sample_outcomes = comparison.sample_outcomes
        self.of_new: dict[int, list[dict[str, Any]]] = defaultdict(list)  # by the file's sample
        self.of_stored: dict[int, list[dict[str, Any]]] = defaultdict(list)
        self.changes: dict[int, list[audit.Change]] = defaultdict(list)  # by stored sample
        self.taken_over: list[Test] = []  # from earlier imports, whose undoing must now leave them
        self._outcomes: dict[tuple[int, str], str] = {}  # by a row's line and name
        self._noted: dict[str, list[str]] = defaultdict(list)  # samples, by what is to be said of them
        schedule = self.matches.reading.schedule
        if schedule is None:
            self._by_default(new_samples, chosen)
        else:
            self._by_schedule(
                new_samples, requests_in(schedule, chosen.names, self.matches.stored, self.report)
            )
        for revision in comparison.revisions.values():
            added = [each.row for each in revision.additions]
            self._take_off_bench(revision.stored, added)
            for purpose in dict.fromkeys(row.purpose for row in added if isinstance(row, SpecimenFacts)):
                self._note_unordered(revision.stored, purpose)
        if schedule:
            self._unscheduled(cancel=chosen.only_scheduled)
            self._note_results_beside()
        self.report.warnings += [
            f"{what} for {counted(len(samples), 'sample')}: {some_of(samples)}."
            for what, samples in self._noted.items()
        ]

    @property
    def count(self) -> int:
        return sum(map(len, (*self.of_new.values(), *self.of_stored.values())))

    def _by_default(self, new_samples: Sequence[SampleFacts], chosen: Ordering) -> None:
        untested = [
            sample for sample in new_samples if not (sample.specimens or sample.reported or sample.tests)
        ]
        self.report.untested = len(untested)
        if not chosen.nothing:
            self.of_new.update({sample.id: [{"kind": Kind.MOISTURE.value}] for sample in untested})
            self.report.usual_tests = len(untested)

    def _by_schedule(self, new_samples: Sequence[SampleFacts], requests: dict[int, Requests]) -> None:
        for given in new_samples:
            self.of_new[given.id] = self._orders(None, requests.get(given.id, {}))
        stored = [(sample, requests[pk]) for pk, sample in self.matches.samples.items() if pk in requests]
        for part in chunks(stored):
            self.edits.by_hand.read(Sample, [sample.id for sample, _ in part])
            for sample, its in part:
                if sample.state == Sample.State.RETIRED:
                    self._noted["The schedule is not followed, as they are retired,"].append(
                        self.matches.label(sample.facts)
                    )
                else:
                    self._on_stored(sample, its)
        made = (*self.of_new.values(), *self.of_stored.values())
        kinds = Counter(order["kind"] for orders in made for order in orders)
        self.report.tests = {kind.value: kinds[kind] for kind in Kind if kinds[kind]}
        names = {each.name: each for each in self.report.scheduled}
        for (_, name), outcome in self._outcomes.items():
            setattr(names[name], outcome, getattr(names[name], outcome) + 1)
        if set(self._outcomes.values()) - {"cancelled"} == {"done"}:
            self.report.warnings.append(
                "No test is ordered, because the file shows each as done: by its status, a date in LBST_DONE "
                "or a result. To do them here, import it and then tick the samples on the project's page "
                "to order their tests."
            )

    def _on_stored(self, sample: StoredSample, requests: Requests) -> None:
        corrected = self.report.corrected.count
        if orders := self._orders(sample, requests):
            self.of_stored[sample.id] += orders
            self.changes[sample.id] += [("Ordered", "", each["client_name"]) for each in orders]
        if sample.id in self.changes and self._sample_outcomes.get(sample.id) != CORRECTED:
            self._sample_outcomes[sample.id] = (
                CORRECTED if self.report.corrected.count > corrected else FILLED_IN
            )

    def _orders(self, sample: StoredSample | None, requests: Requests) -> list[dict[str, Any]]:
        """The values of the sample's new tests."""
        stored = [test for test in sample.tests if self._stands(test)] if sample else []
        orders = []
        served: list[Test] = []  # a test that names no effort will do for one of them only
        # One that names no effort comes last, so that it takes no test from one that does.
        for sort in sorted(requests, key=lambda sort: not sort.effort):
            alike = [test for test in stored if sort.fits(test) and not (sort.effort and test in served)]
            new = []
            known: dict[Test, list[Request]] = defaultdict(list)
            for request in requests[sort]:
                outcome = "known" if request.status is Status.OPEN else request.status.value
                if sample and (test := _test_meant(request, alike, sample)):
                    known[test].append(request)
                elif request.status is Status.OPEN:
                    new.append(request)
                    outcome = "ordered"
                row = request.row.line, request.row.name
                self._outcomes[row] = max(outcome, self._outcomes.get(row, outcome), key=_OUTCOMES.index)
            for test, its in known.items():
                assert sample
                self._revise(sample, test, its)
            served += known
            if sample and not known and all(each.status is Status.CANCELLED for each in requests[sort]):
                for test in alike:
                    self._keep_despite_cancellation(sample, test)
            if new:
                orders.append(_order(Test(kind=sort.kind.value), new))
                if sample and any(test.state in _FINISHED for test in alike):
                    self._noted[f"A finished {sort.kind} test is ordered again"].append(
                        self.matches.label(sample.facts)
                    )
        return orders

    def _stands(self, test: Test) -> bool:
        """What an undo took back is as if it had never been ordered."""
        forgotten = not test.client_name or self.matches.stored.is_undone(test.source_import_id)
        return not (test.state == Test.State.CANCELLED and forgotten)

    def _revise(self, sample: StoredSample, test: Test, requests: list[Request]) -> None:
        where = f"{self.matches.label(sample.facts)}, {test}"
        wanted = [each for each in requests if each.status is Status.OPEN]
        if not wanted:
            self._withdraw(sample, test, requests, where)
        elif test.approval_id:
            if not test.client_name:
                self._noted[f"The approved {test.kind} test is taken to be the scheduled one"].append(
                    self.matches.label(sample.facts)
                )
        elif not test.cancel_reason or self._restore(sample, test, where):
            values = _order(test, wanted)
            if any(can.test == test.key for can in sample.facts.specimens):
                del values["effort"]  # only its technician knows how it was compacted
            if any(each.work is Work.DENSITY for each in requests):
                values["density"] = any(each.work is Work.DENSITY for each in wanted)
            if test.source_import_id and (values["schedule"] != test.schedule or not test.client_name):
                self.taken_over.append(test)
            self._tell(sample, test, self.edits.edit(test, sample.id, where, values))
            self.edits.record(test, sample.id, {"implied": False})  # it no longer hangs on its cans

    def _restore(self, sample: StoredSample, test: Test, where: str) -> bool:
        """Only a schedule's own cancellation is taken back."""
        told = Difference(where, "The order", "cancelled", "to do")
        if not test.cancel_reason.startswith(_BY_CLIENT):
            self.report.kept.add(Difference(where, told.what, told.stored, told.given, test.cancel_reason))
            return False
        self.report.corrected.add(told)
        self.edits.record(test, sample.id, {"cancel_reason": ""})
        self._tell(sample, test, [("Cancelled", "yes", "no")])
        return True

    def _withdraw(self, sample: StoredSample, test: Test, requests: list[Request], where: str) -> None:
        """A test that several rows ordered stays until the file has spoken of them all."""
        rows = {each.row for each in requests}
        cancelled = all(each.status is Status.CANCELLED for each in requests)
        if test.cancel_reason or len(rows) < max(parts_of(test.schedule), parts_of(test.client_name)):
            if cancelled:
                self._keep_despite_cancellation(sample, test)
            return
        words = printable(requests[0].row.status_words)
        if test.state != Test.State.WAITING:
            if cancelled:
                note = "It has been started here, so it stays."
                self.report.kept.add(Difference(where, "The order", test.state, "cancelled", note))
        elif cancelled:
            self.report.corrected.add(Difference(where, "The order", "waiting", "cancelled", words))
            self._cancel(sample, test, f"{_BY_CLIENT} ({words})")
        elif not _is_repeat(test, sample) or all(row.status is not Status.OPEN for row in rows):
            self._close(sample, test, "the file shows it as done")

    def _keep_despite_cancellation(self, sample: StoredSample, test: Test) -> None:
        if test.state == Test.State.WAITING and not test.cancel_reason:
            by = f"as “{test.client_name}”" if test.client_name else "here"
            by += f" in schedule {test.schedule}" if test.schedule else ""
            note = f"It was ordered {by}, so it stays. Cancel it on the sample's page."
            where = f"{self.matches.label(sample.facts)}, {test}"
            self.report.kept.add(Difference(where, "The order", "waiting", "cancelled", note))

    def _take_off_bench(self, sample: StoredSample, added: Sequence[object]) -> None:
        theirs = [row for row in added if isinstance(row, ReportedFacts) and row.purpose is Purpose.NATURAL]
        if any(not isinstance(row, ReportedFacts) for row in added):
            return  # the file has our own masses too
        has_density = any(row.gives("rho", "rho_d") for row in theirs)
        for test in sample.tests if any(row.gives("w") for row in theirs) else ():
            if _is_waiting(test, Kind.MOISTURE) and (has_density or not test.density):
                self._close(sample, test, _HAS_COME)
        for row in added:
            if isinstance(row, ReportedFacts) and row.gives_result and (done := _done_by(row, sample)):
                self._close(sample, done, _HAS_COME)

    def _close(self, sample: StoredSample, test: Test, why: str) -> None:
        self.report.closed += 1
        self._noted[f"The waiting {test.kind} test is cancelled, as {why},"].append(
            self.matches.label(sample.facts)
        )
        self._cancel(sample, test, f"{_DONE_ELSEWHERE}: {why}")

    def _cancel(self, sample: StoredSample, test: Test, reason: str) -> None:
        reason = reason[: editing.REASON_LENGTH]
        self.edits.record(test, sample.id, {"cancel_reason": reason})
        self._tell(sample, test, [("Cancelled", "", reason)])

    def _tell(self, sample: StoredSample, test: Test, changes: Sequence[audit.Change]) -> None:
        if changes:
            self.changes[sample.id] += [(f"{test.title}: {what}", old, new) for what, old, new in changes]

    def _unscheduled(self, *, cancel: bool) -> None:
        for sample in dict.fromkeys(self.matches.samples.values()):
            for test in sample.tests:
                if test.client_name or not _is_waiting(test, Kind.MOISTURE):
                    continue
                self.report.unscheduled += 1
                if cancel:
                    where = f"{self.matches.label(sample.facts)}, {test}"
                    self.report.corrected.add(Difference(where, "The order", "waiting", "not asked for"))
                    self._sample_outcomes[sample.id] = CORRECTED
                    self._cancel(sample, test, "Not in the client's schedule")
                else:
                    what = "An unscheduled moisture test stays on the bench, unless the preview cancels it,"
                    self._noted[what].append(self.matches.label(sample.facts))

    def _note_unordered(self, sample: StoredSample, purpose: Purpose) -> None:
        """Without a purpose column, all the cans of a sheet are for moisture."""
        kind = KIND_OF_PURPOSE[purpose]
        is_ordered = any(Sort(kind).fits(test) and test.state in Test.OPEN for test in sample.tests)
        if not is_ordered and sample.state in (Sample.State.WAITING, Sample.State.NO_TESTS):
            self._noted[f"No {kind} test is ordered, so the cans make one,"].append(
                self.matches.label(sample.facts)
            )

    def _note_results_beside(self) -> None:
        """Some laboratories send results back under keys of their own."""
        samples = self.matches.reading.samples
        tested = {
            (each.boring, each.top_m, result.kind)
            for each in samples
            if each.top_m is not None
            for result in each.reported
        }
        for each in samples:
            stored = self.matches.samples.get(each.id)
            ordered = self.of_stored.get(stored.id) if stored else self.of_new.get(each.id)
            kinds = {order["kind"] for order in ordered or ()} - {result.kind for result in each.reported}
            if any((each.boring, each.top_m, kind) in tested for kind in kinds):
                what = "Tests are ordered, though the file has results at that depth under other keys,"
                self._noted[what].append(self.matches.label(each))


def _is_waiting(test: Test, kind: Kind) -> bool:
    return test.kind == kind and test.state == Test.State.WAITING and not test.cancel_reason


def _done_by(result: ReportedFacts, sample: StoredSample) -> Test | None:
    """The waiting test that these limits or this curve stand for. One at their own effort comes first."""
    sort = Sort(result.kind, effort_named(result.effort) or result.effort)
    waiting = [test for test in sample.tests if _is_waiting(test, result.kind) and sort.fits(test)]
    if not sort.effort and len({frozenset(efforts_of(test)) for test in waiting}) > 1:
        return None
    return max(waiting, key=lambda test: bool(efforts_of(test)), default=None)


def _is_repeat(test: Test, sample: StoredSample) -> bool:
    """A result in the file may then be that of the earlier test."""
    return any(each.state in _FINISHED and Sort(Kind(test.kind)).fits(each) for each in sample.tests)


def _order(test: Test, requests: list[Request]) -> dict[str, Any]:
    """The test's values with these requests. Whatever the file leaves unsaid stays."""
    rows = [each.row for each in requests]
    density = [each.row for each in requests if each.work is Work.DENSITY and not test.density]
    names = joined(test, "client_name", [row.name for row in (density if test.client_name else rows)])
    if test.kind == Kind.COMPACTION and not effort_named(names) and effort_named(rows[0].name):
        names = rows[0].name
    dates = [row.due_on for row in rows if row.due_on]
    if test.due_on and test.client_name and len({row.name for row in rows}) < parts_of(names):
        dates.append(test.due_on)  # of the part that these rows do not speak of
    return {
        "kind": test.kind,
        "density": test.density or bool(density),
        "due_on": min(dates, default=test.due_on),
        "urgent": test.urgent or any(row.urgent for row in rows),
        "schedule": joined(test, "schedule", [row.schedule for row in rows]),
        "client_name": names,
        "effort": test.effort or (effort_ordered(names) if test.kind == Kind.COMPACTION else ""),
    }


def _test_meant(request: Request, alike: list[Test], sample: StoredSample) -> Test | None:
    """The one that this schedule ordered, or else one that will do, so that no work is doubled."""
    if request.work is Work.DENSITY:
        alike = [test for test in alike if _gives_density(test, sample)]
    reference = request.row.schedule
    own = [test for test in alike if test.client_name and (not reference or holds(test.schedule, reference))]
    if own:
        return max(reversed(own), key=lambda test: holds(test.client_name, request.row.name))
    live = [test for test in alike if not test.cancel_reason]
    if request.status is not Status.OPEN:  # it can speak only of a test that a file gave unasked
        return next((test for test in live if test.source_import_id and not test.client_name), None)
    unfinished = [test for test in live if test.state not in _FINISHED]
    return next(iter(unfinished or [test for test in live if not test.client_name]), None)


def _gives_density(test: Test, sample: StoredSample) -> bool:
    return test.density or test.state not in _FINISHED or parts.has_volume(sample.facts, test.key)
