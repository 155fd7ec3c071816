"""Starting, changing and voiding the cans of tests."""

from collections.abc import Mapping, Sequence
from copy import copy
from zlib import crc32

import msgspec

from samples.accounts.models import Role
from samples.models import Lab, Specimen, VolumeMeasurement, Weighing
from samples.models.specimens import standing
from samples.services import audit, editing
from samples.services.base import Actor, write
from samples.services.errors import Refused, Stale
from samples.services.intake.changeable import changeable_specimen, live_sample
from samples.services.intake.contributions import Part, note_edit, note_reading, note_start
from samples.services.intake.moulds import FullMould, mould_readings
from samples.services.intake.names import Cans
from samples.services.intake.repeats import refuse_repeat
from samples.services.intake.returns import follow_move
from samples.services.intake.stages import settle
from samples.services.intake.tares import day_of, registered_tare, tare_after_edit
from samples.services.intake.volumes import volume_fault
from samples.services.records.orders import holder
from samples.services.records.weighings import (
    WITHDRAWN,
    Kind,
    Weighed,
    add_weighing,
    replace_weighing,
)
from samples.services.refresh import all_or_none, refresh
from samples.soil.entry import can_key
from samples.soil.facts import Mass, Purpose

Masses = tuple[Weighed | None, Weighed | None, Sequence[Weighed]]  # tare, wet and dries


def add_specimen(
    actor: Actor, specimen: Specimen, values: editing.Values, masses: Masses, lab: Lab
) -> list[Weighing]:
    """For services, which then set its stage and refresh. `specimen` is new, and has its sample and test."""
    sample, (tare, wet, dries) = specimen.sample, masses
    specimen.can_key = can_key(values["can"])
    specimen.batch = f"day:{sample.project_id}:{values.get('tested_on') or lab.today()}"
    editing.create(actor, specimen, values, "Started a can", about=sample)
    weighings: list[Weighing] = []
    for kind, weighed in ((Kind.TARE, tare), (Kind.WET, wet), *((Kind.DRY, dry) for dry in dries)):
        if weighed:
            add_weighing(actor, specimen, kind, weighed, weighings)
    note_start(actor, specimen, weighings)
    return weighings


def _mould_of(specimen: Specimen, mould: FullMould) -> tuple[str, editing.Values]:
    """The register's only mould stands in for one that is not named, unless the test is in another."""
    number, volume = mould_readings(mould, specimen.purpose)
    if number and not mould.number.strip():
        cans = Specimen.objects.filter(test=specimen.test_id, void_reason="", volume__isnull=False)
        last = cans.exclude(pk=specimen.pk).select_related("volume").order_by("id").last()
        figures = volume["ring_g"], volume["volume_cm3"]
        if last and last.mould != number and (last.volume.ring_g, last.volume.volume_cm3) != figures:
            raise Refused(
                f"The test’s last point was not in mould {number}. "
                "Name the mould, or give its empty mass and its volume.",
                field="mould",
            )
    return number, volume


@write(Role.TECHNICIAN)
def start_specimen(
    *,
    actor: Actor,
    sample_id: int,
    values: editing.Values,
    test_id: int | None = None,
    tare: Weighed | None = None,
    wet: Weighed | None = None,
    dries: Sequence[Weighed] = (),
    mould: FullMould | None = None,
    despite_repeat: bool = False,
) -> Specimen:
    """With no tare, the register's is used if it has one. With no test, it goes to the one that fits."""
    sample, lab = live_sample(sample_id), Lab.load()
    test = holder(sample, values.get("purpose"), test_id)
    can = Cans(near=values.get("can", "")).number(values.get("can", ""))
    specimen = Specimen(sample=sample, test=test, purpose=test.purpose.value)
    if tare is None and can and not values.get("net"):
        first_at = next((mass.at for mass in (wet, *dries) if mass and mass.at), None)
        day = values.get("tested_on") or day_of(specimen, first_at, lab.zone)
        tare = Weighed.registered(registered_tare(can, day))
    values = {**values, "can": can}
    if mould:
        number, volume = _mould_of(specimen, mould)
        values["mould"] = number
    weighings = add_specimen(actor, specimen, values, (tare, wet, dries), lab)
    if mould:
        _store_volume(actor, specimen, volume, None)
    settle(specimen, weighings, [], at_bench=True)
    refresh([sample_id])
    if not despite_repeat:
        refuse_repeat(specimen)
    return specimen


