"""Projects and borings."""

from typing import Any

from rest_framework import serializers

from samples import models
from samples.accounts.models import Role
from samples.api.editing import STAMPS, unless_stale
from samples.api.endpoints import Call, operation, route
from samples.api.fields import Change, Id, Noted, Record, Sent, named
from samples.api.paging import Followed, page, page_of
from samples.models.site import folded
from samples.services.errors import Refused
from samples.services.intake.names import near_twin
from samples.services.records import projects
from samples.services.records.methods import ensure_methods
from samples.soil.units import SYSTEMS, Units

_PROJECT = (
    *("code", "name", "client", "client_reference", "site"),
    *("client_address", "client_contact", "order_number", "paper"),
    *("method", "units", "densities", "default_gs", "saturated_below_water"),
    *("least_compaction_pct", "most_below_optimum", "most_above_optimum"),
)
_BORING = ("name", "kind", "ground_level_m", "water_table_m", "easting", "northing")
ANY_CASE = "Exact, whatever the letter case."


def method_named(name: str) -> models.Method:
    ensure_methods()
    in_use = {method.name: method for method in models.Method.objects.filter(retired=False)}
    if name not in in_use:
        raise Refused(f"The methods in use are: {'; '.join(in_use)}.", field="method")
    return in_use[name]


class _System(serializers.ChoiceField):
    def get_attribute(self, instance: models.Project) -> str:
        return Units(instance.units).by_weight.value


class _Densities(serializers.BooleanField):
    def get_attribute(self, instance: models.Project) -> bool:
        return instance.units == Units.MG


def _with_stored_units(sent: dict[str, Any], before: str) -> dict[str, Any]:
    """`units` and `densities` are stored as one choice, and each leaves the other as it was."""
    values = dict(sent)
    if values.keys() & {"units", "densities"}:
        system = values.get("units", Units(before).by_weight.value)
        densities = values.pop("densities", before == Units.MG)
        values["units"] = Units.MG.value if densities and system == Units.SI else system
    return values


class _ProjectRecord(Record):
    units = _System([(system, models.Project.UNITS[system]) for system in SYSTEMS], required=False)
    densities = _Densities(
        required=False,
        help_text="While `units` is `si`, pages and reports give densities in Mg/m³. No number here changes.",
    )
    method = serializers.CharField(required=False, max_length=100, help_text="The test method's name.")

    def validate_method(self, name: str) -> models.Method:
        return method_named(name)


class Project(Noted, _ProjectRecord):
    class Meta:
        model = models.Project
        fields = ("id", *_PROJECT, "retired", *STAMPS)


class NewProject(Sent, _ProjectRecord):
    class Meta:
        model = models.Project
        fields = _PROJECT


class ProjectChange(Change, _ProjectRecord):
    class Meta:
        model = models.Project
        fields = (*_PROJECT, "retired")


class ProjectFilter(Followed):
    code = serializers.CharField(required=False, help_text=ANY_CASE)
    retired = serializers.BooleanField(required=False)


class Boring(Noted, Record):
    class Meta:
        model = models.Boring
        fields = ("id", "project", *_BORING, "retired", *STAMPS)


class NewBoring(Sent, Record):
    project = Id()

    class Meta:
        model = models.Boring
        fields = ("project", *_BORING)


class BoringChange(Change, Record):
    class Meta:
        model = models.Boring
        fields = (*_BORING, "retired")


class BoringFilter(Followed):
    project = Id(required=False)
    name = serializers.CharField(required=False, help_text=ANY_CASE)
    retired = serializers.BooleanField(required=False)


def key_of(text: str | None) -> str | None:
    return text and folded(text)


@operation(page_of(Project), query=ProjectFilter)
def list_projects(call: Call) -> dict[str, Any]:
    """List projects."""
    rows = models.Project.objects.select_related("method")
    return page(call, rows, "retired", key=key_of(call.query.get("code")))


@operation(Project, role=Role.TECHNICIAN, body=NewProject, status=201)
def add_project(call: Call) -> models.Project:
    """Add a project."""
    call.notes.append(near_twin(models.Project(), call.body))
    values = _with_stored_units(call.body, models.Lab.load().default_units)
    return projects.create_project(actor=call.actor, values=values)


@operation(Project)
def get_project(call: Call) -> models.Project:
    """Read a project."""
    return models.Project.objects.get(pk=call.id)


@operation(Project, role=Role.TECHNICIAN, body=ProjectChange)
def change_project(call: Call) -> models.Project:
    """Change, retire or restore a project."""
    with unless_stale(call, models.Project) as (values, reason):
        values = _with_stored_units(values, models.Project.objects.get(pk=call.id).units)
        return projects.update_project(
            actor=call.actor, project_id=call.id, values=values, version=None, reason=reason
        )


@operation(page_of(Boring), query=BoringFilter)
def list_borings(call: Call) -> dict[str, Any]:
    """List borings."""
    return page(call, models.Boring.objects.all(), "project", "retired", key=key_of(call.query.get("name")))


@operation(Boring, role=Role.TECHNICIAN, body=NewBoring, status=201)
def add_boring(call: Call) -> models.Boring:
    """Add a boring."""
    project = named(models.Project.objects, call.body.pop("project"), "project")
    call.notes.append(near_twin(models.Boring(project=project), call.body))
    return projects.create_boring(actor=call.actor, project_id=project.pk, values=call.body)


@operation(Boring)
def get_boring(call: Call) -> models.Boring:
    """Read a boring."""
    return models.Boring.objects.get(pk=call.id)


@operation(Boring, role=Role.TECHNICIAN, body=BoringChange)
def change_boring(call: Call) -> models.Boring:
    """Change, retire or restore a boring."""
    with unless_stale(call, models.Boring) as (values, reason):
        return projects.update_boring(
            actor=call.actor, boring_id=call.id, values=values, version=None, reason=reason
        )


urlpatterns = [
    route("projects/", get=list_projects, post=add_project),
    route("projects/<int:id>/", get=get_project, patch=change_project),
    route("borings/", get=list_borings, post=add_boring),
    route("borings/<int:id>/", get=get_boring, patch=change_boring),
]
