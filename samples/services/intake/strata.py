"""What a boring's strata must be, by whichever way they come in."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from msgspec.structs import replace

from samples.services.audit import Change
from samples.services.editing import check_text
from samples.services.errors import Refused
from samples.soil import display, logged
from samples.soil.descriptions import soil_in
from samples.soil.facts import Stratum
from samples.soil.units import GRAVITY, Units

MOST_STRATA = 500
LONGEST_DESCRIPTION, LONGEST_UNIT = 4000, 100
WEIGHTS = ("gamma", "gamma_sat")
ENGINEERS_ONLY = "Only an engineer may enter, change, move or remove an assumed weight."
_DEEPEST_M = Decimal(20000)
_LIGHTEST, _HEAVIEST = Decimal("0.1"), Decimal(40)  # kN/m³, from foam blocks to ore
# Hardly any fill lies between foam and foamed glass, but every soil's density in Mg/m³ does.
_LIKE_A_DENSITY = (Decimal(1), Decimal("2.8"))


def span(stratum: Stratum, units: Units = Units.SI) -> str:
    top, bottom = (display.length(depth, units) for depth in (stratum.top_m, stratum.bottom_m))
    return f"{top} to {bottom} {units.length}"


def _weight(kn_m3: Decimal, units: Units) -> str:
    return f"{logged.weight(kn_m3, units)} {units.weight}"


def _check_weights(stratum: Stratum, units: Units) -> None:
    gamma, saturated, symbol = stratum.gamma, stratum.gamma_sat, units.gamma
    if gamma is not None and not _LIGHTEST <= gamma <= _HEAVIEST:
        least, most = _weight(_LIGHTEST, units), _weight(_HEAVIEST, units)
        raise Refused(f"{symbol} must be from {least} to {most}.", field="gamma")
    # Whoever works in densities has not typed one for a unit weight.
    if gamma is not None and units is not Units.MG and _LIKE_A_DENSITY[0] <= gamma <= _LIKE_A_DENSITY[1]:
        usual = _weight(Decimal(19), units)
        raise Refused(f"{_weight(gamma, units)} is too light for soil, which is near {usual}.", field="gamma")
    if saturated is not None and not GRAVITY < saturated <= _HEAVIEST:
        least, most = _weight(GRAVITY, units), _weight(_HEAVIEST, units)
        raise Refused(f"{symbol}sat must be above water’s {least}, and at most {most}.", field="gamma_sat")
    if gamma is not None and saturated is not None and saturated < gamma:
        raise Refused(f"{symbol}sat cannot be less than {symbol}.", field="gamma_sat")


def check_one(stratum: Stratum, units: Units = Units.SI) -> None:
    if stratum.top_m < 0:
        raise Refused("Depths are measured down from the ground, so none is negative.", field="top_m")
    if stratum.bottom_m <= stratum.top_m:
        raise Refused("The bottom must be deeper than the top.", field="bottom_m")
    if stratum.bottom_m > _DEEPEST_M:
        raise Refused(f"No boring is deeper than {_DEEPEST_M:,} m.", field="bottom_m")
    check_text(stratum.description, "description", LONGEST_DESCRIPTION)
    check_text(stratum.unit, "unit", LONGEST_UNIT)
    _check_weights(stratum, units)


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
        try:
            check_one(stratum, units)
        except Refused as why:
            raise Refused(f"Stratum {span(stratum, units)}: {why}", field=why.field) from why
    for upper, lower in overlaps(strata):
        raise Refused(f"The strata {span(upper, units)} and {span(lower, units)} overlap.", field="top_m")
    return tuple(sorted(strata, key=lambda each: each.top_m))


def _is_same(old: Stratum, new: Stratum) -> bool:
    """At the same depths; or it has moved or been split, and is still described as the same soil."""
    shared = (old.top_m == new.top_m, old.bottom_m == new.bottom_m)
    if all(shared) or not (old.top_m < new.bottom_m and new.top_m < old.bottom_m):
        return all(shared)
    soil = soil_in(old.description)
    return old.description == new.description or (
        any(shared) and bool(soil.main) and soil == soil_in(new.description)
    )


def with_rows(before: Sequence[Stratum], after: Sequence[Stratum]) -> tuple[Stratum, ...]:
    """Each keeps the AGS4 row of the stored stratum that it plainly is, which no editor shows."""

    def kept(new: Stratum) -> Stratum:
        same = [old for old in before if _is_same(old, new)]
        return replace(new, row=same[0].row) if new.row is None and len(same) == 1 else new

    return tuple(map(kept, after))


def new_weights(others: Sequence[Stratum], stratum: Stratum) -> Iterator[str]:
    """Those of its weights that `others`, from the top down, do not give to the whole of its depth."""
    for name in WEIGHTS:
        if (weight := getattr(stratum, name)) is not None:
            reached_m = stratum.top_m
            for other in others:
                if other.top_m <= reached_m < other.bottom_m and getattr(other, name) == weight:
                    reached_m = other.bottom_m
            if reached_m < stratum.bottom_m:
                yield name


def disturbed_weight(before: Sequence[Stratum], after: Sequence[Stratum], units: Units) -> str:
    """Why this edit is an engineer's. Empty if every depth keeps its weights, as when a stratum is split."""
    for strata, others, verb in ((before, after, "has"), (after, before, "would get")):
        for stratum in strata:
            if any(new_weights(others, stratum)):
                return f"{ENGINEERS_ONLY} The stratum {span(stratum, units)} {verb} one."
    return ""


