"""Starting, changing and voiding oven tests."""

from collections.abc import Sequence
from datetime import date

from django.utils import timezone

from samples.accounts.models import Role
from samples.models import Lab, Sample, Specimen, VolumeMeasurement, Weighing
from samples.models.specimens import standing
from samples.services import audit, editing
from samples.services.base import Actor, write
from samples.services.errors import Refused
from samples.services.facts import register_of, registered_on
from samples.services.intake.stages import changeable_specimen, settle
from samples.services.records.samples import answer_return, changeable_sample
from samples.services.records.weighings import (
    WITHDRAWN,
    Kind,
    Source,
    Weighed,
    add_weighing,
    registered_tare,
    replace_weighing,
)
from samples.services.refresh import refresh
from samples.soil.entry import can_key


def _day_batch(project_id: int, day: date | None) -> str:
    return f"day:{project_id}:{day or timezone.localdate(timezone=Lab.load().zone)}"


def add_specimen(
    actor: Actor,
    sample: Sample,
    values: editing.Values,
    *,
    tare: Weighed | None,
    wet: Weighed | None,
    dries: Sequence[Weighed],
    at_bench: bool,
) -> Specimen:
    """For services, which then refresh. With no tare, the register's is used if it has one."""
    specimen = Specimen(sample=sample, can_key=can_key(values.get("can", "")))
    specimen.batch = _day_batch(sample.project_id, values.get("tested_on"))
    editing.create(actor, specimen, values, "Started a test", about=sample)
    if tare is None and specimen.can and not specimen.net:
        tare = registered_tare(specimen.can)
    weighings: list[Weighing] = []
    for kind, weighed in ((Kind.TARE, tare), (Kind.WET, wet), *((Kind.DRY, dry) for dry in dries)):
        if weighed:
            add_weighing(actor, specimen, kind, weighed, weighings)
    settle(specimen, weighings, at_bench=at_bench)
    if sample.returned_for:
        answer_return(sample, Sample.Return(sample.returned_for))
    return specimen


@write(Role.TECHNICIAN)
def start_specimen(
    *,
    actor: Actor,
    sample_id: int,
    values: editing.Values,
    tare: Weighed | None = None,
    wet: Weighed | None = None,
    dries: Sequence[Weighed] = (),
    at_bench: bool = True,
) -> Specimen:
    sample = changeable_sample(sample_id)
    specimen = add_specimen(actor, sample, values, tare=tare, wet=wet, dries=dries, at_bench=at_bench)
    refresh([sample_id])
    return specimen


def _changed(specimen: Specimen) -> None:
    answer_return(specimen.sample, Sample.Return.CORRECTION)
    refresh([specimen.sample_id])


def _take_tare_again(actor: Actor, specimen: Specimen, tare: Weighing) -> None:
    """A tare that was looked up under the wrong number is another can's."""
    entries = register_of([specimen.can_key])[specimen.can_key]
    day = specimen.tested_on or timezone.localdate(specimen.created_at, Lab.load().zone)
    entry = registered_on(entries, day, used=True)
    if entry is None or entry.tare_g != tare.grams:
        weighed = Weighed(f"{entry.tare_g:f}", entry.tare_g, Source.REGISTER) if entry else WITHDRAWN
        replace_weighing(actor, tare, weighed, "The register's tare was that of another can")


@write(Role.TECHNICIAN)
def update_specimen(
    *, actor: Actor, specimen_id: int, values: editing.Values, version: int | None, reason: str = ""
) -> Specimen:
    specimen = changeable_specimen(specimen_id)
    tares = [w for w in standing(specimen.weighings.order_by("id")) if w.kind == Kind.TARE and w.grams]
    if values.get("net") and not specimen.net and tares:
        raise Refused(
            f"This test has a tare of {tares[0]}. Withdraw it before calling the masses net.", field="net"
        )
    new_key = can_key(values.get("can", specimen.can))
    other_can = new_key != specimen.can_key
    if other_can:
        specimen.can_key, specimen.holds_can, specimen.sheet_tare_g = new_key, False, None
    action = f"Changed the test of {specimen}"
    if editing.update(actor, specimen, values, action, version=version, about=specimen.sample, reason=reason):
        if other_can and tares and tares[0].source == Source.REGISTER:
            _take_tare_again(actor, specimen, tares[0])
        settle(specimen, at_bench=other_can)
        _changed(specimen)
    return specimen


@write(Role.TECHNICIAN)
def move_specimen(*, actor: Actor, specimen_id: int, sample_id: int, reason: str) -> None:
    """For a can that was booked to the wrong sample."""
    specimen, target = changeable_specimen(specimen_id), changeable_sample(sample_id)
    source, reason = specimen.sample, editing.required_reason(reason)
    if source == target:
        raise Refused("The test already belongs to this sample.", field="sample")
    specimen.sample = target
    specimen.version += 1
    specimen.save()
    for sample in (source, target):
        changes = [("Sample", source.label, target.label)]
        audit.record(actor, f"Moved the test of {specimen}", sample, changes=changes, reason=reason)
        answer_return(sample, Sample.Return.CORRECTION)
    refresh([source.pk, target.pk])


@write(Role.TECHNICIAN)
def void_specimen(*, actor: Actor, specimen_id: int, reason: str) -> Specimen:
    specimen = changeable_specimen(specimen_id)
    specimen.void_reason = editing.required_reason(reason)
    specimen.version += 1
    specimen.save(update_fields=["void_reason", "version"])
    settle(specimen)
    audit.record(actor, f"Voided the test of {specimen}", specimen.sample, reason=specimen.void_reason)
    _changed(specimen)
    return specimen


_VOLUME_READINGS = [
    field.name
    for field in VolumeMeasurement._meta.concrete_fields
    if field.blank and not field.primary_key and field.editable
]


@write(Role.TECHNICIAN)
def set_volume(
    *, actor: Actor, specimen_id: int, values: editing.Values | None, version: int | None = None
) -> None:
    """Readings that `values` leaves out are cleared, and None removes the volume.

    `version` is that of the volume which the sender saw, or 0 if they saw none.
    """
    specimen = changeable_specimen(specimen_id)
    volume = VolumeMeasurement.objects.filter(specimen=specimen).first()
    blank = VolumeMeasurement(specimen=specimen)
    readings = {name: getattr(blank, name) for name in _VOLUME_READINGS} | dict(values or {})
    if volume is None:
        if values is None:
            return
        editing.create(actor, blank, readings, f"Measured the volume of {specimen}", about=specimen.sample)
    elif values is None:
        changes = editing.differences(volume, readings)
        audit.record(actor, f"Removed the volume of {specimen}", specimen.sample, changes=changes)
        volume.delete()
    else:
        action = f"Changed the volume of {specimen}"
        editing.update(actor, volume, readings, action, version=version, about=specimen.sample)
    _changed(specimen)
