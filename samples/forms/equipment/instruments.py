"""Forms for cans, ovens and balances."""

from typing import Any

from django import forms

from samples.forms.bench.grid import DayField
from samples.forms.fields import MassField, RecordForm
from samples.models import Balance


class _EquipmentForm(RecordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.is_new:
            del self.fields["retired"]


class OvenRecordForm(_EquipmentForm):
    names = ("name", "check_due", "retired")
    hints = {"check_due": "When its thermometer is next to be checked."}


class BalanceForm(_EquipmentForm):
    names = ("name", "readability_g", "capacity_g", "calibration_due", "retired")
    hints = {
        "readability_g": "Its last digit, such as 0.01.",
        "calibration_due": "A weighing after this day is flagged.",
    }


class CanForm(RecordForm):
    names = ("number", "lid_g")
    hints = {"lid_g": "Lets a check notice a lid that was on for one weighing only."}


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
