"""Reads a logger's description of a soil: "Soft grey slightly sandy CLAY with pockets of peat"."""

import re
from functools import lru_cache
from typing import NamedTuple

from samples.soil.soil_types import PEAT_WORDS, symbols

FINE, COARSE = ("clay", "silt"), ("sand", "gravel")
_NOUNS = {
    "clay": "clays?",
    "silt": "silts?",
    "sand": "sands?",
    "gravel": "gravels?|cobbles|boulders|hardcore|ballast",
    "peat": f"(?:{PEAT_WORDS})s?",
    "chalk": "chalk",
    "rock": "(?:mud|silt|sand|lime|clay)stone|shale|slate|schist|gneiss|basalt|granite|dolerite|bedrock",
}
# Not in "gravel sized fragments", nor in the name of a unit such as "sand member".
_NOUN = re.compile(
    rf"\b(?:{'|'.join(f'(?P<{main}>{words})' for main, words in _NOUNS.items())})\b"
    r"(?![- ](?:size|grade|formation|group|member))",
    re.IGNORECASE,
)
_OF_LETTER = {"G": "gravel", "S": "sand", "M": "silt", "C": "clay", "O": "silt", "P": "peat"}


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})\b", re.IGNORECASE)


_SENTENCE_END = re.compile(r"\.(?!\d)|\n")
_NAME_OF_UNIT = re.compile(r"\[[^\]]*\]")
_HEADING = re.compile(r"^[^a-z:]{3,60}:")
_RECOVERED = _words(r"(?:recovered|weathered|excavated|arising) (?:as|to)")
# What follows these, as far as the next comma, is a lesser part of the soil.
_LESSER = re.compile(
    r"(?:\b(?:with|containing|some|little|traces?|occasional|rare|few|pockets?|lenses|bands?|seams?)\b|\bw/)"
    r"[^,;]*",
    re.IGNORECASE,
)
_LOCALLY = _words(r"(?:locally|occasionally|rarely) (?:very )?\w+")
_STRENGTH = _words(r"very soft|soft|medium stiff|firm|very stiff|stiff|hard")
_STEPS = {"very soft": 0, "soft": 1, "medium stiff": 2, "firm": 2, "stiff": 3, "very stiff": 4, "hard": 4}
_DENSE, _LOOSE = _words(r"(?<!medium )dense"), _words("loose")
_MADE = _words(r"made ?ground|fill|backfill|reworked")
_TOPSOIL = _words(r"top ?soil")
_ORGANIC = _words(r"(?<!slightly )(?<!non-)(?<!non )(?:organic(?! odou?r)|peaty)")
_ORGANIC_PARTS = _words(rf"(?<!no )(?<!non-)(?<!non )(?:organics?|peaty|{PEAT_WORDS})")
_GRAVELLY = _words(r"(?<!slightly )gravell?y|cobbles?|boulders?|till")
_FINES = _words(r"(?<!slightly )(?:silty|clayey)")
_PLASTIC = _words(r"fat|elastic|high(?:ly)?[- ]plastic(?:ity)?")


class Soil(NamedTuple):
    main: str = ""  # a key of _NOUNS, or topsoil; empty if the text names none
    consistency: str = ""  # soft, firm or stiff; of a coarse soil, loose or dense
    organic: bool = False  # throughout
    made: bool = False  # made ground or fill
    organic_parts: bool = False  # in pockets, bands or traces
    mixed: bool = False  # a fine soil with stones, or a coarse one with fines
    plastic: bool = False  # highly so
    topsoil: bool = False

    @property
    def in_words(self) -> str:
        """Such as "stiff stony clay"."""
        mixed = "stony" if self.main in FINE else "silty or clayey"
        said = (
            self.consistency,
            "highly plastic" * self.plastic,
            mixed * self.mixed,
            "organic" * (self.organic and self.main != "peat"),
            self.main,
            "topsoil" if self.topsoil and self.main != "topsoil" else "fill" * self.made,
        )
        return " ".join(filter(None, said))


def _main_noun(clause: str) -> str:
    """Logs put the main soil in capitals, if they use them: "boulder CLAY", "clay SAND"."""
    nouns = list(_NOUN.finditer(clause))
    found = next((noun for noun in nouns if noun[0].isupper()), nouns[0] if nouns else None)
    return found.lastgroup or "" if found else ""


def _principal(description: str) -> tuple[str, str]:
    """The main soil, and the sentence that names it. Later ones tell of its sand and gravel."""
    body = _NAME_OF_UNIT.sub("", description)
    for text in (_HEADING.sub("", body), body):
        for sentence in _SENTENCE_END.split(text):
            for told in reversed(_RECOVERED.split(sentence, 1)):
                if main := _main_noun(_LESSER.sub("", told)):
                    return main, told
                # "Brown with some grey mottling sandy CLAY"
                if not told.isupper() and (main := _main_noun(" ".join(re.findall("[A-Z]{4,}", told)))):
                    return main, told
            if _TOPSOIL.search(sentence):
                return "topsoil", sentence
    return "", ""


def _consistency(main: str, clause: str) -> str:
    if main in COARSE:
        return "loose" if _LOOSE.search(clause) else "dense" if _DENSE.search(clause) else ""
    steps = [_STEPS[word.lower()] for word in _STRENGTH.findall(clause)] if main in FINE else []
    if not steps:
        return ""
    middle = sum(steps) / len(steps)
    return "soft" if middle < 1.5 else "firm" if middle < 3 else "stiff"


@lru_cache(maxsize=4096)
def soil_in(description: str) -> Soil:
    main, sentence = _principal(description)
    clause = _LOCALLY.sub("", _LESSER.sub("", sentence if main else description))
    organic = main == "peat" or bool(_ORGANIC.search(clause))
    if not main:
        return Soil("silt" * organic, organic=organic)
    mixed = _GRAVELLY.search(sentence) if main in FINE else main in COARSE and _FINES.search(clause)
    return Soil(
        main,
        _consistency(main, clause),
        organic,
        made=bool(_MADE.search(description)),
        organic_parts=not organic and bool(_ORGANIC_PARTS.search(description)),
        mixed=bool(mixed),
        plastic=main in FINE and bool(_PLASTIC.search(clause)),
        topsoil=main != "peat" and bool(_TOPSOIL.search(f"{description.partition(':')[0][:40]} {clause}")),
    )


@lru_cache(maxsize=4096)
def soil_of(uscs: str, description: str) -> Soil:
    """A USCS symbol rests on tests, so it goes before the words wherever it can speak."""
    described = soil_in(description)
    if not (found := symbols(uscs)):
        return described
    first = found[0]
    main = _OF_LETTER[first[0]]
    same_class = (main in FINE, main in COARSE) == (described.main in FINE, described.main in COARSE)
    soil = described if same_class else Soil(made=described.made)
    return soil._replace(
        main=main,
        organic=first[0] in "OP",
        plastic=first[1] == "H",
        mixed=first[1] in "MC" if main in COARSE else soil.mixed,
    )
