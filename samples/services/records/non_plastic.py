"""The finding that a soil has no plastic limit, or cannot be tested at all."""

from samples.accounts.models import Role
from samples.models import Lab, Test
from samples.services import editing
from samples.services.base import Actor, write
from samples.services.errors import Refused
from samples.services.intake.changeable import changeable_test
from samples.services.refresh import refresh
from samples.soil.facts import NonPlastic
from samples.soil.kinds import Kind


@write(Role.TECHNICIAN)
def state_non_plastic(*, actor: Actor, test_id: int, finding: NonPlastic | None) -> Test:
    """None takes the finding back. To say it again changes nothing."""
    test, value = changeable_test(test_id), finding.value if finding else ""
    if test.kind != Kind.LIMITS:
        raise Refused("Only a limits test can find a soil non-plastic.", field="non_plastic")
    if test.non_plastic != value:
        by = actor if finding else None
        test.stated_by, test.stated_by_name = by, by.display_name if by else ""
        test.stated_on = Lab.load().today() if finding else None
        action = f"Changed the {test}"
        editing.update(actor, test, {"non_plastic": value}, action, version=None, about=test.sample)
        refresh([test.sample_id])
    return test
