"""Display units. Records hold g, m and g/cm³ and convert exactly, so ratios never change with the units."""

from decimal import Decimal
from enum import StrEnum

GRAVITY = Decimal("9.81")
METRES_PER_FOOT = Decimal("0.3048")
GRAMS_PER_POUND = Decimal("453.59237")
PCF_PER_G_CM3 = (100 * METRES_PER_FOOT) ** 3 / GRAMS_PER_POUND


class Units(StrEnum):
    SI = "si"
    US = "us"
    MG = "mg"  # SI, with densities in place of unit weights

    @property
    def by_weight(self) -> "Units":
        """The same system with unit weights, which is what programs are given unless they ask."""
        return Units.SI if self is Units.MG else self

    @property
    def length(self) -> str:
        return "ft" if self is Units.US else "m"

    @property
    def weight(self) -> str:
        return {Units.SI: "kN/m³", Units.US: "pcf", Units.MG: "Mg/m³"}[self]

    @property
    def gamma(self) -> str:
        """The symbol of what `weight` measures."""
        return "ρ" if self is Units.MG else "γ"

    @property
    def gamma_w(self) -> Decimal:
        """The unit weight of 1 g/cm³."""
        return _GAMMA_W[self]

    @property
    def stress(self) -> str:
        return "psf" if self is Units.US else "kPa"

    def of_weight(self, kn_m3: Decimal) -> Decimal:
        return kn_m3 * self.gamma_w / GRAVITY

    def of_stress(self, kpa: Decimal) -> Decimal:
        """So that a unit weight in pcf times a thickness in feet gives it."""
        return self.of_weight(kpa) / self.metres if self is Units.US else kpa

    @property
    def metres(self) -> Decimal:
        """The length unit in metres."""
        return _METRES[self]


_GAMMA_W = {Units.SI: GRAVITY, Units.US: PCF_PER_G_CM3, Units.MG: Decimal(1)}
_METRES = {Units.SI: Decimal(1), Units.US: METRES_PER_FOOT, Units.MG: Decimal(1)}
SYSTEMS = [Units.SI.value, Units.US.value]
