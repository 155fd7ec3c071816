"""What may be wrong with a compaction test as a whole."""

from collections.abc import Sequence
from itertools import combinations

from samples.soil.checks.words import cans_named, figure, opening, per_cent
from samples.soil.facts import SpecimenFacts, TestFacts
from samples.soil.fits import XY, Spline
from samples.soil.flags import Code, Flag
from samples.soil.results import Point
from samples.soil.wording import counted, listed

_MOST_ABOVE_POINTS = 0.04  # g/cm³
_NO_RESULT = "there is no maximum dry density"


def no_mould(cans: Sequence[SpecimenFacts]) -> Flag:
    named = cans_named([can.can for can in cans])
    return Flag(
        Code.READING_MISSING,
        f"No full mould is recorded for {named}, so {_NO_RESULT}. Enter what is missing.",
    )


def too_few_points(count: int, distinct: int, fewest: int) -> Flag:
    alike = f", at only {counted(distinct, 'distinct water content')}" if distinct < count else ""
    return Flag(
        Code.POINTS_OUT_OF_RANGE,
        f"The curve has {counted(count, 'point')}{alike} and needs {fewest}, so {_NO_RESULT}. "
        "Weigh another point.",
    )


def no_peak(curve: Spline) -> Flag:
    wet = curve.ys[-1] >= curve.ys[0]
    end, side, w = ("wettest", "wetter", curve.xs[-1]) if wet else ("driest", "drier", curve.xs[0])
    return Flag(
        Code.NO_PEAK,
        f"The densest point is the {end}, so the curve has no peak and {_NO_RESULT}. "
        f"Add a point {side} than {per_cent(w)}.",
    )


def swinging(curve: Spline, peak: XY) -> Flag | None:
    if (above := peak[1] - max(curve.ys)) <= _MOST_ABOVE_POINTS:
        return None
    return Flag(
        Code.POINTS_OUT_OF_RANGE,
        f"The curve rises {figure(above, 2)} g/cm³ above its highest point, so the points do not fix its "
        f"peak. Add a point near {per_cent(peak[0])}.",
    )


def same_mould(points: Sequence[Point]) -> Flag | None:
    for one, other in combinations(points, 2):
        if one.rho == other.rho:
            return Flag(
                Code.TRIALS_DIFFER,
                f"{opening(cans_named([*one.cans, *other.cans]))} have the same full mould, but w of "
                f"{per_cent(one.w)} and {per_cent(other.w)}, so they are taken as two points. "
                "If they are from one filling, check their masses.",
            )
    return None


def oversize_incomplete(test: TestFacts) -> Flag | None:
    needs = {"specific gravity": test.oversize_gs, "water content": test.oversize_w}
    if not test.oversize_pct or not (lacking := [name for name, value in needs.items() if value is None]):
        return None
    return Flag(
        Code.READING_MISSING,
        f"The oversize lacks its {listed(lacking)}, so there are no corrected values. Enter what is missing.",
    )
