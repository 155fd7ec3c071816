"""What the free-text name of a scheduled test asks for.

Words decide, and a standard's number speaks only where they say nothing. Many other tests mention moisture,
density or compaction as the state of their specimen, so a word counts only where it names a test.
"""

import re
import unicodedata

from samples.formats.ags4.terms import VIBRATING
from samples.formats.schedule import Work

_LONGEST = 300


def _any(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{'|'.join(patterns)})(?![a-z])")


_W = r"(?:moisture|water)(?: contents?)?"
# Phrases that hold the words of one test and mean another, or that a list would split. In this order.
_IDIOMS = [
    (_any(r"soils? ?(?:and|&|/|or) ?rocks?"), "soil"),  # as in the title of ASTM D2216
    (_any(r"m ?/ ?c", r"w ?/ ?c"), "moisture"),
    (_any(rf"max(?:imum)? density\W+(?:and )?(?:opt(?:imum)? {_W}|omc)"), "compaction"),
    (_any(r"moisture condition(?: value)?"), "mcv"),
    (_any(r"(?:max|min)(?:imum)?\W+(?:and )?(?:max|min)(?:imum)?(?: dry| index)? densit(?:y|ies)"), "rd"),
    (
        _any(
            r"(?:relative|min|minimum|index) (?:dry )?densit(?:y|ies)",
            "density index",
            "max(?:imum)? density",
        ),
        "rd",
    ),
    (_any(r"(?:particle|grain|solids?) densit(?:y|ies)", r"density of (?:soil )?(?:solid|particle)s"), "gs"),
    (_any(rf"(?:dry )?(?:density|dd)\W+(?:and |vs?\W+)?(?:{_W}|mc) (?:rel[a-z]*|curve)"), "compaction"),
    (_any(rf"(?:{_W}|mc)\W+(?:and |vs?\W+)?(?:dry )?(?:density|dd) (?:rel[a-z]*|curve)"), "compaction"),
    (_any(rf"dry density ?(?:/|vs?\.?) ?(?:{_W}|mc)", r"dd ?/ ?mc"), "compaction"),
    (_any(rf"opt(?:imum|\.)? {_W}", r"max(?:imum|\.)? dry (?:density|unit weight)"), "compaction"),
    (_any(r"liquid(?: limit)?\W+(?:and )?plastic(?: limits?)?"), "atterberg"),
]
_OURS = {
    Work.MOISTURE: _any(
        r"moist(?:ure|ures|\.)?", r"water cont(?:ents?|\.)?", r"n?[mw]cs?", "lnmc", r"w ?%", "^wn?$",
        "wassergehalt", "teneur en eau", "humedad",
    ),
    Work.DENSITY: _any(r"densit(?:y|ies)", r"(?:bulk|dry) dens?", r"unit (?:weight|wt)s?", "lden", "bd"),
    Work.LIMITS: _any(
        r"att?erb[eu]rgs?", r"atts?", r"(?:liquid|plastic|consistency|index) lim(?:its?)?", "plasticity",
        r"plastic index", r"^limits", "ll", "pl", r"pis?", "llpl", "liquidity index",
    ),
    Work.COMPACTION: _any(
        r"compactions?", r"proct[oe]r", "omc", "mdd", "cmpg", r"(?:2\.5|4\.5) ?kg", r"vib[a-z]*\.? hammer"
    ),
}  # fmt: skip
# Another material or another way of measuring, wherever the name says so.
_NOT_HERE = _any(
    r"rocks?", "isrm", "rwco", "rden", "concrete", "asphalt", "bitum[a-z]*", "saturat(?:ion|ed) moisture",
    "saturation water", "smc", "microwave", "speedy", "carbide", "nuclear", "sand (?:replacement|cone)",
    r"(?:in.?situ|field) (?:bulk |dry )?density", "compaction fraction", "relative compaction",
    "degree of compaction", r"(?:moisture|water) (?:retention|absorption|equivalent|characteristic)",
    r"density\b.*\b(?:gas jar|py[ck]nometer)", r"density \((?:particle|max|min)[a-z]*", "density bottle",
)  # fmt: skip
# These go on to say how their specimen is prepared.
_PREPARED = _any(
    "cbr", "california", "bearing", "mcv", r"shear[a-z]*", "sb", r"triax[a-z]*", r"qu[mt]?", "uu", "cu",
    "ucs", "unconfined", r"compress[a-z]*", "strength", r"consol[a-z]*", r"oed[a-z]*", r"perm[a-z]*",
    "conductivity", "resistivity", "vane", r"swell[a-z]*", "frost", "suction", "point load", "pinhole",
    r"^(?:specimen )?remou?ld(?:ed|ing)",
)  # fmt: skip
_OTHER = _any(
    "psd", "particle size", "grading", r"siev[a-z]*", "sedimentation", "hydrometer", "pipette", "gs", "rd",
    "specific gravity", "shrinkage", "ph", r"sul(?:ph|f)[a-z]*", "chloride", "organic", "ignition", "loi",
)  # fmt: skip
_CONDITION = re.compile(r" (?:at|after|before|using|for|from|on|if|without|excl[a-z]*|no|not)\b|@")
_ASIDE = re.compile(r"\((?! ?(?:[+&]|and|with|plus|inc))[^()]*\)")
_PREPARATION = re.compile(r"[(,:]| - | (?:with|inc[a-z]*|to)\b|\bre-?(?:compacted|mou?lded)")
_LIST = re.compile(r"[+&,;/]|\b(?:and|with|plus|inc|incl|including)\b")

