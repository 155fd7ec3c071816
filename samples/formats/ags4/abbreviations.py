"""What the codes in a file mean: the sender's own words, or else ours."""

from collections.abc import Iterable, Mapping

from samples.formats.ags4 import groups
from samples.formats.ags4.spelling import in_ascii
from samples.formats.ags4.tables import DataLine, read_tables
from samples.formats.errors import Unreadable
from samples.soil.dossier import Abbreviation

_OURS = {
    "LOCA_TYPE": {"TP": "Trial pit/trench"},
    "SAMP_TYPE": {
        "B": "Bulk disturbed sample",
        "BLK": "Block sample",
        "C": "Core sample",
        "D": "Small disturbed sample",
        "ES": "Soil sample for environmental testing",
        "P": "Piston sample",
        "U": "Undisturbed sample - open drive",
        "UT": "Thin wall open drive tube sampler",
        "W": "Water sample",
    },
    "CMPG_TYPE": {"2.5KG": "2.5kg", "4.5KG": "4.5kg Heavy compaction", "VIBRO": "Vibro compaction"},
    "LLPL_TYPE": {"CASAGRANDE": "Casagrande", "FALL CONE": "Fall cone"},
}
_CODED = {
    "SAMP_TYPE",
    *(
        each.name
        for group in (groups.LOCA, groups.GEOL, *groups.RESULTS.values())
        for each in group
        if each.kind == "PA"
    ),
}


def our_words(heading: str, code: str) -> str:
    """A code that we do not know stands for itself, as an effort in a laboratory's own words does."""
    if heading == "LLPL_POIN":
        return f"{code.capitalize()} point"
    return _OURS.get(heading, {}).get(code) or ("Sample type as logged" if heading == "SAMP_TYPE" else code)


class Abbreviations:
    """A file's ABBR group. A fault in it costs only its own words."""

    def __init__(self, data: bytes, concatenator: str) -> None:
        self.notes: list[str] = []
        self._concatenator = concatenator or groups.CONCATENATOR
        try:
            rows = read_tables(data, ["ABBR"])[0]["ABBR"]
        except Unreadable as cause:
            rows = []
            self.notes.append(f"{cause} The descriptions of its codes are left out.")
        self._words = {(row.text("ABBR_HDNG"), row.text("ABBR_CODE")): row.text("ABBR_DESC") for row in rows}

    def codes(self, text: str) -> list[str]:
        return [code.strip() for code in text.split(self._concatenator)]

    def words(self, heading: str, text: str) -> str:
        """Empty unless the file describes each of its codes."""
        found = [self._words.get((heading, code), "") for code in self.codes(text)]
        return self._words.get((heading, text)) or (" and ".join(found) if all(found) else "")

    def used_in(self, tables: Mapping[str, Iterable[DataLine]]) -> tuple[Abbreviation, ...]:
        """Those that an export would not give by itself."""
        rows = (row for table in tables.values() for row in table)
        texts = {(heading, row.text(heading)) for row in rows for heading in _CODED & row.cells.keys()}
        codes = {(heading, code) for heading, text in texts for code in text.split(groups.CONCATENATOR)}
        return tuple(
            (heading, code, words)
            for heading, code in sorted(codes)
            if (words := self.words(heading, code)) not in ("", in_ascii(our_words(heading, code)))
        )
