"""Lists of samples with their results."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from django.core.paginator import Page, Paginator
from django.db.models import Case, Count, Exists, OuterRef, Q, QuerySet, When

from samples.models import Boring, Project, Sample, Specimen, Test
from samples.models.prepared import Prepared
from samples.queries import records
from samples.queries.dossiers import entry_of, natural_order
from samples.queries.standing import PRESSING, Standing
from samples.soil.dossier import Entry
from samples.soil.flags import Code

PAGE_SIZE = 120
_TEST_FIELDS = ("sample", "kind", "number", "external", "density", "state", "urgent", "due_on", "approval")
FILTERS: dict[str, dict[str, str]] = {
    "Flags": {"flagged": "Flagged", **{code.value: code.fault for code in Code}},
    "State": {state.value: str(state.label) for state in Sample.State},
    "Order": {**PRESSING, "needs-volume": "Density, with no volume yet"},
    "Test": Test.TITLES,
}
FILTER_NAMES = {choice: name for group in FILTERS.values() for choice, name in group.items()}


class Listed(NamedTuple):
    boring: Boring
    state: str
    entry: Entry
    tests: Sequence[Test] = ()  # all but the cancelled ones


# A sample is listed under the state of each of its tests.
_OF_A_TEST: dict[str, Q] = {
    Sample.State.WAITING: Q(state=Test.State.WAITING),
    Sample.State.TESTING: Q(state=Test.State.IN_PROGRESS),
    Sample.State.REVIEW: Q(state=Test.State.IN_REVIEW, external=False),
    Sample.State.RETURNED: Q(state=Test.State.RETURNED),
    Sample.State.APPROVED: Q(state=Test.State.APPROVED),
    Sample.State.REPORTED: Q(state=Test.State.IN_REVIEW, external=True),
}


def _tests_meant(choice: str, standing: Standing) -> Q | None:
    if choice in Test.TITLES:
        return Q(kind=choice, external=False, state__in=(*Test.OPEN, Test.State.APPROVED))
    if choice == "needs-volume":
        measured = Specimen.objects.filter(test=OuterRef("pk"), void_reason="", volume__isnull=False)
        return Q(~Exists(measured), state__in=Test.OPEN, density=True)
    return standing.where[choice] & Q(external=False) if choice in PRESSING else _OF_A_TEST.get(choice)


def with_haste(tests: QuerySet[Test], standing: Standing) -> QuerySet[Test]:
    """Each says whether it is still `owed` to the client, and whether it is `overdue`."""
    marks = {"owed": standing.owed, "overdue": standing.where["overdue"]}
    return tests.annotate(**{name: Case(When(q, then=True), default=False) for name, q in marks.items()})


def showing(choice: str, project: Project, standing: Standing) -> Q:
    """The project's samples that a list's filter stands for."""
    if choice == Sample.State.RETIRED:
        return Q(retired=True)
    if choice == Sample.State.NO_TESTS:
        return Q(state=choice)
    if meant := _tests_meant(choice, standing):
        return Q(pk__in=project.tests.filter(meant).values("sample"))
    if choice == "flagged":
        return Q(retired=False, attention__gt=Sample.Attention.NONE)
    if choice in set(Code):
        return Q(retired=False, flag_codes__contains=f" {choice} ")
    return Q(retired=False)


def filter_counts(project: Project, boring_id: int | None, standing: Standing) -> Counter[str]:
    """How many samples of the project, or of one boring, each choice of the filter shows."""
    if boring_id:
        samples = Sample.objects.filter(boring=boring_id)
        tests = Test.objects.filter(sample__boring=boring_id)
    else:
        set_aside = project.borings.filter(retired=True)
        samples = project.samples.exclude(boring__in=set_aside)
        tests = project.tests.exclude(sample__in=Sample.objects.filter(boring__in=set_aside))
    meant = {choice: q for choice in FILTER_NAMES if (q := _tests_meant(choice, standing))}
    counts = Counter(
        tests.aggregate(**{name: Count("sample", filter=q, distinct=True) for name, q in meant.items()})
    )
    odd = samples.filter(Q(retired=True) | Q(state=Sample.State.NO_TESTS) | ~Q(flag_codes=""))
    groups = odd.values_list("retired", "state", "attention", "flag_codes").annotate(Count("id")).order_by()
    for retired, state, attention, codes, count in groups:
        choices = codes.split() + ["flagged"] * bool(attention) + [state] * (state == Sample.State.NO_TESTS)
        counts.update(dict.fromkeys([Sample.State.RETIRED] if retired else choices, count))
    return counts


@Prepared
def _names(project_id: int) -> QuerySet[Boring, tuple[int, str, bool]]:
    return Boring.objects.filter(project=project_id).values_list("id", "name", "retired")


def boring_names(project_id: int) -> list[tuple[int, str, bool]]:
    """In order, each one's id, name and whether it is retired. A project may have thousands."""
    return sorted(_names(project_id), key=lambda row: natural_order(row[1]))


