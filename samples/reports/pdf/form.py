"""The data sheet: the paper form, with a column for each specimen and the phase results under it."""

from collections import deque
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import chain, groupby, islice, pairwise
from typing import NamedTuple

from samples.reports import notes
from samples.reports.notes import Note, SharedNotes
from samples.reports.pdf import theme
from samples.reports.pdf.cells import DRAFT, draw_figure, fitted, symbol
from samples.reports.pdf.form_columns import FROM_REGISTER, VOID, Column, columns_of, notes_by_specimen
from samples.reports.pdf.remarks import INDENT, note_style, write_shared
from samples.reports.pdf.report import Report
from samples.reports.pdf.transcript import subject_of
from samples.reports.pdf.typesetter import Style, subscript
from samples.reports.shapes import INK, MUTED, Anchor
from samples.soil import naming
from samples.soil.dossier import Entry

_FEWEST_COLUMNS, _MOST_COLUMNS = 3, 6
_LABEL_WIDTH = 137
# Rows are set closer or wider, so that whole grids fill a page.
_CLOSEST, _ROW_HEIGHT, _WIDEST = 9.7, 11.0, 14.0
_GAP = 10
_HEADING_HEIGHT = theme.HEADING.leading + 11
_PADDING = 2.5
_MOST_LINES = 5


class _Kind(Enum):
    FIGURE = auto()
    WORDS = auto()
    SPANNING = auto()  # words, written once across the columns of a sample
    MERGING = auto()  # and across samples too


class _Row(NamedTuple):
    key: str
    label: str
    unit: str = ""
    kind: _Kind = _Kind.FIGURE
    style: Style = theme.BODY
    tinted: bool = False


class _Words(NamedTuple):
    start: int
    span: int
    lines: tuple[str, ...]


def _sections(report: Report) -> list[list[_Row]]:
    results = {
        name: _Row(name, f"{each.words}, {symbol(each)}", each.unit)
        for name, each in report.quantities.items()
    }
    ids = any(one.sample.client_id and one.sample.reference for one in report.plain.entries)
    return [
        [
            _Row("boring", "Boring", "", _Kind.SPANNING, theme.STRONG, tinted=True),
            _Row("name", "Sample", "", _Kind.SPANNING, theme.STRONG, tinted=True),
            _Row("sample type", "Sample type", "", _Kind.SPANNING, theme.SMALL),
            *([_Row("client’s id", "Client’s id", "", _Kind.SPANNING, theme.SMALL)] if ids else []),
            _Row("test", "Test", "", _Kind.SPANNING, theme.SMALL),
            _Row("depth", "Depth", report.units.length, _Kind.SPANNING),
            _Row("description", "Description", "", _Kind.SPANNING, theme.SMALL),
            _Row("purpose", "Purpose, if not natural", "", _Kind.WORDS, theme.SMALL),
            *([_Row("method", "Method", "", _Kind.WORDS, theme.SMALL)] if report.several_methods else []),
        ],
        [
            _Row("number", "Can number", "", _Kind.WORDS),
            _Row("wet mass", "Can + wet soil", "g"),
            _Row("previous dry mass", "Previous dry weighing", "g", style=theme.QUIET),
            _Row("dry mass", "Can + dry soil", "g"),
            _Row("mass of water", "Water", "g"),
            _Row("tare", "Can", "g"),
            _Row("mass of dry soil", "Dry soil", "g"),
            results.pop("w")._replace(style=theme.STRONG, tinted=True),
            *([results.pop("w_salt")] if "w_salt" in results else []),
        ],
        [
            _Row("density by", "Density by", "", _Kind.WORDS),
            _Row("gs", f"Specific gravity, G{subscript('s')}"),
            _Row("volume", "Volume", "cm³"),
            _Row("mass in the volume", "Moist soil in that volume", "g"),
            *results.values(),
        ],
        [
            _Row("balance", "Balance", "", _Kind.MERGING, theme.SMALL),
            _Row("oven", "Oven", "", _Kind.MERGING, theme.SMALL),
            _Row("oven temperature", "Oven temperature", "°C", _Kind.WORDS, theme.SMALL),
            _Row("time in the oven", "Time in the oven", "h", _Kind.WORDS, theme.SMALL),
            _Row("remarks", "Notes", "", _Kind.WORDS, theme.SMALL),
            _Row("tester", "Tested by", "", _Kind.WORDS, theme.SMALL),
            _Row("date tested", "Tested on", "", _Kind.WORDS, theme.SMALL),
            _Row("checker", "Checked by", "", _Kind.SPANNING, theme.SMALL),
        ],
    ]


