"""Says how a file was read, or why it was not."""

from collections.abc import Iterable, Sequence
from itertools import islice

from samples.formats.sheets.columns.assignment import Plan
from samples.formats.sheets.files.grid import cell_at
from samples.formats.sheets.layout.table import Table
from samples.formats.sheets.records import CHOOSABLE, Column, Meaning
from samples.soil.wording import some_of

M = Meaning

_EXAMPLES = 3
_MASSES = (M.TARE, M.WET, M.DRY, M.WET_NET, M.DRY_NET, M.WATER, M.RING, M.RING_WET, M.MOIST_MASS)
_MEASURES = (M.DEPTH, M.BOTTOM, M.SPECIMEN_DEPTH, M.VOLUME, M.DIAMETER, M.HEIGHT, M.W)
_WORDS = {
    M.SITE: "first part of the boring's name",
    M.BOTTOM: "bottom depth",
    M.SAMPLED: "date sampled",
    M.GS_BASIS: "Gs measured or assumed",
    M.EFFORT: "compaction effort",
    M.BLOWS: "blows of a liquid-limit test",
}


def listed(names: Sequence[str], most: int = 10) -> str:
    return some_of([f"“{name[:80]}”" for name in names], most) or "none"


def columns_of(tables: Iterable[Table], plans: Sequence[Plan] = ()) -> list[Column]:
    """One for each header, however many tables have it."""
    understood = {
        (id(plan.table), index): (meaning, plan)
        for plan in plans
        for index, meaning in plan.meanings().items()
    }
    columns: dict[str, Column] = {}
    for table in tables:
        for each in table.fields:
            if each.key in columns:
                continue
            cells = (cell_at(row, each.index) for row in table.rows[:200])
            examples = tuple(cell[:60] for cell in islice(filter(None, cells), _EXAMPLES))
            meaning, plan = understood.get((id(table), each.index), (None, None))
            unit = each.sense.unit if meaning in (*_MASSES, *_MEASURES) else ""
            if plan and meaning in _MASSES:
                unit = unit or plan.evidence.unit
            if each.header or examples:
                columns[each.key] = Column(each.header, each.key, meaning, unit, examples, table.sheet)
    return list(columns.values())


def how_read(kind: str, plans: Sequence[Plan]) -> list[str]:
    first = plans[0].table
    sheets = [name for name in dict.fromkeys(plan.table.sheet for plan in plans) if name]
    tables = len({id(plan.table) for plan in plans})
    said = [kind, *([f"sheet{'s' * (len(sheets) > 1)} {listed(sheets)}"] if sheets else [])]
    if tables > 1:
        said.append(f"{tables:,} tables")
    if any(plan.table.is_form for plan in plans):
        said.append("a column for each specimen")
    elif tables == 1 and first.header_row:
        said.append(f"headers in row {first.header_row}")
    if len(plans) > tables:
        said.append("several specimens to a row")
    notes = [f"Read as {', '.join(said)}."]
    columns = columns_of([plan.table for plan in plans], plans)
    used = [
        f"{_named(column.meaning)} = “{column.key}”"
        + (f" in {column.unit}" if column.unit not in ("", "%", "g") else "")
        for column in columns
        if column.meaning
    ]
    notes.append(f"Columns: {', '.join(used)}.")
    if unused := [column.key for column in columns if not column.meaning and column.examples]:
        notes.append(f"Not used: {listed(unused, 20)}.")
    if stated := [f"{_named(meaning)} = “{each.text}”" for meaning, each in first.context.items()]:
        notes.append(f"From the lines around the {'first ' * (tables > 1)}table: {', '.join(stated)}.")
    if any(plan.masses and len(plan.masses.dries) > 1 for plan in plans):
        notes.append("Of the repeated dry weighings, the last in each row counts.")
    if not any(plan.masses for plan in plans):
        notes.append("There are no masses, so this is a list of samples to test.")
    return [*notes, *(note for plan in plans for note in plan.notes)]


def _named(meaning: Meaning) -> str:
    return meaning.value if meaning in CHOOSABLE else _WORDS.get(meaning, meaning.replace("_", " "))


def no_masses(plan: Plan, sheets: Sequence[str]) -> str:
    has_dry = any(each.sense.meaning is M.DRY for each in plan.fields)
    lacking = (
        "the dry mass" if plan.masses else "the wet mass" if has_dry else "the wet mass and the dry mass"
    )
    where = f" in any sheet ({listed(sheets)})" if len(sheets) > 1 else ""
    headers = [each.key for each in plan.table.fields if each.header]
    seen = (
        f"The headers are {listed(headers, 30)}."
        if headers
        else "There is no row of headers; columns go by letter."
    )
    return (
        f"No column was found for {lacking}{where}. Headers such as “tare”, “wet + can” and “dry + "
        "can” were looked "
        f"for. {seen} If the masses are there, name them with --column wet=HEADER --column dry=HEADER."
    )
