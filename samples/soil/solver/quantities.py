"""Every quantity as a ratio of two linear forms. A mass stands as the volume of water as heavy."""

import re
from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

from samples.soil.solver.linear import Form, unknowns

THEN = "then."


class State(NamedTuple):
    """What may change while the solids stay the same."""

    voids: Form
    water: Form
    area: Form


# ONE is the constant that gives the problem a size; LOOSEST and DENSEST are the voids at emax and emin.
ONE, VS, MS, VV, VW, AREA, VV_THEN, VW_THEN, AREA_THEN, LOOSEST, DENSEST = unknowns(11)
FIRST, SECOND = State(VV, VW, AREA), State(VV_THEN, VW_THEN, AREA_THEN)


class Kind(Enum):
    RATIO = "a plain number"
    PERCENT = "a percentage"
    UNIT_WEIGHT = "a unit weight"
    DENSITY = "a density"
    MASS = "a mass or weight"
    VOLUME = "a volume"
    LENGTH = "a length"
    DIAMETER = "a diameter"  # stands as the area of its circle


WEIGHED = (Kind.UNIT_WEIGHT, Kind.DENSITY, Kind.MASS)


class Topic(Enum):
    STATE = "Ratios"
    WEIGHT = "Unit weights and densities"
    SIZE = "Masses and volumes"
    CYLINDER = "Cylinder or layer"
    PACKING = "Relative density"
    CHANGE = "From the first state to the second"


@dataclass(frozen=True)
class Quantity:
    name: str
    symbol: str  # in `notation`
    words: str
    kind: Kind
    topic: Topic
    top: Form
    bottom: Form

    @property
    def of_second_state(self) -> bool:
        return self.name.startswith(THEN) or self.topic is Topic.CHANGE


def _state(state: State) -> list[Quantity]:
    voids, water, area = state
    whole, mass, air = VS + voids, MS + water, voids - water
    percent, ratio = (Kind.PERCENT, Topic.STATE), (Kind.RATIO, Topic.STATE)
    weight, density = (Kind.UNIT_WEIGHT, Topic.WEIGHT), (Kind.DENSITY, Topic.WEIGHT)
    weighed, measured = (Kind.MASS, Topic.SIZE), (Kind.VOLUME, Topic.SIZE)
    return [
        Quantity("w", "w", "water content", *percent, water, MS),
        Quantity("e", "e", "void ratio", *ratio, voids, VS),
        Quantity("n", "n", "porosity", *percent, voids, whole),
        Quantity("S", "S", "degree of saturation", *percent, water, voids),
        Quantity("A", "A", "air content", *percent, air, whole),
        Quantity("Gs", "G_{s}", "specific gravity", *ratio, MS, VS),
        Quantity("gamma", "γ", "moist unit weight", *weight, mass, whole),
        Quantity("gamma_d", "γ_{d}", "dry unit weight", *weight, MS, whole),
        Quantity("gamma_sat", "γ_{sat}", "saturated unit weight", *weight, MS + voids, whole),
        Quantity("gamma_sub", "γ_{sub}", "submerged unit weight", *weight, MS - VS, whole),
        Quantity("rho", "ρ", "moist density", *density, mass, whole),
        Quantity("rho_d", "ρ_{d}", "dry density", *density, MS, whole),
        Quantity("M", "M", "total mass", *weighed, mass, ONE),
        Quantity("Ms", "M_{s}", "mass of solids", *weighed, MS, ONE),
        Quantity("Mw", "M_{w}", "mass of water", *weighed, water, ONE),
        Quantity("V", "V", "total volume", *measured, whole, ONE),
        Quantity("Vs", "V_{s}", "volume of solids", *measured, VS, ONE),
        Quantity("Vv", "V_{v}", "volume of voids", *measured, voids, ONE),
        Quantity("Vw", "V_{w}", "volume of water", *measured, water, ONE),
        Quantity("Va", "V_{a}", "volume of air", *measured, air, ONE),
        Quantity("D", "D", "diameter", Kind.DIAMETER, Topic.CYLINDER, area, ONE),
        Quantity("H", "H", "height", Kind.LENGTH, Topic.CYLINDER, whole, area),
        Quantity(
            "Dr", "D_{r}", "relative density", Kind.PERCENT, Topic.PACKING, LOOSEST - voids, LOOSEST - DENSEST
        ),
    ]


def _second(symbol: str) -> str:
    """Marked with a 2, since a prime would make γ′, the submerged unit weight."""
    return symbol.replace("}", ",2}") if "}" in symbol else symbol + "_{2}"


_LIMIT_RATIO, _LIMIT_WEIGHT = (Kind.RATIO, Topic.PACKING), (Kind.UNIT_WEIGHT, Topic.PACKING)
_WETTING, _SWELLING = VW_THEN - VW, VV_THEN - VV

QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        *_state(FIRST),
        Quantity("e_max", "e_{max}", "loosest void ratio", *_LIMIT_RATIO, LOOSEST, VS),
        Quantity("e_min", "e_{min}", "densest void ratio", *_LIMIT_RATIO, DENSEST, VS),
        Quantity("gamma_d_max", "γ_{d,max}", "densest dry unit weight", *_LIMIT_WEIGHT, MS, VS + DENSEST),
        Quantity("gamma_d_min", "γ_{d,min}", "loosest dry unit weight", *_LIMIT_WEIGHT, MS, VS + LOOSEST),
        *(
            replace(quantity, name=THEN + quantity.name, symbol=_second(quantity.symbol))
            for quantity in _state(SECOND)
        ),
        Quantity(
            "water_added", "ΔM_{w}/V", "water added per volume", Kind.DENSITY, Topic.CHANGE, _WETTING, VS + VV
        ),
        Quantity("Mw_added", "ΔM_{w}", "water added in all", Kind.MASS, Topic.CHANGE, _WETTING, ONE),
        Quantity("volume_change", "ΔV/V", "volume change", Kind.PERCENT, Topic.CHANGE, _SWELLING, VS + VV),
    )
}

# Not an unknown: it sets the scale of all the others.
GAMMA_W = Quantity("gamma_w", "γ_{w}", "unit weight of water", Kind.UNIT_WEIGHT, Topic.WEIGHT, ONE, ONE)
NAMED = {**QUANTITIES, GAMMA_W.name: GAMMA_W}

_MENTION = re.compile(r"`([\w.]+)`")


def with_names(message: str) -> str:
    """Messages put quantities in backticks. This spells them as they are typed."""
    return _MENTION.sub(r"\1", message)


def with_symbols(message: str) -> str:
    """The message in `notation`, with symbols for its quantities."""
    return re.sub(r"(?<=[a-z])3\b", "³", _MENTION.sub(lambda found: NAMED[found[1]].symbol, message))
