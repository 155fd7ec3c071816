"""Results and flags for a file, without a database."""

from argparse import ArgumentParser
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from msgspec.structs import replace

from labsys.cli import with_example
from labsys.management.calc_results import as_json, as_table, printable, results
from labsys.management.calc_tests import listed_outcomes, outcome_lines
from labsys.management.output import output_path, write_export
from labsys.management.sheet_options import account, add_sheet_arguments, file_bytes, sheet_options
from samples.formats.errors import Unreadable
from samples.formats.reading import Reading, read_file
from samples.reports.export import CONTENT_TYPES
from samples.soil.assess import assess
from samples.soil.dossier import Dossier, Entry
from samples.soil.results import Assessment
from samples.soil.units import SYSTEMS, Units


def _of_cans(reading: Reading, assessments: Sequence[Assessment]) -> Sequence[Assessment]:
    """A row that only says "non-plastic" is listed with the rest, but is no can for a document."""
    if not any(can.void_reason for sample in reading.samples for can in sample.specimens):
        return assessments
    return assess(
        [
            replace(sample, specimens=tuple(can for can in sample.specimens if not can.void_reason))
            for sample in reading.samples
        ]
    )


class Command(BaseCommand):
    help = with_example(
        "Work out results and flags for a sheet or an AGS4 file, storing nothing.",
        "calc sheet.xlsx --gs 2.70 --saturated -o sheet.pdf",
    )
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_sheet_arguments(parser)
        parser.add_argument("--json", action="store_true", help="print JSON, with numbers not rounded")
        parser.add_argument(
            "-o",
            dest="output",
            metavar="FILE",
            type=output_path,
            help=f"write the data sheet: {', '.join(CONTENT_TYPES)}",
        )
        parser.add_argument(
            "--units",
            choices=SYSTEMS,
            default="si",
            help="of the results, and of depths for which the sheet names none",
        )

    def handle(self, *, file: Path, output: Path | None, **arguments: Any) -> None:
        units = Units(arguments["units"])
        data = file_bytes(file)
        inputs = filter(None, (file, arguments["tares"]))
        if output and output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
            raise CommandError(f"{output} is a file being read. Give -o another name.")
        try:
            reading = read_file(data, file.name, sheet_options(arguments, units=units))
        except Unreadable as refusal:
            raise CommandError(printable(str(refusal))) from None
        assessments = assess(reading.samples)
        if output:
            self._write(output, reading, _of_cans(reading, assessments), units)
        found, tests = results(reading, assessments), listed_outcomes(reading, assessments)
        if arguments["json"]:
            self._print(as_json(reading, found, tests, units))
            return
        self._print(map(printable, account(reading)))
        if output:
            flagged = sum(bool(result.flags) for result in found)
            self._print([f"Wrote {output}. Results: {len(found):,}; flagged: {flagged:,}."])
        else:
            self._print(["", *as_table(found, units)])
        if tests:
            self._print(map(printable, outcome_lines(tests, units)))

    def _print(self, lines: Iterable[str]) -> None:
        self.stdout.write("\n".join(lines))

    def _write(self, output: Path, reading: Reading, assessments: Sequence[Assessment], units: Units) -> None:
        borings = {boring.name: boring for boring in reading.borings}
        order = {name: at for at, name in enumerate(borings)}
        ordered = sorted(
            assessments,
            key=lambda each: (order[each.facts.boring], each.facts.top_m is None, each.facts.top_m or 0),
        )
        entries = [Entry(each, borings[each.facts.boring]) for each in ordered]
        dossier = Dossier(entries, date.today(), units, reading.project, borings=reading.borings)
        write_export(dossier, output, self.stderr)
