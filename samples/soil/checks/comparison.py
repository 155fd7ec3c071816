"""Compares each row with its neighbours, its soil and its batch, and seeks the slip behind an odd one."""

from collections.abc import Sequence
from statistics import median

from msgspec.structs import replace

from samples.soil.checks import filling
from samples.soil.checks.batch_masses import BatchMasses
from samples.soil.checks.compared import Compared, level_of
from samples.soil.checks.masses import weigh_again
from samples.soil.checks.neighbours import Expectation, Place, Profile
from samples.soil.checks.repairs import Case, Explanation, supposing
from samples.soil.checks.slips import w_of
from samples.soil.checks.swaps import flag_swaps
from samples.soil.checks.words import can_name, per_cent
from samples.soil.facts import Purpose
from samples.soil.flags import Code, Flag, Repair

_IMPOSSIBLE = (Code.DRY_ABOVE_WET, Code.DRY_NOT_ABOVE_TARE)
_FEWEST_TO_COMPARE = 3
# Well under even odds: a second look costs a minute, and a missed slip goes into a design.
_ODDS_TO_FLAG = 0.04
_WEIGHT_OF_BEING_COMMON = 20  # a w that turns up elsewhere in the boring needs better odds
_WEIGHT_OF_BEING_FAR = 10
_SURPRISE_TO_SEARCH = 10
_FAR_IN_LEVEL, _FAR_IN_SCATTERS = 0.3, 6
_FAR_IN_ANY_GROUND = 4  # about fifty times wetter or drier
_ROWS_PER_STRAY_TARE = 150
_SPARE_ROOM = 1.2


def compare(batches: Sequence[Sequence[Compared]], profiles: Sequence[Profile]) -> None:
    """Sets `doubt` and `swapped` on the rows."""
    places: dict[Compared, Place] = {}
    odd: set[Compared] = set()
    for profile in profiles:
        for point, before, after in profile.places:
            if (row := point.row) is None:
                continue
            places[row] = profile, point, before, after
            if row.level is not None and row.doubt is None and row.specimen.purpose is Purpose.NATURAL:
                row.w_compared = len(profile.levels) - (after - before) >= _FEWEST_TO_COMPARE
                if (row.w_compared and profile.stands_out(row.level, before, after)) or (
                    point.of_known_ground and profile.like_soils.stands_out(point, row.level)
                ):
                    odd.add(row)
    for batch in batches:
        if any(row.assessed for row in batch):
            _compare_batch(batch, places, odd)


def _compare_batch(batch: Sequence[Compared], places: dict[Compared, Place], odd: set[Compared]) -> None:
    batch_masses = BatchMasses(batch, odd)
    own = [row for row in batch if row.assessed]
    strays = [row for row in own if _has_stray_tare(row, batch_masses)]
    for row in own:
        if row.doubt is None and row.dry is None:
            row.doubt = filling.odd_filling(row, batch_masses)
        elif row.doubt:
            row.doubt = _with_sheets_hint(row.doubt, row, places[row], batch_masses)
        if row.apart:
            row.apart = tuple(_with_sheets_hint(flag, row, places[row], batch_masses) for flag in row.apart)
    odd.update(strays)
    if cases := _suspects(own, places, batch_masses, odd):
        cases += _suspects([row for row in batch if not row.assessed], places, batch_masses, odd)
        flag_swaps(cases, len(batch))
        _judge(cases)
    for row in strays:
        if row.doubt is None and row.swapped is None:
            row.doubt = _stray_tare(row, batch, places[row], batch_masses)


def _with_sheets_hint(flag: Flag, row: Compared, place: Place, batch_masses: BatchMasses) -> Flag:
    if flag.code is not Code.SHEET_DIFFERS or row.is_accepted(flag):
        return flag
    case = Case(row, place, batch_masses)
    return _explained(case, flag, case.agreeing_with_sheet())


def _has_three_masses(row: Compared) -> bool:
    return all(mass is not None and mass >= 0 for mass in (row.tare, row.wet, row.dry))


def _is_judged(row: Compared, place: Place) -> bool:
    """A logged soil is something to compare with, even where there is no other result."""
    return row.doubt is None and row.level is not None and (row.w_compared or place[1].of_known_ground)


def _suspects(
    rows: Sequence[Compared], places: dict[Compared, Place], batch_masses: BatchMasses, odd: set[Compared]
) -> list[Case]:
    cases = (
        Case(row, places[row], batch_masses)
        for row in rows
        if (row.doubt and row.doubt.code in _IMPOSSIBLE and _has_three_masses(row))
        or (_is_judged(row, places[row]) and (row in odd or _oddly_filled(row, batch_masses)))
    )
    return [case for case in cases if case.surprise > _SURPRISE_TO_SEARCH]


def _has_stray_tare(row: Compared, batch_masses: BatchMasses) -> bool:
    if not row.tare or row.specimen.register is not None:
        return False
    like = batch_masses.like_cans(row)
    row.tare_compared = like >= filling.FEWEST_LIKE_CANS - 1
    return like <= batch_masses.others(row) // _ROWS_PER_STRAY_TARE


def _oddly_filled(row: Compared, batch_masses: BatchMasses) -> bool:
    tare, wet = row.tare or 0, row.wet or 0
    least, most, count = batch_masses.soil_range(row, tare)
    return count >= _FEWEST_TO_COMPARE and not least / _SPARE_ROOM <= wet - tare <= most * _SPARE_ROOM


