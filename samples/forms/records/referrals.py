"""Choosing the compaction test that field samples are judged against."""

from collections.abc import Iterable
from textwrap import shorten
from typing import Any

from django import forms

from samples.forms.records.orders import IdsField
from samples.models import Test
from samples.queries import joins
from samples.soil.earthworks import peak_words
from samples.soil.methods import effort_words
from samples.soil.units import Units

REMOVE = 0
_OVERSIZE = [("", "Like the compaction test’s soil"), ("True", "Yes"), ("False", "No")]


def _choice(test: Test) -> str:
    referral, units = joins.referral_to(test), Units(test.project.units)
    ties = test.sample.result.assessment.facts.ties_to_even
    told = [
        referral.name,
        peak_words(referral, referral.peak, units, ties_to_even=ties) if referral.peak else "no result",
        effort_words(referral.effort),
        "draft" if referral.peak and not referral.approved else "",
        shorten(test.sample.shown_description, 30, placeholder="…"),
    ]
    return " · ".join(filter(None, told))


class ReferralForm(forms.Form):
    # Any number is passed on, so that a test that has just been cancelled is refused for that reason.
    test = forms.IntegerField(
        label="Compaction test",
        min_value=0,
        max_value=10**17,
        widget=forms.Select({"class": "wide"}),
        error_messages={"required": "Choose the compaction test."},
    )
    holds_oversize = forms.NullBooleanField(
        label="Holds oversize",
        required=False,
        widget=forms.Select({"class": "wide"}, _OVERSIZE),
        help_text="With oversize, the corrected maximum and optimum are used.",
    )
    reason = forms.CharField(label="Reason for the change", max_length=500, required=False)
    samples = IdsField()
    version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: Any, curves: Iterable[Test], *, any_referred: bool, **initial: Any) -> None:
        super().__init__(data, initial=initial)
        offered = [(test.pk, _choice(test)) for test in curves]
        if len(offered) == 1 and not any_referred:
            self.initial["test"] = offered[0][0]
        removal = [(REMOVE, "None: remove the referral")] if any_referred else []
        self.fields["test"].widget.choices = [("", "Choose…"), *offered, *removal]
        if not any_referred:
            del self.fields["reason"]
