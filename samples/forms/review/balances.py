"""The form that names a balance afterwards."""

from collections.abc import Sequence
from typing import Any

from django import forms

from samples.models import Balance, Test


class BalanceForm(forms.Form):
    tests = forms.TypedMultipleChoiceField(
        widget=forms.CheckboxSelectMultiple,
        coerce=int,
        error_messages={"required": "Tick at least one test."},
    )
    balance = forms.ModelChoiceField(
        Balance.objects.filter(retired=False),
        label="Weighed on",
        empty_label="Choose",
        help_text="A balance that is not listed is added under Equipment.",
    )

    def __init__(self, data: Any, tests: Sequence[Test]) -> None:
        super().__init__(data, initial={"tests": [test.pk for test in tests]})
        if isinstance(field := self.fields["tests"], forms.ChoiceField):
            field.choices = [(test.pk, f"{test.sample.label}: {test.title}") for test in tests]
