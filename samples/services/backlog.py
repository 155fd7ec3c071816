"""Results that are marked as outdated, and are recalculated in short turns between which others can save."""

import logging
import time
from collections.abc import Collection

from django.db import DatabaseError, close_old_connections, connection
from django.db.models import Q, QuerySet

from samples import faults
from samples.models import Outdated, Sample
from samples.services.base import PAUSE_S, chunks, writing
from samples.services.recalculation import recalculate

PER_TURN = 200
_IDLE_S, _AFTER_FAULT_S = 1, 30


def mark_outdated(samples: QuerySet[Sample]) -> None:
    """In one statement, however many they are."""
    # Not a join with the marks, which PostgreSQL plans badly for a table that is usually empty.
    select, parameters = samples.values("pk").order_by("pk").query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {Outdated._meta.db_table} (sample_id) {select} ON CONFLICT DO NOTHING", parameters
        )


def outdated_ids() -> set[int]:
    return set(Outdated.objects.values_list("pk", flat=True))


def _turn(sample_ids: list[int]) -> float:
    """Returns how long to stay away. Whoever had to wait stays longer, so several of these leave gaps too."""
    asked = time.monotonic()
    with writing():
        waited = time.monotonic() - asked
        still = list(Outdated.objects.filter(pk__in=sample_ids).values_list("pk", flat=True))
        recalculate(still, PER_TURN)
    return PAUSE_S + 2 * waited


def catch_up(*conditions: Q, **lookups: object) -> None:
    """Returns once none of these samples is outdated. Damage holds up only the borings that it is in."""
    waiting = Sample.objects.filter(*conditions, outdated__isnull=False, **lookups)
    waiting = waiting.order_by("boring_id", "sort_depth", "id")
    pause, damage = PAUSE_S, None  # others may have been waiting for the write that marked these
    while turn := dict(waiting.values_list("pk", "boring_id")[:PER_TURN]):
        if not connection.in_atomic_block:
            time.sleep(pause)
        first = next(iter(turn.values()))
        ids = [pk for pk, boring_id in turn.items() if boring_id == first or not damage]
        try:
            pause = _turn(ids)
        except DatabaseError as error:
            if not faults.is_damage(error):
                raise
            # From here on a turn is one boring, so the next fault says which to leave out.
            waiting, damage = waiting.exclude(boring=first) if damage else waiting, error
    if damage:
        raise damage


def catch_up_on(sample_ids: Collection[int]) -> None:
    for part in chunks(sorted(sample_ids)):
        catch_up(pk__in=part)


def keep_up() -> None:
    """For a thread of each server. It also finds what another process marked, or a kill left."""
    while True:
        time.sleep(_IDLE_S)
        try:
            close_old_connections()
            if Outdated.objects.exists():
                catch_up()
        except Exception:
            logging.getLogger(__name__).exception("Outdated results could not be recalculated")
            time.sleep(_AFTER_FAULT_S)
