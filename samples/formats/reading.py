"""The one way in for a sheet or an AGS4 file."""

import dataclasses
import gc
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from msgspec.structs import replace

from samples.formats.ags4.tables import is_ags, read_tables
from samples.formats.cells.book import Shown, read_book
from samples.formats.cells.picture import Picture, picture_of
from samples.formats.errors import Unreadable
from samples.formats.sheets.files.limits import ANY_FILE, LIGHT, Limits, TooLarge
from samples.formats.sheets.files.opening import check_size, open_grids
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
from samples.formats.sheets.tares import tares_in
from samples.soil.facts import SampleFacts, Saturation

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
    "is_light",
    "project_named",
    "read_file",
    "read_tares",
    "sheet_picture",
]


def read_file(data: bytes, name: str, options: Options, shown: Shown | None = None) -> Reading:
    """Raises Unreadable, or NeedsMapping where choosing columns or a sheet would help."""
    try:
        check_size(data)
        with _collector_paused():
            if is_ags(data):
                return _read_ags(data, options)
            return read_book(*open_grids(data), options, shown or Shown())
    except Unreadable as refusal:
        refusal.args = (f"{name}: {refusal}",)
        raise


def sheet_picture(data: bytes, sheet: str | None, reading: Reading | None) -> Picture | None:
    """With the cells that the reading used. None for a file that has no grid."""
    try:
        check_size(data)
        with _collector_paused():
            return None if is_ags(data) else picture_of(open_grids(data)[0], sheet, reading)
    except Unreadable:
        return None


def project_named(data: bytes) -> str:
    """The code that an AGS4 file gives its job near its start, if any."""
    if not is_ags(data):
        return ""
    try:
        rows = read_tables(data[: LIGHT.file_bytes], ["PROJ"])[0]["PROJ"]
    except Unreadable:
        return ""
    return rows[0].text("PROJ_ID") if len(rows) == 1 else ""


def is_light(data: bytes) -> bool:
    """Whether reading it is little work, which its size alone does not tell. Finding out is always little."""
    try:
        check_size(data, LIGHT)
        if is_ags(data):
            return len(data.splitlines()) <= LIGHT.rows
        open_grids(data, LIGHT)
    except Unreadable as refusal:
        return not isinstance(refusal, TooLarge)
    return True


def read_tares(data: bytes, name: str, limits: Limits = ANY_FILE) -> dict[str, Decimal]:
    """A register of cans: grams by can number, as the file writes it."""
    try:
        check_size(data, limits)
        grids, _ = open_grids(data, limits)
        for by_header in (True, False):
            for grid in grids:
                if tares := tares_in(grid, by_header=by_header):
                    return tares
        raise Unreadable(
            "No tares were found. A register needs two columns, headed such as “can” and “tare”."
        )
    except Unreadable as refusal:
        raise Unreadable(f"{name}: {refusal}") from refusal


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Python would search the growing lists of rows for cycles again and again, and they have none."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def _read_ags(data: bytes, options: Options) -> Reading:
    from samples.formats.ags4.reader import read_ags  # slow to load, and a sheet does not need it

    if options.sheet or options.columns:
        raise Unreadable("This is an AGS4 file, which has no sheets or columns to choose.")
    found = read_ags(data, with_schedule=options.work_list)
    return dataclasses.replace(found, samples=[_assuming(sample, options) for sample in found.samples])


def _assuming(sample: SampleFacts, options: Options) -> SampleFacts:
    if options.gs is not None and sample.gs is None:
        sample = replace(sample, gs=options.gs, gs_measured=False)
    return replace(sample, saturation=Saturation.STATED) if options.saturated else sample
