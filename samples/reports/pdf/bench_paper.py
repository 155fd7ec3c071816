"""A sheet to fill in with a pencil, and to type afterwards."""

from collections.abc import Sequence
from typing import NamedTuple

from samples.reports import notes
from samples.reports.pdf import theme
from samples.reports.pdf.cells import depth_range, soil_words
from samples.reports.pdf.document import Document
from samples.reports.pdf.pen import Pdf
from samples.reports.shapes import INK, MUTED, Anchor
from samples.soil.dossier import Dossier
from samples.soil.facts import SampleFacts
from samples.soil.methods import Method

_ROW_HEIGHT = 24
_HEAD_HEIGHT = 16
_BLANK_HEIGHT = 24
_BLANKS = (
    ("Tested by", "Date", "Balance", "Checked by"),
    ("Oven", "Temperature, °C", "In (date, time)", "Out (date, time)"),
)


class BenchRow(NamedTuple):
    sample: SampleFacts
    method: Method
    remarks: str = ""


def bench_sheet(dossier: Dossier, rows: Sequence[BenchRow], blank_rows: int = 0, test: str = "") -> Pdf:
    """`rows`, then at least `blank_rows` empty ones, to the page's end. The dossier gives the heading."""
    document = Document(dossier, f"Bench sheet: {test}" if test else "Bench sheet", landscape=True)
    methods = list(dict.fromkeys(row.method for row in rows))
    document.paragraph(f"Project: {document.project or '_' * 40}", theme.STRONG)
    for method in methods:
        document.paragraph(notes.method_statement(method), theme.CAPTION, after=0)
    document.legend.add("Write every digit that the balance shows. Strike a slip through; do not erase it.")
    columns = _columns(document)
    document.on_new_page = lambda: _head(document, columns)
    _head(document, columns)
    for sample, method, remarks in rows:
        soil = soil_words(sample.description, sample.uscs)
        names = (
            sample.boring,
            sample.reference or sample.client_id,
            depth_range(sample, dossier.units),
            soil,
        )
        said = ", ".join(filter(None, (remarks, method.name if len(methods) > 1 else "")))
        _row(document, columns, (*names, *[""] * (len(columns) - len(names) - 1), said))
    while blank_rows > 0 or document.room >= _ROW_HEIGHT:
        _row(document, columns, ())
        blank_rows -= 1
    document.on_new_page = None
    return document.finish(end_mark="")


def _columns(document: Document) -> dict[str, float]:
    columns = {"Boring": 60, "Sample": 60, f"Depth, {document.dossier.units.length}": 56, "Description": 110}
    columns |= {"Can number": 54, "Can, g": 66}
    columns |= dict.fromkeys(("Can + wet soil, g", "Can + dry soil, g", "Dried again, g"), 72)
    return {**columns, "Remarks": document.width - sum(columns.values())}


def _head(document: Document, columns: dict[str, float]) -> None:
    """Pages get parted at the bench, so each has its own blanks."""
    pen = document.pen
    for names in _BLANKS:
        step = document.width / len(names)
        document.y += _BLANK_HEIGHT - 4
        for index, name in enumerate(names):
            x = document.left + index * step
            pen.text(x, document.y - 1, name, theme.QUIET)
            start = x + pen.type.width(name, theme.QUIET) + 4
            pen.rule(start, document.y, x + step - (10 if name != names[-1] else 0), document.y, MUTED)
    document.y += 8
    x = document.left
    for title, width in columns.items():
        pen.box(x, document.y, width, _HEAD_HEIGHT, theme.TINT, INK)
        pen.text(x + width / 2, document.y + 11, title, theme.STRONG, Anchor.MIDDLE)
        x += width
    document.y += _HEAD_HEIGHT


def _row(document: Document, columns: dict[str, float], texts: Sequence[str]) -> None:
    pen = document.pen
    document.need(_ROW_HEIGHT)
    x = document.left
    for index, (title, width) in enumerate(columns.items()):
        pen.box(x, document.y, width, _ROW_HEIGHT, None, INK, 0.4)
        if index < len(texts) and texts[index]:
            style = theme.SMALL if title in ("Description", "Remarks") else theme.BODY
            lines = pen.type.clip(texts[index], style, width - 6, 2)
            pen.lines(x + 3, document.y + (_ROW_HEIGHT - len(lines) * style.leading) / 2, lines, style)
        x += width
    document.y += _ROW_HEIGHT
