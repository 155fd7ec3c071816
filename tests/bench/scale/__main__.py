"""The speed benchmark, for Linux. docs/performance.md gives its command and its method."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import manage

PARTS = ("pages", "libraries", "lock", "calc", "growth")


def main():
    from tests.bench.scale import commands, served
    from tests.servers import DATABASES

    parser = argparse.ArgumentParser(prog="python -m tests.bench.scale")
    parser.add_argument("--only", choices=PARTS, action="append")
    parser.add_argument(
        "--database", choices=DATABASES, action="append", help="default: each that is at hand"
    )
    parser.add_argument("--samples", type=int, default=100_000, help="in the large laboratory")
    parser.add_argument("--rows", type=int, default=20_000, help="in the large file")
    parser.add_argument(
        "--keep", type=Path, help="a folder in which to keep the laboratories for another run"
    )
    asked = parser.parse_args()
    parts = asked.only or PARTS
    databases = asked.database or (DATABASES if os.environ.get("LABSYS_TEST_POSTGRES") else ["sqlite"])
    with tempfile.TemporaryDirectory() as scratch:
        if "calc" in parts:
            commands.calc_against_libreoffice(Path(scratch), asked.rows)
        for database in databases:
            folder = Path(scratch, database)
            folder.mkdir()
            if "pages" in parts:
                served.measure(folder, database, asked.samples, asked.rows, asked.keep or Path(scratch))
            if "libraries" in parts:
                commands.against_libraries(folder, database, asked.rows)
            if "lock" in parts:
                commands.lock_holds(folder, database, asked.rows)
            if "growth" in parts:
                commands.growth(folder, database, asked.rows)


if manage.is_prepared(extras := manage.extras_for(["test"])):
    main()
else:
    manage.set_up(extras)
    sys.exit(subprocess.call([manage.PYTHON, "-m", __package__, *sys.argv[1:]], cwd=manage.ROOT))
