"""From facts to results and flags: the one path for pages, files and the API."""

from collections.abc import Sequence

from samples.soil.facts import SampleFacts, SpecimenFacts
from samples.soil.limits import DEFAULT_LIMITS, Limits
from samples.soil.phases import phases, specimen_w
from samples.soil.results import Assessment, SpecimenResult
from samples.soil.volumes import mean, measured_density


def assess(
    samples: Sequence[SampleFacts],
    *,
    around: Sequence[SampleFacts] = (),
    limits: Limits = DEFAULT_LIMITS,
) -> list[Assessment]:
    """One assessment for each sample, in order.

    The samples are evidence for each other, and so are those `around` them (more of their borings and
    batches), which are not assessed. Samples with equal `boring` are neighbours in depth.
    """
    return [_assess(sample) for sample in samples]


def _result(sample: SampleFacts, specimen: SpecimenFacts) -> SpecimenResult:
    if specimen.void_reason:
        return SpecimenResult()
    return SpecimenResult(phases(sample, w_pct=specimen_w(specimen), rho=measured_density(specimen)))


def _assess(sample: SampleFacts) -> Assessment:
    results = tuple(_result(sample, specimen) for specimen in sample.specimens)
    natural = [specimen for specimen in sample.specimens if specimen.counts_for_sample]
    ws = [w for specimen in natural if (w := specimen_w(specimen)) is not None]
    rhos = [rho for specimen in natural if (rho := measured_density(specimen)) is not None]
    overall = phases(sample, w_pct=mean(ws) if ws else None, rho=mean(rhos) if rhos else None)
    reported = tuple(phases(sample, w_pct=item.w, rho=item.rho) for item in sample.reported)
    return Assessment(sample, overall, results, reported)