def _take_tare(actor: Actor, specimen: Specimen, weighings: list[Weighing], tare: Mass) -> None:
    weighed = Weighed.registered(tare.grams) or WITHDRAWN
    if weighings and weighings[0].kind == Kind.TARE:
        replace_weighing(actor, weighings[0], weighed, "The register's tare was that of another can or date")
    else:
        add_weighing(actor, specimen, Kind.TARE, weighed, weighings)


def _of_its_curve(specimen: Specimen, purpose: str) -> dict[str, str]:
    """Blanks for what a can leaves behind when it goes to another test, where it has this purpose."""
    names = ["omitted_reason", "omitted_by"] + ["mould"] * (purpose != Purpose.COMPACTION)
    return {name: "" for name in names if getattr(specimen, name)}


def without_reading(specimen: Specimen) -> dict[str, object]:
    """Blanks for those of Specimen.READINGS that it has."""
    return {name: "" if name == "limit" else None for name in Specimen.READINGS if getattr(specimen, name)}


@write(Role.TECHNICIAN)
def update_specimen(
    *, actor: Actor, specimen_id: int, values: editing.Values, version: int | None, reason: str = ""
) -> Specimen:
    specimen = changeable_specimen(specimen_id)
    weighings = standing(specimen.weighings.order_by("id"))
    tares = [weighing for weighing in weighings if weighing.kind == Kind.TARE and weighing.grams]
    if values.get("net") and not specimen.net and tares:
        raise Refused(
            f"This can has a tare of {tares[0]}. Withdraw it before calling the masses net.", field="net"
        )
    if "can" in values:
        values = {**values, "can": Cans(near=values["can"]).number(values["can"])}
    new_key = can_key(values.get("can", specimen.can))
    before, other_can = copy(specimen), new_key != specimen.can_key
    if other_can:
        specimen.can_key, specimen.holds_can, specimen.sheet_tare_g = new_key, False, None
    if values.get("purpose", specimen.purpose) != specimen.purpose:
        specimen.test = holder(specimen.sample, values["purpose"], None)
        values = {**_of_its_curve(specimen, values["purpose"]), **values}
    action = f"Changed {specimen}"
    if editing.update(actor, specimen, values, action, version=version, about=specimen.sample, reason=reason):
        note_edit(actor, before, specimen)
        if tare := tare_after_edit(specimen, before, weighings):
            _take_tare(actor, specimen, weighings, tare)
        settle(specimen, at_bench=other_can)
        refresh([specimen.sample_id])
    return specimen


@write(Role.TECHNICIAN)
def move_specimen(
    *, actor: Actor, specimen_id: int, sample_id: int, reason: str, test_id: int | None = None
) -> None:
    """For a can that was booked to the wrong sample or test. The history keeps a reading that must go."""
    specimen, target = changeable_specimen(specimen_id), live_sample(sample_id)
    source, left, reason = specimen.sample, specimen.test, editing.required_reason(reason)
    if source == target and test_id in (None, left.pk):
        raise Refused("The can already belongs to this sample.", field="sample")
    test = holder(target, None if test_id else specimen.purpose, test_id)
    unread = {} if test.purpose is Purpose.LIMITS else without_reading(specimen)
    if blanks := {**_of_its_curve(specimen, test.purpose), **unread}:
        editing.update(
            actor, specimen, blanks, f"Changed {specimen}", version=None, about=source, reason=reason
        )
    specimen.sample, specimen.test, specimen.purpose = target, test, test.purpose.value
    specimen.version += 1
    specimen.save()
    follow_move(actor, specimen, left, reason)
    places = (("Sample", source.label, target.label), ("Test", left.key.title, test.key.title))
    changes = [(what, old, new) for what, old, new in places if old != new]
    for sample in {source, target}:
        audit.record(actor, f"Moved {specimen}", sample, changes=changes, reason=reason)
    refresh([source.pk, target.pk])


