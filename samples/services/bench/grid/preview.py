"""What a sheet's rows would give, by the same path as stored tests."""

from collections import defaultdict
from copy import copy
from dataclasses import dataclass
from datetime import date
from itertools import count
from typing import NamedTuple

from django.db.models import Max
from msgspec.structs import replace

from samples.models import Lab, Method, Result, Specimen, VolumeMeasurement, Weighing
from samples.models.site import UNASSIGNED
from samples.queries.dossiers import natural_order
from samples.services import job_results
from samples.services.bench.grid.matching import Target
from samples.services.bench.grid.sheet import PaperTest, Sheet
from samples.services.facts import SpecimenRecords, facts_of_tests, sample_facts, specimen_facts
from samples.services.intake.equipment import put_on
from samples.services.intake.fitting import fitting, made_by_can, new_test
from samples.services.records.weighings import Weighed
from samples.soil.assess import assess
from samples.soil.dossier import Dossier, Entry
from samples.soil.entry import can_key
from samples.soil.facts import Drying, SampleFacts, SpecimenFacts, TestFacts
from samples.soil.flags import Flag
from samples.soil.parts import arranged, part
from samples.soil.results import Assessment, Phases
from samples.soil.units import Units

_ABOVE, _FROM_THE_TOP = 20, 300  # stored samples of each boring that serve as evidence


@dataclass(frozen=True)
class Preview:
    test: PaperTest
    facts: SampleFacts  # of the row's test alone, and so with its method
    phases: Phases
    flags: tuple[Flag, ...]
    density: bool  # was ordered


class Previews(NamedTuple):
    cans: list[Preview]  # one for each of the sheet's, in order
    assessments: dict[Target, Assessment]


def _test_number(row: PaperTest, sheet: Sheet, lab: Lab) -> int:
    if row.whole:
        return row.whole.test.number
    tests, purpose = sheet.ordered.get(row.target.sample.pk, []), sheet.heading.purpose
    return (fitting(tests, purpose) or new_test(0, 0, [*tests], lab.today(), **made_by_can(purpose))).number


def _weighing(kind: str, position: int, mass: Weighed, day: date | None) -> Weighing:
    weighing = Weighing(kind=kind, position=position, text=mass.text, grams=mass.grams, source=mass.source)
    put_on(mass.balance, weighing, day)
    return weighing


def _finished(can: SpecimenFacts, typed: SpecimenFacts) -> SpecimenFacts:
    names = ("tare", "wet", "volume", "dryings", "oven_c", "mould", *Specimen.READINGS)
    lacking = (name for name in names if not getattr(can, name))
    return replace(can, dries=typed.dries, **{name: getattr(typed, name) for name in lacking})


def _specimen(test: PaperTest, specimen_id: int, sheet: Sheet, lab: Lab) -> SpecimenFacts:
    specimen = Specimen(pk=specimen_id, can_key=can_key(test.values["can"]), batch="sheet", **test.values)
    masses = [("tare", test.tare), ("wet", test.wet), *(("dry", dry) for dry in test.dries)]
    weighings = [
        _weighing(kind, position, mass, specimen.tested_on)
        for position, (kind, mass) in enumerate(masses)
        if mass
    ]
    found = SpecimenRecords(specimen, weighings, test_number=_test_number(test, sheet, lab))
    if test.volume:
        found.volume = VolumeMeasurement(**test.volume)
    if (stay := sheet.heading.stay) and not test.other_oven:
        found.dryings = [Drying(stay["in_at"], stay.get("out_at"), str(stay.get("oven") or ""))]
    typed = specimen_facts(found, sheet.register, lab.zone)
    return _finished(test.finishes, typed) if test.finishes else typed


