"""The laboratory's own tests across projects, as a filter chooses them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

from django.db.models import Case, Count, DateField, F, Q, QuerySet, When

from samples.models import Project, Specimen, Test
from samples.models.prepared import Replanned
from samples.models.site import folded
from samples.queries.standing import (
    CHOICES,
    NOT_CANCELLED,
    PRESSING,
    Standing,
    counted_tests,
    is_retired,
    own_tests,
)
from samples.reports.register.lines import ITEMS, STAGES, Counted, Line
from samples.reports.register.totals import Totals

DATES = ("ordered", *STAGES)
KINDS = {kind + ("-density" if density else ""): (kind, density) for kind, density in ITEMS}
_WORK = (*PRESSING, *Test.OPEN)
_COUNTED = ("kind", "with_density", "timing", "started", "finished_on", "approved_on", "issued_on")
_LISTED = (  # in the order of Line
    *("id", "sample_id", "project_id", "project__client", "project__code", "project__client_reference"),
    *("sample__boring__name", "sample__reference", "sample__client_id", "sample__top_m", "project__units"),
    *("number", "client_name", "schedule", "state", "urgent", "tested_by", "ordered_on", "due_on"),
    *("report__number", "cancel_reason", "retired"),
)


@dataclass(frozen=True)
class Filter:
    """All text, so that a job can store it. A blank narrows nothing."""

    dated: str = DATES[0]
    first: str = ""  # ISO dates, both included
    last: str = ""
    client: str = ""
    project: str = ""  # its code
    kind: str = ""
    technician: str = ""
    state: str = ""
    schedule: str = ""

    @property
    def period(self) -> str:
        ends = " ".join(f"{word} {day}" for word, day in (("from", self.first), ("to", self.last)) if day)
        return f"{self.dated} {ends or 'on any date'}"

    def words(self) -> str:
        named = {
            "client": self.client,
            "project": self.project,
            "schedule": self.schedule,
            "test": self.kind and ITEMS[KINDS[self.kind]],
            "technician": self.technician,
            "state": self.state and CHOICES[self.state],
        }
        return "; ".join([f"Tests {self.period}", *(f"{name}: {it}" for name, it in named.items() if it)])


def _distinct(records: QuerySet[Project] | QuerySet[Test], field: str) -> list[str]:
    return list(records.filter(Q((f"{field}__gt", ""))).order_by().values_list(field, flat=True).distinct())


def _one_of_each(names: Iterable[str]) -> list[str]:
    spelled = {folded(name): name for name in sorted(names, reverse=True)}
    return [spelled[key] for key in sorted(spelled)]


def clients() -> list[str]:
    return _one_of_each(_distinct(Project.objects.all(), "client"))


def technicians() -> list[str]:
    teams = _distinct(Test.objects.all(), "tested_by")
    return _one_of_each(name for team in teams for name in team.split(", ") if name)


def named(chosen: Filter) -> Iterator[Q]:
    """Names are compared here, as the databases fold letters differently."""
    if chosen.project:
        yield Q(project__in=Project.objects.filter(key=folded(chosen.project)))
    if key := folded(chosen.client):
        spellings = [name for name in _distinct(Project.objects.all(), "client") if folded(name) == key]
        yield Q(project__in=Project.objects.filter(client__in=spellings))
    if key := folded(chosen.technician):
        teams = _distinct(Test.objects.all(), "tested_by")
        yield Q(tested_by__in=[team for team in teams if f", {key}, " in f", {folded(team)}, "])
    if chosen.schedule:
        yield Q(schedule=chosen.schedule)


def _started(tests: QuerySet[Test]) -> Case:
    """A test that came with its results was "ordered" on the day of entry, which starts no clock."""
    dated = Q(tested_on__isnull=False) | Q(weighings__weighed_at__isnull=False)
    same_day = Q(finished_on=F("ordered_on"))
    # One list for all rows: PostgreSQL would price a look-up for each so high as to spend seconds compiling.
    dated_cans = Specimen.objects.filter(dated, test__in=tests.filter(same_day).order_by())
    return Case(
        When(Q(implied=True) | Q(finished_on__lt=F("ordered_on")), then=None),
        When(same_day, stated_on=None, then=Case(When(pk__in=dated_cans.values("test"), then="ordered_on"))),
        default="ordered_on",
        output_field=DateField(),
    )


def _with_density(tests: QuerySet[Test]) -> Q:
    """As it was ordered, unless it was approved without one."""
    ordered = tests.filter(density=True).order_by()
    measured = Specimen.objects.filter(test__in=ordered, volume__isnull=False, void_reason="")
    return Q(density=True) & (Q(approval=None) | Q(pk__in=measured.values("test")))


def _is(condition: Q) -> Case:
    return Case(When(condition, then=True), default=False)


def _line(row: tuple[Any, ...]) -> Line:
    return Line._make((*row[: len(_LISTED)], Counted._make(row[len(_LISTED) :])))


def _among(state: str, standing: Standing) -> QuerySet[Test]:
    if state in PRESSING:
        return standing.pressing_tests()[state]
    return own_tests() if state in (*Test.OPEN, "flagged") else counted_tests()


def _described(tests: QuerySet[Test], standing: Standing) -> QuerySet[Test]:
    return tests.annotate(
        timing=standing.timing(), started=_started(tests), with_density=_is(_with_density(tests))
    )


def _rows(tests: QuerySet[Test], standing: Standing) -> QuerySet[Test, tuple[Any, ...]]:
    return _described(tests, standing).annotate(retired=_is(is_retired())).values_list(*_LISTED, *_COUNTED)


@lru_cache(maxsize=2)
def _rows_of(standing: Standing) -> Replanned[[list[int]], tuple[Any, ...]]:
    return Replanned(lambda ids: _rows(Test.objects.filter(pk__in=ids), standing))


class Register:
    def __init__(self, chosen: Filter, today: date) -> None:
        self._chosen, self._standing, self._day = chosen, Standing(today), f"{chosen.dated}_on"
        where = [self._standing.where[chosen.state] if chosen.state else NOT_CANCELLED, *named(chosen)]
        ends = {"gte": chosen.first, "lte": chosen.last}
        where += [Q((f"{self._day}__{end}", day)) for end, day in ends.items() if day]
        if chosen.dated in STAGES:
            where.append(Q((f"{self._day}__isnull", False)))
        self.tests = _among(chosen.state, self._standing).filter(*where)
        if chosen.kind:
            kind, density = KINDS[chosen.kind]
            dense = _with_density(self.tests)
            self.tests = self.tests.filter(dense if density else ~dense, kind=kind)

    def totals(self) -> Totals:
        """Tests of one job share their days, so the database hands over few groups."""
        totals, names = Totals(), ("project__client", "project__code")
        groups = (
            _described(self.tests, self._standing).values_list(*names, *_COUNTED).annotate(count=Count("id"))
        )
        for client, project, *counted, count in groups.order_by():
            totals.add(client, project, Counted._make(counted), count)
        return totals

    def first(self, most: int) -> list[int]:
        """Their ids. Work to be done comes in the bench's order, and anything else newest first."""
        chosen = self._chosen
        order = [f"-{self._day}", "-id"] if chosen.first or chosen.last else ["-id"]
        if chosen.state in _WORK:
            order = ["priority", "id"]
        return list(self.tests.order_by(*order).values_list("id", flat=True)[:most])

    def lines_of(self, ids: list[int]) -> list[Line]:
        lines = {row[0]: _line(row) for row in _rows_of(self._standing)(ids)}
        return [lines[pk] for pk in ids if pk in lines]

    def lines(self) -> Iterator[Line]:
        """All of them, a project at a time, never all in memory."""
        order = ("project__key", "sample__boring__key", "sample__sort_depth", "sample_id", "id")
        return map(_line, _rows(self.tests.order_by(*order), self._standing).iterator())
