"""Vertical stress down a boring, in still water. Stresses are in kPa and unit weights in kN/m³."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from samples.soil import display
from samples.soil.facts import Stratum
from samples.soil.profile import BoringProfile, Spread, Summary
from samples.soil.quantities import QUANTITIES
from samples.soil.units import GRAVITY, Units

_ZERO = Decimal(0)


class Level(NamedTuple):
    depth_m: Decimal
    total: Decimal
    pore: Decimal
    assumed: bool = False  # by any unit weight above it
    draft: bool = False

    @property
    def effective(self) -> Decimal:
        return self.total - self.pore


class Step(NamedTuple):
    """One line of the working: a stratum, or its part on one side of the water table."""

    stratum: Stratum
    top_m: Decimal
    quantity: str  # "gamma" or "gamma_sat"
    weight: Decimal
    mean_of: Spread | None  # None where an engineer entered the weight
    foot: Level


class Lack(NamedTuple):
    """Why the stresses end where they do."""

    top_m: Decimal | None = None  # None where it is the water table that is lacking
    bottom_m: Decimal | None = None
    quantity: str = ""  # empty where no stratum is logged between the two

    def in_words(self, units: Units, among: str = "") -> str:
        """`among` says which results were looked at, where the boring may have others."""
        if self.top_m is None:
            return "No stress can be worked out, as no water table is stated."
        top, bottom = (display.length(depth, units) for depth in (self.top_m, self.bottom_m))
        span, below = f"from {top} to {bottom} {units.length}", f"below {top} {units.length}"
        if not self.quantity:
            return f"Stresses are unknown {below}, as no stratum is logged {span}."
        lacks = (
            f"has no {QUANTITIES[units][self.quantity].symbol}, measured or entered{among and f', {among}'}"
        )
        return f"Stresses are unknown {below}, as the ground {span} {lacks}."

    @property
    def remedy(self) -> str:
        if self.top_m is None:
            return "Give its depth. If no water was met, give a depth below the last stratum."
        if not self.quantity:
            return "Log a stratum there."
        needs = "a volume" if self.quantity == "gamma" else "a Gs, and a volume or “saturated”"
        return f"Give one of its samples {needs}, or enter a value to assume."


@dataclass(frozen=True)
class Stresses:
    surface: Level | None = None  # not zero where water stands above the ground
    steps: tuple[Step, ...] = ()
    lack: Lack | None = None

    @property
    def levels(self) -> list[Level]:
        """At the surface, the water table and the foot of each stratum. Between them all is linear."""
        return [self.surface, *(step.foot for step in self.steps)] if self.surface else []


def _sides(stratum: Stratum, water_m: Decimal) -> Iterator[tuple[Decimal, Decimal, str]]:
    top, bottom = stratum.top_m, stratum.bottom_m
    if top < water_m:
        yield top, min(bottom, water_m), "gamma"
    if water_m < bottom:
        yield max(top, water_m), bottom, "gamma_sat"


def _weight(stratum: Stratum, summary: Summary, quantity: str) -> tuple[Decimal | None, Spread | None]:
    """An engineer's value goes before the mean."""
    if (entered := getattr(stratum, quantity)) is not None:
        return entered, None
    spread = summary.spreads.get(quantity)
    return (spread.mean if spread else None), spread


def stresses(profile: BoringProfile) -> Stresses:
    water_m = profile.boring.water_table_m
    if not profile.strata:
        return Stresses()
    if water_m is None:
        return Stresses(lack=Lack())
    standing = GRAVITY * max(-water_m, _ZERO)
    level = surface = Level(_ZERO, standing, standing)
    steps: list[Step] = []
    for stratum, summary in profile.strata:
        if stratum.top_m > level.depth_m:
            return Stresses(surface, tuple(steps), Lack(level.depth_m, stratum.top_m))
        for top, bottom, quantity in _sides(stratum, water_m):
            weight, spread = _weight(stratum, summary, quantity)
            if weight is None:
                return Stresses(surface, tuple(steps), Lack(top, bottom, quantity))
            level = Level(
                bottom,
                total=level.total + weight * (bottom - top),
                pore=GRAVITY * max(bottom - water_m, _ZERO),
                assumed=level.assumed or spread is None or spread.assumed > 0,
                draft=level.draft or (spread is not None and spread.drafts > 0),
            )
            steps.append(Step(stratum, top, quantity, weight, spread, level))
    return Stresses(surface, tuple(steps))
