"""Gathers what a document or an exported file says."""

import dataclasses
import re
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from itertools import groupby
from operator import attrgetter, itemgetter

from django.db.models import Q, QuerySet
from msgspec.structs import replace

from samples.models import Boring, Lab, Project, Sample, Test
from samples.models.results import decode
from samples.queries.joins import Asked, answers
from samples.soil import parts
from samples.soil.dossier import BoringFacts, Dossier, Entry, Signature, has_like, in_print
from samples.soil.facts import Purpose, SpecimenFacts
from samples.soil.joins import NaturalW, Referral, natural_of
from samples.soil.kinds import KINDS, Kind, TestKey
from samples.soil.results import Assessment, Limits, SpecimenResult
from samples.soil.units import Units


@lru_cache(maxsize=8192)
def natural_order(name: str) -> tuple[tuple[int, str], ...]:
    """B-2 comes before B-10."""
    parts = re.findall(r"([0-9]{1,18})|([^0-9]+)", name.casefold())
    return tuple((int(digits), "") if digits else (-1, letters) for digits, letters in parts)


def in_order(borings: Iterable[Boring]) -> list[Boring]:
    return sorted(borings, key=lambda boring: natural_order(boring.name))


def entry_of(body: str, boring: BoringFacts, approval: Signature | None = None) -> Entry:
    """Under the boring's present name and strata, as an approved result keeps those that it had."""
    assessment = decode(body)
    if (facts := assessment.facts.in_boring(boring.name).in_strata(boring.strata)) is not assessment.facts:
        assessment = replace(assessment, facts=facts)
    return Entry(assessment, boring, approval)


def _groups(
    tests: Collection[TestKey], started: Collection[TestKey], signatures: Mapping[TestKey, Signature]
) -> list[list[TestKey]]:
    """Tests are printed together, unless they differ in their approval or the sample has two of a kind."""
    groups: dict[object, list[TestKey]] = {}
    for test in sorted(tests, key=in_print):
        groups.setdefault(test if has_like(test, started) else signatures.get(test), []).append(test)
    return list(groups.values())


def _entries_of(whole: Entry, signatures: Mapping[TestKey, Signature], *, only_signed: bool) -> list[Entry]:
    assessment, facts = whole.assessment, whole.assessment.facts
    started = parts.started(facts)
    if not started:
        return [whole]
    groups = _groups(signatures if only_signed else started, started, signatures)
    if not only_signed:
        if len(groups) == 1:
            return [Entry(assessment, whole.boring, signatures.get(started[0]))]
        groups[0] += {specimen.test for specimen in facts.specimens}.difference(started)  # only void cans
    found = ((parts.part(assessment, *tests), signatures.get(tests[0])) for tests in groups)
    return [
        Entry(part, whole.boring, signed, None if part is assessment else facts) for part, signed in found
    ]


def _holds_limits(entry: Entry) -> bool:
    tests, outcomes = parts.started(entry.assessment.facts), entry.assessment.outcomes
    return any(test.kind is Kind.LIMITS for test in tests) or any(
        isinstance(each, Limits) for each in outcomes
    )


def _holds_own_values(entry: Entry) -> bool:
    lead, tests = parts.lead(entry.sample), parts.started(entry.assessment.facts)
    return lead == TestKey(Kind.MOISTURE, lead.number) and (lead in tests or not tests)


def with_joins(its: list[Entry], natural: NaturalW | None, referral: Referral | None) -> list[Entry]:
    """One sample's entries, each with the joins that it prints."""
    if not (natural or referral):
        return its
    return [
        dataclasses.replace(
            entry,
            natural=natural if natural and _holds_limits(entry) else None,
            referral=referral if referral and _holds_own_values(entry) else None,
        )
        for entry in its
    ]


def _joined(signed: parts.Approved, others: Collection[TestKey]) -> Assessment:
    """One sample's, from its tests' parts. Each of `others` gets an empty can, to count as started."""
    every = [part.facts for part in signed.values()]
    cans = sorted((can for facts in every for can in facts.specimens), key=attrgetter("id"))
    cans += [
        SpecimenFacts(0, purpose=Purpose(KINDS[test.kind].purpose), test_number=test.number)
        for test in others
    ]
    facts = replace(
        every[0],
        specimens=tuple(cans),
        reported=tuple(each for facts in every for each in facts.reported),
        tests=tuple(each for facts in every for each in facts.tests),
        accepted=tuple(dict.fromkeys(each for facts in every for each in facts.accepted)),
    )
    blank = Assessment(parts.arranged(facts, {}, signed), specimens=(SpecimenResult(),) * len(cans))
    return parts.keeping(blank, signed)


