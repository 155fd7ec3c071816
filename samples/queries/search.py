"""One box that finds a can, a sample, a boring, a project, a report or a schedule."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from operator import contains, or_
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Max, Q, QuerySet

from samples.models import Boring, Container, IssuedReport, Project, Sample, Specimen, Test
from samples.models.site import folded
from samples.queries import issued
from samples.queries.can_tests import tests_in_can
from samples.soil.entry import can_key, spellings

MOST = 30
RECENT = 10_000  # samples that a search inside texts reads unless it is asked for all
_CANS = 10
# Stretches that both databases find in any letter case. An “s” may stand for half of a “ß”.
_PLAIN = re.compile(r"[!-rt-~]+")
_Named = TypeVar("_Named", Project, Boring, Sample)


@dataclass
class Found:
    tests: list[Specimen] = field(default_factory=list)
    container: Container | None = None
    projects: list[Project] = field(default_factory=list)
    borings: list[Boring] = field(default_factory=list)
    samples: list[Sample] = field(default_factory=list)
    reports: list[IssuedReport] = field(default_factory=list)
    schedules: list[tuple[str, Project]] = field(default_factory=list)
    everywhere: bool = False  # every text of every record was read

    @property
    def _lists(self) -> tuple[list[Any], ...]:
        return self.projects, self.borings, self.samples, self.reports, self.schedules

    def __bool__(self) -> bool:
        return any((self.tests, self.container, *self._lists))

    @property
    def is_cut(self) -> bool:
        return MOST in map(len, self._lists)


def starts_with(key: str, column: str = "key") -> Q:
    """In the form that each database answers from an index."""
    if connection.vendor == "postgresql":
        return Q((f"{column}__startswith", key))  # a range would follow the locale's order
    # SQLite's LIKE ignores a case-sensitive index.
    return Q((f"{column}__gte", key), (f"{column}__lt", f"{key}\U0010ffff"))


def _by_name(records: QuerySet[_Named], key: str) -> list[_Named]:
    """Those of this very name, newest first, then its near twins, then those whose name starts so."""
    found, twins = list(records.filter(key=key).order_by("-id")[:MOST]), spellings(key)
    found += records.filter(key__in=twins - {key}).order_by("-id")[: MOST - len(found)]
    longer = records.filter(starts_with(key)).exclude(key__in=twins).order_by()[: MOST - len(found)]
    return found + sorted(longer, key=lambda record: (record.key, -record.pk))


def _samples() -> QuerySet[Sample]:
    return Sample.objects.select_related("boring__project", "result")


def _borings_named(words: list[str]) -> Q:
    """By a boring's name, with or without its project's code before it."""
    in_project = (
        Q(key__in=spellings(" ".join(words[cut:])), project__key__in=spellings(" ".join(words[:cut])))
        for cut in range(1, len(words))
    )
    return reduce(or_, in_project, Q(key__in=spellings(" ".join(words))))


def _add_by_place(found: Found, words: list[str]) -> None:
    """As pages print them: “P-1 B-1”, “B-1 S-2” or “P-1 B-1 S-2”."""
    found.borings = list(Boring.objects.filter(_borings_named(words)).select_related("project")[:MOST])
    for cut in range(1, len(words)):
        borings = Boring.objects.filter(_borings_named(words[:cut])).order_by("-id")
        if ids := list(borings.values_list("pk", flat=True)[:200]):
            # Not starts_with: it is the borings' index that narrows this.
            name = " ".join(words[cut:])
            named = _samples().filter(Q(key__startswith=name) | Q(key__in=spellings(name)), boring__in=ids)
            found.samples += named.order_by("key", "-id")[: MOST - len(found.samples)]


def _matching(
    records: QuerySet[Any], owner: str, names: tuple[str, ...], key: str, fits: Callable[[str, str], bool]
) -> list[tuple[str, int]]:
    """Texts that are not stored folded, each with its `owner`'s id: exact ones first, then the newest."""
    plain = max(_PLAIN.findall(key), key=len, default="")
    likely = reduce(or_, (Q((f"{name}__gt", ""), (f"{name}__icontains", plain)) for name in names))
    rows = records.filter(likely).order_by().values_list(owner, *names).distinct()
    found = [(text, pk) for pk, *texts in rows for text in texts if fits(folded(text), key)]
    return sorted(found, key=lambda each: (folded(each[0]) != key, -each[1]))[:MOST]


