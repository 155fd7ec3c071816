"""Checks what is stored against what it was made from. It changes nothing."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import islice

import msgspec
from django.db import IntegrityError, connection
from django.db.models import F, Q
from msgspec.structs import replace

from samples.faults import Unreadable
from samples.models import (
    Approval,
    ApprovedTest,
    Import,
    IssuedReport,
    Lab,
    ReopenedTest,
    Result,
    Sample,
    Specimen,
    Test,
    triggers,
)
from samples.models.results import decode, digest
from samples.services import progress
from samples.services.facts import approved_parts, load_facts
from samples.soil.assess import assess, with_means
from samples.soil.facts import SampleFacts
from samples.soil.flags import Code, Flag, Severity
from samples.soil.kinds import Kind
from samples.soil.outcomes import with_outcomes
from samples.soil.parts import Approved, keeping, part
from samples.soil.results import Assessment, FlowLine, Outcome, Peak, Phases, Point, SpecimenResult, Trial
from samples.soil.thresholds import Thresholds

_CHUNK = 200
_OF_A_TEST = (
    *("cone", "non_plastic", "passing_425_pct", "effort"),
    *("oversize_pct", "oversize_gs", "oversize_w", "peak_rho_d", "peak_w"),
)
_OF_THEIRS = (
    *("w", "rho", "rho_d", "liquid_limit", "plastic_limit", "plasticity_index"),
    *("max_dry_density", "optimum_w", "bounds", "stabilised"),
)
_Named = dict[str, object]
InForce = dict[int, set[int]]  # by test, its approvals that were not reopened


def _readings(facts: SampleFacts) -> _Named:
    """What was recorded for the sample itself, which no setting of the project or laboratory alters."""
    found: _Named = {"Gs": None if facts.gs_from_project else facts.gs}
    for specimen in facts.specimens:
        if specimen.void_reason:
            continue
        name = f"specimen {specimen.id}"
        found[f"test of {name}"] = specimen.test
        dries = {f"dry mass {place}": mass for place, mass in enumerate(specimen.dries, 1)}
        for what, mass in {"tare": specimen.tare, "wet mass": specimen.wet, **dries}.items():
            found[f"{what} of {name}"] = mass and (mass.text if mass.grams is None else mass.grams)
        found[f"volume of {name}"] = specimen.volume
        found |= {f"{key} of {name}": getattr(specimen, key) for key in Specimen.READINGS}
        found[f"reason for leaving out {name}"] = specimen.omitted_reason or None
    for test in facts.tests:
        found |= {f"{key} of the {test.test}": getattr(test, key) or None for key in _OF_A_TEST}
    for item in facts.reported:
        found |= {f"{key} of reported result {item.id}": getattr(item, key) for key in _OF_THEIRS}
    return found


def _values(result: Phases | Outcome, flags: tuple[Flag, ...], name: str) -> _Named:
    # Warnings are left out: some depend on the neighbours that the sample had at the time.
    errors = ", ".join(sorted(flag.code for flag in flags if flag.severity is Severity.ERROR))
    values = {**msgspec.structs.asdict(result), "flags": None, "error flags": errors or None}
    return dict(pair for key, value in values.items() for pair in _spread(value, f"{key} of {name}"))


def _spread(value: object, name: str) -> Iterator[tuple[str, object]]:
    """So that a difference names one number, and not a whole curve."""
    if isinstance(value, Peak | Point | Trial | FlowLine):
        for key, inner in msgspec.structs.asdict(value).items():
            yield f"{key} of {name}", inner
    elif isinstance(value, tuple):
        for place, inner in enumerate(value, 1):
            yield from _spread(inner, f"no. {place} of the {name}")
    else:
        yield name, value


def _outcomes(outcomes: Iterable[Outcome]) -> _Named:
    found: _Named = {}
    for each in outcomes:
        name = f"reported result {each.reported.id}" if each.reported else f"the {each.test}"
        found |= _values(each, each.flags, name)
    return found


def _part_results(assessment: Assessment) -> _Named:
    found: _Named = {}
    for specimen, result in assessment.by_specimen():
        found |= _values(result.phases, result.flags, f"specimen {specimen.id}")
    for item, phases in zip(assessment.facts.reported, assessment.reported, strict=True):
        found |= _values(phases, (), f"reported result {item.id}")
    return found


def _shown(value: object) -> str:
    return "nothing" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)


def _differences(stored: _Named, fresh: _Named) -> list[str]:
    return [
        f"{name}: {_shown(stored.get(name))} is stored, but the records give {_shown(fresh.get(name))}"
        for name in stored | fresh
        if stored.get(name) != fresh.get(name)
    ]


def _recomputed(
    stored: Assessment, facts: SampleFacts, approved: Approved, thresholds: Thresholds
) -> list[str]:
    fresh = keeping(assess([facts], thresholds=thresholds)[0], approved)
    if found := _differences(_part_results(stored), _part_results(fresh)):
        return found
    # From the stored specimens, now known to be right: their warnings decide which count in the means.
    means = keeping(with_means(facts, stored.specimens, thresholds), approved)
    curves = with_outcomes(replace(means, specimens=tuple(map(_by_itself, stored.specimens))), thresholds)
    return _differences(_means(stored), _means(means)) or _differences(
        _outcomes(stored.outcomes), _outcomes(keeping(curves, approved).outcomes)
    )


def _by_itself(result: SpecimenResult) -> SpecimenResult:
    """Before its curve is drawn."""
    return replace(
        result, flags=tuple(flag for flag in result.flags if flag.code is not Code.POINT_OFF_CURVE)
    )


def _means(assessment: Assessment) -> _Named:
    found = _values(assessment.phases, assessment.flags, "the sample")
    for mean in assessment.others:
        if mean.test.kind is Kind.MOISTURE and not mean.test.external:
            found |= _values(mean.phases, mean.flags, f"the {mean.test}")
    return found


def _signed(kept: Assessment) -> object:
    """Of one test's part, all that the sample's other tests and its boring's name or strata cannot alter."""
    facts = kept.facts
    cans = [replace(can, method=can.method or facts.method) for can in facts.specimens]
    facts = replace(facts, boring="", strata=(), specimens=(), accepted=())
    return cans, replace(kept, facts=facts)


