"""Keeps stored results in step with their inputs: at once, or if that would be slow, through `backlog`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from django.db import transaction
from django.db.models import Q

from samples.models import Lab, Result, Sample
from samples.models.results import encode
from samples.services import backlog
from samples.services.base import chunks, writing
from samples.services.bulk import insert
from samples.services.errors import Refused
from samples.services.recalculation import recalculate
from samples.soil.assess import assess
from samples.soil.facts import SampleFacts

# Raise this when a formula or a check changes: stored results are then rebuilt on the next start.
CHECKS_VERSION = 8
AT_ONCE = 300  # samples that one write recalculates
_Change = TypeVar("_Change")


def _put_off(sample_ids: Sequence[int]) -> None:
    for part in chunks(sample_ids):
        samples = Sample.objects.filter(pk__in=part)
        backlog.mark_outdated(samples)
        # Every sample has a result to read. Being outdated, this empty one is never shown.
        new = samples.filter(result=None).values_list("pk", flat=True)
        blanks = assess([SampleFacts(pk) for pk in new])
        insert([Result(sample_id=blank.facts.id, body=encode(blank)) for blank in blanks])
    # Their states may have changed too, so whoever saved them waits until these are right.
    transaction.on_commit(lambda: backlog.catch_up_on(sample_ids), robust=True)


def refresh(sample_ids: Iterable[int]) -> None:
    """Call inside the write that changed these samples' inputs. Their neighbours are rechecked too."""
    left = sorted(set(sample_ids))
    if len(left) <= AT_ONCE:
        left = recalculate(left, AT_ONCE)
    if left:
        _put_off(left)


def all_or_none(
    changes: Mapping[int, _Change], store: Callable[[int, _Change], int | None]
) -> dict[int, Refused]:
    """`store` gives the id of the sample that it changed. Returns each refusal; with any, nothing is kept."""
    refusals, changed = {}, []
    for key, change in changes.items():
        try:
            changed.append(store(key, change))
        except Refused as refusal:
            refusals[key] = refusal
    if refusals:
        transaction.set_rollback(True)
    else:
        refresh(filter(None, changed))
    return refusals


def refresh_where(*conditions: Q, **lookups: object) -> None:
    """For a change that bears on many samples, such as a project's default Gs."""
    samples = Sample.objects.filter(*conditions, retired=False, approval=None, **lookups)
    ids = samples.values_list("pk", flat=True).distinct()
    if len(first := list(ids[: AT_ONCE + 1])) > AT_ONCE:
        backlog.mark_outdated(samples)
    else:
        refresh(first)


def rebuild_if_outdated() -> None:
    if Lab.load().checks_version == CHECKS_VERSION:
        return
    with writing():
        backlog.mark_outdated(Sample.objects.filter(retired=False, approval=None))
        lab = Lab.load()
        lab.checks_version = CHECKS_VERSION
        lab.save()
