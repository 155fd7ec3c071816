"""Values that join two tests. They are worked out when read, and are drafts unless both are approved."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from samples.soil.display import rounded
from samples.soil.facts import SampleFacts
from samples.soil.frozen import Frozen
from samples.soil.limits import as_reported
from samples.soil.outcomes import Figure
from samples.soil.phases import HUNDRED
from samples.soil.results import Basis, Limits, Peak, Phases


class NaturalW(Frozen):
    """A sample's own water content, for its liquidity index."""

    w: Decimal
    approved: bool = False
    reported: bool = False  # by another laboratory


class Liquidity(NamedTuple):
    value: Decimal
    w: Decimal  # of the fines, where the share that passes the sieve is known

    @property
    def figure(self) -> Figure:
        return Figure("LI", rounded(self.value, 2), self.value)


def liquidity(limits: Limits, natural: NaturalW | None, sample: SampleFacts) -> Liquidity | None:
    """(w − PL) / PI, with the limits as they are reported."""
    if natural is None or limits.PL is None or not limits.PI:
        return None
    w = natural.w * HUNDRED / (limits.passing_425_pct or HUNDRED)
    return Liquidity((w - as_reported(limits, limits.PL, sample)) / limits.PI, w)


class Specification(Frozen):
    """What a project asks of its fill. The limits of w are in points from the optimum."""

    least_compaction_pct: Decimal | None = None
    most_below_optimum: Decimal | None = None
    most_above_optimum: Decimal | None = None


class Referral(Frozen):
    """The compaction test that a field sample is judged against."""

    name: str
    peak: Peak | None = None
    corrected: Peak | None = None
    effort: str = ""
    approved: bool = False
    holds_oversize: bool | None = None  # the field sample; unless it is said not to, it does
    specification: Specification = Specification()


@dataclass(frozen=True)
class Relative:
    peak: Peak | None = None  # the one that was used
    corrected: bool = False
    compaction_pct: Decimal | None = None
    w_less_optimum: Decimal | None = None
    lacking: str = ""  # why there is no relative compaction
    dense_enough: bool | None = None  # None without a limit or a value
    w_within: bool | None = None

    @property
    def figures(self) -> list[Figure]:
        found = {"relative_compaction": self.compaction_pct, "w_less_optimum": self.w_less_optimum}
        return [
            Figure(name, "" if value is None else rounded(value, 1), value) for name, value in found.items()
        ]


def _within(value: Decimal | None, low: Decimal | None, high: Decimal | None) -> bool | None:
    """As it is printed, so that 95.0 never fails a limit of 95."""
    if value is None or (low is None and high is None):
        return None
    shown = Decimal(rounded(value, 1))
    return (low is None or shown >= low) and (high is None or shown <= high)


def relative_to(referral: Referral, field: Phases) -> Relative:
    """A density that only follows from assumed saturation says nothing of how well fill was compacted."""
    corrected = referral.corrected is not None if referral.holds_oversize is None else referral.holds_oversize
    peak, asked = referral.corrected if corrected else referral.peak, referral.specification
    if referral.peak is None:
        return Relative(lacking="The compaction test has no result.")
    if peak is None:
        return Relative(lacking="The sample holds oversize, and the compaction test is not corrected for it.")
    rho_d = field.rho_d if field.basis is Basis.VOLUME else None
    share = None if rho_d is None else HUNDRED * rho_d / peak.rho_d
    off = None if field.w is None else field.w - peak.w
    driest = None if asked.most_below_optimum is None else -asked.most_below_optimum
    return Relative(
        peak,
        corrected,
        share,
        off,
        lacking="The sample has no measured dry density." if share is None else "",
        dense_enough=_within(share, asked.least_compaction_pct, None),
        w_within=_within(off, driest, asked.most_above_optimum),
    )
