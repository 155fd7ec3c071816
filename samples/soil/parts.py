"""A sample's assessment holds all its tests. Here one test's part is taken out, or kept as approved."""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import msgspec
from msgspec.structs import replace

from samples.soil.facts import Purpose, SampleFacts, SpecimenFacts
from samples.soil.kinds import EXTERNAL, FIRST_MOISTURE, KINDS, Kind, TestKey
from samples.soil.methods import Method
from samples.soil.results import UNKNOWN, Assessment, Mean

Approved = Mapping[TestKey, Assessment]  # of one sample: each approved test's part of its snapshot
_GS_AND_STATE = (
    *("gs", "gs_measured", "gs_from_project", "saturation"),
    *("e_max", "e_min", "rho_d_max", "rho_d_min"),
)


def _gs_and_state(sample: SampleFacts) -> dict[str, Any]:
    return {name: getattr(sample, name) for name in _GS_AND_STATE}


def live_specimens(sample: SampleFacts, test: TestKey) -> list[SpecimenFacts]:
    return [specimen for specimen in sample.specimens if not specimen.void_reason and specimen.test == test]


def started(sample: SampleFacts) -> list[TestKey]:
    """The tests that hold a can or a result."""
    own = dict.fromkeys(specimen.test for specimen in sample.specimens if not specimen.void_reason)
    return [*own, EXTERNAL] if sample.reported else list(own)


def rests_on_gs(sample: SampleFacts, test: TestKey) -> bool:
    return KINDS[test.kind].rests_on_gs or any(each.volume for each in live_specimens(sample, test))


def _latest_moisture(specimens: Iterable[SpecimenFacts]) -> int:
    natural = (each for each in specimens if each.purpose is Purpose.NATURAL and not each.void_reason)
    return max((each.test_number for each in natural), default=0)


def lead(sample: SampleFacts) -> TestKey:
    """The test that gives the sample's own values, and answers for the flags about the sample as a whole."""
    if number := _latest_moisture(sample.specimens):
        return TestKey(Kind.MOISTURE, number)
    tests = started(sample)
    return next((test for test in tests if rests_on_gs(sample, test)), tests[0] if tests else FIRST_MOISTURE)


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
    return replace(sample, method=method, specimens=_with_latest(specimens), **held)


def facts_of(sample: SampleFacts, *tests: TestKey) -> SampleFacts:
    """As if the sample had no other tests, and without what these do not rest on."""
    specimens = [specimen for specimen in sample.specimens if specimen.test in tests]
    reported = sample.reported if EXTERNAL in tests else ()
    if not any(rests_on_gs(sample, test) for test in tests):
        sample = replace(sample, **_gs_and_state(SampleFacts(sample.id)))
    if len(specimens) == len(sample.specimens) and len(reported) == len(sample.reported):
        return sample
    method, used = sample.method, {each.method for each in specimens if not each.void_reason}
    if lead(sample) not in tests and len(used) == 1 and (shared := used.pop()):
        method = shared
        specimens = [replace(each, method=None) if each.method == shared else each for each in specimens]
    accepted = tuple(given for given in sample.accepted if given.test in tests)
    return replace(
        sample, method=method, specimens=_with_latest(specimens), reported=reported, accepted=accepted
    )


def part(assessment: Assessment, *tests: TestKey) -> Assessment:
    """The assessment of these tests alone, which is what an engineer approves and a report prints."""
    facts = facts_of(assessment.facts, *tests)
    if facts is assessment.facts:
        return assessment
    whole = lead(assessment.facts)
    means = [mean for mean in assessment.earlier if TestKey(Kind.MOISTURE, mean.number) in tests]
    if whole in tests:
        means.append(Mean(whole.number, assessment.phases, assessment.flags))
    own = means.pop() if means else Mean(0, UNKNOWN)
    return Assessment(
        facts,
        own.phases,
        tuple(result for specimen, result in assessment.by_specimen() if specimen.test in tests),
        assessment.reported if facts.reported else (),
        own.flags,
        assessment.reported_flags if facts.reported else (),
        tuple(means),
    )


def keeping(assessment: Assessment, approved: Approved) -> Assessment:
    """With each approved test's values and flags as they were signed, whatever the checks say now."""
    if not approved:
        return assessment
    signed = {specimen.id: result for kept in approved.values() for specimen, result in kept.by_specimen()}
    changes: dict[str, Any] = {
        "specimens": tuple(signed.get(each.id, result) for each, result in assessment.by_specimen()),
        "earlier": tuple(
            Mean(mean.number, kept.phases, kept.flags)
            if (kept := approved.get(TestKey(Kind.MOISTURE, mean.number)))
            else mean
            for mean in assessment.earlier
        ),
    }
    if kept := approved.get(lead(assessment.facts)):
        changes |= {"phases": kept.phases, "flags": kept.flags}
    if kept := approved.get(EXTERNAL):
        changes |= {"reported": kept.reported, "reported_flags": kept.reported_flags}
    return replace(assessment, **changes)


def inputs_digest(sample: SampleFacts, test: TestKey) -> str:
    """Changes with the test's own numbers, not with names, neighbours or settings.

    Accepted warnings are stored with it, so it never changes from one version to the next.
    """
    facts = facts_of(sample, test)
    own = [facts.top_m, facts.uscs, facts.largest_particle_mm, facts.gs, facts.saturation, facts.reported]
    cans = [
        [
            [specimen.id, specimen.can, specimen.purpose, specimen.net, specimen.depth_m, specimen.volume],
            [mass and mass.text for mass in (specimen.tare, specimen.wet, *specimen.dries)],
            [(stay.in_at.timestamp(), stay.out_at and stay.out_at.timestamp()) for stay in specimen.dryings],
        ]
        for specimen in facts.specimens
        if not specimen.void_reason
    ]
    return hashlib.sha256(msgspec.json.encode([own, cans])).hexdigest()[:32]
