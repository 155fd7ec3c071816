"""The base of every record that is stored as JSON inside a result or an approval."""

import msgspec


class Frozen(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    """Approvals leave defaults out, so a field's name and default never change; new fields get a default."""
