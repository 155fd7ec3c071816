"""Cancelling tests."""

from collections.abc import Sequence

from samples.accounts.models import Role
from samples.models import Specimen, Test
from samples.services import audit, editing, progress
from samples.services.base import Actor, chunks, write
from samples.services.errors import Conflict
from samples.services.gathering import gathering, store
from samples.services.intake.changeable import check_changeable
from samples.services.records.non_plastic import state_non_plastic
from samples.services.records.specimens import void_specimen
from samples.soil.wording import some_of


@write(Role.TECHNICIAN)
def cancel_tests(*, actor: Actor, test_ids: Sequence[int], reason: str, void_cans: bool = False) -> int:
    """All or none. Cans that have been weighed are voided only if `void_cans` says so. Returns how many."""
    reason, count = editing.required_reason(reason), 0
    for ids in chunks(sorted(set(test_ids))):
        for weighed in Specimen.objects.filter(test__in=ids, void_reason="") if void_cans else ():
            why = f"The test was cancelled: {reason}"[: editing.REASON_LENGTH]
            void_specimen(actor=actor, specimen_id=weighed.pk, reason=why)
        for found in Test.objects.filter(pk__in=ids).exclude(non_plastic=""):  # or it would stay a result
            state_non_plastic(actor=actor, test_id=found.pk, finding=None)
        tests = list(Test.objects.filter(pk__in=ids).select_related("sample__boring__project"))
        if len(tests) < len(ids):
            raise Test.DoesNotExist
        if can := Specimen.objects.filter(test__in=ids, void_reason="").order_by("id").first():
            check_changeable(can.test)
            cans = [str(each) for each in can.test.specimens.filter(void_reason="").order_by("id")]
            raise Conflict(f"{can.test.label} has been started, with {some_of(cans)}. Nothing was cancelled.")
        with gathering():
            for test in tests:
                _cancel(actor, test, reason)
        progress.restate([test.sample_id for test in tests])
        count += len(tests)
    return count


def _cancel(actor: Actor, test: Test, reason: str) -> None:
    check_changeable(test)
    if test.external:
        raise Conflict(f"{test.label} cannot be cancelled. Undo the import that brought it.")
    test.cancel_reason, test.returned_for = reason, ""
    test.version += 1
    store(test)
    audit.record(actor, f"Cancelled the {test}", test.sample, reason=reason)
