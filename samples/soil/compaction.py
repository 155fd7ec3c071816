"""The maximum dry density and the optimum water content, from the cans of a test."""

from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import replace

from samples.soil.checks import compaction_flags as flags
from samples.soil.checks import set_peak
from samples.soil.checks.off_curve import Can, off_the_curve, scattered_curve
from samples.soil.facts import ReportedFacts, SampleFacts, TestFacts
from samples.soil.fits import Spline, knots, settled
from samples.soil.flags import Code, Flag
from samples.soil.kinds import EXTERNAL
from samples.soil.phases import HUNDRED, dry_density
from samples.soil.readings import Fault
from samples.soil.results import Compaction, Peak, Point
from samples.soil.thresholds import Thresholds
from samples.soil.units import Units
from samples.soil.volumes import mean, measured_density

FEWEST_POINTS = 4
SAME_FILLING_W = Decimal("1.5")  # cans of equal moulds that differ by more are two points


def air_voids_line(*, air_pct: Decimal, gs: Decimal, w_pct: Decimal) -> Decimal:
    """The dry density at which soil this wet holds this much air."""
    return (1 - air_pct / HUNDRED) / (1 / gs + w_pct / HUNDRED)


def with_oversize(peak: Peak, test: TestFacts) -> Peak | None:
    if not test.oversize_pct or not test.oversize_gs or test.oversize_w is None:
        return None
    share = test.oversize_pct / HUNDRED
    rho_d = 1 / ((1 - share) / peak.rho_d + share / test.oversize_gs)
    return Peak(rho_d, (1 - share) * peak.w + share * test.oversize_w)


def curve_through(points: Sequence[Point]) -> Spline | None:
    through = knots([(float(point.w), float(point.rho_d)) for point in points if not point.omitted])
    return Spline(through) if len(through) > 1 else None


def peak_of(points: Sequence[Point]) -> tuple[Peak | None, Flag | None]:
    curve = curve_through(points)
    used = sum(not point.omitted for point in points)
    if curve is None or len(curve.xs) < FEWEST_POINTS:
        return None, flags.too_few_points(used, len(curve.xs) if curve else min(used, 1), FEWEST_POINTS)
    if (top := curve.peak()) is None:
        return None, flags.no_peak(curve)
    return Peak(rho_d=settled(top[1]), w=settled(top[0])), flags.swinging(curve, top)


def fault_of(peak: Peak, curve: Compaction, units: Units) -> Fault | None:
    saturated = curve.gs and air_voids_line(air_pct=Decimal(0), gs=curve.gs, w_pct=peak.w)
    return set_peak.peak_fault(peak, curve.points, saturated, units)


def _fillings(cans: Sequence[Can]) -> list[tuple[Point, list[Can]]]:
    """Cans that have the same full mould and nearly the same w were taken from one filling."""
    groups: list[tuple[Decimal, list[Decimal], list[Can]]] = []
    for w, _, can in sorted((can.w, place, can) for place, can in enumerate(cans) if can.w is not None):
        if (rho := measured_density(can.facts)) is None:
            continue
        for its_rho, ws, fellows in groups:
            alike = bool(fellows[0].facts.omitted_reason) == bool(can.facts.omitted_reason)
            if alike and its_rho == rho and w - ws[-1] <= SAME_FILLING_W:
                ws.append(w)
                fellows.append(can)
                break
        else:
            groups.append((rho, [w], [can]))
    found = [(_point(rho, mean(ws), fellows), fellows) for rho, ws, fellows in groups]
    return sorted(found, key=lambda each: each[0].w)


def _point(rho: Decimal, w: Decimal, cans: Sequence[Can]) -> Point:
    facts = sorted((can.facts for can in cans), key=lambda can: can.id)
    ids, numbers = tuple(can.id for can in facts), tuple(can.can for can in facts)
    return Point(w, rho, dry_density(rho=rho, w_pct=w), ids, numbers, omitted=bool(facts[0].omitted_reason))


def work_out(sample: SampleFacts, test: TestFacts, cans: Sequence[Can], _: Thresholds) -> Compaction:
    """There is a peak only once every can that is not left out has its mould and a sound w."""
    fillings, used = _fillings(cans), [can for can in cans if not can.facts.omitted_reason]
    kept = [(point, its) for point, its in fillings if not point.omitted]
    stray = off_the_curve(kept)
    points = tuple(replace(point, off_curve=point is stray) for point, _ in fillings)
    found = Compaction(
        test.test,
        effort=test.effort,
        points=points,
        gs=sample.gs,
        gs_measured=sample.gs_measured,
        pending=sum(can.pending for can in cans),
    )
    if unread := [can.facts for can in used if can.facts.volume is None]:
        return replace(found, flags=(flags.no_mould(unread),))
    if any(can.w is None or can.has_error for can in used):
        return found
    of_curve, fault = peak_of(points)
    peak = of_curve
    enough = of_curve is not None or (fault is not None and fault.code is Code.NO_PEAK)
    if enough and test.peak_rho_d and test.peak_w is not None:
        peak = Peak(test.peak_rho_d, test.peak_w)
        fault = set_peak.no_longer_suits(fault_of(peak, found, Units.MG))
    elif enough and any(can.in_question for point, its in fillings if point is stray for can in its):
        fault = None  # the point off the curve is the cause
    if peak and not (fault or stray):
        fault = scattered_curve(kept)
    twins = None if stray else flags.same_mould([point for point in points if not point.omitted])
    raised = (fault, twins, flags.oversize_incomplete(test))
    corrected = with_oversize(peak, test) if peak else None
    return replace(
        found, peak=peak, of_curve=of_curve, corrected=corrected, flags=tuple(filter(None, raised))
    )


def of_theirs(sample: SampleFacts, theirs: ReportedFacts) -> Compaction:
    """Their peak stands as they gave it, and ours is never put in its place."""
    rho_d, w = theirs.max_dry_density, theirs.optimum_w
    gs, measured = (theirs.gs, theirs.gs_measured) if theirs.gs else (sample.gs, sample.gs_measured)
    return Compaction(
        EXTERNAL,
        peak=Peak(rho_d, w) if rho_d and w is not None else None,
        effort=theirs.effort,
        points=tuple(Point(w, dry * (1 + w / HUNDRED), dry) for w, dry in sorted(theirs.points)),
        gs=gs,
        gs_measured=measured,
        reported=theirs,
    )
