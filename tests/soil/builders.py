"""Facts for tests, from as few words as possible."""

from decimal import Decimal
from itertools import count

from samples.soil.assess import assess
from samples.soil.entry import typed_number
from samples.soil.facts import Mass, SampleFacts, SpecimenFacts, Volume, VolumeKind
from samples.soil.methods import BUILT_IN

METHODS = {method.name: method for method in BUILT_IN}
_ids = count(1)


def mass(text, **more):
    return text if text is None or isinstance(text, Mass) else Mass(text, typed_number(text), **more)


def specimen(tare="32.65", wet="72.49", dry="61.28", *later, **more):
    """The reference case, unless told otherwise: w is 39.15 %."""
    dries = tuple(mass(text) for text in (dry, *later) if text is not None)
    return SpecimenFacts(next(_ids), tare=mass(tare), wet=mass(wet), dries=dries, **more)


def sample(*specimens, **more):
    for name in more.keys() & {"gs", "top_m", "largest_particle_mm", "e_max", "e_min", "salt_fraction"}:
        more[name] = None if more[name] is None else Decimal(str(more[name]))
    return SampleFacts(next(_ids), specimens=specimens, **more)


def typed_volume(cm3):
    return Volume(VolumeKind.TYPED, Decimal(cm3))


def filled(w, tare=None, soil=None, **more):
    """A specimen with this w. Cans and fillings vary from one to the next, as they do on a bench."""
    tare = 30 + w * 7.31 % 3 if tare is None else tare
    soil = 110 + w * 37.77 % 70 if soil is None else soil
    return specimen(f"{tare:.2f}", f"{tare + soil:.2f}", f"{tare + soil / (1 + w / 100):.2f}", **more)


def boring(*entries, name="B-1"):
    """Samples 1.5 m apart. An entry is a w, a specimen, or either with a dict of the sample's facts."""
    samples = []
    for at, entry in enumerate(entries, 1):
        test, more = entry if isinstance(entry, tuple) else (entry, {})
        test = test if isinstance(test, SpecimenFacts) else filled(test)
        samples.append(sample(test, **{"boring": name, "top_m": 1.5 * at} | more))
    return samples


def assessed(*specimens, thresholds=None, **more):
    [assessment] = assess([sample(*specimens, **more)], **({"thresholds": thresholds} if thresholds else {}))
    return assessment


def codes(assessment):
    return [flag.code for flag in assessment.all_flags()]


def flagged(samples, **options):
    """{position: codes} for the samples that have any flag."""
    return {at: found for at, result in enumerate(assess(samples, **options)) if (found := codes(result))}
