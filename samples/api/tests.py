"""Tests: what was ordered on a sample, how far it has come, its result and its approval."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from samples import models
from samples.accounts.models import Role
from samples.api import results
from samples.api.editing import unless_stale
from samples.api.endpoints import Call, operation, route
from samples.api.fields import Answer, Change, Id, Record, Sent, named
from samples.api.outcomes import OtherOutcome, Outcome, outcome_fields
from samples.api.paging import Paged, page, page_of
from samples.api.projects import method_named
from samples.queries.joins import natural_w
from samples.services import backlog, progress
from samples.services.base import writing
from samples.services.errors import Refused
from samples.services.records import orders
from samples.services.records.cancelling import cancel_tests
from samples.services.records.non_plastic import state_non_plastic
from samples.services.review import decisions
from samples.soil.facts import NonPlastic
from samples.soil.kinds import Kind
from samples.soil.outcomes import unsigned

_ORDER = ("density", "method", "ordered_on", "due_on", "urgent", "schedule", "client_name")
_PARTICULARS = tuple(dict.fromkeys(name for names in models.Test.PARTICULARS.values() for name in names))
_KINDS = list(models.Test.TITLES)
_HELP = {
    "cone": {"help_text": "Of a limits test. Empty leaves it to the laboratory."},
    "effort": {"help_text": "Of a compaction test: `standard`, `modified`, or your own words."},
}


def _finding() -> serializers.ChoiceField:
    return serializers.ChoiceField(
        [each.value for each in NonPlastic],
        source="non_plastic",
        allow_blank=True,
        help_text="Why the technician finds the soil of a limits test non-plastic. Empty for no finding.",
    )


class _TestRecord(Record):
    method = serializers.CharField(
        required=False, allow_null=True, max_length=100, help_text="Its name. Null leaves it to the project."
    )

    def validate_method(self, name: str | None) -> models.Method | None:
        return None if name is None else method_named(name)


class Test(Answer, _TestRecord):
    values = results.Values(source="shown.values", help_text="A moisture test's means.")
    finding = _finding()
    outcome = Outcome(
        source="shown.outcome", allow_null=True, help_text="Of a limits or compaction test, once started."
    )
    other_outcomes = OtherOutcome(source="shown.other_outcomes", many=True)
    flags = results.Flag(source="shown.flags", many=True)
    specimens = results.Specimen(source="shown.specimens", many=True)
    other_results = results.OtherResult(source="shown.other_results", many=True)
    approval = results.Approval(allow_null=True, help_text="Without one, the result is a draft.")
    digest = serializers.CharField(help_text="Names this very result, for approving it.")

    class Meta:
        model = models.Test
        fields = (
            *("id", "project", "sample", "kind", "external", "state", *_ORDER, "cancel_reason"),
            *(*_PARTICULARS, "finding", "values", "outcome", "flags", "specimens"),
            *("other_results", "other_outcomes", "approval", "digest", "version"),
        )
        extra_kwargs = {"external": {"help_text": "It holds another laboratory's results."}, **_HELP}


class NewTest(Sent, _TestRecord):
    sample = Id()
    kind = serializers.ChoiceField(_KINDS)

    class Meta:
        model = models.Test
        fields = ("sample", "kind", *_ORDER, *_PARTICULARS)
        extra_kwargs = _HELP


class TestChange(Change, _TestRecord):
    cancelled = serializers.BooleanField(help_text="True cancels it, and needs a `reason`.")
    finding = _finding()

    class Meta:
        model = models.Test
        fields = (*_ORDER, *_PARTICULARS, "finding", "cancelled")
        extra_kwargs = _HELP


class TestFilter(Paged):
    project = Id(required=False)
    sample = Id(required=False)
    kind = serializers.ChoiceField(_KINDS, required=False)
    state = serializers.ChoiceField(models.Test.State.values, required=False)


def _tests() -> QuerySet[models.Test]:
    return models.Test.objects.select_related("sample__result", "approval", "method").defer(
        "approval__snapshot"
    )


def _outcomes(test: models.Test, fellows: Sequence[models.Test]) -> dict[str, Any]:
    """`fellows` are all its sample's tests."""
    natural, facts = natural_w(test.sample.result.assessment, fellows), test.assessment.facts
    signed = test.assessment.outcomes if test.approval_id else ()
    found = [
        outcome_fields(each, facts, natural, draft=each not in signed)
        for each in (*test.assessment.outcomes, *unsigned(test.assessment))
    ]
    if test.external:
        return {"outcome": None, "other_outcomes": found}
    return {"outcome": next(iter(found), None), "other_outcomes": []}


