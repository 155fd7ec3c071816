"""A row of a grid as it was typed, with what the server has to say about it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal

from samples.models import Balance
from samples.services import editing
from samples.services.errors import Refused
from samples.services.records.weighings import Source, Weighed
from samples.soil.entry import typed_number
from samples.soil.sizes import NotASize, Size, typed_size, understood

MOST_ROWS = 500
_YES, _NO = {"y", "yes", "x", "1", "true"}, {"n", "no", "0", "false"}


@dataclass
class TypedRow:
    """Reading a cell never raises: a cell that cannot be read is None, and is named in `errors`."""

    cells: Mapping[str, str]
    errors: dict[str, str] = field(default_factory=dict)  # by column; any of them stops the save
    hints: dict[str, str] = field(default_factory=dict)  # what a blank cell stands for
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # said again once the row is saved
    left_out: bool = False  # it holds nothing to store

    @property
    def blank(self) -> bool:
        return not any(text.strip() for text in self.cells.values())

    def holds(self, *columns: str) -> bool:
        return any(self.cells.get(column, "").strip() for column in columns)

    def refuse(self, column: str, message: str) -> None:
        self.errors.setdefault(column, message)

    @contextmanager
    def refusals(self, column: str, columns: Mapping[str, str] | None = None) -> Iterator[None]:
        """Shows a refusal on `column`, unless `columns` has another for the field that it names."""
        try:
            yield
        except Refused as refusal:
            self.refuse((columns or {}).get(refusal.field or "", column), str(refusal))

    def text(self, column: str, longest: int | None = None) -> str:
        text = self.cells.get(column, "").strip()
        with self.refusals(column):
            editing.check_text(text, column, longest)
            return text
        return ""

    def number(self, column: str, unit: Decimal = Decimal(1)) -> Decimal | None:
        if not (text := self.text(column)):
            return None
        if (number := typed_number(text)) is None:
            self.refuse(column, f"“{text[:40]}” is not a number.")
            return None
        return number * unit

    def size(self, column: str, size: Size) -> Decimal | None:
        if not (text := self.text(column)):
            return None
        try:
            number = typed_size(text, size)
        except NotASize as why:
            self.refuse(column, str(why))
            return None
        if said := understood(text, [number], size):
            self.notes.append(said)
        return number

    def mass(self, column: str, balance: Balance | None = None) -> Weighed | None:
        if text := self.text(column, 200):
            with self.refusals(column):
                return Weighed.parse(text, source=Source.PAPER, balance=balance)
        return None

    def yes_or_no(self, column: str) -> bool | None:
        text = self.text(column).casefold()
        if text in _YES | _NO:
            return text in _YES
        if text:
            self.refuse(column, f"“{text[:40]}” is neither yes nor no.")
        return None


def require_sound(rows: Sequence[TypedRow], *, anything: bool, wanted: str) -> None:
    """Refuses the whole grid for one bad row, or if there is nothing in it."""
    bad = [(number, row) for number, row in enumerate(rows, 1) if row.errors]
    if bad:
        number, row = bad[0]
        others = f" {len(bad)} rows are marked in all." if len(bad) > 1 else ""
        raise Refused(f"Row {number}: {next(iter(row.errors.values()))}{others}")
    if not anything:
        raise Refused(f"Type {wanted} first.")
