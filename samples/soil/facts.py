"""What was recorded about a sample, whether it came from the database, a file or a form."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from msgspec.structs import replace

from samples.soil.descriptions import soil_in
from samples.soil.frozen import Frozen
from samples.soil.kinds import FIRST_MOISTURE, KIND_OF_PURPOSE, Kind, TestKey
from samples.soil.methods import DEFAULT_METHOD, Apparatus, Method
from samples.soil.soil_types import is_organic

UNDONE_IMPORT = re.compile(r"The import of .* was undone: ", re.DOTALL)  # as a reason that a record gives


class Purpose(StrEnum):
    NATURAL = "natural"
    COMPACTION = "compaction"
    LIMITS = "limits"
    OTHER = "other"

    @property
    def remoulded(self) -> bool:
        """Wetted or dried on purpose, so the sample's saturation says nothing of it."""
        return self in _REMOULDED


_REMOULDED = (Purpose.COMPACTION, Purpose.LIMITS)


class VolumeKind(StrEnum):
    TYPED = "typed"
    CYLINDER = "cylinder"
    RING = "ring"
    WAX = "wax"


class Saturation(StrEnum):
    """Why a sample is taken as saturated."""

    STATED = "stated"
    WATER_TABLE = "water-table"


class Limit(StrEnum):
    LIQUID = "liquid"
    PLASTIC = "plastic"


class NonPlastic(StrEnum):
    """What the technician found, in place of a limit."""

    NOT_ROLLED = "not-rolled"
    NOT_TESTED = "not-tested"

    @property
    def words(self) -> str:
        return "could not be rolled" if self is NonPlastic.NOT_ROLLED else "could not be tested"


class CheckFacts(Frozen):
    """A reference mass on a balance."""

    id: int
    at: datetime
    reference_g: Decimal
    reading_g: Decimal
    tolerance_g: Decimal

    @property
    def finding(self) -> str:
        return f"read {self.reading_g:f} g for {self.reference_g:f} g (tolerance ± {self.tolerance_g:f} g)"


class FindingFacts(Frozen):
    """A calibration that found a balance or an oven out of tolerance."""

    id: int
    calibrated_on: date
    certificate: str = ""

    @property
    def finding(self) -> str:
        certificate = f" (certificate {self.certificate})" if self.certificate else ""
        return f"was found out of tolerance on {self.calibrated_on}{certificate}"


class BalanceFacts(Frozen):
    """As it stood for one weighing."""

    name: str
    readability_g: Decimal
    calibration_due: date | None = None
    serial_number: str = ""
    checked: bool = False  # against a reference mass, by then
    failed_checks: tuple[CheckFacts, ...] = ()  # with no good check between them and the weighing
    found_out: tuple[FindingFacts, ...] = ()  # by its next calibration

    @property
    def in_doubt(self) -> bool:
        return bool(self.failed_checks or self.found_out)


class Mass(Frozen):
    """One weighing. A blank is no Mass at all; `grams` is None where a file's text was unreadable."""

    text: str
    grams: Decimal | None
    at: datetime | None = None  # when weighed, in the lab's zone; None for paper and files
    by: str = ""
    balance: BalanceFacts | None = None
    correction: str = ""  # the reason, where this replaces an earlier weighing
    first_at: datetime | None = None  # of the weighing that it replaces, where the can was weighed again
    added_later: bool = False  # a further dry mass with no time, which came by itself and not in a sheet


def amount(mass: Mass | None) -> Decimal | str | None:
    """The grams, so that 72.5 equals 72.50, or else the unreadable text."""
    if mass is None:
        return None
    return mass.text if mass.grams is None else mass.grams


class RegisteredCan(Frozen):
    """The register's entry for a can at the time of the test."""

    tare_g: Decimal
    weighed_on: date | None = None
    lid_g: Decimal | None = None
    doubted: BalanceFacts | None = None  # the balance that weighed it, if that was in doubt then


class OvenReading(Frozen):
    at: datetime
    celsius: Decimal


class Drying(Frozen):
    """One stay in an oven, with the temperatures logged meanwhile."""

    in_at: datetime
    out_at: datetime | None = None
    oven: str = ""
    readings: tuple[OvenReading, ...] = ()
    desiccator: bool = False
    dries_before: int = 0  # dry weighings taken before this stay
    oven_serial_number: str = ""
    found_out: tuple[FindingFacts, ...] = ()  # by its oven's next calibration


class Volume(Frozen):
    """Raw readings of a volume. With no mass of its own, the piece is the specimen in the can."""

    kind: VolumeKind
    volume_cm3: Decimal | None = None  # typed, or the ring's
    diameters_mm: tuple[Decimal, ...] = ()
    heights_mm: tuple[Decimal, ...] = ()
    moist_g: Decimal | None = None  # for wax, the piece before waxing
    ring_g: Decimal | None = None
    ring_wet_g: Decimal | None = None
    waxed_g: Decimal | None = None
    waxed_in_water_g: Decimal | None = None
    wax_density: Decimal | None = None  # g/cm³