def _state_fault(sample: Sample, stored: Assessment, tests: list[Test], in_force: InForce, lab: Lab) -> str:
    for test in tests:
        if in_force.get(test.pk, set()) != {test.approval_id} - {None}:
            return f"the state of its {test}, “{test.get_state_display()}”, does not agree with its approvals"
    if sample.retired or vars(sample)["is_outdated"]:
        return ""
    states = [(test.state, test.queued) for test in tests]
    columns, _ = progress.advance(stored, tests, lab.today())
    for (state, queued), test in zip(states, tests, strict=True):
        if (state, queued) != (test.state, test.queued):
            return f"the state of its {test}, “{state}”, does not agree with its records"
    if any(getattr(sample, name) != columns[name] for name in ("state", "approval_id", "approved_tests")):
        return f"its state, “{sample.get_state_display()}”, does not agree with its approvals"
    return ""


def _result_faults(sample: Sample, facts: SampleFacts, stored: Assessment, lab: Lab) -> list[str]:
    approved = approved_parts([sample.pk]).get(sample.pk, {}) if sample.approved_tests else {}
    if any(_signed(part(stored, test)) != _signed(kept) for test, kept in approved.items()):
        return ["its stored result is not the one that was approved"]
    found = _differences(_readings(stored.facts), _readings(facts))
    # Approved and retired samples keep their results when the project's settings change.
    if found or sample.approval_id or sample.retired:
        return found
    return _recomputed(
        stored, load_facts([sample], lab)[0] if approved else facts, approved, lab.thresholds()
    )


def _in_force(samples: Sequence[Sample]) -> InForce:
    found: InForce = defaultdict(set)
    for link in ApprovedTest.objects.filter(test__sample__in=samples).values_list("test_id", "approval_id"):
        found[link[0]].add(link[1])
    reopened = ReopenedTest.objects.filter(test__sample__in=samples)
    for test_id, approval_id in reopened.values_list("test_id", "reopening__approval_id"):
        found[test_id].discard(approval_id)
    return found


def _samples(advance: Callable[[int], object]) -> Iterator[str]:
    lab = Lab.load()
    samples = Sample.objects.select_related("boring__project__method")
    everyone = samples.annotate(is_outdated=Q(outdated__isnull=False)).order_by("pk").iterator(_CHUNK)
    while chunk := list(islice(everyone, _CHUNK)):
        bodies = dict(Result.objects.filter(sample__in=chunk).values_list("sample_id", "body"))
        tests, in_force = progress.by_sample([sample.pk for sample in chunk]), _in_force(chunk)
        for sample, facts in zip(chunk, load_facts(chunk, lab, as_recorded=True), strict=True):
            try:
                if sample.pk not in bodies:
                    faults = ["it has no stored result"]
                elif fault := _state_fault(
                    sample, stored := decode(bodies[sample.pk]), tests[sample.pk], in_force, lab
                ):
                    faults = [fault]
                else:
                    faults = _result_faults(sample, facts, stored, lab)
            except (ValueError, Unreadable) as error:
                faults = [f"its stored result cannot be read ({error})"]
            yield from (f"{sample.boring.project} {sample.label}: {fault}" for fault in faults)
        advance(len(chunk))


def _hashes() -> Iterator[str]:
    for pk, snapshot, signed in Approval.objects.values_list("pk", "snapshot", "digest").iterator(_CHUNK):
        if digest(snapshot) != signed:
            sample = Approval.objects.get(pk=pk).sample
            yield f"{sample.project} {sample.label}: approval {pk} no longer matches its digest"
    files = {
        "Report": IssuedReport.objects.values_list("number", "pdf", "sha256"),
        "Imported file": Import.objects.values_list("name", "content", "sha256"),
    }
    for kind, rows in files.items():
        for name, content, sha256 in rows.iterator(1):
            if hashlib.sha256(content).hexdigest() != sha256:
                yield f"{kind} {name}: its bytes no longer match its SHA-256"


def _strays() -> Iterator[str]:
    for can in Specimen.objects.exclude(test__sample=F("sample")).select_related("sample__boring__project"):
        yield f"{can.sample.project} {can.sample.label}: the test of specimen {can.pk} is another sample's"


def _database() -> Iterator[str]:
    for name in triggers.missing(connection):
        yield f"The trigger {name}, which keeps records permanent, is missing"
    if connection.vendor == "sqlite":
        try:
            connection.check_constraints()
        except IntegrityError as error:
            yield str(error)


def mismatches(advance: Callable[[int], object] = int) -> Iterator[str]:
    """Each difference in words. `advance` is told how many more samples have been checked."""
    yield from _database()
    yield from _hashes()
    yield from _strays()
    yield from _samples(advance)
