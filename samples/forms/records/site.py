"""Forms for projects, borings and samples."""

from typing import Any

from django import forms
from django.db.models import Q

from samples.forms.fields import NumberField, RecordForm
from samples.models import Boring, Method, Project, Sample
from samples.models.site import Paper
from samples.soil.quantities import QUANTITIES
from samples.soil.units import Units

_YES_OR_NO = [("True", "Yes"), ("False", "No")]


def method_field(current: int | None, **kwargs: Any) -> forms.ModelChoiceField:
    return forms.ModelChoiceField(Method.objects.filter(Q(retired=False) | Q(pk=current)), **kwargs)


class SaturatedField(forms.NullBooleanField):
    widget = forms.Select(choices=[("", "Not stated"), *_YES_OR_NO])


class LinesField(forms.CharField):
    """A browser sends every line break as CR LF, which would count as a change."""

    widget = forms.Textarea({"rows": 3})

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")

    def has_changed(self, initial: Any, data: Any) -> bool:
        return self.to_python(initial) != self.to_python(data)


class RetirableForm(RecordForm):
    def __init__(self, data: Any, record: Any) -> None:
        super().__init__(data, record)
        if self.is_new:
            del self.fields["retired"]
        else:
            self.fields["retired"].label = "Retired: keep it, but leave it out of lists and reports"


class ProjectForm(RetirableForm):
    _FOR_REPORTS = ("client_contact", "order_number", "paper", "client_address")
    _FOR_FILL = ("least_compaction_pct", "most_below_optimum", "most_above_optimum")
    names = (
        *("code", "name", "client", "client_reference", "site", "method", "units"),
        *("default_gs", "saturated_below_water", *_FOR_REPORTS, *_FOR_FILL, "retired"),
    )
    folds = {
        "For reports: the client's contact, order number and address, and the paper size": _FOR_REPORTS,
        "Limits for fill: relative compaction, and w about the optimum": _FOR_FILL,
    }
    hints = {
        "code": "The job number. Only this is required.",
        "client_reference": "Their own number for the job.",
        "default_gs": "Assumed for samples without their own, but never for organic soil, "
        "nor for an undescribed sample in an organic stratum.",
        "saturated_below_water": "Needs the boring's water table and the sample's USCS symbol.",
        "least_compaction_pct": "Such as 95. A limit that is left blank is not applied.",
        "most_below_optimum": "2 allows a w down to 2 points dry of the optimum.",
        "most_above_optimum": "2 allows a w up to 2 points wet of it.",
    }

    def __init__(self, data: Any, record: Project) -> None:
        super().__init__(data, record)
        self.fields["method"] = method_field(record.method_id, empty_label=None)
        sizes = [("", "As the laboratory's"), *Paper.choices]
        self.fields["paper"] = forms.ChoiceField(label="Paper size", choices=sizes, required=False)
        self.fields["client_address"] = LinesField(label="Client's address", max_length=500, required=False)


class BoringForm(RetirableForm):
    names = ("name", "kind", "ground_level_m", "water_table_m", "easting", "northing", "retired")

    def __init__(self, data: Any, record: Boring) -> None:
        super().__init__(data, record)
        units = Units(record.project.units)
        self.in_units(units.metres, units.length, "ground_level_m", "water_table_m")


class BasisForm(RecordForm):
    names: tuple[str, ...] = ("gs", "saturated", "gs_measured")
    saturated = SaturatedField(label="Saturated", required=False)


class SampleForm(BasisForm):
    names = (
        *("boring", "reference", "sample_type", "client_id", "top_m", "bottom_m", "description", "uscs"),
        *("largest_particle_mm", "sampled_on", "received_on", "condition", "arrival_remark", "storage"),
        *("gs", "saturated", "gs_measured", "e_max", "e_min", "rho_d_min", "rho_d_max", "salt_fraction"),
    )
    folds = {
        "Limits for relative density": ("e_max", "e_min", "rho_d_min", "rho_d_max"),
        "Salt in the pore fluid": ("salt_fraction",),
    }
    hints = {"salt_fraction": "Sea water is 0.035."}

    def __init__(self, data: Any, record: Sample) -> None:
        super().__init__(data, record)
        project = record.boring.project
        units = Units(project.units)
        self.in_units(units.metres, units.length, "top_m", "bottom_m")
        self.in_units(1 / units.gamma_w, units.weight, "rho_d_min", "rho_d_max")
        dry = QUANTITIES[units]["gamma_d"].words.lower()
        self.fields["e_max"].help_text = f"Give each limit as a void ratio or as a {dry}."
        if self.is_new:
            del self.fields["boring"]
        else:
            borings = project.borings.filter(retired=False).order_by("key")
            self.fields["boring"] = forms.ModelChoiceField(borings, empty_label=None)
            self.fields["reason"] = forms.CharField(
                label="Reason for the change", max_length=500, required=False
            )


class ManyBasisForm(forms.Form):
    """For the ticked samples. What is left blank stays as it is."""

    gs = NumberField(label="Gs", required=False)
    gs_measured = forms.BooleanField(label="Gs was measured", required=False)
    saturated = SaturatedField(label="Saturated", required=False)

    def values(self) -> dict[str, Any]:
        given = {name: value for name, value in self.cleaned_data.items() if value is not None}
        if "gs" not in given:
            del given["gs_measured"]
        return given
