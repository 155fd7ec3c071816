"""Finds the one point that lies far from the curve of the others and the slips behind it, or scatter."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from math import exp, log
from statistics import median, median_low

from msgspec.structs import replace

from samples.soil.checks import slips
from samples.soil.checks.accepted import acceptance
from samples.soil.checks.compared import Compared
from samples.soil.checks.masses import weigh_again
from samples.soil.checks.repairs import distinct_repairs, repair_of, supposing
from samples.soil.checks.words import can_name, figure, opening, per_cent
from samples.soil.facts import SampleFacts, SpecimenFacts
from samples.soil.fits import XY, Spline, knots, straight_line
from samples.soil.flags import Code, Flag, Repair, Severity
from samples.soil.methods import Apparatus
from samples.soil.results import Point, SpecimenResult

FEWEST_ON_LINE, FEWEST_ON_CURVE = 3, 4
# A flow curve. A point is far when it misses the others' line by this share of w, and this many points.
_FAR_SHARE, _FAR_POINTS = 0.05, 1.5
_SCATTER_SHARE = 0.012
# The usual slope, as a share of w for each unit of the reading's scale, and the factor by which soils differ.
_USUAL_SLOPE = {Apparatus.CUP: -0.28, Apparatus.CONE_80: 0.016, Apparatus.CONE_60: 0.7}
_SLOPES_DIFFER = 0.6
# A compaction curve, in g/cm³ and points of w.
_DEEPEST_DIP, _STEEPEST, _WIDEST_GAP = 0.04, 0.1, 3.5
_DENSITY_SCATTER = 0.02
_NEAR_IN_SCATTERS = 2.5


@dataclass(eq=False)
class Can:
    """One can of the test. A check that flags it replaces its result."""

    sample: SampleFacts
    facts: SpecimenFacts
    result: SpecimenResult

    @property
    def pending(self) -> bool:
        return not self.facts.weighed_out

    @property
    def w(self) -> Decimal | None:
        """None too while it is back in the oven."""
        return None if self.pending else self.result.phases.w

    @property
    def has_error(self) -> bool:
        return any(flag.severity is Severity.ERROR for flag in self.result.flags)

    @property
    def in_question(self) -> bool:
        """A flag that nobody has accepted already says why it may be off the curve."""
        causes = (Code.POINT_OFF_CURVE, Code.OVERSATURATED, Code.VOIDS_IMPOSSIBLE)
        return self.result.w_in_doubt or any(f.code in causes and not f.accepted for f in self.result.flags)

    def flag(self, found: str, also: str, misfit: Callable[[float], float]) -> None:
        """`misfit` says, in scatters, how far from the curve it would lie with another w."""
        if self.in_question:
            return
        repairs = self._repairs(misfit)
        hint = f" {supposing(self.facts, repairs[0])}." if repairs else ""
        flag = Flag(Code.POINT_OFF_CURVE, f"{found}{hint} {weigh_again(self.facts)} Check {also}.", repairs)
        flag = replace(flag, accepted=acceptance(self.sample, self.facts.test, flag))
        self.result = replace(self.result, flags=(*self.result.flags, flag))

    def _repairs(self, misfit: Callable[[float], float]) -> tuple[Repair, ...]:
        row = Compared(self.sample, self.facts, assessed=True)
        masses = (row.tare or 0.0, row.wet or 0.0, row.dry or 0.0)
        known = self.facts.net or self.facts.tare_from_register
        meant = slips.possible_readings(
            row, masses, tare_known=known, wanted=lambda w: abs(misfit(w)) < _NEAR_IN_SCATTERS
        )
        ranked = sorted(
            meant, key=lambda each: -each.chance * exp(-(misfit(slips.w_of(each.masses)) ** 2) / 2)
        )
        return distinct_repairs(repair_of(row, each.slip, each.masses) for each in ranked)


Fillings = Sequence[tuple[Point, Sequence[Can]]]


def _without(points: Sequence[XY], place: int) -> list[XY]:
    return [point for at, point in enumerate(points) if at != place]


def _level(points: Sequence[XY]) -> float:
    return max(median(y for _, y in points), 1)


def _far(points: Sequence[XY]) -> float:
    return max(_FAR_POINTS, _FAR_SHARE * _level(points))


def _strangeness(points: Sequence[XY], line: XY, level: float, apparatus: Apparatus) -> float:
    """Of these points as a flow curve: their scatter about the line, and its slope."""
    slope, intercept = line
    scatter = sum(((y - intercept - slope * x) / (_SCATTER_SHARE * level)) ** 2 for x, y in points)
    steepness = slope / level / _USUAL_SLOPE[apparatus]
    return scatter + (log(max(steepness, 0.05)) / _SLOPES_DIFFER) ** 2


def off_the_line(cans: Sequence[Can], points: Sequence[XY], apparatus: Apparatus) -> Can | None:
    """Flags the can. `points` are the cans', with the reading on the scale that makes the line straight."""
    whole = straight_line(points) if len(points) >= FEWEST_ON_LINE else None
    if whole is None:
        return None
    level = _level(points)
    rests = (
        (place, rest, straight_line(rest))
        for place in range(len(points))
        for rest in [_without(points, place)]
    )
    lines = [
        (_strangeness(rest, line, level, apparatus), place, rest, line) for place, rest, line in rests if line
    ]
    strangeness, place, rest, (slope, intercept) = min(lines)
    (x, w), can = points[place], cans[place]
    expected, far = intercept + slope * x, _far(points)
    scatter = max(abs(y - intercept - slope * at) for at, y in rest)
    # Two points fix a line badly beyond themselves, so the whole must be plainly worse than the rest.
    plain = (
        _strangeness(points, whole, level, apparatus) - strangeness > (far / _SCATTER_SHARE / level) ** 2 / 2
    )
    if abs(w - expected) <= max(far, 2 * scatter) or slope * _USUAL_SLOPE[apparatus] <= 0 or not plain:
        return None
    reading = f"{can.facts.blows or can.facts.penetration_mm} {apparatus.unit}"
    can.flag(
        f"{opening(can_name(can.facts))} has w of {per_cent(w)} at {reading}, where the line of the other "
        f"points gives {per_cent(expected)}.",
        f"the {apparatus.reading} too",
        lambda other: (other - expected) / (_SCATTER_SHARE * level),
    )
    return can


