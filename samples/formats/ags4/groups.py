"""Groups as AGS 4.1.1 spells them: each heading with its unit and type, in the dictionary's order."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal

from samples.soil.display import rounded

Heading = tuple[str, str, str]

EDITION = "4.1.1"
CONCATENATOR = "+"


def _texts(*names: str) -> list[Heading]:
    return [(name, "", "X") for name in names]


_SPECIMEN = [*_texts("SPEC_REF"), ("SPEC_DPTH", "m", "2DP")]

PROJ = [("PROJ_ID", "", "ID"), *_texts("PROJ_NAME", "PROJ_LOC", "PROJ_CLNT")]
TRAN = [
    *_texts("TRAN_ISNO"),
    ("TRAN_DATE", "yyyy-mm-dd", "DT"),
    *_texts("TRAN_PROD", "TRAN_STAT", "TRAN_DESC", "TRAN_AGS", "TRAN_RECV", "TRAN_DLIM", "TRAN_RCON"),
]
UNIT = _texts("UNIT_UNIT", "UNIT_DESC")
TYPE = _texts("TYPE_TYPE", "TYPE_DESC")
ABBR = _texts("ABBR_HDNG", "ABBR_CODE", "ABBR_DESC")
LOCA = [
    ("LOCA_ID", "", "ID"),
    ("LOCA_TYPE", "", "PA"),
    ("LOCA_NATE", "m", "2DP"),
    ("LOCA_NATN", "m", "2DP"),
    ("LOCA_GL", "m", "2DP"),
]
# These follow the five keys of a sample.
SAMP = [("SAMP_BASE", "m", "2DP"), ("SAMP_DTIM", "yyyy-mm-dd", "DT"), *_texts("SAMP_REM", "SAMP_DESC")]
LNMC = [
    *_SPECIMEN,
    *_texts("SPEC_DESC"),
    ("LNMC_MC", "%", "X"),
    ("LNMC_TEMP", "DegC", "0DP"),
    ("LNMC_ISNT", "", "YN"),
    *_texts("LNMC_COMM", "LNMC_REM", "LNMC_METH", "LNMC_LAB", "TEST_STAT"),
]
LDEN = [
    *_SPECIMEN,
    ("LDEN_MC", "%", "X"),
    ("LDEN_BDEN", "Mg/m3", "3DP"),
    ("LDEN_DDEN", "Mg/m3", "3DP"),
    *_texts("LDEN_REM", "LDEN_METH", "LDEN_LAB", "TEST_STAT"),
]
LPDN = [*_SPECIMEN, ("LPDN_PDEN", "Mg/m3", "XN"), *_texts("LPDN_REM", "TEST_STAT")]
LLPL = [
    *_SPECIMEN,
    ("LLPL_LL", "%", "0DP"),
    ("LLPL_PL", "%", "XN"),
    ("LLPL_PI", "", "0DP"),
    ("LLPL_425", "%", "0DP"),
    *_texts("LLPL_PREP", "LLPL_REM", "LLPL_METH", "LLPL_LAB", "TEST_STAT"),
    ("LLPL_TYPE", "", "PA"),
    ("LLPL_POIN", "", "PA"),
    ("LLPL_CONE", "", "PA"),
    ("LLPL_1PRE", "mm", "1DP"),
    ("LLPL_1PCF", "", "3DP"),
]
CMPG = [
    *_SPECIMEN,
    *_texts("CMPG_TESN", "SPEC_PREP"),
    ("CMPG_TYPE", "", "PA"),
    ("CMPG_PDEN", "Mg/m3", "XN"),
    ("CMPG_MAXD", "Mg/m3", "2DP"),
    ("CMPG_MCOP", "%", "2SF"),
    *_texts("CMPG_REM", "CMPG_METH", "CMPG_LAB", "TEST_STAT"),
]
CMPT = [
    *_SPECIMEN,
    *_texts("CMPG_TESN", "CMPT_TESN"),
    ("CMPT_MC", "%", "X"),
    ("CMPT_DDEN", "Mg/m3", "3DP"),
    *_texts("CMPT_REM"),
]

_UNITS = {
    "m": "metre",
    "cm": "centimetre",
    "mm": "millimetre",
    "ft": "foot",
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
SAMPLE_TYPES = {
    "B": "Bulk disturbed sample",
    "BLK": "Block sample",
    "C": "Core sample",
    "D": "Small disturbed sample",
    "ES": "Soil sample for environmental testing",
    "P": "Piston sample",
    "U": "Undisturbed sample - open drive",
    "UT": "Thin wall open drive tube sampler",
    "W": "Water sample",
}


def in_figures(value: Decimal, count: int, *, ties_to_even: bool = False) -> str:
    near = Context(count, ROUND_HALF_EVEN if ties_to_even else ROUND_HALF_UP).plus(value)
    return rounded(near, count - 1 - near.adjusted())


class Group:
    def __init__(self, name: str, headings: Sequence[Heading]) -> None:
        self.name, self.headings = name, list(headings)
        self.is_empty = True
        self._text = io.StringIO()
        self._writer = csv.writer(self._text, quoting=csv.QUOTE_ALL)
        self._places = {heading: (place, kind) for place, (heading, _, kind) in enumerate(headings)}

    def exact(self, heading: str, value: Decimal | None) -> str:
        """A number that may not be rounded. If the heading's type cannot hold it, the type gives way."""
        if value is None:
            return ""
        place, kind = self._places[heading]
        text = (in_figures if kind.endswith("SF") else rounded)(value, int(kind[:-2]))
        if Decimal(text) == value:
            return text
        self.headings[place] = (*self.headings[place][:2], "U")
        return f"{value:f}"

    def add(self, *leading: str, **fields: str) -> None:
        """A row from its first fields in order and the others by heading; the rest are blank."""
        rest = (fields.get(name, "") for name, _, _ in self.headings[len(leading) :])
        *others, last = ("DATA", *leading, *rest)
        # The checker takes a line that ends in "," for one with an unclosed field.
        self._writer.writerow((*others, f"{last} " if last.endswith(",") else last))
        self.is_empty = False

    def content(self) -> bytes:
        top = io.StringIO()
        rows = zip(("HEADING", "UNIT", "TYPE"), *self.headings, strict=True)
        csv.writer(top, quoting=csv.QUOTE_ALL).writerows([("GROUP", self.name), *rows])
        return (top.getvalue() + self._text.getvalue()).encode("ascii")


def definitions(groups: Iterable[Group]) -> list[Group]:
    """The UNIT and TYPE groups for whatever these groups use."""
    headings = [heading for group in groups for heading in group.headings]
    units, types = Group("UNIT", UNIT), Group("TYPE", TYPE)
    for unit in sorted({unit for _, unit, _ in headings if unit}):
        units.add(unit, _UNITS[unit])
    for kind in sorted({kind for _, _, kind in headings}):
        types.add(kind, _TYPES.get(kind) or f"Number with {kind.removesuffix('DP')} decimal places")
    return [units, types]
