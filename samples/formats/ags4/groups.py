"""Groups as AGS 4.1.1 spells them: each heading with its unit and type, in the dictionary's order."""

import csv
import io
from collections.abc import Iterable, Sequence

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
# These four follow the five keys of a sample.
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


class Group:
    def __init__(self, name: str, headings: Sequence[Heading]) -> None:
        self.headings = headings
        self.is_empty = True
        self._text = io.StringIO()
        self._writer = csv.writer(self._text, quoting=csv.QUOTE_ALL)
        self._writer.writerow(("GROUP", name))
        self._writer.writerows(zip(("HEADING", "UNIT", "TYPE"), *headings, strict=True))

    def add(self, *leading: str, **fields: str) -> None:
        """A row from its first fields in order and the others by heading; the rest are blank."""
        rest = (fields.get(name, "") for name, _, _ in self.headings[len(leading) :])
        *others, last = ("DATA", *leading, *rest)
        # The checker takes a line that ends in "," for one with an unclosed field.
        self._writer.writerow((*others, f"{last} " if last.endswith(",") else last))
        self.is_empty = False

    def content(self) -> bytes:
        return self._text.getvalue().encode("ascii")


def definitions(groups: Iterable[Group]) -> list[Group]:
    """The UNIT and TYPE groups for whatever these groups use."""
    headings = [heading for group in groups for heading in group.headings]
    units, types = Group("UNIT", UNIT), Group("TYPE", TYPE)
    for unit in sorted({unit for _, unit, _ in headings if unit}):
        units.add(unit, _UNITS[unit])
    for kind in sorted({kind for _, _, kind in headings}):
        types.add(kind, _TYPES.get(kind) or f"Number with {kind.removesuffix('DP')} decimal places")
    return [units, types]
