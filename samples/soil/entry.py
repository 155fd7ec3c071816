"""Numbers and names as people type them."""

import re
import unicodedata
from decimal import Decimal
from itertools import product
from math import prod

_NUMBER = re.compile(r"[+-]?(?:\d{1,12}(?:[.,]\d{0,12})?|[.,]\d{1,12})", re.ASCII)
_CAN_PART = re.compile(r"\d+|[^\W\d_]+")
_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")
_SEPARATORS = ("", *"- _./")
_MOST_SPELLINGS = 600


def typed_number(text: str) -> Decimal | None:
    """`72,49` or `72.49`, keeping its digits; None for anything else."""
    text = text.strip().replace("−", "-")
    return Decimal(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def can_key(number: str) -> str:
    """Equal for one can however it is written: a12, A 12 and A-12, but not 1-12, 11-2 and 112."""
    folded = unicodedata.normalize("NFKC", number).strip().upper()
    joined = re.sub(r"(?<=[^\W\d_])[\W_]+(?=[^\W\d_])", "", folded)
    return "-".join(_CAN_PART.findall(joined)) or folded


def twin_key(name: str) -> str:
    """Equal also for A5 and A05, which may be two things or a slip."""
    return _LEADING_ZEROS.sub("", can_key(name))


def spellings(name: str) -> set[str]:
    """The name and its likely twins, for looking them up in an index."""
    _, *pieces = re.split(f"({_CAN_PART.pattern})", name)
    ways = [
        {piece, *(piece.lstrip("0").zfill(width) for width in (1, 2, 3))} if piece.isdigit() else {piece}
        for piece in pieces
    ]
    for between in ways[1:-1:2]:
        between.update(_SEPARATORS)
    spelt = map("".join, product(*ways)) if prod(map(len, ways)) <= _MOST_SPELLINGS else ()
    key = twin_key(name)
    return {name, *(each for each in spelt if twin_key(each) == key)}
