"""Ordering tests, and changing an order."""

from collections.abc import Sequence
from typing import NamedTuple

from samples.accounts.models import Role
from samples.models import Lab, Sample, Test
from samples.services import editing, progress
from samples.services.base import Actor, chunks, write
from samples.services.bulk import reserve_keys
from samples.services.errors import Conflict, Refused
from samples.services.gathering import gathering, store
from samples.services.intake.changeable import changeable_test, check_live
from samples.services.intake.fitting import fitting, made_by_can, new_test, why_no_can
from samples.services.refresh import refresh
from samples.soil.kinds import Kind

MOISTURE: editing.Values = {"kind": Kind.MOISTURE.value}  # what a sample gets when nothing is said


class Ordered(NamedTuple):
    tests: list[Test]
    passed_over: list[Sample]  # which had such a test open already


def _store(tests: Sequence[Test]) -> None:
    for test, pk in zip(tests, reserve_keys({Test: len(tests)}).get(Test, ()), strict=True):
        test.pk = pk
        store(test)


def add_orders(
    actor: Actor, orders: Sequence[tuple[Sample, editing.Values]], *, at_logging: bool = False
) -> list[Test]:
    """For services, which then refresh or restate. The usual test of a new sample needs no history."""
    if not orders:
        return []
    known, today = progress.by_sample({sample.pk for sample, _ in orders}), Lab.load().today()
    tests = [new_test(sample.pk, sample.project_id, known[sample.pk], today, **its) for sample, its in orders]
    with gathering():
        _store(tests)
        for test, (sample, values) in zip(tests, orders, strict=True):
            test.sample = sample
            if not (at_logging and values == MOISTURE):
                editing.validate(test, values)
                told = {name: value for name, value in values.items() if name != "kind"}
                editing.add(actor, test, told, f"Ordered the {test}", about=sample)
    return tests


def holding(cans: Sequence[tuple[Sample, str]]) -> list[Test]:
    """For services. The test for each can that names none, by its sample and purpose; made if need be."""
    known, found, made = progress.by_sample({sample.pk for sample, _ in cans}), [], list[Test]()
    today = None
    for sample, purpose in cans:
        tests = known[sample.pk]
        if why := why_no_can(sample, tests, purpose):
            raise Conflict(why)
        if (test := fitting(tests, purpose)) is None:
            today = today or Lab.load().today()
            made.append(test := new_test(sample.pk, sample.project_id, tests, today, **made_by_can(purpose)))
        test.sample = sample
        found.append(test)
    if made:
        with gathering():
            _store(made)
    return found


def holder(sample: Sample, purpose: str | None, test_id: int | None) -> Test:
    """For services. The test for one can, which may name its purpose, its test, both or neither."""
    if test_id is None:
        return holding([(sample, purpose or "natural")])[0]
    test = changeable_test(test_id)
    if test.sample_id != sample.pk:
        raise Refused(f"That test is of {test.sample.label}, not of {sample.label}.", field="test")
    if test.external:
        raise Refused("That test holds another laboratory’s results, and takes no can.", field="test")
    if purpose not in (None, test.purpose):
        raise Refused(f"A can of the {test} cannot have the purpose “{purpose}”.", field="purpose")
    return test


@write(Role.TECHNICIAN)
def order_tests(
    *, actor: Actor, sample_ids: Sequence[int], values: editing.Values, another: bool = False
) -> Ordered:
    """The same test on each sample. One that has such a test open gets `another` only if asked."""
    kind, orders, passed_over = values.get("kind", Kind.MOISTURE), [], []
    for ids in chunks(list(dict.fromkeys(sample_ids))):
        samples = Sample.objects.select_related("boring__project").in_bulk(ids)
        if len(samples) < len(ids):
            raise Sample.DoesNotExist
        alike = Test.objects.filter(sample__in=ids, kind=kind, external=False, state__in=Test.OPEN)
        served = set() if another else set(alike.values_list("sample_id", flat=True))
        for sample in (samples[pk] for pk in ids):
            check_live(sample)
            if sample.pk in served:
                passed_over.append(sample)
            else:
                orders.append((sample, values))
    tests = add_orders(actor, orders)
    progress.restate([test.sample_id for test in tests])
    return Ordered(tests, passed_over)


def _note_finder(test: Test, actor: Actor, *, found: bool) -> None:
    if test.kind != Kind.LIMITS:
        raise Refused("Only a limits test can find a soil non-plastic.", field="non_plastic")
    by = actor if found else None
    test.stated_by, test.stated_by_name = by, by.display_name if by else ""
    test.stated_on = Lab.load().today() if found else None


@write(Role.TECHNICIAN)
def update_test(
    *, actor: Actor, test_id: int, values: editing.Values, version: int | None, reason: str = ""
) -> Test:
    test = changeable_test(test_id)
    if values.get("kind", test.kind) != test.kind:
        raise Refused("A test keeps its kind. Cancel it, and order the other.", field="kind")
    before, action = (test.method_id, str(test.facts())), f"Changed the {test}"
    if values.get("non_plastic", test.non_plastic) != test.non_plastic:
        _note_finder(test, actor, found=bool(values["non_plastic"]))
    editing.update(actor, test, values, action, version=version, about=test.sample, reason=reason)
    if (test.method_id, str(test.facts())) != before:
        refresh([test.sample_id])
    return test
