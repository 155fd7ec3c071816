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
    number: str = ""  # tells apart a sample's tests of one kind and effort
    limit: Limit | None = None
    effort: str = ""
    cone: Apparatus | None = None
    finding: NonPlastic | None = None
    by: str = ""
    on: date | None = None


class Tests:
    def __init__(self) -> None:
        self._limits: dict[str, list[Said]] = {}  # the rows of each test
        self._curves: dict[tuple[str, str], str] = {}  # the effort of each, as first written
        self._latest = "", ""

    def add(self, said: Said) -> int:
        """The number of the row's test. A row that names no effort goes on with the one before."""
        if said.purpose is Purpose.LIMITS:
            self._limits.setdefault(said.number, []).append(said)
            return list(self._limits).index(said.number) + 1
        if said.effort or not self._curves or said.number not in ("", self._latest[1]):
            self._latest = said.effort.casefold(), said.number
            self._curves.setdefault(self._latest, said.effort)
        return list(self._curves).index(self._latest) + 1

    def facts(self, cans: Sequence[SpecimenFacts]) -> Iterator[TestFacts]:
        for number, rows in enumerate(self._limits.values(), 1):
            key = TestKey(Kind.LIMITS, number)
            cone = next((row.cone for row in rows if row.cone), None)
            its = [can for can in cans if can.test == key]
            stated = (row for finding in reversed(NonPlastic) for row in rows if row.finding is finding)
            if said := next((row for row in stated if row.finding and stands(row.finding, its)), None):
                yield TestFacts(key, cone, said.finding, said.by, said.on)
            elif cone:
                yield TestFacts(key, cone)
        for number, effort in enumerate(self._curves.values(), 1):
            if effort:
                yield TestFacts(TestKey(Kind.COMPACTION, number), effort=effort)
