"""The fields of a bench sheet, in order: as it is printed for the pencil, and as it is typed afterwards."""

from typing import NamedTuple

from samples.soil.facts import Purpose
from samples.soil.kinds import Kind
from samples.soil.units import Units

_LIMITS, _COMPACTION = (Purpose.LIMITS,), (Purpose.COMPACTION,)
_CURVES = (*_LIMITS, *_COMPACTION)
_PLAIN = tuple(purpose for purpose in Purpose if purpose not in _CURVES)
WHOLE = "whole"  # the group of what is said once of a test, on any of its rows


class Column(NamedTuple):
    name: str
    title: str
    unit: str = ""
    kind: str = "short"  # or "figure", "date", "medium", "long", "prose", which wraps, or "box", a tick
    group: str = ""  # optional columns are shown by a tick box of this name
    also: tuple[str, ...] = ()  # other headings by which a pasted column is known
    aside: bool = False  # Tab and Enter pass it by, unless the cursor is in such a column already
    blank: str = "off"  # what an untouched box is: "on", "off", or "above" for that of the row above
    purposes: tuple[Purpose, ...] = ()  # of the sheets that have it; empty for all

    def serves(self, purpose: Purpose) -> bool:
        return not self.purposes or purpose in self.purposes

    @property
    def headings(self) -> str:
        return "|".join((self.title, *self.also))


def heading(*, balances: int, ovens: int) -> dict[str, str]:
    """Labels by name. Equipment is asked for only where the laboratory has some on record to choose from."""
    fields = (
        ("tested_on", "Test date", True),
        ("tested_by", "Weighed by", True),
        ("purpose", "Purpose", True),
        ("balance", "Balance", balances),
        ("dry_balance", "Balance for dry masses", balances > 1),
        ("oven", "Oven", ovens),
        ("oven_c", "Temperature, °C", ovens),
        ("in_at", "Into the oven", True),
        ("out_at", "Out of the oven", True),
    )
    return {name: label for name, label, asked in fields if asked}


def rows_of_test(kind: Kind) -> list[dict[str, str]]:
    """The rows that a blank sheet gives one test, with what stands in them beforehand."""
    if kind is Kind.LIMITS:
        return [*[{"limit": "LL"}] * 4, *[{"limit": "PL"}] * 2, {}]
    return [{}] * {Kind.MOISTURE: 1, Kind.COMPACTION: 12}.get(kind, 6)  # six fillings with two cans each


def _of(purposes: tuple[Purpose, ...], *its: Column) -> list[Column]:
    return [column._replace(purposes=purposes) for column in its]


def _spellings(*headings: str) -> tuple[str, ...]:
    return (*headings, *(each.replace("mould", "mold") for each in headings))


def _readings() -> list[Column]:
    empty = _spellings("empty mould", "mould g", "mould mass", "mass of mould")
    full = _spellings("full mould", "mould + soil", "mould + wet soil", "mould plus wet soil", "soil + mould")
    return [
        *_of(_CURVES, Column("test", "Which test", group="which")),
        *_of(
            _LIMITS,
            Column("limit", "Limit", "LL, PL, NP", also=("test", "type", "LL/PL")),
            Column("blows", "Blows", "", "figure", also=("N", "drops", "number of blows", "no of blows")),
            Column("penetration_mm", "Penetration", "mm", "figure", also=("cone penetration",)),
            Column("factor", "Factor", "one point", "figure"),
        ),
        *_of(
            _COMPACTION,
            Column("mould", "Mould no", also=_spellings("mould", "mould no", "mould number")),
            Column("empty_mould", "Empty mould", "g", "figure", also=empty),
            Column("mould_volume", "Its volume", "cm³", "figure", also=_spellings("volume", "mould volume")),
            Column("full_mould", "Full mould", "g", "figure", also=full),
        ),
    ]


def _of_the_whole() -> list[Column]:
    return [
        *_of(
            _LIMITS,
            Column("cone", "Cone", "80 or 60 g", group=WHOLE),
            Column("passing_425_pct", "Passing 0.425 mm", "%", "figure", WHOLE, ("passing 425",)),
        ),
        *_of(
            _COMPACTION,
            Column("effort", "Effort", "standard, modified", "medium", WHOLE),
            Column("oversize_pct", "Oversize", "%", "figure", WHOLE),
            Column("oversize_gs", "Oversize Gs", "", "figure", WHOLE),
            Column("oversize_w", "Oversize w", "%", "figure", WHOLE),
        ),
        *_of(_CURVES, Column("preparation", "Preparation", kind="medium", group=WHOLE)),
    ]


def columns(units: Units) -> list[Column]:
    """Of every purpose."""

    def with_can(state: str) -> tuple[str, ...]:
        sums = (f"{state} soil + can", f"can + {state} soil", f"can + {state}", f"{state} + tare")
        return (state, *sums, f"{state} plus can")

    return [
        Column("boring", "Boring", also=("borehole", "hole")),
        Column("sample", "Sample", kind="medium", also=("reference", "sample no", "sample number")),
        Column("depth", "Depth", units.length, "figure"),
        *_readings(),
        Column("can", "Can no", also=("can", "can number", "container", "tin")),
        Column("tare", "Tare", "g", "figure", "gross", ("can mass", "empty can", "can g")),
        Column("wet", "Wet + can", "g", "figure", also=with_can("wet")),
        Column("dry", "Dry + can", "g", "figure", also=with_can("dry")),
        Column("dry_again", "Dried again", "g", "figure", "again"),
        Column("gs", "Gs", "", "figure", "voids", ("specific gravity",)),
        Column("saturated", "Saturated", "y/n", group="voids", purposes=_PLAIN),
        Column("volume", "Volume", "cm³", "figure", "voids", purposes=_PLAIN),
        *_of_the_whole(),
        Column("description", "Description", kind="long", group="words", also=("soil",)),
        Column("remarks", "Remarks", kind="long", group="words"),
    ]
