"""PDF documents. Each takes plain facts, needs no database, and gives the same bytes for the same input."""

from samples.reports.pdf.pen import Pdf
from samples.reports.pdf.reports import data_sheet

__all__ = ["Pdf", "data_sheet"]
