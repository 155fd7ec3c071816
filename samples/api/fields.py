"""What requests and answers are made of. Nothing that was sent is ignored or turned into something else."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, TypeVar

from django.db import models
from django.utils.dateparse import parse_datetime
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from samples.models.fields import ExactDecimal
from samples.services.errors import Refused
from samples.services.intake.bounds import fault

_M = TypeVar("_M", bound=models.Model)
_DECIMAL = re.compile(r"-?[0-9]{1,12}(\.[0-9]{1,40})?")
_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_LARGEST_ID = 2**53 - 1  # the last whole number that every JSON reader keeps


@extend_schema_field({"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]+)?$", "examples": ["2.70"]})
class DecimalText(serializers.Field):
    def run_validators(self, value: Any) -> None:
        """So that a new record's faults are listed together. Of a change, the service checks what is new."""
        shape: Any = self.parent
        checked = self.validators and not isinstance(shape, Change)
        if checked and (why := fault(shape.Meta.model, str(self.field_name), value)):
            raise serializers.ValidationError(why)

    def to_internal_value(self, data: Any) -> Decimal:
        if not isinstance(data, str):
            raise serializers.ValidationError(
                'Send this as a string, such as "72.40". A JSON number would lose its digits.'
            )
        if not _DECIMAL.fullmatch(data):
            raise serializers.ValidationError(f'“{data[:40]}” is not a decimal number, such as "72.40".')
        return Decimal(data)

    def to_representation(self, value: Decimal) -> str:
        return f"{value:f}"


class Id(serializers.IntegerField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"min_value": 1, "max_value": _LARGEST_ID, **kwargs})


class Day(serializers.DateField):
    def to_internal_value(self, value: Any) -> Any:
        if not (isinstance(value, str) and _DAY.fullmatch(value)):
            raise serializers.ValidationError("Write a date as 2026-03-31.")
        return super().to_internal_value(value)


class Moment(serializers.DateTimeField):
    """Read with its offset, and written in UTC."""

    def to_internal_value(self, value: Any) -> datetime:
        try:
            moment = parse_datetime(value) if isinstance(value, str) else None
        except ValueError:
            moment = None
        if not (moment and moment.tzinfo and 1900 <= moment.year < 9999):
            raise serializers.ValidationError(
                "Write a time with its offset, as 2026-03-31T14:05:00Z. In an address, + is written %2B."
            )
        return moment.astimezone(UTC)

    def default_timezone(self) -> Any:
        return UTC


_JSON_TYPES: dict[Any, tuple[type, str]] = {
    serializers.BooleanField: (bool, "true or false"),
    serializers.IntegerField: (int, "a whole number"),
    serializers.CharField | serializers.ChoiceField | serializers.SlugRelatedField: (str, "a string"),
}


class Sent(serializers.Serializer):
    """A query, a form or a JSON body. Unknown names are refused, and in JSON so are wrong types."""

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, Mapping):
            raise serializers.ValidationError({"non_field_errors": ["Send a JSON object."]})
        known = f"The names here are: {', '.join(self.fields)}." if self.fields else "This takes none."
        wrong = {name: [f"This name is unknown. {known}"] for name in data if name not in self.fields}
        for name, field in self.fields.items():
            for kind, (wanted, words) in _JSON_TYPES.items() if self.context["json"] else ():
                if isinstance(field, kind) and type(data.get(name)) not in (wanted, type(None)):
                    wrong[name] = [f"Send {words}."]
        if wrong:
            raise serializers.ValidationError(wrong)
        return super().to_internal_value(data)


class Answer(serializers.Serializer):
    # Every key but `notes` is always there. A docstring here would describe every shape in the schema.
    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        for field in fields.values():
            field.required = True
        if isinstance(self, Noted):
            why = "Only in the answer to a write, where a page would have asked first, as about a name."
            fields["notes"] = serializers.ListField(
                child=serializers.CharField(), required=False, help_text=why
            )
        return fields


class Noted(Answer):
    pass


class Figure(Answer):
    value = serializers.FloatField(help_text="Not rounded.")
    text = serializers.CharField(help_text="As reports print it.")


class Record(serializers.ModelSerializer):
    """Takes its types and limits from a model. The services do the validating and the saving."""

    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        ExactDecimal: DecimalText,
        models.BigAutoField: serializers.IntegerField,
        models.DateField: Day,
        models.DateTimeField: Moment,
    }

    def get_validators(self) -> list[Any]:
        return []


class Change(Sent):
    """Only what is sent changes."""

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        for field in fields.values():
            field.required = False
        return {
            "version": Id(help_text="The version that you read. Any other than the stored one is refused."),
            **fields,
            "reason": serializers.CharField(
                required=False,
                max_length=500,
                help_text="For the history. Needed to retire a sample or a can.",
            ),
        }


def named(rows: models.Manager[_M] | models.QuerySet[_M], pk: int, field: str) -> _M:
    """The record whose id was sent in a field."""
    if (found := rows.filter(pk=pk).first()) is None:
        raise Refused(f"There is no {rows.model._meta.verbose_name} with the id {pk}.", field=field)
    return found
