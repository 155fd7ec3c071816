"""The kinds of test that a client can order, and the one table of how they differ."""

from enum import StrEnum
from typing import NamedTuple

from samples.soil.frozen import Frozen


class Kind(StrEnum):
    MOISTURE = "moisture"
    LIMITS = "limits"
    COMPACTION = "compaction"
    OTHER = "other"


class Rules(NamedTuple):
    title: str
    purpose: str  # of its specimens
    rests_on_gs: bool  # and on the saturation; a specimen with a volume does in any test


KINDS = {
    Kind.MOISTURE: Rules("Moisture content", "natural", rests_on_gs=True),
    Kind.LIMITS: Rules("Atterberg limits", "limits", rests_on_gs=False),
    Kind.COMPACTION: Rules("Compaction", "compaction", rests_on_gs=True),
    Kind.OTHER: Rules("Other", "other", rests_on_gs=True),
}
KIND_OF_PURPOSE = {rules.purpose: kind for kind, rules in KINDS.items()}


class TestKey(Frozen):
    """Names a test within its sample. Results of version 0.1.0 hold only the first test of each kind."""

    kind: Kind = Kind.MOISTURE
    number: int = 1  # among the sample's tests of this kind
    external: bool = False  # another laboratory's

    @property
    def title(self) -> str:
        if self.external:
            return "Another laboratory’s results"
        return KINDS[self.kind].title + (f" {self.number}" if self.number > 1 else "")

    def __str__(self) -> str:
        """Within a sentence."""
        if self.external:
            return "other laboratory’s test"
        return f"{self.kind} test" + (f" {self.number}" if self.number > 1 else "")


FIRST_MOISTURE = TestKey()
EXTERNAL = TestKey(external=True)
