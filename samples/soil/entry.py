"""Numbers and can numbers as people type them."""

import re
import unicodedata
from decimal import Decimal

_NUMBER = re.compile(r"[+-]?(?:\d{1,12}(?:[.,]\d{0,12})?|[.,]\d{1,12})", re.ASCII)
_CAN_PART = re.compile(r"\d+|[^\W\d_]+")


def typed_number(text: str) -> Decimal | None:
    """`72,49` or `72.49`, keeping its digits; None for anything else."""
    text = text.strip().replace("−", "-")
    return Decimal(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def can_key(number: str) -> str:
    """Equal for one can however it is written: a12, A 12 and A-12, but not 1-12, 11-2 and 112."""
    folded = unicodedata.normalize("NFKC", number).strip().upper()
    joined = re.sub(r"(?<=[^\W\d_])[\W_]+(?=[^\W\d_])", "", folded)
    return "-".join(_CAN_PART.findall(joined)) or folded
