"""A limits or compaction test as the bench's script receives it: what its cans are asked, and its curve."""

import math
from collections.abc import Iterable
from itertools import takewhile
from typing import Any, NamedTuple

from django.utils.safestring import mark_safe

from samples.models import Mould, Test
from samples.reports.curves import curve_of
from samples.reports.svg import svg
from samples.soil import display
from samples.soil.checks.voids import out_of_range
from samples.soil.checks.words import can_name
from samples.soil.facts import Purpose, SampleFacts, SpecimenFacts
from samples.soil.flags import Code, Flag, Severity
from samples.soil.kinds import Kind, TestKey
from samples.soil.lacking import lacking
from samples.soil.outcomes import in_brief
from samples.soil.parts import live_specimens
from samples.soil.readings import reading_words
from samples.soil.results import Assessment, Basis, Outcome, Phases
from samples.soil.units import Units
from samples.soil.volumes import measured_density

Json = dict[str, Any]
_MOULDS_LISTED = 200


class Concern(NamedTuple):
    """A flag of the test as a whole, or of another of its cans."""

    flag: Flag
    can: SpecimenFacts | None = None


def _filling(can: SpecimenFacts) -> Json | None:
    """Its full mould, as the fields of a reading."""
    volume = can.volume if can.purpose is Purpose.COMPACTION else None
    if volume is None or None in (volume.ring_wet_g, volume.ring_g, volume.volume_cm3):
        return None
    figures = {"full": volume.ring_wet_g, "empty": volume.ring_g, "volume": volume.volume_cm3}
    return {"mould": can.mould, **{name: f"{value:f}" for name, value in figures.items()}}


def mould_fields(mould: Mould) -> Json:
    return {"mould": mould.number, "empty": f"{mould.mass_g:f}", "volume": f"{mould.volume_cm3:f}"}


def reading_of(can: SpecimenFacts) -> str:
    filling = _filling(can)
    if filling is None:
        return reading_words(can)
    which = f"{can.mould}, " if can.mould else ""
    return f"full mould {which}{filling['full']} g"


def early_flags(can: SpecimenFacts) -> list[Flag]:
    """A density that no soil has, told while the mould is still full. The checks wait for the can's w."""
    if can.dries or not _filling(can):
        return []
    measured = Phases(basis=Basis.VOLUME, rho=measured_density(can))
    return list(filter(None, [out_of_range(SampleFacts(0), measured)]))


def _in_turn(cans: Iterable[SpecimenFacts]) -> list[SpecimenFacts]:
    """As they were filled, which need not be as they were tared. Those from paper come first."""

    def turn(can: SpecimenFacts) -> tuple[float, int]:
        at = can.wet.at if can.wet else None
        return at.timestamp() if at else 0 if can.wet else math.inf, can.id

    return sorted(cans, key=turn)


def asks(kind: Kind, sample: SampleFacts, test: TestKey | None, own: int | None = None) -> Json | None:
    """What a can is asked for besides its masses, going by the test's others. `own` is a stored can."""
    if kind is Kind.LIMITS:
        cans = live_specimens(sample, test) if test else []
        used = ["cone"] if test and sample.of_test(test).cone else []
        used += ("cup" if can.blows else "cone" for can in cans if can.blows or can.penetration_mm)
        return {"kind": kind, "apparatus": used[-1] if used else None}
    if kind is not Kind.COMPACTION:
        return None
    # A void can counts: the one that replaces a dropped can is of its filling.
    cans = _in_turn(can for can in sample.specimens if can.test == test)
    fillings = {can.id: filling for can in cans if (filling := _filling(can))}
    before = takewhile(lambda can: can.id != own or not can.wet, cans)
    earlier = [
        {"name": can_name(can), "reading": fillings[can.id], "void": bool(can.void_reason)}
        for can in before
        if can.id in fillings and can.id != own
    ]
    moulds = Mould.objects.filter(retired=False)[:_MOULDS_LISTED]
    return {
        "kind": kind,
        "own": fillings.get(own or 0),
        "last": earlier[-1] if earlier else None,
        "moulds": list(map(mould_fields, moulds)),
    }


def asks_of_new_can(kind: Kind, test_id: int | None) -> Json | None:
    test = Test.objects.select_related("sample__result").filter(pk=test_id).first() if test_id else None
    return asks(kind, test.assessment.facts, test.key) if test else asks(kind, SampleFacts(0), None)


def _outcome(assessment: Assessment, test: TestKey) -> Outcome | None:
    return next((outcome for outcome in assessment.outcomes if outcome.test == test), None)


def so_far(assessment: Assessment, test: TestKey) -> Json:
    outcome, stated = _outcome(assessment, test), assessment.facts.of_test(test).non_plastic
    cans = live_specimens(assessment.facts, test)
    return {
        "cans": [[can.can or "with no number", reading_of(can) or "no reading"] for can in cans],
        "nonPlastic": stated.words if stated else "",
        "lacks": lacking(outcome) if outcome else "",
    }


def concerns(assessment: Assessment, test: TestKey, own: int | None = None) -> list[Concern]:
    """`assessment` is the test's part. Of other cans, only what spoils the curve."""
    outcome = _outcome(assessment, test)
    found = [
        Concern(flag, can)
        for can, result in assessment.by_specimen()
        for flag in result.flags
        if can.id != own and (flag.code is Code.POINT_OFF_CURVE or flag.severity is Severity.ERROR)
    ]
    found += map(Concern, outcome.flags if outcome else ())
    return [each for each in found if not each.flag.accepted]


def panel(assessment: Assessment, test: TestKey, units: Units) -> Json:
    """The context of curve.html."""
    sample, outcome = assessment.facts, _outcome(assessment, test)
    drawing = curve_of(outcome, sample, units, width=300, height=150) if outcome else None
    cans = [
        {
            "id": can.id,
            "can": can.can or "No number",
            "reading": reading_of(can),
            "w": display.shown(result.phases, "w", sample, units, can.method),
            "flags": [flag for flag in result.flags if not flag.accepted],
        }
        for can, result in assessment.by_specimen()
        if not can.void_reason
    ]
    return {
        "cans": cans,
        "curve": mark_safe(svg(drawing)) if drawing else "",
        "result": in_brief(outcome, sample, units) if outcome else "",
        "pending": outcome.pending if outcome else 0,
        "lacks": lacking(outcome) if outcome else "",
    }
