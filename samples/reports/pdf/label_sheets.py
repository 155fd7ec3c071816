"""Code 128 labels for samples and can racks, on common sheets of address labels."""

from collections.abc import Sequence
from typing import NamedTuple

from reportlab.graphics.barcode.code128 import Code128
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.units import inch, mm

from samples.reports import notes
from samples.reports.pdf.pen import Pdf, Pen
from samples.reports.pdf.typesetter import Style
from samples.reports.shapes import Anchor

_BLACK = "#000000"
_TITLE, _DETAIL = Style(11, bold=True, colour=_BLACK), Style(7, colour=_BLACK)
_PADDING = 6
_QUIET_MODULES = 10
# Whole dots of a 600 dpi printer, down to the 0.2 mm that common scanners can read.
_MODULE_WIDTHS = (1.2, 0.96, 0.84, 0.72, 0.6)


class Label(NamedTuple):
    code: str  # what a scanner types
    title: str
    detail: str = ""


class _Sheet(NamedTuple):
    page: tuple[float, float]
    across: int
    down: int
    width: float
    height: float
    gap: float  # between columns; rows touch, and the whole is centred on the page


_SHEETS = {
    "a4": _Sheet(A4, 3, 7, 63.5 * mm, 38.1 * mm, 2.54 * mm),
    "letter": _Sheet(LETTER, 3, 10, 2.625 * inch, inch, 0.125 * inch),
}


def labels(labels: Sequence[Label], paper: str, skip: int = 0) -> Pdf:
    """21 to an A4 sheet or 30 to a Letter sheet, starting after the `skip` that were already peeled off."""
    if skip < 0:
        raise ValueError("The number of labels to skip cannot be negative.")
    sheet = _SHEETS[paper]
    pen = Pen(sheet.page, "Labels")
    pen.canvas.setViewerPreference("PrintScaling", "None")
    per_sheet = sheet.across * sheet.down
    left = (pen.width - sheet.across * (sheet.width + sheet.gap) + sheet.gap) / 2
    top = (pen.height - sheet.down * sheet.height) / 2
    unscannable = []
    for index, label in enumerate(labels):
        place = (index + skip) % per_sheet
        if index and not place:
            pen.end_page()
        row, column = divmod(place, sheet.across)
        if not _label(pen, label, sheet, left + column * (sheet.width + sheet.gap), top + row * sheet.height):
            unscannable.append(f"“{label.code}”")
    pen.end_page()
    cause = "A barcode holds only unaccented Latin letters, digits and signs, and about 20 of them."
    return pen.pdf(
        [f"Printed without a barcode: {notes.listed(unscannable)}. {cause}"] if unscannable else []
    )


def _label(pen: Pen, label: Label, sheet: _Sheet, x: float, y: float) -> bool:
    """False if its code could not be made a barcode."""
    middle, room, bottom = x + sheet.width / 2, sheet.width - 2 * _PADDING, y + sheet.height - _PADDING
    most_lines = 2 if sheet.height > inch else 1
    y += _PADDING
    for text, style in ((label.title, _TITLE), (label.detail, _DETAIL)):
        y = pen.lines(middle, y, pen.type.clip(text, style, room, most_lines), style, Anchor.MIDDLE)
    y += 2
    drawn = _bars(pen, label.code, middle, y, sheet.width - 4, bottom - _DETAIL.leading - y)
    caption = label.code if drawn else f"No barcode: type {label.code}"
    pen.text(middle, bottom - 1, pen.type.shorten(caption, _DETAIL, room), _DETAIL, Anchor.MIDDLE)
    return drawn


def _bars(pen: Pen, code: str, middle: float, top: float, room: float, height: float) -> bool:
    if not (code and code.isascii() and code.isprintable()):
        return False
    modules = Code128(code, barWidth=1, quiet=False).width
    module = next((width for width in _MODULE_WIDTHS if width * (modules + 2 * _QUIET_MODULES) <= room), None)
    if module is None:
        return False
    symbol = Code128(code, barWidth=module, barHeight=height, quiet=False)
    pen.ink(_BLACK)
    symbol.drawOn(pen.canvas, middle - symbol.width / 2, pen.height - top - height)
    return True
