"""What a registered mould has been used for."""

from typing import NamedTuple

from samples.models import Mould, Specimen, Test, VolumeMeasurement
from samples.queries.former_names import former_names
from samples.soil.entry import can_key

_CANS = 300


class Use(NamedTuple):
    test: Test
    volume: VolumeMeasurement  # as these cans keep it
    cans: list[Specimen]
    differs: bool  # from the register as it is now


def recent_uses(mould: Mould) -> list[Use]:
    """Newest first. A test stands twice if its cans hold two masses or volumes for this mould."""
    keys = {can_key(number) for number in (mould.number, *former_names(Mould).get(mould.pk, ()))}
    keys -= set(Mould.objects.exclude(pk=mould.pk).values_list("key", flat=True))
    named = Specimen.objects.exclude(mould="")
    spellings = [each for each in named.values_list("mould", flat=True).distinct() if can_key(each) in keys]
    cans = named.filter(mould__in=spellings, void_reason="", volume__isnull=False).order_by("-id")
    uses: dict[tuple[object, ...], Use] = {}
    for can in cans.select_related("volume", "test__sample__boring__project")[:_CANS]:
        held = (can.volume.ring_g, can.volume.volume_cm3)
        use = Use(can.test, can.volume, [], held != (mould.mass_g, mould.volume_cm3))
        uses.setdefault((can.test_id, *held), use).cans.insert(0, can)
    return list(uses.values())
