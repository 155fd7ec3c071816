"""The base of every record that is stored as JSON inside a result or an approval."""

from typing import dataclass_transform

import msgspec


@dataclass_transform(frozen_default=True)
class Frozen(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    """Approvals leave defaults out, so a field's name and default never change; new fields get a default."""
