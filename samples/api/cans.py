"""The register of cans. A can need not be in it to be weighed."""

from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from rest_framework import serializers

from samples.accounts.models import Role
from samples.api.editing import STAMPS, unless_stale
from samples.api.endpoints import Call, operation, route
from samples.api.fields import Change, Day, DecimalText, Noted, Record, Sent
from samples.api.paging import Followed, page, page_of
from samples.models import Container, RegisteredTare
from samples.services import editing
from samples.services.base import writing
from samples.services.equipment import cans
from samples.services.errors import Refused
from samples.services.intake.names import near_twin
from samples.soil.entry import can_key

CAN_NUMBER = "However it is written: a12, A 12 and A-12 are one can."
_RENAMED = {"grams": "tare_g"}


class Can(Noted, Record):
    tare_g = DecimalText(allow_null=True, help_text="The latest registered tare.")
    weighed_on = Day(allow_null=True)

    class Meta:
        model = Container
        fields = ("id", "number", "tare_g", "weighed_on", "lid_g", "retired", *STAMPS)


class NewCan(Sent, Record):
    tare_g = DecimalText(required=False, help_text="Registers a tare. Earlier ones stay on record.")
    weighed_on = Day(required=False, help_text="The day of `tare_g`. Today, if it is left out.")

    class Meta:
        model = Container
        fields: tuple[str, ...] = ("number", "tare_g", "weighed_on", "lid_g")


class CanChange(Change, NewCan):
    class Meta(NewCan.Meta):
        fields = (*NewCan.Meta.fields, "retired")


class CanFilter(Followed):
    number = serializers.CharField(required=False, help_text=CAN_NUMBER)
    retired = serializers.BooleanField(required=False)


def _cans() -> QuerySet[Container]:
    latest = RegisteredTare.objects.filter(container=OuterRef("pk")).reverse()[:1]
    return Container.objects.annotate(
        tare_g=Subquery(latest.values("grams")), weighed_on=Subquery(latest.values("weighed_on"))
    )


def _change(call: Call, pk: int, values: dict[str, Any], reason: str = "") -> Container:
    tare_g, day, retired = (values.pop(name, None) for name in ("tare_g", "weighed_on", "retired"))
    if day and tare_g is None:
        raise Refused("Send the tare that was weighed on that day.", field="tare_g")
    if retired is False:
        cans.restore_can(actor=call.actor, container_id=pk)
    can = cans.update_can(actor=call.actor, container_id=pk, values=values, version=None, reason=reason)
    if tare_g is not None:
        cans.register_tare(actor=call.actor, number=can.number, grams=tare_g, weighed_on=day)
    if retired:
        cans.retire_can(actor=call.actor, container_id=pk, reason=reason)
    return _cans().get(pk=pk)


@operation(page_of(Can), query=CanFilter)
def list_cans(call: Call) -> dict[str, Any]:
    """List the registered cans."""
    number = call.query.get("number")
    return page(call, _cans(), "retired", key=number and can_key(number))


@operation(Can, role=Role.TECHNICIAN, body=NewCan, status=201, renamed=_RENAMED)
def add_can(call: Call) -> Container:
    """Register a can."""
    with writing():
        editing.validate(Container(number=call.body["number"]))  # refuses one that is already there
        call.notes.append(near_twin(Container(), call.body))
        [can] = cans.add_run(actor=call.actor, first=call.body["number"])
        return _change(call, can.pk, call.body)


@operation(Can)
def get_can(call: Call) -> Container:
    """Read a can."""
    return _cans().get(pk=call.id)


@operation(Can, role=Role.TECHNICIAN, body=CanChange, renamed=_RENAMED)
def change_can(call: Call) -> Container:
    """Register a new tare, or change, retire or restore a can."""
    with unless_stale(call, Container) as (values, reason):
        return _change(call, call.id, values, reason)


urlpatterns = [
    route("cans/", get=list_cans, post=add_can),
    route("cans/<int:id>/", get=get_can, patch=change_can),
]
