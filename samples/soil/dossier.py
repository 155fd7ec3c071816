"""Everything that a document or an exported file says, gathered so that writers need no database."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from samples.soil.results import Assessment
from samples.soil.units import Units


@dataclass(frozen=True)
class Letterhead:
    name: str = ""
    address: str = ""
    accreditation: str = ""
    method_wording: str = ""
    paper: str = "a4"  # or "letter"
    logo: bytes = b""  # PNG or JPEG
    font: bytes = b""  # the lab's own TTF, for scripts that ours lacks


@dataclass(frozen=True)
class ProjectFacts:
    code: str = ""
    name: str = ""
    client: str = ""
    site: str = ""
    client_reference: str = ""  # the client's own id for the job


@dataclass(frozen=True)
class BoringFacts:
    name: str
    kind: str = "boring"  # or "test-pit", "stockpile", "surface"
    ground_level_m: Decimal | None = None
    water_table_m: Decimal | None = None
    easting: Decimal | None = None
    northing: Decimal | None = None


@dataclass(frozen=True)
class Signature:
    by: str
    on: date
    own_work: bool = False  # the approver also weighed, as a lab of one person may


@dataclass(frozen=True, slots=True)
class Entry:
    assessment: Assessment
    boring: BoringFacts
    approval: Signature | None = None  # without one, the result is a draft


@dataclass(frozen=True)
class Issue:
    number: str
    by: str
    replaces: str = ""
    changes: Sequence[str] = ()
    unapproved: int = 0  # samples of the same borings that are left out


@dataclass(frozen=True)
class Dossier:
    entries: Sequence[Entry]  # by boring, then depth
    made_on: date
    units: Units = Units.SI
    project: ProjectFacts = field(default_factory=ProjectFacts)
    lab: Letterhead = field(default_factory=Letterhead)
    issue: Issue | None = None
