"""Units as people write them, and their conversion to the solver's ratios."""

import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction

from samples.soil.display import rounded
from samples.soil.solver.quantities import WEIGHED, Kind
from samples.soil.units import GRAMS_PER_POUND, GRAVITY, METRES_PER_FOOT, Units

_FOOT, _POUND = Fraction(METRES_PER_FOOT), Fraction(GRAMS_PER_POUND) / 1000
_MILLI = Fraction(1, 1000)
_QUARTER_PI = Fraction(math.pi) / 4


@dataclass(frozen=True)
class Unit:
    name: str
    size: Fraction | int  # in kg, m and m³; in N where it is a force
    system: Units | None = Units.SI
    force: bool = False


def _spelled(*rows: tuple[Unit, str]) -> dict[str, Unit]:
    return {spelling: unit for unit, others in rows for spelling in (unit.name.lower(), *others.split())}


_MASSES = _spelled(
    (Unit("g", _MILLI), "gm gr gf gram gramme"),
    (Unit("kg", 1), "kgf kilo kilogram"),
    (Unit("t", 1000), "tf tonne"),
    (Unit("N", 1, force=True), "newton"),
    (Unit("kN", 1000, force=True), "kilonewton"),
    (Unit("MN", 1_000_000, force=True), ""),
    (Unit("lb", _POUND, Units.US), "lbf lbm pound"),
    (Unit("oz", _POUND / 16, Units.US), "ounce"),
    (Unit("kip", _POUND * 1000, Units.US), ""),
)
_LENGTHS = _spelled(
    (Unit("mm", _MILLI), "millimetre millimeter"),
    (Unit("cm", Fraction(1, 100)), "centimetre centimeter"),
    (Unit("dm", Fraction(1, 10)), ""),
    (Unit("m", 1), "metre meter"),
    (Unit("in", _FOOT / 12, Units.US), 'inch inches "'),
    (Unit("ft", _FOOT, Units.US), "foot feet '"),
    (Unit("yd", _FOOT * 3, Units.US), "yard"),
)
_CUBES = {spelling: Unit(f"{unit.name}3", unit.size**3, unit.system) for spelling, unit in _LENGTHS.items()}
_VOLUMES = {
    **{form.format(side): unit for side, unit in _CUBES.items() for form in ("{}3", "cu{}", "cubic{}")},
    **_spelled(
        (_CUBES["cm"], "cc"),
        (_CUBES["ft"], "cf cft"),
        (_CUBES["yd"], "cy"),
        (Unit("mL", _MILLI**2), "millilitre milliliter"),
        (Unit("L", _MILLI), "litre liter"),
    ),
}
_MEGAGRAM = Unit("Mg", 1000)
_PCF = Unit("pcf", _POUND / _FOOT**3, Units.US)
_PLAIN, _PERCENT = Unit("", 1, None), Unit("%", Fraction(1, 100), None)
_SHORT_DENSITIES = _spelled(
    (_PCF, ""), (Unit("kcf", _PCF.size * 1000, Units.US), ""), (Unit("pci", _PCF.size * 1728, Units.US), "")
)
_PERCENTS = _spelled((_PERCENT, "pct percent"))

_DENSITY_CHOICES = "kN/m3, kg/m3, g/cm3, Mg/m3, t/m3, pcf, lb/ft3, or any mass or weight over a volume"
_LENGTH_CHOICES = "mm, cm, m, in, ft, yd"
CHOICES = {
    Kind.RATIO: "no unit",
    Kind.PERCENT: "% or no unit",
    Kind.UNIT_WEIGHT: _DENSITY_CHOICES,
    Kind.DENSITY: _DENSITY_CHOICES,
    Kind.MASS: "g, kg, Mg, t, N, kN, MN, lb, oz, kip",
    Kind.VOLUME: "mm3, cm3, cc, mL, L, m3, in3, ft3, yd3",
    Kind.LENGTH: _LENGTH_CHOICES,
    Kind.DIAMETER: _LENGTH_CHOICES,
}
_STANDARD = {
    Kind.UNIT_WEIGHT: ("kN/m3", "pcf"),
    Kind.DENSITY: ("kg/m3", "pcf"),
    Kind.MASS: ("kg", "lb"),
    Kind.VOLUME: ("m3", "ft3"),
    Kind.LENGTH: ("m", "ft"),
    Kind.DIAMETER: ("m", "ft"),
    Kind.PERCENT: ("%", "%"),
    Kind.RATIO: ("", ""),
}


