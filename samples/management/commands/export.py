import os
import secrets
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from tqdm import tqdm

from labsys.commands import DatabaseCommand
from samples.models import Project
from samples.models.site import folded
from samples.queries.dossiers import dossier
from samples.reports import notes
from samples.reports.export import CONTENT_TYPES, export
from samples.soil.units import Units


def _target(text: str) -> Path:
    path = Path(text)
    if path.suffix.lower() not in CONTENT_TYPES:
        raise ArgumentTypeError(f"the name must end in one of {', '.join(CONTENT_TYPES)}")
    return path


def _write_whole(path: Path, content: bytes) -> None:
    """An earlier file of that name survives a failure. Unlike tempfile's, this one gets the usual mode."""
    partial = path.parent / f".{secrets.token_hex(8)}.partial"
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


class Command(DatabaseCommand):
    help = (
        "Write a project's results to a file, with those not yet approved marked as draft. "
        "Example: labsys export P-101 -o results.xlsx"
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("code", metavar="CODE", help="the project's code")
        parser.add_argument(
            "-o", dest="file", metavar="FILE", type=_target, required=True, help=", ".join(CONTENT_TYPES)
        )
        parser.add_argument(
            "--units", choices=[units.value for units in Units], help="default: the project's"
        )

    def handle(self, *, code: str, file: Path, units: str | None, **options: Any) -> None:
        project = Project.objects.filter(key=folded(code)).first()
        if project is None:
            known = notes.listed(Project.objects.values_list("code", flat=True))
            raise CommandError(f"There is no project {code}. Projects: {known or 'none yet'}.")
        gathered = dossier(project, units=Units(units) if units else None)
        total = len(gathered.entries)
        with tqdm(total=total, desc="Exporting", unit=" samples", disable=None, delay=1, leave=False) as bar:
            exported = export(gathered, file.suffix, lambda done, _: bar.update(done - bar.n))
        try:
            _write_whole(file, exported.content)
        except OSError as error:
            raise CommandError(f"{file} could not be written: {error.strerror}.") from None
        for warning in exported.warnings:
            self.stderr.write(f"Warning: {warning}", self.style.WARNING)
        drafts = sum(map(notes.is_draft, gathered.entries))
        marked = f", {drafts:,} marked as draft" if drafts else ""
        self.stdout.write(f"Wrote {notes.counted(total, 'sample')} to {file}{marked}")
