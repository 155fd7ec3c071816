"""The register of cans and their tares."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Min, Q

from samples.accounts.models import Role
from samples.models import Balance, Container, Lab, RegisteredTare, Specimen, Weighing
from samples.services import audit, editing
from samples.services.base import Actor, chunks, write
from samples.services.bulk import reserve_keys
from samples.services.errors import Conflict, Refused
from samples.services.gathering import gathering, store
from samples.services.refresh import refresh_where
from samples.soil.entry import can_key

LONGEST_RUN = 1000
_NUMBERED = re.compile(r"(.*?)(\d{1,9})(\D*)", re.ASCII | re.DOTALL)


class Tare(NamedTuple):
    number: str
    grams: Decimal
    weighed_on: date | None = None  # None is today
    balance: Balance | None = None
    reweighed: bool = False  # otherwise it corrects an entry of the same day


def _refresh_tests(keys: Collection[str], since: date | None = None) -> None:
    """A test is compared with the register as it stood on its day, so a new tare spares older tests."""
    for part in chunks(list(keys)):
        tests = Specimen.objects.filter(can_key__in=part, void_reason="")
        if since:
            midnight = datetime.combine(since, time(), Lab.load().zone)
            undated = Q(created_at__gte=midnight) | Q(weighings__weighed_at__gte=midnight)
            # A test older than the register that took its tare from there follows the latest entry.
            begun = RegisteredTare.objects.filter(container__key__in=part)
            first = begun.values("container").annotate(first=Min("weighed_on")).order_by("-first")[0]["first"]
            borrowed = Q(tested_on__lt=first, weighings__source=Weighing.Source.REGISTER)
            tests = tests.filter(Q(tested_on__gte=since) | (Q(tested_on=None) & undated) | borrowed)
        refresh_where(pk__in=tests.values("sample"))


def _add_cans(actor: Actor, numbers: Iterable[str]) -> list[Container]:
    """Those that are not in the register yet."""
    by_key: dict[str, Container] = {}
    for number in map(str.strip, numbers):
        editing.check_text(number, "number", Container._meta.get_field("number").max_length)
        if not (key := can_key(number)):
            raise Refused("Give the can's number.", field="number")
        by_key.setdefault(key, Container(number=number, key=key))
    known = _registered(by_key)
    new = [can for key, can in by_key.items() if key not in known]
    keys = reserve_keys({Container: len(new)})
    with gathering():
        for can in new:
            can.pk = next(keys[Container])
            editing.add(actor, can, {"number": can.number}, "Registered the can")
    return new


def _registered(keys: Iterable[str]) -> dict[str, Container]:
    return Container.objects.in_bulk(set(keys), field_name="key")


def _add_tare(
    actor: Actor, tare: Tare, can: Container, earlier: list[RegisteredTare], today: date
) -> RegisteredTare | None:
    """None where the can has this tare for this day already. `earlier` is the can's, and gains this."""
    day = tare.weighed_on or today
    if day > today:
        raise Refused(f"{day} is in the future. Check the date.", field="weighed_on")
    if not 0 < tare.grams <= 100_000:
        raise Refused(f"An empty can cannot weigh {tare.grams:f} g (can {tare.number}).", field="grams")
    if can.retired:
        raise Conflict(f"Can {can} is retired. Restore it first.", field="number")
    by_then = [each for each in reversed(earlier) if each.weighed_on <= day]
    before = max(by_then, key=lambda each: each.weighed_on, default=None)
    if before and (before.weighed_on, before.grams) == (day, tare.grams):
        return None
    entry = RegisteredTare(
        container=can,
        grams=tare.grams,
        weighed_on=day,
        balance=tare.balance,
        reweighed=tare.reweighed,
        entered_by=actor,
    )
    editing.validate(entry)
    store(entry)
    store(can)  # the API's "changed since" follows its tares too
    earlier.append(entry)
    changes = [("Tare (g)", audit.as_text(before and before.grams), audit.as_text(tare.grams))]
    audit.record(actor, f"Registered a tare weighed on {day}", can, changes=changes)
    return entry


@write(Role.TECHNICIAN)
def register_tares(*, actor: Actor, tares: Sequence[Tare]) -> int:
    """All or none; returns how many were new. A wrong tare is corrected by another of the same date."""
    today, added = Lab.load().today(), []
    _add_cans(actor, (tare.number for tare in tares))
    cans, earlier = _registered(can_key(tare.number) for tare in tares), defaultdict(list)
    for part in chunks(list(cans.values())):
        for stored in RegisteredTare.objects.filter(container__in=part):
            earlier[stored.container_id].append(stored)
    with gathering():
        for tare in tares:
            can = cans[can_key(tare.number)]
            if entry := _add_tare(actor, tare, can, earlier[can.pk], today):
                added.append(entry)
    if added:
        _refresh_tests({entry.container.key for entry in added}, min(entry.weighed_on for entry in added))
    return len(added)


def register_tare(*, actor: Actor, number: str, grams: Decimal, weighed_on: date | None = None) -> None:
    register_tares(actor=actor, tares=[Tare(number, grams, weighed_on)])


def run_of(first: str, last: str) -> list[str]:
    """A08 to A11 is A08, A09, A10 and A11. The last may be given as its number alone."""
    first, last = first.strip(), last.strip()
    if not last or last == first:
        return [first]
    start, end = _NUMBERED.fullmatch(first), _NUMBERED.fullmatch(last)
    if not start:
        raise Refused("The first can needs a number in it, such as A1.", field="first")
    prefix, digits, suffix = start.groups()
    if not end or (not last.isdigit() and can_key(f"{prefix}{end[2]}{suffix}") != can_key(last)):
        raise Refused(f"“{last}” does not continue “{first}”. Only the number may differ.", field="last")
    numbers = range(int(digits), int(end[2]) + 1)
    if not 0 < len(numbers) <= LONGEST_RUN:
        raise Refused(f"A run counts upwards and has at most {LONGEST_RUN} cans.", field="last")
    return [f"{prefix}{number:0{len(digits)}d}{suffix}" for number in numbers]


@write(Role.TECHNICIAN)
def add_run(*, actor: Actor, first: str, last: str = "") -> list[Container]:
    """Returns the cans that were not in the register yet. They have no tare until they are weighed."""
    return _add_cans(actor, run_of(first, last))


@write(Role.TECHNICIAN)
def update_can(
    *, actor: Actor, container_id: int, values: editing.Values, version: int | None, reason: str = ""
) -> Container:
    can = Container.objects.get(pk=container_id)
    key = can.key
    if editing.update(actor, can, values, "Changed the can", version=version, reason=reason):
        _refresh_tests({key, can.key})
    return can


@write(Role.TECHNICIAN)
def retire_can(*, actor: Actor, container_id: int, reason: str) -> None:
    """Its tare is no longer offered or compared. Specimens keep the tare that they used."""
    can, reason = Container.objects.get(pk=container_id), editing.required_reason(reason)
    if editing.update(actor, can, {"retired": True}, "Retired the can", version=None, reason=reason):
        _refresh_tests([can.key])


@write(Role.TECHNICIAN)
def restore_can(*, actor: Actor, container_id: int) -> None:
    can = Container.objects.get(pk=container_id)
    if editing.update(actor, can, {"retired": False}, "Restored the can", version=None):
        _refresh_tests([can.key])
