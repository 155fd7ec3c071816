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
# Not in "gravel sized fragments", "peat-stained" or "sand partings", nor in the name of a "sand member".
_NOUN = re.compile(
    rf"\b(?:{'|'.join(f'(?P<{main}>{words})' for main, words in _NOUNS.items())})\b"
    r"(?![- ](?:size|grade|formation|group|member|stain|bound\b|rich\b|parting|seam)|-(?:free|like)\b)"
    r"(?(rock)(?! (?:gravel|hardcore|ballast)\b))",
    re.IGNORECASE,
)
_OF_LETTER = {"G": "gravel", "S": "sand", "M": "silt", "C": "clay", "P": "peat"}
_OF_ORGANIC = {"OL": "silt", "OH": "clay"}  # where the words name neither


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})\b", re.IGNORECASE)


_IN_FULL = {
    "v": "very",
    "sl": "slightly",
    "med": "medium",
    "occ": "occasional",
    "tr": "trace",
    "org": "organic",
}
_SHORT = re.compile(rf"\b({'|'.join(_IN_FULL)}|br|brn|gr|gry|dk|lt)\.\s*", re.IGNORECASE)
_NEW_LINE = re.compile(r"\n(?=[A-Z][a-z]|\()")  # any other only wraps a sentence
_ABSENT = r"(?:organics?(?: matter| material)?|peat|gravel|cobbles|boulders|fill)"
_DENIED = _words(rf"(?:no|not|without|free (?:of|from)) {_ABSENT}(?: (?:or|and) {_ABSENT})*")
_SENTENCE_END = re.compile(r"\.(?!\d)")
_NAME_OF_UNIT = re.compile(r"\[[^][]*\]")
_HEADING = re.compile(r"([^a-z:]{3,60}?)(:| [-–] |\) (?=[A-Z][a-z]))")
_SOIL_WORDS = _words(
    "silty|sandy|clayey|gravell?y|peaty|organic|lean|fat|elastic|poorly|well|graded|with|and|"
    f"very|soft|firm|stiff|hard|loose|medium|dense|fill|[GSMCO][WPMCLHI]|PT|{'|'.join(_NOUNS.values())}"
)
_ROTTED = re.compile(
    r"[^:.]{0,20}(?:(?:extremely|completely) weathered|decomposed)[^:.]{0,30}:", re.IGNORECASE
)
_RECOVERED = _words(r"(?:recovered|weathered|excavated|arising) (?:as|to)")
# What follows these, as far as the next comma, is a lesser part of the soil.
_LESSER = re.compile(
    r"(?:\b(?:with|containing|some|little|traces?|occasional|rare|few|pockets?|lenses|bands?|seams?)\b|\bw/)"
    r"[^,;]*",
    re.IGNORECASE,
)
_LOCALLY = _words(r"(?:locally|occasionally|rarely) (?:very )?\w+")
_STEPS = {"very soft": 0, "soft": 1, "medium stiff": 2, "firm": 2, "stiff": 3, "very stiff": 4, "hard": 4}
_STRENGTH = _words(f"(?a:{'|'.join(_STEPS)})")  # or "İ" would pass for an "i"
_DENSE, _LOOSE = _words(r"(?<!medium[ -])dense"), _words("loose")
_MADE = _words(r"made ?ground|fill|backfill|reworked")
_TOPSOIL = _words(r"top ?soil")
_ORGANIC = _words(r"(?<!slightly )(?<!non-)(?<!non )(?:organic(?! odou?r)|peaty)")
# These only lie in a soil.
_REMAINS = _words(
    r"(?<!high )organic "
    r"(?:matter|material|content|debris|remains|(?:stain|speck|fleck|fragment|inclusion)\w*)"
)
_ORGANIC_PARTS = _words(rf"(?<!non-)(?<!non )(?:organics?|peaty|{PEAT_WORDS})")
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
    unnamed: bool = False  # only said to be organic, and so taken for a silt

    @property
    def family(self) -> str:
        """The soils that can speak for it, as they are called in a message."""
        if self.organic:
            return "organic soil"
        return "clay or silt" if self.main in FINE else "sand or gravel" if self.main in COARSE else self.main

    @property
    def in_words(self) -> str:
        """Such as "stiff stony clay"."""
        mixed = "stony" if self.main in FINE else "silty or clayey"
        said = (
            self.consistency,
            "highly plastic" * self.plastic,
            mixed * self.mixed,
            "organic" * (self.organic and self.main != "peat"),
            "soil" if self.unnamed else self.main,
            "topsoil" if self.topsoil and self.main != "topsoil" else "fill" * self.made,
        )
        return " ".join(filter(None, said))


def _main_noun(clause: str) -> str:
    """Logs put the main soil in capitals, if they use them: "boulder CLAY", "clay SAND"."""
    nouns = list(_NOUN.finditer(clause))
    found = next((noun for noun in nouns if noun[0].isupper()), nouns[0] if nouns else None)
    return found.lastgroup or "" if found else ""


def _plain(description: str) -> str:
    """On one line, with no short forms, and without what it says is not there."""
    text = _SHORT.sub(lambda short: f"{_IN_FULL.get(short[1].lower(), short[1])} ", description)
    return _DENIED.sub("", " ".join(_NEW_LINE.sub(". ", text).split()))


def _after_heading(body: str) -> str:
    """Without the name of its unit. In "CLAY: grey, sand is fine" the heading is the soil, and stays."""
    if rotted := _ROTTED.match(body):
        return body[rotted.end() :]
    if not (heading := _HEADING.match(body)):
        return body
    rest = body[heading.end() :]
    opening = _LESSER.sub("", re.split("[,;.]", rest)[0])
    if not opening.isupper() and any(noun[0].isupper() for noun in _NOUN.finditer(opening)):
        return rest
    is_soil = _NOUN.search(heading[1]) and not re.search("[A-Z]", _SOIL_WORDS.sub("", heading[1]))
    return rest if heading[2] == ":" and not is_soil else body


def _principal(description: str) -> tuple[str, str]:
    """The main soil, and the sentence that names it. Later ones tell of its sand and gravel."""
    body = _NAME_OF_UNIT.sub("", description)
    for text in (_after_heading(body), body):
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
        loose, dense = bool(_LOOSE.search(clause)), bool(_DENSE.search(clause))
        return "" if loose == dense else "loose" if loose else "dense"
    steps = [_STEPS[word.lower()] for word in _STRENGTH.findall(clause)] if main in FINE else []
    if not steps:
        return ""
    middle = sum(steps) / len(steps)
    return "soft" if middle < 1.5 else "firm" if middle < 3 else "stiff"


@lru_cache(maxsize=4096)
def soil_in(description: str) -> Soil:
    description = _plain(description)
    main, sentence = _principal(description)
    clause = _LOCALLY.sub("", _LESSER.sub("", sentence if main else description))
    organic = main == "peat" or bool(_ORGANIC.search(_REMAINS.sub("", clause) if main else clause))
    if not main:
        return Soil("silt" * organic, organic=organic, unnamed=organic)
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
    main = _OF_ORGANIC.get(first) or _OF_LETTER[first[0]]
    if first in _OF_ORGANIC and described.main in FINE and not described.unnamed:
        main = described.main
    same_class = (main in FINE, main in COARSE) == (described.main in FINE, described.main in COARSE)
    soil = described if same_class else Soil(made=described.made)
    return soil._replace(
        main=main,
        unnamed=False,
        organic=first[0] in "OP",
        plastic=first[1] == "H",
        mixed=first[1] in "MC" if main in COARSE else soil.mixed,
    )
