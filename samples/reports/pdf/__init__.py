"""PDF documents. Each takes plain facts, needs no database, and gives the same bytes for the same input."""

from samples.reports.pdf.bench_paper import bench_sheet
from samples.reports.pdf.label_sheets import Label, labels
from samples.reports.pdf.pen import Pdf
from samples.reports.pdf.reports import data_sheet, issued_report, sample_report, summary

__all__ = ["Label", "Pdf", "bench_sheet", "data_sheet", "issued_report", "labels", "sample_report", "summary"]
