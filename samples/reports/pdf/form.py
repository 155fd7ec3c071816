"""The data sheet: the paper form, with a column for each specimen and the phase results under it."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import chain, groupby, islice, pairwise
from typing import NamedTuple

from samples.reports import notes
from samples.reports.notes import Note, SharedNotes
from samples.reports.pdf import theme
from samples.reports.pdf.cells import ASSUMED_LEGEND, DRAFT, QUANTITIES, draw_figure, fitted
from samples.reports.pdf.document import Document
from samples.reports.pdf.form_columns import FROM_REGISTER, VOID, Column, columns_of, notes_by_specimen
from samples.reports.pdf.remarks import INDENT, note_style, write_shared
from samples.reports.pdf.typesetter import Style
from samples.reports.shapes import INK, MUTED, Anchor
from samples.soil.dossier import Entry
from samples.soil.units import Units

_FEWEST_COLUMNS, _MOST_COLUMNS = 3, 6
_LABEL_WIDTH = 137
_ROW_HEIGHT = 11.0
_BASELINE = 8.1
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


def _sections(units: Units, *, several_methods: bool) -> list[list[_Row]]:
    def quantity(name: str) -> _Row:
        found = QUANTITIES[name]
        return _Row(name, f"{found.words}, {found.symbol}", found.unit(units))

    return [
        [
            _Row("boring", "Boring", "", _Kind.SPANNING, theme.STRONG, tinted=True),
            _Row("sample", "Sample", "", _Kind.SPANNING, theme.STRONG, tinted=True),
            _Row("test", "Test", "", _Kind.SPANNING, theme.SMALL),
            _Row("depth", "Depth", units.length, _Kind.SPANNING),
            _Row("description", "Description", "", _Kind.SPANNING, theme.SMALL),
            _Row("purpose", "Purpose, if not natural", "", _Kind.WORDS, theme.SMALL),
            *([_Row("method", "Method", "", _Kind.WORDS, theme.SMALL)] if several_methods else []),
        ],
        [
            _Row("can", "Can number", "", _Kind.WORDS),
            _Row("wet", "Can + wet soil", "g"),
            _Row("earlier_dry", "Previous dry weighing", "g", style=theme.QUIET),
            _Row("dry", "Can + dry soil", "g"),
            _Row("water", "Water", "g"),
            _Row("tare", "Can", "g"),
            _Row("solids", "Dry soil", "g"),
            quantity("w")._replace(style=theme.STRONG, tinted=True),
            quantity("w_salt"),
        ],
        [
            _Row("basis", "Basis", "", _Kind.WORDS),
            _Row("gs", "Specific gravity, Gs"),
            _Row("volume", "Volume", "cm³"),
            _Row("piece", "Moist soil in that volume", "g"),
            *(quantity(name) for name in QUANTITIES if not name.startswith("w")),
            _Row("needs", "Lacking for e, n and γsub", "", _Kind.MERGING, theme.CAPTION),
        ],
        [
            _Row("remarks", "Remarks", "", _Kind.WORDS, theme.SMALL),
            _Row("tested", "Tested by", "", _Kind.WORDS, theme.SMALL),
            _Row("date", "Tested on", "", _Kind.WORDS, theme.SMALL),
            _Row("checked", "Checked by", "", _Kind.SPANNING, theme.SMALL),
        ],
    ]


def write_form(document: Document, entries: Sequence[Entry]) -> None:
    dossier = document.dossier
    sections = _sections(dossier.units, several_methods=len(notes.methods_used(dossier)) > 1)
    shared = SharedNotes([row for entry in entries for row in notes_by_specimen(entry)])
    write_shared(document, shared, "specimens")
    for columns in _blocks(document, entries):
        _Block(document, columns, sections, shared).write()
    untested = [entry for entry in entries if not entry.sample.specimens and not entry.sample.reported]
    for words, no_tests in (("Not tested yet", False), ("No test ordered", True)):
        samples = (entry.sample for entry in untested if entry.no_tests == no_tests)
        if names := notes.listed(notes.sample_name(sample, dossier.units) for sample in samples):
            document.paragraph(f"{words}: {names}.", theme.QUIET)


def _columns_across(document: Document, entries: Sequence[Entry]) -> int:
    """Fewer and wider where more than the odd sample has a long name, so that names stay whole."""
    samples = (entry.assessment.facts for entry in entries)
    longest = (max(f"{sample.boring} {sample.reference}".split(), key=len, default="") for sample in samples)
    widths = sorted(document.pen.type.width(word, theme.STRONG) for word in longest)
    usual = widths[len(widths) * 9 // 10] if widths else 0
    fitting = int((document.width - _LABEL_WIDTH) / (usual + 2 * _PADDING))
    return max(_FEWEST_COLUMNS, min(fitting, _MOST_COLUMNS))


def _blocks(document: Document, entries: Sequence[Entry]) -> Iterator[list[Column]]:
    """As many columns as fit across, keeping a sample's together where they can be."""
    most = _columns_across(document, entries)
    block: list[Column] = []
    for entry in entries:
        columns = columns_of(entry, document.dossier.units)
        if block and len(block) + len(columns) > most:
            yield block
            block = []
        for column in columns:
            if len(block) == most:
                yield block
                block = []
            block.append(column)
        document.advance()
    if block:
        yield block


