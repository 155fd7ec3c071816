"""Tests and their cans as the bench's script receives them."""

from collections.abc import Iterable
from decimal import Decimal

from django.template.loader import render_to_string
from django.utils import timezone

from samples.models import Balance, BalanceCheck, Specimen, Test
from samples.models.specimens import standing, weighings_of
from samples.queries.bench import neighbours, with_result
from samples.queries.oven import BoardCan, Status
from samples.queries.work_list import is_to_do, urgency
from samples.services.bench.desk import awaits_dry_mass
from samples.services.bench.offers import Offer, takes_several_cans
from samples.services.records.repairs import repair_key
from samples.soil import display, naming
from samples.soil.checks.checklist import specimen_check
from samples.soil.checks.masses import needs_soil
from samples.soil.checks.words import can_name, duration, opening
from samples.soil.facts import Purpose, SampleFacts, SpecimenFacts
from samples.soil.flags import Code, Flag, Repair
from samples.soil.kinds import KINDS
from samples.soil.methods import CONES, effort_words
from samples.soil.outcomes import WORKINGS
from samples.soil.oven_time import progress
from samples.soil.parts import has_volume, part
from samples.soil.results import Assessment, Phases
from samples.soil.units import Units
from samples.views.bench import points

Json = points.Json
# At the bench "Can" is the can's number, so its mass is always "Tare".
_LABELS = {"tare": "Tare", "wet": "Wet + can", "dry": "Dry + can"}
_NET_LABELS = {**_LABELS, "wet": "Wet soil, net", "dry": "Dry soil, net"}
_STATES = {
    Status.OVERDUE: "Overdue",
    Status.READY: "Ready",
    Status.COOLING: "Out of the oven",
    Status.NOT_LOADED: "Weighed wet",
}


def depth_words(metres: Decimal | None, units: Units) -> str:
    return "" if metres is None else f"{display.length(metres, units)} {units.length}"


def _title(test: Test) -> str:
    """With the rammer or the cone that was ordered, which is all that tells a sample's two tests apart."""
    ordered = effort_words(test.effort) or CONES.get(test.cone, "")
    return f"{test.title}, {ordered}" if ordered else test.title


def _order(test: Test) -> Json:
    today = timezone.localdate()
    has_points = test.kind in WORKINGS and test.state != Test.State.WAITING
    return {
        "test": test.pk,
        "title": _title(test),
        "density": test.density,
        "urgency": urgency(test, today),
        "pressing": test.urgent or bool(test.due_on and test.due_on <= today),
        "state": test.get_state_display().lower(),
        "waits": is_to_do(test),
        "hasOthers": vars(test)["open_tests"] > 1,
        "returned": test.return_note.comment if test.returned_for and test.return_note else "",
        "soFar": points.so_far(test.assessment, test.key) if has_points else None,
    }


def offer(found: Offer) -> Json:
    sample, rules = found.sample, KINDS[found.kind]
    project = sample.boring.project
    return {
        "id": sample.pk,
        "label": sample.label,
        "project": project.code,
        "projectId": project.pk,
        "boring": sample.boring.name,
        "depth": depth_words(sample.top_m, Units(project.units)),
        "description": sample.shown_description[:120],
        "storage": sample.storage,
        "kind": found.kind,
        "cans": found.cans,
        "stays": takes_several_cans(found.kind),
        **(_order(found.test) if found.test else {"test": None, "title": rules.title, "waits": False}),
    }


def _lacks_its_can(specimen: Specimen) -> bool:
    return specimen.stage in Specimen.OPEN and not awaits_dry_mass(specimen)


def _entry(specimen: Specimen) -> str:
    """What to type for it at Weigh out."""
    return specimen.can if specimen.can and not _lacks_its_can(specimen) else f"#{specimen.sample_id}"


def rival_words(rival: Specimen) -> str:
    sample = rival.sample
    state = "is still open" if rival.stage in Specimen.OPEN else "was entered later"
    return (
        f"Another specimen with this can’s number {state}: {sample.boring.project} {sample.label}. "
        f"For that one, press - and enter {rival.can if rival.holds_can else f'#{sample.pk}'}."
    )


def _listed(specimen: Specimen, state: str) -> Json:
    sample = specimen.sample
    return {
        "id": specimen.pk,
        "can": specimen.can,
        "entry": _entry(specimen),
        "label": f"{sample.boring.project} {sample.label}",
        "title": _title(specimen.test),
        "state": state,
    }


def open_can(can: BoardCan) -> Json:
    """A line of Weigh out's list."""
    state = "Out early" if can.short else _STATES.get(can.status)
    return _listed(can.specimen, state or f"Drying until {timezone.localtime(can.ready_at):%a %H:%M}")


def _tare_words(test: SpecimenFacts) -> str:
    if test.net:
        return "None: net masses"
    return "Not weighed" if test.tare is None or test.tare.grams is None else f"{test.tare.grams:f} g"


def tared_can(specimen: Specimen) -> Json:
    """A line of Weigh in's list of cans."""
    tests = specimen.sample.result.assessment.facts.specimens
    return _listed(specimen, _tare_words(next(test for test in tests if test.id == specimen.pk)))


def _mass_label(kind: str, net: bool) -> str:
    return (_NET_LABELS if net else _LABELS)[kind]


