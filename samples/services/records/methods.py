"""Test methods, which an admin can copy and edit."""

from django.db.models import Q

from samples.accounts.models import Role
from samples.models import Lab, Method, Project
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


@write(Role.ADMIN)
def create_method(*, actor: Actor, values: editing.Values) -> Method:
    ensure_methods()
    return editing.create(actor, Method(), values, "Added the method")


@write(Role.ADMIN)
def update_method(*, actor: Actor, method_id: int, values: editing.Values, version: int | None) -> Method:
    method = Method.objects.get(pk=method_id)
    if values.get("retired") and not Method.objects.filter(retired=False).exclude(pk=method_id).exists():
        raise Refused("This is the last method in use.", field="retired")
    if editing.update(actor, method, values, "Changed the method", version=version):
        method.projects.update(changed_at=Project.change_time())  # the API gives them its name
        refresh_where(Q(project__method=method) | Q(tests__method=method) | Q(specimens__method=method))
    return method
