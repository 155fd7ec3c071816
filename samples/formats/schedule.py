"""A client's schedule of tests, as a file gives it."""

from datetime import date
from enum import StrEnum

from msgspec import Struct


class Work(StrEnum):
    """What a client can ask for that is done here."""

    MOISTURE = "moisture"
    DENSITY = "density"
    LIMITS = "limits"
    COMPACTION = "compaction"


class Status(StrEnum):
    OPEN = "open"
    DONE = "done"
    CANCELLED = "cancelled"


class ScheduledTest(Struct, frozen=True):
    line: int
    sample_id: int  # among the file's samples
    name: str  # the client's own
    schedule: str = ""
    due_on: date | None = None
    urgent: bool = False
    status: Status = Status.OPEN
    status_words: str = ""  # as the file has it, with any reason
    # What the file has a result of for this row's sample. Of compaction, only at this row's effort.
    results: frozenset[Work] = frozenset()
