"""A table of words, which flows over pages and cuts nothing short."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from samples.reports.notes import ASSUMED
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
    titled: bool = False  # the first line of its first cell is bold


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
        title: tuple[str, ...] = ()
        if row.titled:
            first, _, rest = row.cells[0].partition("\n")
            title = pen.type.wrap(first, style._replace(bold=True), spans[1] - spans[0] - _GAP)
            cells[0] = ("",) * len(title) + pen.type.wrap(rest, style, spans[1] - spans[0] - _GAP)
        document.need(min(max(map(len, cells)), _MOST_KEPT_TOGETHER) * style.leading + 2 * _PADDING)
        if row.ruled:
            pen.rule(document.left, document.y, document.right, document.y)
        document.y += _PADDING
        if title:
            pen.lines(spans[0], document.y, title, style._replace(bold=True))
        while any(cells):
            document.need(style.leading)
            fit = min(max(int(document.room // style.leading), 1), max(map(len, cells)))
            for at, lines in enumerate(cells):
                if self.columns[at].figures and spans[at + 1] == self.edges[at + 1]:
                    self._figures(spans[at + 1] - _GAP, lines[:fit], style)
                else:
                    pen.lines(spans[at], document.y, lines[:fit], style)
            cells = [lines[fit:] for lines in cells]
            document.y += fit * style.leading
        document.y += _PADDING

    def _figures(self, right: float, lines: Sequence[str], style: Style) -> None:
        """The mark of an assumption hangs outside, so that points stay aligned."""
        pen, y = self.document.pen, self.document.y
        for line in lines:
            hanging = pen.type.width(ASSUMED, style) if line.endswith(ASSUMED) else 0
            y = pen.lines(right + hanging, y, [line], style, Anchor.END)


def text_table(document: Document, title: str, columns: Sequence[Column], rows: Sequence[Row]) -> None:
    """Nothing, where there are no rows."""
    if not rows:
        return
    table = _Table(document, columns)
    if title:
        document.heading(title)
        document.y -= 3
    table.headings()
    outer, document.on_new_page = document.on_new_page, table.headings
    for place, row in enumerate(rows):
        table.row(row if place else row._replace(ruled=False))
    document.on_new_page = outer
