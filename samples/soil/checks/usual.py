"""What a soil usually holds, by its description alone. Levels are those of `level_of`."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from samples.soil.descriptions import FINE, Soil


class Fit(NamedTuple):
    terms: Mapping[str, tuple[float, float]]  # what each adds to the level, and to its scatter
    weights: Mapping[str, float]


# As `python -m tests.bench.fitting` prints it, which also says what each weight is.
FIT = Fit(
    terms={
        "clay": (3.19, 0.3),
        "silt": (3.3, 0.35),
        "sand": (2.58, 0.4),
        "gravel": (2.35, 0.45),
        "peat": (5.0, 0.8),
        "topsoil": (3.4, 0.4),
        "chalk": (3.22, 0.3),
        "rock": (1.92, 0.7),
        "soft": (0.19, 0.1),
        "firm": (0.03, 0),
        "stiff": (-0.16, 0),
        "loose": (0.1, 0),
        "dense": (-0.08, 0),
        "organic": (0.52, 0.25),
        "organic parts": (0.12, 0.1),
        "fine fill": (-0.13, 0),
        "coarse fill": (0.2, 0),
        "stony": (-0.15, 0),
        "with fines": (0.29, 0),
        "plastic": (0.45, 0.05),
        "of topsoil": (0.25, 0),
    },
    weights={
        "kin": 6,
        "alike": 4.8,
        "spread": 15,
        "narrowing": 0.8,
        "against neighbours": 11.2,
        "limits": 0.6,
        "narrowing by limits": 0.8,
    },
)


@lru_cache(maxsize=1024)
def terms_of(soil: Soil) -> tuple[str, ...]:
    if soil.main == "peat":
        return ("peat",)
    fine = soil.main in FINE
    said = {
        soil.consistency: bool(soil.consistency),
        "organic": soil.organic,
        "organic parts": soil.organic_parts,
        "fine fill" if fine else "coarse fill": soil.made,
        "stony" if fine else "with fines": soil.mixed,
        "plastic": soil.plastic,
        "of topsoil": soil.topsoil and soil.main != "topsoil",
    }
    return soil.main, *(term for term, holds in said.items() if holds)


def level(soil: Soil) -> float:
    return sum([FIT.terms[term][0] for term in terms_of(soil)])


def scatter(soil: Soil) -> float:
    return sum([FIT.terms[term][1] for term in terms_of(soil)])
