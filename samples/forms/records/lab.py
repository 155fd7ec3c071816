"""Forms for the laboratory's settings and methods."""

from typing import Any

from django import forms

from samples.forms.fields import NumberField, RecordForm
from samples.forms.records.site import method_field
from samples.forms.times import time_zones
from samples.models import Lab
from samples.models.lab import StatedWay
from samples.services.records.limits_methods import figures_of
from samples.soil.entry import typed_number
from samples.soil.methods import EFFORTS, LIMITS_METHODS, Apparatus


class LabForm(RecordForm):
    names = (
        *("name", "time_zone", "paper", "address", "accreditation", "method_wording"),
        *("default_method", "default_units", "cone"),
        *("requires_balance", "requires_oven", "requires_drying"),
        *("works_alone", "ties_to_even", "strict_times", "replicates_pct_of_mean", "tare_valid_days"),
        *("wet_delay_minutes", "dry_delay_minutes", "cooling_minutes"),
    )
    hints = {
        "accreditation": "Printed on reports that hold a result by a method in scope. See Methods.",
        "method_wording": "Replaces the sentence in which reports give the method's oven range and times.",
        "cone": "For every limits test that names no cone and is not yet approved.",
        "requires_balance": "Every mass of a can must name its balance.",
        "requires_oven": "Every can must have oven times that name the oven.",
        "requires_drying": "Constant mass, or oven times that show the method's hours.",
        "works_alone": "Reports then say that nobody else checked the work.",
        "ties_to_even": "21.25 is then reported as 21.2, not 21.3.",
        "strict_times": "Turns on the limits in minutes below, and the bench's buttons for those times.",
    }
    logo = forms.FileField(label="Logo", required=False, help_text="PNG or JPEG, for the PDFs.")
    mark = forms.FileField(
        label="Accreditation mark", required=False, help_text="PNG or JPEG. It goes with the statement."
    )
    font = forms.FileField(
        label="Extra font", required=False, help_text="A .ttf for scripts that the PDFs lack."
    )

    def __init__(self, data: Any, record: Lab, files: Any, stored: dict[str, str]) -> None:
        super().__init__(data, record, files=files)
        self.fields["time_zone"].widget = forms.Select(choices=time_zones())
        self.fields["cone"].required = False
        self.fields["default_method"] = method_field(
            record.default_method_id,
            label=self.fields["default_method"].label,
            required=False,
            empty_label="The first in use",
        )
        for kind, name in stored.items():
            self.fields[f"remove_{kind}"] = forms.BooleanField(
                label=f"Remove the {kind} ({name})", required=False
            )
        letterhead = ("name", "time_zone", "paper", "address", "logo", "font", "remove_logo", "remove_font")
        self.order_fields((*letterhead, "accreditation", "mark", "remove_mark"))

    def clean_cone(self) -> str:
        return str(self.cleaned_data["cone"] or self.initial["cone"])


class LeastMassesField(forms.Field):
    widget = forms.Textarea({"rows": 6})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(f"{mm} {grams}" for mm, grams in value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[list[str]]:
        rows = {}
        for line in filter(str.strip, str(value or "").splitlines()):
            numbers = [number for part in line.split() if (number := typed_number(part)) and number > 0]
            if len(numbers) != 2 or len(line.split()) != 2:
                raise forms.ValidationError(
                    f"“{line[:40]}” is not a size in mm and a mass in g, such as 4.75 100."
                )
            rows[numbers[0]] = numbers[1]
        return [[f"{mm:f}", f"{grams:f}"] for mm, grams in sorted(rows.items())]


def _stated(example: str) -> dict[str, str]:
    return {
        "accredited": "Reports mark other methods' results as outside it.",
        "uncertainty": f"Printed as you write it, such as “{example}”. Blank prints none.",
    }


_STANDARDS = {
    Apparatus.CUP.value: "ASTM D4318",
    Apparatus.CONE_80.value: "ISO 17892-12 or BS 1377-2",
    Apparatus.CONE_60.value: "ISO 17892-12",
    **dict(zip(EFFORTS, ("ASTM D698 or BS 1377-2", "ASTM D1557 or BS 1377-2"), strict=True)),
}


class StatedWayForm(RecordForm):
    names = ("name", "uncertainty", "accredited")

    def __init__(self, data: Any, record: StatedWay) -> None:
        such = _STANDARDS.get(record.kind, "ISO 17892-2 or ASTM D7263")
        self.hints = _stated("± 2 % of the value (k = 2)") | {"name": f"Such as {such}."}
        super().__init__(data, record)
        self.is_new = False  # a way with no row yet is edited like any other


class LimitsMethodForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: Any, lab: Lab, apparatus: Apparatus) -> None:
        super().__init__(data)
        method, self.figures = lab.thresholds().limits_method(apparatus), figures_of(apparatus)
        self.initial["version"] = lab.version
        for name, figure in self.figures.items():
            self.initial[name], usual = getattr(method, name), getattr(LIMITS_METHODS[apparatus], name)
            hint = "" if self.initial[name] == usual else f"Commonly {usual}."
            self.fields[name] = NumberField(label=figure.label, help_text=hint)

    def values(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.figures}


class MethodForm(RecordForm):
    names = (
        *("name", "oven_min_c", "oven_max_c", "hours_clean_sand", "hours_other", "constant_mass_pct"),
        *("reporting", "least_masses", "uncertainty", "accredited", "retired"),
    )
    hints = _stated("± 0.4 percentage points (k = 2)") | {
        "least_masses": "A line for each size: the largest particle in mm, a space, the least wet mass in g."
    }
    least_masses = LeastMassesField(label="Least wet specimen", required=False)
