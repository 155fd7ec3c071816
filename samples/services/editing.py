"""Validating, saving and auditing any editable record."""

import re
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models

from samples.models import Boring, Sample, Specimen
from samples.models.base import Editable
from samples.services import audit
from samples.services.base import Actor
from samples.services.errors import NameTaken, Refused, Stale
from samples.services.gathering import store
from samples.services.intake.bounds import check_values
from samples.soil.display import length
from samples.soil.entry import typed_number
from samples.soil.units import Units

Values = Mapping[str, Any]
_M = TypeVar("_M", bound=models.Model)
CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_STORED_UNITS = {"_m": " (m)", "rho_d_min": " (g/cm³)", "rho_d_max": " (g/cm³)"}
REASON_LENGTH = 500


def check_text(text: str, field: str, longest: int | None) -> None:
    if CONTROL.search(text):
        raise Refused("This holds a control character, which no report could print.", field=field)
    if longest and len(text) > longest:
        raise Refused(f"This is {len(text)} characters long; the most is {longest}.", field=field)


def required_reason(reason: str, field: str = "reason") -> str:
    if not reason.strip():
        raise Refused("Give a reason. It goes on the record.", field=field)
    check_text(reason, field, REASON_LENGTH)
    return reason.strip()


def validate(record: models.Model, changed: Collection[str] | None = None) -> None:
    """Every field of a new record, and of a stored one those that have `changed`."""
    every = record._meta.concrete_fields
    fields = [field for field in every if changed is None or field.name in changed]
    for field in fields:
        if isinstance(value := getattr(record, field.attname), str):
            check_text(value, field.name, field.max_length if field.editable else None)
    # Services hand over related records that they have just read.
    checked = [field.name for field in fields if field.editable and not field.is_relation]
    check_values(record, checked)
    unchecked = {field.name for field in every}.difference(checked)
    try:
        record.clean_fields(exclude=unchecked)
        record.clean()
        record.validate_unique(exclude=unchecked | {"id"})
    except ValidationError as error:
        name, (first, *_) = next(iter(error.error_dict.items()))
        kind = NameTaken if first.code == "unique" else Refused
        raise kind(first.messages[0], field=None if name == NON_FIELD_ERRORS else name) from error


def _assign(record: models.Model, values: Values) -> None:
    changed = [name for name, value in values.items() if value != getattr(record, name, None)]
    for name, value in values.items():
        setattr(record, name, value)
    validate(record, None if record._state.adding else changed)


def label(record: models.Model | type[models.Model], name: str) -> str:
    words = str(getattr(record._meta.get_field(name), "verbose_name", name))
    unit = next((unit for ending, unit in _STORED_UNITS.items() if name.endswith(ending)), "")
    return f"{words[0].upper()}{words[1:]}{unit}"


def differences(record: models.Model, values: Values) -> list[audit.Change]:
    pairs = ((name, audit.as_text(getattr(record, name)), audit.as_text(new)) for name, new in values.items())
    return [
        (label(record, name), old, new)
        for name, old, new in pairs
        if old != new or (isinstance(values[name], models.Model) and getattr(record, name) != values[name])
    ]


def in_units(change: Sequence[str], units: Units) -> audit.Change:
    """A change is worded in metres, whatever its lengths were typed in."""
    what, *texts = change
    numbers = [typed_number(text) for text in texts]
    are_numbers = all(number is not None for number, text in zip(numbers, texts, strict=True) if text)
    if units is Units.US and what.endswith(" (m)") and are_numbers:
        what = f"{what.removesuffix(' (m)')} ({units.length})"
        texts = [length(number, units) for number in numbers]
    old, new = texts
    return what, old, new


def differences_as_typed(record: models.Model, values: Values) -> list[audit.Change]:
    """For a message. Lengths are in feet where the project's forms take feet."""
    site = record.sample if isinstance(record, Specimen) else record
    units = Units(site.project.units) if isinstance(site, Boring | Sample) else Units.SI
    return [in_units(change, units) for change in differences(record, values)]


def field_name(record: models.Model, name: str) -> str:
    """As the history stores it, whatever its label says."""
    return f"{record._meta.model_name}.{name}"


def audit_edit(
    actor: Actor, record: models.Model, values: Values, action: str, about: models.Model, reason: str = ""
) -> None:
    """`record` is as it was. What a person replaced is kept, so that no import puts it back."""
    changes = {name: change for name in values for change in differences(record, {name: values[name]})}
    entry = audit.entry(actor, action, about, changes=list(changes.values()), reason=reason)
    entry.replaced = [[field_name(record, name), old] for name, (_, old, _) in changes.items() if old]
    store(entry)


def create(actor: Actor, record: _M, values: Values, action: str, *, about: models.Model | None = None) -> _M:
    """`record` is new and unsaved. The entry goes in the history of `about`, or else its own."""
    _assign(record, values)
    return add(actor, record, values, action, about=about)


def add(actor: Actor, record: _M, values: Values, action: str, *, about: models.Model | None = None) -> _M:
    """As `create`, for one of many records that already has these values and has been checked."""
    store(record)
    given = {
        name: text for name, value in values.items() if value is not False and (text := audit.as_text(value))
    }
    changes = [(label(record, name), "", text) for name, text in given.items()]
    audit.record(actor, action, about or record, changes=changes)
    return record


def update(
    actor: Actor,
    record: Editable,
    values: Values,
    action: str,
    *,
    version: int | None,
    about: models.Model | None = None,
    reason: str = "",
) -> bool:
    """Whether anything changed. `version` is the one that the sender saw; None where that cannot matter."""
    changes = differences(record, values)
    if not changes:
        return False
    if version is not None and version != record.version:
        raise Stale(record.version, differences_as_typed(record, values))
    check_text(reason, "reason", REASON_LENGTH)
    before = copy(record)
    _assign(record, values)
    record.version += 1
    store(record)
    audit_edit(actor, before, values, action, about or record, reason)
    return True
