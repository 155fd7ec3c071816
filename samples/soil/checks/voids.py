"""Whether density, water content and Gs can belong to one soil, and to a soil of this type."""

from decimal import Decimal

from msgspec.structs import replace

from samples.soil.checks.words import figure, grams, opening, per_cent
from samples.soil.facts import SampleFacts, SpecimenFacts
from samples.soil.flags import Code, Flag
from samples.soil.phases import HUNDRED, dry_density, saturation_pct, void_ratio
from samples.soil.results import Basis, Phases
from samples.soil.soil_types import is_organic
from samples.soil.typical import MINERAL_GS, ORGANIC_GS, Span, typical_for
from samples.soil.units import GRAVITY
from samples.soil.volumes import moist_mass_g, volume_cm3
from samples.soil.wording import listed

_VOLUME_ALLOWANCE = Decimal("1.01")
_ASSUMED_GS_ALLOWANCE = Decimal("0.10")
_IMPOSSIBLE_S = 110
_ANY_SOIL_KN_M3 = Span(Decimal(8), Decimal(26))
_WETTER_THAN_LOOSEST = Decimal("1.25")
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


def voids_fault(sample: SampleFacts, values: Phases) -> Flag | None:
    """For a measured density: more solids or more water than the volume has room for."""
    gs, w, rho = sample.gs, values.w, values.rho
    if values.basis is not Basis.VOLUME or gs is None or w is None or rho is None:
        return None
    if values.S is not None and values.S <= HUNDRED:
        return None
    rho_d = dry_density(rho=rho, w_pct=w)
    gs_words = f"Gs {gs} ({'measured' if sample.gs_measured else 'assumed'})"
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


def out_of_range(sample: SampleFacts, values: Phases, *, by_type: bool = True) -> Flag | None:
    measured = values.basis is Basis.VOLUME
    if measured and values.rho is not None and not _ANY_SOIL_KN_M3.holds(gamma := values.rho * GRAVITY):
        return Flag(
            Code.OUT_OF_RANGE,
            f"The density is {figure(values.rho, 3)} g/cm³ ({figure(gamma, 2)} kN/m³), and soils lie between "
            "8 and 26 kN/m³. Check the volume, its unit, and the mass that goes with it.",
        )
    typical = typical_for(sample.uscs) if by_type else None
    if typical is None or values.w is None:
        return None
    soil = f"{typical.soil} ({sample.uscs.strip().upper()})"
    wettest = HUNDRED * typical.e.high / (sample.gs or _USUAL_GS)
    if values.w > wettest * _WETTER_THAN_LOOSEST:
        return Flag(
            Code.OUT_OF_RANGE,
            f"w is {per_cent(values.w)}, but {soil} holds about {figure(wettest, 0)} % when saturated at "
            "its loosest. Check the masses and the soil type.",
        )
    unusual = [
        f"{name} is {figure(value, 3)}{unit} (usually {figure(span.low, 2)} to {figure(span.high, 2)})"
        for name, value, unit, span in (
            ("the void ratio", values.e, "", typical.e),
            ("the dry density", values.rho_d, " g/cm³", typical.rho_d),
        )
        if value is not None and not span.holds(value)
    ]
    if not unusual:
        return None
    suspect = "the volume" if measured else "whether the sample is really saturated"
    return Flag(Code.OUT_OF_RANGE, f"For {soil}, {listed(unusual)}. Check the soil type, Gs and {suspect}.")


def unusual_gs(sample: SampleFacts) -> Flag | None:
    gs = sample.gs
    if gs is None or MINERAL_GS.holds(gs):
        return None
    organic = is_organic(sample.uscs, sample.description)
    span, soils = (ORGANIC_GS, "organic soils") if organic else (MINERAL_GS, "most mineral soils")
    if span.holds(gs):
        return None
    return Flag(
        Code.OUT_OF_RANGE,
        f"Gs is {gs}. {opening(soils)} lie between {span.low} and {span.high}. Check Gs and the soil type.",
    )
