"""The Samples sheet: a row for each sample under one row of headings, with no formulas."""

from collections.abc import Sequence

from xlsxwriter import Workbook

from samples.reports.sample_rows import sample_headings, sample_row
from samples.reports.workbook.printing import set_up_printing
from samples.reports.workbook.table import Styles, Table
from samples.soil.dossier import Dossier, Entry

NAME = "Samples"
_ALWAYS_SHOWN = ("boring", "sample", "depth", "w", "status")


class SamplesSheet:
    def __init__(self, book: Workbook, styles: Styles, dossier: Dossier) -> None:
        self._dossier, self._row = dossier, 1
        headings = sample_headings(dossier.units, dossier.entries)
        self._table = table = Table(book.add_worksheet(NAME), styles, headings, dossier, widths={"basis": 23})
        table.write_headings(self._row, frozen_columns=3, lines=4)
        set_up_printing(table.sheet, dossier)

    def add(self, entries: Sequence[Entry]) -> None:
        """`entries` are those of one sample."""
        row = sample_row(entries, self._dossier.units)
        self._row += 1
        self._table.write_as_reported(self._row, row.cells, row.assumed)

    def finish(self) -> None:
        table = self._table
        table.hide(table.empty.difference(_ALWAYS_SHOWN))
        table.filter(1, self._row)
        table.spread(self._row, repeated=3)
