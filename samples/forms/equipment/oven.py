"""The oven board's forms."""

from collections.abc import Sequence
from typing import Any

from django import forms

from samples.forms.fields import NumberField
from samples.forms.times import TimesForm, WallClockField
from samples.models import Oven


class OvenForm(TimesForm):
    """Leaves out its `oven` in a laboratory that records none. A lone oven is chosen already."""

    def __init__(self, data: Any, ovens: Sequence[Oven], **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.ovens = {str(oven.pk): oven for oven in ovens}
        if not ovens:
            self.fields.pop("oven", None)
        elif isinstance(field := self.fields.get("oven"), forms.ChoiceField):
            blank = "Choose" if field.required else "Not recorded"
            field.choices = [("", blank), *((pk, oven.name) for pk, oven in self.ovens.items())]
            self.initial.setdefault("oven", ovens[0].pk if len(ovens) == 1 else "")

    def clean_oven(self) -> Oven | None:
        return self.ovens.get(self.cleaned_data["oven"])


class MoveForm(OvenForm):
    """For the ticked cans of one part of the board."""

    at = WallClockField(label="Time (blank for now)", required=False)
    oven = forms.ChoiceField(label="Oven", required=False)
    desiccator = forms.BooleanField(label="Into a desiccator", required=False)


class StayForm(OvenForm):
    in_at = WallClockField(label="Into the oven")
    out_at = WallClockField(label="Out of the oven", required=False)
    oven = forms.ChoiceField(label="Oven", required=False)
    desiccator = forms.BooleanField(label="Cooled in a desiccator", required=False)
    version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def values(self) -> dict[str, Any]:
        names = ("in_at", "out_at", "oven", "desiccator")
        return {name: self.cleaned_data[name] for name in names if name in self.fields}


class TemperatureForm(OvenForm):
    oven = forms.ChoiceField(label="Oven")
    celsius = NumberField(label="Temperature (°C)")
    at = WallClockField(label="Read at (blank for now)", required=False)
