"""Why a service did nothing. Every message is for the user."""

from collections.abc import Sequence

from samples.models import Specimen


class Refused(Exception):
    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class NameTaken(Refused):
    """Another record has this code, name or number."""


class NearTwin(Refused):
    """A new name is very like one in use. It is taken once the person has seen this."""


class Forbidden(Refused):
    """The actor's role does not allow it."""


class Unavailable(Refused):
    """Nothing is wrong with the request, and it may succeed later."""


class Conflict(Refused):
    """The request was sound, but the records have moved on or stand in its way."""


class Stale(Conflict):
    def __init__(self, version: int, differences: Sequence[Sequence[str]]) -> None:
        both = "".join(f" {what} is now “{stored}”; you sent “{sent}”." for what, stored, sent in differences)
        super().__init__(f"Someone changed this record meanwhile, so nothing was saved.{both}")
        self.version = version


class CanInUse(Conflict):
    def __init__(self, holder: Specimen) -> None:
        sample = holder.sample
        super().__init__(
            f"Can {holder.can} is still in use: {sample.project} {sample.label}, "
            f"{holder.get_stage_display().lower()}. Weigh it out, void that test, or use another can.",
            field="can",
        )
