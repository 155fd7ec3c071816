"""The data sheet as CSV."""

import csv
import io
import re
from collections.abc import Iterable
from decimal import Decimal

from samples.reports.data_rows import HEADINGS, Cell, data_rows, heading
from samples.soil.display import rounded
from samples.soil.dossier import Entry
from samples.soil.units import Units

_MOST_PLACES = 6
# A spreadsheet program would run these. Apostrophes count too, so that a reader can take exactly one off.
_RUNNABLE = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def csv_sheet(entries: Iterable[Entry], units: Units) -> bytes:
    content = io.BytesIO()
    # Excel takes a file for UTF-8 only by its byte-order mark.
    with io.TextIOWrapper(content, "utf-8-sig", newline="") as text:
        writer = csv.writer(text)
        writer.writerow(heading(template, units) for template in HEADINGS.values())
        for entry in entries:
            for row in data_rows(entry, entry.assessment.lines(), units):
                writer.writerow([csv_cell(row.cells.get(key)) for key in HEADINGS])
        text.flush()
        return content.getvalue()


def csv_cell(cell: Cell) -> str:
    if cell is None:
        return ""
    if isinstance(cell, str):
        return f"'{cell}" if _RUNNABLE.match(cell) else cell
    if isinstance(cell, Decimal):
        text = f"{cell:f}"
        return text if len(text.partition(".")[2]) <= _MOST_PLACES else rounded(cell, _MOST_PLACES)
    return cell.isoformat()
