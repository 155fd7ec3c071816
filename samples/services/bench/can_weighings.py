"""A weighing from a program, which knows a can's number and nothing of the test that is in it."""

from typing import NamedTuple

from samples.accounts.models import Role
from samples.models import Specimen, Test, Weighing
from samples.queries.can_tests import rival_of, tests_in_can
from samples.services import editing
from samples.services.base import Actor, write
from samples.services.bench import desk
from samples.services.bench.can_readings import SentReading, add_reading
from samples.services.errors import CanInUse, Conflict, Refused
from samples.services.intake.names import Cans
from samples.services.intake.repeats import repeat_of
from samples.services.intake.stages import holder_of
from samples.services.records import specimens, weighings
from samples.services.records.weighings import Kind, Weighed


class _Named(NamedTuple):
    """What the sender says that the can is for."""

    sample_id: int | None
    test_id: int | None

    def fits(self, specimen: Specimen) -> bool:
        return self.sample_id in (None, specimen.sample_id) and self.test_id in (None, specimen.test_id)


def _weigh_out(actor: Actor, can: str, dry: Weighed, named: _Named, further: bool) -> Specimen:
    if not (found := tests_in_can(can, 1)):
        raise Conflict(desk.no_test_in(can), field="can")
    specimen = found[0]
    if not named.fits(specimen):
        # A row that never held the can is reached by naming its sample.
        rival = None if specimen.holds_can else rival_of(specimen)
        if rival is None or not named.fits(rival):
            raise Conflict(
                f"Can {specimen.can} was last used for the {specimen.test} of {specimen.sample.label}.",
                field="test" if named.test_id else "sample",
            )
        specimen = rival
    return desk.weigh_out(actor=actor, specimen_id=specimen.pk, dry=dry, further=further)


def _weigh_in(
    actor: Actor, can: str, kind: Kind, weighed: Weighed, named: _Named, reading: SentReading
) -> Specimen:
    if (holder := holder_of(can)) is None:
        if named.sample_id is None:
            raise Refused(f"Can {can} is not in use. To start it, name its sample.", field="sample")
        if any(reading) and named.test_id is None:
            raise Refused("Name the limits or compaction test that this reading is for.", field="test")
        tare, wet = (weighed, None) if kind is Kind.TARE else (None, weighed)
        return specimens.start_specimen(
            actor=actor,
            sample_id=named.sample_id,
            test_id=named.test_id,
            values={"can": can, **reading.values},
            mould=reading.mould,
            tare=tare,
            wet=wet,
            despite_repeat=True,
        )
    if not named.fits(holder):
        raise CanInUse(holder)
    add_reading(actor, holder, reading)
    if kind is Kind.WET:
        return desk.weigh_wet(actor=actor, specimen_id=holder.pk, wet=weighed, despite_repeat=True)
    weighings.weigh(actor=actor, specimen_id=holder.pk, kind=kind, weighed=weighed)
    return holder


@write(Role.TECHNICIAN)
def weigh_can(
    *,
    actor: Actor,
    can: str,
    kind: Kind,
    weighed: Weighed,
    sample_id: int | None,
    further: bool,
    test: Test | None = None,
    reading: SentReading | None = None,
) -> Weighing:
    """`sample_id` or `test` starts a specimen in a free can, and otherwise must be that of the can's.

    One that repeats another is stored, since released programs rely on that; `notes_on` then says so.
    """
    editing.check_text(can, "can", None)
    if test and sample_id not in (None, test.sample_id):
        raise Refused(f"That test is of another sample, {test.sample.label}.", field="test")
    named = _Named(test.sample_id, test.pk) if test else _Named(sample_id, None)
    reading = reading or SentReading({})
    if kind is Kind.DRY:
        specimen = _weigh_out(actor, can, weighed, named, further)
        add_reading(actor, specimen, reading)
    elif further:
        raise Refused("Only a dry mass can be a further one.", field="further")
    else:
        specimen = _weigh_in(actor, can, kind, weighed, named, reading)
    return specimen.weighings.filter(kind=kind).latest("id")


def notes_on(weighing: Weighing) -> list[str]:
    """What a person would have been told before it was stored."""
    if weighing.kind == Kind.DRY or weighing.replaces_id:
        return []
    test = weighing.specimen
    return [Cans(near=test.can).twin(test.can), repeat_of(test)]
