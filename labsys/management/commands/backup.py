from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from labsys.backups.writing import write_backup
from labsys.commands import DatabaseCommand


class Command(DatabaseCommand):
    help = "Write everything to one file, while people go on working. Example: labsys backup lab.zip"

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="an earlier backup there is replaced")

    def handle(self, *, file: Path, **options: Any) -> None:
        manifest = write_backup(file)
        self.stdout.write(f"Backed up {manifest.rows:,} records to {file}")
