"""Counts and turnaround, alike for the page and the workbook."""

from collections import Counter, defaultdict
from statistics import median
from typing import NamedTuple

from samples.reports.register.lines import ITEMS, STAGES, Counted, Timing


class Share(NamedTuple):
    client: str
    project: str  # blank where it is the whole client's
    counts: list[int]  # of each of Totals.items

    @property
    def total(self) -> int:
        return sum(self.counts)


class Turnaround(NamedTuple):
    stage: str
    tests: int
    median: float
    longest: int


class Totals:
    def __init__(self) -> None:
        self.tests = 0
        self.untimed = 0  # finished, but with no day to count from
        self._items: Counter[str] = Counter()
        self._projects: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self._days: dict[str, Counter[int]] = {stage: Counter() for stage in STAGES}
        self._timings: Counter[str] = Counter()

    def add(self, client: str, project: str, test: Counted, count: int = 1) -> None:
        self.tests += count
        self._items[test.item] += count
        self._projects[client, project][test.item] += count
        self._timings[test.timing] += count
        if test.finished and not test.started:
            self.untimed += count
        for stage, tally in self._days.items():
            if (days := test.days_to(stage)) is not None:
                tally[days] += count

    @property
    def items(self) -> dict[str, int]:
        return {item: self._items[item] for item in ITEMS.values() if self._items[item]}

    def by_project(self) -> list[Share]:
        items = self.items
        shares = (Share(*names, [its[item] for item in items]) for names, its in self._projects.items())
        return sorted(shares, key=lambda share: (share.client.casefold(), share.project.casefold()))

    def by_client(self) -> list[Share]:
        """A name is one client however its letters are cased and spaced."""
        clients: dict[str, list[Share]] = defaultdict(list)
        for share in self.by_project():
            clients[" ".join(share.client.casefold().split())].append(share)
        return [
            Share(its[0].client, "", [sum(column) for column in zip(*(s.counts for s in its), strict=True)])
            for its in clients.values()
        ]

    def turnarounds(self) -> list[Turnaround]:
        """In calendar days from the order."""
        return [
            Turnaround(stage, tally.total(), median(tally.elements()), max(tally))
            for stage, tally in self._days.items()
            if tally
        ]

    def timings(self) -> dict[Timing, int]:
        return {timing: self._timings[timing] for timing in Timing if self._timings[timing]}
