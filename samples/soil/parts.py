"""A sample's assessment holds all its tests. Here one test's part is taken out, or kept as approved."""

import hashlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import msgspec
from msgspec.structs import replace

from samples.soil.checks.balance import in_doubt
from samples.soil.checks.drying import found_out, oven_range
from samples.soil.facts import Purpose, SampleFacts, SpecimenFacts, TestFacts
from samples.soil.flags import Code
from samples.soil.kinds import EXTERNAL, FIRST_MOISTURE, KINDS, Kind, TestKey
from samples.soil.methods import DEFAULT_METHOD, Method
from samples.soil.results import UNKNOWN, Assessment, Mean

Approved = Mapping[TestKey, Assessment]  # of one sample: each approved test's part of its snapshot
_GS_AND_STATE = (
    *("gs", "gs_measured", "gs_from_project", "reported_gs", "saturation"),
    *("e_max", "e_min", "rho_d_max", "rho_d_min"),
)


def _gs_and_state(sample: SampleFacts) -> dict[str, Any]:
    return {name: getattr(sample, name) for name in _GS_AND_STATE}


def live_specimens(sample: SampleFacts, test: TestKey) -> list[SpecimenFacts]:
    return [specimen for specimen in sample.specimens if not specimen.void_reason and specimen.test == test]


def started(sample: SampleFacts) -> list[TestKey]:
    """The tests that hold a can, a result, or the finding that the soil is non-plastic."""
    own = {specimen.test: None for specimen in sample.specimens if not specimen.void_reason}
    for each in sample.tests:
        if each.non_plastic:
            own[each.test] = None
    return [*own, EXTERNAL] if sample.reported else list(own)


def has_volume(sample: SampleFacts, test: TestKey) -> bool:
    return any(specimen.volume for specimen in live_specimens(sample, test))


def rests_on_gs(sample: SampleFacts, test: TestKey) -> bool:
    return KINDS[test.kind].rests_on_gs or has_volume(sample, test)


def _latest_moisture(specimens: Iterable[SpecimenFacts]) -> int:
    natural = (each for each in specimens if each.purpose is Purpose.NATURAL and not each.void_reason)
    return max((each.test_number for each in natural), default=0)


def lead(sample: SampleFacts) -> TestKey:
    """The test that gives the sample's own values, flags and method."""
    if number := _latest_moisture(sample.specimens):
        return TestKey(Kind.MOISTURE, number)
    tests = started(sample)
    return next((test for test in tests if rests_on_gs(sample, test)), tests[0] if tests else FIRST_MOISTURE)


def lead_first(sample: SampleFacts) -> list[TestKey]:
    tests = started(sample)
    return tests if len(tests) == 1 else list(dict.fromkeys([lead(sample), *tests]))


def with_wholes(assessment: Assessment, means: Sequence[Mean]) -> Assessment:
    """`means` are in the order of `lead_first`."""
    first, *rest = means
    others = tuple(mean for mean in rest if mean.flags or mean.phases != UNKNOWN) if rest else ()
    phases = UNKNOWN if first.phases == UNKNOWN else first.phases  # only the default itself is not stored
    return replace(assessment, phases=phases, flags=first.flags, others=others)


def _wholes(assessment: Assessment, tests: Iterable[TestKey]) -> list[Mean]:
    first = Mean(lead(assessment.facts), assessment.phases, assessment.flags)
    known = {mean.test: mean for mean in (first, *assessment.others)}
    return [known.get(test) or Mean(test, UNKNOWN) for test in tests]


def _with_latest(specimens: Collection[SpecimenFacts]) -> tuple[SpecimenFacts, ...]:
    latest = _latest_moisture(specimens)
    earlier = (each.purpose is Purpose.NATURAL and each.test_number < latest for each in specimens)
    return tuple(
        each if each.superseded == superseded else replace(each, superseded=superseded)
        for each, superseded in zip(specimens, earlier, strict=True)
    )


def arranged(sample: SampleFacts, methods: Mapping[TestKey, Method], approved: Approved) -> SampleFacts:
    """Ready to be assessed. It comes with the project's method; `methods` are those of tests that differ.

    An approved test keeps its records and its method as they were, and holds the sample to what it rests on.
    """
    if not (methods or approved or any(each.test_number > 1 or each.superseded for each in sample.specimens)):
        return sample
    signed = {each.id: each for kept in approved.values() for each in kept.facts.specimens}
    methods = {**methods, **{test: kept.facts.method for test, kept in approved.items()}}
    method = methods.get(lead(sample), sample.method)
    specimens = []
    for specimen in (signed.get(each.id, each) for each in sample.specimens):
        its = specimen.method or methods.get(specimen.test, sample.method)
        specimens.append(specimen if its == method else replace(specimen, method=its))
    held: dict[str, Any] = {}
    for test, kept in approved.items():
        held["ties_to_even"] = kept.facts.ties_to_even
        if rests_on_gs(kept.facts, test):
            held |= _gs_and_state(kept.facts)
    differing = tuple(
        (test, its) for test in started(sample) if (its := methods.get(test, sample.method)) != method
    )
    if approved:
        signed_tests = [each for kept in approved.values() for each in kept.facts.tests]
        held["tests"] = (*signed_tests, *(each for each in sample.tests if each.test not in approved))
    return replace(sample, method=method, test_methods=differing, specimens=_with_latest(specimens), **held)


