"""A sheet to fill in with a pencil, and to type afterwards."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from samples.formats import paper_sheet
from samples.formats.paper_sheet import Column
from samples.reports import notes
from samples.reports.pdf import theme
from samples.reports.pdf.cells import depth_range, soil_words
from samples.reports.pdf.document import Document
from samples.reports.pdf.pen import Pdf
from samples.reports.shapes import INK, MUTED, Anchor
from samples.soil import naming
from samples.soil.dossier import Dossier
from samples.soil.facts import Purpose, SampleFacts
from samples.soil.kinds import KINDS, Kind
from samples.soil.methods import Method

_ROW_HEIGHT = 24
_BLOCK_ROW_HEIGHT = 21  # two limits tests then fit a page
_HEAD_HEIGHT = 23
_BLANK_HEIGHT = 21
_GAP = 10
_BLANKS_IN_LINE = 5
_WIDTHS = {"short": 10, "figure": 11, "medium": 16, "long": 18}  # shares of the page, by the kind of column
_NARROW = {"gs": 7, "can": 9}
_WIDTHS_ONCE = {"short": 9, "figure": 9, "medium": 15, "long": 24}
_OF_THE_SAMPLE = ("gs", "description")
_ADVICE = {
    Kind.LIMITS: "If it could not be rolled, write NP for PL, with no can; if it could not be tested, NT.",
    Kind.COMPACTION: 'A registered mould needs only its number. For a second can, write " as the full mould.',
}


class BenchTest(NamedTuple):
    sample: SampleFacts
    method: Method
    remarks: str = ""
    density: bool = False
    rows: Sequence[Mapping[str, str]] = ({},)  # what stands in each beforehand, by column
    particulars: Mapping[str, str] = {}


def bench_sheet(
    dossier: Dossier,
    tests: Sequence[BenchTest],
    blanks: Mapping[str, str],
    blank_rows: int = 0,
    kind: Kind = Kind.MOISTURE,
) -> Pdf:
    """`tests`, then at least `blank_rows` empty rows, to the page's end.

    `blanks` are the labels above them, each with what is filled in already.
    """
    document = Document(dossier, f"Bench sheet: {KINDS[kind].title}", landscape=True)
    methods = list(dict.fromkeys(test.method for test in tests))
    document.paragraph(f"Project: {document.project or '_' * 40}", theme.STRONG)
    for method in methods:
        document.paragraph(notes.method_statement(method), theme.CAPTION, after=0)
    advice = "Write every digit that the balance shows. Strike a slip through; do not erase it."
    document.legend.add(f"{advice} {_ADVICE.get(kind, '')}".strip())
    columns, once = _columns(document, kind, tests)
    document.on_new_page = lambda: _head(document, blanks, columns)
    _head(document, blanks, columns)
    for test in tests:
        sample = test.sample
        texts = {
            "boring": sample.boring,
            "sample": test.rows[0].get("sample") or naming.name(sample, dossier.units),
            "depth": depth_range(sample, dossier.units),
            "description": soil_words(sample.description, sample.uscs),
            "remarks": ", ".join(filter(None, (test.remarks, test.method.name if len(methods) > 1 else ""))),
        }
        rows = [{**row, **texts} for row in test.rows]
        if once:
            rows[1:] = ({**row, "remarks": ""} for row in rows[1:])
            gs = f"{sample.gs:f}" if sample.gs and not sample.gs_from_project else ""
            known = {**texts, **test.particulars, "gs": gs}
            _block(document, columns, rows, once, known)
        else:
            for row in rows:
                _row(document, columns, row)
    if once:
        spare = paper_sheet.rows_of_test(kind)
        for _ in range(max(int(document.room // _block_height(spare)), not tests)):
            _block(document, columns, spare, once, {})
    while not once and (blank_rows > 0 or document.room >= _ROW_HEIGHT):
        _row(document, columns, {})
        blank_rows -= 1
    document.on_new_page = None
    return document.finish(end_mark="")


def _columns(
    document: Document, kind: Kind, tests: Sequence[BenchTest]
) -> tuple[dict[Column, float], dict[Column, float]]:
    """Those of each row, and those written once for a test, with their widths.

    What no test needs is left out, as the grid folds it away.
    """
    purpose = Purpose(KINDS[kind].purpose)
    needed = {
        "voids": kind is Kind.COMPACTION or any(test.density for test in tests),
        "which": any("test" in test.rows[0] for test in tests),
    }
    every = paper_sheet.columns(document.dossier.units)
    shown = [column for column in every if column.serves(purpose) and needed.get(column.group, True)]
    of_test = [each for each in shown if each.group == paper_sheet.WHOLE or each.name in _OF_THE_SAMPLE]
    once = of_test if purpose.remoulded else []

    def widths(shares: Mapping[Column, int]) -> dict[Column, float]:
        return {column: document.width * share / sum(shares.values()) for column, share in shares.items()}

    return (
        widths({each: _NARROW.get(each.name, _WIDTHS[each.kind]) for each in shown if each not in once}),
        widths({each: _WIDTHS_ONCE[each.kind] for each in once}),
    )


def _block_height(rows: Sequence[object]) -> float:
    return len(rows) * _BLOCK_ROW_HEIGHT + _ROW_HEIGHT


def _block(
    document: Document,
    columns: Mapping[Column, float],
    rows: Sequence[Mapping[str, str]],
    once: Mapping[Column, float],
    known: Mapping[str, str],
) -> None:
    """A test's rows on one page, above a line for what is said of it as a whole."""
    document.need(_block_height(rows))
    for row in rows:
        _row(document, columns, row, _BLOCK_ROW_HEIGHT)
    pen, x = document.pen, document.left
    for column, width in once.items():
        pen.box(x, document.y, width, _ROW_HEIGHT, None, INK, 0.9)
        label = f"{column.title} ({column.unit})" if column.unit else column.title
        pen.text(x + 3, document.y + 8, label, theme.CAPTION)
        for line in pen.type.clip(known.get(column.name, ""), theme.BODY, width - 6, 1):
            pen.text(x + 3, document.y + 19, line, theme.BODY)
        x += width
    document.y += _ROW_HEIGHT


