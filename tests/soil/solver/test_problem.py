"""Random soils, made with the textbook formulas, and recovered from a few of their quantities."""

import random
from itertools import combinations

import pytest

from labsys import solve


def state(gs, e, s):
    w = s * e / gs
    return {
        "w": 100 * w,
        "e": e,
        "n": 100 * e / (1 + e),
        "S": 100 * s,
        "A": 100 * e * (1 - s) / (1 + e),
        "Gs": gs,
        "gamma": 9.81 * gs * (1 + w) / (1 + e),
        "gamma_d": 9.81 * gs / (1 + e),
        "gamma_sat": 9.81 * (gs + e) / (1 + e),
        "gamma_sub": 9.81 * (gs - 1) / (1 + e),
        "rho": 1000 * gs * (1 + w) / (1 + e),
        "rho_d": 1000 * gs / (1 + e),
    }


def random_soil(draw):
    return draw.uniform(1.3, 3.0), draw.uniform(0.2, 4), draw.uniform(0.05, 0.98)


def independent(names, soil):
    """Whether the Jacobian of three quantities, by central differences, has a determinant."""
    columns = []
    for index in range(3):
        up, down = (state(*(x + step * (i == index) for i, x in enumerate(soil))) for step in (1e-5, -1e-5))
        columns.append([(up[name] - down[name]) / 2e-5 / state(*soil)[name] for name in names])
    (a, b, c), (d, e, f), (g, h, i) = columns
    return abs(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)) > 1e-6


def test_any_independent_three_give_back_the_soil_and_no_other_three_do():
    draw = random.Random(1)
    recovered = 0
    for names in combinations(state(2.7, 1, 1), 3):
        soil = random_soil(draw)
        truth = state(*soil)
        found = solve(**{name: f"{truth[name]:.11g}" for name in draw.sample(names, 3)})
        assert found.impossible == [], names
        settled = truth.keys() & found.values.keys()
        assert (settled == truth.keys()) == independent(names, soil), names
        assert {name: found.values[name] for name in settled} == pytest.approx(
            {name: truth[name] for name in settled}, rel=1e-6
        )
        recovered += settled == truth.keys()
    assert recovered > 100


@pytest.mark.parametrize("seed", range(40))
def test_rounded_quantities_of_one_soil_always_agree_and_a_wrong_one_never_does(seed):
    draw = random.Random(seed)
    gs, e, s = random_soil(draw)
    truth = state(gs, e, draw.choice([s, s, 0, 1]))
    typed = {name: f"{truth[name]:.{draw.choice([3, 4])}g}" for name in draw.sample(sorted(truth), 6)}
    assert solve(**typed).impossible == [], typed
    wrong = [f"{name}={value:.5g}" for name, value in truth.items() if name != "gamma"]
    wrong.insert(draw.randrange(len(wrong)), f"gamma={truth['gamma'] * 1.02:.5g}")
    assert solve(*wrong).impossible, wrong


@pytest.mark.parametrize("seed", range(10))
def test_two_weighings_at_two_saturations_give_e_and_gs(seed):
    gs, e, s = random_soil(random.Random(seed))
    first, second = state(gs, e, s), state(gs, e, s / 2)
    found = solve(
        gamma=first["gamma"], S=first["S"], then_gamma=second["gamma"], then_S=second["S"], same_voids=True
    )
    assert (found.values["Gs"], found.values["e"]) == pytest.approx((gs, e))
