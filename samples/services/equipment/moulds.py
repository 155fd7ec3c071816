"""The register of moulds. A can keeps the mass and volume that it used, so nothing is rechecked."""

from samples.accounts.models import Role
from samples.models import Mould
from samples.services import editing
from samples.services.base import Actor, write


@write(Role.TECHNICIAN)
def create_mould(*, actor: Actor, values: editing.Values) -> Mould:
    return editing.create(actor, Mould(), values, "Registered the mould")


@write(Role.TECHNICIAN)
def update_mould(
    *, actor: Actor, mould_id: int, values: editing.Values, version: int | None, reason: str = ""
) -> Mould:
    mould = Mould.objects.get(pk=mould_id)
    editing.update(actor, mould, values, "Changed the mould", version=version, reason=reason)
    return mould


@write(Role.TECHNICIAN)
def retire_mould(*, actor: Actor, mould_id: int, reason: str) -> None:
    mould, reason = Mould.objects.get(pk=mould_id), editing.required_reason(reason)
    editing.update(actor, mould, {"retired": True}, "Retired the mould", version=None, reason=reason)


@write(Role.TECHNICIAN)
def restore_mould(*, actor: Actor, mould_id: int) -> None:
    mould = Mould.objects.get(pk=mould_id)
    editing.update(actor, mould, {"retired": False}, "Restored the mould", version=None)
