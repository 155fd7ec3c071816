"""Which of a can's registered tares a test takes: the one in force on the test's day."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import QuerySet

from samples.models import Lab, RegisteredTare, Specimen, Weighing
from samples.models.equipment import decoded_log
from samples.models.prepared import Prepared
from samples.soil.entry import can_key
from samples.soil.facts import BalanceFacts, Mass, RegisteredCan
from samples.soil.instrument_log import window

Register = dict[str, list[RegisteredCan]]  # by can key, oldest first


def _tares(**lookups: object) -> QuerySet[RegisteredTare, tuple[Any, ...]]:
    balance = ("balance__name", "balance__readability_g", "balance__serial_number", "balance__log_json")
    tares = RegisteredTare.objects.filter(container__retired=False, **lookups)
    return tares.values_list(
        "container__key", "grams", "weighed_on", "container__lid_g", "entered_at", *balance
    )


@Prepared
def _tares_of(can_keys: Iterable[str]) -> QuerySet[RegisteredTare, tuple[Any, ...]]:
    return _tares(container__key__in=can_keys)


def register_of(can_keys: Iterable[str] | None = None) -> Register:
    tares = _tares() if can_keys is None else _tares_of(can_keys)
    register: Register = defaultdict(list)
    zone = cache(lambda: Lab.load().zone)
    for key, grams, day, lid_g, entered_at, name, readability_g, serial_number, stored in tares:
        log, doubted = decoded_log(stored), None
        if log.failures or log.findings:
            weighed = window(None, day, entered_at, zone())
            doubted = log.judged(
                BalanceFacts(name, readability_g, serial_number=serial_number), weighed, zone()
            )
        register[key].append(
            RegisteredCan(grams, day, lid_g, doubted if doubted and doubted.in_doubt else None)
        )
    return register


def day_of(specimen: Specimen, first_weighed_at: datetime | None, zone: ZoneInfo) -> date:
    """Its stated date, or else the day when soil was first weighed in it, or else the day of entry."""
    return specimen.tested_on or (first_weighed_at or specimen.created_at).astimezone(zone).date()


def entry_on(entries: Sequence[RegisteredCan], day: date | None, *, used: bool) -> RegisteredCan | None:
    """A test that is older than the register may use its latest entry, but is not checked against it."""
    by_then = [entry for entry in entries if not day or (entry.weighed_on and entry.weighed_on <= day)]
    return next(reversed(by_then or (entries if used else ())), None)


def registered_tare(can: str, day: date | None = None, register: Register | None = None) -> Decimal | None:
    """With no day, as the register now stands. Those who ask about many cans read the register first."""
    key = can_key(can)
    entry = entry_on((register_of([key]) if register is None else register).get(key, ()), day, used=True)
    return entry.tare_g if entry else None


def tare_after_edit(
    specimen: Specimen, before: Specimen, weighings: list[Weighing], register: Register | None = None
) -> Mass | None:
    """A tare that was looked up follows a corrected can or date. None keeps it, and a blank withdraws it."""
    tare = next((each for each in weighings if each.kind == Weighing.Kind.TARE), None)
    other_can = can_key(specimen.can) != can_key(before.can)
    other_day = tare and specimen.tested_on != before.tested_on and before.sheet_tare_g is None
    if specimen.net or (tare and tare.source != Weighing.Source.REGISTER) or not (other_can or other_day):
        return None
    first_at = next((each.weighed_at for each in weighings if each.weighed_at and each is not tare), None)
    grams = registered_tare(specimen.can, day_of(specimen, first_at, Lab.load().zone), register)
    if grams is None:  # a can that has only left the register since keeps the tare that it had
        return Mass("", None) if tare and other_can else None
    return None if tare and tare.grams == grams else Mass(f"{grams:f}", grams)
