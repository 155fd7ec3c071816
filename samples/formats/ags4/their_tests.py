"""Another laboratory's limits and compaction tests, from the rows of LLPL, CMPG and CMPT."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal

from msgspec.structs import replace

from samples.formats.ags4.scheduled_names import effort_reported
from samples.formats.ags4.tables import DataLine, read_tables
from samples.formats.ags4.terms import OMITTED_REMARK
from samples.formats.ags4.values import (
    Unusable,
    density,
    particle_density,
    sample_key,
    share_pct,
    water_content_pct,
)
from samples.formats.errors import Unreadable
from samples.soil.display import fixed
from samples.soil.entry import typed_number
from samples.soil.facts import Purpose, ReportedFacts
from samples.soil.kinds import Kind

_Number = Callable[[DataLine, str], Decimal | None]
_Lenient = Callable[[_Number, DataLine, str, list[str]], Decimal | None]

_LIMITS = ("LLPL_LL", "LLPL_PL", "LLPL_PI")
_NON_PLASTIC = re.compile(r"n\W*p\W*|non\W*plastic", re.IGNORECASE)
_MOST_DIGITS = 50  # of a point, so that both its numbers can be stored
# What bears on the meaning of a result, and has no field of its own here.
_PARTICULARS = {
    "LLPL_TYPE": "Apparatus: {}.",
    "LLPL_CONE": "Cone: {}.",
    "LLPL_POIN": "Points: {}.",
    "LLPL_1PRE": "One-point reading: {} mm.",
    "LLPL_1PCF": "One-point factor: {}.",
    "LLPL_SIZE": "Sieve used: {} mm.",
    "LLPL_PASS": "Passing it: {} %.",
    "LLPL_STYP": "Stabiliser: {}.",
    "LLPL_STAB": "Stabiliser added: {} %.",
    "LLPL_DEV": "Deviation: {}.",
    "CMPG_MOLD": "Mould: {}.",
    "CMPG_375": "Retained on 37.5 mm: {} %.",
    "CMPG_200": "Retained on 20 mm: {} %.",
    "CMPG_STYP": "Stabiliser: {}.",
    "CMPG_STAB": "Stabiliser added: {} %.",
    "CMPG_DEV": "Deviation: {}.",
}


class TheirTests:
    """Its groups are read apart from the rest, so that a fault in them costs only their own results."""

    def __init__(self, data: bytes, optional: _Lenient) -> None:
        """`optional` reads a number, or says in the remarks why there is none."""
        self.groups: dict[str, list[DataLine]] = defaultdict(list)
        self.skipped: list[tuple[int, str]] = []
        self.notes: list[str] = []
        self._optional = optional
        text = data.replace(b"\0", b"").upper()
        for names, what in ((("LLPL",), "limits"), (("CMPG", "CMPT"), "compaction tests")):
            if any(name.encode() in text for name in names):
                try:
                    groups, skipped = read_tables(data, names)
                except Unreadable as cause:
                    self.notes.append(f"{cause} The {what} are left out.")
                else:
                    self.groups |= groups
                    self.skipped += skipped
        self._points = self._points_by_test()

    def _points_by_test(self) -> dict[int, list[DataLine]]:
        """By the line of their CMPG row. A point may leave blank a key that its test fills."""
        tests, points = defaultdict(list), defaultdict(list)
        for row in self.groups["CMPG"]:
            tests[sample_key(row)].append((row.line, _test_key(row)))
        for row in self.groups["CMPT"]:
            key, near = _test_key(row), tests.get(sample_key(row), ())
            lines = [line for line, its in near if its == key] or [
                line
                for line, its in near
                if all(a == b or "" in (a, b) for a, b in zip(its, key, strict=True))
            ]
            if len(lines) == 1:
                points[lines[0]].append(row)
            else:
                how_many = "several CMPG rows" if lines else "no CMPG row"
                self.skipped.append((row.line, f"The keys of this CMPT row fit {how_many}."))
        return points

    def limits(self, row: DataLine, common: ReportedFacts) -> ReportedFacts:
        if not any(map(row.text, _LIMITS)):
            raise Unusable("This LLPL row holds no result")
        remarks = [common.remarks, *_particulars(row)]
        stated = [heading for heading in _LIMITS if _NON_PLASTIC.fullmatch(row.text(heading))]
        liquid, plastic, index = (
            None if heading in stated else self._optional(water_content_pct, row, heading, remarks)
            for heading in _LIMITS
        )
        non_plastic = bool(stated)
        if plastic == 0:  # as a database writes NP where it can hold only numbers
            non_plastic = non_plastic or not index
            given = "PL 0" if index is None else f"PL 0 and PI {index:f}"
            remarks.append(
                f"Given as {given}, which is taken as {'non-plastic' if non_plastic else 'unknown'}."
            )
            plastic = index = None
        if liquid == 0:
            remarks.append("Given as LL 0, which is taken as unknown.")
        return replace(
            common,
            kind=Kind.LIMITS,
            purpose=Purpose.LIMITS,
            liquid_limit=liquid or None,
            plastic_limit=plastic,
            plasticity_index=index,
            non_plastic=non_plastic,
            passing_425_pct=self._optional(share_pct, row, "LLPL_425", remarks),
            preparation="; ".join(dict.fromkeys(filter(None, map(row.text, ("LLPL_PREP", "SPEC_PREP"))))),
            remarks=" ".join(filter(None, remarks)),
        )

    def compaction(self, row: DataLine, common: ReportedFacts) -> ReportedFacts:
        remarks = [common.remarks, *_particulars(row)]
        points = tuple(self._curve(row, remarks))
        if not (points or row.text("CMPG_MAXD") or row.text("CMPG_MCOP")):
            raise Unusable("This CMPG row holds no result")
        gs = self._optional(particle_density, row, "CMPG_PDEN", remarks)
        return replace(
            common,
            kind=Kind.COMPACTION,
            purpose=Purpose.COMPACTION,
            effort=effort_reported(*map(row.text, ("CMPG_TYPE", "CMPG_METH", "SPEC_PREP"))),
            max_dry_density=self._optional(density, row, "CMPG_MAXD", remarks),
            optimum_w=self._optional(water_content_pct, row, "CMPG_MCOP", remarks),
            points=points,
            gs=gs,
            gs_measured=gs is not None and not row.text("CMPG_PDEN").startswith("#"),
            preparation=row.text("SPEC_PREP"),
            remarks=" ".join(filter(None, remarks)),
        )

    def _curve(self, test: DataLine, remarks: list[str]) -> Iterator[tuple[Decimal, Decimal]]:
        for row in self._points.get(test.line, ()):
            try:
                w, rho_d = water_content_pct(row, "CMPT_MC"), density(row, "CMPT_DDEN")
                if w is None or rho_d is None:
                    raise Unusable("This CMPT row lacks its water content or its dry density")
                if len(f"{w:f}{rho_d:f}") > _MOST_DIGITS:
                    raise Unusable("This CMPT row has a number with too many digits")
            except Unusable as cause:
                self.skipped.append((row.line, f"{cause}."))
                continue
            said = row.text("CMPT_REM")
            if said:
                remarks.append(f"Point at {w:f} % and {fixed(rho_d, 3)} Mg/m3: {said.removesuffix('.')}.")
            if not said.startswith(OMITTED_REMARK):
                yield w, rho_d


def _test_key(row: DataLine) -> tuple[object, ...]:
    depth = typed_number(row.text("SPEC_DPTH"))
    return row.text("SPEC_REF"), row.text("SPEC_DPTH") if depth is None else depth, row.text("CMPG_TESN")


def _particulars(row: DataLine) -> list[str]:
    given = ((form, row.text(heading)) for heading, form in _PARTICULARS.items())
    return [form.format(text.removesuffix(".")) for form, text in given if text]