def _repair(repair: Repair, sample: SampleFacts, test: SpecimenFacts, *, named: bool) -> Json:
    masses = ", ".join(f"{_mass_label(kind, test.net)} {grams} g" for kind, grams in repair.set.items())
    w = display.shown(Phases(w=repair.w), "w", sample, Units.SI, test.method)
    return {
        "key": repair_key(repair),
        "specimen": test.id,
        "words": f"{f'{opening(can_name(test))}: ' if named else ''}{masses} gives w {w} %",
        "why": repair.why,
        "other": repair.other_specimen,
    }


def _badges(flags: Iterable[Flag]) -> list[Json]:
    return [{"code": flag.code, "name": flag.code.fault, "severity": flag.severity} for flag in flags]


def _as_a_point(assessment: Assessment, test: SpecimenFacts, concerns: list[points.Concern]) -> Json:
    """What a can of a limits or compaction test has besides."""
    return {
        "reading": points.reading_of(test),
        "asks": points.asks(test.test.kind, assessment.facts, test.test, test.id),
        "soFar": points.so_far(assessment, test.test),
        "testFlags": _badges(each.flag for each in concerns),
        "fellows": {
            can.id: _badges(flag for flag in result.flags if not flag.accepted)
            for can, result in assessment.by_specimen()
        },
    }


def _beside(side: Iterable[Assessment], units: Units) -> list[Json]:
    return [
        {
            "name": naming.name(other.facts, units),
            "depth": depth_words(other.facts.top_m, units),
            "w": display.shown(other.phases, "w", other.facts, units),
        }
        for other in side
    ]


def _too_soon(sample: SampleFacts, test: SpecimenFacts) -> str:
    """Said before a dry weighing, while the can may still go back unopened."""
    dried = progress(sample, test, timezone.now())
    if dried is None or not dried.short:
        return ""
    return (
        f"It has had {duration(dried.had)} of its {duration(dried.needed)} in the oven, so it may not be dry."
    )


def shown_test(specimen_id: int) -> Json:
    """As it now stands, with its panel."""
    specimen = with_result.get(specimen_id)
    sample = specimen.sample
    assessment, units = part(sample.result.assessment, specimen.test.key), Units(sample.boring.project.units)
    test, result = next(pair for pair in assessment.by_specimen() if pair[0].id == specimen_id)
    natural = test.purpose is Purpose.NATURAL
    raised = (*result.flags, *assessment.flags, *points.early_flags(test))
    flags = [] if test.void_reason else [flag for flag in raised if not flag.accepted]
    is_point = specimen.test.kind in WORKINGS
    concerns = points.concerns(assessment, test.test, test.id) if is_point else []
    repairs = (
        _repair(repair, assessment.facts, can or test, named=can is not None)
        for flag, can in (*map(points.Concern, flags), *concerns)
        for repair in flag.repairs
    )
    shown: Json = {
        "id": specimen_id,
        "can": specimen.can,
        "entry": _entry(specimen),
        "name": str(specimen),
        "label": f"{sample.boring.project} {sample.label}",
        "testId": specimen.test_id,
        "title": _title(specimen.test),
        "stage": specimen.stage,
        "net": specimen.net,
        "tare": _tare_words(test),
        "awaitsDry": awaits_dry_mass(specimen),
        "inOven": specimen.stage == Specimen.Stage.DRYING and not test.dryings[-1].out_at,
        "tooSoon": _too_soon(assessment.facts, test),
        "dries": len(test.dries),
        "needsSoil": needs_soil(result.flags),
        "weighings": [
            {"id": w.pk, "kind": w.kind, "label": _mass_label(w.kind, specimen.net), "mass": str(w)}
            for w in standing(weighings_of(specimen_id))
        ],
        "w": display.shown(result.phases, "w", assessment.facts, units, test.method),
        "flags": _badges(flags),
        "repairs": list({(repair["specimen"], repair["key"]): repair for repair in repairs}.values()),
        **(_as_a_point(assessment, test, concerns) if is_point else {}),
    }
    above, below = neighbours(sample) if test.dries and natural else ([], [])
    measured = has_volume(assessment.facts, test.test)
    context = {
        "test": shown,
        "specimen": specimen,
        "depth": depth_words(sample.top_m if test.depth_m is None else test.depth_m, units),
        "flags": flags,
        "concerns": concerns,
        "points": points.panel(assessment, test.test, units) if is_point else None,
        "natural": natural,
        "needs_volume": specimen.test.density and not (measured or test.void_reason),
        "lacks_can": _lacks_its_can(specimen),
        "constant": len(test.dries) > 1 and specimen_check(assessment, specimen_id, Code.NOT_CONSTANT),
        "above": _beside(above, units),
        "below": _beside(below, units),
    }
    return {**shown, "html": render_to_string("samples/bench/test.html", context)}


def check_prompt(balance: Balance) -> str:
    if balance.reference_g is None or balance.tolerance_g is None:
        return ""
    which = f" ({balance.reference_name})" if balance.reference_name else ""
    return f"Check of {balance}: put on {balance.reference_g:f} g{which}"


def check_verdict(check_id: int) -> Json:
    check = BalanceCheck.objects.select_related("balance").get(pk=check_id)
    if check.passed:
        return {"passed": True, "words": f"Check passed. {check.balance} {check.finding}."}
    words = (
        f"Check failed. {check.balance} {check.finding}. Weighings since its last good check are flagged, "
        "and so are new ones until it passes. If the reading was a slip, void it under Equipment."
    )
    return {"passed": False, "words": words}
