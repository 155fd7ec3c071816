"""Forms that order, change and cancel tests."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import QueryDict

from samples.forms.fields import DateInput, ReasonForm, RecordForm
from samples.forms.records.site import method_field
from samples.models import Test
from samples.soil.facts import NonPlastic
from samples.soil.kinds import Kind
from samples.soil.methods import CONES, EFFORTS, Apparatus

_ORDER = ("ordered_on", "due_on", "urgent", "density", "schedule", "client_name", "method")


class IdsField(forms.Field):
    """The records that the page spoke of, in one value however many they are."""

    widget = forms.HiddenInput

    def prepare_value(self, value: Any) -> Any:
        return " ".join(map(str, value)) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[int]:
        return ids_from(value)


def ids_from(text: str | None) -> list[int]:
    ids = (int(each) for each in (text or "").split() if each.isascii() and each.isdigit() and len(each) < 18)
    return list(dict.fromkeys(ids))


class OrderForm(RecordForm):
    names: tuple[str, ...] = _ORDER

    def __init__(self, data: Any, record: Test) -> None:
        super().__init__(data, record)
        self.fields["method"] = method_field(record.method_id, required=False, empty_label="The project's")
        if not self.is_new:
            self.fields["reason"] = forms.CharField(
                label="Reason for the change", max_length=500, required=False
            )
        if record.kind != Kind.MOISTURE:
            del self.fields["density"]


class WithEffort(RecordForm):
    """One of EFFORTS is chosen, and any other is typed."""

    effort = forms.ChoiceField(choices=[("", "Not stated, or another"), *EFFORTS.items()], required=False)
    own_effort = forms.CharField(label="Another effort, in your own words", max_length=100, required=False)

    def __init__(self, data: Any, record: Test) -> None:
        super().__init__(data, record)
        if record.effort not in EFFORTS:
            self.initial.update(effort="", own_effort=record.effort)
        order = list(self.names)
        if "effort" in order:
            order.insert(order.index("effort") + 1, "own_effort")
            self.order_fields(order)
        else:
            del self.fields["effort"], self.fields["own_effort"]

    def clean(self) -> None:
        if self.cleaned_data.get("effort") and self.cleaned_data.get("own_effort"):
            self.add_error("own_effort", "Choose an effort or type one, not both.")

    def values(self) -> dict[str, Any]:
        values = super().values()
        if self.is_new or {"effort", "own_effort"}.intersection(self.changed_data):
            words = self.cleaned_data["effort"] or self.cleaned_data["own_effort"]
            values["effort"] = words.lower() if words.lower() in EFFORTS else words
        return values


class ParticularsForm(WithEffort):
    hints = {
        "passing_425_pct": "The liquidity index then uses the water content of the fines.",
        "preparation": "Such as “natural state” or “air-dried and sieved”. Reports print it.",
        "oversize_pct": "With the next two, it gives the corrected maximum and optimum.",
    }

    def __init__(self, data: Any, record: Test, usual_cone: Apparatus) -> None:
        of_limits = record.kind == Kind.LIMITS
        self.names = ("non_plastic",) * of_limits + Test.PARTICULARS[Kind(record.kind)]
        super().__init__(data, record)
        if of_limits:
            findings = [("", "No such finding"), *((each.value, f"It {each.words}") for each in NonPlastic)]
            cones = [("", f"Ours: {usual_cone.words}"), *CONES.items()]
            self.fields["non_plastic"] = forms.ChoiceField(
                label="Non-plastic", choices=findings, required=False
            )
            self.fields["cone"] = forms.ChoiceField(
                label="Cone, if one is used", choices=cones, required=False
            )
        self.fields["reason"] = forms.CharField(label="Reason for the change", max_length=500, required=False)


class NewOrderForm(OrderForm, WithEffort):
    names = ("kind", *_ORDER, "effort")
    folds = {"For a compaction test": ("effort", "own_effort")}
    kind = forms.ChoiceField(label="Test", choices=Test.TITLES.items(), widget=forms.RadioSelect)
    another = forms.BooleanField(label="Order another where a sample already has such a test", required=False)
    samples = IdsField()
    key = forms.CharField(widget=forms.HiddenInput, max_length=100)

    def __init__(self, data: Any, record: Test, **initial: Any) -> None:
        super().__init__(data, record)
        self.fields["density"].label = "With density, for a moisture test"
        self.initial.update(initial, kind=None)

    def values(self) -> dict[str, Any]:
        return {name: value for name, value in super().values().items() if value}


class ChosenTestsForm(forms.Form):
    """Of the tests of the chosen samples, those of the ticked kinds."""

    kinds = forms.MultipleChoiceField(
        label="Which tests",
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Tick the kinds of test."},
    )
    tests = IdsField()
    key = forms.CharField(widget=forms.HiddenInput, max_length=100)

    def __init__(self, data: Any, kind_of: Mapping[int, str], open_ids: list[int], **initial: Any) -> None:
        super().__init__(data, initial={"tests": list(kind_of), **initial})
        self.kind_of, counts = kind_of, Counter(kind_of[pk] for pk in open_ids)
        # One that has closed since the page was drawn is still a choice, so that it gets its answer.
        kinds = [kind for kind in Test.TITLES if counts[kind] or (data and kind in kind_of.values())]
        if isinstance(field := self.fields["kinds"], forms.MultipleChoiceField):
            field.choices = [(kind, f"{Test.TITLES[kind]} ({counts[kind]:,})") for kind in kinds]
        if len(kinds) == 1:
            self.initial["kinds"] = kinds
        if len(kind_of) == 1:
            self.fields["kinds"].widget = forms.MultipleHiddenInput()

    def test_ids(self) -> list[int]:
        return [pk for pk, kind in self.kind_of.items() if kind in self.cleaned_data["kinds"]]


def _yes_or_no(label: str) -> forms.NullBooleanField:
    choices = [("", "As it is"), ("True", "Yes"), ("False", "No")]
    return forms.NullBooleanField(label=label, required=False, widget=forms.Select(choices=choices))


class ChangeForm(ChosenTestsForm):
    due_on = forms.DateField(label="Due", required=False, widget=DateInput())
    urgent = _yes_or_no("Urgent")
    density = _yes_or_no("With density")
    schedule = forms.CharField(label="Client's schedule", max_length=100, required=False)

    def values(self) -> dict[str, Any]:
        given = {name: self.cleaned_data[name] for name in ("due_on", "urgent", "density", "schedule")}
        return {name: value for name, value in given.items() if value not in (None, "")}

    def clean(self) -> None:
        if self.errors:
            return
        if not self.values():
            raise forms.ValidationError("Say what is to change.")
        if self.cleaned_data["density"] and self.cleaned_data["kinds"] != [Kind.MOISTURE]:
            self.add_error("density", "Only a moisture test can ask for density.")


class CancelForm(ChosenTestsForm, ReasonForm):
    void = forms.BooleanField(required=False)
    cans = IdsField(required=False)
    field_order = ["kinds", "reason", "void"]

    def ask_to_void(self, cans: Mapping[int, str]) -> None:
        """`cans` are the names of those that stand in the way, by id."""
        self.initial["cans"] = list(cans)
        if not cans:
            del self.fields["void"]
        elif len(self.kind_of) == 1:
            self.fields["void"].label = "Void its cans. Their weighings stay on record but give no result"
            self.fields["void"].required = True
            self.fields["void"].error_messages["required"] = "A started test is cancelled only with its cans."
        else:
            self.fields["void"].label = "Also cancel the started tests of these kinds, and void their cans"
            self.fields["void"].help_text = "Their weighings stay on record but give no result."
        if isinstance(self.data, QueryDict) and not self.is_valid():  # the page that comes back names these
            self.data = sent = self.data.copy()
            sent["cans"] = " ".join(map(str, cans))
