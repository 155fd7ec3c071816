"""An AGS4 file's text as groups of rows, forgiving what real files get wrong."""

import codecs
import csv
import io
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from samples.formats.errors import Unreadable

_AGS4 = re.compile(r'^[ \t]*"GROUP" *, *"\w{1,4}"[\s,]*$|\A\s*GROUP,\w{4}[\s,]*^HEADING,', re.MULTILINE)
_AGS3 = re.compile(r'^[ \t]*"\*\*\??\w{4}"', re.MULTILINE)
_DESCRIPTOR = re.compile(r'\s*"?(GROUP|HEADING|UNIT|TYPE|DATA)"?\s*,')
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')
_WELL_QUOTED = re.compile(r'"(?:[^"]|"")*+"(?:,"(?:[^"]|"")*+")*+')
_CONTROLS = re.compile(r"[\x00-\x1f\x7f]")
_SNIFFED_BYTES = 4096


@dataclass(frozen=True, slots=True)
class DataLine:
    line: int
    cells: dict[str, str]  # as written, blanks left out
    units: dict[str, str]

    def text(self, heading: str) -> str:
        return self.cells.get(heading, "").strip()


def is_ags(data: bytes) -> bool:
    """True for AGS3 too, so that it can be refused by name."""
    start = _start(data)
    return bool(_AGS4.search(start) or _AGS3.search(start))


def read_tables(
    data: bytes, wanted: Collection[str]
) -> tuple[dict[str, list[DataLine]], list[tuple[int, str]]]:
    """The rows of the wanted groups, and the lines skipped with why. No other group is looked at."""
    start = _start(data)
    if not _AGS4.search(start):
        if _AGS3.search(start):
            raise Unreadable("This is an AGS3 file, the older layout. Ask its sender for AGS4.")
        raise Unreadable('This is not an AGS4 file: it does not start with a "GROUP" row.')
    groups: dict[str, list[DataLine]] = {name: [] for name in wanted}
    skipped = []
    group = ""
    headings: list[str] = []
    units: dict[str, str] = {}
    for line, descriptor, text in _records(data):
        if descriptor == "GROUP":
            group, headings, units = text.partition(",")[2].strip('", \t').upper(), [], {}
        elif group not in wanted or descriptor == "TYPE":
            continue
        elif descriptor == "HEADING":
            headings, units = _headings(group, line, text), {}
        elif descriptor == "UNIT":
            units.update(_units(group, line, text, headings))
        elif fault := _fault(descriptor, cells := _cells(text), headings):
            skipped.append((line, f"This {group} row {fault}."))
        else:
            filled = {heading: cell for heading, cell in zip(headings, cells, strict=True) if cell}
            groups[group].append(DataLine(line, filled, units))
    return groups, skipped


def _headings(group: str, line: int, text: str) -> list[str]:
    headings = [heading.strip().upper() for heading in _cells(text)]
    named = [heading for heading in headings if heading]
    if len(set(named)) < len(named):
        raise Unreadable(f"Line {line}: the {group} group has the same heading twice.")
    return headings


def _units(group: str, line: int, text: str, headings: list[str]) -> dict[str, str]:
    cells = _cells(text)
    if len(cells) != len(headings):
        raise Unreadable(
            f"Line {line}: the {group} group has {len(headings)} headings but {len(cells)} units, "
            "so the units of its numbers are unknown."
        )
    return {heading: unit.strip() for heading, unit in zip(headings, cells, strict=True)}


def _fault(descriptor: str, cells: list[str], headings: list[str]) -> str:
    if not descriptor:
        return 'does not start with "DATA"'
    if not headings:
        return "has no HEADING row above it"
    if not cells:
        return "is cut short or wrongly quoted"
    if len(cells) != len(headings):
        return f"has {len(cells)} fields for {len(headings)} headings"
    return ""


def _cells(text: str) -> list[str]:
    """The fields after the descriptor; none if they cannot be told apart."""
    text = _CONTROLS.sub(" ", text).strip()
    quoted = text.rstrip(",")
    if _WELL_QUOTED.fullmatch(quoted):
        return [cell.replace('""', '"') for cell in _QUOTED.findall(quoted)[1:]]
    if quoted.startswith('"') and quoted.endswith('"'):  # an inch mark that was not doubled
        return [cell.replace('""', '"') for cell in re.split(r'", ?"', quoted[1:-1])[1:]]
    try:  # a spreadsheet program has dropped the quotes
        return next(csv.reader([text], strict=True))[1:]
    except csv.Error:
        return []


def _records(data: bytes) -> Iterator[tuple[int, str, str]]:
    """Line number, descriptor and text of each row, joined up where a field holds a line break."""
    first, descriptor, is_open = 0, "", False
    parts: list[str] = []
    for number, line in enumerate(_lines(data), 1):
        found = _DESCRIPTOR.match(line)
        if is_open and not found:
            parts.append(line)
            is_open = line.count('"') % 2 == 0
        elif line.strip(", \t\x1a"):
            if parts:
                yield first, descriptor, " ".join(parts)
            first, descriptor, parts = number, found[1] if found else "", [line]
            is_open = descriptor == "DATA" and line.count('"') % 2 == 1
    if parts:
        yield first, descriptor, " ".join(parts)


def _lines(data: bytes) -> Iterator[str]:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    # Line by line, because files that were pasted together mix their encodings.
    for line in io.TextIOWrapper(io.BytesIO(data), "latin-1"):
        raw = line.rstrip("\n").encode("latin-1").removeprefix(codecs.BOM_UTF8)
        try:
            yield raw.decode()
        except UnicodeDecodeError:
            yield raw.decode("cp1252", "replace")


def _start(data: bytes) -> str:
    return "\n".join(_lines(data[:_SNIFFED_BYTES]))