@write(Role.TECHNICIAN)
def void_specimen(*, actor: Actor, specimen_id: int, reason: str) -> Specimen:
    specimen = changeable_specimen(specimen_id)
    specimen.void_reason = editing.required_reason(reason)
    specimen.version += 1
    specimen.save(update_fields=["void_reason", "version"])
    settle(specimen)
    audit.record(actor, f"Voided {specimen}", specimen.sample, reason=specimen.void_reason)
    refresh([specimen.sample_id])
    return specimen


def volume_version(volume: VolumeMeasurement | None) -> int:
    """From the readings, since a count would start again when a volume is removed and entered anew."""
    return crc32(msgspec.json.encode(volume.facts())) + 1 if volume else 0


def _store_volume(
    actor: Actor, specimen: Specimen, values: editing.Values | None, version: int | None
) -> bool:
    """Whether anything changed."""
    volume = VolumeMeasurement.objects.filter(specimen=specimen).first()
    blank = VolumeMeasurement(specimen=specimen)
    readings = {name: getattr(blank, name) for name in blank.READINGS} | dict(values or {})
    if not (changes := editing.differences(volume or blank, readings)):
        return False
    if version not in (None, volume_version(volume)):
        raise Stale(volume_version(volume), changes)
    if values and (why := volume_fault(VolumeMeasurement(**readings).facts())):
        raise Refused(why)
    if volume is None:
        editing.create(actor, blank, readings, f"Measured the volume of {specimen}", about=specimen.sample)
    elif values is None:
        editing.audit_edit(actor, volume, readings, f"Removed the volume of {specimen}", specimen.sample)
        volume.delete()
    else:
        action = f"Changed the volume of {specimen}"
        editing.update(actor, volume, readings, action, version=None, about=specimen.sample)
    if values is not None:
        note_reading(actor, specimen, Part.VOLUME)
    return True


def _name_mould(actor: Actor, specimen: Specimen, number: str) -> None:
    action = f"Changed {specimen}"
    editing.update(actor, specimen, {"mould": number}, action, version=None, about=specimen.sample)


def _store_by_hand(
    actor: Actor, specimen: Specimen, values: editing.Values | None, version: int | None
) -> bool:
    """With another empty mass or size, it is no longer the mould that it named."""
    stored = VolumeMeasurement.objects.filter(specimen=specimen).values("kind", "ring_g", "volume_cm3")
    of_mould = stored.first() if specimen.mould else None
    changed = _store_volume(actor, specimen, values, version)
    if of_mould and any((values or {}).get(name) != value for name, value in of_mould.items()):
        _name_mould(actor, specimen, "")
    return changed


def store_mould(actor: Actor, specimen: Specimen, mould: FullMould | None, version: int | None) -> None:
    """For services, which then refresh. None removes it."""
    number, volume = _mould_of(specimen, mould) if mould else ("", None)
    _store_volume(actor, specimen, volume, version)
    _name_mould(actor, specimen, number)


@write(Role.TECHNICIAN)
def set_volume(
    *, actor: Actor, specimen_id: int, values: editing.Values | None, version: int | None = None
) -> None:
    """Readings that `values` leaves out are cleared, and None removes the volume.

    `version` is the `volume_version` of what the sender saw.
    """
    specimen = changeable_specimen(specimen_id)
    if _store_by_hand(actor, specimen, values, version):
        refresh([specimen.sample_id])


@write(Role.TECHNICIAN)
def set_mould(*, actor: Actor, specimen_id: int, mould: FullMould, version: int | None = None) -> None:
    """For a compaction can that lacks its full mould, or has a wrong one. `version` is as above."""
    specimen = changeable_specimen(specimen_id)
    store_mould(actor, specimen, mould, version)
    refresh([specimen.sample_id])


@write(Role.TECHNICIAN)
def set_volumes(*, actor: Actor, volumes: Mapping[int, tuple[editing.Values, int]]) -> dict[int, Refused]:
    """Values and version by specimen, all or none. Returns each one's refusal."""

    def store(specimen_id: int, sent: tuple[editing.Values, int]) -> int | None:
        specimen = changeable_specimen(specimen_id)
        return specimen.sample_id if _store_by_hand(actor, specimen, *sent) else None

    return all_or_none(volumes, store)
