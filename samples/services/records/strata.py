"""A boring's strata, which are saved as one list."""

from collections.abc import Sequence

from samples.accounts.models import Role
from samples.models import Boring
from samples.services import audit
from samples.services.base import Actor, write
from samples.services.errors import Stale
from samples.services.gathering import store
from samples.services.intake import strata as rules
from samples.services.intake.changeable import live_boring
from samples.services.refresh import refresh_where
from samples.soil.facts import Stratum


@write(Role.TECHNICIAN)
def set_strata(*, actor: Actor, boring_id: int, strata: Sequence[Stratum], version: int | None) -> Boring:
    """`version` is the boring's, as the sender saw it."""
    boring = live_boring(boring_id)
    before, after = boring.strata, rules.checked(strata)
    if not (changes := rules.changes(before, after)):
        return boring
    if version is not None and version != boring.version:
        raise Stale(boring.version, changes)
    boring.strata = after
    boring.version += 1
    store(boring)
    entry = audit.entry(actor, "Changed the strata", boring, changes=changes)
    entry.replaced = rules.replaced(before, after)
    store(entry)
    if [each.as_logged() for each in before] != [each.as_logged() for each in after]:
        refresh_where(boring=boring)
    return boring
