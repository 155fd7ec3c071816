"""The finding that a soil has no plastic limit, or cannot be tested at all."""

from samples.models import Test
from samples.services.base import Actor
from samples.services.records.orders import update_test
from samples.soil.facts import NonPlastic


def state_non_plastic(*, actor: Actor, test_id: int, finding: NonPlastic | None) -> Test:
    """None takes the finding back. To say it again changes nothing."""
    values = {"non_plastic": finding.value if finding else ""}
    return update_test(actor=actor, test_id=test_id, values=values, version=None)
