"""A boring's strata, which are saved as one list."""

from collections.abc import Sequence
from decimal import Decimal

from samples.accounts.models import Role
from samples.models import Boring
from samples.services import audit, editing
from samples.services.base import Actor, write
from samples.services.errors import Forbidden, Stale
from samples.services.gathering import store
from samples.services.intake import strata as rules
from samples.services.intake.changeable import live_boring
from samples.services.records.projects import update_boring
from samples.services.refresh import refresh_where
from samples.soil.facts import Stratum
from samples.soil.units import Units

_MOST_DIFFERENCES = 4  # in one message


def may_assume(actor: Actor) -> bool:
    """Whether they may enter, change or remove a stratum's unit weights."""
    return actor is None or actor.has_role(Role.ENGINEER)


def _refuse_if_stale(boring: Boring, version: int | None, changes: Sequence[audit.Change]) -> None:
    if changes and version is not None and version != boring.version:
        both = [(what, stored or "none", sent or "none") for what, stored, sent in changes]
        raise Stale(boring.version, both[:_MOST_DIFFERENCES])


@write(Role.TECHNICIAN)
def set_strata(*, actor: Actor, boring_id: int, strata: Sequence[Stratum], version: int | None) -> Boring:
    """`version` is the boring's, as the sender saw it."""
    boring = live_boring(boring_id)
    before, units = boring.strata, Units(boring.project.units)
    after = rules.with_rows(before, rules.checked(strata, units))
    if not (changes := rules.changes(before, after, units)):
        return boring
    _refuse_if_stale(boring, version, changes)
    if not may_assume(actor) and (why := rules.disturbed_weight(before, after, units)):
        raise Forbidden(why)
    boring.strata = after
    boring.version += 1
    store(boring)
    entry = audit.entry(actor, "Changed the strata", boring, changes=changes)
    entry.replaced = rules.replaced(before, after)
    store(entry)
    if [each.as_logged() for each in before] != [each.as_logged() for each in after]:
        refresh_where(boring=boring)
    return boring


@write(Role.TECHNICIAN)
def set_ground(
    *, actor: Actor, boring_id: int, strata: Sequence[Stratum], water_table_m: Decimal | None, version: int
) -> bool:
    """The strata and the water table together, or neither. Whether anything changed."""
    boring, water = live_boring(boring_id), {"water_table_m": water_table_m}
    before, units = boring.strata, Units(boring.project.units)
    changes = editing.differences_as_typed(boring, water)
    changes += rules.changes(before, rules.with_rows(before, strata), units)
    _refuse_if_stale(boring, version, changes)
    set_strata(actor=actor, boring_id=boring_id, strata=strata, version=None)
    update_boring(actor=actor, boring_id=boring_id, values=water, version=None)
    return bool(changes)
