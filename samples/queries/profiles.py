"""The profiles of a project's borings, from their stored results."""

from collections.abc import Sequence
from functools import lru_cache

from django.db.models import Count, Max, Q, QuerySet

from samples.models import Boring, Lab, Sample
from samples.queries.dossiers import entries, natural_order
from samples.soil.dossier import Entry
from samples.soil.profile import BoringProfile, boring_profiles

_BORINGS_AT_ONCE = 100
_Kept = dict[int, tuple[object, BoringProfile]]


def logged(project_id: int) -> QuerySet[Boring]:
    """Its borings that have strata."""
    return Boring.objects.filter(project=project_id, retired=False).exclude(log=[])


def logged_ids(project_id: int) -> list[int]:
    """In the order of their names."""
    names = logged(project_id).values_list("id", "name")
    return [pk for pk, _ in sorted(names, key=lambda row: natural_order(row[1]))]


def _entries(borings: Sequence[Boring], lab: Lab) -> list[Entry]:
    return entries(Sample.objects.filter(boring__in=borings, retired=False), borings, lab)


def of_boring(boring: Boring, lab: Lab) -> tuple[BoringProfile, list[Entry]]:
    """With the entries that it sums up. Without strata, no result is read."""
    if not boring.log:
        return BoringProfile(boring.facts(), (), 0), []
    found = _entries([boring], lab)
    return boring_profiles([boring.facts()], found)[0], found


@lru_cache(maxsize=8)
def _kept(project_id: int) -> _Kept:
    """What this process last worked out for each boring, and the state of the records then."""
    return {}


def _within(borings: Sequence[Boring]) -> Q:
    return Q(boring__in=borings) if len(borings) <= _BORINGS_AT_ONCE else Q(project=borings[0].project_id)


def of_borings(borings: Sequence[Boring], lab: Lab) -> list[BoringProfile]:
    """Of some that are `logged` in one project, in their order. Only those that have changed are read again.

    Any change to a result or an approval stamps its sample, which the API's "changed since" rests on too.
    """
    if not borings:
        return []
    project_id = borings[0].project_id
    # Before the results, so that a profile is never kept under a later state than it was made from.
    rows = Sample.objects.filter(_within(borings)).values_list("boring").order_by()
    stamps = {pk: rest for pk, *rest in rows.annotate(Count("id"), Max("changed_at"))}
    outdated = set(rows.filter(outdated__isnull=False).values_list("boring", flat=True).distinct())
    states = {each.pk: (each.facts(), stamps.get(each.pk)) for each in borings}
    kept, found = _kept(project_id), {}
    for pk, state in states.items():
        # Outdated results are read each time, which is how a request comes to wait for them.
        if pk not in outdated and (last := kept.get(pk)) and last[0] == state:
            found[pk] = last[1]
    changed = [boring for boring in borings if boring.pk not in found]
    for start in range(0, len(changed), _BORINGS_AT_ONCE):
        some = changed[start : start + _BORINGS_AT_ONCE]
        made = boring_profiles((states[each.pk][0] for each in some), _entries(some, lab))
        for boring, profile in zip(some, made, strict=True):
            found[boring.pk] = profile
            if boring.pk not in outdated:
                kept[boring.pk] = states[boring.pk], profile
    return [found[boring.pk] for boring in borings]
