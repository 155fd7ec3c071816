"""Reads what a row says about its sample and its test, apart from the masses."""

import re
from datetime import date
from decimal import Decimal
from functools import cache

from samples.formats.sheets.columns.assignment import Assignment
from samples.formats.sheets.files.grid import Dated, Row
from samples.formats.sheets.layout.labels import Context
from samples.formats.sheets.measures import depths_m, is_missing, length_unit, quantity
from samples.formats.sheets.records import UNASSIGNED, M, Meaning
from samples.formats.sheets.rows.collector import Collector, SampleRow
from samples.formats.sheets.terms import date_of, day_comes_first, purpose_of, turned_into_date, yes_or_no
from samples.formats.sheets.vocabulary import IDEAS, words
from samples.soil.facts import Purpose
from samples.soil.soil_types import symbols

# Our own CSV puts an apostrophe before text that a spreadsheet would run.
_GUARDED = re.compile(r"'+\s*[=+\-@]")
_KG_PER_M3 = range(1000, 6000)


class Cells:
    """Call `move_to` for each row. What cannot be read is left unknown, and noted."""

    def __init__(self, assignment: Assignment, collector: Collector, boring: str) -> None:
        """`boring` is for rows that name none."""
        self.assignment, self.table, self.collector = assignment, assignment.table, collector
        self.boring, self._usual_unit = boring, collector.options.units.length
        self.indexes = {meaning: each.index for meaning, each in assignment.use.items()}
        self._may_have_reading = bool(self.indexes.keys() & {M.BLOWS, M.PENETRATION, M.LIMIT})
        self.number = 0
        self._periods = [each.index for each in assignment.again.get(M.PERIOD, ())]
        self._period: dict[int, str] = {}  # a year may be written only where it changes
        self.given: dict[Meaning, str] = {}
        self.context: Context = {}
        self._stated: dict[Meaning, str] = {}
        self._day_first: dict[Meaning, bool | None] = {
            meaning: day_comes_first(set(self.table.column(assignment.use[meaning])))
            for meaning in (M.DATE, M.SAMPLED, M.VISIT)
            if meaning in assignment.use
        }
        self._gravities: dict[tuple[str, str | None], tuple[Decimal, bool]] = {}
        self._depths, self._date, self._missing = cache(depths_m), cache(date_of), cache(is_missing)
        self._symbols, self._purpose, self._yes = cache(symbols), cache(purpose_of), cache(yes_or_no)
        self._depth_units = {
            meaning: self._depth_unit(meaning) for meaning in (M.DEPTH, M.BOTTOM, M.SPECIMEN_DEPTH)
        }

    def move_to(self, number: int, row: Row, context: Context) -> None:
        if context is not self.context:
            self.context = context
            self._stated = {meaning: stated.text for meaning, stated in context.items()}
        self.number = number
        if self._periods:
            self._period |= {
                index: row[index].casefold() for index in self._periods if not is_missing(row[index])
            }
        self.given = self._stated | {
            meaning: row[index] for meaning, index in self.indexes.items() if row[index]
        }

    def trouble(self, text: str) -> None:
        self.collector.note_row(self.table, self.number, text)

    def text(self, meaning: Meaning) -> str:
        cell = self.given.get(meaning)
        if not cell:
            return ""
        return cell[1:] if cell[0] == "'" and self.table.separator and _GUARDED.match(cell) else str(cell)

    def prose(self, meaning: Meaning) -> str:
        return self.text(meaning) if meaning in self.given and not self._missing(self.given[meaning]) else ""

    def reference(self, meaning: Meaning) -> str:
        """Kept as it is: NA and 007 are names."""
        cell = self.given.get(meaning)
        if not cell or cell in ("-", "–", "—"):
            return ""
        if len(cell) > 4 and turned_into_date(cell):
            self.trouble("A reference is a date, as Excel makes of 1-2; it is kept as shown, so check it")
        return cell if type(cell) is str and cell[0] != "'" else self.text(meaning)

    def sample(self) -> SampleRow:
        given = self.given
        boring = self.reference(M.BORING) or self.boring
        if M.SITE in given:
            boring = f"{self.text(M.SITE)} {boring}".strip()
        top, bottom = self.depths(M.DEPTH)
        details: dict[str, object] = {}
        if M.BOTTOM in given:
            bottom = self.depths(M.BOTTOM)[0]
        if bottom is not None and top is not None and bottom >= top:
            details["bottom_m"] = bottom
        if description := self.prose(M.DESCRIPTION):
            details["description"] = description
        if soil := self.prose(M.SOIL):
            if found := self._symbols(soil):
                details["uscs"] = "-".join(found)
            else:
                details.setdefault("description", soil)
        when = M.VISIT if M.VISIT in given else M.SAMPLED
        if when in given and (sampled := self.date(when)):
            details["sampled_on"] = sampled
        return SampleRow(
            "" if boring == UNASSIGNED and M.SOURCE not in given else boring,
            self.reference(M.SAMPLE),
            self.text(M.DEPTH) if top is None else "",
            top,
            self.text(M.SAMPLE_TYPE) if M.SAMPLE_TYPE in given else "",
            self.text(M.CLIENT_ID) if M.CLIENT_ID in given else "",
            details.get("sampled_on") or _unclear_day(given.get(when, "")) or tuple(self._period.values()),
            *self._specific_gravity(),
            self._saturated(),
            details,
        )

    def _depth_unit(self, meaning: Meaning) -> str:
        named = (each.sense.unit for each in self.assignment.used(meaning, M.DEPTH, M.BOTTOM))
        return next(filter(None, named), self.table.depth_unit)

    def depths(self, meaning: Meaning) -> tuple[Decimal | None, Decimal | None]:
        cell = self.given.get(meaning)
        if not cell:
            return None, None
        unit = length_unit(self.given[M.DEPTH_UNIT]) if M.DEPTH_UNIT in self.given else ""
        unit = (
            unit
            or self._depth_units[meaning]
            or (self.context[meaning].unit if meaning in self.context else "")
        )
        found = None if isinstance(cell, Dated) else self._depths(cell, unit or self._usual_unit)
        if found is None:
            if not is_missing(cell):
                self.trouble("The depth could not be read and is left unknown")
            return None, None
        if not unit and cell[-1].isdigit():
            in_metres = self._usual_unit == "m"
            self.collector.note(f"Depths have no unit, and are read as {'metres' if in_metres else 'feet'}.")
        return found

    def date(self, meaning: Meaning) -> date | None:
        cell = self.given.get(meaning)
        if not cell or self._missing(cell):
            return None
        day_first = self._day_first.get(meaning, True if "." in cell else None)
        found = cell.day if isinstance(cell, Dated) else self._date(cell, day_first)
        if found is None:
            self.trouble("The date is unclear and is left unknown (2024-03-31 is always read)")
        return found

    def _specific_gravity(self) -> tuple[Decimal | None, bool]:
        cell = self.given.get(M.GS)
        if not cell or self._missing(cell):
            return None, False
        key = cell, self.given.get(M.GS_BASIS)
        if key in self._gravities:
            return self._gravities[key]
        gs, said = _gs(cell)
        if gs is None:
            self.trouble("Gs could not be read and is left out")
            return None, False
        column = self.assignment.use.get(M.GS)
        measured = "measured" in said or self.given.get(M.GS_BASIS, "").lower() == "measured"
        measured = measured or (not said and column is not None and "measured" in column.sense.ideas)
        if not measured and M.GS_BASIS not in self.given:
            self.collector.note("Gs counts as assumed unless the sheet says “measured”.")
        self._gravities[key] = gs, measured
        return gs, measured

    def _saturated(self) -> bool | None:
        cell = self.given.get(M.SATURATED)
        if not cell:
            return None
        answer = self._yes(cell)
        if answer is None and not is_missing(cell):
            self.trouble("“Saturated” is neither yes nor no, and is read as no")
            return False
        return answer

    def _has_reading(self) -> bool:
        given = self.given
        if any(given.get(meaning, "")[:1].isdigit() for meaning in (M.BLOWS, M.PENETRATION)):
            return True
        return any(
            self._purpose(given[each]) is Purpose.LIMITS for each in (M.LIMIT, M.BLOWS) if each in given
        )

    def marked_purpose(self) -> Purpose | None:
        return self._purpose(self.given.get(M.PURPOSE, ""))

    def purpose(self) -> Purpose:
        cell = self.given.get(M.PURPOSE)
        purpose = self.marked_purpose()
        if cell and purpose is None and M.PURPOSE in self.assignment.use and not is_missing(cell):
            self.trouble("The purpose is not natural, compaction, limits or other, and is read as natural")
        if purpose is None and M.EFFORT in self.given and not is_missing(self.given[M.EFFORT]):
            purpose = Purpose.COMPACTION
        if purpose is None and self._may_have_reading and self._has_reading():
            purpose = Purpose.LIMITS
        if purpose is None and (M.BLOWS in self.indexes or M.PENETRATION in self.indexes):
            self.trouble("A can with no reading is taken as a natural w; mark it “PL” if it held threads")
        if purpose and purpose is not Purpose.NATURAL and M.SOURCE not in self.given:
            self.collector.note(f"Cans that the sheet marks as {purpose} do not count as a natural w.")
        return purpose or Purpose.NATURAL


def _unclear_day(cell: str) -> tuple[int, ...]:
    """Equal for 3/4/24 and 03/04/2024 10:00, whichever is the month."""
    return tuple(int(part) % 100 for part in re.findall(r"\d+", cell[:40])[:3]) if cell else ()


def _gs(cell: str) -> tuple[Decimal | None, set[str]]:
    """The value of 2.65, #2.65, 2650 (kg/m³) or "2.65 assumed", and what is said of it."""
    said = {IDEAS.get(word, "") for word in words(cell[:40])} & {"assumed", "measured"}
    found = quantity(re.sub(r"[^\d.,]+$", "", cell).lstrip("#")) if said or cell[0] == "#" else quantity(cell)
    if found is None or found[1] or found[0] <= 0:
        return None, said
    return (found[0].scaleb(-3) if int(found[0]) in _KG_PER_M3 else found[0]), said
