"""Decimals kept as text: SQLite would make them floats, and both databases would pad their digits."""

from collections.abc import Callable
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from samples.soil.entry import typed_number

if TYPE_CHECKING:
    _Field = models.Field[Any, Any]
else:
    _Field = models.Field


class ExactDecimal(_Field):
    _pyi_private_set_type: Decimal | str
    _pyi_private_get_type: Decimal

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{**kwargs, "max_length": 60})

    def get_internal_type(self) -> str:
        return "CharField"

    def get_default(self) -> Any:
        return self.to_python(super().get_default())

    def from_db_value(self, value: str | None, *_: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def to_python(self, value: Any) -> Decimal | None:
        if value is None or isinstance(value, Decimal):
            return value
        if value == "":
            return None
        number = typed_number(str(value))
        if number is None:
            raise ValidationError(f"“{value}” is not a number.")
        return number

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else f"{Decimal(value):f}"


def between(low: str, high: str) -> list[Callable[[Any], None]]:
    """Wide bounds that only stop nonsense; doubtful values are flagged instead."""
    return [MinValueValidator(Decimal(low)), MaxValueValidator(Decimal(high))]


def choices(members: Any) -> list[tuple[str, str]]:
    return [(member.value, member.value.replace("-", " ").capitalize()) for member in members]
