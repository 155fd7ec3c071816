"""Forms for one oven test, its weighings and its volume."""

from typing import Any

from django import forms

from samples.forms.fields import DateInput, MassField, NumberInput, NumbersField, ReasonForm, RecordForm
from samples.forms.records.site import method_field
from samples.models import Sample, Specimen, VolumeMeasurement, Weighing
from samples.soil.facts import VolumeKind
from samples.soil.units import Units


class NewTestForm(forms.Form):
    can = forms.CharField(label="Can number", max_length=50, required=False)
    tare = MassField(label="Can (g)", required=False)
    wet = MassField(label="Wet + can (g)", required=False)
    dry = MassField(label="Dry + can (g)", required=False)
    tested_on = forms.DateField(required=False, widget=DateInput())
    net = forms.BooleanField(label="Net masses: the balance was zeroed on the can", required=False)
    key = forms.CharField(widget=forms.HiddenInput, max_length=100)
    twins = forms.CharField(widget=forms.HiddenInput, required=False)

    def clean(self) -> None:
        if not self.errors and not any(self.cleaned_data.get(name) for name in ("can", "tare", "wet", "dry")):
            raise forms.ValidationError("Enter a can or a mass.")


class SpecimenForm(RecordForm):
    names = (
        *("can", "purpose", "depth_m", "method", "tested_by", "tested_on", "chosen_oven_c", "left_out"),
        *("net", "layered", "description", "remarks"),
    )
    hints = {
        "purpose": "Only natural specimens enter the sample's mean.",
        "depth_m": "With a depth of its own, it is reported by itself.",
        "tested_by": "If not whoever entered the weighings.",
    }

    def __init__(self, data: Any, record: Specimen) -> None:
        super().__init__(data, record)
        units = Units(record.sample.boring.project.units)
        self.in_units(units.metres, units.length, "depth_m")
        self.fields["method"] = method_field(record.method_id, required=False, empty_label="The project's")
        self.fields["reason"] = forms.CharField(label="Reason for the change", max_length=500, required=False)


class WeighingForm(forms.Form):
    mass = MassField(label="Mass (g)", widget=NumberInput(autofocus=True))
    key = forms.CharField(widget=forms.HiddenInput, max_length=100)


class CorrectionForm(ReasonForm):
    mass = MassField(label="Right mass (g)", widget=NumberInput(autofocus=True), required=False)
    confirmed = forms.ChoiceField(
        label="How it was confirmed",
        choices=[("", "Not confirmed"), *Weighing.Confirmed.choices],
        required=False,
    )
    field_order = ["mass", "confirmed", "reason"]


class MoveForm(ReasonForm):
    field_order = ["sample", "reason"]

    def __init__(self, data: Any, specimen: Specimen) -> None:
        super().__init__(data)
        others = Sample.objects.filter(project=specimen.sample.project_id, retired=False).exclude(
            pk=specimen.sample_id
        )
        ordered = others.select_related("boring").order_by("boring__key", "sort_depth", "id")
        choices = [(sample.pk, sample.label) for sample in ordered[:5000]]
        self.fields["sample"] = forms.TypedChoiceField(label="It belongs to", choices=choices, coerce=int)
        self.order_fields(self.field_order)


class VolumeForm(RecordForm):
    names = (
        *("kind", "volume_cm3", "diameters_mm", "heights_mm", "moist_g", "ring_g", "ring_wet_g"),
        *("waxed_g", "waxed_in_water_g", "wax_density"),
    )
    hints = {
        "diameters_mm": "One or more readings, with spaces between.",
        "moist_g": "Leave blank only if the piece measured is the soil in the can.",
    }
    USED = {
        VolumeKind.TYPED: ("volume_cm3", "moist_g"),
        VolumeKind.CYLINDER: ("diameters_mm", "heights_mm", "moist_g"),
        VolumeKind.RING: ("volume_cm3", "diameters_mm", "heights_mm", "ring_g", "ring_wet_g"),
        VolumeKind.WAX: ("moist_g", "waxed_g", "waxed_in_water_g", "wax_density"),
    }
    diameters_mm = NumbersField(label="Diameters (mm)", required=False)
    heights_mm = NumbersField(label="Heights (mm)", required=False)

    def __init__(self, data: Any, record: VolumeMeasurement, kind: VolumeKind, **kwargs: Any) -> None:
        super().__init__(data, record, **kwargs)
        self.kind = kind
        self.fields = {name: self.fields[name] for name in ("version", *self.USED[kind])}
        if kind is VolumeKind.RING:
            self.fields["volume_cm3"].help_text = "Or give the ring's diameter and height."
        if kind is VolumeKind.WAX:
            self.fields["moist_g"].help_text = "Before waxing."
        if self.is_new:
            self.initial["version"] = 0

    def values(self) -> dict[str, Any]:
        return {"kind": self.kind.value, **{name: self.cleaned_data[name] for name in self.USED[self.kind]}}
