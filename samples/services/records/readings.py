"""The readings of a test's cans, entered together."""

from collections.abc import Mapping
from copy import copy

from samples.accounts.models import Role
from samples.services import editing
from samples.services.base import Actor, write
from samples.services.errors import Conflict, Refused
from samples.services.intake.changeable import changeable_specimen
from samples.services.intake.contributions import note_edit
from samples.services.intake.moulds import FullMould
from samples.services.records.specimens import store_mould
from samples.services.refresh import all_or_none

Reading = editing.Values | FullMould | None  # of Specimen.READINGS; a full mould; or None to remove that


def _store(actor: Actor, test_id: int, specimen_id: int, reading: Reading, version: int) -> int:
    """Returns its sample's id."""
    can = changeable_specimen(specimen_id)
    if can.test_id != test_id:
        raise Conflict(f"It has been moved to the {can.test} of {can.sample.label}.")
    if reading is None or isinstance(reading, FullMould):
        store_mould(actor, can, reading, version)
    else:
        before = copy(can)
        if editing.update(actor, can, reading, f"Changed {can}", version=version, about=can.sample):
            note_edit(actor, before, can)
    return can.sample_id


@write(Role.TECHNICIAN)
def set_readings(
    *, actor: Actor, test_id: int, readings: Mapping[int, tuple[Reading, int]]
) -> dict[int, Refused]:
    """By specimen, with its version or its `volume_version`; all or none. Returns each one's refusal."""
    return all_or_none(readings, lambda can, sent: _store(actor, test_id, can, *sent))
