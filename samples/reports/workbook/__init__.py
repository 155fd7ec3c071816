"""The Excel workbook: a summary, the data with live formulas, the samples, tests, profile and charts."""

import io
from collections.abc import Iterable
from datetime import datetime, time
from tempfile import TemporaryDirectory

from xlsxwriter import Workbook

from samples.reports.workbook.charts import DepthCharts
from samples.reports.workbook.data import DataSheet
from samples.reports.workbook.outcomes import OutcomeSheet, kinds_in
from samples.reports.workbook.profile import write_profile
from samples.reports.workbook.samples import SamplesSheet
from samples.reports.workbook.summary import SummarySheet, is_summed_up
from samples.reports.workbook.table import BOOK_OPTIONS, Styles
from samples.soil.dossier import Dossier, Entry, by_sample
from samples.soil.outcomes import kind_of


def workbook(dossier: Dossier, entries: Iterable[Entry]) -> bytes:
    """`entries` are the dossier's, given apart for a caller that counts them as they go."""
    content = io.BytesIO()
    # Rows stream to temporary files, so each sheet must be written from the top down.
    with (
        TemporaryDirectory() as folder,
        Workbook(content, {**BOOK_OPTIONS, "tmpdir": folder}) as book,
    ):
        book.set_properties(
            {
                "title": f"{dossier.project.code} water content".strip(),
                "company": dossier.lab.name,
                "created": datetime.combine(dossier.made_on, time()),
            }
        )
        styles = Styles(book)
        summary = SummarySheet(book, styles, dossier)
        data = DataSheet(book, styles, dossier)
        samples = SamplesSheet(book, styles, dossier)
        sheets = {kind: OutcomeSheet(book, styles, dossier, kind) for kind in kinds_in(dossier)}
        charts = DepthCharts(dossier.units)
        for of_sample in by_sample(entries):
            samples.add(of_sample)
            for entry in of_sample:
                lines = entry.assessment.lines()
                placed = summary.rows_for(entry, lines)
                for line, row, rows in zip(lines, placed, data.add(entry, lines, placed), strict=True):
                    if not is_summed_up(entry, line):
                        charts.add(entry.assessment.facts.boring, line, row)
                        summary.add(entry, line, rows)
                for outcome in entry.assessment.outcomes:
                    written = sheets[kind_of(outcome)].add(entry, outcome, data, summary.natural_w(entry))
                    summary.add_outcome(entry, outcome, written)
        for sheet in sheets.values():
            sheet.finish()
        summary.finish()
        data.finish()
        samples.finish()
        write_profile(book, styles, dossier)
        charts.draw(book, styles, dossier)
    return content.getvalue()
