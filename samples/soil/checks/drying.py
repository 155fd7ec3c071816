"""The oven: temperature, time, constant mass, and the waits before and after."""

from datetime import timedelta
from decimal import Decimal

from samples.soil.checks.balance import own_digit_g
from samples.soil.checks.words import can_name, duration, grams, opening
from samples.soil.facts import Drying, OvenReading, SampleFacts, SpecimenFacts
from samples.soil.flags import Code, Flag
from samples.soil.methods import Method
from samples.soil.soil_types import is_clean_sand_or_gravel
from samples.soil.thresholds import Thresholds

FURTHER_DRYING = timedelta(hours=1)  # between two dry weighings


def least_hours(sample: SampleFacts, method: Method | None = None) -> Decimal:
    """The least time in the oven. `method` is a specimen's own, if it has one."""
    method = method or sample.method
    return method.hours_clean_sand if is_clean_sand_or_gravel(sample.uscs) else method.hours_other


def dry_masses(specimen: SpecimenFacts) -> list[Decimal]:
    return [mass.grams for mass in specimen.dries if mass.grams is not None]


def _tolerance_g(specimen: SpecimenFacts, method: Method, digit_g: Decimal) -> Decimal:
    soil = (specimen.dry_g or 0) - (specimen.tare_g or Decimal(0))
    return max(soil * method.constant_mass_pct / 100, digit_g)


def constant_mass_shown(specimen: SpecimenFacts, method: Method, digit_g: Decimal | None = None) -> bool:
    """Whether the last two dry weighings agree, on the net soil mass. One balance digit always passes."""
    masses = dry_masses(specimen)
    if len(masses) < 2 or specimen.tare_g is None or specimen.dry_g is None:
        return False
    return abs(masses[-2] - masses[-1]) <= _tolerance_g(specimen, method, digit_g or own_digit_g(specimen))


def stay_length(specimen: SpecimenFacts, stay: Drying) -> timedelta | None:
    """A stay that nobody ended lasted at most until the dry weighing after it."""
    weighed = (dry.at for dry in specimen.dries[stay.dries_before :] if dry.at and dry.at >= stay.in_at)
    end = stay.out_at or next(weighed, None)
    return end - stay.in_at if end else None


def _time_in_oven(specimen: SpecimenFacts) -> timedelta | None:
    """All its stays up to the last dry weighing; None where the first was not recorded, or one has no end."""
    stays = [stay for stay in specimen.dryings if stay.dries_before < len(specimen.dries)]
    lengths = [stay_length(specimen, stay) for stay in stays]
    if not stays or stays[0].dries_before or None in lengths:
        return None
    return sum(filter(None, lengths), timedelta())


def oven_times_known(specimen: SpecimenFacts) -> bool:
    return _time_in_oven(specimen) is not None and all(stay.out_at for stay in specimen.dryings)


def weighed_twice_at_once(specimen: SpecimenFacts) -> bool:
    """Two weighings with no time to dry between them agree however wet the soil is."""
    times = [dry.at for dry in specimen.dries[-2:] if dry.at]
    return len(times) == 2 and times[1] - times[0] < FURTHER_DRYING


def oven_readings(specimen: SpecimenFacts) -> list[tuple[Drying, OvenReading]]:
    return [
        (stay, reading)
        for stay in specimen.dryings
        for reading in stay.readings
        if stay.in_at <= reading.at and (stay.out_at is None or reading.at <= stay.out_at)
    ]


def wait_before_wet(specimen: SpecimenFacts) -> timedelta | None:
    if specimen.filled_at is None or specimen.wet is None or specimen.wet.at is None:
        return None
    return specimen.wet.at - specimen.filled_at


def wait_before_dry(specimen: SpecimenFacts) -> tuple[timedelta, Drying] | None:
    """From leaving the oven to the dry weighing that counts, with that stay."""
    at = specimen.dry.at if specimen.dry else None
    if at is None:
        return None
    waits = [(at - stay.out_at, stay) for stay in specimen.dryings if stay.out_at and stay.out_at <= at]
    return min(waits, key=lambda wait: wait[0], default=None)


