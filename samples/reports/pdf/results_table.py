"""A table of the summary: a line for each result, under its boring, with its notes directly below."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from samples.reports.notes import Note, SharedNotes
from samples.reports.pdf import theme
from samples.reports.pdf.cells import DRAFT, draw_figure, fitted, symbol
from samples.reports.pdf.remarks import note_style, write_shared
from samples.reports.pdf.report import Report
from samples.reports.pdf.typesetter import Style
from samples.reports.shapes import INK, Anchor
from samples.soil.dossier import BoringFacts, Entry

_PADDING = 3
_BASELINE = 9.2
_ROW_HEIGHT = 13
_MOST_LINES = 6
_LEAST_FOR_WORDS = 78
_MOST_SLACK = 26  # that a column of figures takes of the spare width
_TITLE = Style(6.8, bold=True)
_UNIT = Style(6.8, colour=theme.QUIET.colour)
# What moves to a line below the figures where the page is too narrow for it, in turn.
_MOVABLE = ("description", "client’s id", "method", "sample type", "apparatus", "effort", "notes")


class _Column(NamedTuple):
    key: str
    title: str
    width: float
    unit: str = ""
    symbol: str = ""
    style: Style = theme.SMALL
    figure: tuple[float, float] | None = None  # the room that its figures take before and after the point


class Words(NamedTuple):
    key: str
    title: str
    most: float  # of the width, unless there is some to spare
    style: Style = theme.SMALL


class Contents(NamedTuple):
    """The columns between a sample's description and its notes."""

    figures: Sequence[str]
    words: Sequence[Words]
    strong: Sequence[str] = ("w",)


class Row(NamedTuple):
    entry: Entry
    cells: dict[str, str]
    notes: list[Note]
    draft: bool
    has_result: bool = True


class _Layout:
    """The columns that some row fills, each as wide as its contents if the page allows."""

    def __init__(self, report: Report, contents: Contents, rows: Sequence[Row], remarks: set[str]) -> None:
        self.type, self.rows, self.remarks, self.strong = report.pen.type, rows, remarks, contents.strong
        ids = any(row.cells["client’s id"] not in ("", row.cells["name"]) for row in rows)
        named = ((key, report.named[key]) for key in contents.figures)
        figures = [self._figure(key, each.words, symbol(each), each.unit) for key, each in named]
        possible = [
            self._words("name", "Sample", 140, theme.STRONG),
            self._words("sample type", "Type", 56),
            self._words("client’s id", "Client’s id", 80) if ids else None,
            self._words("depth", "Depth", 70, theme.BODY, report.units.length),
            self._words("description", "Description", _LEAST_FOR_WORDS),
            *figures,
            *(self._words(*words) for words in contents.words),
            self._words("notes", "Notes", 50),
        ]
        self.columns = [column for column in possible if column]
        self.below: list[_Column] = []
        for key in _MOVABLE:
            if self._spare(report) < 0:
                self.below += [column for column in self.columns if column.key == key]
                self.columns = [column for column in self.columns if column.key != key]
        self._share(report)

    def _texts(self, key: str) -> set[str]:
        return (self.remarks if key == "notes" else {row.cells.get(key, "") for row in self.rows}) - {""}

    def _widest(self, key: str, style: Style) -> float:
        return max((self.type.width(text, style) for text in self._texts(key)), default=0) + 2 * _PADDING + 1

    def _title_width(self, title: str) -> float:
        return max(self.type.width(word, _TITLE) for word in title.split()) + 2 * _PADDING

    def _words(
        self, key: str, title: str, most: float, style: Style = theme.SMALL, unit: str = ""
    ) -> _Column | None:
        if key != "name" and not self._texts(key):
            return None
        width = max(min(self._widest(key, style), most), self._title_width(title))
        return _Column(key, title, width, unit, style=style)

    def _figure(self, key: str, title: str, its_symbol: str, unit: str) -> _Column | None:
        if not (texts := self._texts(key)):
            return None
        style = theme.STRONG if key in self.strong else theme.BODY
        numbers = [text for text in texts if not text[0].isalpha()]
        wholes = [text[: len(text) - len(text.lstrip("-−+0123456789"))] for text in numbers]
        before = min(max((self.type.width(whole, style) for whole in wholes), default=0), 26)
        tails = (text.removeprefix(whole) for text, whole in zip(numbers, wholes, strict=True))
        after = min(max((self.type.width(tail, style) for tail in tails), default=0), 26)
        least = 38 if any(text[0].islower() for text in texts) else self.type.width(unit, _UNIT) + 4
        width = max(before + after + 7, self._title_width(title) - 2, least)
        return _Column(key, title, width, unit, its_symbol, style, (before, after))

    def _spare(self, report: Report) -> float:
        return report.width - sum(column.width for column in self.columns)

    def _widen(self, keys: Sequence[str], by: float) -> None:
        self.columns = [c._replace(width=c.width + by) if c.key in keys else c for c in self.columns]

    def _share(self, report: Report) -> None:
        """Long words have first call on the spare width, then the figures, then all alike."""
        self._widen(["name"], min(self._spare(report), 0))
        for key in ("name", "description", "client’s id", "method"):
            for column in (column for column in self.columns if column.key == key):
                wanted = min(self._widest(key, column.style), 230) - column.width
                self._widen([key], max(0, min(wanted, self._spare(report))))
        if figures := [column.key for column in self.columns if column.figure]:
            self._widen(figures, min(self._spare(report) / len(figures), _MOST_SLACK))
        self._widen([column.key for column in self.columns], self._spare(report) / len(self.columns))


