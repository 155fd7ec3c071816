"""The tests that the rows of the sample log order."""

import re
from datetime import date, datetime, timedelta

from samples.models import Test
from samples.services import editing
from samples.services.grid_rows import TypedRow
from samples.services.intake.bounds import date_fault
from samples.soil.kinds import KINDS, Kind

_NO_DATE = {"-", "–", "none"}
_WRITTEN = ("%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%d-%b-%y")
_EITHER_WAY = ("%d/%m/%Y", "%m/%d/%Y")


def _readings(text: str, today: date) -> set[date]:
    if days := re.fullmatch(r"\+ ?([0-9]{1,3})", text):
        return {today + timedelta(days=int(days[1]))}
    found = set()
    for form in (*_WRITTEN, *_EITHER_WAY):
        try:
            found.add(datetime.strptime(text, form).date())
        except ValueError:
            continue
    return found


class LoggedOrders:
    """Reads the rows from the top, since a due date and "urgent" stand until a row changes them."""

    def __init__(self, today: date) -> None:
        self.today = today
        self.due_on: date | None = None
        self.urgent = False

    def _read_due(self, row: TypedRow) -> None:
        if not (text := row.text("due_on")):
            if self.due_on:
                row.hints["due_on"] = str(self.due_on)
            return
        self.due_on, days = None, sorted(_readings(text, self.today))
        if text.casefold() in _NO_DATE:
            return
        if not days:
            row.refuse("due_on", f"“{text[:40]}” is not a date. Type it as {self.today}, or +7 for a week.")
        elif len(days) > 1:
            row.refuse("due_on", f"“{text}” could be {days[0]} or {days[1]}. Type the one that is meant.")
        elif why := date_fault(days[0], past=False):
            row.refuse("due_on", why)
        else:
            self.due_on = days[0]
            if self.due_on < self.today:
                row.warnings.append(f"The due date, {self.due_on}, has passed.")
            elif text != str(self.due_on):
                row.notes.append(f"Due {self.due_on}.")

    def of(self, row: TypedRow) -> list[editing.Values]:
        self._read_due(row)
        if (urgent := row.yes_or_no("urgent")) is not None:
            self.urgent = urgent
        ticks = {kind: row.yes_or_no(kind.value) for kind in KINDS}
        if ticks[Kind.MOISTURE] is None:
            ticks[Kind.MOISTURE] = True
        density = row.yes_or_no("density")
        if density and not ticks[Kind.MOISTURE]:
            row.refuse("density", f"Density goes with “{Test.TITLES[Kind.MOISTURE]}”. Tick that too.")
        elif not any(ticks.values()):
            row.notes.append("No tests.")
        orders: list[editing.Values] = []
        for kind in filter(ticks.get, ticks):
            asked = {
                "due_on": self.due_on,
                "urgent": self.urgent,
                "density": kind is Kind.MOISTURE and density,
            }
            orders.append({"kind": kind.value} | {name: value for name, value in asked.items() if value})
        return orders
