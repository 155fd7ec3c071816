"""Typical values by soil type, after NAVFAC DM 7.01, table 6. They guide the eye and one warning."""

from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from samples.soil.frozen import Frozen
from samples.soil.soil_types import symbols
from samples.soil.units import PCF_PER_G_CM3


class Span(NamedTuple):
    low: Decimal
    high: Decimal

    def holds(self, value: Decimal) -> bool:
        return self.low <= value <= self.high


class Typical(Frozen):
    """Named like the fields of Phases, with densities in g/cm³."""

    soil: str
    e: Span
    rho_d: Span
    rho: Span


def _span(text: str, unit: Decimal = Decimal(1)) -> Span:
    low, high = text.split("-")
    return Span(Decimal(low) / unit, Decimal(high) / unit)


def _row(soil: str, e: str, *weights_pcf: str) -> Typical:
    return Typical(soil, _span(e), *(_span(weight, PCF_PER_G_CM3) for weight in weights_pcf))


# The table does not use USCS symbols: pairing them with its rows is our own rough judgement.
_ROWS = {
    "SP": _row("clean uniform sand", "0.40-1.0", "83-118", "84-136"),
    "SW": _row("clean fine to coarse sand", "0.20-0.95", "85-138", "86-148"),
    "SM": _row("silty sand", "0.30-0.90", "87-127", "88-142"),
    "GW GP GM": _row("silty sand and gravel", "0.14-0.85", "89-146", "90-155"),
    "GC": _row("well-graded gravel, sand, silt and clay", "0.13-0.70", "100-148", "125-156"),
    "SC CL": _row("sandy or silty clay", "0.25-1.8", "60-135", "100-147"),
    "ML": _row("inorganic silt", "0.40-1.1", "80-118", "81-136"),
    "MH CH": _row("clay", "0.50-2.4", "50-112", "94-133"),
    "OL": _row("organic silt", "0.55-3.0", "40-110", "87-131"),
    "OH": _row("organic clay", "0.70-4.4", "30-100", "81-125"),
}
_BY_SYMBOL = {symbol: row for key, row in _ROWS.items() for symbol in key.split()}

MINERAL_GS = _span("2.60-2.80")
# From peat up to a mineral soil with little organic matter.
ORGANIC_GS = _span("1.1-2.80")


@lru_cache(maxsize=256)
def typical_for(uscs: str) -> Typical | None:
    """A dual symbol spans both of its rows. Peat, and text that is no symbol, have no range."""
    found = symbols(uscs)
    if not found or "PT" in found:
        return None
    one, other = _BY_SYMBOL[found[0]], _BY_SYMBOL[found[-1]]
    if one is other:
        return one
    pairs = ((getattr(one, name), getattr(other, name)) for name in Typical.__struct_fields__[1:])
    spans = (Span(min(a.low, b.low), max(a.high, b.high)) for a, b in pairs)
    return Typical(f"{one.soil} to {other.soil}", *spans)
