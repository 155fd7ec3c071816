"""Forms for one can and its weighings."""

from collections.abc import Sequence
from typing import Any

from django import forms

from samples.forms.fields import DateInput, MassField, NumberInput, ReasonForm, RecordForm
from samples.forms.named_equipment import OnBalance, in_use, instrument_field
from samples.forms.records.readings import OF_LIMITS, OF_MOULD, ReadingFields
from samples.forms.records.site import method_field
from samples.models import Oven, Sample, Specimen, Test, Weighing
from samples.services.intake.shelf import described
from samples.services.records.specimens import without_reading
from samples.soil.facts import Purpose
from samples.soil.readings import reading_words
from samples.soil.units import Units

_READINGS = {
    Purpose.LIMITS: ("For a limits test", OF_LIMITS),
    Purpose.COMPACTION: ("For a compaction test", OF_MOULD),
}


class NewCanForm(ReadingFields, OnBalance):
    # Any id is taken, so that the service can say why a test that has closed meanwhile takes no can.
    test = forms.IntegerField(label="For the test", widget=forms.HiddenInput, required=False, min_value=1)
    can = forms.CharField(label="Can number", max_length=50, required=False)
    tare = MassField(label="Can (g)", required=False)
    wet = MassField(label="Wet + can (g)", required=False)
    dry = MassField(label="Dry + can (g)", required=False)
    tested_on = forms.DateField(required=False, widget=DateInput())
    net = forms.BooleanField(label="Net masses: the balance was zeroed on the can", required=False)
    key = forms.CharField(widget=forms.HiddenInput, max_length=100)
    twins = forms.CharField(widget=forms.HiddenInput, required=False)
    field_order = ["test", "can", "tare", "wet", "dry", *OF_LIMITS, *OF_MOULD]

    def offer(self, tests: Sequence[Test], chosen: int | None) -> None:
        """Asks which test the can is for, unless there is only one that it can be."""
        ids = [test.pk for test in tests]
        self.initial["test"] = ids[0] if len(ids) == 1 else chosen
        self._offer_readings(tests)
        if len(ids) > 1 or (ids and str(self["test"].value() or ids[0]) != str(ids[0])):
            choices = [("", "Choose…"), *((test.pk, test.title) for test in tests)]
            self.fields["test"].widget = forms.Select({"required": True}, choices)

    def _offer_readings(self, tests: Sequence[Test]) -> None:
        """Those of the chosen test stand open, and the other tests' are folded away."""
        meant = {test.purpose for test in tests if str(test.pk) == str(self["test"].value())}
        offered = {
            purpose: (title, names)
            for purpose, (title, names) in _READINGS.items()
            if purpose in (test.purpose for test in tests) or any(self[name].data for name in names)
        }
        self.keep_only(tuple(name for _, names in offered.values() for name in names))
        self.folds = dict(fold for purpose, fold in offered.items() if purpose not in meant)

    def clean_test(self) -> int | None:
        if self.data.get("test") == "":
            raise forms.ValidationError("Choose the test.")
        return self.cleaned_data["test"] and int(self.cleaned_data["test"])

    def clean(self) -> None:
        super().clean()
        if not self.errors and not any(self.cleaned_data.get(name) for name in ("can", "tare", "wet", "dry")):
            raise forms.ValidationError("Enter a can or a mass.")


def _reading_goes(can: Specimen) -> str:
    words = reading_words(can)
    return words and f"Outside a limits test it loses its reading, “{words}”. The history keeps that."


class SpecimenForm(ReadingFields, RecordForm):
    names = (
        *("can", "purpose", "depth_m", "method", "tested_by", "tested_on", "oven", "oven_c"),
        *("chosen_oven_c", "left_out", "net", "layered", "description", "remarks"),
    )
    hints = {
        "purpose": "Only natural specimens enter the sample's mean.",
        "depth_m": "With a depth of its own, it is reported by itself.",
        "oven": "For drying with no oven times, or whose times name none.",
        "tested_by": "If not whoever entered the weighings.",
    }

    def __init__(self, data: Any, record: Specimen) -> None:
        super().__init__(data, record)
        self.can, of_limits = record, record.purpose == Purpose.LIMITS
        self.keep_only(OF_LIMITS if of_limits else ())
        self.show_reading(record)
        self.order_fields(["can", "purpose", *OF_LIMITS])
        self.fields["purpose"].help_text = f"{self.hints['purpose']} {_reading_goes(record)}".strip()
        units = Units(record.sample.boring.project.units)
        self.in_units(units.metres, units.length, "depth_m")
        self.fields["method"] = method_field(record.method_id, required=False, empty_label="The test's")
        self.fields["oven"] = instrument_field(Oven, keeping=record.oven_id, help_text=self.hints["oven"])
        if not (record.oven_id or record.oven_c or in_use()["ovens"]):
            del self.fields["oven"], self.fields["oven_c"]
        self.fields["reason"] = forms.CharField(label="Reason for the change", max_length=500, required=False)

    def values(self) -> dict[str, Any]:
        """A reading that was typed beside another purpose is left in, to be refused."""
        values = super().values()
        return {
            **(without_reading(self.can) if "purpose" in values else {}),
            **self.changed_reading(),
            **values,
        }


class WeighingForm(OnBalance):
    mass = MassField(label="Mass (g)", widget=NumberInput(autofocus=True))
    key = forms.CharField(widget=forms.HiddenInput, max_length=100)


class CorrectionForm(OnBalance, ReasonForm):
    mass = MassField(label="Right mass (g)", widget=NumberInput(autofocus=True), required=False)
    confirmed = forms.ChoiceField(
        label="How it was confirmed",
        choices=[("", "Not confirmed"), *Weighing.Confirmed.choices],
        required=False,
    )
    field_order = ["mass", "confirmed", "reason"]


_NO_SUCH_PLACE = "The can is there already, or it can no longer go there. Nothing was moved."


class MoveForm(ReasonForm):
    field_order = ["sample", "reason"]

    def __init__(self, data: Any, specimen: Specimen) -> None:
        super().__init__(data)
        others = Sample.objects.filter(project=specimen.sample.project_id, retired=False).exclude(
            pk=specimen.sample_id
        )
        ordered = others.select_related("boring").order_by("boring__key", "sort_depth", "id")
        own = specimen.sample.tests.filter(state__in=Test.OPEN, external=False).exclude(pk=specimen.test_id)
        units = Units(specimen.sample.boring.project.units)
        groups = {
            "Another test of this sample": [
                (f"{test.sample_id}:{test.pk}", test.title) for test in own.order_by("id")
            ],
            "Another sample": [
                (str(each.pk), described(each.boring.name, each, units)) for each in ordered[:5000]
            ],
        }
        choices = [(title, places) for title, places in groups.items() if places]
        self.fields["sample"] = forms.ChoiceField(
            label="It belongs to",
            choices=[("", "Choose…"), *choices],
            help_text=_reading_goes(specimen) if own else "",
            error_messages={"invalid_choice": _NO_SUCH_PLACE},
        )
        self.order_fields(self.field_order)

    def target(self) -> tuple[int, int | None]:
        """The ids of the sample and, within the can's own sample, of the test."""
        sample, _, test = self.cleaned_data["sample"].partition(":")
        return int(sample), int(test) if test else None