class ResultsTable:
    def __init__(self, report: Report, contents: Contents, rows: Sequence[Row]) -> None:
        self.report, self.pen, self.rows = report, report.pen, rows
        self.shared = SharedNotes([row.notes for row in rows if row.notes or row.has_result])
        # Where none is, the mark on each page says it for every line.
        self.some_approved = any(entry.approval for entry in report.dossier.entries)
        layout = _Layout(report, contents, rows, {text for row in rows for text in self._remarks(row)})
        self.columns, self.below = layout.columns, layout.below
        self.titles = [self.pen.type.wrap(c.title, _TITLE, c.width - _PADDING - 0.9) for c in self.columns]
        self.boring: BoringFacts | None = None
        self._top_width = max((self._width_of_top(row.cells["depth"]) for row in self.rows), default=0)

    def _width_of_top(self, depth: str) -> float:
        """By which depths are set on their decimal points."""
        return self.pen.type.width(depth.partition("–")[0], theme.BODY)

    def write(self, *, advance: bool = True) -> None:
        report = self.report
        if not self.rows:
            return
        report.need(8 * _ROW_HEIGHT)
        self._head()
        report.on_new_page = self._head
        for boring, rows in groupby(self.rows, key=lambda row: row.entry.boring):
            self.boring = None
            report.need(4 * _ROW_HEIGHT)
            self._band(boring, boring.name)
            self.boring = boring
            for _, of_entry in groupby(rows, key=lambda row: id(row.entry)):
                for row in of_entry:
                    self._line(row)
                if advance:
                    report.advance()
        report.on_new_page = None
        self.pen.rule(report.left, report.y, report.right, report.y, INK, 0.8)
        report.y += 4
        write_shared(report, self.shared, "results")

    def _remarks(self, row: Row) -> list[str]:
        draft = DRAFT if self.some_approved and row.draft else ""
        return list(
            filter(None, (draft, row.cells["kind of result"], ", ".join(self.shared.split(row.notes)[0])))
        )

    def _head(self) -> None:
        """Words, then the symbol, then the unit."""
        report, pen, top, x = self.report, self.pen, self.report.y, self.report.left
        symbols = top + 3 + max(map(len, self.titles)) * _TITLE.leading
        units = symbols + theme.BODY.leading * any(column.symbol for column in self.columns)
        for column, title in zip(self.columns, self.titles, strict=True):
            at, anchor = (
                (x + column.width / 2, Anchor.MIDDLE) if column.figure else (x + _PADDING, Anchor.START)
            )
            pen.lines(at, top + 3, title, _TITLE, anchor)
            pen.lines(at, symbols, [column.symbol], theme.BODY, anchor)
            pen.lines(at, units, [column.unit], _UNIT, anchor)
            x += column.width
        report.y = units + _UNIT.leading + 2
        pen.rule(report.left, top, report.right, top, INK, 0.8)
        pen.rule(report.left, report.y - 0.2, report.right, report.y - 0.2, INK)
        if self.boring:
            self._band(self.boring, f"{self.boring.name}, continued")

    def _band(self, boring: BoringFacts, name: str) -> None:
        if not boring.name:
            return
        report, pen, style = self.report, self.pen, theme.STRONG._replace(colour=theme.ACCENT)
        about = report.about_boring(boring)
        kind = about.pop("kind of location")
        del about["boring"]
        details = ", ".join(filter(None, (kind, *(f"{label} {text}" for label, text in about.items()))))
        room = report.width - pen.type.width(details, theme.CAPTION) - 20
        lines = pen.type.wrap(name, style, room)[:_MOST_LINES]
        height = _ROW_HEIGHT + (len(lines) - 1) * style.leading
        pen.box(report.left, report.y, report.width, height, theme.TINT)
        pen.lines(report.left + _PADDING, report.y + 1.8, lines, style)
        pen.text(report.right - _PADDING, report.y + _BASELINE, details, theme.CAPTION, Anchor.END)
        report.y += height

    def _line(self, row: Row) -> None:
        report, pen, own = self.report, self.pen, self.shared.split(row.notes)[1]
        cells = row.cells | {"notes": "\n".join(self._remarks(row))}
        words, below = {}, list(self.below)
        for column in self.columns:
            if not column.figure and (text := cells.get(column.key)):
                words[column.key], whole = fitted(
                    pen, text, column.style, column.width - _PADDING - 1, _MOST_LINES
                )
                if not whole:
                    below.append(column)
                    if column.key == "description":
                        del words[column.key]
        details = (
            ("" if column.key == "description" else f"{column.title}: ") + ", ".join(text.splitlines())
            for column in below
            if (text := cells.get(column.key))
        )
        if detail := "  ·  ".join(details):
            own.insert(0, Note(detail))
        height = _ROW_HEIGHT + max(
            (len(words.get(column.key) or [""]) - 1) * column.style.leading for column in self.columns
        )
        indent = min(self.columns[0].width, 60) + _PADDING
        lines = sum(len(pen.type.wrap(note.text, theme.SMALL, report.width - indent)) for note in own)
        report.need(height + min(lines, 9) * theme.SMALL.leading + 2 * len(own))
        self._cells(cells, words)
        report.y += height
        with report.repeating():
            for note in own:
                report.paragraph(note.text, note_style(note), indent=indent, after=2)
        pen.rule(report.left, report.y, report.right, report.y, width=0.3)

    def _cells(self, cells: dict[str, str], words: dict[str, tuple[str, ...]]) -> None:
        pen, x, y = self.pen, self.report.left, self.report.y + _BASELINE
        for column in self.columns:
            if not column.figure:
                for index, line in enumerate(words.get(column.key, ())):
                    style = theme.ALERT if (column.key, line) == ("notes", DRAFT) else column.style
                    inset = self._top_width - self._width_of_top(line) if column.key == "depth" else 0
                    pen.text(x + _PADDING + inset, y + index * style.leading, line, style)
            elif text := cells.get(column.key):
                before, after = column.figure
                style = theme.CAPTION if text[0].islower() else column.style
                point = (column.width - before + after) / 2
                draw_figure(pen, text, style, x=x, width=column.width, y=y, after_point=point)
            x += column.width
