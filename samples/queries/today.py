"""What needs someone's attention now. Every list is short and every count is capped."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache, lru_cache
from itertools import chain

from django.db.models import QuerySet

from samples.models import Balance, Oven, Specimen, Test
from samples.models.prepared import Prepared
from samples.queries import records
from samples.queries.bench import tared_tests
from samples.queries.equipment import due_state
from samples.queries.standing import FLAGGED, PRESSING, Standing, is_outdated, live_tests, own_tests

LISTED = 8
_COUNTED = 500
State = Test.State


def _size(count: int) -> str:
    return f"{_COUNTED}+" if count > _COUNTED else str(count)


@dataclass(frozen=True)
class Pile:
    tests: list[Test]
    count: int

    @property
    def size(self) -> str:
        return _size(self.count)

    @property
    def has_more(self) -> bool:
        return self.count > len(self.tests)

    @property
    def has_due(self) -> bool:
        return any(test.due_on or test.urgent for test in self.tests)


@dataclass(frozen=True)
class Due:
    name: str
    address: str
    on: date
    overdue: bool


def _piled() -> dict[str, QuerySet[Test]]:
    """Each in the order of an index on state, so that nothing long is sorted."""
    by_priority = own_tests().order_by("priority", "id")
    return {
        "flagged": own_tests().filter(FLAGGED).order_by("state", "-attention", "-id"),
        "returned": by_priority.filter(state=State.RETURNED),
        "review": live_tests().filter(state=State.IN_REVIEW, queued=True).order_by("priority", "id"),
        "waiting": by_priority.filter(state=State.WAITING),
    }


@cache
def _heads(most: int) -> dict[str, Prepared[[], tuple[int, int]]]:
    def head(tests: QuerySet[Test]) -> Prepared[[], tuple[int, int]]:
        return Prepared(lambda: tests.annotate(old=is_outdated()).values_list("pk", "old")[:most])

    return {name: head(tests) for name, tests in _piled().items()}


@lru_cache(maxsize=2)
def _timed(standing: Standing) -> Prepared[[list[int]], Test]:
    tests = Test.objects.select_related("return_note").annotate(timing=standing.timing())
    return Prepared(lambda ids: tests.filter(pk__in=ids))


def piles(standing: Standing) -> dict[str, Pile]:
    rows = {name: head() for name, head in _heads(_COUNTED + 1).items()}
    # One that is outdated may belong on another pile, so it is only counted.
    first = {name: [pk for pk, outdated in pile if not outdated][:LISTED] for name, pile in rows.items()}
    tests = _timed(standing)(list(chain(*first.values())))
    by_id = {test.pk: test for test in records.with_samples(tests)}
    return {
        name: Pile([by_id[pk] for pk in pks if pk in by_id], len(rows[name])) for name, pks in first.items()
    }


def pressing(standing: Standing) -> list[tuple[str, str, str]]:
    """The register's choice, its title and how many tests have it, where some do."""
    counts = standing.pressing(_COUNTED + 1)
    return [(name, PRESSING[name], _size(count)) for name, count in counts.items() if count]


@Prepared
def tared_ids() -> QuerySet[Specimen, int]:
    return tared_tests().values_list("pk", flat=True).order_by()


def equipment_due(balances: Iterable[Balance], today: date) -> list[Due]:
    every: list[Balance | Oven] = [*balances, *Oven.objects.all()]
    found = [
        Due(each.name, each.get_page_url(), on, on < today)
        for each in every
        if not each.retired and (on := each.due_on) and due_state(on, today)
    ]
    return sorted(found, key=lambda due: due.on)
