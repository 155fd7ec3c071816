"""From a file's bytes to its grids. The content tells the kind of file, whatever its name says."""

import zlib
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile

from samples.formats.errors import Unreadable
from samples.formats.sheets.files.archive import Archive
from samples.formats.sheets.files.delimited import SEPARATORS, decode, text_grid
from samples.formats.sheets.files.grid import MAX_FILE_BYTES, Grid
from samples.formats.sheets.files.ods import ods_grids

_SAVE_AS = "Save the sheet as .xlsx or .csv."
_OTHER_KINDS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"{\\rtf": "a text document",
    b"<?xml": "XML",
    b"<html": "a web page",
    b"<!doctype": "a web page",
    b"<table": "a web page",
}
_DAMAGE = (BadZipFile, zlib.error, ExpatError, EOFError, OSError, LookupError, ValueError, RuntimeError)


def check_size(data: bytes) -> None:
    if len(data) > MAX_FILE_BYTES:
        raise Unreadable(
            f"The file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB. Split it into parts."
        )


def open_grids(data: bytes) -> tuple[list[Grid], str]:
    """The worksheets, and the kind of file in words."""
    grids, kind = _opened(data)
    if not any(grid.rows for grid in grids):
        raise Unreadable("The file is empty.")
    return grids, kind


def _opened(data: bytes) -> tuple[list[Grid], str]:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        try:
            return _zipped(Archive(data))
        except _DAMAGE as error:
            raise Unreadable("The workbook is damaged or incomplete. Open it and save it again.") from error
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from samples.formats.sheets.files.xls import xls_grids

        return xls_grids(data), "an Excel 97-2003 workbook"
    start = data[:200].lstrip(b"\xef\xbb\xbf \r\n\t").lower()
    for mark, kind in _OTHER_KINDS.items():
        if start.startswith(mark.lower()):
            raise Unreadable(f"The file is {kind}, not a sheet. {_SAVE_AS}")
    text, encoding = decode(data)
    grid = text_grid(text)
    return [grid], f"{encoding} text separated by {SEPARATORS[grid.separator]}"


def _zipped(archive: Archive) -> tuple[list[Grid], str]:
    if "xl/workbook.xml" in archive:
        # Importing openpyxl takes longer than reading most text files.
        from samples.formats.sheets.files.xlsx import xlsx_grids

        return xlsx_grids(archive), "an Excel workbook"
    if "content.xml" in archive:
        return ods_grids(archive), "an OpenDocument spreadsheet"
    raise Unreadable(f"The file is a zip archive that holds no .xlsx or .ods workbook. {_SAVE_AS}")
