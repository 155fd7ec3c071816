"""The one more reading that a can of a limits or compaction test has."""

import json
from typing import Any

from django import forms

from samples.forms.fields import MassField, NumberField, NumberInput, SizeField
from samples.models import Specimen, VolumeMeasurement
from samples.services.intake.moulds import FullMould
from samples.services.records.readings import Reading
from samples.services.records.specimens import volume_version
from samples.soil.facts import Limit, Purpose, VolumeKind
from samples.soil.sizes import VOLUME

OF_LIMITS = ("blows", "penetration_mm", "factor", "threads")
OF_MOULD = ("ring_wet_g", "mould", "ring_g", "volume_cm3")  # named as the records' fields are


class ReadingFields(forms.Form):
    blows = forms.IntegerField(
        required=False, widget=NumberInput(), error_messages={"invalid": "Give a whole number."}
    )
    penetration_mm = NumberField(label="Penetration (mm)", required=False)
    factor = NumberField(label="One-point cone factor", required=False)
    threads = forms.BooleanField(label="Plastic limit", required=False)
    ring_wet_g = MassField(label="Full mould (g)", required=False)
    mould = forms.CharField(label="Mould number", max_length=50, required=False)
    ring_g = MassField(label="Empty mould (g)", required=False)
    volume_cm3 = SizeField(VOLUME, label="Mould’s volume (cm³)", required=False)

    def keep_only(self, names: tuple[str, ...]) -> None:
        for name in {*OF_LIMITS, *OF_MOULD}.difference(names):
            del self.fields[name]

    def show_reading(self, can: Specimen) -> None:
        self.initial.update(blows=can.blows, penetration_mm=can.penetration_mm, factor=can.factor)
        self.initial["threads"] = can.limit == Limit.PLASTIC

    def limit_values(self) -> dict[str, Any]:
        """Of Specimen.READINGS. Blows or a penetration say by themselves which limit it is for."""
        values = {name: self.cleaned_data.get(name) for name in ("blows", "penetration_mm", "factor")}
        return values | {"limit": Limit.PLASTIC.value if self.cleaned_data.get("threads") else ""}

    def changed_reading(self) -> dict[str, Any]:
        changed = {"limit" if name == "threads" else name for name in self.changed_data}
        values = self.limit_values()
        return {name: value for name, value in values.items() if name in changed}

    def full_mould(self) -> FullMould | None:
        full, number, empty, volume = (self.cleaned_data.get(name) for name in OF_MOULD)
        return full and FullMould(full.grams, number or "", empty and empty.grams, volume)

    def clean(self) -> None:
        given = [name for name in OF_MOULD if self.cleaned_data.get(name)]
        if given and "ring_wet_g" not in given and "ring_wet_g" not in self.errors:
            self.add_error("ring_wet_g", "Enter the mass of the full mould.")


def is_mould(volume: VolumeMeasurement | None) -> bool:
    """Whether a full mould's boxes can hold it."""
    return volume is None or (volume.kind == VolumeKind.RING and not volume.diameters_mm)


class ReadingRow(ReadingFields):
    """One stored can, on the page of its test's readings."""

    version = forms.IntegerField(widget=forms.HiddenInput, required=False)
    shown = forms.CharField(widget=forms.HiddenInput, required=False)  # what the boxes held at first

    def __init__(self, data: Any, can: Specimen, purpose: Purpose) -> None:
        super().__init__(data, prefix=str(can.pk))
        self.names = OF_LIMITS if purpose is Purpose.LIMITS else OF_MOULD
        self.keep_only(self.names)
        self._is_liquid = can.limit == Limit.LIQUID  # no box shows this, so none can take it back
        if purpose is Purpose.LIMITS:
            self.show_reading(can)
            self.initial["version"] = can.version
        else:
            volume = getattr(can, "volume", None)
            self.initial.update({name: getattr(volume, name, None) for name in OF_MOULD})
            self.initial.update(mould=can.mould, version=volume_version(volume))
        self.initial["shown"] = json.dumps(self._boxes())

    def _boxes(self) -> dict[str, str]:
        return {name: str(self[name].value() or "").strip() for name in self.names}

    def typed_in(self) -> set[str]:
        """Against what the page showed, since the stored reading may have changed meanwhile."""
        if not self.is_bound or self["shown"].data is None:
            return set()
        try:
            shown = dict(json.loads(self["shown"].data))
        except (ValueError, TypeError):
            shown = {}
        return {name for name, text in self._boxes().items() if text != shown.get(name)}

    def reading(self) -> Reading:
        if self.names == OF_LIMITS:
            values = self.limit_values()
            return (
                values | {"limit": Limit.LIQUID.value} if self._is_liquid and not values["limit"] else values
            )
        if (mould := self.full_mould()) is None:
            return None
        typed = self.typed_in()
        measured = {name for name in ("ring_g", "volume_cm3") if name in typed and self.cleaned_data[name]}
        if "mould" not in typed:  # figures typed by hand are no longer that mould's
            return mould._replace(number="") if measured else mould
        if not mould.number:
            return mould
        return mould._replace(  # another mould brings its own figures
            empty_g=mould.empty_g if "ring_g" in measured else None,
            volume_cm3=mould.volume_cm3 if "volume_cm3" in measured else None,
        )
