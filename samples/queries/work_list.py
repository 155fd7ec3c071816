"""The tests that wait for the bench, in the order in which it offers them."""

from collections.abc import Collection, Iterable
from datetime import date
from functools import lru_cache

from django.db.models import Count, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from samples.models import Specimen, Test
from samples.models.prepared import Prepared
from samples.soil.kinds import Kind
from samples.soil.outcomes import WORKINGS

_KEPT = 32  # written queries, for the lists that were asked for lately
_STARTED = (Test.State.IN_PROGRESS, Test.State.IN_REVIEW)
_STARTED_LISTED = 30
_WAITING = Q(state=Test.State.WAITING)
_REPEAT = Q(state=Test.State.RETURNED, returned_for=Test.Return.REPEAT)


def is_to_do(test: Test) -> bool:
    """Whether it waits for a can."""
    return not test.external and (test.state == Test.State.WAITING or test.returned_for == Test.Return.REPEAT)


def _due(day: date, today: date | None) -> str:
    if day == today:
        return "due today"
    when = f"{day.day} {day:%b}" + ("" if today and day.year == today.year else f" {day.year}")
    return f"was due {when}" if today and day < today else f"due {when}"


def urgency(test: Test, today: date | None = None) -> str:
    """Empty for a test that is neither urgent nor has a due date. Paper has no `today`."""
    words = ["urgent"] if test.urgent else []
    if test.due_on:
        words.append(_due(test.due_on, today))
    return ", ".join(words)


def _count(rows: QuerySet[Specimen] | QuerySet[Test]) -> Coalesce:
    return Coalesce(Subquery(rows.values("sample").annotate(count=Count("id")).values("count")), 0)


def tests_with_cans() -> QuerySet[Test]:
    """With `cans`, the number of its cans that are not void."""
    cans = _count(Specimen.objects.filter(test=OuterRef("pk"), void_reason=""))
    return Test.objects.select_related("sample__boring__project").annotate(cans=cans)


def tests_to_offer() -> QuerySet[Test]:
    """Also with `open_tests`, the number that its sample has."""
    # No state is named as wanted, or SQLite would go through all tests in that state.
    own = Test.objects.filter(sample=OuterRef("sample"), external=False)
    still_open = own.exclude(state__in=(Test.State.APPROVED, Test.State.CANCELLED))
    tests = tests_with_cans().select_related("return_note", "sample__result")
    return tests.annotate(open_tests=_count(still_open))


def _in_turn(tests: list[Test]) -> list[Test]:
    """Urgent, then dated, then the rest. In each a kind stays together, and the one due first leads."""

    def run(test: Test) -> tuple[int, str]:
        return 0 if test.urgent else 1 if test.due_on else 2, test.kind

    first = {run(test): test.priority for test in sorted(tests, key=lambda test: -test.priority)}

    def place(test: Test) -> tuple[object, ...]:
        sample, kind = test.sample, list(Kind).index(Kind(test.kind))
        down_the_boring = (sample.boring_id, sample.sort_depth, sample.pk, test.number)
        return first[run(test)], kind, test.priority, test.state == Test.State.WAITING, *down_the_boring

    return sorted(tests, key=place)


def _within(project_id: int | None, boring_id: int | None) -> QuerySet[Test]:
    tests = Test.objects.filter(external=False, sample__boring__retired=False, project__retired=False)
    if project_id is not None:
        tests = tests.filter(project=project_id)
    # This order is that of an index, so a long backlog is never sorted.
    tests = tests.order_by("priority", "id")
    if boring_id is not None:
        tests = tests.filter(sample__boring=boring_id).order_by("priority", "sample__sort_depth", "id")
    return tests


def _first_of_each(lists: Iterable[QuerySet[Test]], limit: int) -> Prepared[[], Test]:
    first, *rest = (Test.objects.filter(pk__in=each.values("pk")[:limit]).values("pk") for each in lists)
    return Prepared(lambda: tests_to_offer().filter(pk__in=first.union(*rest, all=True)))


@lru_cache(maxsize=_KEPT)
def _started(project_id: int | None, boring_id: int | None, *kinds: Kind) -> Prepared[[], Test]:
    tests = _within(project_id, boring_id)
    # A can that nobody ordered is a test by itself, unless it is a point of a curve.
    wanted = tests.filter(Q(implied=False) | Q(kind__in=list(WORKINGS)))
    lists = [wanted.filter(state=state, kind=kind) for state in _STARTED for kind in kinds]
    short = tests.filter(incomplete=True, kind__in=kinds).order_by("-finished_on", "-id")
    return _first_of_each([short, *lists], _STARTED_LISTED)


def started_tests(project_id: int | None, boring_id: int | None, kinds: Collection[Kind]) -> list[Test]:
    """One query. Those that have cans and can take more. First come the latest that need more."""
    if not kinds:
        return []
    found = _in_turn(_started(project_id, boring_id, *kinds)())
    latest = sorted(found, key=lambda test: (test.finished_on or date.min, test.pk), reverse=True)
    first = [test for test in latest if test.incomplete and not is_to_do(test)][:_STARTED_LISTED]
    rest = sorted((test for test in found if not test.incomplete), key=lambda test: test.state != _STARTED[0])
    return [*first, *rest[:_STARTED_LISTED]]


@lru_cache(maxsize=_KEPT)
def _to_do(project_id: int | None, boring_id: int | None, limit: int, *kinds: Kind) -> Prepared[[], Test]:
    wanted = (Q(_REPEAT, kind__in=kinds), *(Q(_WAITING, kind=kind) for kind in kinds))
    return _first_of_each(map(_within(project_id, boring_id).filter, wanted), limit)


def work_list(
    *,
    project_id: int | None = None,
    boring_id: int | None = None,
    kinds: Collection[Kind] = tuple(Kind),
    limit: int = 100,
) -> list[Test]:
    """One query. Of equally pressing tests: repeats, then the first ordered, by boring and depth."""
    return _in_turn(_to_do(project_id, boring_id, limit, *kinds)())[:limit]
