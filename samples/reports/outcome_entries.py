"""Parts a document's limits and compaction tests from those that are printed can by can."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import msgspec

from samples.soil import outcomes, parts
from samples.soil.dossier import Entry, in_print
from samples.soil.facts import SampleFacts, SpecimenFacts
from samples.soil.joins import Liquidity, liquidity
from samples.soil.kinds import EXTERNAL, Kind
from samples.soil.results import Compaction, Limits, Outcome, SpecimenResult
from samples.soil.thresholds import Thresholds


class OutcomeEntry(NamedTuple):
    entry: Entry  # of its test alone
    outcome: Outcome

    @property
    def sample(self) -> SampleFacts:
        return self.entry.assessment.facts

    @property
    def cans(self) -> list[tuple[SpecimenFacts, SpecimenResult]]:
        return [pair for pair in self.entry.assessment.by_specimen() if not pair[0].void_reason]

    @property
    def has_page(self) -> bool:
        """Another laboratory's result with no points is a line of a table."""
        outcome = self.outcome
        return not outcome.reported or (isinstance(outcome, Compaction) and bool(outcome.points))

    @property
    def liquidity(self) -> Liquidity | None:
        found = self.outcome
        return liquidity(found, self.entry.natural, self.sample) if isinstance(found, Limits) else None


def with_unsigned(entry: Entry, thresholds: Thresholds) -> Iterator[Entry]:
    """What version 0.1.0 approved for its cans' w gains its outcome, and is a draft."""
    whole = entry.assessment
    remoulded = any(can.purpose.remoulded for can in whole.facts.specimens)
    if not (found := outcomes.unsigned(whole, thresholds) if remoulded else []):
        yield entry
        return
    drafts = [outcome.test for outcome in found]
    if signed := [test for test in parts.started(whole.facts) if test not in drafts]:
        yield replace(entry, assessment=parts.part(whole, *signed), part_of=entry.sample)
    worked = msgspec.structs.replace(parts.part(whole, *drafts), outcomes=tuple(found))
    yield replace(entry, assessment=worked, approval=None, referral=None, part_of=entry.sample)


def apart(entries: Iterable[Entry]) -> tuple[list[Entry], list[OutcomeEntry]]:
    """The entries without the tests that have an outcome, and those. All keep their `sample`."""
    plain, found = [], []
    for entry in entries:
        whole, facts = entry.assessment, entry.assessment.facts
        if not whole.outcomes:
            plain.append(entry)
            continue
        own = {outcome.test for outcome in whole.outcomes}
        if any(each.kind is Kind.MOISTURE for each in facts.reported):
            own.discard(EXTERNAL)
        started = parts.started(facts)
        void = {can.test for can in facts.specimens}.difference(started)  # tests that have only such cans
        if rest := [test for test in started if test not in own]:
            plain.append(replace(entry, assessment=parts.part(whole, *rest, *void), part_of=entry.sample))
            void = set()
        for outcome in sorted(whole.outcomes, key=lambda outcome: in_print(outcome.test)):
            part, void = parts.part(whole, outcome.test, *void), set()
            found.append(OutcomeEntry(replace(entry, assessment=part, part_of=entry.sample), outcome))
    return plain, found
