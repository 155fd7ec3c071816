"""The one more reading of a limits or compaction can, as the bench takes and mends it."""

from samples.accounts.models import Role
from samples.models import Specimen, Test, VolumeMeasurement
from samples.services import editing
from samples.services.base import Actor, write
from samples.services.bench.can_readings import SentReading
from samples.services.bench.offers import check_as_offered
from samples.services.errors import Refused
from samples.services.intake.bounds import fault
from samples.services.intake.changeable import changeable_specimen, live_sample
from samples.services.intake.moulds import mould_readings
from samples.services.records import specimens
from samples.services.records.non_plastic import state_non_plastic
from samples.services.records.orders import holder
from samples.soil.facts import NonPlastic, Purpose
from samples.soil.kinds import Kind

_NONE: editing.Values = {"limit": "", "blows": None, "penetration_mm": None, "factor": None}


def check_reading(reading: SentReading) -> None:
    """Before the can is weighed, so that a slip is not found only after its wet mass."""
    given = [(Specimen, name, value) for name, value in reading.values.items()]
    mould = mould_readings(reading.mould, Purpose.COMPACTION)[1] if reading.mould else {}
    for model, name, value in (*given, *((VolumeMeasurement, *each) for each in mould.items())):
        if why := fault(model, name, value):
            raise Refused(f"{editing.label(model, name)}, {value}: {why}", field="reading")
    if mould and mould["ring_wet_g"] <= mould["ring_g"]:
        raise Refused(
            f"{mould['ring_wet_g']:f} g is no more than the empty mould’s {mould['ring_g']:f} g. "
            "The full mould comes before the can’s wet mass.",
            field="reading",
        )


@write(Role.TECHNICIAN)
def set_reading(*, actor: Actor, specimen_id: int, reading: SentReading) -> Specimen:
    """In place of any that it has. An empty one changes nothing."""
    specimen = changeable_specimen(specimen_id)
    if reading.values:
        reason = "Corrected at the bench" if any(getattr(specimen, name) for name in _NONE) else ""
        values = {**_NONE, **reading.values}
        specimen = specimens.update_specimen(
            actor=actor, specimen_id=specimen_id, values=values, version=None, reason=reason
        )
    if reading.mould:
        specimens.set_mould(actor=actor, specimen_id=specimen_id, mould=reading.mould)
    return specimen


@write(Role.TECHNICIAN)
def state_not_rolled(*, actor: Actor, sample_id: int, test_id: int | None, taken_back: bool = False) -> Test:
    """With no test, it goes to the limits test that fits, or makes one, as a can would."""
    check_as_offered(sample_id, test_id, Kind.LIMITS, None)
    test = holder(live_sample(sample_id), None if test_id else Purpose.LIMITS, test_id)
    finding = None if taken_back else NonPlastic.NOT_ROLLED
    return state_non_plastic(actor=actor, test_id=test.pk, finding=finding)
