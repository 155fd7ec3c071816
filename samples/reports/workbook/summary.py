"""The Summary sheet: a line for each result, which follows the Data sheet."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from itertools import count

from xlsxwriter import Workbook

from samples.reports import notes
from samples.reports.data_rows import HEADINGS, RESULTS, length, result_cells, sample_cells
from samples.reports.sample_rows import level_cells
from samples.reports.workbook import data, formulas, printing
from samples.reports.workbook.letterhead import write_letterhead
from samples.reports.workbook.outcomes import IN_SUMMARY, Written, figure_heading, findings, kinds_in
from samples.reports.workbook.table import (
    ALERT,
    ENTERED,
    INK,
    Sheet,
    Styles,
    Table,
    in_words,
    letters,
    lines_of,
    usual_widths,
)
from samples.soil import display
from samples.soil.dossier import Dossier, Entry
from samples.soil.facts import Purpose, SampleFacts, shown_description
from samples.soil.kinds import EXTERNAL
from samples.soil.logged import in_place_of_own
from samples.soil.outcomes import depth_of, has_result, kind_of
from samples.soil.quantities import QUANTITIES
from samples.soil.reported import state_words
from samples.soil.results import Basis, Compaction, Line, Outcome
from samples.soil.wording import counted, sentence

NAME = "Summary"
_KEYS = (
    *("boring", "sample", "depth", "description", "specimens"),
    *(*RESULTS, "rho", "gs", "gs_status", "basis", "status", "notes"),
)
_PRINTED = (*_KEYS, "uscs", "elevation")
SUMMARY_HEADINGS = {key: HEADINGS.get(key, "Result of") for key in _KEYS} | {
    "notes": "Flags and notes",
    "uscs": "Soil symbol",
    "elevation": "Elevation ({length})",
    "ground_level": "Ground level ({length})",
    "water_table": "Water table depth ({length})",
}
_HEADINGS_ROW = 5
_ON_OTHER_SHEETS = ("gamma_sat", "basis", "S", "gs")  # in the order in which they give way
_FOR_OUTCOMES = ("elevation", "uscs")
_NARROWEST_SHARE, _WIDEST_SHARE = -5, 22  # what the description and the notes each take of the room left
_FEW_NOTES = 15  # the width of a column that holds only “Note A.”
_PROSE = 1.2  # characters to a digit's width
_BORINGS_TOGETHER = 20
_LONGEST_CELL, _SHOWN_OF_LONGER = 32_767, 1500
_HOW_TO_USE = (
    "This sheet follows the blue cells of Data; a row that is edited there is no longer an approved result. "
    "Change a Gs on every row of its sample. The + above the columns shows those that are folded "
    "away. Filter any sheet, but sort only Samples, which, like the flags and notes, does not follow edits."
)


class SummarySheet:
    def __init__(self, book: Workbook, styles: Styles, dossier: Dossier) -> None:
        self._dossier, self._styles = dossier, styles
        lines = [(entry, line) for entry in dossier.entries for line in entry.assessment.lines()]
        lines = [each for each in lines if not is_summed_up(*each)]
        self._own_w: tuple[int, Decimal | None, int] | None = None  # the last sample, its w, and its row
        figures = _outcome_headings(dossier)
        headings = SUMMARY_HEADINGS | figures
        self._printed = tuple(headings) if figures else _PRINTED
        said = [notes.entry_notes(entry, line) for entry, line in lines]
        self._shared = notes.SharedNotes(said)
        wordy = any(self._shared.split(each)[1] for each in said) or bool(figures)
        widths, hidden = _layout(dossier, [line for _, line in lines], wordy, figures)
        self._table = table = Table(book.add_worksheet(NAME, Sheet), styles, headings, dossier, widths=widths)
        table.hide(hidden)
        columns = letters(data.DATA_HEADINGS)
        # Absolute, so that a row keeps its specimens wherever it is sorted to.
        cell = {f"data_{key}": f"{data.NAME}!{letter}${{first}}" for key, letter in columns.items()}
        span = {f"data_{key}": f"{cell[f'data_{key}']}:{letter}${{last}}" for key, letter in columns.items()}
        self._one = table.addressed(formulas.ONE_SPECIMEN, **cell)
        self._means = table.addressed(formulas.MEANS, **span)
        write_letterhead(
            table.sheet,
            styles,
            dossier,
            [table.widths[key] for key in self._printed],
            _PRINTED.index("notes"),
        )
        self._write_state(f"{data.NAME}!{columns['status']}:{columns['status']}")
        words = {name: QUANTITIES[dossier.units][name].words for name in figures}
        table.write_words(_HEADINGS_ROW - 1, in_words(dossier.units) | words)
        table.write_headings(_HEADINGS_ROW, frozen_columns=3, lines=3)
        table.sheet.repeat_rows(_HEADINGS_ROW - 2, _HEADINGS_ROW - 1)
        printing.set_up_printing(table.sheet, dossier)
        self.next_row = _HEADINGS_ROW + 1

    def rows_for(self, entry: Entry, lines: Sequence[Line]) -> list[int]:
        """The row that each line will have, or that of the test which stands for it."""
        if not entry.assessment.outcomes:
            return list(range(self.next_row, self.next_row + len(lines)))
        rows = count(self.next_row)
        own = [None if is_summed_up(entry, line) else next(rows) for line in lines]
        tests = dict(zip((outcome.test for outcome in entry.assessment.outcomes), rows, strict=False))
        return [
            row or tests[line.specimen.test if line.specimen else EXTERNAL]
            for row, line in zip(own, lines, strict=True)
        ]

    def natural_w(self, entry: Entry) -> str:
        """A formula for the w that its liquidity index uses, if a line here has it."""
        sample, w, row = self._own_w or (None, None, 0)
        if entry.natural is None or (sample, w) != (id(entry.sample), entry.natural.w):
            return ""
        return f"{NAME}!${self._table.letters['w']}${row}"

    def add_outcome(self, entry: Entry, outcome: Outcome, written: Written) -> None:
        sample, units, kind = entry.assessment.facts, self._dossier.units, kind_of(outcome)
        said, shown = list(findings(entry, outcome)), (*IN_SUMMARY[kind], "status")
        cells = sample_cells(entry, units) | level_cells(entry.boring, depth_of(outcome, sample), units)
        cells |= {key: written.cells.get(key) for key in ("depth", *shown)}
        cells.update(
            description=_description(sample, depth_of(outcome, sample)),
            gs=None,
            gs_status="",
            specimens=f"{kind}, reported" if outcome.reported else f"{kind} test",
            notes=_in_one_cell(" ".join(sentence(note.text) for note in said)),
        )
        live = {key: address for key, address in written.addresses.items() if key in shown}
        self._table.write(
            self.next_row, cells, live, sample.method, flagged=any(note.severity for note in said)
        )
        self.next_row += 1

    def add(self, entry: Entry, line: Line, rows: Sequence[int]) -> None:
        """`rows` are those of the line's specimens on the Data sheet."""
        units, sample, phases = self._dossier.units, entry.assessment.facts, line.phases
        cells = sample_cells(entry, units) | result_cells(phases, units)
        cells |= level_cells(entry.boring, line.depth_m, units)
        marks, own = self._shared.split(notes.entry_notes(entry, line))
        said = [*(f"Note {mark}." for mark in marks), *(sentence(note.text) for note in own)]
        if sample.client_id and not sample.reference:
            said.insert(0, sentence(f"Client’s id: {sample.client_id}"))
        cells.update(
            depth=length(line.depth_m, units),
            description=_description(sample, line.depth_m),
            specimens=_origin(line, len(rows)),
            rho=phases.rho if phases.basis is Basis.VOLUME else None,
            notes=_in_one_cell(" ".join(said)),
        )
        method = sample.method
        if line.specimen:
            cells["description"] = line.specimen.description or cells["description"]
            method = line.specimen.method or method
        elif not line.reported:
            self._own_w = id(entry.sample), phases.w, self.next_row
        live = {}
        if rows:
            span = {"first": rows[0], "last": rows[-1], "count": len(rows)}
            blanks = {"row": self.next_row, "exported": cells["status"], **span}
            templates = self._one if len(rows) == 1 else self._means
            live = {key: template.format_map(blanks) for key, template in templates.items()}
        else:
            cells["status"] = ""
        for name in RESULTS if line.reported and line.reported.bounds else ():
            if cells[name] is None and (bound := display.shown_on(line, name, sample, units)):
                cells[name] = bound
                live.pop(name, None)
        self._table.write(self.next_row, cells, live, method, flagged=any(note.severity for note in own))
        self.next_row += 1

    def finish(self) -> None:
        dossier, table = self._dossier, self._table
        table.mark_assumptions(_HEADINGS_ROW + 1, self.next_row - 1)
        table.filter(_HEADINGS_ROW, self.next_row - 1)
        signatures = (entry.approval for entry in dossier.entries if entry.approval)
        approvers = notes.listed(f"{signature.by} on {signature.on}" for signature in signatures)
        texts = [
            *(f"Note {mark}: {note.text}" for mark, note in self._shared.lettered("results")),
            *(f"{notes.ASSUMED} {text}" for text in notes.assumption_notes(dossier)),
            *_levels(dossier),
            *notes.statements(dossier),
            approvers and f"Results marked as approved were approved by {approvers}.",
        ]
        below, look = list(filter(None, texts)), self._styles.text()
        across = sum(table.widths[key] for key in self._printed)
        for row, text in enumerate([*below, _HOW_TO_USE], self.next_row):
            if text is _HOW_TO_USE:
                look = self._styles.text(font_color=ENTERED)
            table.set_lines(row + 1, lines_of(text, across * _PROSE))
            table.sheet.merge_range(row, 0, row, len(self._printed) - 1, "", look)
            table.sheet.write_string(row, 0, text, look)
        # How to edit the workbook means nothing on paper.
        table.sheet.print_area(0, 0, self.next_row + len(below) - 1, len(self._printed) - 1)

    def _write_state(self, statuses: str) -> None:
        draft = notes.has_drafts(self._dossier)
        state = (
            "Approved results" if any(entry.approval for entry in self._dossier.entries) else "No results yet"
        )
        state = "DRAFT: includes results that are not approved" if draft else state
        edited = f'COUNTIF({statuses},"{formulas.EDITED}")'
        look = self._styles.text(bold=True, text_wrap=False, font_color=ALERT if draft else INK)
        formula = f'IF({edited},"EDITED since it was exported","{state}")'
        self._table.sheet.write_formula(2, 0, formula, look, state)


