"""The formats that a dossier can be written in. Commands, pages and the API all read FORMATS."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from samples.soil.dossier import Dossier, Entry

Progress = Callable[[int, int], object]
Written = tuple[bytes, list[str]]  # a file and its warnings

_SAMPLES_PER_REPORT = 200


class Order(NamedTuple):
    dossier: Dossier
    progress: Progress  # counts samples
    elevation: bool = False  # plots are against it, not depth

    def entries(self) -> Iterator[Entry]:
        """The dossier's, with progress reported as they are taken."""
        total = len(self.dossier.entries)
        for done, entry in enumerate(self.dossier.entries):
            if done % _SAMPLES_PER_REPORT == 0:
                self.progress(done, total)
            yield entry
        self.progress(total, total)


class Format(NamedTuple):
    title: str
    extension: str
    content_type: str
    write: Callable[[Order], Written]
    quick_up_to: int  # samples; more are made in a process of their own
    drafts_unasked: bool = True  # whether a page's download holds results that are not approved


class Exported(NamedTuple):
    content: bytes
    content_type: str
    warnings: list[str]


# Each writer's library is slow to load, and a command needs only one of them.
def _data_sheet(order: Order) -> Written:
    from samples.reports.pdf import data_sheet

    return data_sheet(order.dossier, order.progress)


def _summary(order: Order) -> Written:
    from samples.reports.pdf import summary

    return summary(order.dossier, order.progress, elevation=order.elevation)


def _sample_report(order: Order) -> Written:
    from samples.reports.pdf import sample_report

    return sample_report(order.dossier, order.progress)


def _workbook(order: Order) -> Written:
    from samples.reports.workbook import workbook

    return workbook(order.dossier, order.entries()), []


def _csv(order: Order) -> Written:
    from samples.reports.csv_sheet import csv_sheet

    return csv_sheet(order.dossier, order.entries()), []


def _samples(order: Order) -> Written:
    from samples.reports.csv_sheet import samples_csv

    return samples_csv(order.dossier, order.entries()), []


def _ags(order: Order) -> Written:
    from samples.formats.ags4.writer import write_ags

    return write_ags(order.dossier, order.entries())


_PDF = "application/pdf"
_CSV = "text/csv; charset=utf-8"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

# By the API's `kind`. Of those with one extension, a file name means the first.
FORMATS = {
    "data-sheet": Format("Data sheet, PDF", ".pdf", _PDF, _data_sheet, 300),
    "summary": Format("Summary with plots, PDF", ".pdf", _PDF, _summary, 300),
    "sample-report": Format("Sample report with working, PDF", ".pdf", _PDF, _sample_report, 20),
    "workbook": Format("Workbook, Excel", ".xlsx", _XLSX, _workbook, 300),
    "csv": Format("CSV", ".csv", _CSV, _csv, 1000),
    "samples": Format("A row for each sample, CSV", ".csv", _CSV, _samples, 1000),
    "ags": Format("AGS4", ".ags", "text/plain; charset=us-ascii", _ags, 1000, drafts_unasked=False),
}
CONTENT_TYPES = {each.extension: each.content_type for each in FORMATS.values()}


def export(dossier: Dossier, extension: str, progress: Progress = lambda done, total: None) -> Exported:
    """`extension` is a format's, with or without its dot."""
    extension = f".{extension.lower().removeprefix('.')}"
    chosen = next((each for each in FORMATS.values() if each.extension == extension), None)
    if chosen is None:
        raise ValueError(f"There is no export as “{extension}”. Use {', '.join(CONTENT_TYPES)}.")
    content, warnings = chosen.write(Order(dossier, progress))
    return Exported(content, chosen.content_type, warnings)
