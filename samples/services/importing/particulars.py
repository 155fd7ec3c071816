"""What a sheet says of a limits or compaction test as a whole, and which stored test it means."""

from dataclasses import dataclass, field
from dataclasses import replace as copy_with
from typing import Any

from msgspec.structs import replace

from samples.formats.sheets.findings import effort_in, is_weighed, stands
from samples.models import Sample, Test
from samples.services import audit, editing
from samples.services.importing.edits import Edits
from samples.services.importing.matching import Matches
from samples.services.importing.report import Difference
from samples.services.importing.stored import StoredSample
from samples.services.intake.changeable import why_approved, why_retired
from samples.services.intake.fitting import fitting, why_no_can
from samples.soil import parts
from samples.soil.facts import NonPlastic, Purpose, SampleFacts, SpecimenFacts, TestFacts
from samples.soil.kinds import KINDS, Kind, TestKey

FINDING = ("non_plastic", "stated_by_id", "stated_by_name", "stated_on")
OF_TESTS = frozenset({"effort", "cone", *FINDING})
_WEIGHED = "Cans for that limit have been weighed."


def values_of(said: TestFacts) -> dict[str, Any]:
    """By the fields of Test, without what the sheet leaves unsaid."""
    values = {
        name: str(value) for name in ("effort", "cone", "non_plastic") if (value := getattr(said, name))
    }
    stated = {"stated_by_name": said.stated_by_name, "stated_on": said.stated_on}
    return values | stated if said.non_plastic else values


def _repeat(said: TestFacts, sample: SampleFacts) -> int:
    """How many tests of its kind and effort the file has before it, on that sample."""
    before = (sample.of_test(TestKey(said.test.kind, number)) for number in range(1, said.test.number))
    return sum(each.effort.casefold() == said.effort.casefold() for each in before)


def gather_tests(matches: Matches) -> None:
    """Gives each sample the tests of all its rows, and leaves out the rows that only say "non-plastic"."""

    def stays(row: SpecimenFacts) -> bool:
        """An earlier version made a can of such a row, which is now to be voided."""
        stored = matches.specimens.get(row.id)
        return bool(
            stored and stored.import_id and not stored.facts.void_reason and not is_weighed(stored.facts)
        )

    def gathered(sample: SampleFacts) -> SampleFacts:
        if not any(row.purpose.remoulded for row in sample.specimens):
            return sample
        tests: dict[tuple[Kind, str, int], TestFacts] = {}
        rows = []
        for row in sample.specimens:
            if row.purpose.remoulded:
                said = matches.said_of(row)
                sort = said.test.kind, said.effort.casefold(), _repeat(said, matches.as_written[row.id])
                key = TestKey(sort[0], 1 + sum(kind is sort[0] for kind, *_ in tests))
                first = tests.setdefault(sort, replace(said, test=key))
                if said.non_plastic and not first.non_plastic:
                    tests[sort] = replace(said, test=first.test, cone=first.cone or said.cone)
                row = replace(row, test_number=first.test.number)
            if not row.void_reason or stays(row):
                rows.append(row)
        return replace(sample, specimens=tuple(rows), tests=tuple(tests.values()))

    matches.reading = copy_with(matches.reading, samples=list(map(gathered, matches.reading.samples)))


@dataclass(slots=True)
class Statement:
    said: TestFacts
    test: Test | None  # None where one is to be made
    values: dict[str, Any]  # that differ
    new_rows: list[SpecimenFacts] = field(default_factory=list)
    astray: list[SpecimenFacts] = field(default_factory=list)  # stored cans that another test holds


def _effort(test: Test) -> str:
    return (effort_in(test.effort) or test.effort or effort_in(test.client_name)).casefold()


def _of_effort(
    said: TestFacts, holders: list[Test], sample: StoredSample, others: set[str], taken: list[Test]
) -> Test | None:
    """Points never join a finished curve whose effort is unknown. `others` are the file's other efforts."""
    own = [test for test in sample.tests if test.kind == Kind.COMPACTION and not test.external]
    free = [test for test in own if not (test.approval_id or test.cancel_reason)]
    unnamed = [test for test in free if not _effort(test) and test.state != Test.State.IN_REVIEW]
    fit = (
        *(test for test in holders if test in own and _effort(test) not in others),
        *(test for test in free if _effort(test) == said.effort.casefold()),
        *unnamed,
    )
    return next((test for test in fit if test not in taken), None)