def _head(document: Document, blanks: Mapping[str, str], columns: dict[Column, float]) -> None:
    """Pages get parted at the bench, so each has its own blanks."""
    pen = document.pen
    blanks = {**blanks, "Checked by": ""}  # a signature, which is not typed
    in_line = math.ceil(len(blanks) / math.ceil(len(blanks) / _BLANKS_IN_LINE))
    step = (document.width + _GAP) / in_line
    for index, (label, text) in enumerate(blanks.items()):
        if not index % in_line:
            document.y += _BLANK_HEIGHT
        x = document.left + index % in_line * step
        pen.text(x, document.y - 2, label, theme.QUIET)
        start = x + pen.type.width(label, theme.QUIET) + 4
        pen.rule(start, document.y, x + step - _GAP, document.y, MUTED)
        if text:
            pen.text(start + 4, document.y - 2, text, theme.BODY)
    document.y += 8
    x = document.left
    for column, width in columns.items():
        pen.box(x, document.y, width, _HEAD_HEIGHT, theme.TINT, INK)
        pen.text(x + width / 2, document.y + 10, column.title, theme.STRONG, Anchor.MIDDLE)
        if column.unit:
            pen.text(x + width / 2, document.y + 19, column.unit, theme.SMALL, Anchor.MIDDLE)
        x += width
    document.y += _HEAD_HEIGHT


def _row(
    document: Document, columns: Mapping[Column, float], texts: Mapping[str, str], height: float = _ROW_HEIGHT
) -> None:
    pen = document.pen
    document.need(height)
    x = document.left
    for column, width in columns.items():
        pen.box(x, document.y, width, height, None, INK, 0.4)
        if text := texts.get(column.name):
            style = theme.SMALL if column.kind == "long" else theme.BODY
            lines = pen.type.clip(text, style, width - 6, 2)
            pen.lines(x + 3, document.y + (height - len(lines) * style.leading) / 2, lines, style)
        x += width
    document.y += height
