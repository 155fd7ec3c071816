"""The reading that a program sends with one of a can's masses."""

from typing import NamedTuple

from samples.models import Specimen, VolumeMeasurement
from samples.services import editing
from samples.services.base import Actor
from samples.services.errors import Conflict
from samples.services.intake.moulds import FullMould, mould_readings
from samples.services.records import specimens
from samples.soil.entry import can_key
from samples.soil.readings import reading_words

_ON_ITS_PAGE = "Correct it on the can’s page, or send the mass without it."


class SentReading(NamedTuple):
    values: editing.Values  # those of Specimen.READINGS that were sent
    mould: FullMould | None = None


def _add_mould(actor: Actor, specimen: Specimen, mould: FullMould) -> None:
    if (stored := VolumeMeasurement.objects.filter(specimen=specimen).first()) is None:
        specimens.set_mould(actor=actor, specimen_id=specimen.pk, mould=mould)
        return
    # What is not said again stands, even if the register has changed since.
    again = mould._replace(
        empty_g=stored.ring_g if mould.empty_g is None else mould.empty_g,
        volume_cm3=stored.volume_cm3 if mould.volume_cm3 is None else mould.volume_cm3,
    )
    number, readings = mould_readings(again, specimen.purpose)
    if can_key(number) not in ("", can_key(specimen.mould)) or any(
        getattr(stored, name) != value for name, value in readings.items()
    ):
        raise Conflict(f"Can {specimen.can} already has another full mould. {_ON_ITS_PAGE}", field="mould")


def add_reading(actor: Actor, specimen: Specimen, reading: SentReading) -> None:
    """To a can that is under way. It may be said again, but a mass never replaces it in passing."""
    stored = {name: value for name in reading.values if (value := getattr(specimen, name))}
    if other := [name for name, value in stored.items() if value != reading.values[name]]:
        has = reading_words(specimen) or "liquid limit"
        raise Conflict(f"Can {specimen.can} already has the reading “{has}”. {_ON_ITS_PAGE}", field=other[0])
    if new := {name: value for name, value in reading.values.items() if name not in stored}:
        specimens.update_specimen(actor=actor, specimen_id=specimen.pk, values=new, version=None)
    if reading.mould:
        _add_mould(actor, specimen, reading.mould)
