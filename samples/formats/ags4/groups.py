"""Groups as AGS 4.1.1 spells them: each heading with its unit and type, in the dictionary's order."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple

from samples.formats.ags4.spelling import in_ascii
from samples.formats.ags4.terms import EFFORT_CODES
from samples.soil.display import rounded

EDITION = "4.1.1"
CONCATENATOR = "+"
_FIXED_POINT = re.compile(r"-?\d+(?:\.(\d+))?")


class Heading(NamedTuple):
    name: str
    unit: str = ""
    kind: str = "X"
    always: bool = True  # or only where some row fills it


def _texts(*names: str) -> list[Heading]:
    return [Heading(name) for name in names]


def _theirs(name: str, unit: str = "", kind: str = "X") -> Heading:
    """Only another laboratory's results have it."""
    return Heading(name, unit, kind, always=False)


def _stabiliser(group: str) -> list[Heading]:
    return [_theirs(f"{group}_STAB", "%", "2SF"), _theirs(f"{group}_STYP")]


def _closing(group: str, *, named: bool = True) -> list[Heading]:
    return [
        Heading(f"{group}_REM"),
        *(Heading(f"{group}_{ending}", always=named) for ending in ("METH", "LAB")),
        _theirs(f"{group}_CRED"),
        Heading("TEST_STAT"),
        _theirs("SPEC_BASE", "m", "2DP"),
        _theirs(f"{group}_DEV"),
    ]


_SPECIMEN = [Heading("SPEC_REF"), Heading("SPEC_DPTH", "m", "2DP")]
_DESCRIBED = [*_SPECIMEN, _theirs("SPEC_DESC"), _theirs("SPEC_PREP")]

PROJ = [Heading("PROJ_ID", "", "ID"), *_texts("PROJ_NAME", "PROJ_LOC", "PROJ_CLNT")]
TRAN = [
    *_texts("TRAN_ISNO"),
    Heading("TRAN_DATE", "yyyy-mm-dd", "DT"),
    *_texts("TRAN_PROD", "TRAN_STAT", "TRAN_DESC", "TRAN_AGS", "TRAN_RECV", "TRAN_DLIM", "TRAN_RCON"),
]
UNIT = _texts("UNIT_UNIT", "UNIT_DESC")
TYPE = _texts("TYPE_TYPE", "TYPE_DESC")
ABBR = _texts("ABBR_HDNG", "ABBR_CODE", "ABBR_DESC")
LOCA = [
    Heading("LOCA_ID", "", "ID"),
    Heading("LOCA_TYPE", "", "PA"),
    Heading("LOCA_NATE", "m", "2DP"),
    Heading("LOCA_NATN", "m", "2DP"),
    Heading("LOCA_GL", "m", "2DP"),
]
GEOL = [
    Heading("LOCA_ID", "", "ID"),
    Heading("GEOL_TOP", "m", "2DP"),
    Heading("GEOL_BASE", "m", "2DP"),
    Heading("GEOL_DESC"),
    *(_theirs(f"GEOL_{ending}", "", "PA") for ending in ("LEG", "GEOL", "GEO2")),
    _theirs("GEOL_STAT"),
    _theirs("GEOL_BGS", "", "PA"),
    _theirs("GEOL_FORM"),
    _theirs("GEOL_REM"),
]
# These follow the five keys of a sample.
SAMP = [
    Heading("SAMP_BASE", "m", "2DP"),
    Heading("SAMP_DTIM", "yyyy-mm-dd", "DT"),
    *_texts("SAMP_REM", "SAMP_DESC"),
]
LNMC = [
    *_SPECIMEN,
    Heading("SPEC_DESC"),
    _theirs("SPEC_PREP"),
    Heading("LNMC_MC", "%", "X"),
    Heading("LNMC_TEMP", "DegC", "0DP"),
    *_stabiliser("LNMC"),
    Heading("LNMC_ISNT", "", "YN"),
    Heading("LNMC_COMM"),
    *_closing("LNMC"),
]
LDEN = [
    *_DESCRIBED,
    _theirs("LDEN_TYPE", "", "PA"),
    _theirs("LDEN_COND", "", "PA"),
    _theirs("LDEN_SMTY", "", "PA"),
    Heading("LDEN_MC", "%", "X"),
    Heading("LDEN_BDEN", "Mg/m3", "3DP"),
    Heading("LDEN_DDEN", "Mg/m3", "3DP"),
    *_closing("LDEN"),
]
LPDN = [
    *_DESCRIBED,
    Heading("LPDN_PDEN", "Mg/m3", "XN"),
    _theirs("LPDN_TYPE", "", "PA"),
    *_closing("LPDN", named=False),
    _theirs("LPDN_PVOL", "ml", "0DP"),
    _theirs("LPDN_GAS", "", "PA"),
]
LLPL = [
    *_DESCRIBED,
    Heading("LLPL_LL", "%", "0DP"),
    Heading("LLPL_PL", "%", "XN"),
    Heading("LLPL_PI", "", "0DP"),
    Heading("LLPL_425", "%", "0DP"),
    Heading("LLPL_PREP"),
    *_stabiliser("LLPL"),
    *_closing("LLPL"),
    Heading("LLPL_TYPE", "", "PA"),
    Heading("LLPL_POIN", "", "PA"),
    Heading("LLPL_CONE", "", "PA"),
    Heading("LLPL_1PRE", "mm", "1DP"),
    Heading("LLPL_1PCF", "", "3DP"),
    _theirs("LLPL_SIZE", "mm", "U"),
    _theirs("LLPL_PASS", "%", "2SF"),
    _theirs("LLPL_WC", "%"),
]
CMPG = [
    *_SPECIMEN,
    *_texts("CMPG_TESN", "SPEC_PREP"),
    _theirs("SPEC_DESC"),
    Heading("CMPG_TYPE", "", "PA"),
    _theirs("CMPG_MOLD", "", "PA"),
    _theirs("CMPG_375", "%", "0DP"),
    _theirs("CMPG_200", "%", "0DP"),
    Heading("CMPG_PDEN", "Mg/m3", "XN"),
    Heading("CMPG_MAXD", "Mg/m3", "2DP"),
    Heading("CMPG_MCOP", "%", "2SF"),
    *_stabiliser("CMPG"),
    *_closing("CMPG"),
]
CMPT = [
    *_SPECIMEN,
    *_texts("CMPG_TESN", "CMPT_TESN"),
    Heading("CMPT_MC", "%", "X"),
    Heading("CMPT_DDEN", "Mg/m3", "3DP"),
    Heading("CMPT_REM"),
]
RESULTS = {"LNMC": LNMC, "LDEN": LDEN, "LPDN": LPDN, "LLPL": LLPL, "CMPG": CMPG, "CMPT": CMPT}

