"""The summary's table: a line for each result, under its boring, with its notes directly below."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from samples.reports import notes
from samples.reports.notes import Note, SharedNotes
from samples.reports.pdf import theme
from samples.reports.pdf.cells import (
    ASSUMED_LEGEND,
    DRAFT,
    QUANTITIES,
    basis_cells,
    depth_range,
    draw_figure,
    fitted,
    purpose_words,
    results,
    soil_words,
    why_no_result,
)
from samples.reports.pdf.document import Document
from samples.reports.pdf.pen import Pen
from samples.reports.pdf.remarks import note_style, write_shared
from samples.reports.pdf.typesetter import Style, subscript
from samples.reports.shapes import INK, Anchor
from samples.soil import display
from samples.soil.dossier import BoringFacts, Entry
from samples.soil.results import Line
from samples.soil.units import Units

_PADDING = 3
_BASELINE = 9.2
_ROW_HEIGHT = 13
_HEAD_HEIGHT = 23
_MOST_LINES = 6
_UNIT = Style(6.5, colour=theme.QUIET.colour)


class _Column(NamedTuple):
    key: str
    title: str
    unit: str
    width: float
    after_point: float = 0  # for figures; words have none
    style: Style = theme.BODY


class _Row(NamedTuple):
    entry: Entry
    cells: dict[str, str]
    notes: list[Note]


def _row(entry: Entry, line: Line, units: Units) -> _Row:
    assessment, sample, phases = entry.assessment, entry.assessment.facts, line.phases
    cells = results(line, sample, units) | basis_cells(line, sample)
    cells |= {"sample": sample.reference, "depth": depth_range(sample, units)}
    cells["description"] = soil_words(sample.description, sample.uscs)
    if apart := line.specimen or line.reported:
        if apart.depth_m is not None:
            cells["depth"] = display.length(apart.depth_m, units)
        cells["kind"] = ", ".join(filter(None, ("reported" if line.reported else "", purpose_words(apart))))
    else:
        count = assessment.averaged()
        cells["kind"] = f"mean of {count}" if count > 1 else "no test ordered" if entry.no_tests else ""
    if line.specimen and line.specimen.description:
        cells["description"] = line.specimen.description
    if phases.w is None:
        cells["w"] = theme.ABSENT if line.reported else why_no_result(sample, line.specimen, line.flags)
    return _Row(entry, cells, notes.entry_notes(entry, line))


def _columns(pen: Pen, rows: Sequence[_Row], units: Units, width: float) -> list[_Column]:
    """Those that some row fills. Names and descriptions share the width that is left."""

    def figure(name: str, across: float, after_point: float, style: Style = theme.BODY) -> _Column:
        quantity = QUANTITIES[name]
        return _Column(name, quantity.symbol, quantity.unit(units), across, after_point, style)

    def widest(key: str, style: Style) -> float:
        return max(pen.type.width(text, style) for text in {"Sample", *(row.cells[key] for row in rows)}) + 9

    weights = 17 if units is Units.SI else 14
    possible = [
        _Column("sample", "Sample", "", 36, style=theme.STRONG),
        _Column("depth", "Depth", units.length, min(widest("depth", theme.BODY), 70)),
        _Column("description", "Description", "", 0, style=theme.SMALL),
        figure("w", 38, 15, theme.STRONG),
        figure("w_salt", 30, 11)._replace(title=f"w{subscript('salt')}"),
        figure("e", 32, 20),
        figure("n", 28, 13),
        *(figure(name, 31, weights) for name in ("gamma", "gamma_d", "gamma_sub")),
        _Column("gs", "Gs", "", 28, 19),
        _Column("basis", "Basis", "", 40, style=theme.SMALL),
        _Column("notes", "Notes", "", 43, style=theme.SMALL),
    ]
    filled = {key for row in rows for key, text in row.cells.items() if text}
    used = [column for column in possible if column.key in filled | {"sample", "w", "notes"}]
    spare = width - sum(column.width for column in used)
    for_names = max(0, min(widest("sample", theme.STRONG) - 36, max(spare - 130, 14), 160))
    for_words = min(
        spare - for_names, max(widest("description", theme.SMALL), 60) * ("description" in filled)
    )
    extra = {"sample": for_names, "description": for_words, "notes": spare - for_names - for_words}
    return [column._replace(width=column.width + extra.get(column.key, 0)) for column in used]


def _boring_words(boring: BoringFacts, units: Units) -> str:
    levels = (("ground level", boring.ground_level_m), ("water table at a depth of", boring.water_table_m))
    known = [f"{name} {display.length(m, units)} {units.length}" for name, m in levels if m is not None]
    return ", ".join(known if boring.kind == "boring" else [boring.kind.replace("-", " "), *known])


class ResultsTable:
    def __init__(self, document: Document, entries: Sequence[Entry]) -> None:
        self.document, self.pen, self.units = document, document.pen, document.dossier.units
        self.rows = [_row(entry, line, self.units) for entry in entries for line in entry.assessment.lines()]
        self.columns = _columns(self.pen, self.rows, self.units, document.width)
        self.shared = SharedNotes(
            [row.notes for row in self.rows if row.notes or not row.cells["w"][0].isalpha()]
        )
        # Where none is, the mark on each page says it for every line.
        self.some_approved = any(entry.approval for entry in entries)
        self.boring: BoringFacts | None = None

    def write(self) -> None:
        document = self.document
        write_shared(document, self.shared, "results")
        document.need(_HEAD_HEIGHT + 6 * _ROW_HEIGHT)
        self._head()
        document.on_new_page = self._head
        for boring, rows in groupby(self.rows, key=lambda row: row.entry.boring):
            self.boring = None
            document.need(6 * _ROW_HEIGHT)
            self._band(boring, boring.name)
            self.boring = boring
            for _, of_entry in groupby(rows, key=lambda row: id(row.entry)):
                for row in of_entry:
                    self._line(row)
                document.advance()
        document.on_new_page = None
        self.pen.rule(document.left, document.y, document.right, document.y, INK, 0.8)
        document.y += 4

    def _head(self) -> None:
        document, pen, top = self.document, self.pen, self.document.y
        x = document.left
        for column in self.columns:
            at, anchor = (
                (x + column.width / 2, Anchor.MIDDLE) if column.after_point else (x + _PADDING, Anchor.START)
            )
            pen.text(at, top + 10, column.title, theme.STRONG, anchor)
            pen.text(at, top + 19, column.unit, _UNIT, anchor)
            x += column.width
        document.y += _HEAD_HEIGHT
        pen.rule(document.left, top, document.right, top, INK, 0.8)
        pen.rule(document.left, document.y - 0.2, document.right, document.y - 0.2, INK)
        if self.boring:
            self._band(self.boring, f"{self.boring.name}, continued")

    def _band(self, boring: BoringFacts, name: str) -> None:
        if not boring.name:
            return
        document, pen, style = self.document, self.pen, theme.STRONG._replace(colour=theme.ACCENT)
        details = _boring_words(boring, self.units)
        room = document.width - pen.type.width(details, theme.CAPTION) - 20
        lines = pen.type.wrap(name, style, room)[:_MOST_LINES]
        height = _ROW_HEIGHT + (len(lines) - 1) * style.leading
        pen.box(document.left, document.y, document.width, height, theme.TINT)
        pen.lines(document.left + _PADDING, document.y + 1.8, lines, style)
        pen.text(document.right - _PADDING, document.y + _BASELINE, details, theme.CAPTION, Anchor.END)
        document.y += height

    def _line(self, row: _Row) -> None:
        document, pen = self.document, self.pen
        letters, own = self.shared.split(row.notes)
        draft = DRAFT if self.some_approved and notes.is_draft(row.entry) else ""
        cells = row.cells | {"notes": "\n".join(filter(None, (draft, row.cells["kind"], ", ".join(letters))))}
        words = {}
        for column in self.columns:
            if not column.after_point and (text := cells.get(column.key)):
                words[column.key], whole = fitted(
                    pen, text, column.style, column.width - _PADDING - 1, _MOST_LINES
                )
                if not whole:
                    own.append(Note(f"{column.title}: {text}"))
                    if column.key == "description":
                        words[column.key] = ("See below",)
        height = _ROW_HEIGHT + max(
            (len(words.get(column.key) or [""]) - 1) * column.style.leading for column in self.columns
        )
        document.need(height + min(len(own), 3) * 3 * theme.SMALL.leading)
        self._cells(cells, words)
        document.y += height
        for note in own:
            document.paragraph(note.text, note_style(note), indent=self.columns[0].width + _PADDING, after=2)
        pen.rule(document.left, document.y, document.right, document.y, width=0.3)

    def _cells(self, cells: dict[str, str], words: dict[str, tuple[str, ...]]) -> None:
        pen, x, y = self.pen, self.document.left, self.document.y + _BASELINE
        for column in self.columns:
            text = cells.get(column.key, "")
            if not column.after_point:
                for index, line in enumerate(words.get(column.key, ())):
                    style = theme.ALERT if (column.key, line) == ("notes", DRAFT) else column.style
                    pen.text(x + _PADDING, y + index * style.leading, line, style)
            elif column.key == "e" and cells["needs"] and not cells.get("basis"):
                pen.text(x + 8, y, f"not determined: lacks {cells['needs']}", theme.CAPTION)
            elif text or cells.get("basis"):
                style = theme.CAPTION if text[:1].isalpha() else column.style
                figure = text or theme.ABSENT
                draw_figure(pen, figure, style, x=x, width=column.width, y=y, after_point=column.after_point)
                if text.endswith(notes.ASSUMED):
                    self.document.legend.add(ASSUMED_LEGEND)
            x += column.width
