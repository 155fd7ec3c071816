"""What the results say of each stratum and unit. It is worked out on reading, and never stored."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from samples.soil import display, parts
from samples.soil.dossier import BoringFacts, Entry
from samples.soil.facts import Purpose, SampleFacts, Stratum, stratum_at
from samples.soil.flags import Flag, Severity
from samples.soil.limits import as_reported
from samples.soil.outcomes import depth_of, flags_on, has_result, is_stabilised
from samples.soil.results import Limits, Line
from samples.soil.units import Units
from samples.soil.volumes import mean

# Keys of QUANTITIES. Unit weights are in kN/m³ here, whatever the display.
OF_LINES = ("w", "e", "n", "gamma", "gamma_sat", "gamma_sub")
OF_LIMITS = ("LL", "PL", "PI")


class Finding(NamedTuple):
    """One natural result, or one limits test."""

    depth_m: Decimal | None
    values: Mapping[str, Decimal]
    flags: Sequence[Flag]
    draft: bool
    assumed: frozenset[str] = frozenset()  # of its values
    non_plastic: bool = False

    @property
    def spoilt(self) -> bool:
        return any(flag.severity is Severity.ERROR for flag in self.flags)

    @property
    def warned(self) -> bool:
        return any(not flag.accepted for flag in self.flags)


class Spread(NamedTuple):
    count: int  # type: ignore[assignment]
    least: Decimal
    mean: Decimal
    greatest: Decimal
    assumed: int  # how many rest on an assumed Gs or saturation
    drafts: int
    warned: int  # how many have a warning that nobody has accepted


@dataclass(frozen=True)
class Summary:
    spreads: Mapping[str, Spread]  # of the quantities that have any value
    non_plastic: int = 0
    errors: int = 0  # results that are left out for one


@dataclass(frozen=True)
class BoringProfile:
    boring: BoringFacts
    strata: Sequence[tuple[Stratum, Summary]]
    outside: int  # results with no depth, or at one that no stratum holds


@dataclass(frozen=True)
class Unit:
    name: str  # as it was first spelt
    borings: Sequence[str]
    summary: Summary


@dataclass(frozen=True)
class Ground:
    borings: Sequence[BoringProfile]  # those that have strata
    units: Sequence[Unit]


def _is_of_the_ground(line: Line) -> bool:
    if line.reported:
        return line.is_natural and not line.reported.stabilised
    # With no depth of its own, a can that stands by itself is of a test that a later one replaced.
    return line.is_natural and (line.specimen is None or line.specimen.depth_m is not None)


def _replaced(line: Line, sample: SampleFacts, latest: Mapping[Decimal | None, int]) -> bool:
    if line.reported:
        return False
    if line.specimen:
        return line.specimen.test_number < latest[line.specimen.depth_m]
    own = any(can.counts_for_test for can in sample.specimens)
    return not own or parts.lead(sample).number < latest[None]


def _of_lines(entry: Entry, latest: Mapping[Decimal | None, int]) -> Iterator[Finding]:
    sample = entry.assessment.facts
    for line in filter(_is_of_the_ground, entry.assessment.lines()):
        if _replaced(line, sample, latest):
            continue
        every = ((name, display.value(line.phases, name, Units.SI)) for name in OF_LINES)
        values = {name: value for name, value in every if value is not None}
        assumed = frozenset(name for name in values if display.rests_on_assumption(line.phases, name, sample))
        finding = Finding(line.depth_m, values, line.flags, entry.approval is None, assumed)
        if values or finding.spoilt:
            yield finding


def _of_limits(entry: Entry) -> Iterator[Finding]:
    sample = entry.assessment.facts
    for found in entry.assessment.outcomes:
        if not isinstance(found, Limits) or is_stabilised(found):
            continue
        limits = {"LL": found.LL, "PL": None if found.non_plastic else found.PL}
        values = {name: as_reported(found, each, sample) for name, each in limits.items() if each is not None}
        values |= {} if found.PI is None or found.non_plastic else {"PI": found.PI}
        flags, draft = flags_on(found, entry.assessment), entry.approval is None
        finding = Finding(depth_of(found, sample), values, flags, draft, non_plastic=found.non_plastic)
        if has_result(found) or finding.spoilt:
            yield finding


def _latest_moisture(entries: Iterable[Entry]) -> dict[Decimal | None, int]:
    """The number of the test that speaks for one sample, and for each depth that its cans name."""
    latest: dict[Decimal | None, int] = {}
    for can in (can for entry in entries for can in entry.assessment.facts.specimens):
        if can.purpose is Purpose.NATURAL and not can.void_reason:
            latest[can.depth_m] = max(can.test_number, latest.get(can.depth_m, 0))
    return latest


def _findings(entries: Iterable[Entry]) -> Iterator[tuple[str, Finding]]:
    """Each with its boring's name."""
    # By id, as a reissue's comparison takes a sample apart into its tests.
    for (name, _), group in groupby(entries, lambda entry: (entry.boring.name, entry.sample.id)):
        latest = _latest_moisture(its := list(group))
        for entry in its:
            for finding in (*_of_lines(entry, latest), *_of_limits(entry)):
                yield name, finding