def _with_results(tests: Sequence[models.Test]) -> Sequence[models.Test]:
    fellows = progress.by_sample({t.sample_id for t in tests if t.external or t.kind == Kind.LIMITS})
    for test in tests:
        vars(test)["shown"] = results.assessed(test.assessment) | _outcomes(test, fellows[test.sample_id])
    return tests


def _read(test_id: int) -> models.Test:
    return _with_results([_tests().get(pk=test_id)])[0]


@operation(page_of(Test), query=TestFilter)
def list_tests(call: Call) -> dict[str, Any]:
    """List tests."""
    if "state" in call.query:  # the filter itself reads the results
        within = {"project": call.query.get("project"), "pk": call.query.get("sample")}
        backlog.catch_up(**{name: value for name, value in within.items() if value})
    found = page(call, _tests(), "project", "sample", "kind", "state")
    return found | {"items": _with_results(found["items"])}


@operation(Test, role=Role.TECHNICIAN, body=NewTest, status=201)
def order_test(call: Call) -> models.Test:
    """Order a test.

    It is a further one, even if the sample has a test of this kind.
    """
    sample = named(models.Sample.objects.only("pk"), call.body.pop("sample"), "sample")
    [test] = orders.order_tests(
        actor=call.actor, sample_ids=[sample.pk], values=call.body, another=True
    ).tests
    backlog.catch_up(pk=sample.pk)
    return _read(test.pk)


@operation(Test)
def get_test(call: Call) -> models.Test:
    """Read a test, with its result."""
    return _read(call.id)


@operation(Test, role=Role.TECHNICIAN, body=TestChange, renamed={"non_plastic": "finding"})
def change_test(call: Call) -> models.Test:
    """Change a test's order or particulars, find its soil non-plastic, or cancel it.

    A test that is approved or cancelled is refused, and so is cancelling one that has a can.
    """
    with unless_stale(call, models.Test) as (values, reason):
        cancelled, finding = values.pop("cancelled", None), values.pop("non_plastic", None)
        if cancelled is False and models.Test.objects.get(pk=call.id).cancel_reason:
            raise Refused("A cancelled test stays so. Order it again.", field="cancelled")
        if values:
            orders.update_test(actor=call.actor, test_id=call.id, values=values, version=None, reason=reason)
        if finding is not None:
            stated = NonPlastic(finding) if finding else None
            state_non_plastic(actor=call.actor, test_id=call.id, finding=stated)
        if cancelled:
            cancel_tests(actor=call.actor, test_ids=[call.id], reason=reason)
    backlog.catch_up(tests=call.id)
    return _read(call.id)


@operation(Test, role=Role.ENGINEER, body=results.NewApproval)
def approve_test(call: Call) -> models.Test:
    """Approve a test.

    Refused for the same reasons as a result, and for any warning that nobody has accepted. The sample's
    other tests stay as they are.
    """
    with writing(), results.unless_changed():
        decisions.approve(
            actor=call.actor, seen={models.Test.objects.get(pk=call.id).pk: call.body["digest"]}
        )
        return _read(call.id)


urlpatterns = [
    route("tests/", get=list_tests, post=order_test),
    route("tests/<int:id>/", get=get_test, patch=change_test),
    route("tests/<int:id>/approval/", post=approve_test),
]
