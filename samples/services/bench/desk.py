"""Weighing in and out, with the can's number as the only link to the sample."""

from datetime import datetime, timedelta

from django.utils import timezone

from samples.accounts.models import Role
from samples.models import Specimen, Weighing
from samples.models.specimens import standing, weighings_of
from samples.queries.bench import scanned_sample_id
from samples.queries.can_tests import tests_in_can, voided_in
from samples.services import editing
from samples.services.base import Actor, write
from samples.services.bench.offers import check_as_offered
from samples.services.errors import Conflict, Refused
from samples.services.intake.changeable import changeable_specimen
from samples.services.intake.moulds import FullMould
from samples.services.intake.names import Cans
from samples.services.intake.repeats import refuse_repeat
from samples.services.records.specimens import start_specimen
from samples.services.records.weighings import Kind, Source, Weighed, add_weighing, finish
from samples.soil import kinds

_PROMPT = timedelta(minutes=1)  # too short a wait for a can to be emptied and filled again


class AlreadyWeighed(Conflict):
    """Sent again as a further weighing that names `dries`, the mass would be taken."""

    def __init__(self, specimen: Specimen, dries: list[Weighing]) -> None:
        last = dries[-1]
        by = f" by {last.entered_by.display_name}" if last.entered_by else ""
        super().__init__(
            f"{_place(specimen)} was already weighed out{by}: {last}, "
            f"entered {timezone.localtime(last.entered_at):%Y-%m-%d %H:%M}."
        )
        self.specimen, self.dries = specimen, len(dries)


def _place(specimen: Specimen) -> str:
    name, sample = str(specimen), specimen.sample
    return f"{name[0].upper()}{name[1:]} ({sample.boring.project} {sample.label})"


def void_words(can: str) -> str:
    if (void := voided_in(can)) is None:
        return ""
    sample = f"{void.sample.boring.project} {void.sample.label}"
    return f"Can {void.can} was last used for {sample}, and is void ({void.void_reason})."


def no_test_in(can: str) -> str:
    if words := void_words(can):
        return words
    twin = Cans(near=can).twin(can)
    return f"Nothing is in can {can.strip()}. {twin and f'{twin} '}Check the number, or weigh it in first."


def find_test(can: str) -> Specimen:
    """The specimen that a can's number or a sample's barcode stands for: its open one, or else its last."""
    editing.check_text(can, "can", 200)
    sample_id = scanned_sample_id(can)
    if sample_id is None:
        if found := tests_in_can(can, 1):
            return found[0]
        raise Refused(no_test_in(can), field="can")
    live = Specimen.objects.filter(sample=sample_id, void_reason="").order_by("id")
    tests = list(live.select_related("sample__boring__project"))
    tests = [test for test in tests if test.stage in Specimen.OPEN] or tests
    # A dish without a number has only its sample's barcode to go by.
    tests = [test for test in tests if not test.can] or tests
    if not tests:
        raise Refused(f"No sample with the barcode #{sample_id} has been weighed in.", field="can")
    if len(tests) > 1:
        raise Refused(
            f"{tests[0].sample.label} has several cans: {', '.join(map(str, tests))}. "
            "Enter the can's number, or use the sample's page.",
            field="can",
        )
    return tests[0]


@write(Role.TECHNICIAN)
def weigh_in(
    *,
    actor: Actor,
    sample_id: int,
    can: str = "",
    tare: Weighed | None = None,
    wet: Weighed | None = None,
    net: bool = False,
    values: editing.Values | None = None,
    mould: FullMould | None = None,
    test_id: int | None = None,
    kind: kinds.Kind = kinds.Kind.MOISTURE,
    cans_seen: int | None = None,
) -> Specimen:
    """Starts a specimen. With no tare the register's is used; with no wet mass the can waits for weigh_wet.

    `values` are its other fields. With no test, it goes to the one of this `kind` that fits, or makes one.
    `cans_seen` is how many cans the sender knew the test, or else the sample, to have.
    """
    check_as_offered(sample_id, test_id, kind, cans_seen)
    values = {**(values or {}), "can": can, "net": net}
    if test_id is None and kind is not kinds.Kind.MOISTURE:
        values = {**values, "purpose": kinds.KINDS[kind].purpose}
    return start_specimen(
        actor=actor, sample_id=sample_id, values=values, test_id=test_id, tare=tare, wet=wet, mould=mould
    )


def _can_was_free(specimen: Specimen, at: datetime) -> bool:
    """Whether the can's previous specimen, if it had one, was weighed out by then."""
    earlier = Specimen.objects.filter(can_key=specimen.can_key, pk__lt=specimen.pk).exclude(can_key="")
    previous = earlier.order_by("id").last()
    return previous is None or (
        previous.stage == Specimen.Stage.OUT and not previous.weighings.filter(entered_at__gt=at).exists()
    )


def _began_after(specimen: Specimen, weighings: list[Weighing], kind: Kind, weighed: Weighed) -> bool:
    """An entry that waited for the network may find its can already in use for another sample."""
    if (at := weighed.at) is None:
        return False
    now = timezone.now()
    began = min((weighing.weighed_at for weighing in weighings if weighing.weighed_at), default=None)
    if began is None:
        # A program may send a whole test afterwards, and a can's booking may have waited with its wet mass.
        doubtful = kind is Kind.DRY and weighed.source is not Source.API and at < specimen.created_at
    elif began <= now:
        return at < began
    else:
        # A start that is yet to come was timed by a wrong clock, and says nothing of which came first.
        doubtful = True
    return doubtful and now - at > _PROMPT and not _can_was_free(specimen, at)


def _test_for(specimen_id: int, kind: Kind, weighed: Weighed) -> tuple[Specimen, list[Weighing]]:
    specimen = changeable_specimen(specimen_id)
    weighings = weighings_of(specimen_id)
    if _began_after(specimen, weighings, kind, weighed):
        raise Conflict(
            f"{_place(specimen)} was weighed in after this mass was taken, so that is another specimen's."
        )
    return specimen, weighings


@write(Role.TECHNICIAN)
def weigh_wet(*, actor: Actor, wet: Weighed, specimen_id: int, despite_repeat: bool = False) -> Specimen:
    """The wet mass of a can that was tared in an earlier pass."""
    specimen, weighings = _test_for(specimen_id, Kind.WET, wet)
    add_weighing(actor, specimen, Kind.WET, wet, weighings)
    finish(specimen, weighings)
    if not despite_repeat:
        refuse_repeat(specimen)
    return specimen


def awaits_dry_mass(specimen: Specimen) -> bool:
    """An open row from paper or a file that never held its can does not: the number may mean another one."""
    return specimen.stage in Specimen.OPEN and (specimen.holds_can or not specimen.can)


@write(Role.TECHNICIAN)
def weigh_out(
    *, actor: Actor, dry: Weighed, specimen_id: int, dries_seen: int | None = None, further: bool = False
) -> Specimen:
    """`dries_seen` is how many dry weighings the sender knew of.

    A can that is weighed out and has not gone back in the oven takes another mass only as `further`.
    """
    specimen, weighings = _test_for(specimen_id, Kind.DRY, dry)
    dries = [weighing for weighing in standing(weighings) if weighing.kind == Kind.DRY]
    unseen = dries_seen is not None and len(dries) > dries_seen
    if unseen or not (further or awaits_dry_mass(specimen)):
        if dries:
            raise AlreadyWeighed(specimen, dries)
        raise Conflict(f"{_place(specimen)} was not weighed in at the bench. Check that it is the right one.")
    add_weighing(actor, specimen, Kind.DRY, dry, weighings)
    finish(specimen, weighings)
    return specimen
