"""Whole commands, each timed from start to exit in a process of its own."""

import os
import shutil
import subprocess
import time
from collections import defaultdict
from statistics import median

from tests.bench.scale import sheets
from tests.bench.scale.table import against, heading, line
from tests.servers import CHECKOUT, LABSYS, installation

ROUNDS = 3


def timed(command, environment=None):
    """Seconds, and peak megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)), cwd=CHECKOUT, env=environment, stdout=subprocess.DEVNULL
    )
    _, status, used = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - start, used.ru_maxrss / 1024


def calc_against_libreoffice(folder, rows):
    heading(f"calc on {rows:,} rows, against LibreOffice opening and recomputing them")
    if not shutil.which("soffice"):
        line("skipped: soffice is not on PATH")
        return
    csv, book, formulas = (folder / name for name in ("sheet.csv", "sheet.xlsx", "formulas.xlsx"))
    csv.write_bytes(sheets.csv_of(rows))
    sheets.write_workbook(book, rows)
    sheets.write_workbook(formulas, rows, with_formulas=True)
    profile = f"-env:UserInstallation={(folder / 'office').as_uri()}"
    office = ["soffice", profile, "--headless", "--convert-to", "csv", "--outdir", folder, formulas]
    timed(office)  # its first start also makes its profile
    assert (
        len(set((folder / "formulas.csv").read_text("utf-8").replace("\n", ",").split(",")[10::15]))
        > rows / 2
    )
    works = {
        "office": office,
        "CSV": [*LABSYS, "calc", csv, "--json"],
        "workbook": [*LABSYS, "calc", book, "--json"],
    }
    seconds = defaultdict(list)
    for _ in range(ROUNDS):
        for name, command in works.items():
            seconds[name].append(timed(command)[0])
    floor = median(seconds["office"])
    for name, most in (("CSV", 0.8), ("workbook", 1.2)):
        ours = median(seconds[name])
        line(name, f"{ours:.1f} s, bare {floor:.1f} s", against(ours / floor, most))


def against_libraries(folder, database, rows):
    heading(f"{rows:,} rows on {database}, against the bare libraries")
    with installation(folder / "libraries", database) as lab:
        lab.run("verify")
        print(" ", lab.python(f"from tests.bench.scale import libraries; libraries.measure({rows})"))


def lock_holds(folder, database, rows):
    heading(f"The write lock on {database}, with a project of {rows:,}: longest hold, against a usual save")
    with installation(folder / "lock", database) as lab:
        lab.run("verify")
        print(" ", lab.python(f"from tests.bench.scale import lock; lock.measure({rows})"))


def _every_command(folder, database, rows):
    with installation(folder / "first", database) as lab, installation(folder / "second", database) as other:
        csv, book, backup = (folder / name for name in ("sheet.csv", "sheet.xlsx", "backup.zip"))
        csv.write_bytes(sheets.csv_of(rows))
        sheets.write_workbook(book, rows)
        for each in (lab, other):
            each.run("verify")  # makes the tables
        works = {
            "calc, CSV": ["calc", csv, "--json"],
            "calc, workbook": ["calc", book, "--json"],
            "import": ["import", csv, "--project", "P"],
            "import, the same file again": ["import", csv, "--project", "P"],
            **{f"export {kind}": ["export", "P", "-o", folder / f"out{kind}"] for kind in sheets.EXPORTS},
            "verify": ["verify"],
            "backup": ["backup", backup],
        }
        found = {name: timed([*LABSYS, *arguments], lab.environment) for name, arguments in works.items()}
        return found | {"restore": timed([*LABSYS, "restore", backup], other.environment)}


def growth(folder, database, rows):
    heading(f"Commands on {database} at {rows:,} rows: time, against a tenth of the rows, and memory")
    small, large = (_every_command(folder / f"rows-{count}", database, count) for count in (rows // 10, rows))
    for name, (seconds, megabytes) in large.items():
        line(name, f"{seconds:.1f} s", against(seconds / small[name][0], 12), against(megabytes, 500, " MB"))