_UNITS = {
    "m": "metre",
    "cm": "centimetre",
    "mm": "millimetre",
    "ft": "foot",
    "in": "inch",
    "yd": "yard",
    "km": "kilometre",
    "mi": "mile",
    "ml": "millilitre",
    "%": "percentage",
    "DegC": "degree Celsius",
    "Mg/m3": "megagrams per cubic metre",
    "yyyy-mm-dd": "year month day",
}
_TYPES = {
    "ID": "Unique identifier",
    "X": "Text",
    "XN": "Text or number",
    "U": "Number with any decimal places",
    "2SF": "Number with 2 significant figures",
    "PA": "Text listed in the ABBR group",
    "DT": "Date",
    "YN": "Yes or no",
}


def in_figures(value: Decimal, count: int, *, ties_to_even: bool = False) -> str:
    near = Context(count, ROUND_HALF_EVEN if ties_to_even else ROUND_HALF_UP).plus(value)
    return rounded(near, count - 1 - near.adjusted())


def effort_code(effort: str) -> str:
    """A laboratory's own words are an abbreviation of this file's."""
    words = " ".join(in_ascii(effort).replace(CONCATENATOR, " and ").split()).rstrip(", ")
    return EFFORT_CODES.get(effort, words)


def _fitting_type(kind: str, texts: set[str]) -> str:
    """The heading's own type if that holds them all. What was sent to us is never changed to fit."""
    if kind == "PA":
        return kind if all(code.strip() for text in texts for code in text.split(CONCATENATOR)) else "X"
    if kind == "YN":
        return kind if texts <= set("YNyn") else "X"
    if not texts or not (kind == "U" or kind.endswith(("DP", "SF"))):
        return kind
    numbers = [found for found in map(_FIXED_POINT.fullmatch, texts) if found]
    if len(numbers) < len(texts):
        return "X"
    places = {len(number[1] or "") for number in numbers}
    if kind.endswith("DP"):
        return f"{places.pop()}DP" if len(places) == 1 else "U"
    rounds = (Decimal(text) and in_figures(Decimal(text), int(kind[0])) == text for text in texts)
    return kind if kind == "U" or all(rounds) else "U"


class Group:
    def __init__(self, name: str, headings: Sequence[Heading]) -> None:
        self.name, self.headings = name, list(headings)
        self.rows: list[Sequence[str]] = []

    def add(self, *leading: str, **fields: str) -> None:
        """A row from its first fields in order and the others by heading; the rest are blank."""
        self.rows.append((*leading, *(fields.get(each.name, "") for each in self.headings[len(leading) :])))

    def fitted(self) -> "Group":
        """Once it is full: with the headings that it needs, each of a type that holds its values."""
        columns = [
            (heading._replace(kind=_fitting_type(heading.kind, set(texts) - {""})), texts)
            for heading, texts in zip(self.headings, zip(*self.rows, strict=True), strict=True)
            if heading.always or any(texts)
        ]
        group = Group(self.name, [heading for heading, _ in columns])
        group.rows += zip(*(texts for _, texts in columns), strict=True)
        return group

    def codes(self) -> Iterator[tuple[str, str]]:
        """Those that ABBR must define, with their headings."""
        for place, heading in enumerate(self.headings):
            for text in {row[place] for row in self.rows} if heading.kind == "PA" else ():
                yield from ((heading.name, code) for code in text.split(CONCATENATOR) if code)

    def content(self) -> bytes:
        text = io.StringIO()
        writer = csv.writer(text, quoting=csv.QUOTE_ALL)
        top = zip(("HEADING", "UNIT", "TYPE"), *(each[:3] for each in self.headings), strict=True)
        writer.writerows([("GROUP", self.name), *top])
        # The checker takes a line that ends in "," for one with an unclosed field.
        writer.writerows(
            ("DATA", *row, f"{last} " if last.endswith(",") else last) for *row, last in self.rows
        )
        return text.getvalue().encode("ascii")


def definitions(groups: Iterable[Group]) -> list[Group]:
    """The UNIT and TYPE groups for whatever these groups use."""
    headings = [heading for group in groups for heading in group.headings]
    units, types = Group("UNIT", UNIT), Group("TYPE", TYPE)
    for unit in sorted({each.unit for each in headings if each.unit}):
        units.add(unit, _UNITS[unit])
    for kind in sorted({each.kind for each in headings}):
        types.add(kind, _TYPES.get(kind) or f"Number with {kind.removesuffix('DP')} decimal places")
    return [units, types]
