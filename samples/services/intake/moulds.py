"""A compaction can's full mould, as the readings of its volume."""

from decimal import Decimal
from typing import Any, NamedTuple

from samples.models import Mould
from samples.services.errors import Refused
from samples.soil.entry import can_key
from samples.soil.facts import Purpose, VolumeKind


class FullMould(NamedTuple):
    """The register gives the empty mass and the volume that are not given here."""

    full_g: Decimal
    number: str = ""
    empty_g: Decimal | None = None
    volume_cm3: Decimal | None = None


def registered_mould(number: str) -> Mould:
    """With no number, the only mould that the laboratory has in use."""
    if not number:
        if len(only := list(Mould.objects.filter(retired=False)[:2])) != 1:
            raise Refused("Name the mould, or give its empty mass and its volume.", field="mould")
        return only[0]
    if (found := Mould.objects.filter(key=can_key(number)).first()) is None:
        why = f"Mould {number} is not in the register. Register it, or give its empty mass and its volume."
        raise Refused(why, field="mould")
    if found.retired:
        raise Refused(f"Mould {found} is retired. Choose another.", field="mould")
    return found


def mould_readings(mould: FullMould, purpose: str) -> tuple[str, dict[str, Any]]:
    """The mould's number, and the values of a VolumeMeasurement. A doubtful mass is saved and flagged."""
    if purpose != Purpose.COMPACTION:
        raise Refused("Only a can of a compaction test has a mould.", field="mould")
    number, empty_g, volume_cm3 = mould.number.strip(), mould.empty_g, mould.volume_cm3
    if empty_g is None or volume_cm3 is None:
        known = registered_mould(number)
        number = known.number
        empty_g = known.mass_g if empty_g is None else empty_g
        volume_cm3 = known.volume_cm3 if volume_cm3 is None else volume_cm3
    readings = {"volume_cm3": volume_cm3, "ring_g": empty_g, "ring_wet_g": mould.full_g}
    return number, {"kind": VolumeKind.RING.value, **readings}
