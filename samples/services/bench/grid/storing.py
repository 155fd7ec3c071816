"""Storing a paper sheet."""

from collections.abc import Sequence

from samples.accounts.models import Role
from samples.models import Specimen, VolumeMeasurement
from samples.services import editing
from samples.services.base import Actor, write
from samples.services.bench.grid.matching import Target
from samples.services.bench.grid.reading import Heading, read_sheet
from samples.services.equipment.oven import set_oven_times
from samples.services.grid_rows import TypedRow, require_sound
from samples.services.intake.changeable import live_project
from samples.services.intake.stages import take_free_cans
from samples.services.records.projects import boring_named
from samples.services.records.specimens import add_specimen
from samples.services.refresh import refresh
from samples.soil.facts import VolumeKind


def _store_sample(actor: Actor, project_id: int, target: Target) -> None:
    sample = target.sample
    if sample.pk:
        editing.update(actor, sample, target.values, "Changed the sample", version=None)
    else:
        sample.boring = boring_named(actor=actor, project_id=project_id, name=sample.boring.name)
        editing.create(actor, sample, target.values, "Logged the sample")


@write(Role.TECHNICIAN)
def store_sheet(
    *, actor: Actor, project_id: int, heading: Heading, rows: Sequence[TypedRow]
) -> list[Specimen]:
    """All or none. The weighings have no times, and a can that is held elsewhere stays there."""
    tests = read_sheet(live_project(project_id), heading, rows).tests
    require_sound(rows, anything=bool(tests), wanted="a row with its masses")
    for target in dict.fromkeys(test.target for test in tests):
        _store_sample(actor, project_id, target)
    specimens = []
    for test in tests:
        sample = test.target.sample
        specimen = add_specimen(
            actor, sample, test.values, tare=test.tare, wet=test.wet, dries=test.dries, at_bench=False
        )
        if test.volume_cm3 is not None:
            values = {"kind": VolumeKind.TYPED.value, "volume_cm3": test.volume_cm3}
            volume = VolumeMeasurement(specimen=specimen)
            editing.create(actor, volume, values, f"Measured the volume of {specimen}", about=sample)
        specimens.append(specimen)
    ids = [specimen.pk for specimen in specimens]
    take_free_cans(ids)
    if heading.stay:
        set_oven_times(actor=actor, specimen_ids=ids, values=heading.stay)
    else:
        refresh(specimen.sample_id for specimen in specimens)
    return specimens
