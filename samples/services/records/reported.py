"""Voiding one of another laboratory's results."""

from samples.accounts.models import Role
from samples.models import ReportedResult
from samples.services import audit, editing
from samples.services.base import Actor, write
from samples.services.errors import Conflict
from samples.services.gathering import store
from samples.services.importing.restatements import VOIDED, as_voided, described
from samples.services.intake.changeable import changeable_test
from samples.services.refresh import refresh


@write(Role.TECHNICIAN)
def void_reported(*, actor: Actor, result_id: int, reason: str) -> None:
    result = ReportedResult.objects.select_related("sample").get(pk=result_id)
    if result.void_reason:
        raise Conflict(f"This result was voided: {result.void_reason}")
    changeable_test(result.sample.tests.get(external=True).pk)
    result.void_reason, facts = editing.required_reason(reason), result.facts()
    result.save(update_fields=["void_reason"])
    changes = [("Result", described(facts), "voided")]
    entry = audit.entry(
        actor, "Voided a reported result", result.sample, changes=changes, reason=result.void_reason
    )
    entry.replaced = [[VOIDED, as_voided(facts)]]
    store(entry)
    refresh([result.sample_id])
