"""Text in the printable ASCII that AGS4 allows."""

import unicodedata
from collections.abc import Iterable
from functools import cache

_CYRILLIC = (
    "а:a б:b в:v г:g ґ:g д:d е:e є:ye ж:zh з:z и:i і:i й:y к:k л:l м:m н:n о:o п:p р:r с:s т:t у:u ф:f "
    "х:kh ц:ts ч:ch ш:sh щ:shch ъ:' ы:y ь:' э:e ю:yu я:ya"
)
_LATIN = "ß:ss æ:ae œ:oe ø:o đ:d ð:d þ:th ł:l ı:i"
_SIGNS = (
    '‘:\' ’:\' “:" ”:" ′:\' ″:" «:" »:" –:- —:- ‑:- −:- ⁄:/ ×:x ·:. ±:+/- ≤:<= ≥:>= ≈:~ →:-> °:deg µ:u '
    "λ:lambda"
)
_SPELLINGS = dict(pair.split(":") for pair in f"{_CYRILLIC} {_LATIN} {_SIGNS}".split())


def in_ascii(text: str) -> str:
    if text.isascii() and text.isprintable():
        return text
    return "".join(map(_spelt, unicodedata.normalize("NFC", text)))


@cache
def _spelt(character: str) -> str:
    if character.isspace() or unicodedata.category(character) == "Cc":
        return " "
    if character.isascii():
        return character
    if unicodedata.category(character) in ("Mn", "Cf"):
        return ""
    small = character.lower()
    name = unicodedata.name(character, "")
    parts = unicodedata.normalize("NFKD", character)
    if small in _SPELLINGS:
        spelling = _SPELLINGS[small]
    elif parts != character:
        # Without the space, 1½ would read as 11/2.
        return (" " if "FRACTION" in name else "") + "".join(map(_spelt, parts))
    elif name.startswith("GREEK") and "LETTER" in name:
        spelling = name.rpartition(" ")[2].lower()
    else:
        return f"[U+{ord(character):04X}]"
    return spelling if character == small else spelling.capitalize()


class Names:
    """Hands out names that differ from each other, whatever spaces surround them: A, A~2, A~3."""

    def __init__(self, reserved: Iterable[str] = ()) -> None:
        self._uses = {name.strip(): 1 for name in reserved}

    def unique(self, wanted: str) -> str:
        name = wanted
        while name.strip() in self._uses:
            self._uses[wanted.strip()] += 1
            name = f"{wanted}~{self._uses[wanted.strip()]}"
        self._uses[name.strip()] = 1
        return name
