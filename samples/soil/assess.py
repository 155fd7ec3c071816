"""From facts to results and flags: the one path for pages, files and the API."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from samples.soil import parts
from samples.soil.checks import voids
from samples.soil.checks.accepted import acceptance, with_acceptances
from samples.soil.checks.compared import Compared, batches, check_alone
from samples.soil.checks.comparison import compare
from samples.soil.checks.like_soil import Elsewhere
from samples.soil.checks.neighbours import profiles
from samples.soil.checks.replicates import Replicate, replicates_differ
from samples.soil.checks.specimen import specimen_result
from samples.soil.facts import ReportedFacts, SampleFacts, SpecimenFacts
from samples.soil.flags import Code, Flag, Severity
from samples.soil.kinds import EXTERNAL, TestKey
from samples.soil.outcomes import with_outcomes
from samples.soil.phases import phases
from samples.soil.results import UNKNOWN, Assessment, Basis, Mean, Phases, SpecimenResult
from samples.soil.thresholds import DEFAULT_THRESHOLDS, Thresholds
from samples.soil.volumes import mean, measured_density

_VOIDED = SpecimenResult()
_Cans = Sequence[tuple[SpecimenFacts, SpecimenResult]]


def assess(
    samples: Sequence[SampleFacts],
    *,
    around: Sequence[SampleFacts] = (),
    elsewhere: Elsewhere | None = None,
    thresholds: Thresholds = DEFAULT_THRESHOLDS,
) -> list[Assessment]:
    """One assessment for each sample, in order.

    The samples are evidence for each other, and so are those `around` them (more of their borings and
    batches), which are not assessed. Samples with equal `boring` are neighbours in depth. `elsewhere`
    gives further results of the job, and is called only if a logged soil has an odd w.
    """
    rows = evidence = _rows(samples, assessed=True)
    if around:
        own = {sample.id for sample in samples}
        around = [sample for sample in around if sample.id not in own]
        # Back into the order of entry, so that a row has the same neighbours whichever sample was saved.
        evidence = sorted(rows + _rows(around, assessed=False), key=lambda row: row.specimen.id)
    stretches = batches(evidence)
    for batch in stretches:
        check_alone(batch)
    compare(stretches, profiles(evidence, [*samples, *around], elsewhere))
    results = (specimen_result(row, thresholds) for row in rows)
    return [_assessment(sample, results, thresholds) for sample in samples]


def _rows(samples: Sequence[SampleFacts], *, assessed: bool) -> list[Compared]:
    return [
        Compared(sample, specimen, assessed=assessed)
        for sample in samples
        for specimen in sample.specimens
        if not specimen.void_reason
    ]


def _assessment(sample: SampleFacts, live: Iterator[SpecimenResult], thresholds: Thresholds) -> Assessment:
    results = tuple([_VOIDED if specimen.void_reason else next(live) for specimen in sample.specimens])
    assessment = with_means(sample, results, thresholds)
    if sample.reported:
        values, theirs = zip(*(_reported(sample, item) for item in sample.reported), strict=True)
        assessment = replace(assessment, reported=values, reported_flags=theirs if any(theirs) else ())
    return with_outcomes(assessment, thresholds)


def with_means(
    sample: SampleFacts, results: tuple[SpecimenResult, ...], thresholds: Thresholds
) -> Assessment:
    """From its specimens' results, without those of another laboratory."""
    natural: dict[TestKey, list[tuple[SpecimenFacts, SpecimenResult]]] = {}
    for specimen, result in zip(sample.specimens, results, strict=True):
        if specimen.counts_for_test:
            natural.setdefault(specimen.test, []).append((specimen, result))
    odd_gs, means = voids.unusual_gs(sample), []
    for test in parts.lead_first(sample):
        values, flags = _means(sample, natural[test], thresholds) if test in natural else (UNKNOWN, [])
        if odd_gs and parts.rests_on_gs(sample, test):
            flags.append(odd_gs)
        means.append(Mean(test, values, with_acceptances(sample, test, tuple(flags))))
    return parts.with_wholes(Assessment(sample, specimens=results), means)


def _means(sample: SampleFacts, natural: _Cans, thresholds: Thresholds) -> tuple[Phases, list[Flag]]:
    if len(natural) == 1:
        return natural[0][1].phases, []
    raised = [flag for _, result in natural for flag in result.flags]
    codes = {flag.code for flag in raised}
    errors = {flag.code for flag in raised if flag.severity is Severity.ERROR}
    replicates = [
        Replicate(result.phases.w, result.w_uncertainty, specimen.can)
        for specimen, result in natural
        if result.phases.w is not None and result.w_uncertainty is not None and not _under_question(result)
    ]
    differ = replicates_differ(replicates, thresholds)
    flags = [differ] if differ else []
    finished = [result.phases for _, result in natural]
    ws = [values.w for values in finished if values.w is not None]
    if not ws or errors - {Code.VOIDS_IMPOSSIBLE}:
        return UNKNOWN, flags
    # A density measured on a can that is still in the oven holds for the sample all the same.
    rhos = [rho for specimen, _ in natural if (rho := measured_density(specimen)) is not None]
    basis = replace(sample, saturation=None) if errors else sample
    overall = phases(basis, w_pct=mean(ws), rho=mean(rhos) if rhos else None)
    fault = None if errors else voids.voids_fault(sample, overall)
    impossible = fault is not None and fault.code is Code.VOIDS_IMPOSSIBLE
    if fault and (impossible or not (differ or Code.OVERSATURATED in codes)):
        flags.append(fault)
    return voids.spoilt(overall) if errors or impossible else overall, flags


def _under_question(result: SpecimenResult) -> bool:
    """A flag of its own already says why it differs."""
    return result.w_in_doubt or any(flag.code is Code.REPLICATES_DIFFER for flag in result.flags)


def _reported(sample: SampleFacts, item: ReportedFacts) -> tuple[Phases, tuple[Flag, ...]]:
    w = item.w if item.w is not None and item.w >= 0 else None
    usable = item.rho is None or item.rho > 0
    values = phases(sample, w_pct=w, rho=item.rho, remoulded=item.remoulded) if usable else UNKNOWN
    flag = voids.voids_fault(sample, values)
    if flag is not None and flag.code is Code.VOIDS_IMPOSSIBLE:
        values = voids.spoilt(values)
    measured = item.rho is not None or item.rho_d is not None
    values = replace(
        values,
        basis=values.basis or (Basis.VOLUME if measured else None),
        w=item.w,
        rho=values.rho if item.rho is None else item.rho,
        rho_d=values.rho_d if item.rho_d is None else item.rho_d,
    )
    by_density = flag is None or acceptance(sample, EXTERNAL, flag) is not None
    unusual = voids.out_of_range(sample, values, by_density=by_density)
    return values, with_acceptances(sample, EXTERNAL, tuple(filter(None, (flag, unusual))))
