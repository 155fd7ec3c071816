"""Looks for a file's samples on the project's shelves: in the boring that is named, or else beyond it."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from functools import cache, cached_property

from samples.formats.reading import UNASSIGNED
from samples.models import Boring, Sample
from samples.services.importing.pairing import wet_and_dry
from samples.services.importing.stored import Stored, StoredSample
from samples.services.intake.shelf import Doubt, Finding, Need, Shelf, is_as_logged, name_key, need_of
from samples.soil.entry import twin_key
from samples.soil.facts import Purpose, SampleFacts
from samples.soil.kinds import KIND_OF_PURPOSE, Kind


def _figures(sample: SampleFacts) -> set[Hashable]:
    weighed = {wet_and_dry(each) for each in sample.specimens if not each.void_reason}
    reported = {(each.w, each.rho, each.rho_d) for each in sample.reported if each.kind is Kind.MOISTURE}
    return (weighed | reported) - {None}


def is_result(given: SampleFacts) -> bool:
    """An AGS4 file or a list says which samples there are. A sheet of results only points at them."""
    return bool(given.specimens or given.reported) and not given.ags_keys


def _need(sample: StoredSample, purpose: Purpose) -> Need:
    kind = KIND_OF_PURPOSE[purpose]
    return need_of([test.state for test in sample.tests if test.kind == kind and not test.external])


class Finder:
    def __init__(self, stored: Stored, borings: Mapping[str, Boring]) -> None:
        """`borings` are by the file's names."""
        self._stored, self._borings = stored, borings
        self._live: dict[int, list[StoredSample]] = defaultdict(list)
        for sample in stored.samples.values():
            if sample.state != Sample.State.RETIRED:
                self._live[sample.boring_id].append(sample)
        self._alike: dict[str, list[Boring]] = defaultdict(list)
        for boring in stored.borings.values():
            self._alike[twin_key(boring.name)].append(boring)
        self._shelf = cache(self._shelf_of)
        self._figures = cache(lambda sample: _figures(sample.facts))
        self._need = cache(_need)

    def _all(self) -> list[StoredSample]:
        return [each for samples in self._live.values() for each in samples]

    def _shelf_of(self, boring_id: int | None) -> Shelf[StoredSample]:
        shelf: Shelf[StoredSample] = Shelf(several=boring_id is None)
        samples = self._all() if boring_id is None else self._live[boring_id]
        # Of very many namesakes only the first are looked at.
        for sample in sorted(samples, key=lambda each: need_of([test.state for test in each.tests])):
            shelf.add(sample, sample.facts, sample.facts.boring)
        return shelf

    @cached_property
    def _by_client_id(self) -> dict[str, list[StoredSample]]:
        found = defaultdict(list)
        for sample in self._all():
            if sample.facts.client_id:
                found[name_key(sample.facts.client_id)].append(sample)
        return found

    def needs(self, given: SampleFacts) -> Callable[[StoredSample], Need]:
        figures = _figures(given)
        purposes = {each.purpose for each in given.specimens} | {each.purpose for each in given.reported}

        def need(sample: StoredSample) -> Need:
            if not figures.isdisjoint(self._figures(sample)):
                return Need.HOLDS
            if is_result(given):
                return min(self._need(sample, purpose) for purpose in purposes)
            return Need.DONE if any(each.facts.dries for each in sample.specimens) else Need.UNORDERED

        return need

    def find(self, given: SampleFacts) -> Finding[StoredSample]:
        need = self.needs(given)

        def on(boring: Boring | None) -> Finding[StoredSample]:
            return self._shelf(boring and boring.pk).find(given, need, is_result=is_result(given))

        boring = self._borings.get(given.boring)
        found = on(boring) if boring else Finding()
        if found.sample and given.ags_keys and found.sample.facts.ags_keys not in ((), given.ags_keys):
            # Both have the client's keys, and other keys are another sample.
            return found if is_as_logged(given, found.sample.facts) else Finding()
        if found.sample or found.doubt:
            return found
        if given.boring == UNASSIGNED:
            return on(None)
        if not is_result(given):
            return found
        elsewhere = self._by_client_id.get(name_key(given.client_id or given.reference), [])
        choices = [each for each in elsewhere if need(each) <= Need.WAITING] if len(elsewhere) == 1 else []
        alike = [] if boring else self._alike.get(twin_key(given.boring), [])
        for other in alike:
            there = on(other)
            respelt = len(alike) == 1 and name_key(other.name) == name_key(given.boring)
            if respelt and there.sample and need(there.sample) is not Need.DONE:
                return there  # the file spells one boring in two ways
            choices += there.choices or filter(None, [there.sample])
        return Finding(None, Doubt.BORING, list(dict.fromkeys(choices))) if choices else found
