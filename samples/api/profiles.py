"""The ground stratum by stratum and unit by unit, in SI units. It is worked out when it is read."""

from typing import Any

from rest_framework import serializers

from samples import models
from samples.api.endpoints import Call, operation, route
from samples.api.fields import Answer, DecimalText
from samples.api.paging import Paged, page
from samples.queries import profiles
from samples.queries.dossiers import in_order
from samples.soil import profile as ground
from samples.soil.quantities import QUANTITIES
from samples.soil.stress import Level, Step, Stresses, stresses
from samples.soil.units import Units

_NAMES = (*ground.OF_LINES, *ground.OF_LIMITS)
_NO_STRATA = "The boring has no strata."


class Spread(Answer):
    """Not rounded."""

    count = serializers.IntegerField()
    min = serializers.FloatField()
    mean = serializers.FloatField()
    max = serializers.FloatField()
    assumed = serializers.IntegerField(help_text="How many rest on an assumed Gs or saturation.")
    drafts = serializers.IntegerField(help_text="How many are not approved.")
    warned = serializers.IntegerField(help_text="How many have a warning that nobody has accepted.")


class _Summary(Answer):
    def get_fields(self) -> dict[str, serializers.Field]:
        named = {name: QUANTITIES[Units.SI][name] for name in _NAMES}
        said = {name: ", ".join(filter(None, (each.words, each.unit))) for name, each in named.items()}
        return {
            **super().get_fields(),
            **{name: Spread(allow_null=True, help_text=f"{words}.") for name, words in said.items()},
            "non_plastic": serializers.IntegerField(help_text="Limits tests that found it so."),
            "left_out": serializers.IntegerField(help_text="Results that do not count, for an error."),
        }


class StratumSummary(_Summary):
    top_m = DecimalText()
    bottom_m = DecimalText()
    description = serializers.CharField()
    unit = serializers.CharField()


class UnitSummary(_Summary):
    unit = serializers.CharField()
    borings = serializers.ListField(child=serializers.CharField(), help_text="Their names.")


class Layer(Answer):
    """The ground between a level and the one above it."""

    quantity = serializers.CharField(help_text="`gamma` or `gamma_sat`.")
    value = serializers.FloatField(help_text="kN/m³.")
    count = serializers.IntegerField(help_text="Of the results in this mean; 0 where the value was entered.")


class Stress(Answer):
    """Between two levels each stress is linear."""

    depth_m = DecimalText()
    total_kpa = serializers.FloatField()
    pore_kpa = serializers.FloatField()
    effective_kpa = serializers.FloatField()
    assumed = serializers.BooleanField(
        help_text="A unit weight above it is entered or rests on an assumption."
    )
    draft = serializers.BooleanField(
        help_text="A unit weight above it rests on a result that is not approved."
    )
    layer = Layer(allow_null=True, help_text="Null at the surface.")


class BoringProfile(Answer):
    boring = serializers.IntegerField()
    name = serializers.CharField()
    water_table_m = DecimalText(allow_null=True)
    strata = StratumSummary(many=True)
    units = UnitSummary(many=True, help_text="Within this boring.")
    outside = serializers.IntegerField(help_text="Results that lie in no stratum.")
    stress = Stress(many=True, help_text="At the surface, the water table and each stratum's foot, if known.")
    lacking = serializers.CharField(help_text="Why `stress` ends above the last stratum's foot; else empty.")


class ProjectProfile(Answer):
    project = serializers.IntegerField()
    units = UnitSummary(many=True, help_text="Of the whole project, on every page.")
    borings = BoringProfile(many=True, help_text="A page of those that have strata.")
    next = serializers.URLField(allow_null=True, help_text="The next page, or null on the last.")


def _summary(summary: ground.Summary) -> dict[str, Any]:
    known = {
        name: each._asdict() | {"min": each.least, "max": each.greatest}
        for name, each in summary.spreads.items()
    }
    return dict.fromkeys(_NAMES) | known | {"non_plastic": summary.non_plastic, "left_out": summary.errors}


def _units(found: list[ground.BoringProfile]) -> list[dict[str, Any]]:
    return [
        {"unit": each.name, "borings": each.borings, **_summary(each.summary)}
        for each in ground.units_of(found)
    ]


def _stress(level: Level, step: Step | None) -> dict[str, Any]:
    count = step.mean_of.count if step and step.mean_of else 0
    return {
        **level._asdict(),
        **{f"{name}_kpa": getattr(level, name) for name in ("total", "pore", "effective")},
        "layer": step and {"quantity": step.quantity, "value": step.weight, "count": count},
    }


def _lacking(found: Stresses) -> str:
    if found.lack:
        return f"{found.lack.in_words(Units.SI)} {found.lack.remedy}"
    return "" if found.steps else _NO_STRATA


def _boring(pk: int, profile: ground.BoringProfile) -> dict[str, Any]:
    found, names = stresses(profile), ("top_m", "bottom_m", "description", "unit")
    return {
        "boring": pk,
        "name": profile.boring.name,
        "water_table_m": profile.boring.water_table_m,
        "strata": [
            {name: getattr(stratum, name) for name in names} | _summary(summary)
            for stratum, summary in profile.strata
        ],
        "units": _units([profile]),
        "outside": profile.outside,
        "stress": list(map(_stress, found.levels, (None, *found.steps))),
        "lacking": _lacking(found),
    }


@operation(BoringProfile)
def get_boring_profile(call: Call) -> dict[str, Any]:
    """Read a boring's results by stratum, and its stresses."""
    boring = models.Boring.objects.get(pk=call.id)
    return _boring(boring.pk, profiles.of_boring(boring, models.Lab.load())[0])


@operation(ProjectProfile, query=Paged)
def get_project_profile(call: Call) -> dict[str, Any]:
    """Read a project's results by unit, and the profiles of its borings."""
    project = models.Project.objects.get(pk=call.id)
    borings = in_order(profiles.logged(project.pk))
    found = profiles.of_borings(borings, models.Lab.load())
    by_id = {boring.pk: profile for boring, profile in zip(borings, found, strict=True)}
    some = page(call, profiles.logged(project.pk).only("pk"))
    return {
        "project": project.pk,
        "units": _units(found),
        "borings": [_boring(each.pk, by_id[each.pk]) for each in some["items"] if each.pk in by_id],
        "next": some["next"],
    }


urlpatterns = [
    route("borings/<int:id>/profile/", get=get_boring_profile),
    route("projects/<int:id>/profile/", get=get_project_profile),
]
