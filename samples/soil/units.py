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

    @property
    def length(self) -> str:
        return "m" if self is Units.SI else "ft"

    @property
    def weight(self) -> str:
        return "kN/m³" if self is Units.SI else "pcf"

    @property
    def gamma_w(self) -> Decimal:
        """The unit weight of 1 g/cm³."""
        return GRAVITY if self is Units.SI else PCF_PER_G_CM3

    @property
    def metres(self) -> Decimal:
        """The length unit in metres."""
        return Decimal(1) if self is Units.SI else METRES_PER_FOOT
