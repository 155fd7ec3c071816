"""The Data sheet: a row for each specimen, whose results follow its masses."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from xlsxwriter import Workbook

from samples.reports import notes
from samples.reports.data_rows import HEADINGS, DataRow, data_rows, further_headings
from samples.reports.workbook import formulas
from samples.reports.workbook.printing import set_up_printing
from samples.reports.workbook.table import Sheet, Styles, Table, in_words
from samples.soil import equipment
from samples.soil.dossier import Dossier, Entry
from samples.soil.facts import UNDONE_IMPORT
from samples.soil.flags import Code, Severity
from samples.soil.results import Line

NAME = "Data"
_KEYS = list(HEADINGS)
_KEYS.insert(_KEYS.index("basis") + 1, "fault")
DATA_HEADINGS = {key: HEADINGS.get(key, "Fault") for key in _KEYS} | {"line": "Summary row"}
DATA_HEADINGS |= {"balances": "Balances used", "ovens": "Ovens used"}
_ALWAYS_SHOWN = ("boring", "sample", "depth", "can", "w", "fault", "status")
_LIVE_READINGS = ("blows", "penetration", "factor")
_ENTERED = frozenset(_KEYS[_KEYS.index("tare") : _KEYS.index("gamma_sub")]) | set(_LIVE_READINGS)


class Place(NamedTuple):
    row: int
    summary_row: int


class DataSheet:
    def __init__(self, book: Workbook, styles: Styles, dossier: Dossier) -> None:
        self._units = dossier.units
        headings = DATA_HEADINGS | further_headings(dossier.entries)
        self._table = table = Table(book.add_worksheet(NAME, Sheet), styles, headings, dossier, _ENTERED)
        self.letters = table.letters
        self.places: dict[int, Place] = {}  # of the last entry's cans
        self._witnesses = [*formulas.WITNESSES, *(name for name in _LIVE_READINGS if name in headings)]
        self._gross, self._net, self._reported = (
            table.addressed(kind | {"status": formulas.status(self._witnesses)})
            for kind in (formulas.GROSS, formulas.NET, formulas.REPORTED)
        )
        self._row = 1
        table.write_headings(self._row, frozen_columns=4, lines=4, words=in_words(dossier.units))
        set_up_printing(table.sheet, dossier)

    def add(self, entry: Entry, lines: Sequence[Line], summary_rows: Sequence[int]) -> list[list[int]]:
        """Writes a sample's specimens, and gives the rows that each of its lines took."""
        position = {id(line): index for index, line in enumerate(lines)}
        taken: list[list[int]] = [[] for _ in lines]
        self.places = {}
        for row in data_rows(entry, lines, self._units):
            if row.specimen and UNDONE_IMPORT.match(row.specimen.void_reason):
                continue
            self._row += 1
            row.cells["flags"] = " ".join(notes.flag_note(flag).text for flag in row.flags)
            live = {}
            if row.specimen:
                row.cells["balances"] = "; ".join(equipment.balances(row.specimen))
                row.cells["ovens"] = "; ".join(equipment.ovens(row.specimen))
            if row.line is not None:
                index = position[id(row.line)]
                taken[index].append(self._row)
                row.cells.update(line=Decimal(summary_rows[index]), fault=_fault(row))
                live = self._formulas(row, row.line)
                if row.specimen and row.line.is_point:
                    self.places[row.specimen.id] = Place(self._row, summary_rows[index])
            self._table.write(self._row, row.cells, live, row.method)
        return taken

    def finish(self) -> None:
        table = self._table
        table.mark_assumptions(2, self._row)
        unused = table.empty | {"line"} | ({"basis"} if "gamma" in table.empty else set())
        table.hide(unused.difference(_ALWAYS_SHOWN))
        table.filter(1, self._row)
        table.spread(self._row, repeated=4)

    def _formulas(self, row: DataRow, line: Line) -> dict[str, str]:
        cells = row.cells
        templates = self._gross if "tare" in cells else self._net
        if reported := line.reported:
            # What the other laboratory gave stays as it gave it.
            templates = dict(self._reported)
            if reported.w is None or (reported.rho is None and reported.rho_d is not None):
                templates = {"status": templates["status"]}
            elif reported.rho_d is not None:
                del templates["gamma_d"]
        numbers = (cells.get(name) for name in self._witnesses)
        witness = sum(number for number in numbers if isinstance(number, Decimal))
        blanks = {"row": self._row, "witness": f"{witness:.6f}", "exported": cells["status"]}
        return {key: template.format_map(blanks) for key, template in templates.items()}


def _fault(row: DataRow) -> str:
    errors = {flag.code for flag in row.own_flags if flag.severity is Severity.ERROR}
    if errors - {Code.VOIDS_IMPOSSIBLE}:
        return formulas.BAD_MASSES
    return formulas.BAD_VOIDS if errors else ""
