"""The one way in for a sheet or an AGS4 file."""

from samples.formats.sheets.records import (
    CHOOSABLE,
    UNASSIGNED,
    Column,
    Meaning,
    NeedsMapping,
    Options,
    Place,
    Reading,
    Skipped,
)

__all__ = [
    "CHOOSABLE",
    "UNASSIGNED",
    "Column",
    "Meaning",
    "NeedsMapping",
    "Options",
    "Place",
    "Reading",
    "Skipped",
]
