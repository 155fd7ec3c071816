"""Which of the project's borings, samples and specimens a file speaks of."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from functools import cache

from samples.formats.ags4.spelling import in_ascii
from samples.formats.reading import UNASSIGNED, Reading
from samples.models import Boring, Sample
from samples.models.site import folded, sample_identity
from samples.services.importing.differences import NAMES, depths_agree
from samples.services.importing.pairing import Pairs, Waiting, all_masses, any_test, wet_and_dry
from samples.services.importing.stored import Stored, StoredSample, StoredTest
from samples.services.intake.names import Names, borings_meant
from samples.soil.entry import can_key
from samples.soil.facts import SampleFacts, SpecimenFacts
from samples.soil.wording import counted, some_of

_LONGEST_CAN_KEY = 200
_MOST_ALIKE = 50  # more samples than this under one name are not searched for the one that fits


def _digest(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:32]


def identity_of(sample: SampleFacts) -> str:
    return sample_identity(sample.top_m, sample.reference, sample.sample_type, sample.client_id)


def places_in(reading: Reading) -> Callable[[int], str]:
    """Gives a test's place, such as "row 119"."""
    places = reading.places
    several_sheets = len({place.sheet for place in places.values()}) > 1

    def place_of(test_id: int) -> str:
        if (place := places.get(test_id)) is None:
            return ""
        return f"row {place.row} of “{place.sheet[:100]}”" if several_sheets else f"row {place.row}"

    return place_of


def is_nameless(sample: SampleFacts) -> bool:
    placed = sample.top_m is not None and sample.boring != UNASSIGNED
    return not (sample.reference or sample.client_id or placed)


def label(sample: SampleFacts) -> str:
    depth = "" if sample.top_m is None else f"at {sample.top_m:.2f} m"
    return f"{sample.boring} {sample.reference or sample.client_id or depth}".strip()


def _loosely(name: str) -> str:
    """Equal for S1 and S-1, and for a name and its spelling in an AGS4 export."""
    return can_key(in_ascii(name))


def _centimetres(sample: SampleFacts) -> int | None:
    return None if sample.top_m is None else int((100 * sample.top_m).to_integral_value("ROUND_HALF_UP"))


def _fits(given: SampleFacts, stored: SampleFacts) -> bool:
    """Nothing that both state tells them apart."""
    if not depths_agree(given.top_m, stored.top_m):
        return False
    names = ((getattr(given, name), getattr(stored, name)) for name in NAMES)
    return all(not one or not other or _loosely(one) == _loosely(other) for one, other in names)


