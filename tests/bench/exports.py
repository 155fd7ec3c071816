"""Times the exports at two sizes, and the workbook against XlsxWriter writing the same cells.

python -m tests.bench.exports [SPECIMENS]
"""

import sys
import time
from contextlib import ExitStack
from io import BytesIO
from unittest.mock import patch

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from samples.formats.ags4 import read_ags
from samples.reports.export import export
from tests.reports.pdf.dossiers import dossier, site_samples

SPECIMENS_PER_SAMPLE = 1.2
WRITES = ("write_string", "write_number", "write_formula", "write_blank", "write_datetime")


def seconds(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def cells_of(site):
    """Every call that writing the workbook makes for a cell, by sheet."""
    sheets = {}

    def recorder(name):
        return lambda sheet, *arguments: sheets.setdefault(sheet.name, []).append((name, arguments))

    with ExitStack() as patches:
        for name in WRITES:
            patches.enter_context(patch.object(Worksheet, name, recorder(name)))
        export(site, ".xlsx")
    return sheets


def write_bare(sheets):
    with Workbook(BytesIO(), {"constant_memory": True}) as book:
        for calls in sheets.values():
            sheet = book.add_worksheet()
            writes = {name: getattr(sheet, name) for name in WRITES}
            for name, arguments in calls:
                writes[name](*arguments)


def peak_mb():
    import resource  # not on Windows

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main(specimens=50_000):
    small, large = (
        dossier(*site_samples(round(n / SPECIMENS_PER_SAMPLE))) for n in (specimens / 10, specimens)
    )
    print(f"{sum(len(entry.assessment.specimens) for entry in large.entries):,} specimens")
    for extension in (".csv", ".ags", ".xlsx"):
        tenth, whole = (seconds(export, site, extension) for site in (small, large))
        print(f"{extension}: {whole:.1f} s, {whole / tenth:.1f} times a tenth of the rows")
    print(f"peak memory, results included: {peak_mb():.0f} MB")
    print(f"reading the .ags back: {seconds(read_ags, export(large, '.ags').content):.1f} s")
    ratio = seconds(export, small, ".xlsx") / seconds(write_bare, cells_of(small))
    print(f"the workbook takes {ratio:.2f} times as long as XlsxWriter alone")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
