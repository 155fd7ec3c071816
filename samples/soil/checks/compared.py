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
_SLIGHT = Decimal("0.05")  # a share of w that is too small to be the cause of another flag


def level_of(w_pct: float) -> float:
    """The scale on which w is compared: soils differ by factors, except that one point never matters."""
    return log(w_pct + 1)


class Compared:
    __slots__ = (
        "apart", "assessed", "digit_g", "doubt", "dry", "level", "places", "sample", "specimen",
        "swapped", "tare", "tare_compared", "w", "w_compared", "w_pct", "wet",
    )  # fmt: skip

    def __init__(self, sample: SampleFacts, specimen: SpecimenFacts, *, assessed: bool) -> None:
        self.sample, self.specimen, self.assessed = sample, specimen, assessed
        tare, wet, dry = specimen.tare_g, specimen.wet_g, specimen.dry_g
        self.tare = None if tare is None else float(tare)
        self.wet = None if wet is None else float(wet)
        self.dry = None if dry is None else float(dry)
        self.w = specimen_w(specimen)
        self.w_pct = None if self.w is None else float(self.w)
        self.level = None if self.w_pct is None else level_of(self.w_pct)
        self.places = 0
        self.digit_g = balance.DIGITS_G[0]
        self.doubt: Flag | None = None  # the one flag that questions its masses
        self.apart: tuple[Flag, ...] = ()  # other faults of its masses, which hold no check back
        self.swapped: Flag | None = None
        self.w_compared = self.tare_compared = False

    def is_accepted(self, flag: Flag) -> bool:
        return acceptance(self.sample, self.specimen.test, flag) is not None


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
        for flag, slight in _own_doubts(row):
            # An accepted flag must not hide the next one. But with no water lost there is nothing to compare.
            if slight or row.doubt or (row.w and row.is_accepted(flag)):
                row.apart += (flag,)
            else:
                row.doubt = flag


def _own_doubts(row: Compared) -> Iterator[tuple[Flag, bool]]:
    """Each with whether it is slight. One that may only follow from the row's `doubt` is left out."""
    specimen, w = row.specimen, row.w
    for fault in masses.mass_faults(specimen):
        yield fault, False
    explained = False
    if specimen.register is not None and (flag := register.differs_from_register(specimen, row.digit_g)):
        slight = register.share_of_soil(specimen) < _SLIGHT
        if slight or row.doubt is None:
            yield flag, slight
        sheet_w = specimen.sheet_w
        explained = sheet_w is not None and any(masses.agrees_with_sheet(r.w, sheet_w) for r in flag.repairs)
    if w is None or specimen.sheet_w is None or row.doubt or explained:
        return
    if flag := masses.sheet_differs(specimen, w):
        yield flag, abs(w - specimen.sheet_w) < _SLIGHT * w
