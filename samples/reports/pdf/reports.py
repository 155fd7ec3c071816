"""The documents that go to a client, each put together from the same parts."""

from samples.reports.pdf.covers import close_report, open_report
from samples.reports.pdf.form import write_form
from samples.reports.pdf.pen import Pdf, Progress
from samples.soil.dossier import Dossier


def data_sheet(dossier: Dossier, progress: Progress | None = None) -> Pdf:
    document = open_report(dossier, "Data sheet", progress)
    document.y += 4
    write_form(document, dossier.entries)
    close_report(document)
    return document.finish()
