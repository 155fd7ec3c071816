"""Symbols with subscripts, written `γ_{sub}` in our own text. Users' text never passes through here."""

import re

_SUBSCRIPT = re.compile(r"_\{([^{}]*)\}")


def runs(text: str) -> list[tuple[str, bool]]:
    """The parts of a text in order, each with whether it is a subscript."""
    return [(part, index % 2 == 1) for index, part in enumerate(_SUBSCRIPT.split(text)) if part]
