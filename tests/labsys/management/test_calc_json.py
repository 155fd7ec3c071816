import json
from decimal import Decimal

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from labsys.management.calc_json import line, number
from samples.formats.sheets.files.grid import Stored


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (None, "null"),
        ("0", "0.0"),
        ("39.15", "39.15"),
        ("-2.5", "-2.5"),
        ("0.0001", "0.0001"),
        ("0.000025", "2.5e-05"),
        ("1E+15", "1000000000000000.0"),
        ("1E+16", "1e+16"),
    ],
)
def test_a_number_has_an_exponent_only_where_python_gives_it_one(value, text):
    assert line([number(value and Decimal(value))]) == f"[{text}]"


def test_a_name_that_a_workbook_held_as_a_number_stays_text():
    assert line({"can": Stored("007")}) == '{"can": "007"}'


@given(st.floats(allow_nan=False), st.text())
@example(1.5, 'γ "a", b: {c}\\\n\x00\x7f\U0001f9ea')
@example(1.5, '"a", b: {c}\\\n\x1f\x7f')
@example(float("inf"), "")
@example(1.5, "\ud800")
def test_a_line_is_spelt_as_by_the_json_module(value, text):
    def entry(w):
        return {"can": text, "w": w, "flags": [{"set": {}, "repairs": []}, None], "plastic": True}

    assert line(entry(number(Decimal(value)))) == json.dumps(entry(value))
