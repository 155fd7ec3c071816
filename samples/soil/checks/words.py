"""The phrases that flags' messages share."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal

from samples.soil.display import rounded
from samples.soil.facts import SpecimenFacts
from samples.soil.wording import listed

_GROSS = {"tare": "the empty can", "wet": "wet + can", "dry": "dry + can"}
_NET = {"wet": "the wet soil", "dry": "the dry soil"}


def mass_name(specimen: SpecimenFacts, kind: str) -> str:
    return (_NET if specimen.net else _GROSS).get(kind, "the tare")


def can_name(specimen: SpecimenFacts) -> str:
    return f"can {specimen.can}" if specimen.can else "the can"


def cans_named(numbers: Sequence[str]) -> str:
    if not all(numbers) or len(numbers) > 6:
        return "one can" if len(numbers) == 1 else f"{len(numbers)} cans"
    return f"can{'s' * (len(numbers) > 1)} {listed(numbers)}"


def opening(text: str) -> str:
    return text[:1].upper() + text[1:]


def figure(value: Decimal | float, places: int) -> str:
    return rounded(Decimal(value), places)


def grams(value: Decimal) -> str:
    return f"{value:f} g"


def per_cent(value: Decimal | float) -> str:
    return f"{figure(value, 1)} %"


def duration(span: timedelta) -> str:
    hours, minutes = divmod(abs(span) // timedelta(minutes=1), 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours} h {minutes} min" if minutes else f"{hours} h"
