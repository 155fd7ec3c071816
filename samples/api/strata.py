"""A boring's strata, which are read and replaced as one list."""

from typing import Any

from rest_framework import serializers

from samples import models
from samples.accounts.models import Role
from samples.api.endpoints import Call, operation, route
from samples.api.fields import Answer, DecimalText, Id, Sent
from samples.services.intake.strata import MOST_STRATA
from samples.services.records.strata import set_strata
from samples.soil import facts

_UNIT = "Its name ties strata across borings, whatever the letter case."
_ASSUMED = "In kN/m³, as an engineer assumes it {} the water table. Null leaves it to the measured mean."


class _Stratum(serializers.Serializer):
    top_m = DecimalText()
    bottom_m = DecimalText()
    description = serializers.CharField(required=False, allow_blank=True)
    unit = serializers.CharField(required=False, allow_blank=True, help_text=_UNIT)
    gamma = DecimalText(required=False, allow_null=True, help_text=_ASSUMED.format("above"))
    gamma_sat = DecimalText(required=False, allow_null=True, help_text=_ASSUMED.format("below"))


class LoggedStratum(Answer, _Stratum):
    pass


class NewStratum(Sent, _Stratum):
    pass


class Strata(Answer):
    version = serializers.IntegerField(help_text="The boring's.")
    strata = LoggedStratum(many=True)


class StrataChange(Sent):
    version = Id(help_text="The version that you read. Any other than the stored one is refused.")
    strata = serializers.ListField(child=NewStratum(), max_length=MOST_STRATA)

    def to_internal_value(self, data: Any) -> Any:
        """An error names only the field `strata`, so its message says which of them it is about."""
        try:
            return super().to_internal_value(data)
        except serializers.ValidationError as error:
            detail: Any = error.detail
            if isinstance(by_place := detail.get("strata"), dict):
                detail["strata"] = [
                    f"Stratum {place + 1}{'' if name == 'non_field_errors' else f', {name}'}: {texts[0]}"
                    for place, faults in by_place.items()
                    for name, texts in (
                        faults if isinstance(faults, dict) else {"non_field_errors": faults}
                    ).items()
                ]
            raise


@operation(Strata)
def get_strata(call: Call) -> models.Boring:
    """Read a boring's strata."""
    return models.Boring.objects.get(pk=call.id)


@operation(
    Strata, role=Role.TECHNICIAN, body=StrataChange, renamed=dict.fromkeys(NewStratum().fields, "strata")
)
def replace_strata(call: Call) -> models.Boring:
    """Replace a boring's strata.
    Only an engineer may enter, change, move or leave out a `gamma` or `gamma_sat`.
    """
    strata = [facts.Stratum(**each) for each in call.body["strata"]]
    return set_strata(actor=call.actor, boring_id=call.id, strata=strata, version=call.body["version"])


urlpatterns = [route("borings/<int:id>/strata/", get=get_strata, put=replace_strata)]
