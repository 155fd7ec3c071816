"""Whether the natural specimens of one sample agree."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from samples.soil.checks.words import figure, per_cent
from samples.soil.flags import Code, Flag
from samples.soil.thresholds import Thresholds


class Replicate(NamedTuple):
    w: Decimal
    uncertainty: Decimal
    can: str

    def __str__(self) -> str:
        return f"{per_cent(self.w)} (can {self.can})" if self.can else per_cent(self.w)


def replicates_differ(replicates: Sequence[Replicate], thresholds: Thresholds) -> Flag | None:
    if len(replicates) < 2:
        return None
    low, high = min(replicates), max(replicates)
    gap = high.w - low.w
    if gap <= 1 or gap**2 <= low.uncertainty**2 + high.uncertainty**2:
        return None
    share = 200 * gap / (high.w + low.w)
    if share <= thresholds.replicates_pct_of_mean:
        return None
    return Flag(
        Code.REPLICATES_DIFFER,
        f"Specimens of this sample give {low} and {high}, which differ by {figure(share, 1)} % of their mean "
        f"(the limit is {thresholds.replicates_pct_of_mean.normalize():f} %). Check the masses. "
        "If the sample is layered, give each specimen its own depth; otherwise test another.",
    )
