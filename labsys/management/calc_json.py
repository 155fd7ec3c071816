"""A line of JSON as the `json` module spells it. msgspec, which is far quicker, writes the usual ones."""

import json
from decimal import Decimal

import msgspec


class _Unusual(float):
    """msgspec would spell its exponent otherwise, and refuses a subclass."""


def number(value: Decimal | None) -> float | None:
    if value is None:
        return None
    found = float(value)
    return found if 1e-4 <= found < 1e16 else _Unusual(found)


def line(item: object) -> str:
    """Its floats must come from `number`."""
    try:
        text = msgspec.json.format(msgspec.json.encode(item), indent=0).decode("ascii")
    except (TypeError, UnicodeError):
        return json.dumps(item)
    return text.replace("\x7f", "\\u007f")
