"""Brings a file into a project."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from tqdm import tqdm

from labsys.cli import with_example
from labsys.commands import DatabaseCommand
from labsys.management.calc_results import printable
from labsys.management.sheet_options import add_sheet_arguments, file_bytes, sheet_options
from samples.services.errors import Refused
from samples.services.importing import ChangesToConfirm, Report, import_file
from samples.services.importing.apply import refuse_unless_allowed
from samples.services.importing.naming import Named
from samples.soil.entry import typed_number
from samples.soil.flags import Severity
from samples.soil.units import Units
from samples.soil.wording import counted

_EXAMPLES = 10


def _celsius(text: str) -> Decimal:
    if (celsius := typed_number(text)) is None:
        raise ArgumentTypeError(f"“{text}” is not a number.")
    return celsius


class Command(DatabaseCommand):
    help = with_example(
        "Bring a sheet or an AGS4 file into a project, all of it or nothing.",
        "import sheet.xlsx --project P-101 --dry-run",
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_sheet_arguments(parser)
        parser.add_argument("--project", metavar="CODE", required=True, help="a new code makes a new project")
        parser.add_argument("--dry-run", action="store_true", help="say what would happen, and store nothing")
        parser.add_argument(
            "--accept-changes",
            action="store_true",
            help="record values that differ from the stored ones as corrections",
        )
        parser.add_argument(
            "--keep-missing",
            action="store_true",
            help="decline the corrections that would withdraw a stored value",
        )
        parser.add_argument("--balance", metavar="NAME", help="the balance of the file's masses")
        parser.add_argument("--oven", metavar="NAME", help="the oven in which its cans were dried")
        parser.add_argument(
            "--oven-c", metavar="DEGREES", type=_celsius, help="the oven's temperature, in °C"
        )

    def handle(
        self, *, file: Path, project: str, dry_run: bool, accept_changes: bool, **arguments: Any
    ) -> None:
        content, options = file_bytes(file), sheet_options(arguments, units=Units.SI)
        try:
            with tqdm(
                total=100,
                desc="Importing",
                bar_format="{l_bar}{bar}| {elapsed}",
                disable=None,
                delay=1,
                leave=False,
            ) as bar:
                report = import_file(
                    actor=None,
                    project_code=project,
                    name=file.name,
                    content=content,
                    options=options,
                    accept_changes=accept_changes,
                    keep_missing=arguments["keep_missing"],
                    named=Named.by_name(arguments["balance"], arguments["oven"], arguments["oven_c"]),
                    dry_run=dry_run,
                    progress=lambda done, _: bar.update(done - bar.n),
                )
            self.stdout.write("\n".join(map(printable, _account(report, dry_run))))
            refuse_unless_allowed(report, accept_changes)
        except Refused as refusal:
            lines = str(refusal).split("\n")
            if isinstance(refusal, ChangesToConfirm):
                lines.append("--dry-run lists the changes, and --accept-changes records them as corrections.")
                if refusal.report.omitted:
                    lines.append("--keep-missing keeps the values that the file no longer gives.")
            raise CommandError("\n".join(map(printable, lines))) from None


def _account(report: Report, dry_run: bool) -> Iterator[str]:
    yield from report.notes
    yield from report.understanding()
    yield from report.warnings
    yield from (f"Left out r{row[1:]}" for row in report.left_out)
    yield from (f"Worksheet not read, {sheet}" for sheet in report.unread_sheets)
    yield ""
    yield f"Added: {report.added()}."
    yield f"Filled in: {counted(report.filled.count, 'value')}."
    yield from report.filled.lines(_EXAMPLES)
    yield f"Corrected: {counted(report.corrected.count, 'value')}."
    yield from report.corrected.lines()
    if report.kept.count:
        yield f"Kept as stored: {counted(report.kept.count, 'value')}."
        yield from report.kept.lines()
    yield f"Unchanged: {counted(report.unchanged, 'row')}."
    if report.differing:
        yield f"Differing from what is stored: {counted(report.differing, 'row')}."
    yield f"Left out: {counted(len(report.left_out), 'row')}."
    yield f"Flagged: {counted(report.flagged, 'row')}."
    flagged = [row for row in report.rows if row.flags]
    flagged.sort(key=lambda row: all(flag.severity is Severity.WARNING for flag in row.flags))
    for row in flagged[:_EXAMPLES]:
        names = (f"{flag.code.fault} ({flag.code})" for flag in row.flags)
        yield f"  Row {row.place}: {', '.join(names)}"
    if report.flagged > _EXAMPLES:
        yield f"  and {report.flagged - _EXAMPLES:,} more."
    if report.results:
        tests = counted(report.result_count, "test")
        yield f"Limits and compaction: {tests}, {report.results_flagged:,} flagged."
        yield from (
            f"  {each}" for each in sorted(report.results, key=lambda each: not each.flags)[:_EXAMPLES]
        )
        if report.result_count > _EXAMPLES:
            yield f"  and {report.result_count - _EXAMPLES:,} more."
    project = f"{'the new project' if report.new_project else 'project'} {report.project_code}"
    if dry_run:
        yield f"This was a dry run for {project}: nothing was stored."
    elif report.import_id:
        yield f"Imported into {project}."
    else:
        yield f"Nothing has changed in {project}."
