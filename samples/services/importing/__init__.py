"""Bringing a file into a project: read, clean, match, compare, then write it all at once."""

from samples.services.importing.apply import ChangesToConfirm, NotRead, import_file
from samples.services.importing.report import Report
from samples.services.importing.undo import undo_import

__all__ = ["ChangesToConfirm", "NotRead", "Report", "import_file", "undo_import"]
