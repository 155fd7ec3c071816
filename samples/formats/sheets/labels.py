"""What stands around a table: "Boring: B-2" above it, totals and signatures below."""

import re
from dataclasses import dataclass

from samples.formats.sheets.grid import Row
from samples.formats.sheets.headers import sense_of
from samples.formats.sheets.measures import is_missing, is_number, unit_in
from samples.formats.sheets.records import Meaning
from samples.formats.sheets.terms import purpose_of
from samples.formats.sheets.vocabulary import plain
from samples.soil.facts import Purpose

M = Meaning


@dataclass(frozen=True)
class Stated:
    """A value written once for many rows."""

    text: str
    unit: str = ""


Context = dict[Meaning, Stated]

_STATED_ONCE = frozenset(
    {M.BORING, M.SAMPLE, M.DEPTH, M.DESCRIPTION, M.SOIL, M.GS, M.TARE, M.VOLUME, M.RING, M.DATE, M.TESTED_BY}
    | {M.SAMPLED, M.SATURATED, M.DIAMETER, M.HEIGHT, M.PURPOSE}
)
_NUMERIC = frozenset({M.GS, M.TARE, M.VOLUME, M.RING, M.DIAMETER, M.HEIGHT})
_BORING_WORD = (
    r"boring|bore ?hole|(?:test|trial) pit|hole|sondeo|calicata|sondagem|furo|sondage|forage|bohrung|schurf"
)
_NAMED_BORING = re.compile(
    rf"\b(?:{_BORING_WORD})\b[ :]*(?:(?:no|nr|n[°º]|id|number)\b[.: ]*|# ?)?"
    rf"((?:[a-z]{{1,4}}[ -]?)?\d[\w./-]*)",
    re.I,
)
_LIKE_BORING = re.compile(r"(?:B|BH|TP|SB|WS|HA|DH|MW|CPT|SPT|SP|SC|BK|KB|RKS|KRB)[ _-]?\d{1,4}[A-Z]?", re.I)
_SUMMARY_WORD = (
    r"(?:sub|grand )?totals?|totaux|averages?|avg|mean|median|sum|std\.? ?dev\w*|st\.? ?dev|"
    r"standard deviation|"
    r"promedios?|suma|soma|moyennes?|somme|mittel(?:wert)?|summe|durchschnitt|gesamt|ecart.type|desvi\w+ \w+"
)
_SUMMARY = re.compile(
    rf"(?:{_SUMMARY_WORD})(?![\w-]).{{0,30}}|.{{0,20}} (?:{_SUMMARY_WORD})\W*|(?:min|"
    r"max)(?:imum)?\W*|media\W*|count\W*"
)
_SIGNATURE = re.compile(
    r"\b(?:\w+ed by|\w+[ai]do por|\w+e par|\w+t von|signature|signed|firma|assinatura|unterschrift|visa)\b|"
    r"^(?:notes?|remarks?|page \d|technician|operator|date|observaciones|bemerkung\w*)\b"
)
_SAME_FOR_ALL = re.compile(
    r"\b(?:for )?(?:all|each|every)\b|\bconstant\b|\bcommon\b|\baverage\b|\bmean\b", re.I
)
_REFERENCE = re.compile(r"(?!(?:can|tin|tare|rep|run|cm3|m3|ft3))[a-z]{1,4}-?\d+[a-z]?", re.I)
_GRAMS = re.compile(r"\d+(?:[.,]\d+)? ?g\b")
_LONGEST_LABEL = 120


def context_in(row: Row) -> Context:
    """The labelled values in a row that is no part of a table."""
    found: Context = {}
    cells = [cell for cell in row if cell][:40]
    index = 0
    while index < len(cells):
        cell = cells[index][:_LONGEST_LABEL]
        index += 1
        if len(cells) == 1 and (tare := _one_tare(cell)):
            return {M.TARE: tare}
        label, value = (part.strip() for part in [*re.split("[:=]", cell, maxsplit=1), ""][:2])
        if not value and (len(cells) == 1 or _NAMED_BORING.search(cell)) and (boring := boring_named(cell)):
            found[M.BORING] = Stated(boring)
            continue
        if re.search(r"\b\d| [A-U]$", label):
            continue
        sense = sense_of(_SAME_FOR_ALL.sub("", label))
        meaning = sense.meaning
        if (
            not value
            and index < len(cells)
            and (meaning or cell.endswith(":"))
            and not _is_label(cells[index])
        ):
            value = cells[index]
            index += 1
        if (
            meaning in _STATED_ONCE
            and not is_missing(value)
            and sense.rank
            and not sense.strange - {"tested"}
        ):
            if meaning not in _NUMERIC or is_number(value):
                found[meaning] = Stated(value, sense.unit)
        elif len(cells) == 1 and not value and purpose_of(cell) in (Purpose.COMPACTION, Purpose.LIMITS):
            found[M.PURPOSE] = Stated(cell)
    return found


def borings_along(row: Row) -> dict[int, str]:
    """The borings that a row names, by column."""
    found: dict[str, int] = {}
    for index, cell in enumerate(row[:200]):
        pair = context_in(row[index : index + 2]) if cell else {}
        if name := boring_named(cell) or (pair[M.BORING].text if M.BORING in pair else ""):
            found.setdefault(name, index)
    return {index: name for name, index in found.items()}


def _one_tare(cell: str) -> Stated | None:
    """From a sentence such as "All cans weigh 15.00 g"."""
    found = _GRAMS.findall(cell)
    ideas = sense_of(cell).ideas if len(found) == 1 else frozenset()
    for_all = "tare" in ideas or ("can" in ideas and _SAME_FOR_ALL.search(cell))
    if (
        not for_all
        or ideas & {"wet", "dry", "soil", "lid", "other"}
        or re.search(r"[±<>~]|about|approx|within", cell)
    ):
        return None
    return Stated(found[0]) if len(re.findall(r"\d[\d.,]*", cell)) == 1 else None


def _is_label(cell: str) -> bool:
    if cell.endswith(":") or ": " in cell:
        return True
    sense = sense_of(cell)
    named = sense.meaning not in (None, M.SOIL) and not sense.strange - {"tested"}
    return named and not any(map(str.isdigit, cell)) and len(cell) > 3 and purpose_of(cell) is None


def mass_unit_in(row: Row) -> str:
    """From a line such as "All masses in kg"."""
    text = plain(" ".join(row)[:200])
    found = re.search(
        r"(?:mass|weight|peso|masa|poids|gewicht|unit)\w*(?: \w+)?(?: in| en| em|:) (\w+)", text
    )
    return unit_in(found[1], M.TARE) if found else ""


def boring_named(title: str) -> str:
    """The boring that a worksheet's name or a lone heading names, if it does."""
    if named := _NAMED_BORING.search(title[:_LONGEST_LABEL]):
        return named[1].rstrip(".")
    return title if _LIKE_BORING.fullmatch(title) else ""


def is_reference(cell: str) -> bool:
    """Such as B-1 or A12, but not m1 or Dry-2."""
    return _REFERENCE.fullmatch(cell) is not None and not sense_of(cell).symbol and not sense_of(cell).form


def is_summary(cell: str) -> bool:
    if not 2 < len(cell) < 60 or (cell[-1].isdigit() and " " not in cell):
        return False
    return _SUMMARY.fullmatch(plain(cell)) is not None


def is_signature(cell: str) -> bool:
    return cell.endswith(":") or _SIGNATURE.search(plain(cell[:_LONGEST_LABEL])) is not None
