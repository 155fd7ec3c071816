"""Excel workbooks in one streamed pass.

openpyxl gives a formula or its value, and streaming or merged ranges, never both; so the cells are read here.
"""

import posixpath
import re
from collections.abc import Callable
from datetime import datetime
from functools import cache, lru_cache, partial

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel
from openpyxl.utils.escape import unescape

from samples.formats.sheets.files.archive import Archive, Attributes, local
from samples.formats.sheets.files.grid import Grid, Row, dated, stored
from samples.formats.sheets.files.limits import MAX_CELLS, too_many

Format = Callable[[float], str]

_NUMBERS_KEPT = 2**15  # long files repeat most of theirs
_LONGEST_FORMAT = 255  # Excel's own limit
_LITERALS = re.compile(r'"[^"]*"|\\.|\[[^]]*]|_.')
_UNIT = re.compile(r"(mg|kg|g|lbs?|oz|ft|cm|mm|m)")
_column_index = cache(column_index_from_string)


def xlsx_grids(archive: Archive) -> list[Grid]:
    book = archive.elements("xl/workbook.xml", "sheet", "workbookPr")
    links = [link for _, link in archive.elements("xl/_rels/workbook.xml.rels", "Relationship")]
    paths = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for link in links}
    by_kind = {link["Type"].rpartition("/")[2]: paths[link["Id"]] for link in links}
    # In lower case, as the archive finds them: one part under many spellings must be read once.
    sheets = {paths[sheet["id"]].lower(): sheet for tag, sheet in book if tag == "sheet" and sheet.get("id")}
    budget = archive.budget
    if len(sheets) > budget.limits.sheets:
        raise too_many("worksheets", budget.limits.sheets)
    counts = [archive.count(path, b"</v></c></row>", b"</is></c></row>", b"</c>", b"<c ") for path in sheets]
    budget.check(rows=sum(count[0] + count[1] for count in counts))
    if sum(max(count[2:]) for count in counts) > MAX_CELLS:  # empty ones too, which cost only their bytes
        raise too_many("cells", MAX_CELLS)
    from_1904 = any(item.get("date1904") in ("1", "true") for _, item in book)
    formats = _formats(archive, by_kind.get("styles", ""), MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
    strings = _shared_strings(archive, by_kind.get("sharedStrings", ""))

    @lru_cache(_NUMBERS_KEPT)
    def shown(style: str, number: str) -> str:
        return formats.get(style, stored)(float(number))

    grids = []
    for path, sheet in sheets.items():
        grid = Grid(sheet["name"], budget, hidden=sheet.get("state", "visible") != "visible")
        reader = _SheetReader(grid, strings, shown)
        archive.walk(path, reader.start, reader.end, reader.pieces.append)
        grids.append(grid)
    return grids


def _formats(archive: Archive, path: str, epoch: datetime) -> dict[str, Format]:
    """How each cell style shows a number."""
    codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
    formats: dict[str, Format] = {}
    section = ""
    for tag, item in archive.elements(path, "numFmt", "xf", "cellXfs", "cellStyleXfs", "dxfs"):
        if tag == "numFmt" and section != "dxfs":
            codes[item["numFmtId"]] = item.get("formatCode", "")
        elif tag == "xf" and section == "cellXfs":
            formats[str(len(formats))] = _format(codes.get(item.get("numFmtId", "0"), ""), epoch)
        elif tag not in ("xf", "numFmt"):
            section = tag
    return formats


@lru_cache(1000)  # many styles may share one long code
def _format(code: str, epoch: datetime) -> Format:
    code = code[:_LONGEST_FORMAT].partition(";")[0]
    bare = _LITERALS.sub("", code).lower()
    if is_date_format(bare) and not re.search("[0#]", bare.replace("s.0", "s")):
        return partial(_date, code=bare, epoch=epoch)
    whole, _, fraction = bare.partition(".")
    places = 0 if "e+" in bare else min(fraction.count("0"), 12)
    number = partial(stored, places=places, width=min(whole.count("0"), 20), percent="%" in bare)
    literal = "".join(_LITERALS.findall(code)).replace("\\", "").replace('"', "").strip()
    if _UNIT.fullmatch(literal):
        return lambda value: type(text := number(value))(f"{text} {literal}")
    return number


def _date(value: float, *, code: str, epoch: datetime) -> str:
    moment = from_excel(value, epoch) if 1 <= value < 2_900_000 else None
    if not isinstance(moment, datetime):
        return f"time {value:g}"
    if "y" not in code:
        return dated(moment.date(), f"{moment.day}-{moment:%b}")
    return dated(moment.date(), "" if "d" in code else f"{moment:%b-%y}")


def _clean(pieces: list[str]) -> str:
    text = "".join(pieces)
    if "_x" in text:
        text = re.sub("[\x00-\x08\x0b-\x1f\ud800-\udfff]", "", unescape(text))
    return text.strip()


def _shared_strings(archive: Archive, path: str) -> list[str]:
    strings: list[str] = []
    pieces: list[str] = []
    kept: list[str] = []
    phonetic = False

    def start(tag: str, _: Attributes) -> None:
        nonlocal phonetic
        phonetic = phonetic or tag.endswith("rPh")
        pieces.clear()

    def end(tag: str) -> None:
        nonlocal phonetic
        tag = local(tag)
        if tag == "t" and not phonetic:
            kept.extend(pieces)
        elif tag == "si":
            strings.append(_clean(kept))
            kept.clear()
            phonetic = False

    if path in archive:
        if archive.count(path, b"<si")[0] > MAX_CELLS // 4:
            raise too_many("different texts", MAX_CELLS // 4)
        archive.walk(path, start, end, pieces.append)
    return strings


class _SheetReader:
    def __init__(self, grid: Grid, strings: list[str], shown: Callable[[str, str], str]) -> None:
        self.grid, self.strings, self.shown = grid, strings, shown
        self.pieces: list[str] = []
        self.row: Row = []
        self.number = 0
        self.column = 0
        self.cell: Attributes = {}
        self.value: list[str] = []
        self.formula = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        self.pieces.clear()
        if ":" in tag:
            tag = local(tag)
        if tag == "c":
            self.cell, self.value, self.formula = attributes, [], ""
            reference = attributes.get("r")
            self.column = _column_index(reference.rstrip("0123456789")) if reference else self.column + 1
        elif tag == "row":
            self.number = int(attributes.get("r", self.number + 1))
            self.row, self.column = [], 0
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            if left and top and right and bottom:
                self.grid.merge(top, left - 1, bottom, right - 1)

    def end(self, tag: str) -> None:
        if ":" in tag:
            tag = local(tag)
        if tag == "v" or tag == "t":
            self.value += self.pieces
        elif tag == "c":
            if text := self._text():
                row, gap = self.row, self.column - len(self.row)
                if gap == 1:
                    row.append(text)
                else:
                    row += [""] * gap
                    row[self.column - 1] = text
        elif tag == "f":
            self.formula = "=" + "".join(self.pieces)
        elif tag == "row":
            self.grid.add(self.number, self.row)

    def _text(self) -> str:
        kind = self.cell.get("t", "n")
        if not self.value:
            # A formula that was never calculated must not pass for a blank.
            return "" if kind == "str" else self.formula
        if kind == "n":
            return self.shown(self.cell.get("s", "0"), "".join(self.value))
        if kind == "s":
            return self.strings[int("".join(self.value))]
        if kind == "b":
            return "TRUE" if self.value[0] in ("1", "true") else "FALSE"
        return _clean(self.value)
