"""Ordering, changing and cancelling for many samples: what cannot be done is passed over, with the reason."""

import hashlib
import json
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import NamedTuple

from samples.accounts.models import Role
from samples.models import Sample, Specimen, Test
from samples.services import editing
from samples.services.base import PAUSE_S, Actor, require_role
from samples.services.gathering import gathering
from samples.services.intake.changeable import why_retired
from samples.services.receipts import once
from samples.services.records.cancelling import cancel_tests
from samples.services.records.orders import order_tests

RETIRED = "retired"
_PER_TURN, _PER_SLOW_TURN = 400, 15  # slow ones may recalculate a boring for each test

# How many were done, and for each of the rest why not and its name.
_Turn = tuple[int, list[tuple[str, str]]]


class Outcome(NamedTuple):
    done: int
    passed_over: dict[str, list[str]]  # names, by the reason
    repeated: bool  # all of it was an earlier sending's


def _in_turns(
    actor: Actor,
    key: str,
    asked: object,
    ids: Sequence[int],
    size: int,
    turn: Callable[[Sequence[int]], _Turn],
) -> Outcome:
    """Each turn has its own receipt, so sending the form again finishes one that was cut short.

    The same form sent with other values, after Back, is another request.
    """
    require_role(actor, Role.TECHNICIAN)
    sent = hashlib.sha256(json.dumps([key, asked, ids], sort_keys=True, default=str).encode()).hexdigest()
    done, passed_over, repeats = 0, defaultdict(list), list[bool]()
    for start in range(0, len(ids), size):
        if repeats and not repeats[-1]:
            time.sleep(PAUSE_S)
        work = partial(turn, ids[start : start + size])
        (count, left), repeated = once(key=f"orders:{sent}:{start}", request=None, work=work)
        done += count
        repeats.append(repeated)
        for why, name in left:
            passed_over[why].append(name)
    return Outcome(done, dict(passed_over), bool(repeats) and all(repeats))


def order_many(
    *, actor: Actor, key: str, sample_ids: Sequence[int], values: editing.Values, another: bool
) -> Outcome:
    """A sample that has such a test, open or approved, gets `another` only if asked."""

    def turn(ids: Sequence[int]) -> _Turn:
        samples = Sample.objects.select_related("boring__project").in_bulk(ids)
        alike = Test.objects.filter(sample__in=ids, kind=values["kind"], external=False)
        approved = set() if another else set(alike.exclude(approval=None).values_list("sample", flat=True))
        wanted, left = [], []
        for sample in (samples[pk] for pk in ids if pk in samples):
            if why_retired(sample):
                left.append((RETIRED, sample.label))
            elif sample.pk in approved:
                left.append(("such a test is already approved", sample.label))
            else:
                wanted.append(sample.pk)
        tests, served = order_tests(actor=actor, sample_ids=wanted, values=values, another=another)
        return len(tests), left + [("such a test is already ordered", sample.label) for sample in served]

    return _in_turns(actor, key, ["order", values, another], sample_ids, _PER_TURN, turn)


def _name(test: Test) -> str:
    return f"{test.sample.label} ({test})"


def _still_open(ids: Sequence[int]) -> tuple[list[Test], list[tuple[str, str]]]:
    tests, left = [], []
    for test in Test.objects.filter(pk__in=ids).select_related("sample__boring__project").order_by("id"):
        if why_retired(test.sample):
            left.append((RETIRED, _name(test)))
        elif test.state not in Test.OPEN:
            left.append((f"already {test.state}", _name(test)))
        elif test.external:
            left.append(("not this laboratory’s work", _name(test)))
        else:
            tests.append(test)
    return tests, left


def change_many(*, actor: Actor, key: str, test_ids: Sequence[int], values: editing.Values) -> Outcome:
    """For values that bear on no result, so not for the method."""

    def turn(ids: Sequence[int]) -> _Turn:
        tests, left = _still_open(ids)
        with gathering():
            for test in tests:
                editing.update(actor, test, values, f"Changed the {test}", version=None, about=test.sample)
        return len(tests), left

    return _in_turns(actor, key, ["change", values], test_ids, _PER_TURN, turn)


def cancel_many(
    *, actor: Actor, key: str, test_ids: Sequence[int], reason: str, may_void: Collection[int] = ()
) -> Outcome:
    """`may_void` are the cans that the person agreed to void. A test with any other is passed over."""
    agreed = set(may_void)

    def turn(ids: Sequence[int]) -> _Turn:
        tests, left = _still_open(ids)
        cans = Specimen.objects.filter(test__in=ids, void_reason="").values_list("pk", "test")
        kept = {test_id for pk, test_id in cans if pk not in agreed}
        left += [
            ("started, with a can that you did not agree to void", _name(t)) for t in tests if t.pk in kept
        ]
        wanted = [test.pk for test in tests if test.pk not in kept]
        return cancel_tests(actor=actor, test_ids=wanted, reason=reason, void_cans=True), left

    size = _PER_SLOW_TURN if agreed else _PER_TURN
    return _in_turns(actor, key, ["cancel", reason, sorted(agreed)], test_ids, size, turn)