def _sample_counts(project_id: int, boring_ids: Sequence[int], where: Q) -> dict[int, int]:
    one = len(boring_ids) == 1
    samples = Sample.objects.filter(Q(boring=boring_ids[0]) if one else Q(project=project_id), where)
    return dict(samples.values_list("boring_id").annotate(count=Count("*")).order_by())


@Prepared
def _bodies(ids: list[int]) -> QuerySet[Sample, tuple[Any, ...]]:
    return Sample.objects.filter(pk__in=ids).values_list("id", "boring_id", "state", "result__body")


@lru_cache(maxsize=2)
def _listed_tests(standing: Standing) -> Prepared[[list[int]], Test]:
    """Those of some samples, ours first."""
    tests = with_haste(Test.objects.only(*_TEST_FIELDS).order_by("external", "id"), standing)
    return Prepared(lambda sample_ids: tests.filter(sample__in=sample_ids))


def results_page(
    project_id: int, boring_ids: Sequence[int], where: Q, number: str | None, standing: Standing
) -> tuple[Page, list[Listed]]:
    """A page of the samples of one project's borings, in the borings' order and then by depth."""
    counts = _sample_counts(project_id, boring_ids, where) if boring_ids else {}
    page = Paginator(range(sum(counts.get(pk, 0) for pk in boring_ids)), PAGE_SIZE).get_page(number)
    skip, room = max(page.start_index() - 1, 0), 0
    reached: list[int] = []
    for pk in boring_ids:
        count = counts.get(pk, 0)
        if not reached and skip >= count:
            skip -= count
        elif count and room < skip + PAGE_SIZE:
            reached.append(pk)
            room += count
    if not reached:
        return page, []
    places = [When(boring=pk, then=place) for place, pk in enumerate(reached)]
    by_boring = [Case(*places)] if len(places) > 1 else []
    ordered = Sample.objects.filter(where, boring__in=reached).order_by(*by_boring, "sort_depth", "id")
    ids = list(ordered.values_list("id", flat=True)[skip : skip + PAGE_SIZE])
    rows, on_page = {row[0]: row for row in _bodies(ids)}, records.borings(reached)
    facts = {pk: boring.facts() for pk, boring in on_page.items()}
    tests = defaultdict(list)
    for test in _listed_tests(standing)(ids):
        if test.state != Test.State.CANCELLED:
            tests[test.sample_id].append(test)
    return page, [
        Listed(on_page[boring_id], state, entry_of(body, facts[boring_id]), tests=tests[sample_id])
        for sample_id, boring_id, state, body in (rows[pk] for pk in ids)
        if boring_id in on_page  # unless it was moved a moment ago
    ]


def neighbours(sample: Sample) -> tuple[Sample | None, Sample | None]:
    """The samples next above and below it in its boring."""
    boring = sample.boring.samples.filter(retired=False).order_by("sort_depth", "id")
    boring, depth = boring.only("boring", "reference", "client_id", "top_m"), sample.sort_depth
    above = boring.filter(sort_depth__lte=depth).exclude(sort_depth=depth, id__gte=sample.pk)
    below = boring.filter(sort_depth__gte=depth).exclude(sort_depth=depth, id__lte=sample.pk)
    return above.last(), below.first()
