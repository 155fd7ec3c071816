"""Each specimen as the comparisons see it: floats, its place in the ground, and what is found about it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from math import log

from samples.soil.checks import balance, masses, register
from samples.soil.checks.accepted import acceptance
from samples.soil.facts import SampleFacts, SpecimenFacts
from samples.soil.flags import Flag
from samples.soil.phases import specimen_w

# A long file is many days' work: each stretch of it is compared with itself, which also keeps time linear.
_LONGEST_STRETCH = 300


def level_of(w_pct: float) -> float:
    """The scale on which w is compared: soils differ by factors, except that one point never matters."""
    return log(w_pct + 1)


class Compared:
    __slots__ = (
        "assessed", "digit_g", "doubt", "dry", "level", "places", "sample", "settled", "specimen",
        "swapped", "tare", "tare_compared", "w", "w_compared", "wet",
    )  # fmt: skip

    def __init__(self, sample: SampleFacts, specimen: SpecimenFacts, *, assessed: bool) -> None:
        self.sample, self.specimen, self.assessed = sample, specimen, assessed
        tare, wet, dry = specimen.tare_g, specimen.wet_g, specimen.dry_g
        self.tare = None if tare is None else float(tare)
        self.wet = None if wet is None else float(wet)
        self.dry = None if dry is None else float(dry)
        self.w = specimen_w(specimen)
        self.level = None if self.w is None else level_of(float(self.w))
        self.places = 0
        self.digit_g = Decimal(1)
        self.doubt: Flag | None = None  # the one flag that questions its masses
        self.settled: tuple[Flag, ...] = ()  # earlier doubts that an engineer has accepted
        self.swapped: Flag | None = None
        self.w_compared = self.tare_compared = False


def batches(rows: Sequence[Compared]) -> list[list[Compared]]:
    grouped: dict[str, list[Compared]] = defaultdict(list)
    for row in rows:
        grouped[row.specimen.batch].append(row)
    stretches = []
    for batch in grouped.values():
        count, parts = len(batch), -(-len(batch) // _LONGEST_STRETCH)
        stretches += [batch[count * part // parts : count * (part + 1) // parts] for part in range(parts)]
    return stretches


def check_alone(batch: Sequence[Compared]) -> None:
    """Settles each row's balance digit, and the doubt that needs no comparison with other rows."""
    places = balance.finest_places(row.specimen for row in batch)
    for row in batch:
        specimen = row.specimen
        recorded = balance.coarsest_balance(specimen)
        row.places = places
        row.digit_g = recorded.readability_g if recorded else balance.DIGITS_G[places]
        for flag in _own_doubts(row):
            # An accepted flag must not hide the next one. But with no water lost there is nothing to compare.
            if row.w and acceptance(row.sample, flag):
                row.settled += (flag,)
            else:
                row.doubt = flag
                break


def _own_doubts(row: Compared) -> Iterator[Flag]:
    specimen = row.specimen
    if flag := masses.mass_fault(specimen):
        yield flag
    if specimen.register is not None and (flag := register.differs_from_register(specimen, row.digit_g)):
        yield flag
    if row.w is not None and (flag := masses.sheet_differs(specimen, row.w)):
        yield flag
