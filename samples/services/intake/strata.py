"""What a boring's strata must be, by whichever way they come in."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from samples.services.audit import Change
from samples.services.editing import check_text
from samples.services.errors import Refused
from samples.soil import display
from samples.soil.facts import Stratum
from samples.soil.units import Units

MOST_STRATA = 500
LONGEST_DESCRIPTION, LONGEST_UNIT = 4000, 100
_DEEPEST_M = Decimal(20000)


def span(stratum: Stratum, units: Units = Units.SI) -> str:
    top, bottom = (display.length(depth, units) for depth in (stratum.top_m, stratum.bottom_m))
    return f"{top} to {bottom} {units.length}"


def check_one(stratum: Stratum) -> None:
    if stratum.top_m < 0:
        raise Refused("Depths are measured down from the ground, so none is negative.", field="top_m")
    if stratum.bottom_m <= stratum.top_m:
        raise Refused("The bottom must be deeper than the top.", field="bottom_m")
    if stratum.bottom_m > _DEEPEST_M:
        raise Refused(f"No boring is deeper than {_DEEPEST_M:,} m.", field="bottom_m")
    check_text(stratum.description, "description", LONGEST_DESCRIPTION)
    check_text(stratum.unit, "unit", LONGEST_UNIT)


def overlaps(strata: Sequence[Stratum]) -> Iterator[tuple[Stratum, Stratum]]:
    """Each upper one with the one that begins inside it. A gap between two is allowed."""
    for upper, lower in pairwise(sorted(strata, key=lambda each: (each.top_m, each.bottom_m))):
        if lower.top_m < upper.bottom_m:
            yield upper, lower


def check_count(count: int) -> None:
    if count > MOST_STRATA:
        raise Refused(f"These are {count:,} strata; a boring can have {MOST_STRATA}.")


def checked(strata: Sequence[Stratum], units: Units = Units.SI) -> tuple[Stratum, ...]:
    """From the top down."""
    check_count(len(strata))
    for stratum in strata:
        check_one(stratum)
    for upper, lower in overlaps(strata):
        raise Refused(f"The strata {span(upper, units)} and {span(lower, units)} overlap.", field="top_m")
    return tuple(sorted(strata, key=lambda each: each.top_m))


def in_words(stratum: Stratum | None) -> str:
    if stratum is None:
        return ""
    weights = {"γ": stratum.gamma, "γsat": stratum.gamma_sat}
    said = [
        stratum.description or "No description",
        stratum.unit and f"unit {stratum.unit}",
        *(f"{name} {display.rounded(each, 2)} kN/m³" for name, each in weights.items() if each is not None),
    ]
    return "; ".join(filter(None, said))


def changes(before: Sequence[Stratum], after: Sequence[Stratum]) -> list[Change]:
    """For the boring's history. Empty only where nothing differs."""
    old, new = ({(each.top_m, each.bottom_m): each for each in strata} for strata in (before, after))
    return [
        (f"Stratum {span((old | new)[depths])}", in_words(old.get(depths)), in_words(new.get(depths)))
        for depths in sorted(old | new)
        if old.get(depths) != new.get(depths)
    ]


def part_of(stratum: Stratum, name: str = "", text: str = "") -> tuple[str, str]:
    """A text of a stratum, or without a `name` its depths, as `AuditEntry.replaced` holds them."""
    return f"stratum.{name or 'depths'}", f"{stratum.top_m:.2f} {stratum.bottom_m:.2f}: {text}"


def replaced(before: Sequence[Stratum], after: Sequence[Stratum]) -> list[list[str]]:
    """What a person took away, which no import may put back."""

    def parts(strata: Sequence[Stratum]) -> set[tuple[str, str]]:
        words = ((each, name, getattr(each, name)) for each in strata for name in ("description", "unit"))
        return {*map(part_of, strata), *(part_of(*each) for each in words if each[2])}

    return [list(each) for each in sorted(parts(before) - parts(after))]
