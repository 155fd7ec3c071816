"""What every real soil obeys. The rules are tested on all solutions, so they bite even while much is open."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from samples.soil.solver.linear import Form, Space, feasible
from samples.soil.solver.quantities import DENSEST, FIRST, LOOSEST, MS, ONE, SECOND, THEN, VS, State

# Rounded knowns may overfill the voids by this much before the soil is called impossible.
_MOST_SATURATION = Fraction(101, 100)


@dataclass(frozen=True)
class Rule:
    form: Form
    breach: str
    evidence: Sequence[str]  # the quantities that show the breach, best first
    may_be_zero: bool = False


def _state_rules(prefix: str, state: State, most_saturation: Fraction) -> list[Rule]:
    def rule(form: Form, breach: str, evidence: str, *, may_be_zero: bool = False) -> Rule:
        return Rule(form, breach, [prefix + name for name in evidence.split()], may_be_zero)

    voids, water, area = state
    overfilled = "there would be more water than the voids can hold"
    return [
        rule(VS + voids, "the volume would be zero or less", "V H"),
        rule(VS, "there would be no room for the solids", "Vs Gs n"),
        rule(MS, "the solids would weigh nothing or less", "Ms Gs gamma_d"),
        rule(voids, "the solids would take up the whole volume or more", "e Vv"),
        rule(water, "it would hold less than no water", "w Mw S", may_be_zero=True),
        rule(voids * most_saturation - water, overfilled, "S A Va", may_be_zero=True),
        rule(MS - VS, "the solids would float in water", "Gs gamma_sub", may_be_zero=True),
        rule(area, "its diameter or height would be zero or less", "D H"),
    ]


def _rule_sets(most_saturation: Fraction) -> list[list[Rule]]:
    return [
        _state_rules("", FIRST, most_saturation),
        _state_rules(THEN, SECOND, most_saturation),
        [
            Rule(DENSEST, "at its densest it would have no voids", ("e_min", "gamma_d_max")),
            Rule(LOOSEST - DENSEST, "its loosest state would be no looser than its densest", ()),
        ],
    ]


def _can_hold(space: Space, rules: Sequence[Rule]) -> bool:
    return feasible(
        positive=[space.reduce(ONE), *(space.reduce(rule.form) for rule in rules if not rule.may_be_zero)],
        not_negative=[space.reduce(rule.form) for rule in rules if rule.may_be_zero],
    )


def broken_rules(space: Space, *, allow_rounding: bool) -> Iterator[Rule]:
    """The first rule that each state, and the pair of limits, cannot keep."""
    sets = _rule_sets(_MOST_SATURATION if allow_rounding else Fraction(1))
    if _can_hold(space, [rule for rules in sets for rule in rules]):
        return
    kept: list[Rule] = []
    told: set[Form] = set()
    for rules in sets:
        for rule in rules:
            if not _can_hold(space, [*kept, rule]):
                if (form := space.reduce(rule.form)) not in told:
                    told.add(form)
                    yield rule
                break
            kept.append(rule)