def write_form(document: Report, title: str = "") -> None:
    """Samples with only a water content have grids of their own, in which no row is left empty."""
    dossier, sections, entries = document.dossier, _sections(document), document.plain.entries
    shared = SharedNotes([row for entry in entries for row in notes_by_specimen(entry)])
    sets = _sets(document)
    headings = {what: f"{title}: {what}" if title else what.capitalize() for what in sets}
    headed = bool(title) or len(sets) > 1
    blocks = (
        _Block(document, columns, sections, shared, headings[what] if headed and not index else "")
        for what, its in sets.items()
        for index, columns in enumerate(_blocks(document, its))
    )
    _fill_pages(document, blocks)
    write_shared(document, shared, "specimens")
    untested = [entry for entry in entries if not entry.sample.specimens and not entry.sample.reported]
    for words, no_tests in (("Not tested yet", False), ("No test ordered", True)):
        samples = (entry.sample for entry in untested if entry.no_tests == no_tests)
        if names := notes.listed(notes.sample_name(sample, dossier.units) for sample in samples):
            document.paragraph(f"{words}: {names}.", theme.QUIET)


def _sets(document: Report) -> dict[str, list[Entry]]:
    sets: dict[str, list[Entry]] = {"water content": [], "water content and density": []}
    for entry in document.plain.entries:
        dense = document.prints_density and any(line.phases.basis for line in entry.assessment.lines())
        sets["water content and density" if dense else "water content"].append(entry)
    return {what: entries for what, entries in sets.items() if entries}


def _fill_pages(document: Report, rest: Iterator["_Block"]) -> None:
    waiting = next(rest, None)
    while waiting:
        document.need(min(waiting.height(_CLOSEST), document.page_room))
        page, room = [waiting], document.room
        while (waiting := next(rest, None)) and _height([*page, waiting], _CLOSEST) <= room:
            page.append(waiting)
        fitting = (room - _height(page, 0) - 0.1) / sum(len(block.rows) for block in page)
        row_height = max(_CLOSEST, min(fitting, _WIDEST if waiting else _ROW_HEIGHT))
        for block in page:
            block.write(row_height)


def _height(blocks: Sequence["_Block"], row_height: float) -> float:
    return sum(block.height(row_height) + _GAP for block in blocks) - _GAP


