"""Times typed on the laboratory's clock, which skips an hour in spring and repeats one in autumn."""

from datetime import UTC, datetime
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.utils import timezone

_FORMAT = "%Y-%m-%dT%H:%M"
_FOLDS = (("", "Choose"), ("0", "Before the clocks went back"), ("1", "After the clocks went back"))


class WallClockField(forms.Field):
    """Gives a naive time, which a TimesForm then places."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(widget=forms.TextInput({"type": "datetime-local"}), **kwargs)

    def prepare_value(self, value: Any) -> Any:
        return f"{timezone.localtime(value):{_FORMAT}}" if isinstance(value, datetime) else value

    def to_python(self, value: Any) -> datetime | None:
        if not (text := str(value or "").strip()):
            return None
        try:
            typed = datetime.fromisoformat(text)
        except ValueError:
            typed = None
        if typed is None or len(text) < len("20260101T0900") or not 1900 < typed.year < 3000:
            raise forms.ValidationError(f"“{text[:40]}” is not a date with a time.")
        return typed


def _happens_twice(moment: datetime) -> bool:
    return moment.replace(fold=0).astimezone(UTC) < moment.replace(fold=1).astimezone(UTC)


class TimesForm(forms.Form):
    """Gives each WallClockField a hidden choice, which appears when its time happened twice."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.times = [name for name, field in self.fields.items() if isinstance(field, WallClockField)]
        order = []
        for name in list(self.fields):
            order += [name, f"{name}_fold"]
        for name in self.times:
            label = f"{self.fields[name].label}: which time?"
            self.fields[f"{name}_fold"] = forms.ChoiceField(
                label=label, choices=_FOLDS, required=False, widget=forms.HiddenInput
            )
            if (shown := self.initial.get(name)) and _happens_twice(local := timezone.localtime(shown)):
                self.initial[f"{name}_fold"] = str(local.fold)
                self.ask_which(name)
        self.order_fields(order)

    def ask_which(self, name: str) -> None:
        self.fields[f"{name}_fold"].widget = forms.Select(choices=_FOLDS)

    def _place(self, name: str, typed: datetime) -> datetime | None:
        if typed.tzinfo:
            return typed
        zone, fold = timezone.get_current_timezone(), self.cleaned_data.get(f"{name}_fold")
        moment = typed.replace(tzinfo=zone, fold=int(fold or 0))
        if _happens_twice(moment):
            self.ask_which(name)
            if not fold:
                self.add_error(
                    f"{name}_fold", f"The clocks showed {typed:%H:%M} twice that night. Say which."
                )
                return None
        elif moment.astimezone(UTC).astimezone(zone).replace(tzinfo=None) != typed:
            self.add_error(name, f"There was no {typed:%H:%M} on {typed:%Y-%m-%d}: the clocks went forward.")
            return None
        placed, shown = moment.astimezone(UTC), self.initial.get(name)
        # The box shows whole minutes, so a time that was left alone keeps its seconds.
        return shown if shown and shown.astimezone(UTC).replace(second=0, microsecond=0) == placed else placed

    def clean(self) -> dict[str, Any]:
        for name in self.times:
            if typed := self.cleaned_data.get(name):
                self.cleaned_data[name] = self._place(name, typed)
        return self.cleaned_data


def time_zones() -> list[tuple[str, str]]:
    not_places = {"Factory", "localtime"}  # files that a system keeps among its zones
    return [(zone, zone.replace("_", " ")) for zone in sorted(available_timezones() - not_places)]
