from decimal import Decimal

import pytest

from samples.soil.checks.balance import coarsest_balance, decimal_places
from samples.soil.facts import BalanceFacts, Mass, SpecimenFacts

FINE, COARSE = BalanceFacts("fine", Decimal("0.01")), BalanceFacts("coarse", Decimal("0.1"))


@pytest.mark.parametrize(
    ("grams", "places"), [("72", 0), ("72.50", 2), ("1.2E+3", 0), ("0.0000001", 7), ("0.00000025", 8)]
)
def test_a_mass_has_its_decimals_however_large_or_small(grams, places):
    assert decimal_places(Decimal(grams)) == places


@pytest.mark.parametrize(
    ("wet", "dry", "coarsest"),
    [
        (FINE, COARSE, COARSE),
        (COARSE, FINE, COARSE),
        (None, FINE, FINE),
        (FINE, None, FINE),
        (None, None, None),
    ],
)
def test_the_coarser_of_two_balances_counts(wet, dry, coarsest):
    can = SpecimenFacts(
        1, wet=Mass("72", Decimal(72), balance=wet), dries=(Mass("61", Decimal(61), balance=dry),)
    )
    assert coarsest_balance(can) == coarsest
