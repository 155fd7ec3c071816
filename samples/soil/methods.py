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
