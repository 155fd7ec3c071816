"""Limits and compaction tests as the rows of LLPL, CMPG and CMPT."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal

from msgspec.structs import replace

from samples.formats.ags4 import groups
from samples.formats.ags4.groups import Group
from samples.formats.ags4.spelling import Names, in_ascii
from samples.formats.ags4.terms import (
    EFFORT_CODES,
    NOT_STATED,
    OMITTED_REMARK,
    REPORTED_REMARK,
    own_reference,
)
from samples.soil import parts
from samples.soil.display import fixed, rounded
from samples.soil.dossier import Dossier, Entry, has_like, numbered
from samples.soil.facts import ReportedFacts, SampleFacts
from samples.soil.flags import Flag
from samples.soil.kinds import Kind
from samples.soil.methods import Apparatus, effort_words
from samples.soil.outcome_working import statements
from samples.soil.outcomes import NON_PLASTIC, figures, has_result
from samples.soil.results import Compaction, Limits, Outcome, Point
from samples.soil.units import Units
from samples.soil.volumes import mean

_CONES = {Apparatus.CONE_80: "80g/30deg", Apparatus.CONE_60: "60g/60deg"}
_COUNTS = dict(enumerate(("ONE", "TWO", "THREE", "FOUR", "FIVE", "SIX", "SEVEN", "EIGHT", "NINE"), 1))
_STANDARD_CODES = {
    "2.5KG": "2.5kg",
    "4.5KG": "4.5kg Heavy compaction",
    "VIBRO": "Vibro compaction",
    "CASAGRANDE": "Casagrande",
    "FALL CONE": "Fall cone",
}
_FINEST_DENSITY = 3  # places; one that was converted from other units has many more


class OutcomeGroups:
    def __init__(
        self,
        dossier: Dossier,
        key_headings: list[groups.Heading],
        text: Callable[[str], str],
        flag: Callable[[Flag], str],
    ) -> None:
        """`text` respells what a user wrote, and `flag` gives a flag's words."""
        self.lab, self._text, self._flag = dossier.lab, text, flag
        self.llpl = Group("LLPL", key_headings + groups.LLPL)
        self.cmpg = Group("CMPG", key_headings + groups.CMPG)
        self.cmpt = Group("CMPT", key_headings + groups.CMPT)
        self.abbreviations: dict[tuple[str, str], str] = {}  # by heading and code

    def add(self, entry: Entry, key: Sequence[str], status: str) -> None:
        """A test that version 0.1.0 approved for its cans alone has no outcome, and so no row."""
        outcomes = [each for each in entry.assessment.outcomes if not each.pending]
        keys = _specimen_keys(entry.sample) if outcomes else {}
        for outcome in outcomes:
            theirs = outcome.reported
            reference, number = keys[theirs.id if theirs else outcome.test]
            its = (*key, reference, fixed(theirs.depth_m if theirs else None, 2))
            if isinstance(outcome, Compaction):
                fields = self._their_curve(theirs) if theirs else self._our_curve(outcome, entry)
                self.cmpg.add(
                    *its, number, **fields, **self._common("CMPG", outcome, entry), TEST_STAT=status
                )
                for place, point in enumerate(self._points(outcome, entry), 1):
                    self.cmpt.add(*its, number, str(place), *point)
            else:
                fields = self._their_limits(theirs) if theirs else self._our_limits(outcome, entry)
                self.llpl.add(*its, **fields, **self._common("LLPL", outcome, entry), TEST_STAT=status)

    def _common(self, group: str, outcome: Outcome, entry: Entry) -> dict[str, str]:
        if theirs := outcome.reported:
            self._text(theirs.reference)  # to tell of any respelling
            remarks, method = self._their_remarks(theirs), theirs.method
            laboratory = theirs.laboratory or NOT_STATED
        else:
            remarks, method = self._our_remarks(outcome, entry), self._method(outcome)
            laboratory = self.lab.name
        return {
            f"{group}_REM": " ".join(filter(None, (*remarks, *map(self._flag, outcome.flags)))),
            f"{group}_METH": self._text(method),
            f"{group}_LAB": self._text(laboratory),
        }

    def _code(self, heading: str, code: str, words: str = "") -> str:
        if code:
            self.abbreviations[heading, code] = _STANDARD_CODES.get(code) or words or code
        return code

    def _effort(self, effort: str) -> str:
        """A laboratory's own words are an abbreviation of this file's."""
        words = " ".join(self._text(effort).replace(groups.CONCATENATOR, " and ").split()).rstrip(", ")
        return self._code("CMPG_TYPE", EFFORT_CODES.get(effort, words))

    def _method(self, outcome: Outcome) -> str:
        if isinstance(outcome, Compaction):
            way, words = outcome.effort, effort_words(outcome.effort)
        elif outcome.method:
            way, words = outcome.method.apparatus, in_ascii(outcome.method.apparatus.words.capitalize())
        else:
            return ""
        terms = self.lab.outcome_methods.get(way)
        return (terms and terms.name) or words

    def _our_remarks(self, outcome: Outcome, entry: Entry) -> Iterator[str]:
        sample = entry.assessment.facts
        test = sample.of_test(outcome.test)
        if has_like(outcome.test, parts.started(entry.sample)):
            yield f"{numbered(outcome.test)} of this sample."
        if not has_result(outcome):
            yield "No result."
        self._text(f"{test.peak_by}{test.peak_reason}")  # to tell of any respelling
        unprepared = replace(sample, tests=(replace(test, preparation=""),))  # that has a heading of its own
        yield from map(in_ascii, statements(outcome, unprepared, Units.MG))
        if isinstance(outcome, Compaction) and outcome.peak:
            shown = _shown(outcome, sample)
            if outcome.corrected:
                yield (
                    f"So corrected: {shown['corrected_max_dry_density']} Mg/m3 at "
                    f"{shown['corrected_optimum_w']} %. CMPG_MAXD, CMPG_MCOP and CMPT are not corrected."
                )
            yield f"Optimum to one decimal place: {shown['optimum_w']} %."
        yield _can_flags(entry, [can.id for can in sample.specimens if can.test == outcome.test])

    def _our_limits(self, found: Limits, entry: Entry) -> dict[str, str]:
        sample = entry.assessment.facts
        shown = _shown(found, sample)
        fields = {
            "LLPL_LL": shown["LL"],
            "LLPL_PL": shown["PL"],
            "LLPL_PI": "" if found.non_plastic else shown["PI"],
            "LLPL_425": self.llpl.exact("LLPL_425", found.passing_425_pct),
            "LLPL_PREP": self._text(sample.of_test(found.test).preparation),
        }
        if found.method is None or found.LL is None:
            return fields
        cone = _CONES.get(found.method.apparatus, "")
        count = len(found.trials) if found.line else 1
        points = _COUNTS.get(count, str(count))
        fields |= {
            "LLPL_TYPE": self._code("LLPL_TYPE", "FALL CONE" if cone else "CASAGRANDE"),
            "LLPL_POIN": self._code("LLPL_POIN", points, f"{points.capitalize()} point"),
            "LLPL_CONE": self._code("LLPL_CONE", cone),
        }
        if not found.line and cone:
            fields["LLPL_1PRE"] = fixed(mean([each.reading for each in found.trials if each.reading]), 1)
        if not found.line and len({each.factor for each in found.trials}) == 1:
            fields["LLPL_1PCF"] = fixed(found.trials[0].factor, 3)
        return fields

    def _our_curve(self, found: Compaction, entry: Entry) -> dict[str, str]:
        sample = entry.assessment.facts
        optimum = found.peak and groups.in_figures(found.peak.w, 2, ties_to_even=sample.ties_to_even)
        return {
            "SPEC_PREP": self._text(sample.of_test(found.test).preparation),
            "CMPG_TYPE": self._effort(found.effort),
            "CMPG_PDEN": _particle_density(found.gs, measured=found.gs_measured),
            "CMPG_MAXD": _fixed(found.peak.rho_d if found.peak else None, 2, sample),
            "CMPG_MCOP": optimum or "",
        }

    def _points(self, found: Compaction, entry: Entry) -> Iterator[tuple[str, str, str]]:
        sample = entry.assessment.facts
        if found.reported:
            yield from ((f"{w:f}", fixed(rho_d, 3), "") for w, rho_d in found.reported.points)
            return
        for point in found.points:
            remarks = filter(None, (self._omission(point, sample), _can_flags(entry, point.specimens)))
            yield _fixed(point.w, 1, sample), _fixed(point.rho_d, 3, sample), " ".join(remarks)

    def _omission(self, point: Point, sample: SampleFacts) -> str:
        if not point.omitted:
            return ""
        can = next(can for can in sample.specimens if can.id == point.specimens[0])
        return self._text(f"{OMITTED_REMARK} by {can.omitted_by}: {can.omitted_reason.removesuffix('.')}.")

    def _their_remarks(self, theirs: ReportedFacts) -> Iterator[str]:
        if REPORTED_REMARK not in theirs.remarks:
            yield REPORTED_REMARK
        yield self._text(theirs.remarks)
        if theirs.non_plastic and theirs.plastic_limit is not None:
            yield f"Non-plastic, with a plastic limit given as {theirs.plastic_limit:f} %."

    def _their_limits(self, theirs: ReportedFacts) -> dict[str, str]:
        plastic = "" if theirs.plastic_limit is None else f"{theirs.plastic_limit:f}"
        return {
            "LLPL_LL": self.llpl.exact("LLPL_LL", theirs.liquid_limit),
            "LLPL_PL": NON_PLASTIC if theirs.non_plastic else plastic,
            "LLPL_PI": self.llpl.exact("LLPL_PI", theirs.plasticity_index),
            "LLPL_425": self.llpl.exact("LLPL_425", theirs.passing_425_pct),
            "LLPL_PREP": self._text(theirs.preparation),
        }

    def _their_curve(self, theirs: ReportedFacts) -> dict[str, str]:
        return {
            "SPEC_PREP": self._text(theirs.preparation),
            "CMPG_TYPE": self._effort(theirs.effort),
            "CMPG_PDEN": _particle_density(_density(theirs.gs), measured=theirs.gs_measured),
            "CMPG_MAXD": self.cmpg.exact("CMPG_MAXD", _density(theirs.max_dry_density)),
            "CMPG_MCOP": self.cmpg.exact("CMPG_MCOP", theirs.optimum_w),
        }


