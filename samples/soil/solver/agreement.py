"""Knowns that say the same thing twice: whether they agree, and which of them to work from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from samples.soil.solver.knowns import Known
from samples.soil.solver.linear import Form, Space, feasible
from samples.soil.solver.measures import Water
from samples.soil.solver.quantities import MS, ONE, VS, VV, VV_THEN

# A soil in which one of these is zero solves the equations without meaning anything.
_SUBSTANCE = (ONE, VS, MS, VS + VV, VS + VV_THEN)


@dataclass(frozen=True, eq=False)
class Equation:
    """A known as a ratio, with the least and the most that its typed digits allow."""

    known: Known
    value: Fraction
    low: Fraction
    high: Fraction

    @classmethod
    def of(cls, known: Known, water: Water) -> "Equation":
        numbers = (known.number, known.number - known.slack, known.number + known.slack)
        return cls(known, *(water.ratio(number, known.unit, known.quantity.kind) for number in numbers))

    @property
    def form(self) -> Form:
        return self.known.quantity.top - self.known.quantity.bottom * self.value

    @property
    def is_statement(self) -> bool:
        """Dry, saturated or exact: to be kept in preference to a measurement."""
        return self.low == self.high or (self.known.quantity.name in ("S", "then.S") and self.value == 1)

    def value_in(self, space: Space) -> Fraction | None:
        return space.ratio(self.known.quantity.top, self.known.quantity.bottom)


@dataclass(frozen=True)
class Solved:
    space: Space
    used: tuple[Equation, ...] = ()
    spare: tuple[Equation, ...] = ()  # they repeat or contradict those used

    def plus(self, equation: Equation) -> "Solved":
        if equation.value_in(self.space) is None:
            space, used = self.space.where_zero(equation.form), (*self.used, equation)
            if all(map(space.reduce, _must_be_positive(used))):
                return Solved(space, used, self.spare)
        return Solved(self.space, self.used, (*self.spare, equation))

    def misfit(self) -> float:
        """How far the worst spare known is from what the others give, in halves of its last digit."""
        worst = 0.0
        for equation in self.spare:
            value = equation.value_in(self.space)
            if value is None or (value != equation.value and equation.is_statement):
                return math.inf
            if value != equation.value:
                worst = max(worst, float(2 * abs(value - equation.value) / (equation.high - equation.low)))
        return worst


@dataclass(frozen=True)
class Conflict:
    equation: Equation
    others: Sequence[Equation]  # the fewest that it cannot stand with; none if it cannot be at all
    value: Fraction | None  # what they give for it


def _must_be_positive(equations: Sequence[Equation]) -> list[Form]:
    return list(dict.fromkeys([*_SUBSTANCE, *(equation.known.quantity.bottom for equation in equations)]))


def _solved(start: Space, equations: Sequence[Equation]) -> Solved:
    solved = Solved(start)
    for equation in equations:
        solved = solved.plus(equation)
    return solved


def within_digits(start: Space, equations: Sequence[Equation], not_negative: Sequence[Form] = ()) -> bool:
    """Whether one soil rounds to every one of the typed numbers."""
    positive, bounds = _must_be_positive(equations), list(not_negative)
    for equation in equations:
        top, bottom = equation.known.quantity.top, equation.known.quantity.bottom
        bounds.append(top - bottom * equation.low)
        # 12.5 rounds to 13, not to 12, so those two have no value in common.
        (bounds if equation.low == equation.high else positive).append(bottom * equation.high - top)
    return feasible(
        positive=[start.reduce(form) for form in positive],
        not_negative=[start.reduce(form) for form in bounds],
    )


def reconcile(start: Space, equations: Sequence[Equation]) -> tuple[Solved, list[Conflict]]:
    """Solves from the knowns that agree. Of those that do not, the one typed later is left out."""
    solved = _solved(start, equations)
    if not solved.spare:
        return solved, []
    if within_digits(start, equations) and (best := _best_fit(start, equations)).misfit() < math.inf:
        return best, []
    conflicts, solved = [], Solved(start)
    for equation in equations:
        extended = solved.plus(equation)
        if equation in extended.spare and equation.value_in(solved.space) != equation.value:
            agreed = [*solved.used, *solved.spare]
            others = _fewest_against(start, solved.used, equation)
            # Where the rest already make an impossible soil, that is no fault of this known.
            company = agreed if within_digits(start, agreed) else others
            fits = within_digits(start, [*company, equation])
            if not fits or (extended := _best_fit(start, [*agreed, equation])).misfit() == math.inf:
                conflicts.append(Conflict(equation, others, equation.value_in(_solved(start, others).space)))
                continue
        solved = extended
    return solved, conflicts


def _fewest_against(start: Space, used: Sequence[Equation], equation: Equation) -> list[Equation]:
    needed = list(used)
    for candidate in used:
        rest = [other for other in needed if other is not candidate]
        if equation in _solved(start, [*rest, equation]).spare:
            needed = rest
    return needed


def _best_fit(start: Space, equations: Sequence[Equation]) -> Solved:
    """Works from the earlier knowns, unless another choice comes closer to giving back every typed digit."""
    best = _solved(start, sorted(equations, key=lambda equation: not equation.is_statement))
    while best.misfit() > 1:
        trials = (
            _solved(start, [*(other for other in (*best.used, *best.spare) if other is not last), last])
            for last in best.used
        )
        better = min(trials, key=Solved.misfit, default=best)
        if better.misfit() >= best.misfit():
            break
        best = better
    return best
