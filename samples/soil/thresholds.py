"""The thresholds that belong to the laboratory rather than to a method."""

from decimal import Decimal

from samples.soil.frozen import Frozen


class Thresholds(Frozen):
    strict_times: bool = False
    replicates_pct_of_mean: Decimal = Decimal("7.8")
    wet_delay_minutes: int = 30
    dry_delay_minutes: int = 120
    cooling_minutes: int = 10
    tare_valid_days: int = 365


DEFAULT_THRESHOLDS = Thresholds()