_PART = r"\W*(?:(?:19|20)\d\d\W*)?(?:part|pt|p)?\W*"
_CLAUSE = r"\W+(?:(?:19|20)\d\d\W+)?(?:(?:clauses?|cl|section|sec|method|test)\W*)?"
# BS 1377-2 was numbered afresh in 2022.
_BS_1990, _BS_2022 = rf"^(?!.*2022).*1377{_PART}", rf"^(?=.*2022).*1377{_PART}"
_STANDARDS = {
    work: re.compile(rf"(?:{'|'.join(patterns)})(?!\.?\d)")
    for work, patterns in {
        Work.MOISTURE: (
            rf"17892{_PART}1", rf"1097{_PART}5", r"\bd ?2216", r"\bt.?265", rf"2720{_PART}(?:2|ii\b)",
            r"1289\W2\.1\.1", rf"{_BS_1990}2{_CLAUSE}3(?:\.2)?", rf"{_BS_2022}2{_CLAUSE}4(?:\.1)?",
        ),
        Work.DENSITY: (
            rf"17892{_PART}2", r"\bd ?7263", rf"{_BS_1990}2{_CLAUSE}7(?:\.\d)?",
            rf"{_BS_2022}2{_CLAUSE}8(?:\.\d)?",
        ),
        Work.LIMITS: (
            rf"17892{_PART}12", r"\bd ?4318", r"\bt.?(?:89|90)", rf"2720{_PART}(?:5|v\b)",
            r"1289\W3\.[1239]\.\d", rf"{_BS_1990}2{_CLAUSE}[45](?:\.\d)?",
            rf"{_BS_2022}2{_CLAUSE}[56](?:\.\d)?",
        ),
        Work.COMPACTION: (
            rf"13286{_PART}[24]", r"\bd ?(?:698|1557)", r"\bt.?(?:99|180)", rf"2720{_PART}(?:[78]|viii?\b)",
            r"1289\W5\.[12]\.1", rf"{_BS_1990}4{_CLAUSE}3(?:\.\d)?", rf"{_BS_2022}2{_CLAUSE}11(?:\.\d)?",
        ),
    }.items()
}  # fmt: skip
_EFFORTS = {
    "vibrating": _any(r"vib[a-z]*"),
    "heavy": _any(r"4\.5 ?kg", "heavy", r"mod(?:ified)?", "d ?1557", "t.?180"),
    "light": _any(r"2\.5 ?kg", "light", "standard", "std", "d ?698", "t.?99"),
}
_AS_STORED = {"light": "standard", "heavy": "modified", "vibrating": VIBRATING}
_ONLY_AN_EFFORT = re.compile(
    r"(?:(?:[24]\.5 ?kg|light|heavy|standard|std|mod|modified|vib[a-z]*"
    r"|bs|proctor|[rh]ammer|compaction)\b\W*)+"
)
# In the words of a method, these may be said of the standard or of the soil.
_OF_SOMETHING_ELSE = re.compile(
    r"\b(?:light|heavy|standard|std|mod|modified)\b(?! (?:proctor|effort|compact|[rh]ammer|aashto))"
)
_BOTH_RAMMERS = re.compile(r"2\.5 ?(?:kg)?(?: rammer)? ?(?:[+&/,]|and) ?4\.5 ?kg")
_OF = " of "


