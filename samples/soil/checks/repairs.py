"""Weighs the masses as recorded against everything that one slip might have made of them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import cached_property
from math import expm1, inf
from typing import NamedTuple

from samples.soil.checks import slips
from samples.soil.checks.balance import MOST_PLACES
from samples.soil.checks.batch_masses import BatchMasses
from samples.soil.checks.compared import Compared, level_of
from samples.soil.checks.masses import agrees_with_sheet
from samples.soil.checks.neighbours import Expectation, Place
from samples.soil.checks.slips import KINDS, SHARE, Masses, Meant, Slip, row_places, w_of
from samples.soil.checks.words import mass_name, per_cent
from samples.soil.facts import SpecimenFacts
from samples.soil.flags import Repair
from samples.soil.phases import water_content_pct
from samples.soil.wording import listed

SLIPS_PER_ROW = 0.03
# A slip that moves the level by less than this cannot be told from the ground's own scatter.
_TELLING_SHIFT = 0.3
_PLAUSIBLE_SHARE_OF_PEAK = 0.002
_WORTH_OFFERING_SHARE_OF_BEST = 0.005
_ORDINARY_FILLING, _ORDINARY_CAN = 1.0, 0.5  # likelihoods of a mass's logarithm
_CANS_THAT_VOUCH = 3
_SAME_ANSWER = 0.015
_MOST_REPAIRS = 3
_WETTEST_PEAT_PCT = 2500
_WEIGHT_OF_SHEET = 1000
_WEIGHT_OF_REGISTER = 100


class Explanation(NamedTuple):
    weight: float
    slip: Slip
    masses: Masses


class Case:
    """One row with three masses, and the evidence about it."""

    def __init__(self, row: Compared, place: Place, batch_masses: BatchMasses) -> None:
        self.row, self.place, self.batch_masses = row, place, batch_masses
        self.masses = masses = (row.tare or 0.0, row.wet or 0.0, row.dry or 0.0)
        self.expected = Expectation(*place)
        specimen = row.specimen
        self._registered = float(specimen.register.tare_g) if specimen.register and masses[0] else None
        # A tare that the register or several like cans confirm is not the slip.
        if self._registered is not None:
            self._tare_known = abs(masses[0] - self._registered) <= 2 * float(row.digit_g)
        else:
            self._tare_known = not masses[0] or (
                row.w is not None and batch_masses.like_cans(row) >= _CANS_THAT_VOUCH
            )
        self._filled: dict[tuple[float, float], float] = {}

    def likelihood(self, masses: Masses) -> float:
        """Of a can, filled this far, with soil this wet."""
        tare, wet, dry = masses
        if not 0 <= tare < dry <= wet:
            return 0
        filled = self._filled.get((tare, wet))
        if filled is None:
            can = self.batch_masses.tare_likelihood(self.row, tare) if tare else 1
            can *= _WEIGHT_OF_REGISTER if tare == self._registered else 1
            filled = self._filled[tare, wet] = can * self.batch_masses.soil_likelihood(
                self.row, tare, wet - tare
            )
        w = w_of(masses)
        # The divisor turns a density of levels and logarithms into one of grams, so that masses compare.
        return filled * self.expected.likelihood(level_of(w)) / ((dry - tare) ** 2 * (w + 1))

    def plausible(self, masses: Masses) -> bool:
        likelihood = self.expected.likelihood(level_of(w_of(masses)))
        return likelihood >= self.expected.peak * _PLAUSIBLE_SHARE_OF_PEAK

    @cached_property
    def surprise(self) -> float:
        """How many times likelier an ordinary row would be. A slip is not worth seeking unless it is many."""
        row, (tare, wet, _) = self.row, self.masses
        if row.level is None:
            return inf
        surprise = self.expected.peak / self.expected.likelihood(row.level)
        surprise *= max(_ORDINARY_FILLING / self.batch_masses.soil_likelihood(row, tare, wet - tare), 1)
        if not self._tare_known:
            surprise *= max(_ORDINARY_CAN / (self.batch_masses.tare_likelihood(row, tare) * tare), 1)
        return surprise

    @cached_property
    def as_recorded(self) -> float:
        return self.likelihood(self.masses) * slips.chance_as_written(self.masses, row_places(self.row))

    @cached_property
    def explanations(self) -> list[Explanation]:
        """Those that change w enough to matter, likeliest first."""
        own = self.row.level
        if own is None:
            return self._weighed(self._readings(lambda w: w < _WETTEST_PEAT_PCT))
        low, high = map(expm1, self.expected.reach)
        drier, wetter = expm1(own - _TELLING_SHIFT), expm1(own + _TELLING_SHIFT)
        return self._weighed(self._readings(lambda w: low <= w <= high and not drier < w < wetter))

    @cached_property
    def by_a_slip(self) -> float:
        return SLIPS_PER_ROW * sum(explanation.weight for explanation in self.explanations)

    def agreeing_with_sheet(self) -> list[Explanation]:
        return self._weighed(self._readings(self._sheet_agrees))

    def mending_the_tare(self) -> list[Explanation]:
        return self._weighed(meant for meant in self._readings(bool) if meant.masses[0] != self.masses[0])

    def _readings(self, wanted: Callable[[float], bool]) -> Iterator[Meant]:
        yield from slips.possible_readings(self.row, self.masses, tare_known=self._tare_known, wanted=wanted)
        _, wet, dry = self.masses
        if not self._tare_known and self._registered and self._registered < dry < wet:
            masses = self._registered, wet, dry
            if wanted(w_of(masses)):
                yield Meant(SHARE[Slip.OTHER_TARE] / 100, Slip.OTHER_TARE, masses)

    def _sheet_agrees(self, w: float) -> bool:
        sheet_w = self.row.specimen.sheet_w
        return sheet_w is not None and agrees_with_sheet(Decimal(w), sheet_w)

    def _weighed(self, readings: Iterator[Meant]) -> list[Explanation]:
        routes: dict[Masses, list[Meant]] = defaultdict(list)
        for meant in readings:
            routes[meant.masses].append(meant)
        found = []
        for masses, ways in routes.items():
            weight = sum([meant.chance for meant in ways]) * self.likelihood(masses)
            if self.row.w is None and self._sheet_agrees(w_of(masses)):
                weight *= _WEIGHT_OF_SHEET
            found.append(Explanation(weight, max(ways).slip, masses))
        return sorted(found, reverse=True)

    def repairs(self, explanations: list[Explanation]) -> tuple[Repair, ...]:
        """The best few that are plausible and say different things."""
        best = explanations[0].weight if explanations else 0
        return distinct_repairs(
            repair_of(self.row, slip, masses)
            for weight, slip, masses in explanations
            if weight >= best * _WORTH_OFFERING_SHARE_OF_BEST
            # Impossible masses hold a slip for certain, so the ground may be what is unusual.
            and (self.plausible(masses) or (self.row.w is None and weight >= best / 10))
        )


def distinct_repairs(likeliest_first: Iterable[Repair | None]) -> tuple[Repair, ...]:
    chosen: list[Repair] = []
    for repair in likeliest_first:
        if repair and not any(_same_answer(repair, earlier) for earlier in chosen):
            chosen.append(repair)
        if len(chosen) == _MOST_REPAIRS:
            break
    return tuple(chosen)


def repair_of(row: Compared, slip: Slip, masses: Masses, other_specimen: int | None = None) -> Repair | None:
    texts, recorded = [_written(row, mass) for mass in masses], (row.tare or 0, row.wet or 0, row.dry or 0)
    tare, wet, dry = map(Decimal, texts)
    w = water_content_pct(tare_g=tare, wet_g=wet, dry_g=dry)
    changed = {kind: texts[at] for at, kind in enumerate(KINDS) if masses[at] != recorded[at]}
    return None if w is None else Repair(slip.value, changed, w, other_specimen)


def _written(row: Compared, mass: float) -> str:
    needed = len(f"{mass:.{MOST_PLACES}f}".rstrip("0").partition(".")[2])
    return f"{mass:.{max(needed, row_places(row))}f}"


def supposing(specimen: SpecimenFacts, repair: Repair) -> str:
    """Such as "If dry + can is 61.28 g, w is 39.2 %"."""
    changes = [f"{mass_name(specimen, kind)} is {text} g" for kind, text in repair.set.items()]
    return f"If {listed(changes)}, w is {per_cent(repair.w)}"


def _same_answer(one: Repair, other: Repair) -> bool:
    return one.set.keys() == other.set.keys() and abs(float(one.w - other.w)) <= _SAME_ANSWER * float(one.w)
