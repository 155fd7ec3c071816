"""What the reader and the writer must agree on."""

from decimal import Decimal

from samples.soil.facts import Purpose
from samples.soil.kinds import TestKey
from samples.soil.units import GRAVITY, METRES_PER_FOOT, PCF_PER_G_CM3

SAMPLE_KEYS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")

# Each unit's size in m, % or g/cm³. The first of each is the format's own.
LENGTHS = {
    "m": Decimal(1),
    "ft": METRES_PER_FOOT,
    "cm": Decimal("0.01"),
    "mm": Decimal("0.001"),
    "in": Decimal("0.0254"),
    "yd": Decimal("0.9144"),
    "km": Decimal(1000),
    "mi": Decimal("1609.344"),
}
PERCENTAGES = {"%": Decimal(1), "%dryweight": Decimal(1)}
DENSITIES = {
    "mg/m3": Decimal(1),
    "g/cm3": Decimal(1),
    "g/cc": Decimal(1),
    "t/m3": Decimal(1),
    "kg/m3": Decimal("0.001"),
    "g/l": Decimal("0.001"),
    "kn/m3": 1 / GRAVITY,
    "pcf": 1 / PCF_PER_G_CM3,
    "lb/ft3": 1 / PCF_PER_G_CM3,
}

VIBRATING = "vibrating hammer"
EFFORT_CODES = {"standard": "2.5KG", "modified": "4.5KG", VIBRATING: "VIBRO"}  # of CMPG_TYPE

GS_REFERENCE = "GS"  # the SPEC_REF of a Gs of ours
NOT_STATED = "Not stated"
REPORTED_REMARK = "Reported by another laboratory; not weighed here."

# The format has no headings for these, so they open a remark.
SATURATED_REMARK = "Saturation is assumed, not measured."
DENSITY_TEST_REMARK = "From a density test."
NOT_NATURAL_REMARK = "Not the natural state:"
NO_UNIT_REMARK = "Assigned to no unit."
OMITTED_REMARK = "Left out of the curve"
PURPOSE_REMARKS = {
    Purpose.COMPACTION: "Compaction specimen, not in its natural state.",
    Purpose.LIMITS: "Limits specimen, not in its natural state.",
    Purpose.OTHER: "Specimen not in its natural state.",
}


def particle_density_text(gs: Decimal | None, *, measured: bool) -> str:
    return "" if gs is None else f"{'' if measured else '#'}{gs:f}"


def own_reference(test: TestKey) -> str:
    """The SPEC_REF of a limits or compaction test of ours, such as L1 or C2."""
    return f"{test.kind[0].upper()}{test.number}"
