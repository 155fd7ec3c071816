"""The tables of specimens and of samples as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

from samples.reports.data_rows import HEADINGS, Cell, Cells, data_rows, further_headings, heading
from samples.reports.sample_rows import sample_headings, sample_rows
from samples.soil.display import rounded
from samples.soil.dossier import Dossier, Entry
from samples.soil.flags import Flag
from samples.soil.wording import sentence

_MOST_PLACES = 6
_ADVICE = re.compile(r"(?<=\.) (?:Check|Weigh|Use|Put|Retest|Have|Let|Enter|If|Dry (?!\+))")
# A spreadsheet program would run these. Apostrophes count too, so that a reader can take exactly one off.
_RUNNABLE = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def csv_sheet(dossier: Dossier, entries: Iterable[Entry]) -> bytes:
    """Programs read it by its headings, so it gives unit weights even where a project shows densities."""
    units = dossier.units.by_weight
    headings = {key: heading(template, units) for key, template in HEADINGS.items()} | further_headings(
        dossier.entries
    )
    rows = (row for entry in entries for row in data_rows(entry, entry.assessment.lines(), units))
    return _written(headings, (row.cells | {"flags": " ".join(map(_flag_words, row.flags))} for row in rows))


def _flag_words(flag: Flag) -> str:
    """As released programs find them, which is not as a client reads them."""
    if flag.accepted is None:
        return f"{flag.severity.capitalize()}: {flag.message}"
    verdict = sentence(f"Accepted by {flag.accepted.by}: {flag.accepted.reason}")
    return f"Warning: {_ADVICE.split(flag.message, maxsplit=1)[0]} {verdict}"


def samples_csv(dossier: Dossier, entries: Iterable[Entry]) -> bytes:
    headings = sample_headings(dossier.units, dossier.entries)
    return _written(headings, (row.cells for row in sample_rows(entries, dossier.units)))


def _written(headings: Mapping[str, str], rows: Iterable[Cells]) -> bytes:
    content = io.BytesIO()
    # Excel takes a file for UTF-8 only by its byte-order mark.
    with io.TextIOWrapper(content, "utf-8-sig", newline="") as text:
        writer = csv.writer(text)
        writer.writerow(headings.values())
        writer.writerows([csv_cell(cells.get(key)) for key in headings] for cells in rows)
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
