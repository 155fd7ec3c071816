"""Weighings by can number, and their corrections."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from django.db.models import F, QuerySet
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers

from samples import models
from samples.accounts.models import Role
from samples.api.cans import CAN_NUMBER
from samples.api.endpoints import Call, operation, route
from samples.api.fields import Answer, DecimalText, Id, Moment, Noted, Record, Sent, named
from samples.api.paging import Paged, page, page_of
from samples.api.results import MOULD_FIELDS, ResultSerializer, result_of
from samples.services import backlog
from samples.services.bench.can_readings import SentReading
from samples.services.bench.can_weighings import notes_on, weigh_can
from samples.services.errors import Refused
from samples.services.intake.moulds import FullMould
from samples.services.receipts import once
from samples.services.records.weighings import WITHDRAWN, Kind, Source, Weighed, correct_weighing
from samples.soil.entry import can_key
from samples.soil.facts import Limit

_KEY, _REPLAYED = "Idempotency-Key", "Idempotent-Replayed"
_LONGEST_KEY = 128
_CLOCKS_DIFFER = timedelta(minutes=5)
_SAVING = {
    "role": Role.TECHNICIAN,
    "status": 201,
    "renamed": {"mass": "mass_g", "tare": "kind", "key": _KEY, **MOULD_FIELDS},
    "headers": (
        OpenApiParameter(
            _KEY,
            {"type": "string", "minLength": 1, "maxLength": _LONGEST_KEY},
            OpenApiParameter.HEADER,
            description="Any text that you have not used before, such as a UUID. "
            "However often a request is sent with it, the weighing is saved once.",
        ),
        OpenApiParameter(
            _REPLAYED,
            bool,
            OpenApiParameter.HEADER,
            description="Whether the weighing was saved by an earlier sending.",
            response=[201],
        ),
    ),
}


class Weighing(Answer, Record):
    sample = serializers.IntegerField()
    test = serializers.IntegerField()
    can = serializers.CharField()
    mass_g = DecimalText(
        source="grams", allow_null=True, help_text="Null for a withdrawal, or a file's unreadable text."
    )
    balance = serializers.CharField(allow_null=True)
    entered_by = serializers.CharField(allow_null=True, help_text="The login.")
    replaced_by = serializers.IntegerField(source="correction", allow_null=True)

    class Meta:
        model = models.Weighing
        fields: tuple[str, ...] = (
            *("id", "sample", "test", "specimen", "can", "kind", "mass_g", "source", "balance"),
            *("weighed_at", "entered_at", "entered_by", "replaces", "reason", "replaced_by"),
        )


class SavedWeighing(Noted, Weighing):
    result = ResultSerializer(help_text="The sample's result as it now stands, with its flags.")

    class Meta(Weighing.Meta):
        fields = (*Weighing.Meta.fields, "result")


class NewWeighing(Sent):
    can = serializers.CharField(max_length=50, help_text=CAN_NUMBER)
    kind = serializers.ChoiceField(Kind.values)
    mass_g = DecimalText(help_text="As the balance shows it. Wet and dry masses include the can.")
    sample = Id(required=False, help_text="Starts a can. Later on, it only checks that the can is the one.")
    test = Id(required=False, help_text="As `sample`, for one of its tests. Left out, it is a moisture test.")
    weighed_at = Moment(required=False, help_text="Left out, it is recorded as not known.")
    balance = serializers.CharField(required=False, max_length=100, help_text="A registered balance's name.")
    further = serializers.BooleanField(
        default=False, help_text="One more dry mass of a can that is already weighed out."
    )
    blows = serializers.IntegerField(required=False, help_text="Of a limits can, by the cup.")
    penetration_mm = DecimalText(required=False, help_text="Of a limits can, by the cone.")
    factor = DecimalText(required=False, help_text="With the penetration of a one-point test.")
    limit = serializers.ChoiceField(
        [limit.value for limit in Limit], required=False, help_text="`plastic` for a can of threads."
    )
    full_mould_g = DecimalText(required=False, help_text="Of a compaction can: the mould with its wet soil.")
    mould = serializers.CharField(
        required=False, max_length=50, help_text="Its number. Left out, it is the only one in the register."
    )
    empty_mould_g = DecimalText(required=False, help_text="In place of the register's.")
    mould_volume_cm3 = DecimalText(required=False, help_text="In place of the register's.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "full_mould_g" not in attrs and attrs.keys() & {"mould", *MOULD_FIELDS.values()}:
            raise serializers.ValidationError({"full_mould_g": "Send this with the rest of the mould."})
        return attrs

    def validate_weighed_at(self, moment: datetime) -> datetime:
        if moment > timezone.now() + _CLOCKS_DIFFER:
            raise serializers.ValidationError("This is in the future. Check the clock and the offset.")
        return moment


class Correction(Sent):
    mass_g = DecimalText(allow_null=True, help_text="Null withdraws the weighing.")
    reason = serializers.CharField(max_length=500)


class WeighingFilter(Paged):
    project = Id(required=False)
    sample = Id(required=False)
    test = Id(required=False)
    can = serializers.CharField(required=False, help_text=CAN_NUMBER)
    kind = serializers.ChoiceField(Kind.values, required=False)


def _weighings() -> QuerySet[Any]:
    return models.Weighing.objects.select_related("balance", "entered_by").annotate(
        sample=F("specimen__sample"),
        test=F("specimen__test"),
        can=F("specimen__can"),
        correction=F("replaced_by"),
    )


def _weighed(body: dict[str, Any]) -> Weighed:
    balance = None
    if name := body.get("balance"):
        balance = models.Balance.objects.filter(name=name).first()
        if balance is None:
            raise Refused(f"No balance is named “{name}”.", field="balance")
    return Weighed.parse(f"{body['mass_g']:f}", source=Source.API, balance=balance, at=body.get("weighed_at"))


def _reading(body: dict[str, Any]) -> SentReading:
    values = {name: body[name] for name in models.Specimen.READINGS if name in body}
    if "full_mould_g" not in body:
        return SentReading(values)
    own = body.get("empty_mould_g"), body.get("mould_volume_cm3")
    return SentReading(values, FullMould(body["full_mould_g"], body.get("mould", ""), *own))


def _saved_once(call: Call, save: Callable[[], models.Weighing]) -> models.Weighing:
    key = call.request.headers.get(_KEY)
    if key is None:
        pk, replayed = save().pk, False
    elif 0 < len(key) <= _LONGEST_KEY:
        sent = [call.request.path, call.body]
        pk, replayed = once(key=f"api:{call.actor.pk}:{key}", request=sent, work=lambda: save().pk)
    else:
        raise Refused(f"A key has from 1 to {_LONGEST_KEY} characters.", field=_KEY)
    call.answer_headers[_REPLAYED] = str(replayed).lower()
    weighing: models.Weighing = _weighings().get(pk=pk)
    if replayed:
        backlog.catch_up(pk=vars(weighing)["sample"])
    call.notes += notes_on(weighing)
    vars(weighing)["result"] = result_of(vars(weighing)["sample"])
    return weighing


@operation(page_of(Weighing), query=WeighingFilter)
def list_weighings(call: Call) -> dict[str, Any]:
    """List weighings, in the order entered.

    A correction is a new weighing, so `after` gives every mass that is new.
    """
    can, project = call.query.get("can"), call.query.get("project")
    where = {"specimen__can_key": can and can_key(can), "specimen__sample__project": project}
    return page(call, _weighings(), "sample", "test", "kind", **where)


@operation(SavedWeighing, body=NewWeighing, **_SAVING)
def add_weighing(call: Call) -> models.Weighing:
    """Weigh a can.

    A tare or a wet mass with `sample` or `test` starts a can, and a dry mass weighs it out. One started by
    its wet mass takes its registered tare. A doubtful or impossible mass is saved and flagged.
    Any of a limits or compaction can's masses may carry its reading.
    """
    body = call.body
    if "sample" in body:
        named(models.Sample.objects.only("pk"), body["sample"], "sample")
    test = named(models.Test.objects, body["test"], "test") if "test" in body else None
    return _saved_once(
        call,
        lambda: weigh_can(
            actor=call.actor,
            can=body["can"],
            kind=Kind(body["kind"]),
            weighed=_weighed(body),
            sample_id=body.get("sample"),
            test=test,
            further=body["further"],
            reading=_reading(body),
        ),
    )


@operation(Weighing)
def get_weighing(call: Call) -> Any:
    """Read a weighing."""
    return _weighings().get(pk=call.id)


@operation(SavedWeighing, body=Correction, **_SAVING)
def add_correction(call: Call) -> models.Weighing:
    """Correct or withdraw a weighing.

    The answer is a new weighing that replaces it. Both stay on record.
    """
    weighed, reason = WITHDRAWN if call.body["mass_g"] is None else _weighed(call.body), call.body["reason"]
    return _saved_once(
        call, lambda: correct_weighing(actor=call.actor, weighing_id=call.id, weighed=weighed, reason=reason)
    )


urlpatterns = [
    route("weighings/", get=list_weighings, post=add_weighing),
    route("weighings/<int:id>/", get=get_weighing),
    route("weighings/<int:id>/correction/", post=add_correction),
]
