"""The Summary sheet: a line for each result, which follows the Data sheet."""

from collections.abc import Sequence

from xlsxwriter import Workbook

from samples.reports import notes
from samples.reports.data_rows import HEADINGS, RESULTS, length, result_cells, sample_cells
from samples.reports.workbook import data, formulas
from samples.reports.workbook.table import ALERT, INK, Styles, Table, letters, lines_of, set_up_printing
from samples.soil.dossier import Dossier, Entry
from samples.soil.facts import Purpose
from samples.soil.results import Basis, Line
from samples.soil.wording import counted

NAME = "Summary"
_KEYS = (
    *("boring", "sample", "depth", "description", "specimens"),
    *(*RESULTS, "rho", "gs", "gs_status", "basis", "status", "notes"),
)
SUMMARY_HEADINGS = {key: HEADINGS.get(key, "Result of") for key in _KEYS} | {"notes": "Flags and notes"}
_HEADINGS_ROW = 5
_TABLE_WIDTH = 200
_LONGEST_CELL, _SHOWN_OF_LONGER = 32_767, 1500
_HOW_TO_USE = (
    "Blue cells on the Data sheet can be edited, and both sheets follow. Change a Gs on every row of its "
    "sample. An edited row says so under Status, and is no longer an approved result. Flags and notes stay "
    "as they were exported. Do not sort the Data sheet: the summary finds specimens by their rows."
)


class SummarySheet:
    def __init__(self, book: Workbook, styles: Styles, dossier: Dossier) -> None:
        self._dossier, self._styles = dossier, styles
        self._table = table = Table(book.add_worksheet(NAME), styles, SUMMARY_HEADINGS, dossier.units)
        columns = letters(data.DATA_HEADINGS)
        cell = {f"data_{key}": f"{data.NAME}!{letter}{{first}}" for key, letter in columns.items()}
        span = {f"data_{key}": f"{cell[f'data_{key}']}:{letter}{{last}}" for key, letter in columns.items()}
        self._one = table.addressed(formulas.ONE_SPECIMEN, **cell)
        self._means = table.addressed(formulas.MEANS, **span)
        self._title(f"{data.NAME}!{columns['status']}:{columns['status']}")
        table.write_headings(_HEADINGS_ROW, frozen_columns=3)
        set_up_printing(table.sheet, dossier)
        self.next_row = _HEADINGS_ROW + 1
        said = [notes.entry_notes(each, line) for each in dossier.entries for line in each.assessment.lines()]
        self._shared = notes.SharedNotes(said)

    def add(self, entry: Entry, line: Line, rows: Sequence[int]) -> None:
        """`rows` are those of the line's specimens on the Data sheet."""
        units, sample, phases = self._dossier.units, entry.assessment.facts, line.phases
        cells = sample_cells(entry, units) | result_cells(phases, units)
        marks, own = self._shared.split(notes.entry_notes(entry, line))
        lacks = notes.lacking(line, sample)
        said = [*(f"Note {mark}." for mark in marks), *(notes.sentence(note.text) for note in own)]
        cells.update(
            depth=length(line.depth_m, units),
            specimens=_origin(line, len(rows)),
            rho=phases.rho if phases.basis is Basis.VOLUME else None,
            notes=_in_one_cell(" ".join([*said, f"Lacks {lacks}."] if lacks else said)),
        )
        method = sample.method
        if line.specimen:
            cells["description"] = line.specimen.description or sample.description
            method = line.specimen.method or method
        live = {}
        if rows:
            span = {"first": rows[0], "last": rows[-1], "count": len(rows)}
            blanks = {"row": self.next_row, "exported": cells["status"], **span}
            templates = self._one if len(rows) == 1 else self._means
            live = {key: template.format_map(blanks) for key, template in templates.items()}
        else:
            cells["status"] = ""
        self._table.write(self.next_row, cells, live, method, flagged=any(note.severity for note in own))
        self.next_row += 1

    def finish(self) -> None:
        dossier, sheet, look = self._dossier, self._table.sheet, self._styles.text()
        self._table.mark_assumptions(_HEADINGS_ROW + 1, self.next_row - 1)
        signatures = (entry.approval for entry in dossier.entries if entry.approval)
        approvers = notes.listed(f"{signature.by} on {signature.on}" for signature in signatures)
        texts = [
            *(f"Note {mark}: {note.text}" for mark, note in self._shared.lettered("results")),
            *(f"{notes.ASSUMED} {text}" for text in notes.assumption_notes(dossier)),
            *notes.statements(dossier),
            approvers and f"Results marked as approved were approved by {approvers}.",
            dossier.lab.accreditation,
            _HOW_TO_USE,
        ]
        below = list(filter(None, texts))
        for row, text in enumerate(below, self.next_row):
            self._table.set_lines(row + 1, lines_of(text, _TABLE_WIDTH))
            sheet.merge_range(row, 0, row, len(_KEYS) - 1, "", look)
            sheet.write_string(row, 0, text, look)
        # Or a long title would shrink the whole page.
        sheet.print_area(0, 0, self.next_row + len(below) - 1, len(_KEYS) - 1)

    def _title(self, statuses: str) -> None:
        dossier, sheet, text = self._dossier, self._table.sheet, self._styles.text
        project = dossier.project
        title = " ".join(filter(None, (project.code, project.name)))
        about = (
            project.client_reference and f"Client’s reference: {project.client_reference}",
            dossier.lab.name,
            project.client and f"Client: {project.client}",
            project.site and f"Site: {project.site}",
            f"Exported {dossier.made_on}",
        )
        sheet.set_row(0, 22)
        title = f"{title}: water content" if title else "Water content"
        sheet.write_string(0, 0, title, text(bold=True, font_size=14, text_wrap=False))
        sheet.write_string(1, 0, " · ".join(filter(None, about)), text(text_wrap=False))
        draft = notes.has_drafts(dossier)
        state = "DRAFT: includes results that are not approved" if draft else "No result is a draft"
        edited = f'COUNTIF({statuses},"{formulas.EDITED}")'
        look = text(bold=True, text_wrap=False, font_color=ALERT if draft else INK)
        sheet.write_formula(2, 0, f'IF({edited},"EDITED since it was exported","{state}")', look, state)


def _in_one_cell(said: str) -> str:
    if len(said) <= _LONGEST_CELL:
        return said
    return f"Too many for one cell: the Data sheet has each specimen's. {said[:_SHOWN_OF_LONGER]}…"


def _origin(line: Line, count: int) -> str:
    if line.reported:
        return "reported"
    if line.specimen:
        purpose = line.specimen.purpose
        return "own depth" if purpose is Purpose.NATURAL else f"{purpose} test"
    return counted(count, "specimen") if count else "no specimen"
