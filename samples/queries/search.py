"""One box that finds a can, a sample, a boring, a project, a report or a schedule."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cache, reduce
from operator import contains, or_
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Max, Q, QuerySet, Value
from django.db.models.functions import Concat

from samples.models import Boring, Container, IssuedReport, Project, Sample, Specimen, Test
from samples.models.prepared import Prepared, Replanned
from samples.models.site import folded
from samples.queries import issued, records
from samples.queries.can_tests import tests_in_can
from samples.soil.entry import can_key, spellings

MOST = 30
RECENT = 10_000  # samples that a search inside texts reads unless it is asked for all
_CANS = 10
# Stretches that both databases find in any letter case. An “s” may stand for half of a “ß”.
_PLAIN = re.compile(r"[!-rt-~]+")
_Record = TypeVar("_Record")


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
        return Q((f"{column}__startswith", Value(key)))  # a range would follow the locale's order
    # SQLite's LIKE ignores a case-sensitive index.
    return Q((f"{column}__gte", key), (f"{column}__lt", Concat(Value(key), Value("\U0010ffff"))))


def _by_name(row: tuple[str, int]) -> tuple[str, int]:
    """And then newest first. Asked for this order, PostgreSQL would go through every name."""
    return row[0], -row[1]


class _Names:
    """Finds ids by a column of folded names."""

    def __init__(self, model: type[Project | Boring | Sample], column: str = "key") -> None:
        rows = model.objects.order_by()
        newest = rows.order_by("-id").values_list("id", flat=True)
        self._named = Replanned(lambda keys: newest.filter(Q((f"{column}__in", keys)))[:MOST])
        self._longer = Replanned(
            lambda key, keys: rows.filter(starts_with(key, column), ~Q((f"{column}__in", keys))).values_list(
                column, "id"
            )[:MOST]
        )

    def like(self, key: str, twins: Collection[str] = ()) -> list[int]:
        """Those of this very name, newest first, then its near twins, then those whose name starts so."""
        found: list[int] = self._named([key])
        if twins and len(found) < MOST:
            found += self._named(twins)
        if len(found) < MOST:
            longer = self._longer(key, [key, *twins])[: MOST - len(found)]
            found += (pk for _, pk in sorted(longer, key=_by_name))
        return found[:MOST]


_PROJECTS, _BORINGS, _SAMPLES = _Names(Project), _Names(Boring), _Names(Sample)
_CLIENT_IDS = _Names(Sample, "client_key")


def _read(read: Callable[[list[int]], Mapping[int, _Record]], ids: list[int]) -> list[_Record]:
    by_id = read(ids)
    return [by_id[pk] for pk in dict.fromkeys(ids) if pk in by_id]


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
            named = Sample.objects.filter(
                Q(key__startswith=name) | Q(key__in=spellings(name)), boring__in=ids
            )
            rows = sorted(named.values_list("key", "id"), key=_by_name)[: MOST - len(found.samples)]
            found.samples += _read(records.samples, [pk for _, pk in rows])


@cache
def _texts(model: type[Project | Test | IssuedReport], owner: str, *names: str) -> Replanned[[str], Any]:
    def holding(plain: str) -> QuerySet[Any, Any]:
        likely = (Q((f"{name}__gt", ""), (f"{name}__icontains", Value(plain))) for name in names)
        return model.objects.filter(reduce(or_, likely)).order_by().values_list(owner, *names).distinct()

    return Replanned(holding)


def _matching(
    holding: Replanned[[str], Any], key: str, fits: Callable[[str, str], bool]
) -> list[tuple[str, int]]:
    """Texts that are not stored folded, each with its owner's id: exact ones first, then the newest."""
    rows = holding(max(_PLAIN.findall(key), key=len, default=""))
    found = [(text, pk) for pk, *texts in rows for text in texts if fits(folded(text), key)]
    return sorted(found, key=lambda each: (folded(each[0]) != key, -each[1]))[:MOST]


def _add_references(found: Found, key: str, fits: Callable[[str, str], bool], *of_project: str) -> None:
    """What a client quotes: their own reference, their schedule, or a report's number."""
    quoted = _matching(_texts(Project, "id", "client_reference", *of_project), key, fits)
    # The one long read, which a scanned can does not wait for.
    is_can = (found.tests or found.container) and not of_project
    schedules = [] if is_can else _matching(_texts(Test, "project_id", "schedule"), key, fits)
    numbers = [pk for _, pk in _matching(_texts(IssuedReport, "id", "number"), key, fits)]
    projects = records.projects([pk for _, pk in quoted + schedules])
    found.projects = list(dict.fromkeys([*found.projects, *(projects[pk] for _, pk in quoted)]))[:MOST]
    found.schedules = [(schedule, projects[pk]) for schedule, pk in schedules]
    found.reports = _read(issued.by_id, numbers)


@Replanned
def _borings_holding(key: str) -> QuerySet[Boring, int]:
    return Boring.objects.filter(key__contains=Value(key)).order_by("-id").values_list("id", flat=True)[:MOST]


@Replanned
def _samples_holding(key: str, text: str, after: int) -> QuerySet[Sample, int]:
    holding = Q(key__contains=Value(key)) | Q(client_key__contains=Value(key))
    samples = Sample.objects.filter(holding | Q(description__icontains=Value(text)), id__gt=after)
    return samples.order_by("-id").values_list("id", flat=True)[:MOST]


def _add_inside(found: Found, text: str, everywhere: bool) -> None:
    first = 0 if everywhere else (Sample.objects.aggregate(last=Max("id"))["last"] or 0) - RECENT
    found.everywhere, key = first <= 0, folded(text)
    found.borings = _read(records.borings, _borings_holding(key))
    found.samples = _read(records.samples, _samples_holding(key, text, first))
    _add_references(found, key, contains, "code", "name", "client", "site")


def _add_named(found: Found, key: str) -> None:
    twins = list(spellings(key) - {key})
    found.projects = _read(records.projects, _PROJECTS.like(key, twins))
    found.borings = _read(records.borings, _BORINGS.like(key, twins))
    samples = _read(records.samples, _SAMPLES.like(key, twins) + _CLIENT_IDS.like(key))
    found.samples = sorted(samples, key=lambda sample: key not in (sample.key, sample.client_key))[:MOST]
    if not found and 1 < len(words := key.split()) <= 6:
        _add_by_place(found, words)
    _add_references(found, key, str.startswith)


@Prepared
def _container(key: str) -> QuerySet[Container]:
    return Container.objects.filter(key=key)


@Replanned
def _cans_used(keys: set[str]) -> QuerySet[Specimen, str]:
    return Specimen.objects.filter(can_key__in=keys).order_by("-holds_can").values_list("can", flat=True)[:1]


@Prepared
def _cans_registered(keys: set[str]) -> QuerySet[Container, str]:
    return Container.objects.filter(key__in=keys).order_by("id").values_list("number", flat=True)[:1]


def _can(number: str) -> Found:
    return Found(tests_in_can(number, _CANS), _container.first(can_key(number)))


def _twin_can(key: str) -> str:
    """The number of a known can that is its near twin, one in use first. Empty if there is none."""
    keys = {can_key(each) for each in spellings(key)} - {can_key(key)}
    return _cans_used.first(keys) or _cans_registered.first(keys) or ""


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
