"""What the changes of all records share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from samples.api.endpoints import Call
from samples.models.base import Editable
from samples.services import editing
from samples.services.base import writing
from samples.services.errors import Stale
from samples.services.intake.names import near_twin

STAMPS = ("version", "changed_at")


@contextmanager
def unless_stale(call: Call, model: type[Editable]) -> Iterator[tuple[dict[str, Any], str]]:
    """The values and the reason that were sent. The services called inside succeed or fail together."""
    values = dict(call.body)
    version, reason = values.pop("version"), values.pop("reason", "")
    with writing():
        record = model._default_manager.get(pk=call.id)
        if record.version != version:
            own = {name: value for name, value in values.items() if hasattr(record, name)}
            raise Stale(record.version, editing.differences(record, own))
        # The names of a sample's new boring are not looked at: only its id is known here.
        call.notes.append(near_twin(record, {name: values[name] for name in values.keys() - {"boring"}}))
        yield values, reason
