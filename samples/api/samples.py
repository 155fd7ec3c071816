"""Samples: what was logged about them. What follows from their tests is in results."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from samples import models
from samples.accounts.models import Role
from samples.api.editing import STAMPS, unless_stale
from samples.api.endpoints import Call, operation, route
from samples.api.fields import Change, Id, Noted, Record, Sent, named
from samples.api.paging import Followed, page, page_of
from samples.api.projects import key_of
from samples.services import backlog
from samples.services.base import writing
from samples.services.errors import Refused
from samples.services.intake.names import near_twin
from samples.services.records import samples
from samples.services.records.referrals import refer_samples
from samples.soil.flags import Code
from samples.soil.kinds import Kind

_REFERRAL = ("referred_to", "holds_oversize")


class _Logged:
    model = models.Sample
    fields: tuple[str, ...] = (
        *("boring", "reference", "sample_type", "client_id", "top_m", "bottom_m", "sampled_on"),
        *("received_on", "description", "uscs", "largest_particle_mm", "gs", "gs_measured", "saturated"),
        *(
            "e_max",
            "e_min",
            "rho_d_min",
            "rho_d_max",
            "salt_fraction",
            "condition",
            "arrival_remark",
            "storage",
        ),
        *_REFERRAL,
    )
    extra_kwargs = {
        "gs": {"help_text": "Assumed, unless `gs_measured`. Null leaves it to the project."},
        "saturated": {"help_text": "Null leaves it to the project's rule for the water table."},
        "rho_d_min": {"help_text": "Dry density, g/cm³."},
        "rho_d_max": {"help_text": "Dry density, g/cm³."},
        "holds_oversize": {"help_text": "With `referred_to`. Null takes it to be like that test's soil."},
    }


class _SampleRecord(Record):
    referred_to = Id(
        source="referred_to_id",
        required=False,
        allow_null=True,
        help_text="The compaction test that it is judged against.",
    )


class Sample(Noted, _SampleRecord):
    class Meta(_Logged):
        fields = ("id", "project", *_Logged.fields, "state", "retired", *STAMPS)


class NewSample(Sent, _SampleRecord):
    boring = Id()
    tests = serializers.ListField(
        child=serializers.ChoiceField(list(models.Test.TITLES)),
        default=[Kind.MOISTURE.value],
        max_length=20,
        help_text="The kinds of test to order.",
    )

    class Meta(_Logged):
        fields = (*_Logged.fields, "tests")


class SampleChange(Change, _SampleRecord):
    boring = Id(help_text="Another boring of the same project.")

    class Meta(_Logged):
        fields = (*_Logged.fields, "retired")


class SampleFilter(Followed):
    project = Id(required=False)
    boring = Id(required=False)
    reference = serializers.CharField(required=False, help_text="Exact, whatever the letter case.")
    state = serializers.ChoiceField(models.Sample.State.values, required=False)
    flag = serializers.ChoiceField(
        [code.value for code in Code], required=False, help_text="Has this flag, accepted or not."
    )
    retired = serializers.BooleanField(required=False)


def page_of_samples(call: Call, rows: QuerySet[models.Sample]) -> dict[str, Any]:
    flag, key = call.query.get("flag"), key_of(call.query.get("reference"))
    names = ("project", "boring", "state", "retired")
    if flag or call.query.get("state"):  # the filter itself reads the results
        backlog.catch_up(**{name: call.query[name] for name in ("project", "boring") if name in call.query})
    return page(call, rows, *names, key=key, flag_codes__contains=flag and f" {flag} ")


def _taken_referral(values: dict[str, Any]) -> dict[str, Any]:
    return {name: values.pop(name) for name in ("referred_to_id", "holds_oversize") if name in values}


def _refer(call: Call, sample_id: int, sent: dict[str, Any], reason: str = "") -> None:
    """What is not sent stays as it is."""
    if not sent:
        return
    sample = models.Sample.objects.get(pk=sample_id)
    test_id = sent.get("referred_to_id", sample.referred_to_id)
    if test_id is None and sent.get("holds_oversize") is not None:
        raise Refused("This is said only of a sample that is referred to a test.", field="holds_oversize")
    oversize = sent.get("holds_oversize", sample.holds_oversize)
    refer_samples(
        actor=call.actor, sample_ids=[sample_id], test_id=test_id, holds_oversize=oversize, reason=reason
    )


@operation(page_of(Sample), query=SampleFilter)
def list_samples(call: Call) -> dict[str, Any]:
    """List samples."""
    return page_of_samples(call, models.Sample.objects.all())


@operation(Sample, role=Role.TECHNICIAN, body=NewSample, status=201, renamed={"test": "referred_to"})
def add_sample(call: Call) -> models.Sample:
    """Log a sample.

    It needs a reference, a client's id or a top depth.
    """
    boring = named(models.Boring.objects, call.body.pop("boring"), "boring")
    orders = [{"kind": kind} for kind in call.body.pop("tests")]
    call.notes.append(near_twin(models.Sample(boring=boring), call.body))
    referral = _taken_referral(call.body)
    with writing():
        sample = samples.create_sample(actor=call.actor, boring_id=boring.pk, values=call.body, orders=orders)
        _refer(call, sample.pk, referral)
    return models.Sample.objects.get(pk=sample.pk)


@operation(Sample)
def get_sample(call: Call) -> models.Sample:
    """Read a sample."""
    return models.Sample.objects.get(pk=call.id)


@operation(Sample, role=Role.TECHNICIAN, body=SampleChange, renamed={"test": "referred_to"})
def change_sample(call: Call) -> models.Sample:
    """Change, retire or restore a sample.

    What an approved test rests on is refused until an engineer reopens that test.
    """
    with unless_stale(call, models.Sample) as (values, reason):
        retired, referral = values.pop("retired", None), _taken_referral(values)
        if "boring" in values:
            values["boring"] = named(models.Boring.objects, values["boring"], "boring")
        if retired is False:
            samples.restore_sample(actor=call.actor, sample_id=call.id)
        if values:
            samples.update_sample(
                actor=call.actor, sample_id=call.id, values=values, version=None, reason=reason
            )
        _refer(call, call.id, referral, reason)
        if retired:
            samples.retire_sample(actor=call.actor, sample_id=call.id, reason=reason)
        return models.Sample.objects.get(pk=call.id)


urlpatterns = [
    route("samples/", get=list_samples, post=add_sample),
    route("samples/<int:id>/", get=get_sample, patch=change_sample),
]
