import json
from pathlib import Path

import pytest

from samples.formats.balance import read_mass, weighing_line
from samples.formats.errors import Unreadable

LINES = json.loads((Path(__file__).parents[2] / "fixtures/examples/balance_lines.json").read_text())


@pytest.mark.parametrize("case", LINES, ids=lambda case: case["line"])
def test_balance_lines(case):
    if "refused" in case:
        with pytest.raises(Unreadable, match=case["refused"]):
            read_mass(case["line"])
    else:
        mass = read_mass(case["line"])
        assert (str(mass.grams), mass.from_balance) == (case["grams"], case["maker"] != "typed")


def test_a_typed_negative_is_a_number_to_be_flagged():
    assert str(read_mass("-0.42").grams) == "-0.42"


@pytest.mark.parametrize("text", ["", "abc", "1.2.3", "1e3", "NaN", "72 49", "1,234.5", "9" * 40, "N12"])
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(Unreadable):
        read_mass(text)


@pytest.mark.parametrize(
    ("printout", "grams"),
    [
        ("24.12\n1234567\nGROSS    32.65 g\nNo.  03\nTotal   197.40 g", "32.65"),
        ("   72.49 g   G\n   32.65 g   T\n   39.84 g   N", "39.84"),
        ("N     +   123.56 g  \n\n", "123.56"),
    ],
)
def test_the_weighing_is_picked_from_a_printout(printout, grams):
    assert str(read_mass(weighing_line(printout)).grams) == grams


@pytest.mark.parametrize(
    ("printout", "why"),
    [
        ("   61.28 g\n   55.00 g", "several masses"),
        ("No.  03\n   72.4 g ?", "not stable"),
        ("No.  03\n1234567", "no mass with a unit"),
    ],
)
def test_a_printout_without_one_clear_weighing_is_refused(printout, why):
    with pytest.raises(Unreadable, match=why):
        read_mass(weighing_line(printout))
