"""An engineer's forms for a compaction curve."""

from typing import Any

from django import forms

from samples.forms.fields import NumberField, ReasonForm
from samples.models import Test
from samples.soil.checks.words import cans_named
from samples.soil.display import density_places, rounded
from samples.soil.quantities import QUANTITIES
from samples.soil.results import Compaction
from samples.soil.units import Units


class CurveForm(ReasonForm):
    seen = forms.CharField(widget=forms.HiddenInput, max_length=100)

    def __init__(self, data: Any, test: Test) -> None:
        super().__init__(data, initial={"seen": test.digest})
        self.units = Units(test.sample.boring.project.units)
        self.fields["reason"].help_text = "It goes on the record, and a report prints it while it stands."


class PointForm(CurveForm):
    point = forms.ChoiceField(
        widget=forms.RadioSelect,
        error_messages={
            "required": "Choose a point.",
            "invalid_choice": "The points changed after you opened the page, so nothing was done. "
            "Look again.",
        },
    )
    field_order = ["point", "reason"]

    def __init__(self, data: Any, test: Test, curve: Compaction) -> None:
        super().__init__(data, test)
        choices, units = [], self.units
        for point in curve.points:
            density = rounded(point.rho_d * units.gamma_w, density_places(units))
            words = f"{cans_named(point.cans)}: w {rounded(point.w, 1)} %, {density} {units.weight}"
            step, verb = ("back", "Put back") if point.omitted else ("out", "Leave out")
            choices.append((f"{step}:{point.specimens[0]}", f"{verb} {words}"))
        plotted = {pk for point in curve.points for pk in point.specimens}
        choices += [
            (f"back:{can.id}", f"Put back {cans_named([can.can])}, which gives no point now")
            for can in test.assessment.facts.specimens
            if can.omitted_reason and not can.void_reason and can.id not in plotted
        ]
        if isinstance(field := self.fields["point"], forms.ChoiceField):
            field.choices = choices

    def chosen(self) -> tuple[bool, int]:
        """Whether to leave it out, and the id of one of its cans."""
        step, _, specimen_id = self.cleaned_data["point"].partition(":")
        return step == "out", int(specimen_id)


class PeakForm(CurveForm):
    def __init__(self, data: Any, test: Test) -> None:
        super().__init__(data, test)
        setting, density = not (data and "clear" in data), QUANTITIES[self.units]["max_dry_density"]
        self.fields["rho_d"] = NumberField(
            label=f"{density.words} ({density.unit})", unit=1 / self.units.gamma_w, required=setting
        )
        self.fields["w"] = NumberField(label="Optimum water content (%)", required=setting)
        self.initial.update(rho_d=test.peak_rho_d, w=test.peak_w)
        self.order_fields(["rho_d", "w", "reason"])
