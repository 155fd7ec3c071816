"""A dossier as a file of the kind that its extension names."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from samples.soil.dossier import Dossier, Entry

Progress = Callable[[int, int], object]

CONTENT_TYPES = {
    ".pdf": "application/pdf",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".csv": "text/csv; charset=utf-8",
    ".ags": "text/plain; charset=us-ascii",
}
_SAMPLES_PER_REPORT = 200


class Exported(NamedTuple):
    content: bytes
    content_type: str
    warnings: list[str]


def export(dossier: Dossier, extension: str, progress: Progress | None = None) -> Exported:
    """`extension` is a key of CONTENT_TYPES, with or without its dot. `progress` counts samples."""
    extension = f".{extension.lower().removeprefix('.')}"
    if extension not in CONTENT_TYPES:
        raise ValueError(f"There is no export as “{extension}”. Use {', '.join(CONTENT_TYPES)}.")
    total = len(dossier.entries)
    report = progress or (lambda done, total: None)

    def entries() -> Iterator[Entry]:
        for done, entry in enumerate(dossier.entries):
            if done % _SAMPLES_PER_REPORT == 0:
                report(done, total)
            yield entry

    content, warnings = _write(dossier, extension, entries())
    report(total, total)
    return Exported(content, CONTENT_TYPES[extension], warnings)


def _write(dossier: Dossier, extension: str, entries: Iterator[Entry]) -> tuple[bytes, list[str]]:
    # Each writer's library is slow to load, and a command needs only one of them.
    if extension == ".pdf":
        from samples.reports.pdf import data_sheet

        pdf = data_sheet(dossier)
        return pdf.content, pdf.warnings
    if extension == ".xlsx":
        from samples.reports.workbook import workbook

        return workbook(dossier, entries), []
    if extension == ".ags":
        from samples.formats.ags4.writer import write_ags

        return write_ags(dossier, entries)
    from samples.reports.csv_sheet import csv_sheet

    return csv_sheet(entries, dossier.units), []