def in_words(stratum: Stratum | None, units: Units = Units.SI) -> str:
    if stratum is None:
        return ""
    weights = {units.gamma: stratum.gamma, f"{units.gamma}sat": stratum.gamma_sat}
    said = [
        stratum.description or "No description",
        stratum.unit and f"unit {stratum.unit}",
        *(f"{name} {_weight(each, units)}" for name, each in weights.items() if each is not None),
    ]
    return "; ".join(filter(None, said))


def changes(before: Sequence[Stratum], after: Sequence[Stratum], units: Units = Units.SI) -> list[Change]:
    """For the boring's history. Empty only where nothing differs."""
    old, new = ({(each.top_m, each.bottom_m): each for each in strata} for strata in (before, after))
    return [
        (
            f"Stratum {span((old | new)[depths], units)}",
            in_words(old.get(depths), units),
            in_words(new.get(depths), units),
        )
        for depths in sorted(old | new)
        if old.get(depths) != new.get(depths)
    ]


def part_of(stratum: Stratum, name: str = "", text: str = "") -> tuple[str, str]:
    """A text of a stratum, or without a `name` its depths, as `AuditEntry.replaced` holds them."""
    return f"stratum.{name or 'depths'}", f"{stratum.top_m:.2f} {stratum.bottom_m:.2f}: {text}"


def is_part_of_moved(part: tuple[str, str], stratum: Stratum, name: str, text: str) -> bool:
    """Whether `part_of` gave it for this text, when the stratum lay mostly at the same depths."""
    depths, _, words = part[1].partition(": ")
    if (part[0], words) != (part_of(stratum, name)[0], text):
        return False
    top_m, bottom_m = map(Decimal, depths.split())
    shared = min(bottom_m, stratum.bottom_m) - max(top_m, stratum.top_m)
    return 2 * shared > min(bottom_m - top_m, stratum.bottom_m - stratum.top_m)


def replaced(before: Sequence[Stratum], after: Sequence[Stratum]) -> list[list[str]]:
    """What a person took away, which no import may put back."""

    def parts(strata: Sequence[Stratum]) -> set[tuple[str, str]]:
        words = ((each, name, getattr(each, name)) for each in strata for name in ("description", "unit"))
        return {*map(part_of, strata), *(part_of(*each) for each in words if each[2])}

    return [list(each) for each in sorted(parts(before) - parts(after))]
