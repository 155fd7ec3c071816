"""Whether density, water content and Gs can belong to one soil, and to a soil of this type."""

from decimal import Decimal

from msgspec.structs import replace

from samples.soil import display
from samples.soil.checks.words import figure, grams, opening, per_cent
from samples.soil.facts import SampleFacts, SpecimenFacts
from samples.soil.flags import Code, Flag
from samples.soil.phases import HUNDRED, dry_density, saturation_pct, void_ratio
from samples.soil.results import Basis, Phases
from samples.soil.typical import MINERAL_GS, ORGANIC_GS, Span, Typical, typical_for
from samples.soil.units import GRAVITY
from samples.soil.volumes import moist_mass_g, overruled_cm3, volume_cm3
from samples.soil.wording import listed

_VOLUME_ALLOWANCE = Decimal("1.01")
_ASSUMED_GS_ALLOWANCE = Decimal("0.10")
_IMPOSSIBLE_S = 110
_ANY_SOIL_KN_M3 = Span(Decimal(8), Decimal(26))
_WETTER_THAN_LOOSEST = Decimal("1.25")
_WETTEST_SOIL_PCT = 3000
_USUAL_GS = Decimal("2.70")


def spoilt(values: Phases) -> Phases:
    """Without anything that rests on the void ratio."""
    return replace(values, e=None, n=None, S=None, A=None, Dr=None, rho_sat=None, rho_sub=None)


def no_density(specimen: SpecimenFacts) -> Flag:
    mass = moist_mass_g(specimen)
    volume = volume_cm3(specimen.volume) if specimen.volume else None
    if volume is not None and volume <= 0:
        problem = f"The readings give a volume of {figure(volume, 1)} cm³"
    elif mass is not None and mass <= 0:
        problem = f"The readings give the measured piece a mass of {grams(mass)}"
    else:
        problem = "The readings of the volume are incomplete or impossible"
    return Flag(Code.VOIDS_IMPOSSIBLE, f"{problem}, so there is no density. Correct or remove the volume.")


def two_volumes(specimen: SpecimenFacts) -> Flag | None:
    volume = specimen.volume
    if volume is None or (by_dimensions := overruled_cm3(volume)) is None:
        return None
    return Flag(
        Code.OUT_OF_RANGE,
        f"The ring’s volume is given as {volume.volume_cm3:f} cm³, which is used, but its diameter and "
        f"height give {figure(by_dimensions, 2)} cm³. Clear the one that is wrong.",
    )


def voids_fault(sample: SampleFacts, values: Phases) -> Flag | None:
    """For a measured density: more solids or more water than the volume has room for."""
    gs, w, rho = sample.gs, values.w, values.rho
    if values.basis is not Basis.VOLUME or gs is None or w is None or rho is None:
        return None
    if values.S is not None and values.S <= HUNDRED:
        return None
    rho_d = dry_density(rho=rho, w_pct=w)
    gs_words = display.gs_words(gs, measured=sample.gs_measured)
    advice = "Check the volume, the mass that goes with it, and Gs."
    if values.S is None:
        return Flag(
            Code.VOIDS_IMPOSSIBLE,
            f"A dry density of {figure(rho_d, 3)} g/cm³ leaves no voids with {gs_words}. {advice}",
        )
    kindest_gs = gs if sample.gs_measured else gs + _ASSUMED_GS_ALLOWANCE
    kindest_e = void_ratio(gs=kindest_gs, rho_d=rho_d / _VOLUME_ALLOWANCE)
    least = saturation_pct(w_pct=w, gs=kindest_gs, e=kindest_e)
    if least <= HUNDRED:
        return None
    found = f"A density of {figure(rho, 3)} g/cm³, w of {per_cent(w)} and {gs_words} give a saturation of"
    found += f" {per_cent(values.S)}"
    if least > _IMPOSSIBLE_S:
        return Flag(Code.VOIDS_IMPOSSIBLE, f"{found}: the water does not fit in the voids. {advice}")
    solids_cm3_per_g = 1 / rho_d - w / HUNDRED
    cure = f"Gs {figure(1 / solids_cm3_per_g, 2)}" if solids_cm3_per_g > 0 else "No Gs"
    return Flag(Code.OVERSATURATED, f"{found}. {cure} would make it 100 %. {advice}")


def out_of_range(
    sample: SampleFacts, values: Phases, *, by_type: bool = True, by_density: bool = True
) -> Flag | None:
    """One flag names all that is unusual, since an engineer accepts it as a whole."""
    wet, dense = _too_wet(sample, values, by_type), _impossible_density(values) if by_density else ""
    found = f"{wet} {dense}".strip() or (_unusual_packing(sample, values) if by_type and by_density else "")
    return Flag(Code.OUT_OF_RANGE, found) if found else None


def _soil(sample: SampleFacts, typical: Typical) -> str:
    return f"{typical.soil} ({sample.uscs.strip().upper()})"


def _too_wet(sample: SampleFacts, values: Phases, by_type: bool) -> str:
    if values.w is None:
        return ""
    if values.w > _WETTEST_SOIL_PCT:
        return (
            f"w is {per_cent(values.w)}, and even peat seldom holds over {_WETTEST_SOIL_PCT:,} %. "
            "Check the dry mass and the tare."
        )
    typical = typical_for(sample.uscs) if by_type else None
    if typical is None:
        return ""
    wettest = HUNDRED * typical.e.high / (sample.gs or _USUAL_GS)
    if values.w <= wettest * _WETTER_THAN_LOOSEST:
        return ""
    return (
        f"w is {per_cent(values.w)}, but {_soil(sample, typical)} holds about {figure(wettest, 0)} % when "
        "saturated at its loosest. Check the masses and the soil type."
    )


def _impossible_density(values: Phases) -> str:
    rho = values.rho
    if values.basis is not Basis.VOLUME or rho is None or _ANY_SOIL_KN_M3.holds(rho * GRAVITY):
        return ""
    return (
        f"The density is {figure(rho, 3)} g/cm³ ({figure(rho * GRAVITY, 2)} kN/m³), and soils lie between "
        "0.82 and 2.65 g/cm³ (8 and 26 kN/m³). Check the volume, its unit, and the mass that goes with it."
    )


def _unusual_packing(sample: SampleFacts, values: Phases) -> str:
    typical = typical_for(sample.uscs)
    if typical is None or values.w is None:
        return ""
    unusual = [
        f"{name} is {figure(value, 3)}{unit} (usually {figure(span.low, 2)} to {figure(span.high, 2)})"
        for name, value, unit, span in (
            ("the void ratio", values.e, "", typical.e),
            ("the dry density", values.rho_d, " g/cm³", typical.rho_d),
        )
        if value is not None and not span.holds(value)
    ]
    if not unusual:
        return ""
    suspect = "the volume" if values.basis is Basis.VOLUME else "whether the sample is really saturated"
    return f"For {_soil(sample, typical)}, {listed(unusual)}. Check the soil type, Gs and {suspect}."


def unusual_gs(sample: SampleFacts) -> Flag | None:
    gs = sample.gs
    if gs is None or MINERAL_GS.holds(gs):
        return None
    span, soils = (ORGANIC_GS, "organic soils") if sample.organic else (MINERAL_GS, "most mineral soils")
    if span.holds(gs):
        return None
    return Flag(
        Code.OUT_OF_RANGE,
        f"Gs is {gs}. {opening(soils)} lie between {span.low} and {span.high}. Check Gs and the soil type.",
    )