def _add_references(found: Found, key: str, fits: Callable[[str, str], bool], *of_project: str) -> None:
    """What a client quotes: their own reference, their schedule, or a report's number."""
    quoted = _matching(Project.objects.all(), "id", ("client_reference", *of_project), key, fits)
    # The one long read, which a scanned can does not wait for.
    scheduled = (
        Test.objects.none() if (found.tests or found.container) and not of_project else Test.objects.all()
    )
    schedules = _matching(scheduled, "project_id", ("schedule",), key, fits)
    numbers = [pk for _, pk in _matching(IssuedReport.objects.all(), "id", ("number",), key, fits)]
    projects = Project.objects.in_bulk({pk for _, pk in quoted + schedules})
    found.projects = list(dict.fromkeys([*found.projects, *(projects[pk] for _, pk in quoted)]))[:MOST]
    found.schedules = [(schedule, projects[pk]) for schedule, pk in schedules]
    reports = issued.reports().select_related("project").in_bulk(numbers)
    found.reports = [reports[pk] for pk in numbers]


def _add_inside(found: Found, text: str, everywhere: bool) -> None:
    first = 0 if everywhere else (Sample.objects.aggregate(last=Max("id"))["last"] or 0) - RECENT
    found.everywhere, key = first <= 0, folded(text)
    borings = Boring.objects.filter(key__contains=key).select_related("project")
    holding = Q(key__contains=key) | Q(client_key__contains=key) | Q(description__icontains=text)
    found.borings = list(borings.order_by("-id")[:MOST])
    found.samples = list(_samples().filter(holding, id__gt=first).order_by("-id")[:MOST])
    _add_references(found, key, contains, "code", "name", "client", "site")


def _by_client_id(key: str) -> list[Sample]:
    exact = list(_samples().filter(client_key=key).order_by("-id")[:MOST])
    longer = _samples().filter(starts_with(key, "client_key")).exclude(client_key=key).order_by()
    return exact + sorted(longer[: MOST - len(exact)], key=lambda sample: (sample.client_key, -sample.pk))


def _add_named(found: Found, key: str) -> None:
    found.projects = _by_name(Project.objects.all(), key)
    found.borings = _by_name(Boring.objects.select_related("project"), key)
    samples = dict.fromkeys(_by_name(_samples(), key) + _by_client_id(key))
    found.samples = sorted(samples, key=lambda sample: key not in (sample.key, sample.client_key))[:MOST]
    if not found and 1 < len(words := key.split()) <= 6:
        _add_by_place(found, words)
    _add_references(found, key, str.startswith)


def _can(number: str) -> Found:
    return Found(tests_in_can(number, _CANS), Container.objects.filter(key=can_key(number)).first())


def _twin_can(key: str) -> str:
    """The number of a known can that is its near twin, one in use first. Empty if there is none."""
    keys = {can_key(each) for each in spellings(key)} - {can_key(key)}
    tests = Specimen.objects.filter(can_key__in=keys).order_by("-holds_can").values_list("can", flat=True)
    registered = Container.objects.filter(key__in=keys).values_list("number", flat=True)
    return tests.first() or registered.first() or ""


def search(text: str, *, everywhere: bool = False) -> Found:
    """Names by their start. Where that finds nothing, or with `everywhere`, any part of any text."""
    key = folded(text)
    found = _can(text)
    if not found and (twin := _twin_can(key)):
        found = _can(twin)
    if not everywhere:
        _add_named(found, key)
    if everywhere or not found:
        _add_inside(found, text, everywhere)
    return found
