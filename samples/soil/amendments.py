"""How a project, a boring or a join now differs from what an issued report says of it."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

import msgspec

from samples.soil import display, logged
from samples.soil.dossier import BoringFacts, Entry, Part, ProjectFacts
from samples.soil.earthworks import limits_words
from samples.soil.facts import Stratum, stratum_at
from samples.soil.joins import Specification
from samples.soil.outcomes import depth_of
from samples.soil.units import Units
from samples.soil.wording import some_of

_UNPRINTED = {"easting", "northing", "ags_type", "abbreviations"}
_QUOTED = "quoted_strata"  # beside a boring's facts, in what a report keeps
_COMPARED_APART = {"strata", _QUOTED}
_WORDS = {
    "code": "project's code",
    "client_reference": "client's reference",
    "client_address": "client's address",
    "client_contact": "client's contact",
}


class _Quoted(msgspec.Struct):
    """What a report printed of one boring's strata."""

    profile: bool = False
    depths: tuple[Decimal, ...] = ()  # at which a stratum's description stood in for a sample's


def _printed(name: str, value: object, units: Units) -> str:
    if value in (None, ""):
        return "none"
    if name.endswith("_m"):
        return f"{display.length(Decimal(str(value)), units)} {units.length}"
    return f"“{' '.join(str(value).split())}”"


def _differences(then: Mapping[str, Any], now: object, units: Units) -> Iterator[tuple[str, str]]:
    """Only of the fields that the report knew."""
    for name in sorted(then.keys() - _UNPRINTED - _COMPARED_APART):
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


def _depths_quoted(entry: Entry, *, working: bool) -> Iterator[Decimal]:
    found, sample = entry.assessment, entry.assessment.facts
    lines = (line for line in found.lines() if not (line.specimen and line.specimen.description))
    depths = {line.depth_m for line in lines} | {depth_of(each, sample) for each in found.outcomes}
    depths |= {sample.top_m} if working else set()
    return (depth for depth in depths if depth is not None and logged.in_place_of_own(sample, depth))


def as_issued(boring: BoringFacts, entries: Iterable[Entry], parts: Collection[Part]) -> dict[str, Any]:
    """What a report of these entries keeps of their boring, for `of_boring`."""
    kept: dict[str, Any] = msgspec.to_builtins(boring)
    if boring.strata:
        depths = {each for entry in entries for each in _depths_quoted(entry, working=Part.WORKING in parts)}
        kept[_QUOTED] = msgspec.to_builtins(_Quoted(Part.PROFILE in parts, tuple(sorted(depths))))
    return kept


def _in_profile(strata: Sequence[Stratum], units: Units) -> list[object]:
    return [(each.top_m, each.bottom_m, logged.printed(each, units)) for each in strata]


def _described(strata: Sequence[Stratum], depth_m: Decimal) -> str:
    stratum = stratum_at(strata, depth_m)
    return logged.shortened(stratum.description) if stratum else ""


def _of_strata(then: Mapping[str, Any], now: Sequence[Stratum], units: Units) -> Iterator[str]:
    quoted = msgspec.convert(then.get(_QUOTED, {}), _Quoted)
    old = msgspec.convert(then.get("strata", ()), tuple[Stratum, ...])
    if quoted.profile and _in_profile(old, units) != _in_profile(now, units):
        yield f"The strata in the profile of {then['name']} have changed."
    elif changed := [each for each in quoted.depths if _described(old, each) != _described(now, each)]:
        where = f"{some_of([display.length(depth, units) for depth in changed])} {units.length}"
        yield f"The description that it takes from the strata of {then['name']} has changed at {where}."


def of_boring(then: Mapping[str, Any], now: BoringFacts, units: Units, *, retired: bool) -> Iterator[str]:
    if retired:
        yield f"{then['name']} has been retired."
    for what, how in _differences(then, now, units):
        yield f"The {what} of {then['name']} has changed {how}."
    yield from _of_strata(then, now.strata, units)
