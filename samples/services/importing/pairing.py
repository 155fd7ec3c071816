"""Which stored specimen a row is. Equal masses decide first, so sorting a sheet changes nothing."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from samples.services.importing.stored import StoredTest
from samples.soil.facts import SpecimenFacts, amount

Likeness = Callable[[SpecimenFacts], Hashable | None]  # None where it says nothing about this test


class Waiting(NamedTuple):
    """A row that may pair with stored tests of the same group."""

    group: Hashable
    facts: SpecimenFacts


def all_masses(test: SpecimenFacts) -> Hashable:
    return amount(test.tare), amount(test.wet), amount(test.dry)


def wet_and_dry(test: SpecimenFacts) -> Hashable | None:
    return (amount(test.wet), amount(test.dry)) if test.wet and test.dry else None


def _tare_and_wet(test: SpecimenFacts) -> Hashable | None:
    return (amount(test.tare), amount(test.wet)) if test.wet else None


def _tare_and_dry(test: SpecimenFacts) -> Hashable | None:
    return (amount(test.tare), amount(test.dry)) if test.dry else None


def any_test(_: SpecimenFacts) -> Hashable:
    return True


class Pairs:
    def __init__(self) -> None:
        self.tests: dict[int, StoredTest] = {}  # by the id of the file's specimen
        self._taken: set[StoredTest] = set()

    def is_taken(self, test: StoredTest) -> bool:
        return test in self._taken

    def part(self, row_id: int) -> None:
        self._taken.remove(self.tests.pop(row_id))

    def join(
        self, rows: Sequence[Waiting], tests: Iterable[tuple[Hashable, StoredTest]], likeness: Likeness
    ) -> None:
        """Of rows and tests that are alike in a group, the first goes with the first, and so on."""
        rows = [row for row in rows if row.facts.id not in self.tests]
        if not rows:
            return
        groups = {row.group for row in rows}
        free = [(group, test) for group, test in tests if group in groups and test not in self._taken]
        free.sort(key=lambda pair: bool(pair[1].facts.void_reason))  # a voided test is the last choice
        stacks = defaultdict(list)
        for group, test in reversed(free):
            if (alike := likeness(test.facts)) is not None:
                stacks[group, alike].append(test)
        for group, facts in rows:
            if stack := stacks.get((group, likeness(facts))):
                self._taken.add(stack[-1])
                self.tests[facts.id] = stack.pop()

    def join_by_masses(self, rows: Sequence[Waiting], tests: Sequence[tuple[Hashable, StoredTest]]) -> None:
        """Where they all agree, where one differs, and where the stored test has only begun."""
        for likeness in (all_masses, wet_and_dry, _tare_and_wet, _tare_and_dry):
            self.join(rows, tests, likeness)
        unfinished = [
            (group, test) for group, test in tests if not test.facts.dries and not test.facts.void_reason
        ]
        self.join(rows, unfinished, lambda test: amount(test.wet))
        begun = [(group, test) for group, test in unfinished if not test.facts.wet]
        self.join(rows, begun, lambda test: amount(test.tare))
        self.join(rows, [(group, test) for group, test in begun if not test.facts.tare], any_test)