def _judge(cases: list[Case]) -> None:
    # A row that is only evidence needs a verdict if it could make one of our own look odd.
    near = {point.row for case in cases if case.row.assessed for _, point in case.expected.nearest()}
    # The strangest first, so that a slip does not count against its sound neighbours.
    for case in sorted(cases, key=lambda case: -case.surprise):
        row = case.row
        if row.doubt is None and row.swapped is None and (row.assessed or row in near):
            row.doubt = _outlier(_without_doubted(case))
    for case in cases:
        row = case.row
        if row.assessed and row.w is None and row.doubt and row.swapped is None:
            current = _without_doubted(case)
            row.doubt = _explained(current, row.doubt, current.explanations)


def _without_doubted(case: Case) -> Case:
    near = (point.row for _, point in (*case.expected.above, *case.expected.below))
    if any(row and (row.doubt or row.swapped) for row in near):
        return Case(case.row, case.place, case.batch_masses)
    return case


def _outlier(case: Case) -> Flag | None:
    row, expected = case.row, case.expected
    if row.w is None or row.level is None or case.surprise <= _SURPRISE_TO_SEARCH:
        return None
    kin = len(expected.by_soil.kin) if expected.by_soil else 0
    if row.sample.uscs and not row.w_compared and kin < _FEWEST_TO_COMPARE:
        return None  # by itself, it is held to its symbol's range
    odds_needed = _ODDS_TO_FLAG * (1 + _WEIGHT_OF_BEING_COMMON * expected.profile.share_like(row.level))
    far = _is_far(row.level, expected)
    likely = case.by_a_slip >= odds_needed * case.as_recorded / (_WEIGHT_OF_BEING_FAR if far else 1)
    repairs = case.repairs(case.explanations) if likely else ()
    if not repairs and not far:
        return None
    if repairs and "tare" in repairs[0].set and case.batch_masses.others(row):
        return _tare_flag(case, f"The tare ({row.specimen.tare_g:f} g) is unusual for its batch.", repairs)
    found = f"w is {per_cent(row.w)}"
    hint = f" {supposing(case.row.specimen, repairs[0])}." if repairs else ""
    if (twin := expected.only_replicate()) is not None:
        # Two replicates are flagged as a pair, unless the neighbours and a slip both point to one of them.
        others = [level for level in expected.like if level != twin.level]
        if not repairs or len(others) < 2 or twin.row is None or twin.row.w is None:
            return None
        if abs((twin.level or 0) - median(others)) > abs(row.level - median(others)) / 2:
            return None
        found += (
            f", but the sample’s other specimen, which suits its neighbours, gives {per_cent(twin.row.w)}"
        )
        return Flag(Code.REPLICATES_DIFFER, f"{found}.{hint} {weigh_again(row.specimen)}", repairs)
    if grounds := expected.grounds(neighbours_suffice=_is_far_from_neighbours(row.level, expected)):
        found += f", against {grounds}"
    return Flag(
        Code.OUTLIER,
        f"{found}.{hint} {weigh_again(row.specimen)} If they are right, note any change of soil, or retest.",
        repairs,
    )


def _is_far(level: float, expected: Expectation) -> bool:
    """From its soil or its neighbours, whatever the cause."""
    if by_soil := expected.by_soil:
        if by_soil.is_absurd(level) and all(abs(level - other) > _FAR_IN_LEVEL for other in expected.like):
            return True
        if by_soil.is_ordinary(level):
            return False
    return _is_far_from_neighbours(level, expected)


def _is_far_from_neighbours(level: float, expected: Expectation) -> bool:
    """From all of them. At either end of a boring it may be a new stratum."""
    if len(expected.like) < _FEWEST_TO_COMPARE:
        return False
    gap = min(abs(level - other) for other in expected.like)
    usual = max(_FAR_IN_LEVEL, _FAR_IN_SCATTERS * expected.scatter)
    if expected.point.depth is None or (expected.above and expected.below):
        return gap > usual
    wet_top = not expected.above and level > expected.like[0]
    return gap > min(usual * (4 if wet_top else 1.5), _FAR_IN_ANY_GROUND)


def _explained(case: Case, flag: Flag, explanations: list[Explanation]) -> Flag:
    repairs = case.repairs(explanations)
    if not repairs:
        return flag
    hint, nearest = supposing(case.row.specimen, repairs[0]), case.expected.nearest()
    if nearest and abs(level_of(float(repairs[0].w)) - median(level for level, _ in nearest)) < 0.2:
        hint += f", like {case.expected.in_words()}"
    advice = weigh_again(case.row.specimen)
    found = flag.message.removesuffix(advice)
    message = f"{found}{hint}. {advice}" if found != flag.message else f"{found} {hint}."
    return replace(flag, message=message, repairs=repairs)


def _stray_tare(
    row: Compared, batch: Sequence[Compared], place: Place, batch_masses: BatchMasses
) -> Flag | None:
    tares = filling.usual_tares(row, batch, batch_masses)
    if not tares:
        return None
    case = Case(row, place, batch_masses)
    repairs: tuple[Repair, ...] = ()
    if row.level is not None:
        usual = (median(tares), *case.masses[1:])
        mended = level_of(w_of(usual))
        if case.expected.likelihood(mended) < case.expected.likelihood(row.level) / 2:
            return None
        in_set = [
            found for found in case.mending_the_tare() if tares[0] * 0.95 < found.masses[0] < tares[-1] * 1.05
        ]
        repairs = case.repairs(in_set)
    return _tare_flag(case, filling.unlike_its_set(row, tares), repairs)


def _tare_flag(case: Case, found: str, repairs: tuple[Repair, ...]) -> Flag:
    w = case.row.w
    hint = (
        f" {supposing(case.row.specimen, repairs[0])} instead of {per_cent(w)}."
        if repairs and w is not None
        else ""
    )
    advice = f"Weigh {can_name(case.row.specimen)} when it is empty and clean."
    return Flag(Code.TARE_MISMATCH, f"{found}{hint} {advice}", repairs)
