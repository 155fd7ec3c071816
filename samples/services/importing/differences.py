"""What a file says that differs from what is stored. For its blanks, see omissions.py."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from samples.formats.ags4.keys import location_type, sample_keys
from samples.formats.ags4.spelling import in_ascii
from samples.formats.ags4.terms import NOT_STATED, REPORTED_REMARK
from samples.services.intake.shelf import depths_agree
from samples.soil.display import shown
from samples.soil.dossier import BoringFacts
from samples.soil.entry import can_key
from samples.soil.facts import Limit, Mass, Purpose, ReportedFacts, SampleFacts, SpecimenFacts, amount
from samples.soil.results import Assessment
from samples.soil.units import Units
from samples.soil.volumes import moist_mass_g, volume_cm3

_EXPORTED = Decimal("0.000001")  # the last place of an exported volume or mass
NAMES = ("reference", "sample_type", "client_id")
OF_SAMPLES = ("top_m", "bottom_m", "sampled_on", "description", "uscs", "gs")
OF_SPECIMENS = ("can", "depth_m", "chosen_oven_c", "tested_by", "tested_on", "remarks")
OF_READINGS = ("blows", "penetration_mm", "factor")
OF_BORINGS = ("ground_level_m", "easting", "northing")


def is_blank(value: Any) -> bool:
    return value is None or value in ("", (), [])


def _same(name: str, given: Any, stored: Any) -> bool:
    if given == stored or stored is None:
        return bool(given == stored)
    if name.endswith("_m") or name in OF_BORINGS:
        return depths_agree(given, stored)
    if name == "can":
        return can_key(given) == can_key(stored)
    return isinstance(given, str) and same_words(given, stored)


def same_words(given: str, stored: str) -> bool:
    """An AGS4 export respells them."""
    return given.split() in (stored.split(), in_ascii(stored).split())


def _differing(given: object, stored: object, names: Iterable[str]) -> dict[str, Any]:
    values = ((name, getattr(given, name)) for name in names)
    return {
        name: new for name, new in values if not is_blank(new) and not _same(name, new, getattr(stored, name))
    }


def boring_differences(given: BoringFacts, stored: BoringFacts) -> dict[str, Any]:
    typed = replace(stored, ags_type=location_type(stored))  # what an export gives by itself need not be kept
    return _differing(given, typed, (*OF_BORINGS, "ags_type"))


def sample_differences(given: SampleFacts, stored: SampleFacts) -> dict[str, Any]:
    """By the fields of Sample. Names are only filled in: one with another name is another sample."""
    unnamed = [name for name in (*NAMES, "ags_keys") if not getattr(stored, name)]
    found = _differing(given, stored, (*unnamed, *OF_SAMPLES))
    # Keys that an export would make by itself need not be kept.
    if found.pop("ags_keys", None) and given.ags_keys != sample_keys([stored]).of_samples[0]:
        found["ags_keys"] = list(given.ags_keys)
    of_specimens = (each.description for each in stored.specimens)
    if "description" in found and any(_same("", given.description, text) for text in of_specimens):
        del found["description"]
    if given.gs_measured and given.gs is not None and ("gs" in found or not stored.gs_measured):
        found |= {"gs": given.gs, "gs_measured": True}
    if given.saturation and not stored.saturation:
        found["saturated"] = True
    return found


def readings_of(given: SpecimenFacts) -> dict[str, Any]:
    """By the fields of Specimen."""
    return {"limit": str(given.limit or ""), **{name: getattr(given, name) for name in OF_READINGS}}


def _reading_differences(given: SpecimenFacts, stored: SpecimenFacts) -> dict[str, Any]:
    """A reading of another sort takes the place of the stored one."""
    found = _differing(given, stored, OF_READINGS)
    if given.for_limit not in (None, stored.for_limit):
        found["limit"] = str(given.for_limit)
    gone: tuple[str, ...] = ()
    if given.for_limit is Limit.PLASTIC:
        gone = OF_READINGS
    elif given.blows or given.penetration_mm:
        gone = ("penetration_mm", "factor") if given.blows else ("blows",)
    return found | {name: None for name in gone if getattr(stored, name)}


def specimen_differences(given: SpecimenFacts, stored: SpecimenFacts) -> dict[str, Any]:
    """By the fields of Specimen."""
    if given.void_reason:
        return {"void_reason": given.void_reason}
    found = _differing(given, stored, OF_SPECIMENS) | _reading_differences(given, stored)
    if given.purpose not in (Purpose.NATURAL, stored.purpose):
        found["purpose"] = given.purpose.value
    if given.net != stored.net and (given.wet or given.dries):
        found["net"] = given.net
    return found


def is_our_copy(given: ReportedFacts, stored: ReportedFacts) -> bool:
    """Our own AGS4 export respells what was sent to us, rounds what it converts, and adds remarks."""
    return REPORTED_REMARK in given.remarks and REPORTED_REMARK not in stored.remarks


def reported_differences(given: ReportedFacts, stored: ReportedFacts) -> dict[str, str]:
    """In the words that go with its figures."""
    if is_our_copy(given, stored):
        return {}
    values = ((name, getattr(given, name)) for name in ("method", "preparation", "remarks"))
    return {name: new for name, new in values if not _same(name, new, getattr(stored, name))}


def are_among(given: Sequence[Mass], stored: Iterable[Mass]) -> bool:
    """In the same order. An export has only the last dry mass, and an old sheet only the first."""
    remaining = map(amount, stored)
    return all(amount(mass) in remaining for mass in given)


def masses_differ(given: SpecimenFacts, stored: SpecimenFacts) -> bool:
    pairs = ((given.tare, stored.tare), (given.wet, stored.wet))
    changed = any(new and amount(new) != amount(old) for new, old in pairs)
    return changed or not are_among(given.dries, stored.dries)


def volume_differs(given: SpecimenFacts, stored: SpecimenFacts) -> bool:
    """An export gives a ring or a cylinder as the volume and mass that follow from it."""
    if given.volume is None or given.volume == stored.volume:
        return False
    if stored.volume is None:
        return True
    sizes = (
        (volume_cm3(given.volume), volume_cm3(stored.volume)),
        (moist_mass_g(given), moist_mass_g(stored)),
    )
    return any(new is not None and (old is None or abs(new - old) > _EXPORTED) for new, old in sizes)


def agrees(given: Decimal | None, stored: Decimal | None) -> bool:
    """To the digits that the file shows."""
    if given is None or stored is None:
        return given is None
    return abs(given - stored) <= Decimal(5).scaleb(int(given.as_tuple().exponent) - 1)


def repeats(given: ReportedFacts, stored: ReportedFacts) -> bool:
    figures = (agrees(getattr(given, name), getattr(stored, name)) for name in ("w", "rho", "rho_d"))
    return depths_agree(given.depth_m, stored.depth_m) and all(figures) and has_bounds(given, stored)


def has_bounds(given: ReportedFacts, stored: ReportedFacts) -> bool:
    """Whether the stored result has each bound that is given."""
    pairs = ((bound, stored.bound(bound.name)) for bound in given.bounds)
    return all(old and old.sign == new.sign and agrees(new.value, old.value) for new, old in pairs)


def our_own(given: ReportedFacts, assessment: Assessment, lab_name: str) -> list[str]:
    """Where our own AGS4 export of this sample has come back, the water contents that it would give now."""
    sample = assessment.facts
    if given.laboratory.strip() != (in_ascii(lab_name).strip() or NOT_STATED):
        return []
    return [
        shown(result.phases, "w", sample, Units.SI, specimen.method)
        for specimen, result in assessment.by_specimen()
        if given.method == in_ascii((specimen.method or sample.method).name).strip()
    ]