def _look_up(table: dict[str, Unit], text: str) -> Unit | None:
    return table.get(text) or table.get(text.removesuffix("s"))


def _density(text: str) -> Unit | None:
    if text in _SHORT_DENSITIES:
        return _SHORT_DENSITIES[text]
    found = re.fullmatch(r"(.+?)(?:/|per)(.+)", text) or re.fullmatch(r"(.+?)(cm|dm|m|ft|in)-3", text)
    if found is None:
        return None
    volume = _CUBES[found[2]] if text.endswith("-3") and found[2] in _CUBES else _look_up(_VOLUMES, found[2])
    # No soil weighs milligrams to the cubic metre, so this is Mg in whatever case.
    mass = _MEGAGRAM if found[1] == "mg" and volume == _CUBES["m"] else _look_up(_MASSES, found[1])
    if mass is None or volume is None:
        return None
    system = mass.system if mass.system is volume.system else Units.SI
    return Unit(f"{mass.name}/{volume.name}", Fraction(mass.size) / volume.size, system, mass.force)


def find_unit(text: str, kind: Kind) -> Unit | None:
    """The unit that a text names, if it measures this kind of quantity."""
    text = re.sub(r"[\s^*.·⋅()\[\]]", "", unicodedata.normalize("NFKC", text)).replace("−", "-")
    lower = text.lower()
    match kind:
        case Kind.RATIO | Kind.PERCENT:
            return _PERCENTS.get(lower) if text else _PLAIN
        case Kind.UNIT_WEIGHT | Kind.DENSITY:
            return _density(lower)
        case Kind.MASS if text in ("Mg", "mN"):
            return _MEGAGRAM if text == "Mg" else None
        case Kind.MASS:
            return _look_up(_MASSES, lower)
        case Kind.VOLUME:
            return _look_up(_VOLUMES, lower)
        case Kind.LENGTH | Kind.DIAMETER:
            return _look_up(_LENGTHS, lower)


def unit_named(name: str, kind: Kind) -> Unit:
    """For units that the code itself names."""
    unit = find_unit(name, kind)
    assert unit is not None, name
    return unit


def standard_unit(kind: Kind, units: Units) -> Unit:
    """The unit of answers, and of a number typed without one."""
    return unit_named(_STANDARD[kind][units is Units.US], kind)


@dataclass(frozen=True)
class Water:
    """The density of water in kg/m³, and the gravity that turns masses into weights."""

    density: Fraction = Fraction(1000)
    gravity: Fraction = Fraction(GRAVITY)

    def _scale(self, unit: Unit, kind: Kind) -> Fraction:
        size = unit.size / self.gravity if unit.force else Fraction(unit.size)
        return size / self.density if kind in WEIGHED else size

    def ratio(self, number: Fraction, unit: Unit, kind: Kind) -> Fraction:
        scaled = number * self._scale(unit, kind)
        return _QUARTER_PI * scaled * abs(scaled) if kind is Kind.DIAMETER else scaled

    def number(self, ratio: Fraction, unit: Unit, kind: Kind) -> Decimal:
        if kind is Kind.DIAMETER:
            square = _decimal(ratio / _QUARTER_PI / unit.size**2)
            return abs(square).sqrt().copy_sign(square)
        return _decimal(ratio / self._scale(unit, kind))


TEXTBOOK_US_WATER = Water(Fraction("62.4") * _PCF.size)


def _decimal(number: Fraction) -> Decimal:
    return Decimal(number.numerator) / number.denominator


def figures(number: Decimal) -> str:
    """To four significant figures, but with every whole digit."""
    places = max(0, 3 - Context(prec=4).plus(number).adjusted()) if number else 0
    return f"{number:.3e}" if abs(number) >= 10**15 else rounded(number, places)


def with_unit(number: str, unit: Unit) -> str:
    return f"{number} {unit.name}".rstrip()
