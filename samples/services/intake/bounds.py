"""Values that cannot be right. A form refuses them; an import leaves them out and says so."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from samples.models import Sample
from samples.models.fields import ExactDecimal
from samples.services.errors import Refused
from samples.soil.facts import SampleFacts

_YEARS = range(1900, 3000)
_LARGEST_SMALL = 32767  # on PostgreSQL; SQLite would store any


def date_fault(day: date, *, past: bool) -> str:
    if day.year not in _YEARS:
        return f"Check the year of {day}. Give four digits, from 1900 to 2999."
    # Whatever the time zone, a day that has come is no later than this.
    if past and day > timezone.now().date() + timedelta(days=1):
        return f"{day} is in the future. Check the date."
    return ""


def fault(model: type[models.Model], name: str, value: Any) -> str:
    """Why the field cannot hold the value; empty where it can. The bounds stand with the model's fields."""
    field: Any = model._meta.get_field(name)
    if type(value) is date:
        return date_fault(value, past=name.endswith("_on") and name != "due_on")
    if isinstance(field, models.PositiveSmallIntegerField) and (value or 0) > _LARGEST_SMALL:
        return f"The most is {_LARGEST_SMALL:,}."
    try:
        field.run_validators(value)
    except ValidationError as error:
        if isinstance(field, ExactDecimal):
            low, high = (vars(each)["limit_value"] for each in field.validators)
            return f"It must be from {low:,f} to {high:,f}{' m' * name.endswith('_m')}."
        return error.messages[0]
    return ""


def check_value(model: type[models.Model], name: str, value: Any) -> None:
    if why := fault(model, name, value):
        raise Refused(why, field=name)


def contradictions(sample: Sample | SampleFacts) -> Iterator[tuple[str, str, str]]:
    """Values that cannot stand together: the field to look at, the other one, and why."""
    if sample.gs_measured and sample.gs is None:
        yield "gs", "gs_measured", "Enter the Gs that was measured."
    if sample.top_m is not None and sample.bottom_m is not None and sample.bottom_m < sample.top_m:
        yield "bottom_m", "top_m", "The bottom of the sample is above its top."
    for low, high in (("e_min", "e_max"), ("rho_d_min", "rho_d_max")):
        least, most = getattr(sample, low), getattr(sample, high)
        if (least is None) != (most is None):
            yield *((high, low) if most is None else (low, high)), "Give both limits or neither."
        elif least is not None and least >= most:
            yield high, low, "The loosest and densest states are the wrong way round."


def check_values(record: models.Model, names: Collection[str]) -> None:
    """Only the named fields, so that an odd value from before stands in the way of no other change."""
    for name in names:
        check_value(type(record), name, getattr(record, name))
    for name, other, why in contradictions(record) if isinstance(record, Sample) else ():
        if name in names or other in names:
            raise Refused(why, field=name)