def _under_own_method(sample: SampleFacts) -> SampleFacts:
    """After the lead test has been taken away, the next one's method is the sample's."""
    methods = {test: dict(sample.test_methods).get(test, sample.method) for test in lead_first(sample)}
    method, specimens = methods[lead(sample)], list(sample.specimens)
    method = DEFAULT_METHOD if method == DEFAULT_METHOD else method  # only the default itself is not stored
    for place, specimen in enumerate(specimens if method != sample.method else ()):
        its = specimen.method or sample.method
        specimens[place] = replace(specimen, method=None if its == method else its)
    differing = tuple((test, its) for test, its in methods.items() if its != method)
    return replace(sample, method=method, test_methods=differing, specimens=tuple(specimens))


def facts_of(sample: SampleFacts, *tests: TestKey) -> SampleFacts:
    """As if the sample had no other tests, and without what these do not rest on."""
    specimens = [specimen for specimen in sample.specimens if specimen.test in tests]
    reported = sample.reported if EXTERNAL in tests else ()
    if not any(rests_on_gs(sample, test) for test in tests):
        sample = replace(sample, **_gs_and_state(SampleFacts(sample.id)))
    own = tuple(each for each in sample.tests if each.test in tests)
    if (
        len(specimens) == len(sample.specimens)
        and len(reported) == len(sample.reported)
        and own == sample.tests
    ):
        return sample
    accepted = tuple(given for given in sample.accepted if given.test in tests)
    sample = replace(
        sample, specimens=_with_latest(specimens), reported=reported, accepted=accepted, tests=own
    )
    return _under_own_method(sample) if sample.test_methods else sample


def part(assessment: Assessment, *tests: TestKey) -> Assessment:
    """The assessment of these tests alone, which is what an engineer approves and a report prints."""
    facts = facts_of(assessment.facts, *tests)
    if facts is assessment.facts:
        return assessment
    alone = Assessment(
        facts,
        specimens=tuple(result for specimen, result in assessment.by_specimen() if specimen.test in tests),
        reported=assessment.reported if facts.reported else (),
        reported_flags=assessment.reported_flags if facts.reported else (),
        outcomes=tuple(outcome for outcome in assessment.outcomes if outcome.test in tests),
    )
    return with_wholes(alone, _wholes(assessment, lead_first(facts))) if started(facts) else alone


def keeping(assessment: Assessment, approved: Approved) -> Assessment:
    """With each approved test's values and flags as they were signed, whatever the checks say now."""
    if not approved:
        return assessment
    signed = {specimen.id: result for kept in approved.values() for specimen, result in kept.by_specimen()}
    results = tuple(signed.get(each.id, result) for each, result in assessment.by_specimen())
    outcomes = tuple(
        outcome
        for test in started(assessment.facts)
        for outcome in approved.get(test, assessment).outcomes
        if outcome.test == test
    )
    assessment = replace(assessment, specimens=results, outcomes=outcomes)
    if theirs := approved.get(EXTERNAL):
        assessment = replace(assessment, reported=theirs.reported, reported_flags=theirs.reported_flags)
    means = [
        Mean(mean.test, kept.phases, kept.flags) if (kept := approved.get(mean.test)) else mean
        for mean in _wholes(assessment, lead_first(assessment.facts))
    ]
    return with_wholes(assessment, means)


def _causes(sample: SampleFacts, specimen: SpecimenFacts, code: str) -> list[object]:
    """What this warning alone rests on. Empty where there is nothing, so that earlier digests stay."""
    if code == Code.BALANCE_CHECK_FAILED:
        stood = [balance for _, _, balance in in_doubt(specimen)]
        checks = {check.id for each in stood for check in each.failed_checks}
        return [sorted(checks), sorted({found.id for each in stood for found in each.found_out})]
    if code == Code.OVEN_TEMPERATURE:
        low, high = oven_range(specimen, specimen.method or sample.method)
        written = [] if specimen.oven_c is None or low <= specimen.oven_c <= high else [specimen.oven_c]
        return [*written, *(found.id for _, found in found_out(specimen))]
    return []


def _readings(specimen: SpecimenFacts) -> list[object]:
    """Empty where there are none, as above."""
    given = [specimen.for_limit, specimen.blows, specimen.penetration_mm, specimen.factor]
    return [*given, bool(specimen.omitted_reason)] if any(given) or specimen.omitted_reason else []


def _of_test(test: TestFacts) -> list[object]:
    given = [test.cone, test.non_plastic, test.oversize_pct, test.oversize_gs, test.oversize_w]
    return [*given, test.peak_rho_d, test.peak_w] if any(given) or test.peak_rho_d else []


def inputs_digest(sample: SampleFacts, test: TestKey, code: str = "") -> str:
    """Changes with the test's own numbers, not with names, neighbours or settings.

    Accepted warnings are stored with it, so it never changes from one version to the next.
    """
    facts = facts_of(sample, test)
    theirs = [replace(each, rows=()) for each in facts.reported]
    own = [facts.top_m, facts.uscs, facts.largest_particle_mm, facts.gs, facts.saturation, theirs]
    cans = [
        [
            [specimen.id, specimen.can, specimen.purpose, specimen.net, specimen.depth_m, specimen.volume],
            [mass and mass.text for mass in (specimen.tare, specimen.wet, *specimen.dries)],
            [(stay.in_at.timestamp(), stay.out_at and stay.out_at.timestamp()) for stay in specimen.dryings],
            *_causes(facts, specimen, code),
            *_readings(specimen),
        ]
        for specimen in facts.specimens
        if not specimen.void_reason
    ]
    return hashlib.sha256(msgspec.json.encode([[*own, *_of_test(facts.of_test(test))], cans])).hexdigest()[
        :32
    ]
