import json
from pathlib import Path

import pytest

from samples.formats.balance import read_mass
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
