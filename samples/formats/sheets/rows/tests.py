"""Gathers what the rows of one sample say of its limits and compaction tests."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from samples.formats.sheets.findings import stands
from samples.soil.facts import Limit, NonPlastic, Purpose, SpecimenFacts, TestFacts
from samples.soil.kinds import Kind, TestKey
from samples.soil.methods import Apparatus


class Said(NamedTuple):
    """By one row."""

    purpose: Purpose
    soil: tuple[object, ...] = ()  # tells the tests of one table apart, where it names no sample
    limit: Limit | None = None
    effort: str = ""
    cone: Apparatus | None = None
    finding: NonPlastic | None = None
    by: str = ""
    on: date | None = None


class Tests:
    def __init__(self) -> None:
        self._efforts: list[str] = []  # one for each compaction test
        self._latest = 0
        self._cone: Apparatus | None = None
        self._findings: dict[NonPlastic, Said] = {}

    def add(self, said: Said) -> int:
        """The number of the row's test. A row that names no effort goes on with the one before."""
        if said.purpose is Purpose.LIMITS:
            self._cone = self._cone or said.cone
            if said.finding:
                self._findings.setdefault(said.finding, said)
            return 1
        if said.effort or not self._efforts:
            known = [effort.casefold() for effort in self._efforts]
            if said.effort.casefold() not in known:
                self._efforts.append(said.effort)
                known.append(said.effort.casefold())
            self._latest = known.index(said.effort.casefold()) + 1
        return self._latest

    def facts(self, cans: Sequence[SpecimenFacts]) -> Iterator[TestFacts]:
        standing = (each for each in reversed(NonPlastic) if each in self._findings and stands(each, cans))
        if finding := next(standing, None):
            said = self._findings[finding]
            yield TestFacts(TestKey(Kind.LIMITS), self._cone, finding, said.by, said.on)
        elif self._cone:
            yield TestFacts(TestKey(Kind.LIMITS), self._cone)
        for number, effort in enumerate(self._efforts, 1):
            if effort:
                yield TestFacts(TestKey(Kind.COMPACTION, number), effort=effort)
