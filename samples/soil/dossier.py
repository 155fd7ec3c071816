"""Everything that a document or an exported file says, gathered so that writers need no database."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from itertools import groupby

from samples.soil import parts
from samples.soil.facts import SampleFacts, Stratum, VolumeKind
from samples.soil.joins import NaturalW, Referral
from samples.soil.kinds import Kind, TestKey
from samples.soil.results import Assessment
from samples.soil.thresholds import DEFAULT_THRESHOLDS, Thresholds
from samples.soil.units import Units

Abbreviation = tuple[str, str, str]  # an AGS4 heading, a code and its description
_PLACES = {kind: place for place, kind in enumerate(Kind)}


@dataclass(frozen=True)
class MethodTerms:
    """What the laboratory says of one of its methods."""

    name: str = ""
    accredited: bool = False
    uncertainty: str = ""  # in its own words


@dataclass(frozen=True)
class Letterhead:
    name: str = ""
    address: str = ""
    accreditation: str = ""
    method_wording: str = ""
    paper: str = "a4"  # or "letter"
    logo: bytes = b""  # PNG or JPEG
    font: bytes = b""  # the lab's own TTF, for scripts that ours lacks
    mark: bytes = b""  # of the accreditation; PNG or JPEG
    methods: Mapping[str, MethodTerms] = field(default_factory=dict)  # of water content, by name
    density_methods: Mapping[VolumeKind, MethodTerms] = field(default_factory=dict)
    outcome_methods: Mapping[str, MethodTerms] = field(default_factory=dict)  # by apparatus or effort


@dataclass(frozen=True)
class ProjectFacts:
    code: str = ""
    name: str = ""
    client: str = ""
    site: str = ""
    client_reference: str = ""  # the client's own id for the job
    client_address: str = ""
    client_contact: str = ""
    order_number: str = ""
    abbreviations: tuple[Abbreviation, ...] = ()  # the client's


@dataclass(frozen=True)
class BoringFacts:
    name: str
    kind: str = "boring"  # or "test-pit", "stockpile", "surface"
    ground_level_m: Decimal | None = None
    water_table_m: Decimal | None = None
    easting: Decimal | None = None
    northing: Decimal | None = None
    ags_type: str = ""  # LOCA_TYPE, as a file gave it
    strata: tuple[Stratum, ...] = ()  # from the top down


@dataclass(frozen=True)
class Signature:
    by: str
    on: date
    own_work: bool = False  # the approver also weighed, as a lab of one person may

    @property
    def checker(self) -> str:
        return f"{self.by} (own work)" if self.own_work else self.by


@dataclass(frozen=True, slots=True)
class Entry:
    """A sample, or those of its tests that are printed together."""

    assessment: Assessment
    boring: BoringFacts
    approval: Signature | None = None  # without one, the result is a draft
    part_of: SampleFacts | None = None  # the whole sample, where this is less; its entries share one object
    no_tests: bool = False  # none is ordered, so nothing is awaited
    natural: NaturalW | None = None  # where the entry holds limits; its test may be in another entry
    referral: Referral | None = None  # where the entry holds the sample's own values

    @property
    def sample(self) -> SampleFacts:
        """With all its tests."""
        return self.part_of or self.assessment.facts

    @property
    def named_test(self) -> TestKey | None:
        """Its one test, where the sample has others of that kind to tell it from."""
        if self.part_of is None:
            return None
        tests = parts.started(self.assessment.facts)
        return next((test for test in tests if has_like(test, parts.started(self.part_of))), None)


def in_print(test: TestKey) -> tuple[bool, int, int]:
    """The order of a sample's tests in a document."""
    return test.external, _PLACES[test.kind], test.number


def numbered(test: TestKey) -> str:
    """Where a sample has several of its kind, the first has its number too."""
    return f"{test.kind.capitalize()} test {test.number}"


def has_like(test: TestKey, tests: Iterable[TestKey]) -> bool:
    return any(
        other != test and (other.kind, other.external) == (test.kind, test.external) for other in tests
    )


def by_sample(entries: Iterable[Entry]) -> Iterator[list[Entry]]:
    return (list(its) for _, its in groupby(entries, lambda entry: id(entry.sample)))


class Part(StrEnum):
    SUMMARY = "summary"
    PLOTS = "plots"
    PROFILE = "profile"
    DATA_SHEETS = "data-sheets"
    WORKING = "working"


WITHOUT_RESULTS = frozenset({Part.PLOTS, Part.PROFILE})  # they only draw or sum up what the others give

# Those that can be chosen. Limits and compaction have theirs wherever there are any.
COLUMNS = ("w", "w_salt", "e", "n", "S", "gamma", "gamma_d", "gamma_sat", "gamma_sub", "Dr")


@dataclass(frozen=True)
class Choices:
    """What the engineer wants in a report."""

    parts: tuple[Part, ...] = (Part.SUMMARY, Part.PLOTS, Part.DATA_SHEETS)
    # Among COLUMNS. One that no result fills is left out all the same.
    columns: tuple[str, ...] = ("w", "w_salt", "e", "n", "S", "gamma", "gamma_d", "gamma_sub", "Dr")
    elevation: bool = False  # plots are against it, not depth
    remarks: str = ""


@dataclass(frozen=True)
class Issue:
    number: str
    by: str
    replaces: str = ""
    changes: Sequence[str] = ()
    # How many tests of each of its kinds, in the same borings, are left out for want of approval.
    unapproved: Mapping[TestKey, int] = field(default_factory=dict)
    job_title: str = ""
    signature: bytes = b""  # PNG or JPEG
    choices: Choices = Choices()
    preview: bool = False  # the same pages, marked as not issued


@dataclass(frozen=True)
class Dossier:
    entries: Sequence[Entry]  # by boring, then depth; those of one sample are neighbours
    made_on: date
    units: Units = Units.SI
    project: ProjectFacts = field(default_factory=ProjectFacts)
    lab: Letterhead = field(default_factory=Letterhead)
    issue: Issue | None = None
    thresholds: Thresholds = DEFAULT_THRESHOLDS  # for a sample's checklist
    borings: Sequence[BoringFacts] = ()  # all that it covers, also those with no sample