def _around(targets: list[Target]) -> list[SampleFacts]:
    depths, borings = defaultdict(list), {}
    for target in targets:
        if boring_id := target.sample.boring.pk:
            depths[boring_id].append(target.sample.sort_depth)
            borings[boring_id] = target.sample.boring
    around: list[SampleFacts] = []
    for boring_id, typed in depths.items():
        results = Result.objects.filter(sample__boring=boring_id, sample__retired=False)
        results = results.order_by("sample__sort_depth")
        above = results.filter(sample__sort_depth__lt=min(typed)).reverse()[:_ABOVE]
        below = results.filter(sample__sort_depth__gte=min(typed))[:_FROM_THE_TOP]
        strata = borings[boring_id].strata
        around += (result.assessment.facts.in_strata(strata) for result in (*above, *below))
    return around


def _tests(target: Target, sheet: Sheet) -> list[TestFacts]:
    tests = {test.key: test for test in sheet.ordered.get(target.sample.pk, ())}
    for whole in sheet.wholes:
        if whole.target is target:
            tests[whole.test.key] = changed = copy(whole.test)
            vars(changed).update(whole.values | sheet.heading.finder(whole))
    return facts_of_tests(tests.values())


def preview(sheet: Sheet, lab: Lab) -> Previews:
    # The checks take ids for the order of entry, so these follow the stored ones.
    ids = count((Specimen.objects.aggregate(last=Max("id"))["last"] or 0) + 1)
    typed = [_specimen(test, next(ids), sheet, lab) for test in sheet.tests]
    by_target: dict[Target, list[SpecimenFacts]] = {target: [] for target in sheet.targets}
    for test, specimen in zip(sheet.tests, typed, strict=True):
        by_target[test.target].append(specimen)
    method, samples = sheet.project.method.facts(), []
    used = {test.method_id for tests in sheet.ordered.values() for test in tests} - {None}
    methods = {each.pk: each.facts() for each in Method.objects.filter(pk__in=used)}
    for number, (target, specimens) in enumerate(by_target.items(), 1):
        sample, stored = copy(target.sample), sheet.stored.get(target.sample.pk, SampleFacts(-number))
        for name, value in target.values.items():
            setattr(sample, name, value)
        cans = {each.id: each for each in (*stored.specimens, *specimens)}
        facts = sample_facts(sample, list(cans.values()), stored.reported, method, lab, _tests(target, sheet))
        differing = {
            test.key: methods[test.method_id] for test in sheet.ordered.get(sample.pk, ()) if test.method_id
        }
        samples.append(replace(arranged(facts, differing, {}), id=stored.id))
    around, elsewhere = _around(list(by_target)), None
    if sheet.project.pk:
        elsewhere = job_results.near(
            sheet.project.pk, next((each.id for each in samples if each.id > 0), None)
        )
    assessments = assess(samples, around=around, elsewhere=elsewhere, thresholds=lab.thresholds())
    shown = {}
    for assessment in assessments:
        of_sheet = {each.test for each in assessment.facts.specimens if each.purpose is sheet.heading.purpose}
        for own in (part(assessment, key) for key in of_sheet):
            tests = sheet.ordered.get(assessment.facts.id, ())
            for specimen, result in own.by_specimen():
                density = any(test.density for test in tests if test.key == specimen.test)
                shown[specimen.id] = (own.facts, result.phases, (*result.flags, *own.flags), density)
    previews = [Preview(test, *shown[specimen.id]) for test, specimen in zip(sheet.tests, typed, strict=True)]
    return Previews(previews, dict(zip(by_target, assessments, strict=True)))


def quick_dossier(sheet: Sheet, lab: Lab) -> Dossier:
    """Samples with no depth keep the order in which they were typed."""
    assessments = preview(sheet, lab).assessments
    entries = []
    for target in sorted(
        assessments, key=lambda target: (natural_order(target.sample.boring.name), target.sample.sort_depth)
    ):
        assessment, boring = assessments[target], target.sample.boring.facts()
        if boring.name == UNASSIGNED:
            assessment = replace(assessment, facts=replace(assessment.facts, boring=""))
        entries.append(Entry(assessment, boring))
    project = sheet.project
    return Dossier(entries, lab.today(), Units(project.units), project.facts(), lab.letterhead())
