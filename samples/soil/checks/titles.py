"""Each flag code in words: the fault, for a flag or a filter, and what should hold, for the checklist."""

from samples.soil.flags import Code

_WORDS = {
    Code.TARE_MISSING: ("No tare", "The tare is recorded"),
    Code.MASS_MISSING: ("No wet mass", "The wet mass is recorded"),
    Code.MASS_INVALID: ("Mass not usable", "Every mass is usable"),
    Code.DRY_ABOVE_WET: ("Dry heavier than wet", "Dry is no heavier than wet"),
    Code.DRY_NOT_ABOVE_TARE: ("No dry soil", "There is dry soil in the can"),
    Code.NO_WATER_LOST: ("No water lost", "Water was lost in the oven"),
    Code.TARE_ZERO: ("Tare of zero", "The tare is above zero"),
    Code.SHEET_DIFFERS: ("Sheet’s w differs", "The sheet’s w agrees with its masses"),
    Code.VOIDS_IMPOSSIBLE: ("Impossible voids", "Mass, volume and Gs fit together"),
    Code.OVERSATURATED: ("Saturation above 100 %", "Saturation is 100 % or less"),
    Code.OUT_OF_RANGE: ("Outside the usual range", "Values are usual for the soil"),
    Code.REPLICATES_DIFFER: ("Replicates differ", "Replicates agree"),
    Code.OUTLIER: ("Unlike its neighbours", "w is in line with its neighbours"),
    Code.SPECIMEN_SMALL: ("Small specimen", "The specimen is large enough"),
    Code.BALANCE_COARSE: ("Balance too coarse", "The balance reads finely enough"),
    Code.WET_DELAY: ("Wet weighing late", "Weighed soon after filling"),
    Code.OVEN_TEMPERATURE: ("Oven out of range", "The oven held its temperature"),
    Code.DRYING_SHORT: ("Dried too briefly", "Dried for long enough"),
    Code.NOT_CONSTANT: ("Mass not constant", "Constant mass was reached"),
    Code.DRY_GAIN: ("Dry mass rose", "No mass was gained between dry weighings"),
    Code.DRY_DELAY: ("Dry weighing late", "Weighed soon after drying"),
    Code.WEIGHED_HOT: ("Weighed hot", "Cooled before weighing"),
    Code.TARE_MISMATCH: ("Tare does not match", "The tare matches the register or like cans"),
    Code.TARE_STALE: ("Old tare", "The register’s tare is recent"),
    Code.BALANCE_OVERDUE: ("Calibration overdue", "The balance was in calibration"),
    Code.CANS_SWAPPED: ("Cans swapped", "No sign of swapped cans"),
}

TITLES = {code: fault for code, (fault, _) in _WORDS.items()}
CHECK_TITLES = {code: check for code, (_, check) in _WORDS.items()}