def _specimen_keys(sample: SampleFacts) -> dict[object, tuple[str, str]]:
    """SPEC_REF and CMPG_TESN, by our test or their result. From the whole sample, as for its cans."""
    keys: dict[object, tuple[str, str]] = {}
    names, uses = Names(), Counter[str]()
    for test in parts.started(sample):
        if test.kind in (Kind.LIMITS, Kind.COMPACTION):
            keys[test] = names.unique(own_reference(test)), str(test.number)
            uses[own_reference(test)] = test.number
    for theirs in sample.reported:
        reference = in_ascii(theirs.reference).strip()
        if theirs.kind is Kind.LIMITS:
            keys[theirs.id] = names.unique(reference), ""
        elif theirs.kind is Kind.COMPACTION:
            uses[reference] += 1
            keys[theirs.id] = reference, str(uses[reference])
    return keys


def _shown(outcome: Outcome, sample: SampleFacts) -> dict[str, str]:
    return {figure.name: figure.text for figure in figures(outcome, sample, Units.MG)}


def _fixed(value: Decimal | None, places: int, sample: SampleFacts) -> str:
    return "" if value is None else rounded(value, places, ties_to_even=sample.ties_to_even)


def _density(rho: Decimal | None) -> Decimal | None:
    if rho is None or -int(rho.as_tuple().exponent) <= _FINEST_DENSITY:
        return rho
    return Decimal(fixed(rho, _FINEST_DENSITY))


def _particle_density(gs: Decimal | None, *, measured: bool) -> str:
    return "" if gs is None else f"{'' if measured else '#'}{gs:f}"


def _can_flags(entry: Entry, cans: Sequence[int]) -> str:
    raised = (result.flags for can, result in entry.assessment.by_specimen() if can.id in cans)
    codes = ", ".join(dict.fromkeys(flag.code for flags in raised for flag in flags))
    return codes and f"Flagged {codes}: see LNMC_REM."
