"""What a caller may choose about reading a file, and what it gets back."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from msgspec import Struct

from samples.formats.cells.ranges import Span
from samples.formats.errors import Unreadable
from samples.formats.schedule import ScheduledTest
from samples.soil.dossier import BoringFacts, ProjectFacts
from samples.soil.facts import SampleFacts
from samples.soil.units import Units

UNASSIGNED = "Unassigned"
DAYS_OF_A_TEST = 7  # cans of one place that are dated further apart are of two samples
# The template's row, which stays behind when only its other worksheets are filled in.
EXAMPLE_BORING, EXAMPLE_REMARK = "Example", "Replace this row with your own"


class Meaning(StrEnum):
    """What a column holds. Only those in CHOOSABLE are public."""

    BORING = "boring"
    SAMPLE = "sample"
    DEPTH = "depth"
    DESCRIPTION = "description"
    SOIL = "soil"
    PURPOSE = "purpose"
    CAN = "can"
    TARE = "tare"
    WET = "wet"
    DRY = "dry"
    WET_NET = "wet_net"
    DRY_NET = "dry_net"
    W = "w"
    GS = "gs"
    SATURATED = "saturated"
    VOLUME = "volume"
    DIAMETER = "diameter"
    HEIGHT = "height"
    RING = "ring"
    RING_WET = "ring_wet"
    DATE = "date"
    TESTED_BY = "tested_by"
    REMARKS = "remarks"
    BLOWS = "blows"
    PENETRATION = "penetration"
    IGNORE = "ignore"

    SITE = "site"
    BOTTOM = "bottom"
    SPECIMEN_DEPTH = "specimen_depth"
    SAMPLE_TYPE = "sample_type"
    CLIENT_ID = "client_id"
    SAMPLED = "sampled"
    VISIT = "visit"  # a date that tells apart the samples of one place
    PERIOD = "period"  # such as a month, which does so too
    DEPTH_UNIT = "depth_unit"
    WATER = "water"
    MOIST_MASS = "moist_mass"
    GS_BASIS = "gs_basis"
    DENSITY = "density"
    DRY_DENSITY = "dry_density"
    SOURCE = "source"
    CORE = "core"
    EFFORT = "effort"
    LIMIT = "limit"
    FACTOR = "factor"
    POINT = "point"
    FINDING = "finding"  # that the soil is non-plastic
    CONE = "cone"
    TEST_NUMBER = "test_number"
    ADJUSTMENTS = "adjustments"


M = Meaning  # for the reader's rules, which name several meanings to a line
CHOOSABLE = tuple(Meaning)[: tuple(Meaning).index(Meaning.IGNORE) + 1]


@dataclass(frozen=True)
class Options:
    sheet: str = ""
    # Each meaning with its column's key or letter. `dry` may come once for each drying.
    columns: Sequence[tuple[Meaning, str]] = ()
    tares: Mapping[str, Decimal] = field(default_factory=dict)  # grams by can number, however written
    gs: Decimal | None = None  # assumed, where the file gives none
    saturated: bool = False  # where the file does not say
    units: Units = Units.SI  # of a depth for which the sheet names no unit
    work_list: bool = False  # samples without masses are kept, with no specimens
    pointed: Mapping[str, Sequence[tuple[Meaning, Span]]] = field(default_factory=dict)  # by worksheet


@dataclass(frozen=True)
class Column:
    header: str
    key: str  # names it in Options.columns: the header, with its letter where two are alike
    meaning: Meaning | None = None  # None where it is not used
    unit: str = ""
    examples: tuple[str, ...] = ()
    sheet: str = ""


class Place(Struct, frozen=True, gc=False):
    row: int  # as the user sees it; the column's number where each specimen has a column
    sheet: str = ""


@dataclass(frozen=True, slots=True)
class Skipped:
    row: int
    reason: str
    sheet: str = ""


@dataclass(frozen=True)
class Reading:
    samples: list[SampleFacts]  # a row that only says “non-plastic” is a voided specimen
    places: dict[int, Place]  # by the id of a specimen or a reported result, in the file's order
    borings: list[BoringFacts]  # one for every name in `samples`
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # how the file was read, in sentences
    columns: list[Column] = field(default_factory=list)  # none for AGS4
    sheets: list[str] = field(default_factory=list)  # every worksheet, read or not
    project: ProjectFacts = field(default_factory=ProjectFacts)
    unread: dict[str, str] = field(default_factory=dict)  # why, for each such worksheet that holds something
    chosen: frozenset[str] = frozenset()  # the keys of the columns that Options.columns names
    schedule: list[ScheduledTest] | None = None  # None where the file has none


class NeedsMapping(Unreadable):
    """A refusal that Options.columns or Options.sheet would settle, with the columns to choose from."""

    def __init__(self, message: str, columns: Sequence[Column] = (), sheets: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.columns = list(columns)
        self.sheets = list(sheets)


def signature_of(columns: Iterable[Column]) -> str:
    """Equal for files with the same headers, whatever their rows and the meanings chosen."""
    keys = sorted({" ".join(column.key.casefold().split()) for column in columns})
    return hashlib.sha256("\n".join(keys).encode()).hexdigest()
