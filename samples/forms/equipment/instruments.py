"""Forms for cans, moulds, ovens and balances."""

from typing import Any

from django import forms

from samples.forms.bench.grid import DayField
from samples.forms.fields import MassField, RecordForm
from samples.models import Balance, Oven


class _EquipmentForm(RecordForm):
    typed_due: str  # the field whose place a recorded calibration takes

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.is_new:
            del self.fields["retired"]
        if isinstance(self.record, Balance | Oven) and self.record.log.due_dates:
            del self.fields[self.typed_due]


class OvenRecordForm(_EquipmentForm):
    names, typed_due = ("name", "serial_number", "check_due", "retired"), "check_due"
    hints = {"check_due": "Of its thermometer. It stands until a calibration is recorded on its page."}


class BalanceForm(_EquipmentForm):
    names = (
        *("name", "serial_number", "readability_g", "capacity_g", "calibration_due"),
        *(*Balance.REFERENCE, "retired"),
    )
    typed_due = "calibration_due"
    hints = {
        "readability_g": "Its last digit, such as 0.01.",
        "calibration_due": "A later weighing is flagged. It stands until a calibration is recorded.",
        "reference_g": "The mass that it is usually checked with, if any.",
        "reference_name": "Such as its serial number.",
    }

    def clean(self) -> dict[str, Any]:
        pair = ("reference_g", "tolerance_g")
        blank = [name for name in pair if self.cleaned_data.get(name) is None]
        if len(blank) == 1 and blank[0] not in self.errors:
            self.add_error(blank[0], "A check needs both a reference mass and a tolerance.")
        return self.cleaned_data


class CanForm(RecordForm):
    names = ("number", "lid_g")
    hints = {"lid_g": "Lets a check notice a lid that was on for one weighing only."}


class MouldForm(RecordForm):
    names = ("number", "mass_g", "volume_cm3", "measured_on")
    hints = {
        "mass_g": "As it is weighed when full: with its base if that stays on, and without its collar.",
        "volume_cm3": "Such as 1000, or 1/30 ft3.",
    }


class TareForm(forms.Form):
    grams = MassField(label="Tare (g)")
    weighed_on = DayField(label="Weighed on (blank for today)", required=False)


class RunForm(forms.Form):
    first = forms.CharField(label="First can", max_length=50, widget=forms.TextInput({"placeholder": "A1"}))
    last = forms.CharField(
        label="Last can", max_length=50, required=False, widget=forms.TextInput({"placeholder": "A40"})
    )
    twins = forms.CharField(widget=forms.HiddenInput, required=False)


class TareListForm(forms.Form):
    file = forms.FileField(label="List of tares", help_text="CSV or a workbook, with can and tare columns.")
    weighed_on = DayField(label="Weighed on", help_text="Their age counts from this day.")


class ReweighForm(forms.Form):
    weighed_on = DayField(label="Weighed on (blank for today)", required=False)
    balance = forms.ModelChoiceField(
        Balance.objects.filter(retired=False), label="Balance", required=False, empty_label="Not recorded"
    )
