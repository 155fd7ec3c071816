from io import BytesIO

import openpyxl

from samples.reports.export import export


def opened(dossier, *, values):
    return openpyxl.load_workbook(BytesIO(export(dossier, ".xlsx").content), data_only=values)


def rows(book, sheet):
    """The table's cells by heading; the notes under the Summary's table are left out."""
    headings, *body = book[sheet].iter_rows(min_row=5 if sheet == "Summary" else 1)
    return [
        {top.value: cell for top, cell in zip(headings, row, strict=True)} for row in body if row[1].value
    ]


def values(book, sheet, sample=None):
    found = [
        {name: None if cell.value == "" else cell.value for name, cell in row.items()}
        for row in rows(book, sheet)
    ]
    return [row for row in found if sample in (None, row["Sample"])]