def _plain(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", name[:_LONGEST])
    text = unicodedata.normalize("NFKC", spaced).casefold().replace("_", " ")
    return " ".join(re.sub(r"(?<=\d),(?=5 ?kg)", ".", text).split())


def _by_words(name: str) -> set[Work] | None:
    """None where the words name no test at all."""
    text = _plain(name)
    for idiom, word in _IDIOMS:
        text = idiom.sub(word, text)
    if _NOT_HERE.search(text):
        return set()
    if not _names_a_test(text):
        return None
    if _names_a_test(bare := _ASIDE.sub(" ", text)):
        text = bare
    if _names_a_test(opening := _CONDITION.split(text)[0]):
        text = opening
    if prepared := _PREPARED.search(text):
        rest = _PREPARATION.split(text[prepared.end() :])[0]
        text = text[: prepared.end()] + rest.replace("/", " ")
    found: set[Work] = set()
    for part in _LIST.split(text):
        if not (_PREPARED.search(part) or _OTHER.search(part)):
            named = {work for work, words in _OURS.items() if words.search(part)}
            # A compaction test finds moisture contents and densities of its own.
            found |= {Work.COMPACTION} if Work.COMPACTION in named else named
    if Work.COMPACTION in found and Work.DENSITY in found and "bulk" not in text:
        found -= {Work.DENSITY, Work.MOISTURE}
    return found


def _names_a_test(text: str) -> bool:
    return any(words.search(text) for words in (*_OURS.values(), _PREPARED, _OTHER))


def work_named(name: str) -> tuple[Work, ...]:
    """Empty for a test that is not done here, and for a name that is not understood."""
    found = _by_words(name)
    if found is None:
        found = {work for work, number in _STANDARDS.items() if number.search(_plain(name))}
    return tuple(work for work in Work if work in found)


def full_name(name: str, method: str, parameters: str = "") -> str:
    """With what else it takes to know the test: the method of a “Suite A”, or a compaction's effort."""
    if not name:
        return method
    work = work_named(name)
    is_silent = not work and _by_words(name) is None
    if method and (is_silent or (work and _NOT_HERE.search(_plain(method)))):
        return f"{name}: {method}"
    if Work.COMPACTION in work and not effort_named(name):
        return next((f"{name}: {more}" for more in (method, parameters) if effort_named(more)), name)
    return name


def each_effort(name: str) -> list[str]:
    """A name for each test, where one asks for compaction with both rammers."""
    if _BOTH_RAMMERS.search(_plain(name)) and work_named(name) == (Work.COMPACTION,):
        return [f"{rammer} kg{_OF}{name}" for rammer in ("2.5", "4.5")]
    return [name]


def effort_named(text: str) -> str:
    """Of compaction; blank where none is named."""
    if _BOTH_RAMMERS.search(_plain(text)):
        text = text.partition(_OF)[0]
    return next((effort for effort, words in _EFFORTS.items() if words.search(_plain(text))), "")


def effort_ordered(name: str) -> str:
    """As a test stores it."""
    return _AS_STORED.get(effort_named(name), "")


def effort_reported(code: str, *methods: str) -> str:
    """As a test stores it. A laboratory's own code stays in its words; without one, the method may tell."""
    if code:
        return (_ONLY_AN_EFFORT.fullmatch(_plain(code)) and effort_ordered(code)) or code
    text = _OF_SOMETHING_ELSE.sub("", _plain("; ".join(methods)))
    named = [effort for effort, words in _EFFORTS.items() if words.search(text)]
    return _AS_STORED[named[0]] if len(named) == 1 and not _BOTH_RAMMERS.search(text) else ""
