"""Sorts the rows under a header into tests and everything else."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from itertools import pairwise

from samples.formats.sheets.columns.assignment import Assignment
from samples.formats.sheets.files.grid import Row, cell_at, letter
from samples.formats.sheets.findings import names_a_result, says_non_plastic
from samples.formats.sheets.headers import sense_of
from samples.formats.sheets.layout.labels import (
    Context,
    Stated,
    boring_named,
    context_in,
    is_signature,
    is_summary,
)
from samples.formats.sheets.measures import depths_m, given_quantity, is_missing, is_number
from samples.formats.sheets.records import EXAMPLE_BORING, EXAMPLE_REMARK, M
from samples.formats.sheets.rows.collector import Collector
from samples.formats.sheets.rows.dryings import further_dryings
from samples.formats.sheets.terms import purpose_of
from samples.soil.facts import Purpose

_DITTO = frozenset({'"', "''", "”", "″", "〃", "do.", "-do-", ",,", "ditto", "idem", "Idem", "Ditto"})
_WRITTEN_ONCE = (M.SITE, M.BORING)
_PLACING = (M.SAMPLE, M.DEPTH, M.BOTTOM)
_OF_THE_SAMPLE = (*_PLACING, M.SAMPLE_TYPE, M.CLIENT_ID)
_SHARED = (
    *_WRITTEN_ONCE,
    *_PLACING,
    M.DESCRIPTION,
    M.SOIL,
    M.DATE,
    M.SAMPLED,
    M.TESTED_BY,
    M.GS,
    M.SATURATED,
)
_OF_THE_TEST = (M.PURPOSE, M.EFFORT, M.POINT, M.RING_WET)
_CLOSING = frozenset({"end", "fin", "fim", "ende", "eof"})
_DIGIT = re.compile(r"\d")
_NO_MASSES = "It has no masses"
_ROWS_SEEN = 500
_ROUNDING = Decimal("0.05")
_NO_NAME = re.compile(r"\(?(?:continu|cont'?d|see |suite|fortsetzung|sigue)|(?:\S+ ){5}", re.IGNORECASE)
_LABELS = (M.BORING, M.SAMPLE, M.CAN, M.DEPTH)


def quoted(row: Row) -> str:
    text = ", ".join(" ".join(cell[:60].split()) for cell in row[:50] if cell)
    return f"“{text[:59]}…”" if len(text) > 60 else f"“{text}”"


class Body:
    def __init__(self, assignment: Assignment, collector: Collector, *, is_repeat: bool) -> None:
        """`is_repeat`: another assignment reads the same rows, and has said which are left out."""
        self.assignment, self.table, self.collector = assignment, assignment.table, collector
        self.work_list, self.is_repeat = collector.options.work_list and not is_repeat, is_repeat
        masses, used = assignment.masses, assignment.used
        weighed = [masses.wet, *masses.dries] if masses else []
        self.weighed = [each.index for each in weighed]
        self.nets = [each.index for each in used(M.WET_NET, M.DRY_NET)]
        self.tare = masses.tare.index if masses and masses.tare else None
        self.labels = [each.index for each in used(*_LABELS)]
        self.shared = [each.index for each in used(*_SHARED, *_OF_THE_TEST)]
        self.once = [each.index for each in used(*_WRITTEN_ONCE) if _is_mostly_once(self.table.column(each))]
        self.places = [each.index for each in used(*_WRITTEN_ONCE)]
        self.texts = {each.index for each in used(M.TESTED_BY, M.REMARKS, M.DESCRIPTION)}
        self.width = len(self.table.fields)
        self.headed = max((each.index + 1 for each in self.table.fields if each.header), default=0)
        self.naming = [each.index for each in used(*_OF_THE_SAMPLE)]
        self.replicates = self._has_replicates()
        self.purpose = assignment.use.get(M.PURPOSE)
        self._purpose_of, self._names_a_result = cache(purpose_of), cache(names_a_result)
        self._is_summary = cache(is_summary)
        self.test_named_once = bool(
            self.purpose and _names_runs(self.table.column(self.purpose)[:_ROWS_SEEN])
        )
        self.further = further_dryings(self.table, masses, self.labels) if masses else {}
        self.last: tuple[int, Row] = (-1, [])  # the test before, and its row's number
        self.context: Context = dict(self.table.context)
        self.above: dict[int, str] = {}
        self.labelled: list[Row] = []  # since the last total
        self.count, self.sums = 0, [Decimal(0), Decimal(0)]  # of the wet and dry masses before those
        self.findings: list[Stated] = []  # in lines of their own, since the last test
        self.foreign = 0  # the row where a table of something else began

    def _has_replicates(self) -> bool:
        """Whether most samples are named on their first row only, as merged cells are in a text file."""
        if not self.naming or not self.weighed:
            return False
        rows = [row for row in self.table.rows[:_ROWS_SEEN] if _is_mass(cell_at(row, self.weighed[0]))]
        named = [any(cell_at(row, index) for index in self.naming) for row in rows]
        followed = sum(this and not after for this, after in pairwise(named))
        return followed > max(1, sum(named) / 2)

    def tests(self) -> Iterator[tuple[int, Row, Context]]:
        """Each row that is a test or a sample, as wide as the header and with shared cells filled in."""
        for number in self.table.strays:
            self.collector.skip(
                self.table, number, f"Column {letter(number - 1)} is another table's, beside the form."
            )
        counted_in = {own: test for test, found in self.further.items() for own, _ in found}
        for number, row in zip(self.table.numbers, self.table.rows, strict=True):
            if number in counted_in:
                reason = f"It is a further dry weighing, and counts in row {counted_in[number]}."
                self.collector.skip(self.table, number, reason)
                continue
            cells = row + [""] * (self.width - len(row))
            reason = self._reason(number, row, cells)
            if reason.startswith(_NO_MASSES) and self._says_non_plastic(cells):
                self.collector.skip(self.table, number, f"{_NO_MASSES}, and says non-plastic: {quoted(row)}")
            elif reason:
                if not self.is_repeat or any(is_number(cells[index]) for index in self.weighed):
                    self.collector.skip(self.table, number, reason)
                if reason.startswith(_NO_MASSES) and sum(map(bool, cells)) > 1:
                    self.above |= {index: cells[index] for index in self.once if cells[index]}
                continue
            self._fill(number, cells)
            if self.replicates or (self.naming and self._is_point(cells) and self._is_point(self.last[1])):
                self._name_replicate(number, cells)
            if self.test_named_once:
                self._name_test(number, cells)
            self.last = number, cells
            yield number, cells, self.context

    def _says_non_plastic(self, cells: Row) -> bool:
        """Of a row of a limits test."""
        return self._marked(cells) is Purpose.LIMITS and any(map(says_non_plastic, cells))

    def _marked(self, cells: Row) -> Purpose | None:
        title = self.context.get(M.PURPOSE)
        test = (self.purpose and cell_at(cells, self.purpose.index)) or (title.text if title else "")
        return self._purpose_of(test)

    def _is_point(self, cells: Row) -> bool:
        purpose = self._marked(cells)
        return purpose is not None and purpose.remoulded

    def _fill(self, number: int, cells: Row) -> None:
        merged, above = self.table.merged, self.above
        if merged:
            for index in (*self.shared, *(() if self.tare is None else (self.tare,))):
                cells[index] = cells[index] or merged.get((number, index), "")
        for index in self.shared:
            cell = cells[index]
            if cell in _DITTO or (
                not cell and (index in self.once or (index in self.places and self._is_deeper(number, cells)))
            ):
                cells[index] = above.get(index, "")
                if cells[index] and not cell:
                    self.collector.note("A boring that is written once stands for the rows below it too.")
            else:
                above[index] = cell

    def _is_deeper(self, number: int, cells: Row) -> bool:
        """Than the test just above, as the next layer of a core is. A "Stockpile" is no layer."""
        (last_number, last), depth = self.last, self.assignment.use.get(M.DEPTH)
        is_apart = any(
            cells[each.index].isalpha() and len(cells[each.index]) > 3
            for each in self.assignment.used(M.SAMPLE)
        )
        if not depth or number != last_number + 1 or is_apart:
            return False
        above, here = (depths_m(row[depth.index], "m") for row in (last, cells))
        return bool(above and here and here[0] > above[0])

    def _name_replicate(self, number: int, cells: Row) -> None:
        last_number, last = self.last
        boring = self.assignment.use.get(M.BORING)
        follows = number == last_number + 1 and (
            not boring or cells[boring.index] in ("", last[boring.index])
        )
        if follows and not any(cells[index] for index in self.naming):
            for index in (*self.naming, *([boring.index] if boring else [])):
                cells[index] = last[index]
            self.collector.note("A test that names no sample or depth is a replicate of the one before it.")

    def _name_test(self, number: int, cells: Row) -> None:
        last_number, last = self.last
        follows = number == last_number + 1 and all(
            cells[index] in ("", last[index]) for index in self.naming
        )
        if follows and self.purpose and not cells[self.purpose.index] and self._is_point(last):
            cells[self.purpose.index] = last[self.purpose.index]
            self.collector.note("A test that is written once stands for the rows of its sample below it too.")
            self._name_replicate(number, cells)

    def _reason(self, number: int, row: Row, cells: Row) -> str:
        """Why a row is left out; empty if it is not."""
        if self.foreign and number in self.table.resumes:
            self.foreign = 0
        if self.foreign:
            return f"It belongs to another table, which starts in row {self.foreign}: {quoted(row)}"
        if self.collector.several_sheets and row[0] == EXAMPLE_BORING and row[-1] == EXAMPLE_REMARK:
            return "It is the template's example."
        numbers = 0
        for index in self.weighed:
            cell = cells[index]
            numbers += cell.replace(".", "", 1).isdecimal() or _is_mass(cell)
        if self.table.separator and len(row) != self.table.width and (misfit := self._misfit(row, cells)):
            return misfit
        first = 0 if cells[0] else next((index for index, cell in enumerate(cells) if cell), 0)
        for index in self.labels if first in self.labels else (*self.labels, first):
            is_total = cells[index] and self._is_summary(cells[index])
            if is_total and (index not in self.texts or not self._is_labelled(cells)):
                self._close_group()
                return f"A total or an average: {quoted(row)}"
        if self._gives_results(cells, first):
            return f"A result of the test: {quoted(row)}"
        if numbers < 2 and (reason := self._not_a_test(number, row, cells, numbers)):
            return reason
        if number == self.table.numbers[-1] and self._is_named_mean(cells, first):
            return f"A total or an average of the rows above: {quoted(row)}"
        if self._is_labelled(cells):
            self.labelled.append(cells)
        elif numbers and not any(_value(cells[index]) for index in self.weighed):
            return "It has only zeros."
        elif (self.labelled or self.count) and self._sums_up(cells):
            return f"A total or an average of the rows above: {quoted(row)}"
        return ""

    def _is_named_mean(self, cells: Row, first: int) -> bool:
        """Whether a last row is the mean under a word in any language, where the rows above have numbers."""
        names = "".join(cells[index] for index in (first, *self.labels))
        if _DIGIT.search(names) or not _DIGIT.search(cell_at(self.table.rows[0], first)):
            return False
        self.labelled = self.labelled or [row + [""] * self.width for row in self.table.rows[:-1]]
        return self._sums_up(cells)

    def _gives_results(self, cells: Row, first: int) -> bool:
        """Such as "LL =, 48, PL =, 23", whose numbers may stand under the masses."""
        is_marked = self.purpose and first == self.purpose.index and sum(map(bool, cells)) > 2
        if is_marked or not self._names_a_result(cells[first]):
            return False
        numbers = [is_number(cell) for cell in cells if cell]
        return any(numbers) and not any(this and after for this, after in pairwise(numbers))

    def _is_labelled(self, cells: Row) -> bool:
        return any(map(cells.__getitem__, self.labels))

    def _misfit(self, row: Row, cells: Row) -> str:
        """A separator too many or too few would move masses into the wrong columns."""
        # Beyond an empty column is another table.
        extra = [cell for cell in row[self.table.width :] if cell and cell_at(row, self.headed)]
        if not any(map(is_number, row[: self.table.width])):
            return ""
        if self.table.separator == " " and len(row) < self.table.width:
            return (
                f"It has fewer cells than the header, and spaces do not show which are blank: {quoted(row)}"
            )
        order = [_value(cells[index]) for index in (*self.weighed[:2], self.tare) if index is not None]
        known = [value for value in order if value is not None]
        in_order = len(known) == len(order) and known == sorted(known, reverse=True)
        last = row[min(len(row), self.table.width) - 1]
        # What runs on from a last cell of text is more of that text, and a point rules out decimal commas.
        may_be_cut = (is_number(last) or not last) and not all(
            "." in cell for cell in (last, *map(cells.__getitem__, self.weighed))
        )
        if extra and (not in_order or (is_number(extra[0]) and may_be_cut)):
            self.collector.misfits += 1
            return f"It has more cells than the header, as if a value held the separator: {quoted(row)}"
        return ""

    def _pair(self, cells: Row) -> list[Decimal]:
        return [value for index in self.weighed[:2] if (value := _value(cells[index])) is not None]

    def _close_group(self) -> tuple[int, list[Decimal]]:
        pairs = [pair for pair in map(self._pair, self.labelled) if len(pair) == 2]
        sums = [sum((pair[at] for pair in pairs), Decimal(0)) for at in (0, 1)]
        self.labelled = []
        self.count += len(pairs)
        self.sums = [before + more for before, more in zip(self.sums, sums, strict=True)]
        return len(pairs), sums

    def _sums_up(self, cells: Row) -> bool:
        """Whether a row without a name holds the sum or the mean of its group, or of all the rows above."""
        pair = self._pair(cells)
        return len(pair) == 2 and any(
            all(abs(total / divisor - value) <= _ROUNDING for total, value in zip(sums, pair, strict=True))
            for count, sums in (self._close_group(), (self.count, self.sums))
            for divisor in (1, count)
            if count > 1
        )

    def _not_a_test(self, number: int, row: Row, cells: Row, numbers: int) -> str:
        filled = [cell for cell in row if cell]
        has_tare = self.tare is not None and _is_mass(cells[self.tare])
        is_net = not any(cells[index] for index in self.weighed) and any(
            (_value(cells[index]) or 0) > 0 for index in self.nets
        )
        if is_net or (numbers and has_tare):
            return ""
        source = self.assignment.use.get(M.SOURCE)
        if source and cells[source.index] in ("reported", "weighed", "voided"):
            return "The test was voided." if cells[source.index] == "voided" else ""
        if len(filled) < 4 and (finding := context_in(row).get(M.FINDING)):
            self.findings.append(finding)
            return f"It says non-plastic: {quoted(row)}"
        named = [cells[index] for index in self.labels if cells[index]]
        is_text = (
            self.weighed
            and not numbers
            and not any(is_signature(cell) or says_non_plastic(cell) for cell in filled)
        )
        if is_text and self._is_other_header(cells, filled):
            self.foreign = number
            return f"The header of another table: {quoted(row)}"
        if self._is_heading(cells, filled) or is_signature(filled[0]):
            return self._heading(row, filled)
        if numbers:
            return "" if named or len(filled) > 1 else f"A number by itself: {quoted(row)}"
        is_word = len(filled) == 1 and (len(filled[0].split()) > 2 or filled[0].lower() in _CLOSING)
        if not named or is_word:
            return f"{_NO_MASSES}: {quoted(row)}"
        begun = any(cells[index] for index in self.weighed) or (self.tare is not None and cells[self.tare])
        return "" if begun or self.work_list else f"{_NO_MASSES}: {quoted(row)}"

    def _is_heading(self, cells: Row, filled: list[str]) -> bool:
        if len(filled) > 1:
            label = sense_of(filled[0])
            is_label = label.meaning not in (None, M.IGNORE) and not _DIGIT.search(filled[0])
            return is_label and bool(context_in(filled))
        boring, sample = self.assignment.use.get(M.BORING), self.assignment.use.get(M.SAMPLE)
        if boring and cells[boring.index]:
            return True
        others = self.assignment.evidence.filled(sample)[1:3] if sample and cells[sample.index] else []
        return not any(map(boring_named, others)) and bool(context_in(filled))

    def _heading(self, row: Row, filled: list[str]) -> str:
        stated = context_in(row)
        boring = self.assignment.use.get(M.BORING)
        if not stated and len(filled) == 1 and not is_signature(filled[0]) and not _NO_NAME.match(filled[0]):
            stated = {M.BORING: Stated(filled[0])}
        if M.BORING in stated and boring:
            self.above[boring.index] = stated[M.BORING].text
        if M.BORING in stated:
            self.context = {key: each for key, each in self.context.items() if key not in (M.SAMPLE, M.DEPTH)}
        self.context = self.context | stated
        return f"{'A heading' if M.BORING in stated else 'A note or a signature'}: {quoted(row)}"

    def _is_other_header(self, cells: Row, filled: list[str]) -> bool:
        if len(set(filled)) < max(2, len(filled)) or any(
            is_number(cell) or is_missing(cell) for cell in filled
        ):
            return False
        senses = [sense_of(cell) for cell in filled if not _DIGIT.search(cell)]
        known = sum(sense.meaning is not None and not sense.strange for sense in senses)
        first = sense_of(filled[0])
        reaches_masses = any(cells[index] for index in self.weighed)
        names_rows = first.meaning in _LABELS and not first.strange and not _DIGIT.search(filled[0])
        under = [*self.weighed, *([] if self.tare is None else [self.tare])]
        covers_masses = (
            len(under) > 2 and all(cells[index] for index in under) and not _DIGIT.search(filled[0])
        )
        return bool(
            covers_masses
            or known == len(filled)
            or (reaches_masses and len(filled) > 2 and (names_rows or known > 1))
        )


def _is_once(cells: list[str]) -> bool:
    """Whether a column names a boring only where it changes."""
    return not any(cell and cell == before for before, cell in pairwise(cells))


def _is_mostly_once(cells: list[str]) -> bool:
    after = [cell for before, cell in pairwise(cells) if before and cell in ("", before)]
    return 2 * after.count("") > len(after) or not after


def _names_runs(cells: list[str]) -> bool:
    """Whether a blank means the test above it, as it does under a merged cell, and not a natural w."""
    followed = sum(bool(cell and not after) for cell, after in pairwise(cells))
    return bool(cells and cells[0]) and _is_once(cells) and 2 * followed > sum(map(bool, cells))


def _is_mass(cell: str) -> bool:
    return not is_missing(cell) and is_number(cell)


def _value(cell: str) -> Decimal | None:
    found = given_quantity(cell)
    return found[0] if found else None
