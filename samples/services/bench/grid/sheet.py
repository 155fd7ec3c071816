"""A typed sheet, once its cells are read."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from samples.models import Balance, Project, Test
from samples.services import editing
from samples.services.bench.grid.matching import Target
from samples.services.grid_rows import TypedRow
from samples.services.intake.equipment import Equipment
from samples.services.intake.tares import Register
from samples.services.records.weighings import Weighed
from samples.soil.facts import Mass, Purpose, SampleFacts, SpecimenFacts


@dataclass(frozen=True)
class Heading:
    """What the top of the sheet says about all its rows."""

    tested_on: date | None = None
    tested_by: str = ""
    purpose: Purpose = Purpose.NATURAL
    net: bool = False
    gs_measured: bool = False
    equipment: Equipment = field(default_factory=Equipment)
    dry_balance: Balance | None = None  # where the dry masses were weighed on another
    stay: editing.Values = field(default_factory=dict)  # oven, in_at and out_at, if times were written down

    def balance(self, column: str) -> Balance | None:
        return (self.dry_balance if column.startswith("dry") else None) or self.equipment.balance

    def finder(self, whole: "Whole") -> dict[str, Any]:
        """Who found the soil non-plastic, and when, if this sheet is the first to say so."""
        new = whole.values.get("non_plastic") not in (None, whole.test.non_plastic)
        return {"stated_by_name": self.tested_by, "stated_on": self.tested_on} if new else {}


@dataclass(eq=False)
class Whole:
    """A limits or compaction test, stored or unsaved, with what the sheet says of it as a whole."""

    target: Target
    test: Test
    values: dict[str, Any] = field(default_factory=dict)
    rows: list[TypedRow] = field(default_factory=list)


@dataclass(frozen=True)
class PaperTest:
    row: TypedRow
    target: Target
    values: editing.Values  # of the specimen
    tare: Weighed | None
    wet: Weighed | None
    dries: list[Weighed]
    volume: editing.Values | None  # of its VolumeMeasurement
    finishes: SpecimenFacts | None = None  # a stored can. The row then keeps only what that lacks
    other_oven: bool = False  # than the sheet's, whose temperature and times are then not this can's
    whole: Whole | None = None

    def masses(self) -> SpecimenFacts:
        tare, wet = (Mass(each.text, each.grams) if each else None for each in (self.tare, self.wet))
        dries = tuple(Mass(each.text, each.grams) for each in self.dries)
        return SpecimenFacts(0, self.values["can"], net=self.values["net"], tare=tare, wet=wet, dries=dries)


@dataclass(frozen=True)
class Sheet:
    project: Project
    heading: Heading
    tests: list[PaperTest]
    register: Register
    stored: dict[int, SampleFacts]  # of the samples that were matched
    ordered: dict[int, list[Test]]  # their tests
    wholes: list[Whole]

    @property
    def targets(self) -> list[Target]:
        return list(dict.fromkeys(each.target for part in (self.tests, self.wholes) for each in part))