def _spread(name: str, findings: Sequence[Finding]) -> Spread:
    values = [finding.values[name] for finding in findings]
    return Spread(
        len(values),
        min(values),
        mean(values),
        max(values),
        assumed=sum(name in finding.assumed for finding in findings),
        drafts=sum(finding.draft for finding in findings),
        warned=sum(finding.warned for finding in findings),
    )


def _summary(findings: Sequence[Finding]) -> Summary:
    if not findings:
        return Summary({})
    sound = [finding for finding in findings if not finding.spoilt]
    having = {name: [each for each in sound if name in each.values] for name in (*OF_LINES, *OF_LIMITS)}
    return Summary(
        {name: _spread(name, its) for name, its in having.items() if its},
        non_plastic=sum(finding.non_plastic for finding in sound),
        errors=len(findings) - len(sound),
    )


def _pooled(spreads: Sequence[Spread]) -> Spread:
    count = sum(each.count for each in spreads)
    return Spread(
        count,
        min(each.least for each in spreads),
        sum((each.mean * each.count for each in spreads), Decimal(0)) / count,
        max(each.greatest for each in spreads),
        assumed=sum(each.assumed for each in spreads),
        drafts=sum(each.drafts for each in spreads),
        warned=sum(each.warned for each in spreads),
    )


def _together(summaries: Sequence[Summary]) -> Summary:
    """As of all their results, so a stratum weighs by its count and not by its thickness."""
    having = {
        name: [each.spreads[name] for each in summaries if name in each.spreads]
        for name in (*OF_LINES, *OF_LIMITS)
    }
    return Summary(
        {name: _pooled(its) for name, its in having.items() if its},
        non_plastic=sum(each.non_plastic for each in summaries),
        errors=sum(each.errors for each in summaries),
    )


def boring_profiles(borings: Iterable[BoringFacts], entries: Iterable[Entry]) -> list[BoringProfile]:
    """Of those of these borings that have strata, from those of the entries that lie in them."""
    logged = {boring.name: boring for boring in borings if boring.strata}
    held: dict[tuple[str, Decimal | None], list[Finding]] = defaultdict(list)  # by a stratum's top
    for name, finding in _findings(entry for entry in entries if entry.boring.name in logged):
        stratum = stratum_at(logged[name].strata, finding.depth_m)
        held[name, stratum.top_m if stratum else None].append(finding)
    return [
        BoringProfile(
            boring,
            [(each, _summary(held[name, each.top_m])) for each in boring.strata],
            len(held[name, None]),
        )
        for name, boring in logged.items()
    ]


def units_of(profiles: Iterable[BoringProfile]) -> list[Unit]:
    """In the order in which they are first met."""
    members: dict[str, list[tuple[str, str, Summary]]] = defaultdict(list)
    for profile in profiles:
        for stratum, summary in profile.strata:
            if key := stratum.unit_key:
                members[key].append((stratum.unit, profile.boring.name, summary))
    return [
        Unit(
            its[0][0], list(dict.fromkeys(name for _, name, _ in its)), _together([each for *_, each in its])
        )
        for its in members.values()
    ]


def ground_of(borings: Iterable[BoringFacts], entries: Iterable[Entry]) -> Ground:
    """Of these borings, in their order, from those of the entries that lie in them."""
    profiles = boring_profiles(borings, entries)
    return Ground(profiles, units_of(profiles))
