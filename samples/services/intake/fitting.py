"""Which of a sample's tests a can is for."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from samples.models import Sample, Test
from samples.soil.kinds import EXTERNAL, KIND_OF_PURPOSE, Kind

THEIRS = {"external": True, "implied": True}  # the test that holds another laboratory's results


def _is_unfinished(test: Test) -> bool:
    return (
        test.state in (Test.State.WAITING, Test.State.IN_PROGRESS) or test.returned_for == Test.Return.REPEAT
    )


def fitting(tests: Sequence[Test], purpose: str) -> Test | None:
    """For a can that names no test: the first of its kind that is unfinished, or else the latest open one."""
    kind = KIND_OF_PURPOSE[purpose]
    own = [test for test in tests if test.kind == kind and not test.external]
    own = [test for test in own if not (test.approval_id or test.cancel_reason)]
    return next(filter(_is_unfinished, own), own[-1] if own else None)


def why_no_can(sample: Sample, tests: Sequence[Test], purpose: str) -> str:
    """Empty if a can that names no test is taken. It makes a test only while none is approved."""
    test = fitting(tests, purpose)
    if (test and test.state != Test.State.CANCELLED) or not any(each.approval_id for each in tests):
        return ""
    kind = KIND_OF_PURPOSE[purpose]
    return (
        f"{sample.label} is approved, and has no open {kind} test. "
        "Order one, or have an engineer reopen the approved test."
    )


def why_no_result(sample: Sample, tests: Sequence[Test], kind: Kind) -> str:
    """The same for another laboratory's result. Its limits or curve leave our own approved tests alone."""
    approved = [test for test in tests if test.approval_id]
    theirs = next(
        (test for test in tests if test.key == EXTERNAL and test.state != Test.State.CANCELLED), None
    )
    if not approved or ((theirs or kind is not Kind.MOISTURE) and theirs not in approved):
        return ""
    return f"{sample.label} is approved. An engineer must reopen it before it can take another result."


def new_test(sample_id: int, project_id: int, tests: list[Test], today: date, **values: Any) -> Test:
    """Unsaved, and numbered after the sample's `tests`, which gain it."""
    test = Test(sample_id=sample_id, project_id=project_id, **{"ordered_on": today, **values})
    like = (each.number for each in tests if (each.kind, each.external) == (test.kind, test.external))
    test.number = max(like, default=0) + 1
    test.derive()
    tests.append(test)
    return test


def made_by_can(purpose: str) -> dict[str, Any]:
    """The values of the test that a can makes. A sample whose moisture can is voided waits for another."""
    kind = KIND_OF_PURPOSE[purpose]
    return {"kind": kind.value, "implied": kind is not Kind.MOISTURE}