def dryness(sample: SampleFacts, specimen: SpecimenFacts, digit_g: Decimal) -> Flag | None:
    """One flag at most: the weighings say more about dryness than the hours do."""
    method, can, masses = specimen.method or sample.method, can_name(specimen), dry_masses(specimen)
    if len(masses) > 1:
        tolerance, last, lightest = _tolerance_g(specimen, method, digit_g), masses[-1], min(masses)
        if last - lightest > tolerance:
            return Flag(
                Code.DRY_GAIN,
                f"The dry mass rose from {grams(lightest)} to {grams(last)}, so the soil may have taken up "
                f"water. Dry {can} again, cool it with its lid on, and weigh it.",
            )
        if not constant_mass_shown(specimen, method, digit_g):
            return Flag(
                Code.NOT_CONSTANT,
                f"The last two dry weighings ({grams(masses[-2])} and {grams(last)}) differ by "
                f"{grams(masses[-2] - last)}, and {method.name} allows {method.constant_mass_pct:f} % of the "
                f"soil’s mass. Put {can} back in the oven and weigh it again.",
            )
        if not weighed_twice_at_once(specimen):
            return None
    dried, hours = _time_in_oven(specimen), least_hours(sample, method)
    if dried is None or dried >= timedelta(hours=float(hours)):
        return None
    span = duration(dried) if oven_times_known(specimen) else f"at most {duration(dried)}"
    return Flag(
        Code.DRYING_SHORT,
        f"{opening(can)} was in the oven for {span}, and {method.name} asks for {hours.normalize():f} h for "
        f"this soil. Dry it for at least {duration(FURTHER_DRYING)} more and weigh it again to show constant "
        "mass.",
    )


def oven_temperature(specimen: SpecimenFacts, method: Method) -> Flag | None:
    low, high, asker = method.oven_min_c, method.oven_max_c, f"{method.name} asks for"
    if (chosen := specimen.chosen_oven_c) is not None:
        low, high, asker = chosen - (high - low) / 2, chosen + (high - low) / 2, "the chosen range is"
    outside = [(stay, at.celsius) for stay, at in oven_readings(specimen) if not low <= at.celsius <= high]
    if not outside:
        return None
    stay, celsius = max(outside, key=lambda found: max(low - found[1], found[1] - high))
    advice = (
        "The soil may not be dry: dry it again at the right temperature."
        if celsius < low
        else "More than water may have been driven off: consider a retest."
    )
    oven = f"The oven ({stay.oven})" if stay.oven else "The oven"
    return Flag(
        Code.OVEN_TEMPERATURE,
        f"{oven} read {celsius.normalize():f} °C during the drying, "
        f"and {asker} {low.normalize():f} to {high.normalize():f} °C. {advice}",
    )


def wet_delay(specimen: SpecimenFacts, thresholds: Thresholds) -> Flag | None:
    wait = wait_before_wet(specimen)
    if wait is None or wait <= timedelta(minutes=thresholds.wet_delay_minutes):
        return None
    return Flag(
        Code.WET_DELAY,
        f"{opening(can_name(specimen))} stood for {duration(wait)} between filling and weighing (the limit "
        f"is {thresholds.wet_delay_minutes} min), so w may be too low. Retest unless its lid was on.",
    )


def dry_timing(specimen: SpecimenFacts, thresholds: Thresholds) -> Flag | None:
    found = wait_before_dry(specimen)
    if found is None:
        return None
    wait, stay = found
    weighed = f"{opening(can_name(specimen))} was weighed {duration(wait)} after leaving the oven"
    if wait < timedelta(minutes=thresholds.cooling_minutes):
        return Flag(
            Code.WEIGHED_HOT,
            f"{weighed}, and a hot can reads light. Let it cool for {thresholds.cooling_minutes} min "
            "with its lid on, then weigh it again.",
        )
    longest = timedelta(minutes=thresholds.dry_delay_minutes)
    if wait > longest and not stay.desiccator:
        return Flag(
            Code.DRY_DELAY,
            f"{weighed}, with no desiccator (the limit is {duration(longest)}), so it may have taken up "
            "water. Dry it again and weigh it once it is cool.",
        )
    return None
