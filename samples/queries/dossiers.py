"""Gathers what a document or an exported file says."""

import re
from collections.abc import Iterable

from django.db.models import Q, QuerySet
from msgspec.structs import replace

from samples.models import Boring, Lab, Project, Sample
from samples.models.results import decode
from samples.soil.dossier import BoringFacts, Dossier, Entry, Signature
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


def entries(samples: QuerySet[Sample], borings: Iterable[Boring], lab: Lab) -> list[Entry]:
    """Those of `samples` that lie in `borings`, by boring and depth."""
    facts = {boring.pk: boring.facts() for boring in in_order(borings)}
    found: dict[int, list[Entry]] = {pk: [] for pk in facts}
    # One statement, so that no result is paired with an approval from another moment.
    signed = ("approval__by_name", "approval__at", "approval__own_work")
    rows = samples.order_by("boring_id", "sort_depth", "id").values_list("boring_id", "result__body", *signed)
    zone = lab.zone
    for boring_id, body, by, at, own_work in rows.iterator(2000):
        if boring_id in found:
            approval = Signature(by, at.astimezone(zone).date(), own_work) if at else None
            found[boring_id].append(entry_of(body, facts[boring_id], approval))
    return [entry for boring in found.values() for entry in boring]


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
    if approved_only:
        samples = samples.filter(state=Sample.State.APPROVED)
    return Dossier(
        entries=entries(samples, [boring] if boring else project.borings.filter(retired=False), lab),
        made_on=lab.today(),
        units=units or Units(project.units),
        project=project.facts(),
        lab=lab.letterhead(),
    )
