"""A worksheet whose rows come in blocks under titles, as a boring's strata do."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from xlsxwriter import Workbook

from samples.reports import notes
from samples.reports.workbook.printing import set_up_printing
from samples.reports.workbook.table import (
    ENTERED,
    INK,
    POINTS_PER_LINE,
    ROOM_FOR_ASTERISK,
    TALLEST_ROW,
    Sheet,
    Styles,
    lines_of,
)
from samples.soil.dossier import Dossier


class Column(NamedTuple):
    heading: str
    width: float
    figures: bool = True


class Number(NamedTuple):
    value: Decimal | int
    places: int = 0
    formula: str = ""
    assumed: bool = False
    entered: bool = False  # to be edited


class Listing:
    def __init__(
        self, book: Workbook, styles: Styles, dossier: Dossier, name: str, columns: Sequence[Column]
    ) -> None:
        self._sheet, self._styles, self._columns = book.add_worksheet(name, Sheet), styles, columns
        self._title = styles.text(bold=True, align="left", indent=1, bg_color="#F3F5F7", num_format="@")
        self._prose = styles.text(align="left", indent=1, num_format="@")
        self._sheet.set_row(0, 3 * POINTS_PER_LINE + 3)
        for at, column in enumerate(columns):
            self._sheet.set_column(at, at, column.width)
            heading = column.heading.replace(" (", "\n(")
            self._sheet.write_string(0, at, heading, styles.heading(figures=column.figures))
        self._sheet.freeze_panes(1, 0)
        self._sheet.repeat_rows(0)
        self._sheet.ignore_errors({"number_stored_as_text": "A1:Z1048576", "formula_differs": "A1:Z1048576"})
        set_up_printing(self._sheet, dossier)
        self.next_row = 2  # as a formula counts

    def add(self, *cells: str | Number) -> None:
        """Text is never a formula."""
        index, lines = self.next_row - 1, 1
        for at, column in enumerate(self._columns):
            cell = cells[at] if at < len(cells) else ""
            if isinstance(cell, Number):
                after = f'"{notes.ASSUMED}"' if cell.assumed else ROOM_FOR_ASTERISK
                look = self._styles.cell(cell.places, ENTERED if cell.entered else INK, after)
                if cell.formula:
                    self._sheet.write_formula(index, at, cell.formula, look, float(cell.value))
                else:
                    self._sheet.write_number(index, at, float(cell.value), look)
            elif cell:
                lines = max(lines, lines_of(cell, column.width - 1))
                self._sheet.write_string(index, at, cell, self._styles.cell("@", INK))
            else:
                self._sheet.write_blank(index, at, None, self._styles.cell("@", INK))
        self._end_row(lines)

    def say(self, text: str, *, title: bool = False) -> None:
        """Across all the columns."""
        index, look = self.next_row - 1, self._title if title else self._prose
        self._sheet.merge_range(index, 0, index, len(self._columns) - 1, "", look)
        self._sheet.write_string(index, 0, text, look)
        self._end_row(lines_of(text, sum(column.width for column in self._columns)))

    def _end_row(self, lines: int) -> None:
        self._sheet.set_row(self.next_row - 1, min(POINTS_PER_LINE * lines + 3, TALLEST_ROW))
        self.next_row += 1
