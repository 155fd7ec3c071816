"""Validating, saving and auditing any editable record."""

import re
from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.utils import timezone

from samples.models.base import Editable
from samples.services import audit
from samples.services.base import Actor
from samples.services.errors import NameTaken, Refused, Stale

Values = Mapping[str, Any]
_M = TypeVar("_M", bound=models.Model)
CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_STORED_UNITS = {"_m": " (m)", "rho_d_min": " (g/cm³)", "rho_d_max": " (g/cm³)"}
REASON_LENGTH = 500
_YEARS = range(1900, 3000)
_LARGEST_SMALL = 32767  # on PostgreSQL; SQLite would store any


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


def validate(record: models.Model) -> None:
    fields = record._meta.concrete_fields
    for field in fields:
        if isinstance(value := getattr(record, field.attname), str):
            check_text(value, field.name, field.max_length if field.editable else None)
    # Services hand over related records that they have just read.
    unchecked = {field.name for field in fields if field.is_relation or not field.editable}
    try:
        record.clean_fields(exclude=unchecked)
        record.clean()
        record.validate_unique(exclude=unchecked | {"id"})
    except ValidationError as error:
        name, (first, *_) = next(iter(error.error_dict.items()))
        kind = NameTaken if first.code == "unique" else Refused
        raise kind(first.messages[0], field=None if name == NON_FIELD_ERRORS else name) from error


def _assign(record: models.Model, values: Values) -> None:
    """Checks only what is new, so that an odd date from a file stands in the way of no other change."""
    for name, value in values.items():
        field = record._meta.get_field(name)
        if type(value) is date and value != getattr(record, name):
            if value.year not in _YEARS:
                raise Refused(f"Check the year of {value}. Give four digits, from 1900 to 2999.", field=name)
            # Whatever the time zone, a day that has come is no later than this.
            if name.endswith("_on") and value > timezone.now().date() + timedelta(days=1):
                raise Refused(f"{value} is in the future. Check the date.", field=name)
        elif isinstance(field, models.PositiveSmallIntegerField) and value > _LARGEST_SMALL:
            raise Refused(f"The most is {_LARGEST_SMALL:,}.", field=name)
        setattr(record, name, value)
    validate(record)


def _label(record: models.Model, name: str) -> str:
    label = str(getattr(record._meta.get_field(name), "verbose_name", name))
    unit = next((unit for ending, unit in _STORED_UNITS.items() if name.endswith(ending)), "")
    return f"{label[0].upper()}{label[1:]}{unit}"


def differences(record: models.Model, values: Values) -> list[audit.Change]:
    pairs = ((name, audit.as_text(getattr(record, name)), audit.as_text(new)) for name, new in values.items())
    return [
        (_label(record, name), old, new)
        for name, old, new in pairs
        if old != new or (isinstance(values[name], models.Model) and getattr(record, name) != values[name])
    ]


def create(actor: Actor, record: _M, values: Values, action: str, *, about: models.Model | None = None) -> _M:
    """`record` is new and unsaved. The entry goes in the history of `about`, or else its own."""
    _assign(record, values)
    if isinstance(record, Editable):
        record.changed_at = record.change_time()
    record.save()
    given = {
        name: text for name, value in values.items() if value is not False and (text := audit.as_text(value))
    }
    changes = [(_label(record, name), "", text) for name, text in given.items()]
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
        raise Stale(record.version, changes)
    check_text(reason, "reason", REASON_LENGTH)
    _assign(record, values)
    record.version += 1
    record.changed_at = record.change_time()
    record.save()
    audit.record(actor, action, about or record, changes=changes, reason=reason)
    return True
