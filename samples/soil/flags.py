"""Flag codes, which are public and stable, and what a flag carries."""

from decimal import Decimal
from enum import StrEnum

from samples.soil.facts import Acceptance
from samples.soil.frozen import Frozen


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


class Code(StrEnum):
    TARE_MISSING = "tare-missing"
    MASS_MISSING = "mass-missing"
    MASS_INVALID = "mass-invalid"
    DRY_ABOVE_WET = "dry-above-wet"
    DRY_NOT_ABOVE_TARE = "dry-not-above-tare"
    NO_WATER_LOST = "no-water-lost"
    TARE_ZERO = "tare-zero"
    SHEET_DIFFERS = "sheet-differs"
    VOIDS_IMPOSSIBLE = "voids-impossible"
    OVERSATURATED = "oversaturated"
    OUT_OF_RANGE = "out-of-range"
    REPLICATES_DIFFER = "replicates-differ"
    OUTLIER = "outlier"
    SPECIMEN_SMALL = "specimen-small"
    BALANCE_COARSE = "balance-coarse"
    WET_DELAY = "wet-delay"
    OVEN_TEMPERATURE = "oven-temperature"
    DRYING_SHORT = "drying-short"
    NOT_CONSTANT = "not-constant"
    DRY_GAIN = "dry-gain"
    DRY_DELAY = "dry-delay"
    WEIGHED_HOT = "weighed-hot"
    TARE_MISMATCH = "tare-mismatch"
    TARE_STALE = "tare-stale"
    BALANCE_OVERDUE = "balance-overdue"
    CANS_SWAPPED = "cans-swapped"


ERRORS = frozenset(
    {
        Code.TARE_MISSING,
        Code.MASS_MISSING,
        Code.MASS_INVALID,
        Code.DRY_ABOVE_WET,
        Code.DRY_NOT_ABOVE_TARE,
        Code.VOIDS_IMPOSSIBLE,
    }
)


class Repair(Frozen):
    """A slip that would explain a flag. It says where to look and is never applied unasked."""

    why: str
    set: dict[str, str]  # "tare", "wet" or "dry" to the mass that it would be
    w: Decimal
    other_specimen: int | None = None  # the can whose dry mass it was exchanged with


class Flag(Frozen):
    code: Code
    message: str
    repairs: tuple[Repair, ...] = ()
    accepted: Acceptance | None = None

    @property
    def severity(self) -> Severity:
        return Severity.ERROR if self.code in ERRORS else Severity.WARNING
