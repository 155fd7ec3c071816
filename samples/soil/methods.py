"""Test methods as data. The figures are those commonly quoted; labs check them against their own copy."""

from decimal import Decimal
from enum import StrEnum

from samples.soil.frozen import Frozen


class Reporting(StrEnum):
    TENTH = "tenth"
    WHOLE = "whole"
    TENTH_BELOW_100 = "tenth-below-100"
    TWO_FIGURES = "two-figures"


class LeastMass(Frozen):
    particle_mm: Decimal
    wet_g: Decimal


class Method(Frozen):
    name: str = "USACE"
    oven_min_c: Decimal = Decimal(105)
    oven_max_c: Decimal = Decimal(115)
    hours_clean_sand: Decimal = Decimal(4)
    hours_other: Decimal = Decimal(16)
    least_masses: tuple[LeastMass, ...] = ()
    constant_mass_pct: Decimal = Decimal("0.1")
    reporting: Reporting = Reporting.TENTH


class Apparatus(StrEnum):
    CUP = "cup"
    CONE_80 = "cone-80"
    CONE_60 = "cone-60"

    @property
    def words(self) -> str:
        return {"cup": "cup", "cone-80": "80 g, 30° cone", "cone-60": "60 g, 60° cone"}[self]

    @property
    def reading(self) -> str:
        return "blows" if self is Apparatus.CUP else "penetration"

    @property
    def unit(self) -> str:
        return "blows" if self is Apparatus.CUP else "mm"

    @property
    def logarithmic(self) -> bool:
        """Whether w is a straight line on the logarithm of the reading."""
        return self is not Apparatus.CONE_80


class LimitsMethod(Frozen):
    """Readings are in blows or mm, and tolerances in points of w."""

    apparatus: Apparatus
    read_at: Decimal
    lowest: Decimal
    highest: Decimal
    fewest_points: int
    threads_tolerance: Decimal
    fewest_threads: int = 2
    one_point_lowest: Decimal = Decimal(20)
    one_point_highest: Decimal = Decimal(30)
    one_point_exponent: Decimal = Decimal("0.121")  # for the cup; a cone's factor is typed
    one_point_tolerance: Decimal = Decimal(1)


def _cone(apparatus: Apparatus, read_at: int, lowest: int, highest: int) -> LimitsMethod:
    low, high = Decimal(lowest), Decimal(highest)
    return LimitsMethod(
        apparatus,
        Decimal(read_at),
        low,
        high,
        4,
        Decimal("0.5"),
        one_point_lowest=low,
        one_point_highest=high,
    )


LIMITS_METHODS = {
    Apparatus.CUP: LimitsMethod(Apparatus.CUP, Decimal(25), Decimal(15), Decimal(35), 3, Decimal("1.4")),
    Apparatus.CONE_80: _cone(Apparatus.CONE_80, 20, 15, 25),
    Apparatus.CONE_60: _cone(Apparatus.CONE_60, 10, 7, 15),
}
CONES = {cone.value: cone.words for cone in (Apparatus.CONE_80, Apparatus.CONE_60)}
EFFORTS = {"standard": "Standard (2.5 kg rammer)", "modified": "Modified (4.5 kg rammer)"}


def _table(*rows: tuple[str, int]) -> tuple[LeastMass, ...]:
    return tuple(LeastMass(Decimal(size), Decimal(grams)) for size, grams in rows)


DEFAULT_METHOD = Method()

BUILT_IN = (
    DEFAULT_METHOD,
    Method(
        name="ASTM D2216 A",
        hours_clean_sand=Decimal(12),
        hours_other=Decimal(12),
        least_masses=_table(("2", 20), ("4.75", 20), ("9.5", 50), ("19", 250), ("37.5", 1000), ("75", 5000)),
        constant_mass_pct=Decimal(1),
        reporting=Reporting.WHOLE,
    ),
    Method(
        name="ASTM D2216 B",
        hours_clean_sand=Decimal(12),
        hours_other=Decimal(12),
        least_masses=_table(
            ("2", 20), ("4.75", 100), ("9.5", 500), ("19", 2500), ("37.5", 10_000), ("75", 50_000)
        ),
    ),
    Method(
        name="AASHTO T 265",
        hours_clean_sand=Decimal(15),
        hours_other=Decimal(15),
        least_masses=_table(("0.425", 10), ("4.75", 100), ("12.5", 300), ("25", 500), ("50", 1000)),
    ),
    Method(
        name="ISO 17892-1",
        oven_max_c=Decimal(110),
        least_masses=_table(("0.063", 30), ("2", 100), ("10", 500), ("31.5", 3000), ("63", 21_000)),
        reporting=Reporting.TENTH_BELOW_100,
    ),
    Method(
        name="IS 2720 part 2",
        hours_clean_sand=Decimal(16),
        least_masses=_table(
            ("0.425", 25), ("2", 50), ("4.75", 200), ("9.5", 300), ("19", 500), ("37.5", 1000)
        ),
        reporting=Reporting.TWO_FIGURES,
    ),
)


def effort_words(effort: str) -> str:
    return EFFORTS.get(effort, effort)
