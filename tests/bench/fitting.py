"""Fits the table in samples/soil/checks/usual.py to real jobs, and prints it.

LABSYS_REAL_DATA=FOLDER python -m tests.bench.fitting
"""

import os
import random
from decimal import Decimal
from math import log
from pathlib import Path
from unittest.mock import patch

from samples.soil.checks import usual
from samples.soil.checks.compared import Compared, level_of
from samples.soil.checks.neighbours import Expectation, profiles
from samples.soil.descriptions import soil_in
from samples.soil.facts import Mass, ReportedFacts, SampleFacts, SpecimenFacts
from samples.soil.kinds import Kind
from tests.bench.jobs import real_sites

# Where the fit starts, by judgement. A term that the jobs seldom show stays near it.
JUDGED_TERMS = {
    "clay": (log(26), 0.3),
    "silt": (log(27), 0.35),
    "sand": (log(15), 0.4),
    "gravel": (log(9), 0.45),
    "peat": (log(200), 0.8),
    "topsoil": (log(30), 0.4),
    "chalk": (log(25), 0.3),
    "rock": (log(9), 0.7),
    "soft": (0.3, 0.1),
    "firm": (0, 0),
    "stiff": (-0.2, 0),
    "loose": (0.1, 0),
    "dense": (-0.1, 0),
    "organic": (0.6, 0.25),
    "organic parts": (0.25, 0.1),
    "fine fill": (0, 0),
    "coarse fill": (0.15, 0),
    "stony": (-0.25, 0),
    "with fines": (0.2, 0),
    "plastic": (0.45, 0.05),
    "of topsoil": (0.25, 0),
}
JUDGED_WEIGHTS = {
    "kin": 6,  # the usual level counts as so many results of the soil's family
    "alike": 4,  # and the level so far, as so many of its own unit or description
    "spread": 15,  # the usual scatter counts as so many results
    "narrowing": 0.8,  # of that scatter, within one job
    "against neighbours": 8,  # the nearest has a weight of 1
}
JUDGED_WITH_LIMITS = {"limits": 0.5, "narrowing by limits": 0.8}  # the first is their share of the level
ROWS_OF_A_SITE = 80  # so that one large site does not become the rule
JUDGEMENT_IN_ROWS = 10
FURTHEST_COUNTED = 0.5  # in level: a stray result pulls no harder than one this far off
STEPS = (0.5, 0.7, 0.85, 1, 1.2, 1.4, 2)
PRICE_OF_A_STEP = 4  # in log-likelihood, times the square of its logarithm


def fitted_terms(sites):
    rows = []
    for jobs in sites.values():
        known = [
            (soil, row.w) for job in jobs.values() for row in job if (soil := soil_in(row.description)).main
        ]
        rows += [
            (usual.terms_of(soil), level_of(w), min(ROWS_OF_A_SITE / len(known), 1)) for soil, w in known
        ]
    levels = {term: level for term, (level, _) in JUDGED_TERMS.items()}

    def misses(term):
        return [
            (seen - sum(map(levels.get, terms)), weight, terms)
            for terms, seen, weight in rows
            if term in terms
        ]

    for term in list(levels) * 20:
        found = misses(term)
        pull = sum(weight * max(-FURTHEST_COUNTED, min(miss, FURTHEST_COUNTED)) for miss, weight, _ in found)
        pull += JUDGEMENT_IN_ROWS * (JUDGED_TERMS[term][0] - levels[term])
        levels[term] += pull / (sum(weight for _, weight, _ in found) + JUDGEMENT_IN_ROWS)
    return {term: (round(levels[term], 2), scatter) for term, (_, scatter) in JUDGED_TERMS.items()}


def reported_limits(row):
    if not row.limits:
        return ()
    low, high, passing = row.limits
    return (
        ReportedFacts(0, kind=Kind.LIMITS, plastic_limit=low, liquid_limit=high, passing_425_pct=passing),
    )


def sample_of(number, row, masses, *, limits):
    tare, wet, dry = (Mass(str(mass), Decimal(str(mass))) for mass in masses)
    return SampleFacts(
        number,
        boring=row.boring,
        top_m=row.depth_m,
        description=row.description,
        specimens=(SpecimenFacts(number, str(number), tare=tare, wet=wet, dries=(dry,)),),
        reported=reported_limits(row) if limits else (),
    )


def places_of(sites, *, limits):
    places = []
    for jobs in sites.values():
        found = []
        for job in jobs.values():
            samples = [
                sample_of(at, row, (30, 130 + row.w, 130), limits=limits) for at, row in enumerate(job)
            ]
            rows = [Compared(sample, sample.specimens[0], assessed=True) for sample in samples]
            found += [(each, *place) for each in profiles(rows, samples) for place in each.places]
        found = [place for place in found if place[1].of_known_ground]
        places += random.Random(1).sample(found, min(len(found), ROWS_OF_A_SITE))
    return places


def log_likelihood(fit, places):
    """Of each real w, given the others of its job."""
    with patch.object(usual, "FIT", fit):
        return sum(log(Expectation(*place).likelihood(place[1].level)) for place in places)


def fitted(sites):
    terms, weights = fitted_terms(sites), JUDGED_WEIGHTS | JUDGED_WITH_LIMITS
    for judged, limits in ((JUDGED_WEIGHTS, False), (JUDGED_WITH_LIMITS, True)):
        places = places_of(sites, limits=limits)
        for name, start in judged.items():
            scores = {
                step: log_likelihood(usual.Fit(terms, weights | {name: start * step}), places)
                - PRICE_OF_A_STEP * log(step) ** 2
                for step in STEPS
            }
            weights[name] = round(start * max(scores, key=scores.get), 2)
    return usual.Fit(terms, weights)


if __name__ == "__main__":
    print(f"FIT = {fitted(real_sites(Path(os.environ['LABSYS_REAL_DATA'])))}")
