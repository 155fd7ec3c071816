"""A worksheet's table: its look, and rows of values and formulas."""

from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from functools import lru_cache
from textwrap import wrap
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from samples.reports import notes
from samples.reports.data_rows import RESULTS, Cells, heading
from samples.reports.workbook import printing
from samples.reports.workbook.formulas import ASSUMED
from samples.soil.display import density_places, w_places
from samples.soil.dossier import Dossier
from samples.soil.methods import Method
from samples.soil.quantities import QUANTITIES
from samples.soil.units import Units

INK, ENTERED, ALERT = "#1F2933", "#1A4FA0", "#B3261E"
# Arial, or a font of its widths, is on every system, so pages break alike everywhere.
BOOK_OPTIONS = {"constant_memory": True, "default_format_properties": {"font_name": "Arial", "font_size": 10}}
_OWN_PLACES = frozenset({"w", "tare", "wet", "dry", "wet_net", "dry_net", "water", "moist", "gs"})
_OWN_PLACES |= {"LL", "PL", "PI", "passing_425"}  # another laboratory's keep their digits
_PLACES = {"e": 3, "rho": 3, "reported_rho_d": 3, "n": 1, "S": 1, "line": 0, "blows": 0, "factor": 3, "x": 4}
_PLACES |= dict.fromkeys(("penetration", "reading", "optimum_w", "corrected_optimum_w"), 1)
_WARNING = frozenset({"flags", "fault"})
_WIDTHS = {
    **{"description": 24, "stratum": 44, "flags": 44, "notes": 30, "remarks": 24, "fault": 10, "method": 14},
    **{"balances": 22, "ovens": 22, "tested_by": 13, "specimens": 12, "client_id": 11, "purpose": 10.5},
    **{"date": 10.5, "gamma_sub": 10.5, "depth": 6, "bottom": 7, "e": 7, "w": 7},
    **{"effort": 12, "referred_to": 14, "verdict": 12, "LL": 7, "PL": 7, "PI": 8, "LI": 8},
    **{"cone": 14, "non_plastic": 18, "adjustments": 30, "w_less_optimum": 13},
    **dict.fromkeys(("penetration", "reading", "x", "passing_425", "limits_status", "compaction_status"), 10),
    **dict.fromkeys(("max_dry_density", "optimum_w", "relative_compaction"), 10),
    **dict.fromkeys(("corrected_max_dry_density", "corrected_optimum_w"), 10),
    # Excel shows ### for a number that does not fit, as 123.4567 or peat's 17.236* would not in less.
    **dict.fromkeys(("tare", "wet", "dry", "wet_net", "dry_net", "moist"), 8),
    **dict.fromkeys(("status", "source", "basis", "saturated", "gs_status", "line"), 9),
    **dict.fromkeys(("S", "gamma_sat", "elevation", "specimen_depth", "reported_rho_d", "water_table"), 9),
}
_NUMBER_WIDTH = 7.5
_NARROWEST_NAME, _WIDEST_NAME = 7, 16
ROOM_FOR_ASTERISK = "_-"  # a space as wide as a hyphen
_CHARACTERS_PER_WIDTH = 1.1  # a width counts digits, which are broader than prose
POINTS_PER_LINE, TALLEST_ROW = 12, 409
_MOST_IN_VIEW = 8000  # characters; more fill the tallest row in any column
_WORDS = frozenset(
    {"boring", "sample", "can", "specimens", "description", "uscs", "sample_type", "client_id"}
    | {"status", "source", "basis", "saturated", "gs_status", "purpose", "method", "tested_by", "date"}
    | {"flags", "notes", "remarks", "fault", "balances", "ovens"}
    | {"limit", "cone", "non_plastic", "effort", "adjustments", "chart", "stratum"}
    | {"limits_status", "compaction_status", "referred_to", "verdict"}
)


class _EmptyText(str):
    """XlsxWriter stores a result that equals "" as never calculated. This one it stores as empty text."""

    def __eq__(self, other: object) -> bool:
        return self is other

    __hash__ = str.__hash__


_EMPTY_TEXT = _EmptyText()


class Sheet(Worksheet):  # type: ignore[misc]
    def _prepare_formula(self, formula: str, *_: object, **__: object) -> str:
        """Ours use no function newer than Excel 2007, and searching them for one is slow."""
        return formula


def _decimals(places: int) -> str:
    return f"0.{'0' * places}" if places > 0 else "0"


