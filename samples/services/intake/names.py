"""Which record a name means, and which it is only like.

B1 means B-1 wherever a name is looked up. B-01 is only its near twin: that is pointed out, and nothing more.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Generic, TypeVar

from django.db.models import Model

from samples.models import Boring, Container, Project, Sample, Specimen
from samples.models.site import TO_JOIN_SAMPLES, folded
from samples.services.errors import NearTwin, Refused
from samples.services.intake.shelf import described
from samples.soil.entry import can_key, twin_key
from samples.soil.units import Units

_T = TypeVar("_T")


class Names(Generic[_T]):
    """Things of one kind in one place, such as a project's borings."""

    def __init__(self, named: Iterable[tuple[str, _T]] = ()) -> None:
        self._near: dict[str, list[tuple[str, _T]]] = defaultdict(list)
        for name, item in named:
            self.add(name, item)

    def add(self, name: str, item: _T) -> None:
        if name:
            self._near[twin_key(name)].append((name, item))

    def spelt(self, name: str) -> list[_T]:
        return [item for own, item in self._near[twin_key(name)] if folded(own) == folded(name)]

    def meant(self, name: str) -> list[_T]:
        alike = (item for own, item in self._near[twin_key(name)] if can_key(own) == can_key(name))
        return self.spelt(name) or list({id(item): item for item in alike}.values())  # unsaved: no hash

    def twin(self, name: str, noun: str) -> str:
        """Words on a name that is about to be used. Empty if it is here already, or like no other."""
        near = self._near[twin_key(name)]
        if not near or any(folded(own) == folded(name) for own, _ in near):
            return ""
        return f"{noun.capitalize()} {name} is new, and there is already a {noun} {near[0][0]}."


def _last_number(name: str) -> str:
    """All near twins hold it, so it narrows a query."""
    return next(reversed(re.findall("[1-9][0-9]*", name)), "")


def borings_meant(borings: Names[Boring], name: str) -> list[Boring]:
    """A retired one only by its very name."""
    return borings.spelt(name) or [boring for boring in borings.meant(name) if not boring.retired]


def boring_meant(borings: Names[Boring], name: str) -> Boring | None:
    """For where a person can be asked."""
    found = borings_meant(borings, name)
    if len(found) > 1:
        raise Refused(f"This could be {found[0]} or {found[1]}. Type it as it is logged.", field="name")
    return found[0] if found else None


class Cans:
    """The cans in the register and in open tests: all of them, or those that are `near` one number."""

    def __init__(self, near: str = "", renamed: Model | None = None) -> None:
        self._digits, self._own = _last_number(near), {type(renamed): renamed.pk} if renamed else {}
        registered = Container.objects.filter(retired=False, key__contains=self._digits)
        self._registered = dict(
            registered.exclude(pk=self._own.get(Container, 0)).values_list("key", "number")
        )

    def number(self, typed: str) -> str:
        """As it is stored: "a 12" typed in haste goes on the report as the register's A12."""
        return self._registered.get(can_key(typed), typed.strip())

    @cached_property
    def _near(self) -> dict[str, dict[str, str]]:
        held = Specimen.objects.filter(holds_can=True, can_key__contains=self._digits)
        near: dict[str, dict[str, str]] = defaultdict(dict)
        for key, number in self._registered.items():
            near[twin_key(key)][key] = f"can {number} is in the register"
        for key, number in held.exclude(pk=self._own.get(Specimen, 0)).values_list("can_key", "can"):
            near[twin_key(key)][key] = f"can {number} is in use"
        return near

    def twin(self, typed: str) -> str:
        """Empty for a registered can, and for one that is like no other."""
        if not (key := can_key(typed)) or key in self._registered:
            return ""
        twin = next((words for other, words in self._near[twin_key(key)].items() if other != key), "")
        return twin and f"Can {typed.strip()} is new, and {twin}."

    def first_twin(self, numbers: Iterable[str]) -> str:
        return next(filter(None, map(self.twin, numbers)), "")


def _double(sample: Sample, values: Mapping[str, Any]) -> str:
    """Words on a sample that only a blank type or client's id would tell from this one."""
    names = ("boring", "reference", "top_m", "sample_type", "client_id")
    will_be = Sample(**{name: values.get(name, getattr(sample, name)) for name in names})
    if sample.pk and all(getattr(will_be, name) == getattr(sample, name) for name in names):
        return ""
    will_be.derive()
    alike = will_be.boring.samples.filter(retired=False, key=will_be.key, sort_depth=will_be.sort_depth)
    for other in alike.exclude(pk=sample.pk).exclude(identity=will_be.identity):
        pairs = ((will_be.sample_type, other.sample_type), (will_be.client_id, other.client_id))
        if not any(own and its and own != its for own, its in pairs):
            logged = described(will_be.boring.name, other, Units(will_be.boring.project.units))
            return f"{logged} is logged already.{f' {TO_JOIN_SAMPLES}' if sample.pk else ''}"
    return ""


def near_twin(record: Model, values: Mapping[str, Any]) -> str:
    """Words on the name that `values` is about to give a record, new or stored. Usually empty."""
    others: Any
    match record:
        case Specimen() | Container():
            can = values.get("can") or values.get("number") or ""
            return can and Cans(near=can, renamed=record).twin(can)
        case Project():
            field, others = "code", Project.objects
        case Boring():
            field, others = "name", record.project.borings
        case Sample():
            if double := _double(record, values):
                return double
            field, others = "reference", values.get("boring", record.boring).samples
        case _:
            return ""
    name = values.get(field, getattr(record, field) if "boring" in values else "")
    if not name:
        return ""
    near = others.filter(retired=False, key__contains=_last_number(name)).exclude(pk=record.pk)
    return Names(near.values_list(field, "pk")).twin(name, type(record).__name__.lower())


def point_out(twins: str, seen: str) -> None:
    """For where a person can be asked. `seen` is what they were last told."""
    if twins and twins != seen:
        raise NearTwin(twins, field="twin")
