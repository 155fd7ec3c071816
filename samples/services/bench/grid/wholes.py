"""Which limits or compaction test each row is for, and what the rows say of that test as a whole."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Any

from samples.models import Test
from samples.services import editing
from samples.services.bench.grid.matching import Target
from samples.services.bench.grid.sheet import Whole
from samples.services.errors import Conflict, Refused
from samples.services.grid_rows import TypedRow
from samples.services.intake.bounds import check_value
from samples.services.intake.changeable import check_changeable, check_unlocked
from samples.services.intake.fitting import fitting, made_by_can, new_test, why_no_can
from samples.soil.facts import NonPlastic, Purpose, SpecimenFacts
from samples.soil.kinds import KIND_OF_PURPOSE
from samples.soil.methods import CONES, EFFORTS, effort_words

_FINDINGS = {
    **dict.fromkeys(("np", "nonplastic", "notrolled", "couldnotberolled"), NonPlastic.NOT_ROLLED),
    **dict.fromkeys(("nt", "nottested", "couldnotbetested"), NonPlastic.NOT_TESTED),
}
_PARTICULARS = tuple(dict.fromkeys(name for names in Test.PARTICULARS.values() for name in names))


def letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


def finding(row: TypedRow) -> NonPlastic | None:
    return _FINDINGS.get(letters(row.text("limit")))


def speaks_of_test(row: TypedRow) -> bool:
    return bool(finding(row)) or row.holds(*_PARTICULARS)


def _cone(row: TypedRow) -> str | None:
    """By its mass, which is how each cone's name begins."""
    if not (text := row.text("cone")):
        return None
    grams = re.match(r"\D*(\d*)", text)
    if (key := f"cone-{grams[1] if grams else ''}") not in CONES:
        row.refuse("cone", f"“{text[:40]}” is no cone. Type 80 or 60, for its mass in grams.")
        return None
    return key


def _effort(row: TypedRow) -> str | None:
    text = row.text("effort", 100)
    for key, words in EFFORTS.items():
        if letters(text) in (key, key[0], letters(words)):
            return key
    return text or None


def _particulars(row: TypedRow) -> dict[str, Any]:
    given: dict[str, Any] = {"cone": _cone(row), "effort": _effort(row)}
    given["preparation"] = row.text("preparation", 200) or None
    for name in (name for name in _PARTICULARS if name not in given):
        given[name] = row.number(name)
        with row.refusals(name):
            check_value(Test, name, given[name])
    return {name: value for name, value in given.items() if value is not None and name not in row.errors}


def _words(name: str, value: object) -> str:
    return effort_words(str(value)) if name == "effort" else CONES.get(str(value), str(value))


def particulars_in_words(test: Test) -> dict[str, str]:
    """Those that it has, by column."""
    known = ((name, getattr(test, name)) for name in _PARTICULARS)
    return {name: _words(name, value) for name, value in known if value not in (None, "")}


class Wholes:
    """Takes the rows in order."""

    def __init__(self, purpose: Purpose, ordered: Mapping[int, list[Test]], today: date) -> None:
        self.purpose, self.kind, self.today = purpose, KIND_OF_PURPOSE[purpose], today
        self._ordered = ordered
        self._tests: dict[Target, list[Test]] = {}  # with those that earlier rows are about to make
        self._above: dict[Target, int] = {}
        self.found: dict[tuple[Target, int], Whole] = {}

    def _own(self, target: Target) -> dict[int, Test]:
        tests = self._tests.setdefault(target, [*self._ordered.get(target.sample.pk, ())])
        return {test.number: test for test in tests if test.kind == self.kind and not test.external}

    def typed_number(self, row: TypedRow, target: Target) -> int | None:
        """It holds for the sample's later rows too."""
        if not (text := row.text("test")):
            return None
        if not re.fullmatch("[1-9][0-9]?", text):
            row.refuse("test", f"“{text[:40]}” is not the number of a test, such as 2.")
            return None
        self._above[target] = int(text)
        return int(text)

    def _effort_of(self, target: Target, test: Test) -> str:
        whole = self.found.get((target, test.number))
        return letters((whole.values if whole else {}).get("effort", test.effort))

    def _unnamed(self, row: TypedRow, target: Target) -> int:
        own, above = self._own(target), self._above.get(target)
        live = [test for test in own.values() if test.state in Test.OPEN]
        if effort := letters(_effort(row) or ""):
            fit = [test.number for test in live if self._effort_of(target, test) == effort]
            if len(fit) == 1:
                return fit[0]
        if above:
            return above
        if len(live) > 1:
            named = (f"{test.number} {effort_words(test.effort)}".strip() for test in live)
            raise Refused(
                f"{target.sample.label} has {len(live)} open {self.kind} tests ({', '.join(named)}). "
                "Tick “Which test”, and type the number."
            )
        if why := why_no_can(target.sample, self._tests[target], self.purpose):
            raise Conflict(why)
        test = fitting(self._tests[target], self.purpose)
        return test.number if test else max(own, default=0) + 1

    def _test(self, target: Target, number: int) -> Test:
        sample, own = target.sample, self._own(target)
        if sample.pk:
            check_unlocked(sample, target.values)
        test = own.get(number)
        if test is None or test.state == Test.State.CANCELLED:
            skipped = test is None and number != max(own, default=0) + 1
            if skipped or sample.approved_tests:
                why = f"{sample.label} has no open {self.kind} test {number}. Check the number, or order it."
                raise Refused(why, field="test")
        if test is None:
            return new_test(0, 0, self._tests[target], self.today, **made_by_can(self.purpose))
        test.sample = sample
        check_changeable(test)
        return test

    def place(self, row: TypedRow, target: Target, finishes: SpecimenFacts | None) -> Whole | None:
        """None where the row is refused for it."""
        number = self.typed_number(row, target)
        with row.refusals("sample", {"test": "test"}):
            if finishes and number not in (None, finishes.test_number):
                raise Refused(f"This can is open in the {finishes.test}.", field="test")
            number = finishes.test_number if finishes else number or self._unnamed(row, target)
            if (target, number) not in self.found:
                self.found[target, number] = Whole(target, self._test(target, number))
            whole = self.found[target, number]
            self._above[target], row.hints["test"] = number, str(number)
            whole.rows.append(row)
            _take_statements(row, whole)
            return whole
        return None


def _take_statements(row: TypedRow, whole: Whole) -> None:
    given, test = _particulars(row), whole.test
    if found := finding(row):
        given["non_plastic"] = found.value
        row.notes.append(f"Non-plastic: it {found.words}.")
    another = "For another test, tick “Which test” and type its number."
    for name, value in given.items():
        column, stored = "limit" if name == "non_plastic" else name, getattr(test, name)
        if whole.values.get(name, value) != value:
            row.refuse(column, f"An earlier row says otherwise about the {test}. {another}")
        elif stored in (None, "", value):
            whole.values[name] = value
        elif name not in ("effort", "cone"):
            whole.values[name] = value
            row.warnings.append(f"Replaces “{stored}” as the test's “{editing.label(Test, name)}”.")
        elif letters(stored) != letters(value):  # the cans would be another test's
            why = f"The {name} of the {test} is “{_words(name, stored)}”. Change that on the sample's page."
            row.refuse(column, f"{why} {another}")
    if len(whole.rows) == 1:
        row.hints |= particulars_in_words(test)