class Styles:
    """One format for each look, however many cells share it."""

    def __init__(self, book: Workbook) -> None:
        self._book = book
        self._cells: dict[tuple[int | str, str, str], Any] = {}

    def heading(self, *, figures: bool, **looks: object) -> Any:
        """At the top of its cell, clear of the filter's button."""
        side = {"align": "right"} if figures else {"align": "left", "indent": 1}
        return self.text(
            **{"bold": True, "font_size": 8, "bg_color": "#E9EDF1", "bottom": 1, **side, **looks}
        )

    def text(self, **looks: object) -> Any:
        return self._book.add_format(
            {"font_size": 9, "font_color": INK, "valign": "top", "text_wrap": True, **looks}
        )

    def starred(self, places: int) -> Any:
        return self._book.add_format({"num_format": f'{_decimals(places)}"{notes.ASSUMED}"'})

    def cell(self, shown: int | str, colour: str, after: str = "") -> Any:
        """`shown` is a number's decimal places, or the format of anything else. `after` ends a number's."""
        if (shown, colour, after) not in self._cells:
            looks: dict[str, object] = {"num_format": shown, "align": "left", "indent": 1}
            if isinstance(shown, int):
                looks = {"num_format": _decimals(shown) + after, "align": "right"}
            self._cells[shown, colour, after] = self.text(
                font_color=colour, bottom=1, bottom_color="#DDE2E7", **looks
            )
        return self._cells[shown, colour, after]


class _Column(NamedTuple):
    number: int
    key: str
    places: int | None  # None for words
    characters: float  # how many fit on a line
    look: Any
    formula_look: Any


class Table:
    def __init__(
        self,
        sheet: Any,
        styles: Styles,
        headings: Mapping[str, str],
        dossier: Dossier,
        entered: Collection[str] = (),
        widths: Mapping[str, float] | None = None,
    ) -> None:
        """Values in the `entered` columns are coloured as ones to edit."""
        self.sheet, self.styles, self.headings, self.units = sheet, styles, headings, dossier.units
        self._paper = dossier.lab.paper
        usual = usual_widths(headings, dossier)
        self.widths = usual | dict(widths or {})  # zero for a hidden column
        self.empty = set(headings)  # the columns that no row has filled
        self.letters = letters(headings)
        self._entered = entered
        self._columns = [self._column(number, key) for number, key in enumerate(headings)]

    def _column(self, number: int, key: str) -> _Column:
        width, places = self.widths[key], self._places(key)
        self.sheet.set_column(number, number, width)
        colour = ALERT if key in _WARNING else INK
        shown: int | str = "yyyy-mm-dd" if key == "date" else "@" if places is None else places
        after = ROOM_FOR_ASTERISK if key in ASSUMED else ""
        look = self.styles.cell(shown, ENTERED if key in self._entered else colour, after)
        # Excel takes a formula in a cell formatted as text for text, as soon as it is edited.
        formula_look = self.styles.cell("General" if places is None else places, colour, after)
        return _Column(number, key, places, (width - 1) * _CHARACTERS_PER_WIDTH, look, formula_look)

    def _places(self, key: str) -> int | None:
        if key in _WORDS:
            return None
        if key.startswith("gamma") or key.endswith("max_dry_density"):
            return density_places(self.units)
        return _PLACES.get(key, 2)

    def addressed(self, formulas: Mapping[str, str], **others: str) -> dict[str, str]:
        """The formulas with columns as letters, leaving {row} and the other blanks to fill for each row."""
        names = _Blanks({key: f"{letter}{{row}}" for key, letter in self.letters.items()})
        names.update(others, gamma_w=f"{float(self.units.gamma_w):.15g}")
        return {key: formula.format_map(names) for key, formula in formulas.items()}

    def write_words(self, row: int, words: Mapping[str, str]) -> None:
        """A row that says in words what the symbols in the next one mean."""
        self.set_lines(row, 3)
        for number, key, places, *_ in self._columns:
            look = self.styles.heading(figures=places is not None, valign="bottom", bottom=0)
            if key in words:
                self.sheet.write_string(row - 1, number, words[key], look)
            else:
                self.sheet.write_blank(row - 1, number, None, look)

    def write_headings(
        self, row: int, frozen_columns: int, lines: int, words: Mapping[str, str] | None = None
    ) -> None:
        """`words` stand before a symbol as its format, so that the cell holds the symbol alone."""
        self.set_lines(row, lines)
        for number, key, places, *_ in self._columns:
            shown = f'"{words[key]} "@' if words and key in words else "General"
            look = self.styles.heading(figures=places is not None, num_format=shown)
            self.sheet.write_string(row - 1, number, heading(self.headings[key], self.units), look)
        self.sheet.freeze_panes(row, frozen_columns)
        self.sheet.repeat_rows(row - 1)
        self.sheet.ignore_errors(
            {"number_stored_as_text": "A1:XFD1048576", "formula_differs": "A1:XFD1048576"}
        )

    def write(
        self, row: int, cells: Cells, formulas: Mapping[str, str], method: Method, *, flagged: bool = False
    ) -> None:
        """`row` counts from 1. A cell with a formula stores its value too; text is never a formula."""
        sheet, index, lines = self.sheet, row - 1, 1
        for number, key, _, characters, look, formula_look in self._columns:
            value, formula = cells.get(key), formulas.get(key)
            if formula:
                look = formula_look
            if isinstance(value, Decimal):
                if key in _OWN_PLACES:
                    places = w_places(value, method) if key == "w" else min(_digits(value), 4)
                    look = self.styles.cell(places, ENTERED if key in self._entered and not formula else INK)
                if formula:
                    sheet.write_formula(index, number, formula, look, float(value))
                else:
                    sheet.write_number(index, number, float(value), look)
            elif formula:
                if isinstance(value, str) and len(value) > characters:
                    lines = max(lines, lines_of(value, characters))
                sheet.write_formula(index, number, formula, look, value or _EMPTY_TEXT)
            elif not value:
                sheet.write_blank(index, number, None, look)
            elif isinstance(value, str):
                if flagged and key == "notes":
                    look = self.styles.cell("@", ALERT)
                if len(value) > characters or "\n" in value:
                    lines = max(lines, lines_of(value, characters))
                sheet.write_string(index, number, value, look)
            else:
                sheet.write_datetime(index, number, value, look)
        self._end_row(row, cells, lines)

    def write_as_reported(self, row: int, cells: Cells, assumed: Collection[str]) -> None:
        """Values alone, each number with the digits that it has."""
        sheet, lines = self.sheet, 1
        for number, key, _, characters, look, _ in self._columns:
            value = cells.get(key)
            if isinstance(value, Decimal):
                after = f'"{notes.ASSUMED}"' if key in assumed else ROOM_FOR_ASTERISK * (key in ASSUMED)
                sheet.write_number(
                    row - 1, number, float(value), self.styles.cell(_digits(value), INK, after)
                )
            elif isinstance(value, str) and value:
                lines = max(lines, lines_of(value, characters))
                sheet.write_string(row - 1, number, value, look)
            else:
                sheet.write_blank(row - 1, number, None, look)
        self._end_row(row, cells, lines)

    def _end_row(self, row: int, cells: Cells, lines: int) -> None:
        self.empty -= {key for key in self.empty if cells.get(key) not in (None, "")}
        if lines > 1:
            self.set_lines(row, lines)

    def hide(self, keys: Iterable[str]) -> None:
        """The columns stay in their places for programs, and the button above them brings them back."""
        for key in keys:
            letter = self.letters[key]
            self.sheet.set_column(f"{letter}:{letter}", self.widths[key], None, {"hidden": True, "level": 1})
            self.widths[key] = 0

    def filter(self, headings_row: int, last_row: int) -> None:
        self.sheet.autofilter(headings_row - 1, 0, last_row - 1, len(self._columns) - 1)

    def spread(self, last_row: int, repeated: int) -> None:
        self.sheet.print_area(0, 0, last_row - 1, len(self._columns) - 1)
        printing.spread(self.sheet, self._paper, list(self.widths.values()), range(repeated))

    def mark_assumptions(self, first: int, last: int) -> None:
        """The asterisk is a conditional format, so the cell stays a number and the mark follows edits."""
        conditions = self.addressed(ASSUMED)
        for number, key, places, *_ in self._columns:
            if key in conditions and places is not None and last >= first:
                rule = {
                    "type": "formula",
                    "criteria": f"={conditions[key].format(row=first)}",
                    "format": self.styles.starred(places),
                }
                self.sheet.conditional_format(first - 1, number, last - 1, number, rule)

    def set_lines(self, row: int, lines: int) -> None:
        """Not every program grows a row to fit its wrapped text."""
        self.sheet.set_row(row - 1, min(POINTS_PER_LINE * lines + 3, TALLEST_ROW))


