import pytest

from samples.soil.entry import can_key, typed_number


@pytest.mark.parametrize(
    ("text", "number"), [("72,49", "72.49"), (" 100.10 ", "100.10"), (".5", "0.5"), ("−3", "-3"), ("7.", "7")]
)
def test_a_typed_number_keeps_its_digits(text, number):
    assert str(typed_number(text)) == number


@pytest.mark.parametrize("text", ["", "-", "NaN", "1e3", "1,234.5", "72.49 g", "1_000", "9" * 13])
def test_anything_else_is_not_a_number(text):
    assert typed_number(text) is None


def test_one_can_however_it_is_written():
    assert len({can_key(text) for text in ("a12", "A 12", "A-12", " Ａ１２ ")}) == 1
    assert len({can_key(text) for text in ("1-12", "11-2", "112", "#", "*")}) == 5
