"""What may be wrong with a limits test as a whole."""

from collections.abc import Sequence
from decimal import Decimal

from samples.soil.checks.words import cans_named, figure, opening, per_cent
from samples.soil.facts import Limit, NonPlastic, SpecimenFacts
from samples.soil.flags import Code, Flag
from samples.soil.methods import Apparatus, LimitsMethod
from samples.soil.results import Trial
from samples.soil.wording import counted, listed, some_of

_SLACK = Decimal("0.1")  # the methods give their ranges as "about"
_FACTOR_SLACK = Decimal("0.005")  # a table may give 1.001 at the value read


def _span(low: Decimal, high: Decimal, method: LimitsMethod) -> str:
    unit = method.apparatus.unit
    return f"{low:f} {unit}" if low == high else f"{low:f} to {high:f} {unit}"


def _given(trial: Trial, w: Decimal) -> str:
    return f"{per_cent(w)} (can {trial.can})" if trial.can else per_cent(w)


def no_reading(cans: Sequence[SpecimenFacts]) -> Flag:
    named = cans_named([can.can for can in cans])
    if all(can.for_limit is Limit.LIQUID for can in cans):
        found = f"No blows or penetration are recorded for {named}, so there is no liquid limit."
    else:
        found = f"No blows, penetration or “plastic limit” are recorded for {named}, so there are no limits."
    return Flag(Code.READING_MISSING, f"{found} Enter what is missing.")


def cup_and_cone() -> Flag:
    return Flag(
        Code.POINTS_OUT_OF_RANGE,
        "Some cans have blows and some a penetration, so there is no liquid limit. "
        "Correct the readings, or give each apparatus a test of its own.",
    )


def not_one_point(cans: Sequence[SpecimenFacts], method: LimitsMethod) -> Flag | None:
    low, high = method.one_point_lowest, method.one_point_highest
    few = f"With {counted(len(cans), 'point')} there is no liquid limit"
    more = f"Weigh {counted(method.fewest_points - len(cans), 'more can')} for a flow curve"
    if not all(low <= (can.blows or can.penetration_mm or 0) <= high for can in cans):
        needs = f"the one-point method needs {_span(low, high, method)}"
        return Flag(Code.POINTS_OUT_OF_RANGE, f"{few}, as {needs}. {more}.")
    if method.apparatus is not Apparatus.CUP and not all(can.factor for can in cans):
        needs = "the one-point cone method needs each can’s factor"
        return Flag(Code.POINTS_OUT_OF_RANGE, f"{few}, as {needs}. {more}, or enter the factor.")
    for can in cans:
        if can.factor and can.penetration_mm and abs(can.factor - 1) > _FACTOR_SLACK:
            wetter = can.penetration_mm > method.read_at
            if can.penetration_mm != method.read_at and wetter == (can.factor > 1):
                return Flag(
                    Code.POINTS_OUT_OF_RANGE,
                    f"The soil at {can.penetration_mm:f} mm is {'wetter' if wetter else 'drier'} than its "
                    f"liquid limit, so its factor is {'under' if wetter else 'over'} 1, "
                    f"and not {can.factor:f}. "
                    "There is no liquid limit. Check the factor and the penetration.",
                )
    return None


def too_few_points(readings: Sequence[Decimal], method: LimitsMethod) -> Flag:
    found = (
        f"The test has {counted(len(readings), 'point')}, at {_span(min(readings), max(readings), method)}"
    )
    return Flag(
        Code.POINTS_OUT_OF_RANGE,
        f"{found}, so there is no liquid limit. A flow curve needs {method.fewest_points}, from about "
        f"{_span(method.lowest, method.highest, method)}. Weigh another can.",
    )


def out_of_range(
    readings: Sequence[Decimal], liquid: Decimal, method: LimitsMethod
) -> tuple[Flag | None, bool]:
    """The flag, and whether the line can be read all the same."""
    low, high, at = min(readings), max(readings), f"{method.read_at:f} {method.apparatus.unit}"
    beyond = low < method.lowest * (1 - _SLACK) or high > method.highest * (1 + _SLACK)
    one_sided = not low <= method.read_at <= high
    if not (beyond or one_sided):
        return None, True
    found = f"The points run from {_span(low, high, method)}, and the {method.apparatus.words} needs about "
    found += f"{_span(method.lowest, method.highest, method)}, on both sides of {at}."
    if not one_sided:
        return Flag(Code.POINTS_OUT_OF_RANGE, f"{found} Check the readings."), True
    reach = max(low - method.read_at, method.read_at - high)
    readable = not beyond and liquid > 0 and reach <= high - low  # points close together fix no slope
    so = "The liquid limit is read beyond them." if readable else "There is no liquid limit."
    wetter = (low > method.read_at) == (method.apparatus is Apparatus.CUP)
    cone = "" if method.apparatus is Apparatus.CUP or not beyond else ", or check which cone was used"
    advice = f"Weigh a can of {'wetter' if wetter else 'drier'} soil{cone}."
    return Flag(Code.POINTS_OUT_OF_RANGE, f"{found} {so} {advice}"), readable


def reversed_curve(trials: Sequence[Trial], apparatus: Apparatus) -> Flag:
    in_order = sorted(trials, key=lambda trial: trial.reading or 0)
    should = "fall as the blows rise" if apparatus is Apparatus.CUP else "rise with the penetration"
    found = some_of([f"{per_cent(each.w)} at {each.reading:f} {apparatus.unit}" for each in in_order])
    return Flag(
        Code.FLOW_CURVE_REVERSED,
        f"The water content does not {should}: it is {found}. There is no liquid limit. "
        "Check that each reading is with its own can.",
    )


def too_few_threads(count: int, method: LimitsMethod) -> Flag:
    return Flag(
        Code.POINTS_OUT_OF_RANGE,
        f"There is no plastic limit, as it needs {method.fewest_threads} cans of threads and has {count}. "
        "Weigh another can.",
    )


def trials_differ(
    what: str, trials: Sequence[Trial], found: Sequence[Decimal], tolerance: Decimal
) -> Flag | None:
    low, high = min(found), max(found)
    if high - low <= tolerance:
        return None
    ends = listed([_given(trials[found.index(w)], w) for w in (low, high)])
    return Flag(
        Code.TRIALS_DIFFER,
        f"The trials give {what} of {ends}, which differ by {figure(high - low, 2)} points "
        f"(the limit is {tolerance:f}). Check the masses, or repeat the trials.",
    )


def rolled_after_all(threads: Sequence[Trial], stated: NonPlastic) -> Flag:
    named = opening(cans_named([thread.can for thread in threads]))
    return Flag(
        Code.TRIALS_DIFFER,
        f"{named} gave a plastic limit, but the soil is recorded as “{stated.words}”. "
        "It is reported as non-plastic. Clear the one that is wrong.",
    )


def above_u_line(liquid: Decimal, index: Decimal, most: Decimal) -> Flag:
    return Flag(
        Code.ABOVE_U_LINE,
        f"LL {liquid:f} and PI {index:f} plot above the U-line (PI {figure(max(most, Decimal(0)), 1)}), "
        "where no natural soil is known. Check both limits.",
    )
