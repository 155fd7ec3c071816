"""The one more reading that a limits can has, and those that cannot stand together."""

from decimal import Decimal
from typing import NamedTuple, Protocol

from samples.soil.facts import Limit, Purpose


class Read(Protocol):
    """A specimen's record, or its facts."""

    @property
    def purpose(self) -> str: ...
    @property
    def limit(self) -> str | None: ...
    @property
    def blows(self) -> int | None: ...
    @property
    def penetration_mm(self) -> Decimal | None: ...
    @property
    def factor(self) -> Decimal | None: ...


class Fault(NamedTuple):
    field: str
    why: str


def reading_fault(can: Read) -> Fault | None:
    """A missing reading is no fault here: the can is saved, and its test is flagged."""
    given = [name for name in ("blows", "penetration_mm", "factor", "limit") if getattr(can, name)]
    if given and can.purpose != Purpose.LIMITS:
        return Fault(given[0], "Only a can of a limits test has this. Clear it, or change the purpose.")
    if can.blows and can.penetration_mm:
        return Fault("penetration_mm", "Give the blows or the penetration, not both.")
    if can.limit == Limit.PLASTIC and (can.blows or can.penetration_mm):
        return Fault(given[0], "A can of threads for the plastic limit has no blows or penetration.")
    if can.factor and not can.penetration_mm:
        return Fault("factor", "A factor goes with a penetration.")
    return None


def reading_words(can: Read) -> str:
    """Such as "26 blows"; empty where it has none."""
    if can.blows is not None:
        return f"{can.blows} blows"
    if can.penetration_mm is not None:
        return f"{can.penetration_mm:f} mm" + (f", factor {can.factor:f}" if can.factor else "")
    return "plastic limit" if can.limit == Limit.PLASTIC else ""
