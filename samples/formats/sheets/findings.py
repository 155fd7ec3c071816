"""What a sheet's words say of a limits or compaction test: which limit, which effort, or that it failed."""

import re
from collections.abc import Iterable

from samples.formats.ags4.scheduled_names import effort_ordered
from samples.formats.sheets.vocabulary import plain
from samples.soil.facts import Limit, NonPlastic, SpecimenFacts
from samples.soil.methods import Apparatus

_LONGEST = 200
_LIMITS = {
    Limit.LIQUID: re.compile(r"liquid|fliess|\b(l\.?l|wl)(?![a-z])|casagrande|\bcone\b"),
    Limit.PLASTIC: re.compile(r"plastic(?!ity)|plastiq|ausroll|^thread|\b(p\.?l|l\.?p|wp)(?![a-z])"),
}
_NON_PLASTIC = re.compile(r"n[./]? ?p\.?|(soil |sample )?(is )?(non?|nao|not)[ -]?plasti(c|co|que)\b.*")
_FAILED = re.compile(
    r"(could ?n[o'’]t|can ?n?[o'’]t|would not|will not|unable to|not possible to|impossible to) (be )?"
    r"(roll|perform|test|determin)"
)
_OF_THREADS = re.compile(r"\broll|thread")
# A test that failed for such a reason says nothing of the soil.
_MISHAP = re.compile(r"insufficient|enough|too (little|small|wet|dry)|lost|spil|broke|missing|\byet\b|\?")
_OF_A_STANDARD = re.compile(r"standard (test )?methods?|(british|australian|indian) standard")
_TRANSLATED = {
    "modified": re.compile(r"\bmodifi(cad[oa]|e|ziert\w*)\b"),
    "standard": re.compile(r"\bestandar\b|(?<=proctor )normal\b"),
}
_RESULT = re.compile(
    r"(ll|pl|pi|mdd|omc)( ?[=:(,%].*)?|"
    r"((liquid|plastic) limit|plasticity index|flow index|max\w*\.? dry|optimum (moisture|water))\b\D*"
)
_CONES = {Apparatus.CONE_60: re.compile(r"\b60 ?(g\b|°)"), Apparatus.CONE_80: re.compile(r"\b80 ?g\b")}


def limit_named(text: str) -> Limit | None:
    """None too where it names both."""
    found = [limit for limit, words in _LIMITS.items() if words.search(plain(text[:_LONGEST]))]
    return found[0] if len(found) == 1 else None


def names_a_result(cell: str) -> bool:
    return bool(_RESULT.fullmatch(plain(cell[:_LONGEST])))


def says_non_plastic(cell: str) -> bool:
    text = plain(cell[:_LONGEST])
    return bool(_NON_PLASTIC.fullmatch(text) or _FAILED.search(text)) and not _MISHAP.search(text)


def speaks_of_threads(cell: str) -> bool:
    return bool(_OF_THREADS.search(plain(cell[:_LONGEST])))


def effort_in(text: str) -> str:
    """As a test stores it. Empty too where a printed form offers both."""
    text = _OF_A_STANDARD.sub("", plain(text[:_LONGEST]))
    for english, words in _TRANSLATED.items():
        text = words.sub(english, text)
    parts = re.split(r"/|\bor\b|\band\b", text)
    found = {effort_ordered(part) for part in parts} - {""}
    return found.pop() if len(found) == 1 else ""


def cone_in(text: str) -> Apparatus | None:
    found = [cone for cone, words in _CONES.items() if words.search(plain(text[:_LONGEST]))]
    return found[0] if len(found) == 1 else None


def stands(finding: NonPlastic, cans: Iterable[SpecimenFacts]) -> bool:
    """Not where cans were weighed for the very limit that is said to have failed."""
    limit = Limit.PLASTIC if finding is NonPlastic.NOT_ROLLED else Limit.LIQUID
    return not any(can.for_limit is limit and is_weighed(can) and not can.void_reason for can in cans)


def is_weighed(can: SpecimenFacts) -> bool:
    """Whether it has a mass with soil, or a slip of the pen in place of one."""
    return any(mass and not says_non_plastic(mass.text) for mass in (can.wet, *can.dries))
