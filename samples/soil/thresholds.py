"""The thresholds that belong to the laboratory rather than to a method."""

from decimal import Decimal

from samples.soil.frozen import Frozen
from samples.soil.methods import LIMITS_METHODS, Apparatus, LimitsMethod


class Thresholds(Frozen):
    strict_times: bool = False
    replicates_pct_of_mean: Decimal = Decimal("7.8")
    wet_delay_minutes: int = 30
    dry_delay_minutes: int = 120
    cooling_minutes: int = 10
    tare_valid_days: int = 365
    cone: Apparatus = Apparatus.CONE_80
    limits_methods: tuple[LimitsMethod, ...] = ()  # those that the laboratory has edited

    def limits_method(self, apparatus: Apparatus) -> LimitsMethod:
        edited = (each for each in self.limits_methods if each.apparatus is apparatus)
        return next(edited, LIMITS_METHODS[apparatus])


DEFAULT_THRESHOLDS = Thresholds()
