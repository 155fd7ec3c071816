from hypothesis import given, settings
from hypothesis import strategies as st

from samples.reports.pdf import data_sheet
from samples.reports.pdf.pen import Pen
from samples.reports.pdf.typesetter import Style
from tests.reports.pdf.dossiers import dossier, lab_with_font_for, sample, text


def test_a_missing_character_is_reported_and_shown_by_its_code():
    result = data_sheet(dossier(sample(description="clay 土")))
    assert "clay [U+571F]" in text(result)
    assert "土 (U+571F)" in result.warnings[0]


def test_the_labs_font_supplies_what_ours_lacks():
    silt = sample(description="silt ន Ил")
    assert "ន" in data_sheet(dossier(silt)).warnings[0]
    result = data_sheet(dossier(silt, lab=lab_with_font_for("ន")))
    assert "silt ន Ил" in text(result)
    assert result.warnings == []


def test_a_font_is_not_mistaken_for_an_earlier_one_of_the_same_name():
    for char in "ន土":
        result = data_sheet(dossier(sample(description=f"silt {char}"), lab=lab_with_font_for(char)))
        assert f"silt {char}" in text(result)


def test_an_accent_typed_separately_prints_as_one_letter():
    assert "très" in text(data_sheet(dossier(sample(description="tre\u0300s"))))


@settings(deadline=None, max_examples=60)
@given(st.text(st.sampled_from("ab W,.%5gЖ土\n\t"), max_size=200), st.integers(45, 300))
def test_wrapping_loses_nothing_and_overruns_nothing(words, width):
    setter, style = Pen((600, 800), "").type, Style()
    lines = setter.wrap(words, style, width)
    assert "".join("".join(lines).split()) == "".join(words.split())
    assert all(setter.width(line, style) <= width + 1e-6 for line in lines)
