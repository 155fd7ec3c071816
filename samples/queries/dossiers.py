"""Gathers what a document or an exported file says."""

import re
from collections.abc import Iterable, Mapping
from itertools import groupby
from operator import itemgetter

from django.db.models import Q, QuerySet
from msgspec.structs import replace

from samples.models import Boring, Lab, Project, Sample, Test
from samples.models.results import decode
from samples.soil import parts
from samples.soil.dossier import BoringFacts, Dossier, Entry, Signature
from samples.soil.kinds import Kind, TestKey
from samples.soil.methods import Method
from samples.soil.units import Units


def natural_order(name: str) -> list[tuple[int, str]]:
    """B-2 comes before B-10."""
    parts = re.findall(r"([0-9]{1,18})|([^0-9]+)", name.casefold())
    return [(int(digits), "") if digits else (-1, letters) for digits, letters in parts]


def in_order(borings: Iterable[Boring]) -> list[Boring]:
    return sorted(borings, key=lambda boring: natural_order(boring.name))


def entry_of(body: str, boring: BoringFacts, approval: Signature | None = None) -> Entry:
    """Under the boring's present name, as an approved result keeps the one that it had."""
    assessment = decode(body)
    if assessment.facts.boring != boring.name:
        assessment = replace(assessment, facts=assessment.facts.in_boring(boring.name))
    return Entry(assessment, boring, approval)


def _entries_of(whole: Entry, signatures: Mapping[TestKey, Signature]) -> list[Entry]:
    """A sample is one entry, unless its tests differ in their approval or method, or are of one kind."""
    assessment, facts = whole.assessment, whole.assessment.facts
    started = parts.started(facts)
    if len(started) < 2:
        return [Entry(assessment, whole.boring, signatures.get(started[0]) if started else None)]
    groups: dict[tuple[Signature | None, int, Method], list[TestKey]] = {}
    for test in sorted(started, key=lambda test: (test.external, list(Kind).index(test.kind), test.number)):
        method = parts.facts_of(facts, test).method
        groups.setdefault((signatures.get(test), test.number, method), []).append(test)
    only_void = {specimen.test for specimen in facts.specimens}.difference(started)
    next(iter(groups.values())).extend(only_void)
    return [Entry(parts.part(assessment, *tests), whole.boring, group[0]) for group, tests in groups.items()]


def entries(
    samples: QuerySet[Sample], borings: Iterable[Boring], lab: Lab, tests: QuerySet[Test] | None = None
) -> list[Entry]:
    """Those of `samples` that lie in `borings`, by boring and depth: whole, or only these `tests`."""
    facts = {boring.pk: boring.facts() for boring in in_order(borings)}
    found: dict[int, list[Entry]] = {pk: [] for pk in facts}
    # One statement, so that no result is paired with an approval from another moment.
    rows = samples if tests is None else samples.filter(tests__in=tests)
    key = ("tests__kind", "tests__number", "tests__external")
    signed = ("tests__approval__by_name", "tests__approval__at", "tests__approval__own_work")
    ordered = rows.order_by("boring_id", "sort_depth", "id")
    columns, zone = ordered.values_list("id", "boring_id", "result__body", *key, *signed), lab.zone
    for (_, boring_id, body), its in groupby(columns.iterator(2000), itemgetter(0, 1, 2)):
        if boring_id not in found:
            continue
        signatures = {
            TestKey(Kind(kind), number, external): Signature(by, at.astimezone(zone).date(), own_work)
            for *_, kind, number, external, by, at, own_work in its
            if at
        }
        whole = entry_of(body, facts[boring_id])
        if tests is not None and signatures.keys() != set(parts.started(whole.assessment.facts)):
            whole = Entry(parts.part(whole.assessment, *signatures), whole.boring)
        found[boring_id] += _entries_of(whole, signatures)
    return [entry for boring in found.values() for entry in boring]


def dossier(
    project: Project,
    *,
    boring: Boring | None = None,
    sample: Sample | None = None,
    units: Units | None = None,
    approved_only: bool = False,
    where: Q | None = None,
    tests: Q | None = None,
) -> Dossier:
    """Of a project, a boring or a sample, without what is retired.

    `where` narrows the samples, and `tests` the approved tests.
    """
    lab = Lab.load()
    samples = Sample.objects.filter(where or Q(), project=project, retired=False)
    if sample:
        samples, boring = samples.filter(pk=sample.pk), sample.boring
    if boring:
        samples = samples.filter(boring=boring)
    approved = Test.objects.filter(tests or Q(), project=project, state=Test.State.APPROVED)
    borings = [boring] if boring else project.borings.filter(retired=False)
    return Dossier(
        entries=entries(samples, borings, lab, approved if approved_only else None),
        made_on=lab.today(),
        units=units or Units(project.units),
        project=project.facts(),
        lab=lab.letterhead(),
    )
