"""Two cans of one batch whose dry masses were written against each other's numbers."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from math import expm1
from statistics import median

from samples.soil.checks.repairs import SLIPS_PER_ROW, Case, repair_of
from samples.soil.checks.slips import SHARE, Masses, Slip
from samples.soil.checks.words import can_name, grams, mass_name, opening, per_cent
from samples.soil.entry import can_key
from samples.soil.flags import Code, Flag

_PARTNERS_TRIED = 4
_FEWEST_NEIGHBOURS = 2
_LEAST_GAIN = 4
# Numbers such as A12 and A21 are the ones that get confused.
_WEIGHT_OF_LIKE_NUMBERS = 10
_ODDS_TO_FLAG = 0.5


def flag_swaps(cases: Sequence[Case], batch_size: int) -> None:
    """`cases` are the rows of one batch that look wrong."""
    cases = sorted(
        (case for case in cases if len(case.expected.like) >= _FEWEST_NEIGHBOURS),
        key=lambda case: case.masses[2],
    )
    chance = SLIPS_PER_ROW * SHARE[Slip.CANS] / max(batch_size - 1, 1)
    odds = {(one, other): _odds(cases[one], cases[other], chance) for one, other in _pairs(cases)}
    for one, other in sorted(odds, key=lambda pair: (-odds[pair], pair)):
        first, second = cases[one], cases[other]
        if odds[one, other] >= _ODDS_TO_FLAG and not first.row.swapped and not second.row.swapped:
            first.row.swapped, second.row.swapped = _flag(first, second), _flag(second, first)


def _pairs(cases: Sequence[Case]) -> Iterator[tuple[int, int]]:
    """Each row with the few whose dry mass is nearest to what its own should have been."""
    dries = [case.masses[2] for case in cases]
    for one, case in enumerate(cases):
        tare, wet, _ = case.masses
        at = bisect_left(dries, tare + (wet - tare) / (1 + expm1(median(case.expected.like)) / 100))
        for other in range(max(at - _PARTNERS_TRIED // 2, 0), min(at + _PARTNERS_TRIED // 2, len(cases))):
            if other != one and (case.row.assessed or cases[other].row.assessed):
                yield min(one, other), max(one, other)


def _with_dry_of(case: Case, other: Case) -> Masses:
    return case.masses[0], case.masses[1], other.masses[2]


def _odds(one: Case, other: Case, chance: float) -> float:
    """Against all other accounts of the two rows: each right as it stands, or with a slip of its own."""
    mended = []
    for case, partner in ((one, other), (other, one)):
        masses = _with_dry_of(case, partner)
        mended.append(case.likelihood(masses))
        if mended[-1] <= _LEAST_GAIN * case.as_recorded or not case.plausible(masses):
            return 0
    numbers = [sorted(can_key(case.row.specimen.can)) for case in (one, other)]
    if numbers[0] and numbers[0] == numbers[1]:
        chance *= _WEIGHT_OF_LIKE_NUMBERS
    if chance * mended[0] * mended[1] < _ODDS_TO_FLAG * one.as_recorded * other.as_recorded:
        return 0  # spares the search for other slips, which could only lower the odds
    # Some impossible masses have no account at all, and a swap must not win by default.
    accounts = [
        case.as_recorded + case.by_a_slip + likelihood * 1e-6
        for case, likelihood in zip((one, other), mended, strict=True)
    ]
    return chance * mended[0] / accounts[0] * mended[1] / accounts[1]


def _flag(case: Case, other: Case) -> Flag | None:
    own, theirs = case.row.specimen, other.row.specimen
    repair = repair_of(case.row, Slip.CANS, _with_dry_of(case, other), theirs.id)
    mirror = repair_of(other.row, Slip.CANS, _with_dry_of(other, case))
    if repair is None or mirror is None or own.dry_g is None or theirs.dry_g is None:
        return None
    reference = other.row.sample.reference or other.row.sample.client_id
    partner = can_name(theirs) if theirs.can else f"sample {reference}" if reference else "another can"
    return Flag(
        Code.CANS_SWAPPED,
        f"{opening(mass_name(own, 'dry'))} ({grams(own.dry_g)}) may have been exchanged with that of "
        f"{partner} ({grams(theirs.dry_g)}). The other way round, w is {per_cent(repair.w)} here and "
        f"{per_cent(mirror.w)} there, and both suit their neighbours. Weigh both cans again before they are "
        "emptied.",
        (repair,),
    )
