"""How the data sheet scales: python -m tests.bench.pdf

Exits 1 if it takes over 1.5 times as long as bare reportlab Tables of the same cells, if its time grows
faster than the number of specimens, or if 50,000 specimens need over 500 MB.
"""

import resource
import sys
import time
from io import BytesIO

from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.platypus import SimpleDocTemplate, Table

from samples.reports import pdf
from samples.reports.pdf.form_columns import columns_of
from tests.reports.pdf.dossiers import dossier, site_samples

ACROSS = 6


def of_specimens(count):
    return dossier(*site_samples(count * 5 // 6 + 1))


def seconds(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def cells_of(site):
    """The data sheet's grids as plain strings, worked out beforehand so that only reportlab is timed."""
    columns = [column.cells for entry in site.entries for column in columns_of(entry, site.units)]
    grids = []
    for start in range(0, len(columns), ACROSS):
        block = columns[start : start + ACROSS]
        keys = dict.fromkeys(key for cells in block for key, text in cells.items() if text)
        grids.append([[key, *(cells.get(key, "") for cells in block)] for key in keys])
    return grids


def bare_tables(grids):
    rl_config.useA85 = 0  # its slow text encoding of pages, which ours skips too
    style = [("FONT", (0, 0), (-1, -1), "SourceSansPro-Regular", 8), ("GRID", (0, 0), (-1, -1), 0.3, "black")]
    tables = [Table(grid, colWidths=63, rowHeights=11, style=style) for grid in grids]
    SimpleDocTemplate(BytesIO(), pagesize=A4).build(tables)


def main():
    large = of_specimens(50_000)
    large_s = seconds(pdf.data_sheet, large)
    issued_s = seconds(pdf.issued_report, large)
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1024**2 if sys.platform == "darwin" else 1024
    )
    site = of_specimens(20_000)
    ours_s, bare_s = seconds(pdf.data_sheet, site), seconds(bare_tables, cells_of(site))
    growth = (large_s / 50_000) / (ours_s / 20_000)
    print(f"20,000 specimens: {ours_s:.1f} s, {ours_s / bare_s:.2f} times bare Tables ({bare_s:.1f} s)")
    print(f"50,000 specimens: {large_s:.1f} s, {growth:.2f} times as long for each")
    print(f"50,000 specimens, issued report: {issued_s:.1f} s")
    print(f"Peak memory, with the dossier: {peak_mb:.0f} MB")
    return int(ours_s > 1.5 * bare_s or growth > 1.4 or peak_mb > 500)


if __name__ == "__main__":
    sys.exit(main())