def statements(matches: Matches, given: SampleFacts, sample: StoredSample) -> list[Statement]:
    """Those that change something, or that say which test takes a new can."""
    found: list[Statement] = []
    taken: list[Test] = []
    unnamed = sum(each.test.kind is Kind.COMPACTION and not each.effort for each in given.tests)
    for said in given.tests:
        rows = [row for row in given.specimens if row.test == said.test]
        paired = (matches.specimens[row.id] for row in rows if row.id in matches.specimens)
        cans = [each.facts for each in paired if each.sample_id == sample.id and not each.facts.void_reason]
        holders = [sample.holding(can) for can in cans]
        new_rows = [row for row in rows if row.id not in matches.specimens]
        values, astray = values_of(said), []
        is_own_curve = said.test.kind is Kind.COMPACTION and (bool(said.effort) or unnamed > 1)
        if said.test.kind is Kind.LIMITS:
            test = _of_limits(said, holders, sample)
            if test and not test.cone and said.cone == matches.stored.lab.cone:
                del values["cone"]
            if test and test.non_plastic and not stands(NonPlastic(test.non_plastic), new_rows):
                values.setdefault("non_plastic", "")
            elif test and test.non_plastic:  # for whichever reason
                values = {name: value for name, value in values.items() if name not in FINDING}
        elif is_own_curve:
            others = {each.effort.casefold() for each in given.tests} - {"", said.effort.casefold()}
            test = _of_effort(said, holders, sample, others, taken)
            taken += [test] if test else []
            astray = [
                can for can, holder in zip(cans, holders, strict=True) if said.effort and holder is not test
            ]
        else:
            continue
        if test:
            values = {name: value for name, value in values.items() if getattr(test, name) != value}
        is_needed = bool(cans or new_rows or said.non_plastic)
        if is_needed and (values or astray or (is_own_curve and new_rows)):
            found.append(Statement(said, test, values, new_rows if is_own_curve or not test else [], astray))
    return found


def _of_limits(said: TestFacts, holders: list[Test], sample: StoredSample) -> Test | None:
    own = [test for test in sample.tests if test.kind == Kind.LIMITS and not test.external]
    stated = [test for test in own if said.non_plastic and test.non_plastic and not test.cancel_reason]
    fit = (*(test for test in holders if test in own), fitting(sample.tests, Purpose.LIMITS), *stated)
    return next(filter(None, fit), None)


def take(
    statement: Statement, stored: StoredSample, sample: Sample, edits: Edits
) -> list[audit.Change] | None:
    """Lists it in the report, and changes a stored test in memory. None where it cannot be taken."""
    said, values, report = statement.said, statement.values, edits.report
    test = statement.test or Test(kind=said.test.kind.value)
    where = f"{edits.matches.label(stored.facts)}, {statement.test or f'new {said.test.kind} test'}"
    stated = {name: values.pop(name) for name in FINDING[1:] if name in values}
    if why := _why_not(statement, stored, sample):
        for told in editing.differences(test, values):
            report.kept.add(Difference(where, *told, why))
        return None
    cans = parts.live_specimens(stored.facts, test.key) if statement.test else []
    if said.non_plastic and "non_plastic" in values and not stands(said.non_plastic, cans):
        report.kept.add(Difference(where, "Non-plastic", "", said.non_plastic.words, _WEIGHED))
        del values["non_plastic"]
    if statement.test is None:
        changes = editing.differences(test, values)
        for told in changes:
            report.filled.add(Difference(where, *told))
    else:
        changes = edits.edit(test, stored.id, where, values)
        if values.get("non_plastic") == test.non_plastic:
            edits.record(test, stored.id, dict(zip(FINDING[1:], (None, "", None), strict=True)) | stated)
    changes = [(f"{KINDS[said.test.kind].title}: {what}", old, new) for what, old, new in changes]
    for can in statement.astray:
        if can.purpose is Purpose.COMPACTION:
            told = (f"Test of can {can.can}".removesuffix(" of can "), str(can.test), f"{said.effort} effort")
            report.corrected.add(Difference(edits.matches.label(stored.facts), *told))
            changes.append(told)
    return changes


def _why_not(statement: Statement, stored: StoredSample, sample: Sample) -> str:
    tests = (statement.test, *map(stored.holding, statement.astray))
    if approved := next((test for test in tests if test and test.approval_id), None):
        return why_approved(approved, sample)
    return why_retired(sample) or why_no_can(sample, stored.tests, KINDS[statement.said.test.kind].purpose)
