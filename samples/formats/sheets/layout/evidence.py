"""A spread of a table's rows as numbers, for testing a reading of its headers."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice

from samples.formats.sheets.files.grid import cell_at
from samples.formats.sheets.headers import Sense
from samples.formats.sheets.layout.labels import is_summary
from samples.formats.sheets.layout.table import Field, Table
from samples.formats.sheets.measures import GRAMS, is_missing, marks, quantity
from samples.formats.sheets.records import Meaning

Numbers = Sequence[float | None]

_ROWS = 200
_RARE_ROWS = 10


@dataclass(frozen=True)
class Scale:
    """How a sheet writes its own water content."""

    fraction: bool = False
    wet_basis: bool = False

    def of(self, w_pct: float) -> float:
        """What such a sheet would show."""
        shown = 100 * w_pct / (100 + w_pct) if self.wet_basis else w_pct
        return shown / 100 if self.fraction else shown


SCALES = (Scale(), Scale(fraction=True), Scale(wet_basis=True), Scale(fraction=True, wet_basis=True))


def is_mass(sense: Sense) -> bool:
    return sense.symbol or sense.meaning in (Meaning.TARE, Meaning.WET, Meaning.DRY)


def last_digit(number: Decimal) -> float:
    return 10.0 ** int(number.as_tuple().exponent)


class Evidence:
    def __init__(self, table: Table, fields: list[Field]) -> None:
        spread = table.rows[:: max(1, len(table.rows) // _ROWS)]
        if len(spread) < len(table.rows):
            # A column that few rows use must be seen too.
            for each in fields:
                if each.sense.meaning and not any(cell_at(row, each.index) for row in spread):
                    spread += islice((row for row in table.rows if cell_at(row, each.index)), _RARE_ROWS)
        self.rows = [row for row in spread if not any(map(is_summary, row[:3]))]
        masses = [each for each in fields if is_mass(each.sense)]
        units = {each.sense.unit for each in masses} - {""}
        self.unit = table.mass_unit or (units.pop() if len(units) == 1 else "g")
        self._grams: dict[int, Numbers] = {}
        self.thousands = ""
        decimal, self.doubtful = marks(cell for each in masses for cell in self.cells(each))
        if not decimal:
            measures = (Meaning.DEPTH, Meaning.W, Meaning.GS, Meaning.VOLUME)
            decimal, _ = marks(
                cell for each in fields if each.sense.meaning in measures for cell in self.cells(each)
            )
        self.decimal_marks = set(decimal)
        if len(self.decimal_marks) == 1 and (self.unit != "kg" or not self.doubtful):
            self.thousands = "," if decimal[0] == "." else "."

    def group_thousands_by(self, mark: str) -> None:
        self.thousands = mark
        self._grams.clear()

    def cells(self, of: Field) -> list[str]:
        return [cell_at(row, of.index) for row in self.rows]

    def filled(self, of: Field) -> list[str]:
        return [cell for cell in self.cells(of) if not is_missing(cell)]

    def quantities(self, of: Field) -> list[tuple[Decimal, str] | None]:
        return [None if is_missing(cell) else quantity(cell, self.thousands) for cell in self.cells(of)]

    def grams(self, of: Field) -> Numbers:
        if of.index not in self._grams:
            unit = of.sense.unit or self.unit
            self._grams[of.index] = [
                float(found[0] * GRAMS[found[1] or unit]) if found and (found[1] or unit) in GRAMS else None
                for found in self.quantities(of)
            ]
        return self._grams[of.index]

    def is_numeric(self, of: Field) -> bool:
        """Whether most of what it holds are numbers above zero."""
        positive = sum(found is not None and found[0] > 0 for found in self.quantities(of))
        return positive > 0 and 2 * positive >= len(self.filled(of))

    def is_whole(self, of: Field) -> bool:
        return all(last_digit(found[0]) >= 1 for found in self.quantities(of) if found)

    def agreement(self, of: Field, ws: Numbers) -> tuple[float, Scale]:
        """The share of rows in which the sheet's own w is one of `ws`, on the scale that suits it best."""
        pairs = [
            (found, w) for found, w in zip(self.quantities(of), ws, strict=True) if found and w is not None
        ]

        def share(scale: Scale) -> float:
            hits = 0
            for (number, unit), w in pairs:
                shown = Scale(scale.fraction and unit != "%", scale.wet_basis).of(w)
                # A sheet's 0 or 1 is within rounding of any fraction, and proves nothing.
                slack = min(0.51 * last_digit(number), 0.1 * shown) + 2e-4 * shown
                hits += abs(float(number) - shown) <= slack
            return hits / len(pairs) if pairs else 0

        best = max(SCALES, key=share)
        return share(best), best


def alike(first: Numbers, second: Numbers, tolerance: float = 0.002) -> float | None:
    """The share of rows in which two masses are equal; None if no row has both."""
    pairs = [(a, b) for a, b in zip(first, second, strict=True) if a is not None and b is not None]
    return sum(abs(a - b) <= 0.011 + tolerance * abs(a) for a, b in pairs) / len(pairs) if pairs else None


def less(first: Numbers, second: Numbers) -> Numbers:
    return [None if a is None or b is None else a - b for a, b in zip(first, second, strict=True)]