class _Block:
    """One grid of the form and its remarks, measured first so that the grid is never split."""

    def __init__(
        self, document: Document, columns: list[Column], sections: list[list[_Row]], shared: SharedNotes
    ) -> None:
        self.document, self.pen, self.columns = document, document.pen, columns
        self.left = document.left + _LABEL_WIDTH
        # A few columns are set wider, which suits their descriptions.
        self.step = (document.width - _LABEL_WIDTH) / max(len(columns), _FEWEST_COLUMNS)
        self.right = self.left + self.step * len(columns)
        self.remarks: dict[Note, int] = {}
        self.marks: list[list[str]] = []
        for column in columns:
            letters, own = shared.split(column.notes)
            self.marks.append([*letters, *map(self._number, own)])
        self.words = {
            row.key: self._fit(row)
            for row in chain(*sections)
            if row.kind is not _Kind.FIGURE and row.key != "remarks"
        }
        self.words["remarks"] = [
            _Words(index, 1, self.pen.type.wrap(", ".join(marks), theme.SMALL, self.step - 2 * _PADDING))
            for index, marks in enumerate(self.marks)
        ]
        filled = {key for column in columns for key, text in column.cells.items() if text} | {"remarks"}
        self.sections = [rows for section in sections if (rows := [r for r in section if r.key in filled])]

    def _number(self, note: Note) -> str:
        return str(self.remarks.setdefault(note, len(self.remarks) + 1))

    def _fit(self, row: _Row) -> list[_Words]:
        """Text that is too long for its cell is given in full as a remark."""

        def cell(index: int) -> tuple[int, str]:
            column = self.columns[index]
            owner = (
                index if row.kind is _Kind.WORDS else id(column.entry) if row.kind is _Kind.SPANNING else 0
            )
            return owner, column.cells.get(row.key, "")

        found = []
        for (_, text), group in groupby(range(len(self.columns)), key=cell):
            start, *rest = group
            width = self.step * (1 + len(rest)) - 2 * _PADDING
            lines, whole = fitted(self.pen, text, row.style, width, _MOST_LINES)
            if not whole:
                self.marks[start].append(self._number(Note(f"{row.label}: {text}")))
            found.append(_Words(start, 1 + len(rest), lines))
        return found

    def _height(self, row: _Row) -> float:
        if row.kind is _Kind.FIGURE:
            return _ROW_HEIGHT
        return (
            _ROW_HEIGHT + max(0, *(len(words.lines) - 1 for words in self.words[row.key])) * row.style.leading
        )

    def write(self) -> None:
        document, pen = self.document, self.pen
        grid = sum(map(self._height, chain(*self.sections)))
        remarks = sum(
            len(pen.type.wrap(note.text, note_style(note), document.width - INDENT)) * theme.SMALL.leading + 1
            for note in islice(self.remarks, 12)
        )
        document.need(grid + 4 + min(remarks, 120))
        top = y = document.y
        borders, stretches = [], [top]
        for section in self.sections:
            borders.append(y)
            for row in section:
                above, y = y, self._row(row, y)
                if row.kind is _Kind.MERGING:
                    stretches += [above, y]
        stretches.append(y)
        pen.rule(self.left, top, self.left, y, MUTED, 0.3)
        for index, (before, column) in enumerate(pairwise(self.columns), 1):
            x = self.left + index * self.step
            if column.entry is before.entry:
                pen.rule(x, borders[1], x, borders[2], width=0.3)
                continue
            for start, end in zip(stretches[::2], stretches[1::2], strict=True):
                pen.rule(x, start, x, end, MUTED, 0.3)
        pen.rule(self.right, top, self.right, y, MUTED, 0.3)
        for border in (*borders, y):
            pen.rule(document.left, border, self.right, border, INK, 0.8 if border in (top, y) else 0.4)
        document.y = y + 4
        for note, number in self.remarks.items():
            document.paragraph(note.text, note_style(note), mark=str(number), indent=INDENT, after=1)
        document.y += 10

    def _row(self, row: _Row, top: float) -> float:
        pen, left, y, height = self.pen, self.document.left, top + _BASELINE, self._height(row)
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
            style = theme.ALERT if row.key == "checked" and lines == (DRAFT,) else row.style
            x = self.left + (start + span / 2) * self.step
            for index, line in enumerate(lines):
                pen.text(x, y + index * style.leading, line, style, Anchor.MIDDLE)
        return top + height

    def _figures(self, row: _Row, y: float) -> None:
        for index, column in enumerate(self.columns):
            if not (text := column.cells.get(row.key)):
                continue
            style = row.style
            if column.cells["w"] == VOID or text[0].isalpha():
                style = theme.ALERT if text == VOID else theme.QUIET
            elif text.endswith(notes.ASSUMED):
                self.document.legend.add(ASSUMED_LEGEND)
            elif text.endswith(FROM_REGISTER):
                self.document.legend.add(f"{FROM_REGISTER} from the register of cans")
            x = self.left + index * self.step
            draw_figure(self.pen, text, style, x=x, width=self.step, y=y, after_point=self.step / 2 - 2)
