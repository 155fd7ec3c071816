from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest

from samples.soil.assess import assess
from samples.soil.facts import BalanceFacts, Drying, OvenReading, Purpose, RegisteredCan
from samples.soil.oven_time import least_hours
from samples.soil.thresholds import Thresholds
from tests.soil.builders import METHODS, assessed, codes, filled, mass, sample, specimen

NOON = datetime(2024, 3, 4, 12, tzinfo=UTC)
STRICT = Thresholds(strict_times=True)


def after(**span):
    return NOON + timedelta(**span)


def stay(hours=16, **more):
    return (Drying(NOON, after(hours=hours), **more),)


def weighed_on(balance, wet="72.4", dry="61.2", at=None):
    return specimen("32.6", mass(wet, balance=balance), mass(dry, balance=balance, at=at))


@pytest.mark.parametrize(
    ("ws", "flagged"), [((30, 32.5), True), ((30, 32.4), False), ((5, 5.9), False), ((5, 6.1), True)]
)
def test_replicates_differ_by_share_of_the_mean_and_by_a_point(ws, flagged):
    assert codes(assessed(*map(filled, ws))) == ["replicates-differ"] * flagged


def test_a_coarse_balance_explains_a_difference():
    result = assessed(specimen("30", "56", "50"), specimen("30", "57", "50"))
    assert set(codes(result)) == {"specimen-small"}


def test_only_natural_specimens_of_the_whole_sample_are_replicates():
    others = filled(12, purpose=Purpose.OTHER), filled(50, depth_m=Decimal(2))
    assert codes(assessed(filled(30), *others)) == []


@pytest.mark.parametrize(
    ("soil", "particle", "flagged"),
    [(99.9, 4.75, True), (100, 4.75, False), (499, 5, True), (19, None, True), (21, None, False)],
)
def test_least_mass_follows_the_largest_particle(soil, particle, flagged):
    result = assessed(filled(20, 30, soil), method=METHODS["ASTM D2216 B"], largest_particle_mm=particle)
    assert codes(result) == ["specimen-small"] * flagged


def test_least_mass_is_told_at_weigh_in_but_not_of_a_limits_test():
    method = METHODS["ASTM D2216 B"]
    assert codes(assessed(specimen("30.00", "40.00", None), method=method)) == ["specimen-small"]
    assert codes(assessed(filled(20, 30, 10, purpose=Purpose.LIMITS, blows=25), method=method)) == []


@pytest.mark.parametrize(
    ("masses", "flagged"),
    [
        (("1.00", "3.40", "3.00"), True),  # a digit is 0.6 points
        (("1.00", "4.00", "3.50"), False),  # 0.48 points
        (("1.00", "9.00", "3.00"), False),  # 2 points, of 300
    ],
)
def test_a_specimen_is_small_when_one_digit_matters(masses, flagged):
    assert codes(assessed(specimen(*masses))) == ["specimen-small"] * flagged


def test_a_balance_must_suit_the_mass():
    tenths = BalanceFacts("B2", Decimal("0.1"))
    assert codes(assessed(weighed_on(tenths, "42.5", "40.1"))) == ["balance-coarse"]
    assert codes(assessed(weighed_on(tenths, "82.6", "70.1"))) == []


def test_calibration_is_judged_on_the_day_of_weighing():
    balance = BalanceFacts("B1", Decimal("0.01"), date(2024, 3, 4))
    assert codes(assessed(weighed_on(balance, at=after(days=1)))) == ["balance-overdue"]
    assert codes(assessed(weighed_on(balance, at=NOON))) == []
    assert codes(assessed(weighed_on(balance))) == []


@pytest.mark.parametrize(
    ("minutes", "thresholds", "flagged"), [(31, STRICT, 1), (30, STRICT, 0), (90, None, 0)]
)
def test_wet_delay(minutes, thresholds, flagged):
    test = specimen(wet=mass("72.49", at=after(minutes=minutes)), filled_at=NOON)
    assert codes(assessed(test, thresholds=thresholds)) == ["wet-delay"] * flagged


@pytest.mark.parametrize(
    ("minutes", "desiccator", "expected"),
    [
        (9, False, ["weighed-hot"]),
        (10, False, []),
        (120, False, []),
        (121, False, ["dry-delay"]),
        (600, True, []),
    ],
)
def test_the_wait_after_the_oven(minutes, desiccator, expected):
    dry = mass("61.28", at=after(hours=16, minutes=minutes))
    test = specimen(dry=dry, dryings=stay(desiccator=desiccator))
    assert codes(assessed(test, thresholds=STRICT)) == expected
    assert codes(assessed(test)) == []


@pytest.mark.parametrize(
    ("celsius", "hour", "chosen", "flagged"),
    [
        (116, 2, None, 1),
        (115, 2, None, 0),
        (104, 2, None, 1),
        (20, 17, None, 0),
        (62, 2, 60, 0),
        (110, 2, 60, 1),
    ],
)
def test_oven_temperature(celsius, hour, chosen, flagged):
    readings = (OvenReading(after(hours=hour), Decimal(celsius)),)
    test = specimen(dryings=stay(readings=readings), chosen_oven_c=chosen and Decimal(chosen))
    assert codes(assessed(test)) == ["oven-temperature"] * flagged


