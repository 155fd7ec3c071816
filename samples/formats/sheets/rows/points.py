"""Reads what a row has as a point of a limits or compaction test."""

import re
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from msgspec.structs import replace

from samples.formats.sheets.columns.assignment import Assignment
from samples.formats.sheets.files.grid import Row
from samples.formats.sheets.findings import (
    cone_in,
    effort_in,
    limit_named,
    says_non_plastic,
    speaks_of_threads,
)
from samples.formats.sheets.measures import is_missing, is_number, quantity
from samples.formats.sheets.records import M, Meaning
from samples.formats.sheets.rows.cells import Cells
from samples.formats.sheets.rows.tests import Said
from samples.formats.sheets.terms import purpose_of
from samples.soil.compaction import FEWEST_POINTS, SAME_FILLING_W
from samples.soil.facts import Limit, NonPlastic, Purpose, SpecimenFacts
from samples.soil.phases import specimen_w
from samples.soil.readings import reading_fault
from samples.soil.volumes import mean


class _Range(NamedTuple):
    name: str
    least: Decimal
    most: Decimal


_RANGES = {
    M.BLOWS: _Range("The count of blows", Decimal(1), Decimal(200)),
    M.PENETRATION: _Range("The penetration in mm", Decimal(1), Decimal(50)),
    M.FACTOR: _Range("The factor", Decimal("0.5"), Decimal("1.5")),
}
_BETWEEN_READINGS = re.compile(r"\s*[/;]\s*|,\s+|\s+(?=\d)")
OF_THE_MOULD = (M.VOLUME, M.DIAMETER, M.HEIGHT, M.RING)
_OF_THE_FILLING = (M.RING_WET, M.MOIST_MASS)
_LONGEST_EFFORT = 100
_FINDINGS = {each.words: each for each in NonPlastic}


