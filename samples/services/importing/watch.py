"""Long work is planned without the lock, and stored only if what it read has not changed meanwhile."""

from collections.abc import Callable, Collection
from typing import TypeVar

from django.db.models import Max

from samples.models import AuditEntry, Boring, Project, Sample
from samples.services.base import chunks, writing
from samples.services.errors import Unavailable

_R = TypeVar("_R")
TRIES_WITHOUT_LOCK = 3
SHORT_WORK = 1500  # samples that can be planned and stored in about a second
_BEARS_ON_ALL = {"lab", "method", "container", "oven", "balance"}


class Watch:
    """Every write leaves an audit entry, and writes take turns, so later ones have higher keys."""

    def __init__(self) -> None:
        self._last_entry = AuditEntry.objects.aggregate(last=Max("id"))["last"] or 0

    def saw_change(self, project: Project, borings: Collection[int], samples: Collection[int]) -> bool:
        """To a setting, the project or any boring of it, to these samples, or to any now in these borings."""
        since = AuditEntry.objects.filter(pk__gt=self._last_entry).order_by()
        changed: dict[str, list[int]] = {}
        # Not distinct(), for which SQLite reads the index of the whole history.
        for kind, pk in set(since.values_list("record_type", "record_id")):
            changed.setdefault(kind, []).append(pk)
        if changed.keys() & _BEARS_ON_ALL or project.pk in changed.get("project", ()):
            return True
        for ids in chunks(changed.get("boring", [])):
            if Boring.objects.filter(project=project.pk, pk__in=ids).exists():
                return True
        return any(
            pk in samples or boring in borings
            for ids in chunks(changed.get("sample", []))
            for pk, boring in Sample.objects.filter(pk__in=ids).values_list("pk", "boring")
        )


def until_undisturbed(attempt: Callable[[], _R | None], size: Callable[[], int]) -> _R:
    """`attempt` returns None if it stored nothing because of a change. `size` counts the samples it reads."""
    for _ in range(TRIES_WITHOUT_LOCK):
        if (done := attempt()) is not None:
            return done
    if size() <= SHORT_WORK:
        with writing():
            if (done := attempt()) is not None:
                return done
    raise Unavailable(
        "Nothing was changed, because these borings or the laboratory's equipment kept changing meanwhile. "
        "Try again when nobody is entering work for them."
    )
