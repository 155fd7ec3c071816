"""Lists of samples with their results."""

from collections.abc import Sequence
from typing import NamedTuple

from django.core.paginator import Page, Paginator
from django.db.models import Case, Count, Q, When

from samples.models import Boring, Sample
from samples.queries.dossiers import entry_of
from samples.soil.dossier import Entry
from samples.soil.flags import Code

PAGE_SIZE = 120


class Listed(NamedTuple):
    boring: Boring
    state: str
    entry: Entry
    digest: str = ""  # of the stored result, where a decision may follow


def showing(choice: str) -> Q:
    """The samples that a list's filter stands for: a state, a flag's code, or "flagged"."""
    if choice == Sample.State.RETIRED:
        return Q(retired=True)
    if choice in Sample.State.values:
        return Q(state=choice)
    if choice == "flagged":
        return Q(retired=False, attention__gt=Sample.Attention.NONE)
    if choice in set(Code):
        return Q(retired=False, flag_codes__contains=f" {choice} ")
    return Q(retired=False)


def sample_counts(borings: Sequence[Boring], where: Q) -> dict[int, int]:
    one = len(borings) == 1
    samples = Sample.objects.filter(Q(boring=borings[0]) if one else Q(project=borings[0].project_id), where)
    return dict(samples.values_list("boring_id").annotate(Count("id")).order_by())


def results_page(borings: Sequence[Boring], where: Q, number: str | None) -> tuple[Page, list[Listed]]:
    """A page of the samples of one project's borings, in the borings' order and then by depth."""
    counts = sample_counts(borings, where) if borings else {}
    page = Paginator(range(sum(counts.get(boring.pk, 0) for boring in borings)), PAGE_SIZE).get_page(number)
    skip, room = max(page.start_index() - 1, 0), 0
    on_page: dict[int, Boring] = {}
    for boring in borings:
        count = counts.get(boring.pk, 0)
        if not on_page and skip >= count:
            skip -= count
        elif count and room < skip + PAGE_SIZE:
            on_page[boring.pk] = boring
            room += count
    if not on_page:
        return page, []
    places = [When(boring=pk, then=place) for place, pk in enumerate(on_page)]
    by_boring = [Case(*places)] if len(places) > 1 else []
    ordered = Sample.objects.filter(where, boring__in=on_page).order_by(*by_boring, "sort_depth", "id")
    ids = list(ordered.values_list("id", flat=True)[skip : skip + PAGE_SIZE])
    found = Sample.objects.filter(pk__in=ids).values_list("id", "boring_id", "state", "result__body")
    rows = {row[0]: row for row in found}
    facts = {pk: boring.facts() for pk, boring in on_page.items()}
    return page, [
        Listed(on_page[boring_id], state, entry_of(body, facts[boring_id]))
        for _, boring_id, state, body in (rows[pk] for pk in ids)
        if boring_id in on_page  # unless it was moved a moment ago
    ]


def neighbours(sample: Sample) -> tuple[Sample | None, Sample | None]:
    """The samples next above and below it in its boring."""
    boring = Sample.objects.filter(boring=sample.boring_id, retired=False).order_by("sort_depth", "id")
    boring, depth = boring.only("reference", "client_id"), sample.sort_depth
    above = boring.filter(sort_depth__lte=depth).exclude(sort_depth=depth, id__gte=sample.pk)
    below = boring.filter(sort_depth__gte=depth).exclude(sort_depth=depth, id__lte=sample.pk)
    return above.last(), below.first()
