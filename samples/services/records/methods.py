"""Test methods, which an admin can copy and edit."""

from django.db.models import Q

from samples.accounts.models import Role
from samples.models import Approval, DensityMethod, Lab, Method, OutcomeMethod, Project
from samples.services import editing
from samples.services.base import Actor, write, writing
from samples.services.errors import Refused
from samples.services.refresh import refresh_where
from samples.soil.methods import BUILT_IN


def ensure_methods() -> None:
    """A new laboratory starts with the built-in methods."""
    if Method.objects.exists():
        return
    with writing():
        for method in BUILT_IN:
            defaults = {name: getattr(method, name) for name in method.__struct_fields__}
            defaults["least_masses"] = [[str(row.particle_mm), str(row.wet_g)] for row in method.least_masses]
            Method.objects.get_or_create(name=method.name, defaults=defaults)


def default_method() -> Method:
    ensure_methods()
    chosen = Lab.load().default_method
    return chosen if chosen and not chosen.retired else Method.objects.order_by("retired", "id")[0]


def _check_name(values: editing.Values, method_id: int | None) -> None:
    """Reports find an approved result's scope by its method's name, so a name stays with one method."""
    bearer = Method.by_name().get(values.get("name", ""))
    if bearer and bearer.pk != method_id and bearer.name != values["name"] and Approval.objects.exists():
        raise Refused(
            f"{bearer} once had this name, and results approved then still bear it. Choose another.",
            field="name",
        )


@write(Role.ADMIN)
def create_method(*, actor: Actor, values: editing.Values) -> Method:
    ensure_methods()
    _check_name(values, None)
    return editing.create(actor, Method(), values, "Added the method")


@write(Role.ADMIN)
def update_method(*, actor: Actor, method_id: int, values: editing.Values, version: int | None) -> Method:
    method = Method.objects.get(pk=method_id)
    if values.get("retired") and not Method.objects.filter(retired=False).exclude(pk=method_id).exists():
        raise Refused("This is the last method in use.", field="retired")
    _check_name(values, method_id)
    before = str(method.facts())  # as text, since 105.0 prints otherwise than 105
    editing.update(actor, method, values, "Changed the method", version=version)
    if str(method.facts()) != before:
        method.projects.update(changed_at=Project.change_time())  # the API gives them its name
        refresh_where(Q(project__method=method) | Q(tests__method=method) | Q(specimens__method=method))
    return method


@write(Role.ADMIN)
def update_density_method(*, actor: Actor, kind: str, values: editing.Values, version: int | None) -> None:
    editing.update(actor, DensityMethod.of(kind), values, "Changed the density method", version=version)


@write(Role.ADMIN)
def update_outcome_method(*, actor: Actor, kind: str, values: editing.Values, version: int | None) -> None:
    editing.update(actor, OutcomeMethod.of(kind), values, "Changed the method", version=version)
