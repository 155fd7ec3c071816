"""Flag codes, which are public and stable, and what a flag carries."""

from decimal import Decimal
from enum import StrEnum

from samples.soil.facts import Acceptance
from samples.soil.frozen import Frozen


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


class Code(StrEnum):
    """Each has its words: the fault, for a flag or a filter, and what should hold, for the checklist."""

    fault: str
    check: str

    def __new__(cls, code: str, fault: str = "", check: str = "") -> "Code":
        member = str.__new__(cls, code)
        member._value_, member.fault, member.check = code, fault, check
        return member

    TARE_MISSING = "tare-missing", "No tare", "The tare is recorded"
    MASS_MISSING = "mass-missing", "No wet mass", "The wet mass is recorded"
    MASS_INVALID = "mass-invalid", "Mass not usable", "Every mass is usable"
    DRY_ABOVE_WET = "dry-above-wet", "Dry heavier than wet", "Dry is no heavier than wet"
    DRY_NOT_ABOVE_TARE = "dry-not-above-tare", "No dry soil", "There is dry soil in the can"
    NO_WATER_LOST = "no-water-lost", "No water lost", "Water was lost in the oven"
    TARE_ZERO = "tare-zero", "Tare of zero", "The tare is above zero"
    SHEET_DIFFERS = "sheet-differs", "Sheet’s w differs", "The sheet’s w agrees with its masses"
    VOIDS_IMPOSSIBLE = "voids-impossible", "Impossible voids", "Mass, volume and Gs fit together"
    OVERSATURATED = "oversaturated", "Saturation above 100 %", "Saturation is 100 % or less"
    OUT_OF_RANGE = "out-of-range", "Outside the usual range", "Values are usual for the soil"
    REPLICATES_DIFFER = "replicates-differ", "Replicates differ", "Replicates agree"
    OUTLIER = "outlier", "Unusual water content", "w is in line with its neighbours"
    SPECIMEN_SMALL = "specimen-small", "Small specimen", "The specimen is large enough"
    BALANCE_COARSE = "balance-coarse", "Balance too coarse", "The balance reads finely enough"
    WET_DELAY = "wet-delay", "Wet weighing late", "Weighed soon after filling"
    OVEN_TEMPERATURE = "oven-temperature", "Oven out of range", "The oven held its temperature"
    DRYING_SHORT = "drying-short", "Dried too briefly", "Dried for long enough"
    NOT_CONSTANT = "not-constant", "Mass not constant", "Constant mass was reached"
    DRY_GAIN = "dry-gain", "Dry mass rose", "No mass was gained between dry weighings"
    TIMES_CONFLICT = "times-conflict", "Times conflict", "The recorded times fit together"
    DRY_DELAY = "dry-delay", "Dry weighing late", "Weighed soon after drying"
    WEIGHED_HOT = "weighed-hot", "Weighed hot", "Cooled before weighing"
    TARE_MISMATCH = "tare-mismatch", "Tare does not match", "The tare matches the register or like cans"
    TARE_STALE = "tare-stale", "Old tare", "The register’s tare is recent"
    BALANCE_OVERDUE = "balance-overdue", "Calibration overdue", "The balance was in calibration"
    BALANCE_CHECK_FAILED = "balance-check-failed", "Balance failed a check", "No check of the balance failed"
    CANS_SWAPPED = "cans-swapped", "Cans swapped", "No sign of swapped cans"
    READING_MISSING = "reading-missing", "Reading missing", "Every can has its reading"
    POINTS_OUT_OF_RANGE = (
        "points-out-of-range",
        "Points too few or out of range",
        "The points suit the method",
    )
    POINT_OFF_CURVE = "point-off-curve", "Point off the curve", "Every point lies near the curve"
    FLOW_CURVE_REVERSED = "flow-curve-reversed", "Flow curve reversed", "The flow curve slopes the right way"
    TRIALS_DIFFER = "trials-differ", "Trials differ", "Trials agree"
    ABOVE_U_LINE = "above-u-line", "Above the U-line", "The limits plot below the U-line"
    NO_PEAK = "no-peak", "No peak", "The compaction curve has a peak"


ERRORS = frozenset(
    {
        Code.TARE_MISSING,
        Code.MASS_MISSING,
        Code.MASS_INVALID,
        Code.DRY_ABOVE_WET,
        Code.DRY_NOT_ABOVE_TARE,
        Code.VOIDS_IMPOSSIBLE,
        Code.FLOW_CURVE_REVERSED,
        Code.NO_PEAK,
    }
)

ABOUT_OVEN_TIMES = frozenset(
    {Code.DRYING_SHORT, Code.NOT_CONSTANT, Code.TIMES_CONFLICT, Code.DRY_DELAY, Code.WEIGHED_HOT}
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

    @property
    def about_oven_times(self) -> bool:
        return self.code in ABOUT_OVEN_TIMES
