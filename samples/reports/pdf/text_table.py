"""A table of words, which flows over pages and cuts nothing short."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from samples.reports.pdf import theme
from samples.reports.pdf.document import Document
from samples.reports.pdf.typesetter import Style
from samples.reports.shapes import Anchor

_GAP, _PADDING = 7, 1.5
_MOST_KEPT_TOGETHER = 6


class Column(NamedTuple):
    heading: str
    share: float  # of the width, against the other columns'
    figures: bool = False


class Row(NamedTuple):
    """With fewer cells than columns, the last one takes the rest of the width."""

    cells: Sequence[str]
    style: Style = theme.SMALL
    ruled: bool = True  # from the row above


class _Table:
    def __init__(self, document: Document, columns: Sequence[Column]) -> None:
        self.document, self.columns = document, columns
        unit = (document.width + _GAP) / sum(column.share for column in columns)
        self.edges = list(accumulate((column.share * unit for column in columns), initial=document.left))

    def headings(self) -> None:
        document = self.document
        self.row(Row([column.heading for column in self.columns], theme.CAPTION, ruled=False))
        document.pen.rule(document.left, document.y, document.right, document.y, theme.ACCENT, 0.5)

    def row(self, row: Row) -> None:
        document, pen, style = self.document, self.document.pen, row.style
        spans = [*self.edges[: len(row.cells)], self.edges[-1]]
        cells = [
            pen.type.wrap(text, style, spans[at + 1] - spans[at] - _GAP) for at, text in enumerate(row.cells)
        ]
        document.need(min(max(map(len, cells)), _MOST_KEPT_TOGETHER) * style.leading + 2 * _PADDING)
        if row.ruled:
            pen.rule(document.left, document.y, document.right, document.y)
        document.y += _PADDING
        while any(cells):
            document.need(style.leading)
            fit = min(max(int(document.room // style.leading), 1), max(map(len, cells)))
            for at, lines in enumerate(cells):
                if self.columns[at].figures and spans[at + 1] == self.edges[at + 1]:
                    pen.lines(spans[at + 1] - _GAP, document.y, lines[:fit], style, Anchor.END)
                else:
                    pen.lines(spans[at], document.y, lines[:fit], style)
            cells = [lines[fit:] for lines in cells]
            document.y += fit * style.leading
        document.y += _PADDING


def text_table(document: Document, title: str, columns: Sequence[Column], rows: Sequence[Row]) -> None:
    """Nothing, where there are no rows."""
    if not rows:
        return
    table = _Table(document, columns)
    document.heading(title)
    document.y -= 3
    table.headings()
    outer, document.on_new_page = document.on_new_page, table.headings
    for place, row in enumerate(rows):
        table.row(row if place else row._replace(ruled=False))
    document.on_new_page = outer
