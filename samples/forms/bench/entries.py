"""What the bench's script sends: a form for each entry and each question."""

import re
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone

from samples.formats.balance import read_mass, weighing_line
from samples.formats.errors import Unreadable
from samples.forms.fields import NumberField, SizeField
from samples.models import Balance, Specimen, Test
from samples.services.bench.can_readings import SentReading
from samples.services.errors import Refused
from samples.services.intake.moulds import FullMould
from samples.services.records.weighings import Source, Weighed
from samples.soil.facts import Limit
from samples.soil.kinds import Kind
from samples.soil.sizes import VOLUME

_OLDEST = timedelta(days=3650)


def _whole(*, required: bool = True) -> forms.IntegerField:
    return forms.IntegerField(required=required, min_value=0, max_value=10**17)


def _text(longest: int, *, required: bool = False) -> forms.CharField:
    return forms.CharField(required=required, max_length=longest)


def _line(*, required: bool = True) -> forms.CharField:
    # A balance's padding is what tells its line from a typed one.
    return forms.CharField(required=required, max_length=2000, strip=False)


def _kind() -> forms.TypedChoiceField:
    return forms.TypedChoiceField(choices=Test.TITLES, coerce=Kind, required=False, empty_value=None)


class BenchForm(forms.Form):
    # In milliseconds before now: an entry may have waited for the network, and the two clocks may differ.
    age = _whole(required=False)

    def check(self) -> None:
        for name, errors in self.errors.items():
            raise Refused(f"{self[name].label}: {errors[0]}", field=name)

    def value(self, name: str) -> Any:
        return self.cleaned_data[name]

    def fingerprint(self) -> dict[str, Any]:
        """What stays the same when an entry is sent again."""
        return {name: self.data.get(name) for name in self.fields if not name.endswith("age")}

    def moment(self, name: str = "age") -> datetime:
        return timezone.now() - timedelta(
            seconds=min((self.value(name) or 0) / 1000, _OLDEST.total_seconds())
        )


class MassForm(BenchForm):
    mass = _line()
    serial = forms.BooleanField(required=False)
    balance = forms.ModelChoiceField(Balance.objects.all(), required=False)

    def weighed(self, name: str = "mass") -> Weighed:
        prefix = "" if name == "mass" else f"{name}_"
        try:
            line = weighing_line(self.value(name))
        except Unreadable as error:
            raise Refused(str(error), field=name) from error
        source = Source.BALANCE if self.value(f"{prefix}serial") else Source.TYPED
        at = self.moment(f"{prefix}age")
        return Weighed.parse(line, source=source, balance=self.value("balance"), at=at, field=name)


class BalanceCheckForm(MassForm):
    sure = forms.BooleanField(required=False)


class CanForm(BenchForm):
    can = _text(50)


class CanForMassForm(BenchForm):
    """`can` was entered where the mass of `in_hand` was asked for."""

    can, in_hand = _text(2000), _text(50)
    filling = forms.BooleanField(required=False)


class MouldForm(BenchForm):
    """One of the register, or else its empty mass and its volume."""

    mould, empty, volume = _text(50), NumberField(required=False), SizeField(VOLUME, required=False)


class ReadingForm(MouldForm):
    limit = forms.ChoiceField(choices=[(Limit.PLASTIC.value, "")], required=False)
    # An IntegerField would take a mass of 45.00 g for 45 blows.
    blows = forms.RegexField(
        r"^[0-9]{1,9}$",
        strip=True,
        required=False,
        error_messages={
            "invalid": "enter a whole number. The reading comes before the wet mass; for the cone, press /."
        },
    )
    penetration_mm, factor = NumberField(required=False, label="Penetration"), NumberField(required=False)
    full = _line(required=False)

    def clean_blows(self) -> int | None:
        return int(self.value("blows")) if self.value("blows") else None

    def _full_g(self) -> Decimal:
        try:
            return read_mass(weighing_line(self.value("full"))).grams
        except Unreadable as error:
            raise Refused(str(error), field="full") from error

    def reading(self) -> SentReading:
        values = {name: self.value(name) for name in Specimen.READINGS if self.value(name) not in (None, "")}
        if not self.value("full"):
            return SentReading(values)
        return SentReading(values, FullMould(self._full_g(), *map(self.value, ("mould", "empty", "volume"))))


class KindForm(BenchForm):
    kind = _kind()


class OfferForm(KindForm):
    sample, test = _whole(), _whole(required=False)


class NotRolledForm(OfferForm):
    taken_back = forms.BooleanField(required=False)


class FillForm(CanForm, OfferForm):
    """`cans` is how many the test had when it was offered. `listed` is the kind that the page keeps to."""

    sample, cans = _whole(required=False), _whole(required=False)
    listed = _kind()

    def clean_cans(self) -> int | None:
        # A page that has been open since version 0.1.0 calls them tests.
        earlier = self.data.get("tests", "")
        return int(earlier) if re.fullmatch("[0-9]{1,9}", earlier) else self.value("cans")


class WeighInForm(FillForm, MassForm, ReadingForm):
    """A can may be booked before either of its masses is known."""

    sample = _whole()
    mass, tare, tare_age = _line(required=False), _line(required=False), _whole(required=False)
    net, tare_serial = forms.BooleanField(required=False), forms.BooleanField(required=False)


class WorkListForm(KindForm):
    project, boring = _whole(required=False), _whole(required=False)


class SpecimenForm(BenchForm):
    specimen = _whole()


class SpecimenMassForm(SpecimenForm, MassForm):
    pass


class SpecimenReadingForm(SpecimenForm, ReadingForm):
    pass


class WeighWetForm(SpecimenMassForm, SpecimenReadingForm):
    pass


class WeighOutForm(SpecimenMassForm):
    dries, further = _whole(required=False), forms.BooleanField(required=False)


class WeighingForm(BenchForm):
    weighing = _whole()


class CorrectionForm(WeighingForm, MassForm):
    pass


class VoidForm(SpecimenForm):
    reason = _text(500)


class RepairForm(SpecimenForm):
    repair, confirmed = _text(200, required=True), _text(20)


class NewSampleForm(BenchForm):
    project = _whole(required=False)
    boring_name, reference, twins = _text(100), _text(100), _text(1000)
    depth = NumberField(required=False)