class Matches:
    def __init__(self, reading: Reading, written: Reading, stored: Stored, sha256: str) -> None:
        """`written` is the file with its values out of bounds, which may be all that names a sample."""
        self.reading, self.stored, self.sha256 = reading, stored, sha256
        self.warnings: list[str] = []
        self.can_key = cache(lambda can: can_key(can)[:_LONGEST_CAN_KEY])
        self.borings = self._borings()  # by the file's name; those that are new are left out
        self.samples: dict[int, StoredSample] = {}  # by the id of the file's sample
        self._taken: set[StoredSample] = set()
        self._pairs = Pairs()
        self.tests = self._pairs.tests
        self.place = places_in(reading)
        # A record keeps the key that its file gave it, so it is found again after a change of name by hand.
        self.keys = {each.id: _digest(folded(each.boring), identity_of(each)) for each in written.samples}
        self._nameless = {each.id for each in written.samples if is_nameless(each)}
        if stored.samples:
            self._match()

    def test_key(self, sample: SampleFacts, specimen: SpecimenFacts) -> str:
        return _digest(self.keys[sample.id], self.can_key(specimen.can))

    def _borings(self) -> dict[str, Boring]:
        """Two names in one file are two borings, so each stored one answers to one of them at most."""
        named = {folded(boring.name) for boring in self.reading.borings}
        spelt = {boring.key: boring for boring in self.stored.borings.values()}
        free = [boring for boring in spelt.values() if boring.key not in named]
        # An AGS4 export spells our names in ASCII.
        names = Names((name, each) for each in free for name in {each.name, in_ascii(each.name)})
        found: dict[str, Boring] = {}
        for name in (boring.name for boring in self.reading.borings):
            meant = borings_meant(names, name) or borings_meant(names, in_ascii(name))
            if folded(name) in spelt:
                found[name] = spelt[folded(name)]
            elif len(meant) == 1 and not meant[0].retired and meant[0] not in found.values():
                found[name] = meant[0]
                self.warnings.append(f"The file's boring {name} is taken to be {found[name]}.")
        return found

    def _match(self) -> None:
        tests = [test for sample in self.stored.samples.values() for test in sample.tests]
        by_key: list[tuple[Hashable, StoredTest]] = [
            (test.source_key, test) for test in tests if test.source_key
        ]
        named = [sample for sample in self.reading.samples if sample.id not in self._nameless]
        self._match_nameless([each for each in self.reading.samples if each.id in self._nameless], by_key)
        keyed_rows = self._keyed(named)
        self._pairs.join_by_masses(keyed_rows, by_key)
        self._follow_tests()
        self._match_samples(named)
        self._match_within_samples()
        self._pairs.join(keyed_rows, [pair for pair in by_key if not pair[1].facts.void_reason], any_test)
        self._warn_of_doubles(tests)

    def _keyed(self, samples: Iterable[SampleFacts]) -> list[Waiting]:
        return [Waiting(self.test_key(sample, each), each) for sample in samples for each in sample.specimens]

    def _match_nameless(self, samples: list[SampleFacts], tests: list[tuple[Hashable, StoredTest]]) -> None:
        """Cans are used again and again, so such rows belong only to a file that shares half its masses."""
        rows = self._keyed(samples)
        groups = {row.group for row in rows}
        tests = [pair for pair in tests if pair[0] in groups]
        self._pairs.join_by_masses(rows, tests)
        sizes = Counter(test.import_id for _, test in tests)
        shared = Counter(test.import_id for test in self.tests.values())
        related = {pk for pk, earlier in self.stored.imports.items() if earlier.sha256 == self.sha256}
        related |= {pk for pk, count in shared.items() if pk and 2 * count >= min(sizes[pk], len(rows))}
        for row in rows:
            test = self.tests.get(row.facts.id)
            if test and test.import_id not in related and all_masses(test.facts) != all_masses(row.facts):
                self._pairs.part(row.facts.id)
        self._pairs.join(
            [Waiting((row.group, self.place(row.facts.id)), row.facts) for row in rows],
            [((key, test.source_row), test) for key, test in tests if test.import_id in related],
            any_test,
        )
        others = {test.import_id for _, test in tests if not self._pairs.is_taken(test)}
        if others and (new := sum(row.facts.id not in self.tests for row in rows)):
            names = sorted({f"“{earlier}”" for pk, earlier in self.stored.imports.items() if pk in others})
            self.warnings.append(
                f"Rows that name no sample are told apart by their masses. Taken as new tests, "
                f"not as corrections to {some_of(names)}: {counted(new, 'row')}."
            )

    def _take(self, given: SampleFacts, sample: StoredSample) -> None:
        self.samples[given.id] = sample
        self._taken.add(sample)

    def _follow_tests(self) -> None:
        for given in self.reading.samples:
            for test in (self.tests[row.id] for row in given.specimens if row.id in self.tests):
                sample = self.stored.samples[test.sample_id]
                if sample.source_key == self.keys[given.id] and sample not in self._taken:
                    self._take(given, sample)
                    break

    def _match_samples(self, named: list[SampleFacts]) -> None:
        def boring(given: SampleFacts) -> int | None:
            return self.borings[given.boring].pk if given.boring in self.borings else None

        self._join(named, lambda given: self.keys[given.id], lambda sample: sample.source_key)
        self._join(
            named,
            lambda given: (boring(given), identity_of(given)),
            lambda sample: (sample.boring_id, sample.identity),
        )
        ways: tuple[Callable[[SampleFacts], Hashable], ...] = (
            lambda facts: facts.reference and (_loosely(facts.reference), _centimetres(facts)),
            lambda facts: _loosely(facts.client_id),
            lambda facts: _loosely(facts.reference),
            lambda facts: "" if facts.top_m is None else str(_centimetres(facts)),
        )
        for way in ways:
            self._join_alike(named, way, boring)
        unplaced = [given for given in named if given.boring == UNASSIGNED and given.id not in self.samples]
        for way in ways[1:3]:
            self._join_alike(unplaced, way, None)
        if placed := [label(self.samples[given.id].facts) for given in unplaced if given.id in self.samples]:
            self.warnings.append(
                f"The file names no boring for these, which were found by name: {some_of(placed)}."
            )

    def _join(
        self,
        named: list[SampleFacts],
        key: Callable[[SampleFacts], Hashable],
        stored_key: Callable[[StoredSample], Hashable],
    ) -> None:
        free = defaultdict(list)
        for sample in reversed(self.stored.samples.values()):
            if sample not in self._taken:
                free[stored_key(sample)].append(sample)
        for given in named:
            if given.id not in self.samples and (found := free.get(key(given))):
                self._take(given, found.pop())

    def _join_alike(
        self,
        named: list[SampleFacts],
        way: Callable[[SampleFacts], Hashable],
        boring: Callable[[SampleFacts], int | None] | None,
    ) -> None:
        """Where exactly one sample fits. Without a `boring`, it must also be waiting for this test."""
        named = [given for given in named if given.id not in self.samples and way(given)]
        if not named:
            return
        alike = defaultdict(list)
        for sample in self.stored.samples.values():
            if sample.state != Sample.State.RETIRED:
                alike[boring and sample.boring_id, way(sample.facts)].append(sample)
        for given in named:
            near = alike.get((boring and boring(given), way(given)), [])
            if len(near) > _MOST_ALIKE:
                continue
            fitting = [sample for sample in near if _fits(given, sample.facts)]
            if len(fitting) != 1 or fitting[0] in self._taken:
                continue
            if boring or _expects(fitting[0], given):
                self._take(given, fitting[0])

    def _match_within_samples(self) -> None:
        """For tests that were typed in, or that another file knew by other names."""
        rows = [
            (self.samples[sample.id].id, specimen)
            for sample in self.reading.samples
            for specimen in sample.specimens
            if sample.id in self.samples and specimen.id not in self.tests
        ]
        tests = [test for sample in self.samples.values() for test in sample.tests]
        rows_by_can = [Waiting((pk, self.can_key(specimen.can)), specimen) for pk, specimen in rows]
        by_can = [((test.sample_id, self.can_key(test.facts.can)), test) for test in tests]
        self._pairs.join_by_masses(rows_by_can, by_can)
        by_sample = [(test.sample_id, test) for test in tests]
        self._pairs.join([Waiting(*row) for row in rows], by_sample, wet_and_dry)
        imported = [(can, test) for can, test in by_can if test.import_id and not test.facts.void_reason]
        self._pairs.join(rows_by_can, imported, any_test)

    def _warn_of_doubles(self, tests: list[StoredTest]) -> None:
        finished = (
            test.facts for test in tests if not self._pairs.is_taken(test) and not test.facts.void_reason
        )
        known = {(self.can_key(facts.can), all_masses(facts)) for facts in finished if wet_and_dry(facts)}
        doubles = [
            self.place(specimen.id)
            for sample in self.reading.samples
            for specimen in sample.specimens
            if specimen.id not in self.tests and (self.can_key(specimen.can), all_masses(specimen)) in known
        ]
        if doubles:
            self.warnings.append(
                "The project has the same can and masses under another sample's name or depth: "
                f"{some_of(doubles)}. These count as new tests. If they are the same ones, "
                "void the earlier tests or undo their import."
            )


def _expects(sample: StoredSample, given: SampleFacts) -> bool:
    masses = {all_masses(specimen) for specimen in given.specimens}
    live = [test.facts for test in sample.tests if not test.facts.void_reason]
    return not any(facts.dries for facts in live) or any(all_masses(facts) in masses for facts in live)
