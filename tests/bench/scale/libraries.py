"""An import and two exports against the bare libraries. Run in an empty installation's own process."""

import time
from contextlib import ExitStack
from io import BytesIO
from unittest.mock import patch

from django.db import connection, transaction
from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.platypus import SimpleDocTemplate, Table
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from samples import models
from samples.models import triggers
from samples.queries.dossiers import dossier
from samples.reports.export import export
from samples.reports.pdf.form_columns import columns_of
from samples.reports.pdf.report import Report
from samples.services.importing import import_file
from tests.bench.scale import lock, sheets
from tests.bench.scale.table import against, line

ACROSS = 6  # specimens on a page of the data sheet
WRITES = ("write_string", "write_number", "write_formula", "write_blank", "write_datetime")


def seconds(work, *arguments, **named):
    start = time.perf_counter()
    work(*arguments, **named)
    return time.perf_counter() - start


def timed_import(content):
    """The seconds that it takes, and those for which it holds the lock."""
    with lock.holds() as held:
        whole = seconds(import_file, actor=None, project_code="LARGE", name="large.csv", content=content)
    assert held
    return whole, sum(held)


def bare_bulk_create():
    """Empties the tables, and times putting the same records back from objects that are already made."""
    tables = [models.Sample, models.Test, models.Specimen, models.Weighing, models.Result, models.AuditEntry]
    records = {table: list(table.objects.order_by("pk")) for table in tables}
    triggers.drop(connection)
    with transaction.atomic(), connection.cursor() as cursor:
        for table in reversed(tables):
            cursor.execute(f"DELETE FROM {table._meta.db_table}")
    triggers.install(connection)

    @transaction.atomic
    def put_back():
        for table in tables:
            table.objects.bulk_create(records[table], batch_size=1000)

    return seconds(put_back)


def bare_workbook(site):
    """XlsxWriter making every call that the export makes for a cell."""
    by_sheet = {}

    def recorder(name):
        return lambda sheet, *arguments: by_sheet.setdefault(sheet.name, []).append((name, arguments))

    with ExitStack() as patches:
        for name in WRITES:
            patches.enter_context(patch.object(Worksheet, name, recorder(name)))
        export(site, ".xlsx")

    def write():
        with Workbook(BytesIO(), {"constant_memory": True}) as book:
            for calls in by_sheet.values():
                sheet = book.add_worksheet()
                writes = {name: getattr(sheet, name) for name in WRITES}
                for name, arguments in calls:
                    writes[name](*arguments)

    return seconds(write)


def bare_pdf(site):
    """reportlab's Tables of the data sheet's cells, as plain strings that are worked out beforehand."""
    report = Report(site, "Data sheet", None)
    columns = [column.cells for entry in site.entries for column in columns_of(report, entry)]
    grids = []
    for start in range(0, len(columns), ACROSS):
        block = columns[start : start + ACROSS]
        keys = dict.fromkeys(key for cells in block for key, text in cells.items() if text)
        grids.append([[key, *(cells.get(key, "") for cells in block)] for key in keys])
    rl_config.useA85 = 0  # its slow text encoding of pages, which ours skips too
    style = [("FONT", (0, 0), (-1, -1), "SourceSansPro-Regular", 8), ("GRID", (0, 0), (-1, -1), 0.3, "black")]

    def write():
        tables = [Table(grid, colWidths=63, rowHeights=11, style=style) for grid in grids]
        SimpleDocTemplate(BytesIO(), pagesize=A4).build(tables)

    return seconds(write)


def compare(work, ours, bare, most):
    line(work, f"{ours:.2f} s, bare {bare:.1f} s", against(ours / bare, most))


def measure(rows):
    whole, held = timed_import(sheets.csv_of(rows))
    project = models.Project.objects.get()
    for work, extension, bare in (("workbook", ".xlsx", bare_workbook), ("PDF", ".pdf", bare_pdf)):
        ours = seconds(lambda extension=extension: export(dossier(project), extension))
        compare(work, ours, bare(dossier(project)), 1.5)
    floor = bare_bulk_create()
    compare("import", whole, floor, 2)
    compare("import, under the lock", held, floor, 0.25)
