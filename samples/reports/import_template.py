"""A workbook to fill in and import."""

import io

from xlsxwriter import Workbook

from samples.formats.sheets.records import EXAMPLE_BORING, EXAMPLE_REMARK
from samples.reports.data_rows import HEADINGS, heading
from samples.soil.units import Units

# Names are formatted as text, or a spreadsheet would make a date of 1-2 and 7 of 007.
_TEXT, _MASS, _PLAIN = "@", "0.00", "General"
_COLUMNS: dict[str, tuple[str, str | float]] = {
    "boring": (_TEXT, EXAMPLE_BORING),
    "sample": (_TEXT, "S-1"),
    "depth": (_MASS, 1.5),
    "can": (_TEXT, "A12"),
    "tare": (_MASS, 32.65),
    "wet": (_MASS, 72.49),
    "dry": (_MASS, 61.28),
    "gs": (_PLAIN, 2.69),
    "saturated": (_TEXT, "yes"),
    "volume": (_PLAIN, ""),
    "uscs": (_TEXT, "CL"),
    "description": (_TEXT, "Grey clay"),
    "tested_by": (_TEXT, ""),
    "date": ("yyyy-mm-dd", ""),
    "remarks": (_TEXT, EXAMPLE_REMARK),
}
_CAN = ("can", "tare", "wet", "dry")
# Worksheets with headers alone, which an import passes over until they are filled in.
_OF_TESTS = {
    "Limits": ("Test (LL or PL)", "Blows", "Penetration (mm)", "One-point factor"),
    "Compaction": ("Effort", "Mould volume (cm³)", "Empty mould (g)", "Mould + wet soil (g)", "Gs"),
}


def import_template(units: Units) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet("Data"), book.add_format({"bold": True, "bottom": 1})
        sheet.freeze_panes(1, 0)
        for at, (key, (number_format, example)) in enumerate(_COLUMNS.items()):
            width = 30 if key in ("description", "remarks") else 14
            sheet.set_column(at, at, width, book.add_format({"num_format": number_format}))
            sheet.write_string(0, at, heading(HEADINGS[key], units), bold)
            sheet.write(1, at, example)
        for name, own in _OF_TESTS.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for at, key in enumerate(
                ("boring", "sample", "depth", *own, *_CAN, "tested_by", "date", "remarks")
            ):
                title = heading(HEADINGS[key], units) if key in _COLUMNS else key
                number_format = _COLUMNS[key][0] if key in _COLUMNS else _PLAIN
                sheet.set_column(
                    at, at, max(14, len(title) + 2), book.add_format({"num_format": number_format})
                )
                sheet.write_string(0, at, title, bold)
    return content.getvalue()