def scattered_line(cans: Sequence[Can], points: Sequence[XY], line: XY, apparatus: Apparatus) -> Flag | None:
    """Two wrong points hide each other from `off_the_line`."""
    slope, intercept = line
    miss = max(abs(w - intercept - slope * x) for x, w in points)
    if miss <= _far(points) or any(can.in_question for can in cans):
        return None
    return Flag(
        Code.POINT_OFF_CURVE,
        f"The points miss their line by up to {figure(miss, 1)} points of w, and no one point explains it. "
        f"Check each can’s masses and {apparatus.reading}, and that all are of one soil.",
    )


def _roughness(points: Sequence[XY]) -> float:
    """Above 1 where no compaction curve has this shape: a dip, a cliff, or a point far out in w."""
    ordered = sorted(points)
    ys, gaps = [y for _, y in ordered], [after[0] - before[0] for before, after in pairwise(ordered)]
    dips = (min(max(ys[:at]), max(ys[at + 1 :])) - ys[at] for at in range(1, len(ys) - 1))
    slopes = (abs(high - low) / max(gap, 1) for (low, high), gap in zip(pairwise(ys), gaps, strict=True))
    widest = max(gaps[0], gaps[-1]) / max(median_low(sorted(gaps)[:-1]), 2.5)
    return max(max(dips) / _DEEPEST_DIP, max(slopes) / _STEEPEST, widest / _WIDEST_GAP)


def _bending(points: Sequence[XY]) -> float:
    """How much the slope changes along the points. A sound curve only bends down, and gently."""
    ordered = sorted(points)
    slopes = [(b[1] - a[1]) / max(b[0] - a[0], 1) for a, b in pairwise(ordered)]
    return sum(2 * max(after - before, 0) + abs(after - before) for before, after in pairwise(slopes))


def _plotted(fillings: Fillings) -> list[XY]:
    return [(float(point.w), float(point.rho_d)) for point, _ in fillings]


def off_the_curve(fillings: Fillings) -> Point | None:
    """Flags the point's cans."""
    points = _plotted(fillings)
    if len(points) < FEWEST_ON_CURVE or _roughness(points) <= 1:
        return None
    rests = ((place, _without(points, place)) for place in range(len(points)))
    sound = [(_bending(rest), place, knots(rest)) for place, rest in rests if _roughness(rest) <= 1]
    _, place, through = min(sound, default=(0, 0, []))
    if len(through) < 2:
        return None
    (point, cans), curve = fillings[place], Spline(through)
    step = (curve.xs[-1] - curve.xs[0]) / (len(curve.xs) - 1)

    def misfit(w: float) -> float:
        near = curve.xs[0] - 1.5 * step <= w <= curve.xs[-1] + 1.5 * step
        return (float(point.rho) / (1 + w / 100) - curve(w)) / _DENSITY_SCATTER if near else float("inf")

    for can in cans:
        can.flag(
            f"{opening(can_name(can.facts))} gives a dry density of {figure(point.rho_d, 3)} g/cm³ at w of "
            f"{per_cent(point.w)}, which lies off the curve of the other points.",
            "the full mould too",
            # Cans that agree vouch for each other, which leaves the mould.
            misfit if len(cans) == 1 else lambda _: float("inf"),
        )
    return point


def scattered_curve(fillings: Fillings) -> Flag | None:
    """Of points that give a peak. A spline runs through any, and the mean of twins hides that they differ."""
    if any(can.in_question for _, cans in fillings for can in cans):
        return None
    points = _plotted(fillings)
    curve = Spline(knots(points))
    if _roughness(points) <= 1 and all(abs(rho_d - curve(w)) <= _DENSITY_SCATTER for w, rho_d in points):
        return None
    return Flag(
        Code.POINT_OFF_CURVE,
        "The points do not lie on one smooth curve, and no one point explains it. Check each can’s masses "
        "and full mould, and that all are of one soil and one effort.",
    )
