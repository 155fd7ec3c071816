"""Tests: what was ordered on a sample, how far it has come, its result and its approval."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from samples import models
from samples.accounts.models import Role
from samples.api import results
from samples.api.editing import unless_stale
from samples.api.endpoints import Call, operation, route
from samples.api.fields import Answer, Change, Id, Record, Sent, named
from samples.api.paging import Paged, page, page_of
from samples.api.projects import method_named
from samples.services import backlog
from samples.services.base import writing
from samples.services.errors import Refused
from samples.services.records import orders
from samples.services.records.cancelling import cancel_tests
from samples.services.review import decisions

_ORDER = ("density", "method", "ordered_on", "due_on", "urgent", "schedule", "client_name")
_KINDS = list(models.Test.TITLES)


class _TestRecord(Record):
    method = serializers.CharField(
        required=False, allow_null=True, max_length=100, help_text="Its name. Null leaves it to the project."
    )

    def validate_method(self, name: str | None) -> models.Method | None:
        return None if name is None else method_named(name)


class Test(Answer, _TestRecord):
    values = results.Values(source="shown.values", help_text="A moisture test's means.")
    flags = results.Flag(source="shown.flags", many=True)
    specimens = results.Specimen(source="shown.specimens", many=True)
    other_results = results.OtherResult(source="shown.other_results", many=True)
    approval = results.Approval(allow_null=True, help_text="Without one, the result is a draft.")
    digest = serializers.CharField(help_text="Names this very result, for approving it.")

    class Meta:
        model = models.Test
        fields = (
            *("id", "project", "sample", "kind", "external", "state", *_ORDER, "cancel_reason"),
            *("values", "flags", "specimens", "other_results", "approval", "digest", "version"),
        )
        extra_kwargs = {"external": {"help_text": "It holds another laboratory's results."}}


class NewTest(Sent, _TestRecord):
    sample = Id()
    kind = serializers.ChoiceField(_KINDS)

    class Meta:
        model = models.Test
        fields = ("sample", "kind", *_ORDER)


class TestChange(Change, _TestRecord):
    cancelled = serializers.BooleanField(help_text="True cancels it, and needs a `reason`.")

    class Meta:
        model = models.Test
        fields = (*_ORDER, "cancelled")


class TestFilter(Paged):
    project = Id(required=False)
    sample = Id(required=False)
    kind = serializers.ChoiceField(_KINDS, required=False)
    state = serializers.ChoiceField(models.Test.State.values, required=False)


def _tests() -> QuerySet[models.Test]:
    return models.Test.objects.select_related("sample__result", "approval", "method").defer(
        "approval__snapshot"
    )


def _with_result(test: models.Test) -> models.Test:
    vars(test)["shown"] = results.assessed(test.assessment)
    return test


def _read(test_id: int) -> models.Test:
    return _with_result(_tests().get(pk=test_id))


@operation(page_of(Test), query=TestFilter)
def list_tests(call: Call) -> dict[str, Any]:
    """List tests."""
    if "state" in call.query:  # the filter itself reads the results
        within = {"project": call.query.get("project"), "pk": call.query.get("sample")}
        backlog.catch_up(**{name: value for name, value in within.items() if value})
    found = page(call, _tests(), "project", "sample", "kind", "state")
    return found | {"items": [_with_result(test) for test in found["items"]]}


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


@operation(Test, role=Role.TECHNICIAN, body=TestChange)
def change_test(call: Call) -> models.Test:
    """Change a test's order, or cancel it.

    A test that is approved or cancelled is refused, and so is cancelling one that has a can.
    """
    with unless_stale(call, models.Test) as (values, reason):
        cancelled = values.pop("cancelled", None)
        if cancelled is False and models.Test.objects.get(pk=call.id).cancel_reason:
            raise Refused("A cancelled test stays so. Order it again.", field="cancelled")
        if values:
            orders.update_test(actor=call.actor, test_id=call.id, values=values, version=None, reason=reason)
        if cancelled:
            cancel_tests(actor=call.actor, test_ids=[call.id], reason=reason)
    backlog.catch_up(tests=call.id)
    return _read(call.id)


@operation(Test, role=Role.ENGINEER, body=results.NewApproval)
def approve_test(call: Call) -> models.Test:
    """Approve a test.

    Refused for the same reasons as a result. The sample's other tests stay as they are.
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
