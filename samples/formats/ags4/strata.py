"""Strata from and to GEOL rows. A fault in that group costs only the strata that it touches."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from samples.formats.ags4 import groups
from samples.formats.ags4.tables import DataLine, read_tables
from samples.formats.ags4.terms import LENGTHS, NO_UNIT_REMARK
from samples.formats.ags4.values import Unusable, length_m, plain_number
from samples.formats.errors import Unreadable
from samples.soil.display import rounded
from samples.soil.facts import SentRow, Stratum

# What a stratum has no field of its own for.
OTHER_HEADINGS = ("GEOL_LEG", "GEOL_GEO2", "GEOL_STAT", "GEOL_BGS", "GEOL_FORM", "GEOL_REM")
# [U+571F] is a letter as we respell it.
_CLOSING_NAME = re.compile(r"\[ ?(?!U\+)([^\W\d][^][]{1,98}?) ?\][ .]*$")


def unit_in(fields: Mapping[str, str]) -> str:
    """In the logger's words, so that a "possible" till is not counted with the till.

    GEOL_GEO2 is mostly the main soil, which would tie unrelated sands together.
    """
    formation = fields.get("GEOL_FORM", "")
    if formation.islower():  # a remark in the wrong column, and no name
        formation = ""
    closing = _CLOSING_NAME.search(_tidy(fields.get("GEOL_DESC", "")))
    return _tidy(fields.get("GEOL_GEOL") or formation or (closing[1] if closing else ""))


def _tidy(text: str) -> str:
    return " ".join(text.split())


class _Logged(NamedTuple):
    top_m: Decimal
    base_m: Decimal | None
    row: DataLine


class StrataReader:
    def __init__(self, data: bytes) -> None:
        self._said: list[tuple[int, str]] = []
        self._logs: dict[str, list[_Logged]] = defaultdict(list)
        self._refusal: list[str] = []
        self.rows: list[DataLine] = []
        try:
            tables, faults = read_tables(data, ["GEOL"])
        except Unreadable as cause:
            self._refusal = [f"{cause} Its strata are left out."]
            return
        self._said += [(line, f"{fault} It is left out.") for line, fault in faults]
        self.rows = tables["GEOL"]
        for row in self.rows:
            try:
                self._take(row)
            except Unusable as cause:
                self._said.append((row.line, f"{cause}, so this stratum is left out."))

    @property
    def notes(self) -> list[str]:
        return self._refusal + [f"Line {line}: {words}" for line, words in sorted(self._said)]

    def _take(self, row: DataLine) -> None:
        top, base = length_m(row, "GEOL_TOP"), length_m(row, "GEOL_BASE")
        if not row.text("LOCA_ID"):
            raise Unusable("LOCA_ID is blank")
        if top is None:
            raise Unusable("GEOL_TOP is blank")
        if base is not None and base <= top:
            raise Unusable(f"GEOL_BASE {row.text('GEOL_BASE')} is not below GEOL_TOP {row.text('GEOL_TOP')}")
        self._logs[row.text("LOCA_ID")].append(_Logged(top, base, row))

    def by_location(self, final_depths: Mapping[str, Decimal | None]) -> dict[str, tuple[Stratum, ...]]:
        """Each from the top down, with no overlap."""
        found = {
            name: tuple(self._apart(list(self._with_bases(log, final_depths.get(name)))))
            for name, log in self._logs.items()
        }
        return {name: strata for name, strata in found.items() if strata}

    def _tell(self, row: DataLine, words: str) -> None:
        self._said.append((row.line, f"the stratum of {row.text('LOCA_ID')} {words}."))

    def _with_bases(
        self, log: Sequence[_Logged], final_m: Decimal | None
    ) -> Iterator[tuple[Decimal, Decimal, DataLine]]:
        tops = sorted({each.top_m for each in log})
        following = dict(pairwise(tops))
        for top, base, row in log:
            if base is None:
                base, lacks = following.get(top, final_m), f"from {_metres(top)} has no GEOL_BASE"
                if base is None or base <= top:
                    self._tell(row, f"{lacks} and none below it, so it is left out")
                    continue
                end = "the next one" if top in following else "the final depth"
                self._tell(row, f"{lacks}, so it is taken down to {end}, at {_metres(base)}")
            yield top, base, row

    def _apart(self, log: list[tuple[Decimal, Decimal, DataLine]]) -> Iterator[Stratum]:
        """The upper one stands whole, so no depth that was logged is left without a stratum."""
        reached: Decimal | None = None
        above = 0
        for top, base, row in sorted(log, key=lambda each: each[:2]):
            if reached is not None and top < reached:
                span = f"from {_metres(top)} to {_metres(base)}"
                if base <= reached:
                    self._tell(
                        row, f"{span} lies within what is logged down to line {above}, so it is left out"
                    )
                    continue
                self._tell(row, f"{span} overlaps that of line {above}, so it starts at {_metres(reached)}")
                top = reached
            reached, above = base, row.line
            yield _stratum(top, base, row)


def _metres(depth: Decimal) -> str:
    return f"{rounded(depth, 2)} m"


def _stratum(top_m: Decimal, bottom_m: Decimal, row: DataLine) -> Stratum:
    fields = {each.name: row.text(each.name) for each in groups.GEOL[1:]}
    has_unit = bool(fields["GEOL_GEOL"]) or NO_UNIT_REMARK not in fields["GEOL_REM"]
    fields["GEOL_REM"] = fields["GEOL_REM"].replace(NO_UNIT_REMARK, "").strip()
    for heading in ("GEOL_TOP", "GEOL_BASE"):  # a kept row is in metres
        if (depth := length_m(row, heading)) != plain_number(fields[heading]):
            fields[heading] = f"{depth:f}"
    sent = SentRow("GEOL", tuple((name, text) for name, text in fields.items() if text))
    return Stratum(top_m, bottom_m, _tidy(fields["GEOL_DESC"]), unit_in(fields) if has_unit else "", row=sent)


def geol_rows(strata: Sequence[Stratum], length_unit: str) -> Iterator[dict[str, str]]:
    """Of one boring: as they were sent, but for what has changed here."""
    depths = _depth_texts(strata, length_unit)
    for stratum in strata:
        fields = dict(stratum.row.fields) if stratum.row else {}
        fields |= {"GEOL_TOP": depths[stratum.top_m], "GEOL_BASE": depths[stratum.bottom_m]}
        if _tidy(fields.get("GEOL_DESC", "")) != stratum.description:
            fields["GEOL_DESC"] = stratum.description
        if not stratum.row or unit_in(fields) != stratum.unit:
            fields["GEOL_GEOL"] = stratum.unit
        if not stratum.unit and unit_in(fields):
            fields["GEOL_REM"] = f"{fields.get('GEOL_REM', '')} {NO_UNIT_REMARK}".lstrip()
        yield fields


def _depth_texts(strata: Sequence[Stratum], length_unit: str) -> dict[Decimal, str]:
    """To two places like a sample's, unless more were sent or a thin stratum needs them."""
    rows = (each.row for each in strata if each.row and length_unit == "m")
    sent = {plain_number(row.text(heading)) for row in rows for heading in ("GEOL_TOP", "GEOL_BASE")}
    depths = {depth for each in strata for depth in (each.top_m, each.bottom_m)}
    for places in (2, 3, 4, 6):
        texts = {
            depth: f"{depth:f}"
            if depth in sent and depth != round(depth, places)
            else rounded(depth / LENGTHS[length_unit], places)
            for depth in depths
        }
        if all(Decimal(texts[each.top_m]) < Decimal(texts[each.bottom_m]) for each in strata):
            break
    return texts
