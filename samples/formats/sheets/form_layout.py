"""Finds the paper form: labels down the side, and a column for each specimen."""

import re
from collections.abc import Collection
from dataclasses import replace

from samples.formats.sheets.evidence import is_mass
from samples.formats.sheets.grid import Grid, cell_at
from samples.formats.sheets.headers import UNKNOWN, sense_of, stacked
from samples.formats.sheets.labels import context_in, is_reference, is_signature, is_summary, mass_unit_in
from samples.formats.sheets.measures import is_number, is_unit
from samples.formats.sheets.records import Meaning
from samples.formats.sheets.table import Field, Table, has_masses, keyed, name_key

M = Meaning

TALLEST_FORM = 80
_OF_A_FORM = (M.CAN, M.TARE, M.WET, M.DRY, M.W)
_LABEL_COLUMNS = 20
_MOST_OTHER_ROWS = 1_000  # without a weighing, after which no form is expected
_ITEM_NUMBER = re.compile(r"\(?(\d{1,2}|[A-Za-z])[.)]|\d{1,2}|[A-Ua-u]")
_SYMBOL = re.compile(r"[=(]*[MmWw]\w{0,3}\)?|[=(]*[A-Za-z]\w{0,3} ?[-+−/=] ?\(*[A-Za-z].{0,30}|\(\w\)")

Labels = dict[int, Field]  # by position in the grid; a label's index is that of the first cell after it


def forms(grid: Grid, named: Collection[str]) -> list[Table]:
    blocks: list[Labels] = [{}]
    last_mass = 0
    for at in range(len(grid.rows)):
        if at > last_mass + _MOST_OTHER_ROWS:
            break
        label = _label(grid, at)
        if label is None:
            continue
        if (is_mass(label.sense) or name_key(label.header) in named) and any(map(is_number, grid.rows[at])):
            last_mass = at
        earlier = list(blocks[-1].values())
        repeats = label.sense.meaning not in (None, M.IGNORE, M.DRY, M.W, M.WATER) and any(
            _wording(other) == _wording(label) for other in earlier if not other.sense.vague
        )
        if len(earlier) > TALLEST_FORM or (repeats and has_masses(earlier, named)):
            blocks.append({})
        blocks[-1][at] = label
    found = [_form(grid, block, named) for block in blocks if has_masses(list(block.values()), named)]
    # A list of results for samples M1, M2 and M3 is no form.
    return [
        form
        for form in found
        if form.rows and (named or any(each.sense.meaning in _OF_A_FORM for each in form.fields))
    ]


def _wording(label: Field) -> str:
    """Without the value that may share its cell, as in "Boring B-2"."""
    return "boring" if label.sense.meaning is M.BORING else label.header.partition(":")[0]


def _label(grid: Grid, at: int) -> Field | None:
    """A row's label, with the unit and the symbol beside it."""
    row = grid.rows[at]
    filled = [index for index, cell in enumerate(row[:_LABEL_COLUMNS]) if cell]
    if len(filled) > 1 and _ITEM_NUMBER.fullmatch(row[filled[0]]) and not is_number(row[filled[1]]):
        del filled[0]
    if not filled or is_number(row[filled[0]]):
        return None
    start = end = filled[0]
    text = row[start]
    for index in filled[1:4]:
        cell = row[index]
        names_things = sense_of(text).meaning in (M.CAN, M.SAMPLE, M.BORING)
        goes_on = (
            index == start + 1
            and len(cell) > 3
            and sense_of(cell).meaning
            and is_number(cell_at(row, index + 1))
        )
        if goes_on and not any(map(str.isdigit, cell)) and sense_of(text).meaning in (None, M.W, M.IGNORE):
            start, text = index, cell
        elif (is_unit(cell) and not (names_things and cell.isupper())) or (
            not names_things and _SYMBOL.fullmatch(cell)
        ):
            text = f"{text} {cell}"
        else:
            break
        end = index
    group = grid.shown(at, start)[-1] if start and not _ITEM_NUMBER.fullmatch(row[start - 1]) else ""
    text = " ".join(text.split())
    if is_reference(row[filled[0]].partition(" ")[0]):
        return Field(end + 1, text, UNKNOWN, str(grid.numbers[at]))
    return Field(end + 1, f"{group} {text}".strip(), stacked(group, text), str(grid.numbers[at]))


def _form(grid: Grid, labels: Labels, named: Collection[str]) -> Table:
    weighed = [
        at
        for at, label in labels.items()
        if label.sense.meaning in (M.WET, M.DRY, M.RING_WET)
        or label.sense.symbol
        or name_key(label.header) in named
    ]
    table = Table(grid.name, [], grid.numbers[weighed[0]], is_form=True)
    held = {
        index
        for at in weighed
        for index, cell in enumerate(grid.rows[at])
        if index >= labels[at].index and is_number(cell)
    }
    prose = {
        at for at, label in labels.items() if label.sense.meaning in (M.REMARKS, M.DESCRIPTION, M.TESTED_BY)
    }
    above = [grid.rows[at] for at in range(max(0, min(labels) - 1), weighed[0]) if at not in prose]
    held -= {index for row in above for index, cell in enumerate(row) if index in held and is_summary(cell)}
    columns = sorted(held)
    lines: list[int] = []
    in_heading = True
    for at, label in labels.items():
        row = grid.rows[at]
        values = [cell for cell in row[label.index :] if cell]
        inside = [index for index in columns if index >= label.index and cell_at(row, index)]
        stated = {} if at in weighed else context_in(row)
        alone = in_heading and label.sense.meaning is not M.TARE and inside == columns[:1]
        if stated and (alone or not inside or len(stated) > 1 or any(map(_is_label, values))):
            table.context |= stated
        elif inside or at in weighed:
            lines.append(at)
            in_heading = in_heading and (label.sense.meaning in (None, M.IGNORE) or len(inside) < 2)
        table.mass_unit = mass_unit_in(row) or table.mass_unit
    table.fields = keyed([replace(labels[at], index=index) for index, at in enumerate(lines)])
    table.numbers = [index + 1 for index in columns]
    for column in columns:
        table.rows.append(
            [cell_at(grid.rows[at], column) if column >= labels[at].index else "" for at in lines]
        )
        for index, at in enumerate(lines):
            if shown := grid.merged.get((grid.numbers[at], column)):
                table.merged[column + 1, index] = shown
    return table


def _is_label(cell: str) -> bool:
    return is_signature(cell) or sense_of(cell).meaning in (M.DATE, M.DEPTH, M.TESTED_BY)
