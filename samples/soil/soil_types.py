"""What a USCS symbol says about a soil."""

import re

SYMBOLS = ("GW", "GP", "GM", "GC", "SW", "SP", "SM", "SC", "ML", "CL", "OL", "MH", "CH", "OH", "PT")
_ORGANIC = frozenset({"OL", "OH", "PT"})
_FINE = frozenset({"ML", "CL", "OL", "MH", "CH", "OH"})
_CLEAN = frozenset({"GW", "GP", "SW", "SP"})
PEAT_WORDS = "peat|turba|turfa|tourbe|torf|muskeg|gyttja"
_ORGANIC_WORDS = re.compile(rf"\b(organic|{PEAT_WORDS})", re.IGNORECASE)


def symbols(uscs: str) -> tuple[str, ...]:
    """One symbol, or both of a dual one; empty if the text is not a USCS symbol."""
    parts = tuple(re.split(r"\s*[-/–]\s*", uscs.strip().upper()))
    return parts if len(parts) <= 2 and all(part in SYMBOLS for part in parts) else ()


def is_organic(uscs: str, description: str = "") -> bool:
    """By its symbol, or by its description where no symbol was logged."""
    if found := symbols(uscs):
        return not _ORGANIC.isdisjoint(found)
    return bool(_ORGANIC_WORDS.search(description))


def is_silt_or_clay(uscs: str) -> bool:
    found = symbols(uscs)
    return bool(found) and _FINE.issuperset(found)


def is_clean_sand_or_gravel(uscs: str) -> bool:
    found = symbols(uscs)
    return bool(found) and _CLEAN.issuperset(found)
