"""What the bench's script sends. Each request uses a few of these fields."""

from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.utils import timezone

from samples.formats.balance import weighing_line
from samples.formats.errors import Unreadable
from samples.models import Balance
from samples.services.errors import Refused
from samples.services.records.weighings import Source, Weighed

_OLDEST = timedelta(days=3650)


def _whole() -> forms.IntegerField:
    return forms.IntegerField(required=False, min_value=0, max_value=10**17)


def _text(longest: int, *, strip: bool = True) -> forms.CharField:
    return forms.CharField(required=False, max_length=longest, strip=strip)


class EntryForm(forms.Form):
    key = _text(100)
    can = _text(50)
    sample, tests, specimen, dries, weighing = _whole(), _whole(), _whole(), _whole(), _whole()
    project, boring, balance = _whole(), _whole(), _whole()
    # A balance's padding is what tells its line from a typed one.
    mass, tare = _text(2000, strip=False), _text(2000, strip=False)
    # In milliseconds before now: an entry may have waited for the network, and the two clocks may differ.
    age, tare_age = _whole(), _whole()
    serial, tare_serial = forms.BooleanField(required=False), forms.BooleanField(required=False)
    net, further = forms.BooleanField(required=False), forms.BooleanField(required=False)
    repair, confirmed, reason = _text(200), _text(20), _text(500)
    boring_name, reference, depth = _text(100), _text(100), _text(30)

    def check(self) -> None:
        for name, errors in self.errors.items():
            raise Refused(f"{self[name].label}: {errors[0]}", field=name)

    def value(self, name: str) -> Any:
        return self.cleaned_data[name]

    def fingerprint(self) -> dict[str, Any]:
        """What stays the same when an entry is sent again."""
        return {name: value for name, value in self.cleaned_data.items() if not name.endswith("age")}

    def moment(self, name: str = "age") -> datetime:
        return timezone.now() - timedelta(
            seconds=min((self.value(name) or 0) / 1000, _OLDEST.total_seconds())
        )

    @cached_property
    def _balance(self) -> Balance | None:
        return Balance.objects.filter(pk=self.value("balance")).first() if self.value("balance") else None

    def weighed(self, name: str = "mass") -> Weighed:
        prefix = "" if name == "mass" else f"{name}_"
        try:
            line = weighing_line(self.value(name))
        except Unreadable as error:
            raise Refused(str(error), field=name) from error
        source = Source.BALANCE if self.value(f"{prefix}serial") else Source.TYPED
        at = self.moment(f"{prefix}age")
        return Weighed.parse(line, source=source, balance=self._balance, at=at, field=name)

    def weighed_if_given(self, name: str) -> Weighed | None:
        return self.weighed(name) if self.value(name) else None
