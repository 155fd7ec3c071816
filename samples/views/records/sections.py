"""What a sample's page says of each of its tests."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from samples.models import Sample, Test
from samples.queries.joins import natural_w
from samples.queries.results import with_haste
from samples.queries.sample import Can, cans_of
from samples.queries.standing import Standing
from samples.reports import notes
from samples.soil import display, parts
from samples.soil.checks.checklist import Check, Status, checklist
from samples.soil.facts import SampleFacts
from samples.soil.kinds import KINDS, Kind, TestKey
from samples.soil.outcomes import WORKINGS
from samples.soil.readings import reading_words
from samples.soil.results import Line
from samples.soil.thresholds import Thresholds
from samples.soil.units import Units
from samples.views.common import Request
from samples.views.records.outcomes import Shown, outcomes_of
from samples.views.records.used import Used, used_by
from samples.views.review.decisions import decision_contexts
from samples.views.review.rows import density_wanting


@dataclass
class Section:
    test: Test
    cans: list[Can]
    editable: bool
    decision: dict[str, Any]
    thresholds: Thresholds
    outcomes: list[Shown]

    @property
    def facts(self) -> SampleFacts:
        return self.test.assessment.facts

    @property
    def takes_cans(self) -> bool:
        return self.editable and not self.test.external

    @property
    def takes_readings(self) -> bool:
        return self.test.kind in WORKINGS and not self.test.external

    @property
    def lacks_readings(self) -> bool:
        of_limits = self.test.kind == Kind.LIMITS
        live = (can.facts for can in self.cans if not can.facts.void_reason)
        unread = any(not (reading_words(can) if of_limits else can.volume) for can in live)
        return self.takes_readings and unread

    @property
    def has_phases(self) -> bool:
        """Whether its cans can have more than a w."""
        return parts.rests_on_gs(self.facts, self.test.key)

    @property
    def can_rows(self) -> list[tuple[Can, bool]]:
        """Each with whether it may change."""
        return [(can, self.editable and not can.facts.void_reason) for can in self.cans]

    @cached_property
    def started(self) -> bool:
        return self.test.key in parts.started(self.facts)

    @cached_property
    def lines(self) -> list[Line]:
        return self.test.assessment.lines() if self.started else []

    @property
    def mean(self) -> Line | None:
        own = (line for line in self.lines if not line.specimen and not line.reported)
        return next(own, None) if self._is_moisture else None

    @property
    def _is_moisture(self) -> bool:
        return self.test.kind == Kind.MOISTURE and not self.test.external

    @property
    def superseded_by(self) -> TestKey | None:
        lead = parts.lead(self.test.sample.result.assessment.facts)
        return lead if self._is_moisture and self.started and lead != self.test.key else None

    @property
    def leads(self) -> bool:
        return not self.superseded_by

    @property
    def reported(self) -> list[Line]:
        return [line for line in self.lines if line.reported]

    @property
    def method(self) -> str:
        if self.started:
            return self.facts.method.name
        return (self.test.method or self.test.sample.boring.project.method).name

    @property
    def missing(self) -> str:
        if self.takes_readings:  # its flags say which reading it lacks
            return "Gs" if self.started and self.has_phases and self.facts.gs is None else ""
        lines = self.lines if KINDS[self.test.key.kind].rests_on_gs else []
        return next(filter(None, (display.missing(line.phases, self.facts) for line in lines)), "")

    @property
    def awaiting_volume(self) -> Can | None:
        """The can to give one to, where density was ordered and none has a volume."""
        live = [can for can in self.cans if not can.facts.void_reason]
        return live[0] if live and density_wanting(self.test) else None

    @property
    def assumptions(self) -> list[str]:
        texts = (text for line in self.lines for text in notes.assumptions(line.phases, self.facts))
        return list(dict.fromkeys(texts))

    @cached_property
    def used(self) -> list[Used]:
        """Nothing where no can's record names equipment, a person or a time."""
        rows = [used_by(can) for can in self.cans if not can.facts.void_reason]
        return rows if any(any(row[1:]) for row in rows) else []

    @cached_property
    def checks(self) -> list[Check]:
        checks = checklist(self.test.assessment, self.thresholds)
        return sorted(checks, key=lambda check: check.status is Status.NOT_CHECKED)

    @property
    def check_counts(self) -> dict[str, int]:
        return {status.value: sum(check.status is status for check in self.checks) for status in Status}


def sections(request: Request, sample: Sample, units: Units, *, editable: bool) -> list[Section]:
    """Cancelled tests come last. One that nobody ordered and that holds nothing is left out."""
    tests = list(with_haste(sample.tests.select_related("method"), Standing(request.lab.today())))
    cans = cans_of(sample.result.assessment)
    tests.sort(key=lambda test: (test.state == Test.State.CANCELLED, test.external, test.pk))
    decisions, found = decision_contexts(request, sample, tests), []
    natural = natural_w(sample.result.assessment, tests)
    for test in tests:
        its = [can for can in cans if can.facts.test == test.key]
        is_open = editable and test.state in Test.OPEN
        shown = outcomes_of(test, units, natural)
        section = Section(test, its, is_open, decisions[test.pk], request.lab.thresholds(), shown)
        if its or section.started or not test.implied or test.cancel_reason or test.state in Test.OPEN:
            found.append(section)
    return found