class SpecimenFacts(Frozen):
    id: int  # the record's key, or the row of a file; unique among the samples assessed together
    can: str = ""
    purpose: Purpose = Purpose.NATURAL
    net: bool = False  # the balance was zeroed on the can
    tare: Mass | None = None
    wet: Mass | None = None
    dries: tuple[Mass, ...] = ()
    tare_from_register: bool = False
    register: RegisteredCan | None = None
    volume: Volume | None = None
    depth_m: Decimal | None = None
    description: str = ""
    method: Method | None = None  # where it is not the sample's
    batch: str = ""  # equal for the specimens of one file, oven load or project's day
    sheet_w: Decimal | None = None  # a file's own w as % of dry mass, with the digits it showed
    filled_at: datetime | None = None
    dryings: tuple[Drying, ...] = ()
    chosen_oven_c: Decimal | None = None  # dried at another temperature on purpose
    layered: bool = False
    left_out: str = ""  # material removed from the specimen
    tested_by: str = ""
    tested_on: date | None = None
    remarks: str = ""
    void_reason: str = ""
    test_number: int = 1  # among the sample's tests of the kind that its purpose gives
    superseded: bool = False  # a later moisture test gives the sample's values
    oven: str = ""  # as its sheet names it, with or without a stay
    oven_serial_number: str = ""
    oven_c: Decimal | None = None  # the temperature written on its sheet
    oven_found_out: tuple[FindingFacts, ...] = ()  # by that oven's next calibration
    limit: Limit | None = None  # that a limits can is for; blows or a penetration say so too
    blows: int | None = None
    penetration_mm: Decimal | None = None
    factor: Decimal | None = None  # of a cone test of one point
    mould: str = ""  # of the register, whose mass and volume are in `volume`
    omitted_reason: str = ""  # why an engineer left this point out of its curve
    omitted_by: str = ""

    @property
    def for_limit(self) -> Limit | None:
        return self.limit if self.blows is None and self.penetration_mm is None else Limit.LIQUID

    @property
    def test(self) -> TestKey:
        return TestKey(KIND_OF_PURPOSE[self.purpose], self.test_number)

    @property
    def dry(self) -> Mass | None:
        """Of several dry weighings the last counts."""
        return self.dries[-1] if self.dries else None

    @property
    def tare_g(self) -> Decimal | None:
        if self.net:
            return Decimal(0)
        return self.tare.grams if self.tare else None

    @property
    def wet_g(self) -> Decimal | None:
        return self.wet.grams if self.wet else None

    @property
    def dry_g(self) -> Decimal | None:
        return self.dries[-1].grams if self.dries else None

    @property
    def weighed_out(self) -> bool:
        """A can that went back into the oven has a dry mass and is still not finished."""
        return len(self.dries) > (self.dryings[-1].dries_before if self.dryings else 0)

    @property
    def counts_for_test(self) -> bool:
        """Whether it goes into its test's means."""
        return self.purpose is Purpose.NATURAL and self.depth_m is None and not self.void_reason

    @property
    def counts_for_sample(self) -> bool:
        return self.counts_for_test and not self.superseded


class Bound(Frozen):
    """A figure given as less or more than a number. The figure itself stays unknown."""

    name: str  # of that field of ReportedFacts
    sign: str  # <, <=, > or >=
    value: Decimal

    @property
    def text(self) -> str:
        return f"{self.sign}{self.value:f}"


class SentRow(Frozen):
    """A row of another laboratory's AGS4 file, to be passed on. Numbers are in the format's own units."""

    group: str
    fields: tuple[tuple[str, str], ...] = ()  # by heading

    def text(self, heading: str) -> str:
        return dict(self.fields).get(heading, "")


class ReportedFacts(Frozen):
    """Another laboratory's result, which has no masses. Densities are in g/cm³."""

    id: int
    reference: str = ""
    depth_m: Decimal | None = None
    w: Decimal | None = None
    rho: Decimal | None = None
    rho_d: Decimal | None = None
    laboratory: str = ""
    method: str = ""
    remarks: str = ""
    purpose: Purpose = Purpose.NATURAL  # any other is also said in the remarks
    # A row of limits, or a compaction test, has these in place of w and the densities.
    kind: Kind = Kind.MOISTURE
    liquid_limit: Decimal | None = None
    plastic_limit: Decimal | None = None
    plasticity_index: Decimal | None = None
    non_plastic: bool = False
    passing_425_pct: Decimal | None = None
    preparation: str = ""
    effort: str = ""
    max_dry_density: Decimal | None = None
    optimum_w: Decimal | None = None
    points: tuple[tuple[Decimal, Decimal], ...] = ()  # w and dry density
    gs: Decimal | None = None  # that a compaction test or a particle density states
    gs_measured: bool = False
    stabilised: bool = False  # with cement, lime or the like, so it says nothing of the ground
    bounds: tuple[Bound, ...] = ()
    rows: tuple[SentRow, ...] = ()  # none if it came by a sheet, or with version 0.1.0

    def bound(self, name: str) -> Bound | None:
        return next((each for each in self.bounds if each.name == name), None)

    def gives(self, *names: str) -> bool:
        """Any of these figures, if only as a bound."""
        return any(getattr(self, name) is not None or self.bound(name) for name in names)

    @property
    def remoulded(self) -> bool:
        return self.stabilised or self.purpose.remoulded

    @property
    def gives_result(self) -> bool:
        """Of a limits or compaction test. Points alone are none."""
        limits = ("liquid_limit", "plastic_limit", "plasticity_index")
        return self.non_plastic or self.gives(*limits, "max_dry_density", "optimum_w")