@pytest.mark.parametrize(
    ("hours", "uscs", "later", "flagged"),
    [(15.9, "CL", (), 1), (16, "CL", (), 0), (4, "SP", (), 0), (4, "SP-SM", (), 1), (3, "CL", ("61.27",), 0)],
)
def test_least_time_applies_until_constant_mass_is_shown(hours, uscs, later, flagged):
    test = specimen("32.65", "68.49", "61.28", *later, dryings=stay(hours))
    assert codes(assessed(test, uscs=uscs)) == ["drying-short"] * flagged


def test_least_hours_follow_the_method():
    assert least_hours(sample(uscs="GW")) == 4
    assert least_hours(sample(uscs="GW"), METHODS["AASHTO T 265"]) == 15


@pytest.mark.parametrize(
    ("dries", "expected"),
    [
        (("130.10", "130.00"), []),  # 0.1 % of 100 g of soil
        (("130.11", "130.00"), ["not-constant"]),
        (("129.90", "130.00"), []),
        (("129.89", "130.00"), ["dry-gain", "drying-short"]),  # nothing makes up for its 3 h
        (("135.00", "130.05", "130.00"), []),
    ],
)
def test_constant_mass(dries, expected):
    test = specimen("30.00", "160.00", *dries, dryings=stay(3))
    assert codes(assessed(test)) == expected


def test_a_difference_of_one_digit_is_always_constant():
    assert codes(assessed(specimen("30.0", "90.0", "80.1", "80.0"))) == []
    assert codes(assessed(specimen("30.0", "90.0", "80.2", "80.0"))) == ["not-constant"]


@pytest.mark.parametrize(("registered", "flagged"), [("32.54", True), ("32.60", False), ("32.63", False)])
def test_a_tare_must_differ_from_the_register_by_enough_to_matter(registered, flagged):
    result = assessed(specimen(register=RegisteredCan(Decimal(registered))))
    assert codes(result) == ["tare-mismatch"] * flagged


def test_the_register_offers_its_tare():
    [flag] = assessed(specimen("32.54", register=RegisteredCan(Decimal("32.65")))).all_flags()
    [repair] = flag.repairs
    assert (repair.set, round(repair.w, 2)) == ({"tare": "32.65"}, Decimal("39.15"))


def test_a_tare_with_the_lid_is_noticed_before_the_can_is_filled():
    register = RegisteredCan(Decimal("32.65"), lid_g=Decimal("8.10"))
    [flag] = assessed(specimen("40.75", None, None, register=register)).all_flags()
    assert flag.code == "tare-mismatch"
    assert "lid" in flag.message


@pytest.mark.parametrize(("days", "used", "flagged"), [(366, True, 1), (365, True, 0), (900, False, 0)])
def test_a_tare_from_the_register_goes_stale(days, used, flagged):
    register = RegisteredCan(Decimal("32.65"), NOON.date() - timedelta(days))
    test = specimen(register=register, tare_from_register=used, tested_on=NOON.date())
    assert codes(assessed(test)) == ["tare-stale"] * flagged


def test_uncertainty_is_one_digit_on_each_weighing():
    # 0.01 g / 100 g × √(100² + 125² + 25²)
    assert assessed(specimen("30.00", "155.00", "130.00")).specimens[0].w_uncertainty == Decimal("0.01620")
    recorded = weighed_on(BalanceFacts("B2", Decimal("0.1")), "157.60", "132.60")
    assert assessed(recorded).specimens[0].w_uncertainty == Decimal("0.1620")


def test_digits_come_from_the_batch_where_a_workbook_dropped_zeros():
    tests = [specimen("30", "155", "130"), specimen(), specimen("30", "155", "130", batch="another")]
    first, _, apart = (result.specimens[0] for result in assess([sample(test) for test in tests]))
    assert (first.w_uncertainty, apart.w_uncertainty) == (Decimal("0.0162"), Decimal("1.62"))


@pytest.mark.parametrize(("hours", "flagged"), [(15.9, True), (16, False)])
def test_a_stay_that_nobody_ended_counts_up_to_the_dry_weighing(hours, flagged):
    result = assessed(specimen(dry=mass("61.28", at=after(hours=hours)), dryings=(Drying(NOON),)))
    assert ["for at most 15 h 54 min" in flag.message for flag in result.all_flags()] == [True] * flagged


def test_a_second_stay_is_not_the_whole_drying_where_the_first_was_not_recorded():
    dries = mass("61.28", at=NOON), mass("61.28", at=after(minutes=30))
    assert codes(assessed(specimen("32.65", "72.49", *dries, dryings=stay(0.5, dries_before=1)))) == []
