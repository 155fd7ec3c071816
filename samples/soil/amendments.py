"""How a project, a boring or a join now differs from what an issued report says of it."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import msgspec

from samples.soil import display
from samples.soil.dossier import BoringFacts, ProjectFacts
from samples.soil.earthworks import limits_words
from samples.soil.joins import Specification
from samples.soil.units import Units

_UNPRINTED = {"easting", "northing", "ags_type", "abbreviations", "strata"}
_WORDS = {
    "code": "project's code",
    "client_reference": "client's reference",
    "client_address": "client's address",
    "client_contact": "client's contact",
}


def _printed(name: str, value: object, units: Units) -> str:
    if value in (None, ""):
        return "none"
    if name.endswith("_m"):
        return f"{display.length(Decimal(str(value)), units)} {units.length}"
    return f"“{' '.join(str(value).split())}”"


def _differences(then: Mapping[str, Any], now: object, units: Units) -> Iterator[tuple[str, str]]:
    """Only of the fields that the report knew."""
    for name in sorted(then.keys() - _UNPRINTED):
        old, new = _printed(name, then[name], units), _printed(name, getattr(now, name), units)
        if old != new:
            yield _WORDS.get(name, name.removesuffix("_m").replace("_", " ")), f"from {old} to {new}"


def of_project(then: Mapping[str, Any], now: ProjectFacts, units: Units) -> Iterator[str]:
    for what, how in _differences(then, now, units):
        whose = "project's " if what == "name" else ""
        yield f"The {whose}{what} has changed {how}."


def of_joins(lapsed_source: str | None, *, referral_changed: bool) -> Iterator[str]:
    if lapsed_source:
        yield f"It rests on {lapsed_source}, which has been reopened or changed since."
    if referral_changed:
        yield "A sample's referral to a compaction test has changed since."


def of_specification(then: Mapping[str, Any] | None, now: Specification) -> Iterator[str]:
    if then is not None and (old := msgspec.convert(then, Specification)) != now:
        was, words = (f"“{limits}”" if (limits := limits_words(each)) else "none" for each in (old, now))
        yield f"The project's limits for fill have changed from {was} to {words}."


def of_boring(then: Mapping[str, Any], now: BoringFacts, units: Units, *, retired: bool) -> Iterator[str]:
    if retired:
        yield f"{then['name']} has been retired."
    for what, how in _differences(then, now, units):
        yield f"The {what} of {then['name']} has changed {how}."
