"""The register of cans as its pages show it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import zip_longest
from typing import NamedTuple, TypeVar

from samples.models import Container, Lab, RegisteredTare, Specimen
from samples.queries.dossiers import natural_order

_DRIFT_DIGITS = 2
_LEAST_DRIFT_G = Decimal("0.02")
_RECENT_TESTS = 25


class TareEntry(NamedTuple):
    weighed_on: date
    grams: Decimal
    reweighed: bool


_Entry = TypeVar("_Entry", TareEntry, RegisteredTare)


def uncorrected(entries: Sequence[_Entry]) -> list[_Entry]:
    """Of a can's entries, oldest first. One corrects the last of its day, unless the can was weighed anew."""
    return [
        entry
        for entry, later in zip_longest(entries, entries[1:])
        if later is None or later.reweighed or later.weighed_on != entry.weighed_on
    ]


def _has_drifted(old_g: Decimal, new_g: Decimal) -> bool:
    """By more than two digits of the coarser weighing."""
    digit = Decimal(1).scaleb(max(int(grams.as_tuple().exponent) for grams in (old_g, new_g)))
    return abs(new_g - old_g) > max(_DRIFT_DIGITS * digit, _LEAST_DRIFT_G)


def _baseline(earlier: Sequence[TareEntry], day: date) -> TareEntry | None:
    """The last of an earlier day, or else the day's first, so that weighing twice hides no drift."""
    before = [entry for entry in earlier if entry.weighed_on < day]
    return before[-1] if before else next(iter(earlier), None)


@dataclass(frozen=True)
class CanLine:
    id: int
    number: str
    key: str
    retired: bool
    tare_g: Decimal | None
    weighed_on: date | None
    change_g: Decimal | None  # from the baseline
    drifted: bool
    due: bool  # never weighed, or longer ago than the laboratory allows
    entries: Sequence[TareEntry]

    def drifts_from(self, grams: Decimal, day: date) -> TareEntry | None:
        """The entry from which a new weighing would have drifted."""
        baseline = _baseline(self.entries, day)
        return baseline if baseline and _has_drifted(baseline.grams, grams) else None


def can_lines(lab: Lab, keys: Iterable[str] | None = None) -> list[CanLine]:
    """Two queries, for the whole register or for the cans with these keys."""
    cans, tares = Container.objects.all(), RegisteredTare.objects.all()
    if keys is not None:
        cans = cans.filter(key__in=keys)
        tares = tares.filter(container__in=cans)
    by_can: dict[int, list[TareEntry]] = defaultdict(list)
    for can_id, *entry in tares.values_list("container_id", *TareEntry._fields):
        by_can[can_id].append(TareEntry(*entry))
    oldest = lab.today() - timedelta(days=lab.tare_valid_days)
    lines = []
    for pk, number, key, retired in cans.values_list("pk", "number", "key", "retired"):
        entries, tare, day, change, drifted = uncorrected(by_can[pk]), None, None, None, False
        if entries:
            tare, day = entries[-1].grams, entries[-1].weighed_on
            if baseline := _baseline(entries[:-1], day):
                change, drifted = tare - baseline.grams, not retired and _has_drifted(baseline.grams, tare)
        due = not retired and (day is None or day < oldest)
        lines.append(CanLine(pk, number, key, retired, tare, day, change, drifted, due, entries))
    return sorted(lines, key=lambda line: natural_order(line.key))


def recent_tests(can: Container) -> list[Specimen]:
    tests = Specimen.objects.filter(can_key=can.key).order_by("-id")
    return list(tests.select_related("sample__boring__project", "sample__result", "test")[:_RECENT_TESTS])