class Points:
    def __init__(self, assignment: Assignment, cells: Cells) -> None:
        self.assignment, self.cells, self.use = assignment, cells, assignment.use
        masses, table = assignment.masses, assignment.table
        weighed = [masses.wet, *masses.dries, *filter(None, [masses.tare])] if masses else []
        results = [each for each in assignment.fields if purpose_of(each.header) is Purpose.LIMITS]
        telling = assignment.used(M.BLOWS, M.PENETRATION, M.W, M.REMARKS, M.WET_NET, M.DRY_NET, M.FINDING)
        self._telling = [each.index for each in (*weighed, *telling, *results)]
        self._of_threads = {each.index for each in results if limit_named(each.header) is not Limit.LIQUID}
        self._unknown = [
            each.index
            for each in assignment.fields
            if each.sense.meaning is None and _is_in_runs(table.column(each))
        ]
        self._own_words = M.EFFORT not in self.use or _is_in_runs(table.column(self.use[M.EFFORT]))
        self._limit, self._effort, self._cone = cache(limit_named), cache(effort_in), cache(cone_in)
        self._says_non_plastic = cache(says_non_plastic)
        self._before: tuple[object, Row, Decimal | None] = (None, [], None)
        self._point, self._series = 0, 0

    def _numbers(self, meaning: Meaning, cells: list[str]) -> list[Decimal]:
        """None at all if one cannot be read."""
        name, least, most = _RANGES[meaning]
        given = [cell for cell in cells if not (is_missing(cell) or cell == "0" or self._is_word(cell))]
        found = [number[0] for cell in given if (number := quantity(cell)) and number[1] in ("", "mm")]
        whole = meaning is not M.BLOWS or all(number == int(number) for number in found)
        if len(found) == len(given) and whole and all(least <= number <= most for number in found):
            return found
        kind = "a whole number" if meaning is M.BLOWS else "a number"
        self.cells.trouble(f"{name} is not {kind} from {least} to {most}, and is left out")
        return []

    def _is_word(self, cell: str) -> bool:
        return bool(self._limit(cell)) or self._says_non_plastic(cell)

    def _penetration(self, row: Row) -> Decimal | None:
        columns = [*self.assignment.used(M.PENETRATION), *self.assignment.again.get(M.PENETRATION, ())]
        written = [row[each.index] for each in columns if M.PENETRATION in self.use]
        parts = [part for cell in written for part in _readings_in(cell)]
        found = self._numbers(M.PENETRATION, parts)
        if len(found) < 2:
            return found[0] if found else None
        self.cells.collector.note("Where a can has several penetrations, their mean counts.")
        return round(mean(found), 2)

    def _limit_of_row(self) -> Limit | None:
        given = self.cells.given
        named = (self._limit(given[each]) for each in (M.LIMIT, M.BLOWS, M.PURPOSE) if each in given)
        return next(filter(None, named), None)

    def with_readings(self, can: SpecimenFacts, row: Row) -> SpecimenFacts:
        given = self.cells.given
        blows, factor = (self._numbers(each, [given.get(each, "")]) for each in (M.BLOWS, M.FACTOR))
        penetration = self._penetration(row)
        read = replace(
            can,
            limit=self._limit_of_row(),
            blows=int(blows[0]) if blows else None,
            penetration_mm=penetration,
            factor=factor[0] if factor and penetration else None,
        )
        if fault := reading_fault(read):
            self.cells.trouble(f"The readings are left out ({fault.why.rstrip('.')})")
            return can
        return replace(read, limit=read.for_limit)

    def finding(self, row: Row) -> NonPlastic | None:
        if M.FINDING in self.use and (stated := _FINDINGS.get(row[self.use[M.FINDING].index])):
            return stated
        found = [index for index in self._telling if row[index] and self._says_non_plastic(row[index])]
        if not found:
            return None
        of_threads = any(index in self._of_threads or speaks_of_threads(row[index]) for index in found)
        in_cup = self._limit_of_row() is Limit.LIQUID and not of_threads
        return NonPlastic.NOT_TESTED if in_cup else NonPlastic.NOT_ROLLED

    def with_mould(self, row: Row, can: SpecimenFacts, sample: object) -> Row:
        """A mould that is written once stands for its sample, and a filling for the cans taken from it."""
        (its, before, last_w), w, row = self._before, specimen_w(can), list(row)
        if its == sample:
            point = self.use.get(M.POINT)
            same = not point or row[point.index] in ("", before[point.index])
            same = same and (w is None or last_w is None or abs(w - last_w) <= SAME_FILLING_W)
            for each in self.assignment.used(*OF_THE_MOULD, *_OF_THE_FILLING * same):
                if not row[each.index] and before[each.index]:
                    row[each.index] = before[each.index]
                    self.cells.collector.note("A mould's masses and volume also stand for the cans after it.")
        self._before = sample, row, w
        return row

    def effort(self) -> str:
        given = self.cells.given
        words = " ".join(self.cells.prose(M.EFFORT).split())
        if words and not (named := self._effort(words)) and self._own_words and not is_number(words):
            return words[:_LONGEST_EFFORT]
        return named if words and named else self._effort(given.get(M.PURPOSE, ""))

    def said(self, row: Row, purpose: Purpose, finding: NonPlastic | None) -> Said:
        cells, point = self.cells, self.cells.given.get(M.POINT, "")
        if len(point) < 3 and point.isdecimal():
            self._series += int(point) < self._point and purpose is Purpose.COMPACTION
            self._point = int(point)
        soil = (self._series, cells.prose(M.DESCRIPTION), *(row[index] for index in self._unknown))
        number = cells.given.get(M.TEST_NUMBER, "")
        if M.ADJUSTMENTS in cells.given:
            cells.trouble("“Adjustments” is not read, so this file's result is that of the cans alone")
        if purpose is Purpose.COMPACTION:
            # A whole curve under a heading of its own is a test, even where the next has the same sample.
            table = self.assignment.table
            if not self.use.keys() & {M.SAMPLE, M.DEPTH, M.SOURCE} and len(table.rows) >= FEWEST_POINTS:
                number = str(id(table))
            return Said(purpose, soil, number, effort=self.effort())
        cone = None
        if M.PENETRATION in self.use:
            around = f"{self.use[M.PENETRATION].header} {cells.given.get(M.PURPOSE, '')}"
            cone = self._cone(cells.given.get(M.CONE, "")) or self._cone(around)
        who = (cells.prose(M.TESTED_BY), cells.date(M.DATE)) if finding else ("", None)
        return Said(purpose, soil, number, self._limit_of_row(), "", cone, finding, *who)


def _readings_in(cell: str) -> list[str]:
    parts = _BETWEEN_READINGS.split(cell)
    return parts if len(parts) > 1 and all(map(is_number, parts)) else [cell]


def _is_in_runs(cells: list[str]) -> bool:
    """Whether a column's words name groups of rows, rather than each row."""
    filled = [cell for cell in cells if cell]
    return bool(filled) and 2 * len(set(filled)) <= len(cells) and not any(map(is_number, filled[:20]))
