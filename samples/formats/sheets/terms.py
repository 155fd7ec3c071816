"""Cells that hold a word or a date rather than a measure."""

import re
from collections.abc import Iterable
from datetime import date

from samples.formats.sheets.files.grid import Dated
from samples.formats.sheets.vocabulary import plain
from samples.soil.facts import Purpose

_YES = re.compile(r"y|yes|t|true|1(\.0)?|[x✓✔]|si|sim|oui|ja|wahr|vrai|verdade(i?)ro|sat|saturated")
_NO = re.compile(r"n|no|f|false|0(\.0)?|nao|non|nein|falsch|faux|falso|unsat|unsaturated")
_PURPOSES = {
    Purpose.NATURAL: r"\b(natural|nmc|naturel\w*|naturlich\w*|in.situ)\b|"
    r"^(mc|wc?|water content|moisture( content)?)$",
    Purpose.LIMITS: r"^(p\.?l|l\.?[lp]|wl|wp|liquid|plastic|threads?|casagrande)\W?\d?$|^(pl|ll) ?[(-]|"
    r"(plastic|liquid|shrinkage).limit|atterberg|^limits?$|"
    r"limites? (de )?(liquid|plastic|consist)|(fliess|ausroll|zustands|konsistenz)grenze",
    Purpose.COMPACTION: r"proctor|compaction|compacta[cg]|moisture.density|"
    r"density.{1,3}(moisture|water) content rel",
    Purpose.OTHER: r"^other$",
}
_MONTHS = (
    "jan ene|feb fev|mar|apr abr avr|may mai|jun juin|jul juil|aug ago aou|sep set|oct out okt|nov|"
    "dec dic dez"
)
_MONTH = {name: number for number, names in enumerate(_MONTHS.split("|"), 1) for name in names.split()}
_YEAR_FIRST = re.compile(r"(\d{4})[-/.]?(\d\d?)[-/.]?(\d\d?)(?:[t ].*)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?: .*)?")
_DAY_AND_NAME = re.compile(r"(\d\d?)\w{0,2}\W+(?:de )?([a-z]{3,})\W+(?:de )?(\d{4}|\d\d)")
_NAME_AND_DAY = re.compile(r"([a-z]{3,})\W+(\d\d?)\w{0,2}\W+(\d{4})")
_WAS_REFERENCE = re.compile(rf"\d\d?-(?:{'|'.join(_MONTH)})|(?:{'|'.join(_MONTH)})-\d\d", re.IGNORECASE)


def yes_or_no(cell: str) -> bool | None:
    word = plain(cell)
    return True if _YES.fullmatch(word) else False if _NO.fullmatch(word) else None


def purpose_of(cell: str) -> Purpose | None:
    text = plain(cell)
    return next((purpose for purpose, pattern in _PURPOSES.items() if re.search(pattern, text)), None)


def turned_into_date(cell: str) -> bool:
    """Excel does this to references such as 1-2."""
    return type(cell) is Dated or (
        4 < len(cell) < 7 and "-" in cell[-4:-2] and bool(_WAS_REFERENCE.fullmatch(cell))
    )


def day_comes_first(cells: Iterable[str]) -> bool | None:
    """In dates such as 03/04/2024; None unless another date in the column shows it."""
    found = [match for cell in cells if (match := _YEAR_LAST.fullmatch(cell))]
    day_first = any(int(match[1]) > 12 or match[2] == "." for match in found)
    month_first = any(int(match[3]) > 12 for match in found)
    return None if day_first == month_first else day_first


def date_of(cell: str, day_first: bool | None) -> date | None:
    if isinstance(cell, Dated):
        return cell.day
    text = plain(cell[:60])
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, found.groups())
    elif found := _YEAR_LAST.fullmatch(text):
        day, month, year = int(found[1]), int(found[3]), int(found[4])
        if day_first is None and day != month and max(day, month) <= 12:
            return None
        if month > 12 or (day_first is False and day <= 12):
            day, month = month, day
    elif found := _DAY_AND_NAME.fullmatch(text):
        day, month, year = int(found[1]), _month(found[2]), int(found[3])
    elif found := _NAME_AND_DAY.fullmatch(text):
        day, month, year = int(found[2]), _month(found[1]), int(found[3])
    else:
        return None
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return date(year, month, day) if 1900 <= year < 2200 else None
    except ValueError:
        return None


def _month(name: str) -> int:
    return _MONTH.get(name[:4]) or _MONTH.get(name[:3], 0)