def entries_as_signed(
    signed: Mapping[TestKey, tuple[Assessment, Signature]], boring: BoringFacts, started: Collection[TestKey]
) -> list[Entry]:
    """One sample's, from the snapshots of its tests. `started` matters where it has two of a kind."""
    own = {test: parts.part(snapshot, test) for test, (snapshot, _) in signed.items()}
    others = [test for test in started if test not in own]
    whole = _joined(own, others) if others or len(own) > 1 else next(iter(own.values()))
    whole = replace(whole, facts=whole.facts.in_boring(boring.name).in_strata(boring.strata))
    signatures = {test: signature for test, (_, signature) in signed.items()}
    return _entries_of(Entry(whole, boring), signatures, only_signed=True)


def entries(
    samples: QuerySet[Sample], borings: Iterable[Boring], lab: Lab, tests: QuerySet[Test] | None = None
) -> list[Entry]:
    """Those of `samples` that lie in `borings`, by boring and depth: whole, or these approved `tests`.

    Approved tests are joined only to others that are approved.
    """
    facts = {boring.pk: boring.facts() for boring in in_order(borings)}
    found: dict[int, list[tuple[list[Entry], NaturalW | None, Asked | None]]] = {pk: [] for pk in facts}
    # One statement, so that no result is paired with an approval from another moment.
    rows = samples if tests is None else samples.filter(tests__in=tests)
    key = ("tests__kind", "tests__number", "tests__external")
    signed = ("tests__approval__by_name", "tests__approval__at", "tests__approval__own_work")
    ordered = rows.order_by("boring_id", "sort_depth", "id")
    own = ("id", "boring_id", "state", "result__body", "referred_to", "holds_oversize")
    grouped = groupby(ordered.values_list(*own, *key, *signed).iterator(2000), itemgetter(slice(len(own))))
    zone, only_signed = lab.zone, tests is not None
    for (_, boring_id, state, body, curve, oversize), its in grouped:
        if boring_id not in found:
            continue
        signatures = {
            TestKey(Kind(kind), number, external): Signature(by, at.astimezone(zone).date(), own_work)
            for *_, kind, number, external, by, at, own_work in its
            if at
        }
        whole = entry_of(body, facts[boring_id])
        if state == Sample.State.NO_TESTS:
            whole = Entry(whole.assessment, whole.boring, no_tests=True)
        natural = natural_of(whole.assessment, signatures)
        if only_signed and natural and not natural.approved:
            natural = None
        printed = _entries_of(whole, signatures, only_signed=only_signed)
        found[boring_id].append((printed, natural, Asked(curve, oversize) if curve else None))
    gathered = [each for boring in found.values() for each in boring]
    curves = answers(asked for *_, asked in gathered if asked)
    usable = {asked: referral for asked, referral in curves.items() if referral.approved or not only_signed}
    return [
        entry
        for printed, natural, asked in gathered
        for entry in with_joins(printed, natural, usable.get(asked) if asked else None)
    ]


def dossier(
    project: Project,
    *,
    boring: Boring | None = None,
    sample: Sample | None = None,
    units: Units | None = None,
    approved_only: bool = False,
    where: Q | None = None,
) -> Dossier:
    """Of a project, a boring or a sample, without what is retired. `where` narrows the samples."""
    lab = Lab.load()
    samples = Sample.objects.filter(where or Q(), project=project, retired=False)
    if sample:
        samples, boring = samples.filter(pk=sample.pk), sample.boring
    if boring:
        samples = samples.filter(boring=boring)
    approved = Test.objects.filter(project=project, state=Test.State.APPROVED)
    borings = [boring] if boring else project.borings.filter(retired=False)
    return Dossier(
        entries=entries(samples, borings, lab, approved if approved_only else None),
        made_on=lab.today(),
        units=units or Units(project.units),
        project=project.facts(),
        lab=lab.letterhead(project),
        thresholds=lab.thresholds(),
        borings=() if sample or where else [each.facts() for each in in_order(borings)],
    )
