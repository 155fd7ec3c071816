"""Which further known would settle what is still open."""

import random
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from samples.soil.solver.linear import Form, Space
from samples.soil.solver.quantities import ONE, THEN, Quantity, Topic
from samples.soil.wording import listed

# Pairs that always settle each other, which is not worth saying.
_TWINS = {"n": "e", "rho": "gamma", "rho_d": "gamma_d", "gamma_sub": "gamma_sat", "Vw": "Mw"}


def hints(space: Space, unsettled: Sequence[Quantity]) -> list[str]:
    """Knowing an open quantity adds an equation. Those that would add the same one settle each other."""
    draw = random.Random(0)
    somewhere = tuple(Fraction(draw.getrandbits(48) + 1) for _ in ONE.weights)
    groups: dict[Form, list[Quantity]] = defaultdict(list)
    for quantity in unsettled:
        top, bottom = space.reduce(quantity.top), space.reduce(quantity.bottom)
        if bottom:
            groups[(top * bottom.at(somewhere) - bottom * top.at(somewhere)).direction()].append(quantity)
    said = []
    state = Space()
    for second, whose in ((False, "The soil's state"), (True, "The second state")):
        before = len(state.equations)
        for equation, group in groups.items():
            if any(q.topic is Topic.STATE and q.of_second_state == second for q in group):
                state = state.where_zero(equation)
        if (lacking := len(state.equations) - before) > 1:
            said.append(f"{whose} needs {lacking} more knowns that do not follow from each other.")
    for group in sorted(groups.values(), key=len, reverse=True):
        if len({_TWINS.get(name := q.name.removeprefix(THEN), name) for q in group}) > 1:
            said.append(f"Any one of {listed([f'`{q.name}`' for q in group], 'or')} would settle the others.")
    return said