def is_summed_up(entry: Entry, line: Line) -> bool:
    """Whether it is a can whose test has a result, which the Summary gives in its place."""
    test = line.specimen.test if line.specimen and line.is_point else None
    return any(outcome.test == test and has_result(outcome) for outcome in entry.assessment.outcomes)


def _outcome_headings(dossier: Dossier) -> dict[str, str]:
    """They come last, so that the other columns keep their places."""
    entries = [entry for entry in dossier.entries if entry.assessment.outcomes]
    unused = set() if any(entry.natural for entry in entries) else {"LI"}
    found = (outcome for entry in entries for outcome in entry.assessment.outcomes)
    if not any(isinstance(outcome, Compaction) and outcome.corrected for outcome in found):
        unused |= {"corrected_max_dry_density", "corrected_optimum_w"}
    names = (name for kind in kinds_in(dossier) for name in IN_SUMMARY[kind] if name not in unused)
    return {name: figure_heading(name, dossier.units, in_words=False) for name in names}


def _description(sample: SampleFacts, depth_m: Decimal | None = None) -> str:
    return shown_description(sample.description, in_place_of_own(sample, depth_m))


def _layout(
    dossier: Dossier, lines: Sequence[Line], wordy: bool, figures: Collection[str]
) -> tuple[dict[str, float], set[str]]:
    """The columns' widths, and those to hide so that the rest print on one page across.

    `wordy` is whether any line has a note of its own.
    """
    widths, paper = usual_widths([*SUMMARY_HEADINGS, *figures], dossier), dossier.lab.paper
    if not wordy:
        widths["notes"] = _FEW_NOTES
    filled = {
        name: any(display.value(line.phases, name, dossier.units) is not None for line in lines)
        for name in RESULTS[1:]
    }
    grounded = any(entry.boring.ground_level_m is not None for entry in dossier.entries)
    filled |= {
        **{"gs": filled["e"], "basis": filled["gamma"], "rho": False, "gs_status": False},
        **{"elevation": grounded, "ground_level": grounded},
        "water_table": any(entry.boring.water_table_m is not None for entry in dossier.entries),
        "uscs": any(entry.assessment.facts.uscs for entry in dossier.entries),
        "description": any(_description(entry.assessment.facts) for entry in dossier.entries)
        or any(line.specimen and line.specimen.description for line in lines),
    }
    hidden = {key for key, is_filled in filled.items() if not is_filled}
    if figures:  # they would stand between, and the notes below give them
        hidden |= {"ground_level", "water_table"}

    def room() -> float:
        return printing.room(paper, (widths[key] for key in (*_PRINTED, *figures) if key not in hidden))

    all_alike = not figures and not any(line.specimen or line.reported for line in lines)
    for key in (*["specimens"] * all_alike, *_ON_OTHER_SHEETS, *_FOR_OUTCOMES * bool(figures)):
        if room() < 0:
            hidden.add(key)
    texts = ["description", *["notes"] * wordy] if filled["description"] else ["notes"]
    share = max(_NARROWEST_SHARE, min(room() / len(texts), _WIDEST_SHARE))
    return widths | {key: widths[key] + share for key in texts}, hidden


def _levels(dossier: Dossier) -> Iterator[str]:
    """They are the same all down a boring, so on paper they are said once."""
    units, said = dossier.units, []
    for boring in dict.fromkeys(entry.boring for entry in dossier.entries):
        ground, water = (
            display.length(each, units) for each in (boring.ground_level_m, boring.water_table_m)
        )
        known = (
            ground and f"ground level {ground} {units.length}",
            water and f"water table at a depth of {water} {units.length}",
        )
        if any(known):
            said.append(f"{boring.name}: {', '.join(filter(None, known))}.")
    for first in range(0, len(said), _BORINGS_TOGETHER):
        yield " ".join(said[first : first + _BORINGS_TOGETHER])


def _in_one_cell(said: str) -> str:
    if len(said) <= _LONGEST_CELL:
        return said
    return f"Too many for one cell: the Data sheet has each specimen's. {said[:_SHOWN_OF_LONGER]}…"


def _origin(line: Line, cans: int) -> str:
    if line.reported:
        return ", ".join(filter(None, ("reported", state_words(line.reported))))
    if line.specimen:
        purpose = line.specimen.purpose
        return "own depth" if purpose is Purpose.NATURAL else f"{purpose} test"
    return counted(cans, "specimen") if cans else "no specimen"
