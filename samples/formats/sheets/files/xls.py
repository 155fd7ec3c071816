"""Excel 97-2003 workbooks, whose format holds at most 65,536 rows of 256 cells."""

import io
from datetime import date, datetime

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetVisibleEnum

from samples.formats.errors import Unreadable
from samples.formats.sheets.files.grid import Budget, Grid, dated, stored

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_LOCKED = "The workbook is protected by a password. Save a copy without one."


def xls_grids(data: bytes) -> list[Grid]:
    if _ENCRYPTED in data:
        raise Unreadable(_LOCKED)
    try:
        return _grids(CalamineWorkbook.from_filelike(io.BytesIO(data)))
    except PasswordError as error:
        raise Unreadable(_LOCKED) from error
    except BaseException as error:
        # A damaged file can make calamine panic, which is no Exception and cannot be imported.
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise Unreadable("The file is damaged, or is not an Excel workbook.") from error
        raise


def _grids(book: CalamineWorkbook) -> list[Grid]:
    budget, grids = Budget(), []
    for about in book.sheets_metadata:
        sheet = book.get_sheet_by_name(about.name)
        grid = Grid(about.name, budget, hidden=about.visible != SheetVisibleEnum.Visible)
        for number, values in enumerate(sheet.to_python(skip_empty_area=False), 1):
            if values.count("") < len(values):
                row = [_text(value) for value in values]
                while row and not row[-1]:
                    row.pop()
                grid.add(number, row)
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
            grid.merge(top + 1, left, bottom + 1, right)
        grids.append(grid)
    return grids


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return stored(value)
    if isinstance(value, date):
        return dated(value.date() if isinstance(value, datetime) else value)
    return str(value).replace("\x00", "").strip()