def _columns_across(document: Report, entries: Sequence[Entry]) -> int:
    """Fewer and wider where more than the odd sample has a long name, so that names stay whole."""
    names = (naming.label(entry.sample.boring, entry.sample, document.units) for entry in entries)
    longest = (max(name.split(), key=len, default="") for name in names)
    widths = sorted(document.pen.type.width(word, theme.STRONG) for word in longest)
    usual = widths[len(widths) * 9 // 10] if widths else 0
    fitting = int((document.width - _LABEL_WIDTH) / (usual + 2 * _PADDING))
    return max(_FEWEST_COLUMNS, min(fitting, _MOST_COLUMNS))


def _blocks(document: Report, entries: Sequence[Entry]) -> Iterator[list[Column]]:
    """As many columns as fit across, keeping a sample's together where they can be. The last few are even."""
    most = _columns_across(document, entries)
    blocks: deque[list[Column]] = deque([[]])
    for entry in entries:
        columns = columns_of(document, entry)
        if blocks[-1] and len(blocks[-1]) + len(columns) > most:
            blocks.append([])
        for column in columns:
            if len(blocks[-1]) == most:
                blocks.append([])
            blocks[-1].append(column)
        while len(blocks) > most:
            yield blocks.popleft()
        document.advance()
    while any(_even_out(*pair) for pair in pairwise(blocks)):
        pass
    yield from filter(None, blocks)


def _even_out(earlier: list[Column], later: list[Column]) -> bool:
    """Passes the last sample on, if the two grids are then more alike."""
    count = sum(column.entry is earlier[-1].entry for column in earlier)
    if len(later) + count >= len(earlier):
        return False
    later[:0] = earlier[-count:]
    del earlier[-count:]
    return True


class _Block:
    """One grid of the form and its remarks, measured first so that the grid is never split."""

    def __init__(
        self,
        document: Report,
        columns: list[Column],
        sections: list[list[_Row]],
        shared: SharedNotes,
        heading: str,
    ) -> None:
        self.document, self.pen, self.columns, self.heading = document, document.pen, columns, heading
        self.left = document.left + _LABEL_WIDTH
        self.step = (document.width - _LABEL_WIDTH) / len(columns)
        self.right = self.left + self.step * len(columns)
        self.remarks: dict[Note, int] = {}
        self.marks: list[list[str]] = []
        for column in columns:
            letters, own = shared.split(column.notes)
            self.marks.append([*letters, *map(self._number, own)])
        filled = {key for column in columns for key, text in column.cells.items() if text} | {"w"}
        self.words = {
            row.key: self._fit(row)
            for row in chain(*sections)
            if row.kind is not _Kind.FIGURE and row.key in filled
        }
        if any(self.marks):
            filled.add("remarks")
            self.words["remarks"] = [
                _Words(index, 1, self.pen.type.wrap(", ".join(marks), theme.SMALL, self.step - 2 * _PADDING))
                for index, marks in enumerate(self.marks)
            ]
        self.sections = [rows for section in sections if (rows := [r for r in section if r.key in filled])]
        self.rows = list(chain(*self.sections))
        remarks = sum(
            len(self.pen.type.wrap(note.text, note_style(note), document.width - INDENT))
            * theme.SMALL.leading
            + 1
            for note in islice(self.remarks, 12)
        )
        self._fixed_height = sum(map(self._extra, self.rows)) + 4 + min(remarks, 120)
        self._fixed_height += _HEADING_HEIGHT if heading else 0
        if document.transcript:
            self._record()

    def _record(self) -> None:
        report, units = self.document, {row.key: row.unit for row in self.rows}
        for column in self.columns:
            with report.about(subject_of(column.entry.assessment.facts, column.line)):
                report.say_cells(column.cells, units)
                report.say_grounds(column.entry, column.line)
                for note in column.notes:
                    report.say("", note.text)

    def height(self, row_height: float) -> float:
        return len(self.rows) * row_height + self._fixed_height

    def _number(self, note: Note) -> str:
        return str(self.remarks.setdefault(note, len(self.remarks) + 1))

    def _fit(self, row: _Row) -> list[_Words]:
        """Text that is too long for its cell is given in full as a remark."""

        def cell(index: int) -> tuple[int, str]:
            column = self.columns[index]
            if row.kind is _Kind.MERGING and index and not (column.line.specimen or column.line.reported):
                column = self.columns[index - 1]  # a mean does not break the run of its cans' equipment
            text = column.cells.get(row.key, "")
            if row.kind is _Kind.WORDS:
                return index, text
            return 0 if row.kind is _Kind.MERGING and text else id(column.entry), text

        found = []
        for (_, text), group in groupby(range(len(self.columns)), key=cell):
            start, *rest = group
            width = self.step * (1 + len(rest)) - 2 * _PADDING
            lines, whole = fitted(self.pen, text, row.style, width, _MOST_LINES)
            if not whole:
                self.marks[start].append(self._number(Note(f"{row.label}: {text}")))
            found.append(_Words(start, 1 + len(rest), lines))
        return found

    def _extra(self, row: _Row) -> float:
        """The height of its lines after the first."""
        if row.kind is _Kind.FIGURE:
            return 0
        return max(0, *(len(words.lines) - 1 for words in self.words[row.key])) * row.style.leading

    def write(self, row_height: float) -> None:
        document, pen = self.document, self.pen
        if self.heading:
            document.heading(self.heading, keep=0)
            document.bookmark(self.heading)
        top = y = document.y
        borders, stretches = [], [top]
        for section in self.sections:
            borders.append(y)
            for row in section:
                above, y = y, self._row(row, y, row_height)
                if row.kind is _Kind.MERGING:
                    stretches += [above, y]
                    for words in self.words[row.key][1:]:
                        x = self.left + words.start * self.step
                        pen.rule(x, above, x, y, MUTED, 0.3)
        stretches.append(y)
        pen.rule(self.left, top, self.left, y, MUTED, 0.3)
        for index, (before, column) in enumerate(pairwise(self.columns), 1):
            x = self.left + index * self.step
            if column.entry is before.entry:
                pen.rule(x, borders[1], x, borders[2], width=0.3)
                continue
            for start, end in zip(stretches[::2], stretches[1::2], strict=True):
                if start < end:
                    pen.rule(x, start, x, end, MUTED, 0.3)
        pen.rule(self.right, top, self.right, y, MUTED, 0.3)
        for border in (*borders, y):
            pen.rule(document.left, border, self.right, border, INK, 0.8 if border in (top, y) else 0.4)
        document.y = y + 4
        with document.repeating():
            for note, number in self.remarks.items():
                document.paragraph(note.text, note_style(note), mark=str(number), indent=INDENT, after=1)
        document.y += _GAP

    def _row(self, row: _Row, top: float, row_height: float) -> float:
        pen, left, y = self.pen, self.document.left, top + row_height / 2 + 2.6
        height = row_height + self._extra(row)
        if row.tinted:
            pen.box(left, top, self.right - left, height, theme.TINT)
        else:
            pen.rule(left, top + height, self.right, top + height, width=0.3)
        pen.text(left + _PADDING, y, row.label, theme.STRONG if row.style.bold else theme.BODY)
        pen.text(self.left - 4, y, row.unit, theme.CAPTION, Anchor.END)
        if row.kind is _Kind.FIGURE:
            self._figures(row, y)
            return top + height
        for start, span, lines in self.words[row.key]:
            style = theme.ALERT if row.key == "checker" and lines == (DRAFT,) else row.style
            x = self.left + (start + span / 2) * self.step
            for index, line in enumerate(lines):
                pen.text(x, y + index * style.leading, line, style, Anchor.MIDDLE)
        return top + height

    def _figures(self, row: _Row, y: float) -> None:
        for index, column in enumerate(self.columns):
            if not (text := column.cells.get(row.key)):
                continue
            style = row.style
            if column.cells.get("w") == VOID or text[0].isalpha():
                style = theme.ALERT if text == VOID else theme.QUIET
            elif text.endswith(FROM_REGISTER):
                self.document.legend.add(f"{FROM_REGISTER} from the register of cans")
            x = self.left + index * self.step
            draw_figure(self.pen, text, style, x=x, width=self.step, y=y, after_point=self.step / 2 - 2)
