"""Reads a logger's description of a soil: "Soft grey slightly sandy CLAY with pockets of peat"."""

import re
from functools import lru_cache
from typing import NamedTuple

_SOIL_WORD = re.compile(r"\b(gravel|sand|silt|clay|peat)s?\b", re.IGNORECASE)


class Soil(NamedTuple):
    main: str = ""  # clay, silt, sand, gravel, peat, topsoil or rock; empty if the text names none
    consistency: str = ""  # soft, firm or stiff
    organic: bool = False  # throughout, and not only in pockets
    made: bool = False  # made ground or fill


@lru_cache(maxsize=4096)
def soil_in(description: str) -> Soil:
    words = _SOIL_WORD.findall(description)
    main = str(next((word for word in words if word.isupper()), words[0])).lower() if words else ""
    return Soil(main, organic=main == "peat")