class TestFacts(Frozen):
    """What was recorded of a limits or compaction test as a whole. Densities are in g/cm³."""

    test: TestKey
    cone: Apparatus | None = None  # where it is not the laboratory's
    non_plastic: NonPlastic | None = None
    stated_by_name: str = ""  # who found it non-plastic
    stated_on: date | None = None
    passing_425_pct: Decimal | None = None
    preparation: str = ""
    effort: str = ""  # "standard", "modified" or the laboratory's own words
    oversize_pct: Decimal | None = None  # of the dry mass
    oversize_gs: Decimal | None = None
    oversize_w: Decimal | None = None
    peak_rho_d: Decimal | None = None  # as an engineer set it
    peak_w: Decimal | None = None
    peak_reason: str = ""
    peak_by: str = ""


class Acceptance(Frozen):
    code: str
    reason: str
    by: str
    test: TestKey = FIRST_MOISTURE


class Stratum(Frozen):
    top_m: Decimal
    bottom_m: Decimal
    description: str = ""
    unit: str = ""  # its name ties strata across borings
    gamma: Decimal | None = None  # kN/m³, as an engineer assumes it above the water table
    gamma_sat: Decimal | None = None
    row: SentRow | None = None  # the AGS4 row that it came from

    @property
    def unit_key(self) -> str:
        return " ".join(self.unit.split()).casefold()

    def as_logged(self) -> "Stratum":
        """With only what bears on a sample."""
        return Stratum(self.top_m, self.bottom_m, self.description, self.unit)


def stratum_at(strata: Iterable[Stratum], depth_m: Decimal | None) -> Stratum | None:
    """A depth on a boundary belongs to the stratum below."""
    if depth_m is None:
        return None
    return next((each for each in strata if each.top_m <= depth_m < each.bottom_m), None)


def shown_description(own: str, logged: str) -> str:
    """A sample's own, or else its stratum's. The mark comes first, so that it is never cut off."""
    return own or (logged and f"Stratum: {logged}")


class SampleFacts(Frozen):
    id: int
    boring: str = ""
    reference: str = ""
    sample_type: str = ""
    client_id: str = ""
    ags_keys: tuple[str, ...] = ()  # the five keys exactly as an AGS4 file gave them
    top_m: Decimal | None = None
    bottom_m: Decimal | None = None
    sampled_on: date | None = None
    received_on: date | None = None
    description: str = ""
    uscs: str = ""
    largest_particle_mm: Decimal | None = None
    gs: Decimal | None = None
    gs_measured: bool = False
    gs_from_project: bool = False
    saturation: Saturation | None = None
    e_max: Decimal | None = None
    e_min: Decimal | None = None
    rho_d_max: Decimal | None = None  # g/cm³
    rho_d_min: Decimal | None = None
    salt_fraction: Decimal | None = None
    method: Method = DEFAULT_METHOD
    ties_to_even: bool = False
    specimens: tuple[SpecimenFacts, ...] = ()
    reported: tuple[ReportedFacts, ...] = ()
    accepted: tuple[Acceptance, ...] = ()
    test_methods: tuple[tuple[TestKey, Method], ...] = ()  # of the tests whose method is not `method`
    tests: tuple[TestFacts, ...] = ()  # of those that have any
    reported_gs: tuple[ReportedFacts, ...] = ()  # particle densities, which `gs` may have replaced since
    strata: tuple[Stratum, ...] = ()  # those of its boring that hold its top or one of its results

    def logged_at(self, depth_m: Decimal | None = None) -> str:
        """The description of the stratum at this depth, or else at its top."""
        stratum = stratum_at(self.strata, self.top_m if depth_m is None else depth_m)
        return stratum.description if stratum else ""

    @property
    def organic(self) -> bool:
        """A stratum's pockets of peat need not be in the jar, so only its main soil counts."""
        named = self.uscs or soil_in(self.description).main
        return is_organic(self.uscs, self.description) or (not named and soil_in(self.logged_at()).organic)

    def of_test(self, test: TestKey) -> TestFacts:
        return next((each for each in self.tests if each.test == test), None) or TestFacts(test)

    def in_boring(self, name: str) -> "SampleFacts":
        return self if name == self.boring else replace(self, boring=name)

    def in_strata(self, strata: Sequence[Stratum]) -> "SampleFacts":
        """`strata` are all of its boring's. A signed result is read in those that are logged now."""
        if not (strata or self.strata):
            return self
        depths = {self.top_m, *(each.depth_m for each in self.specimens)}
        depths.update(each.depth_m for each in self.reported)
        found = filter(None, {stratum_at(strata, depth) for depth in depths})
        own = tuple(each.as_logged() for each in sorted(found, key=lambda each: each.top_m))
        return self if own == self.strata else replace(self, strata=own)
