"""Recording and correcting masses."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from django.utils import timezone

from samples.accounts.models import Role
from samples.formats.balance import read_mass
from samples.formats.errors import Unreadable
from samples.models import Balance, Specimen, Weighing
from samples.models.specimens import standing
from samples.services import audit, editing
from samples.services.base import Actor, write
from samples.services.errors import Conflict, Refused
from samples.services.facts import correction_words
from samples.services.gathering import store
from samples.services.intake.changeable import changeable_specimen, check_in_use
from samples.services.intake.equipment import put_on
from samples.services.intake.repeats import refuse_repeat
from samples.services.intake.stages import settle, uncount_dry
from samples.services.refresh import refresh

Kind = Weighing.Kind
Source = Weighing.Source


@dataclass(frozen=True)
class Weighed:
    """A mass on its way to becoming a weighing."""

    text: str
    grams: Decimal | None
    source: Source = Source.TYPED
    balance: Balance | None = None
    at: datetime | None = None  # None where the time of weighing is not known

    @classmethod
    def parse(
        cls,
        text: str,
        *,
        source: Source = Source.TYPED,
        balance: Balance | None = None,
        at: datetime | None = None,
        field: str = "mass",
    ) -> "Weighed":
        try:
            mass = read_mass(text)
        except Unreadable as error:
            raise Refused(str(error), field=field) from error
        if mass.from_balance and source is Source.TYPED:
            source = Source.BALANCE
        return cls(" ".join(text.split()), mass.grams, source, balance, at)

    @classmethod
    def registered(cls, grams: Decimal | None) -> "Weighed | None":
        return None if grams is None else cls(f"{grams:f}", grams, Source.REGISTER)

    def taken_at(self, moment: datetime) -> "Weighed":
        return replace(self, at=moment)


WITHDRAWN = Weighed("", None)


def _save(actor: Actor, weighing: Weighing, weighed: Weighed) -> None:
    weighing.text, weighing.grams, weighing.source = weighed.text, weighed.grams, weighed.source
    weighing.weighed_at, weighing.entered_by = weighed.at, actor
    put_on(weighed.balance, weighing, weighing.specimen.tested_on)
    if (old := weighing.replaces) and (old.balance, old.weighed_at) == (weighed.balance, weighed.at):
        weighing.calibration_due = old.calibration_due
    editing.check_text(weighed.text, "mass", 200)
    store(weighing)


def add_weighing(
    actor: Actor,
    specimen: Specimen,
    kind: Kind,
    weighed: Weighed,
    earlier: list[Weighing],
    *,
    reason: str = "",
    confirmed: str = "",
) -> Weighing:
    """For services, which then settle and refresh. `earlier` is the specimen's weighings, and gains this."""
    check_in_use(weighed.balance)
    taken = [weighing for weighing in standing(earlier) if weighing.kind == kind]
    if kind is Kind.TARE and specimen.net:
        raise Refused(f"The masses of {specimen} are net, so it takes no tare.", field="tare")
    if taken and kind is not Kind.DRY:
        raise Conflict(f"{kind.label} of {specimen} is already {taken[0]}. Correct that weighing instead.")
    position = taken[-1].position + 1 if taken else 1
    weighing = Weighing(specimen=specimen, kind=kind, position=position, reason=reason, confirmed=confirmed)
    _save(actor, weighing, weighed)
    earlier.append(weighing)
    looked_up = weighed.source is Source.REGISTER
    action = f"Took the tare of {specimen} from the register" if looked_up else f"Weighed {specimen}"
    changes = [(kind.label, "", str(weighing))]
    audit.record(actor, action, specimen.sample, changes=changes, reason=correction_words(weighing))
    return weighing


def finish(specimen: Specimen, weighings: list[Weighing] | None = None) -> None:
    """For services, after any change to a test."""
    settle(specimen, weighings)
    refresh([specimen.sample_id])


@write(Role.TECHNICIAN)
def weigh(*, actor: Actor, specimen_id: int, kind: Kind, weighed: Weighed) -> Weighing:
    """A first tare or wet mass, or one more dry mass."""
    specimen = changeable_specimen(specimen_id)
    weighings = list(specimen.weighings.order_by("id"))
    weighing = add_weighing(actor, specimen, kind, weighed, weighings)
    finish(specimen, weighings)
    if kind is Kind.WET:
        refuse_repeat(specimen)
    return weighing


def _dried_since(weighing: Weighing) -> bool:
    """If so, the soil that this weighing saw is gone, and a correction cannot be a new weighing of it."""
    if weighing.kind == Kind.TARE:
        return False
    dries = [w for w in standing(weighing.specimen.weighings.order_by("id")) if w.kind == Kind.DRY]
    taken = dries.index(weighing) + 1 if weighing in dries else 0
    return len(dries) > taken or weighing.specimen.dryings.filter(dries_before__gte=taken).exists()


def why_replaced(old: Weighing) -> str:
    """Empty unless a correction has taken its place."""
    if (later := Weighing.objects.filter(replaces=old).first()) is None:
        return ""
    return f"Someone has already corrected {old} to {later if later.text else 'nothing'}."


def replace_weighing(
    actor: Actor, old: Weighing, weighed: Weighed, reason: str, confirmed: str = ""
) -> Weighing:
    """For services, which then settle and refresh. `old` was read with its specimen and sample."""
    if why := why_replaced(old):
        raise Conflict(f"{why} Nothing was saved.")
    if not old.text:
        raise Conflict("This weighing was withdrawn. Enter a new one instead.")
    check_in_use(weighed.balance)
    if confirmed != Weighing.Confirmed.REWEIGHED:
        # The same weighing, read again: it keeps its time and its balance.
        weighed = replace(weighed, at=old.weighed_at, balance=weighed.balance or old.balance)
    elif _dried_since(old):
        weighed = replace(weighed, at=old.weighed_at)
    elif weighed.at is None:
        weighed = replace(weighed, at=timezone.now())
    new = Weighing(specimen=old.specimen, kind=old.kind, position=old.position, replaces=old)
    new.reason, new.confirmed = editing.required_reason(reason), confirmed
    if not weighed.text:
        uncount_dry(old.specimen, old, standing(old.specimen.weighings.order_by("id")))
    _save(actor, new, weighed)
    action = f"{'Corrected' if weighed.text else 'Withdrew'} a weighing of {old.specimen}"
    changes = [(old.get_kind_display(), str(old), str(new))]
    audit.record(actor, action, old.specimen.sample, changes=changes, reason=correction_words(new))
    return new


@write(Role.TECHNICIAN)
def correct_weighing(
    *, actor: Actor, weighing_id: int, weighed: Weighed, reason: str, confirmed: str = ""
) -> Weighing:
    """WITHDRAWN takes a weighing back, as when it was entered for the wrong can."""
    old = Weighing.objects.get(pk=weighing_id)
    old.specimen = changeable_specimen(old.specimen_id)
    new = replace_weighing(actor, old, weighed, reason, confirmed)
    finish(old.specimen)
    return new
