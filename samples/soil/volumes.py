"""A moist piece's volume and density from its raw readings."""

from collections.abc import Sequence
from decimal import Decimal

from samples.soil.facts import SpecimenFacts, Volume, VolumeKind

PI = Decimal("3.141592653589793238462643383")


def mean(values: Sequence[Decimal]) -> Decimal:
    return sum(values, Decimal(0)) / len(values)


def moist_mass_g(specimen: SpecimenFacts) -> Decimal | None:
    """The mass of the measured piece: its own, or else that of the wet soil in the can."""
    volume = specimen.volume
    if volume is None:
        return None
    if volume.kind is VolumeKind.RING and (volume.ring_g is not None or volume.ring_wet_g is not None):
        if volume.ring_g is None or volume.ring_wet_g is None:
            return None
        return volume.ring_wet_g - volume.ring_g
    if volume.moist_g is not None:
        return volume.moist_g
    tare, wet = specimen.tare_g, specimen.wet_g
    return None if tare is None or wet is None else wet - tare


def volume_cm3(volume: Volume) -> Decimal | None:
    if volume.kind is VolumeKind.WAX:
        piece, waxed, immersed = volume.moist_g, volume.waxed_g, volume.waxed_in_water_g
        if piece is None or waxed is None or immersed is None or not volume.wax_density:
            return None
        if waxed < piece or volume.wax_density < 0:
            return None
        return (waxed - immersed) - (waxed - piece) / volume.wax_density
    if volume.volume_cm3 is None and volume.diameters_mm and volume.heights_mm:
        if min(*volume.diameters_mm, *volume.heights_mm) <= 0:
            return None
        return PI * mean(volume.diameters_mm) ** 2 * mean(volume.heights_mm) / 4000
    return volume.volume_cm3


def measured_density(specimen: SpecimenFacts) -> Decimal | None:
    """In g/cm³; None without a positive mass and volume."""
    if specimen.volume is None:
        return None
    mass, volume = moist_mass_g(specimen), volume_cm3(specimen.volume)
    if mass is None or volume is None or mass <= 0 or volume <= 0:
        return None
    return mass / volume