class _Blanks(dict[str, str]):
    def __missing__(self, key: str) -> str:
        return f"{{{key}}}"


def letters(headings: Mapping[str, str]) -> dict[str, str]:
    return {key: xl_col_to_name(number) for number, key in enumerate(headings)}


def usual_widths(keys: Iterable[str], dossier: Dossier) -> dict[str, float]:
    """Names get the width of the longest."""
    samples = [entry.assessment.facts for entry in dossier.entries]
    names = {"boring": (each.boring for each in samples), "sample": (each.reference for each in samples)}
    longest = {key: max(map(len, texts), default=0) for key, texts in names.items()}
    widths = _WIDTHS | {
        key: min(max(most + 2, _NARROWEST_NAME), _WIDEST_NAME) for key, most in longest.items()
    }
    return {key: widths.get(key, _NUMBER_WIDTH) for key in keys}


def in_words(units: Units) -> dict[str, str]:
    """For the columns that are headed by a symbol."""
    return {name: QUANTITIES[units][name].words for name in RESULTS} | {"gs": "Specific gravity"}


@lru_cache(maxsize=1024)
def lines_of(text: str, characters: float) -> int:
    fitting, seen = max(int(characters), 1), text[:_MOST_IN_VIEW]
    return sum(1 if len(each) <= fitting else len(wrap(each, fitting)) for each in seen.split("\n"))


def _digits(value: Decimal) -> int:
    return -int(value.as_tuple().exponent)
