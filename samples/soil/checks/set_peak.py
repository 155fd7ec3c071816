"""Whether a peak that an engineer sets suits the points: when it is set, and after they change."""

from collections.abc import Sequence
from decimal import Decimal

from samples.soil.display import density_places, rounded
from samples.soil.flags import Code, Flag
from samples.soil.readings import Fault
from samples.soil.results import Peak, Point
from samples.soil.units import Units

_MOST_FROM_DENSEST = Decimal("0.1")  # g/cm³


def peak_fault(peak: Peak, every: Sequence[Point], saturated: Decimal | None, units: Units) -> Fault | None:
    """`saturated` is the dry density with no air voids at its w, where Gs is known."""

    def density(rho_d: Decimal) -> str:
        return f"{rounded(rho_d * units.gamma_w, density_places(units))} {units.weight}"

    points = [point for point in every if not point.omitted]
    driest, wettest = rounded(points[0].w, 1), rounded(points[-1].w, 1)
    if not Decimal(driest) <= peak.w <= Decimal(wettest):
        return Fault("w", f"The optimum must lie among the points: from {driest} to {wettest} %.")
    densest = max(point.rho_d for point in points)
    if abs(peak.rho_d - densest) > _MOST_FROM_DENSEST:
        far = f"The maximum is more than {density(_MOST_FROM_DENSEST)} from the densest point"
        return Fault("rho_d", f"{far}, {density(densest)}. If that point is wrong, leave it out.")
    if saturated is not None and peak.rho_d > saturated:
        beyond = (
            f"The peak lies beyond the line of no air voids, which is at {density(saturated)} for that w."
        )
        return Fault("rho_d", f"{beyond} Check it, and the sample’s Gs.")
    return None


def no_longer_suits(fault: Fault | None) -> Flag | None:
    if fault is None:
        return None
    found = "The peak that an engineer set no longer suits the test."
    return Flag(Code.POINTS_OUT_OF_RANGE, f"{found} {fault.why} Set it again, or clear it.")
