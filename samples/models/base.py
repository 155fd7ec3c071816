from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cache
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from msgspec import Struct, json

from samples.models.prepared import Prepared

_S = TypeVar("_S", bound=Struct)


def as_facts(kind: type[_S], record: models.Model, /, **given: Any) -> _S:
    """Each field that is not `given` is the record's field of the same name."""
    own = {name: getattr(record, name) for name in kind.__struct_fields__ if name not in given}
    return kind(**own, **given)


def as_json(facts: Sequence[object]) -> list[Any]:
    """As a JSONField gives them back, with lists for tuples."""
    return json.decode(json.encode(facts), type=list) if facts else []


def taken(field: str, message: str) -> ValidationError:
    """With the code that Django gives its own unique fields."""
    return ValidationError({field: ValidationError(message, code="unique")})


@cache
def _last_change(model: type[models.Model]) -> Prepared[[], datetime]:
    times = model._default_manager.order_by("-changed_at").values_list("changed_at", flat=True)
    return Prepared(lambda: times[:1])


class Editable(models.Model):
    """A record that people change. A save must name the version that it was drawn from."""

    FOLLOWED = False  # whether the API offers its changes

    version = models.PositiveIntegerField(default=1, editable=False)
    changed_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        abstract = True

    @classmethod
    def change_time(cls) -> datetime:
        """For `changed_at`, asked under the write lock.

        The API's "changed since" misses nothing only if each write is stamped later than all before it,
        even where a clock is put back or two servers' clocks differ.
        """
        now = timezone.now()
        if not cls.FOLLOWED:
            return now
        latest = _last_change(cls).first()
        return max(now, latest + timedelta(microseconds=1)) if latest else now
