"""What is written once above a table or a form, and pages of them under each other."""

from decimal import Decimal as D

import pytest

from tests.formats.sheets.builders import WS, notes, of_samples, read, rows_of, sheet, specimens, ws

_LABELS = ("Can no.", "Can + wet soil", "Can + dry soil", "Can")
ROWS = sheet("|".join(_LABELS), "cWDt")
FORM = "\n".join("\t".join(line) for line in zip(_LABELS, *rows_of("cWDt"), strict=True))
both_layouts = pytest.mark.parametrize("table", [ROWS, FORM], ids=["rows", "form"])


def pages(*parts):
    return read("\n".join(parts).replace("|", "\t"))


def names(reading):
    return list(zip(*(of_samples(reading, name) for name in ("boring", "reference", "top_m")), strict=True))


@both_layouts
@pytest.mark.parametrize(
    "heading",
    [
        "Boring|:|B-7\nSample|:|S-2\nDepth|:|5 ft",
        "Sondeo|: B-7||Muestra|: S-2\nProfundidad|: 1.524 m",
        "Client|Acme|Boring|B-7\nProject|Dam|Sample|S-2\nLocation|Leeds|Depth (ft)|5",
        "Location|Mill Lane|Job ref.|J5\n||Borehole|B-7\n||Sample no.|S-2\n||Depth|5|ft",
        "Boring:|B-7\nSample:|S-2\nDepth:|5|to|6.5|ft",
        "Boring: B-7   Sample: S-2   Depth: 5 ft",
        "Boring B-7, Sample S-2, Depth 5 ft",
        "Project|Boring|Sample|Depth (ft)\nDam|B-7|S-2|5\n",
        "Bearbeiter:|AB||Entnahmestelle:|B-7\nProbe:|S-2||Tiefe:|1,524 m",
        "Depths are in feet\nBoring:|B-7\nSample:|S-2\nDepth:|5",
    ],
)
def test_a_title_block_names_every_specimen(heading, table):
    reading = pages(heading, table)
    assert (ws(reading), names(reading)) == (WS, [("B-7", "S-2", D("1.524"))] * 3)


@both_layouts
@pytest.mark.parametrize("line", ["Groundwater depth:|3.2", "Total depth:|20", "Depth of boring|20"])
def test_the_depths_of_a_boring_are_not_its_samples(line, table):
    assert names(pages("Boring:|B-7", line, table)) == [("B-7", "", None)] * 3


@both_layouts
def test_a_title_block_left_blank_names_nothing(table):
    assert names(pages("Boring:|______|Sample:||Depth:", table)) == [("Unassigned", "", None)] * 3


def test_labels_with_colons_may_still_have_a_value_for_each_specimen():
    assert names(pages("Boring:|B1|B1|B2\nDepth:|1|2|3", FORM)) == [
        ("B1", "", 1),
        ("B1", "", 2),
        ("B2", "", 3),
    ]


@both_layouts
@pytest.mark.parametrize(
    "heading", ["Project:|Dam|Boring:|{}", "Boring:|{}\nClient|Acme", "Boring|Sample\n{}|1", "{}"]
)
def test_each_page_has_its_own_heading(heading, table):
    reading = pages(heading.format("B-1"), table, "", heading.format("B-2"), table)
    assert (ws(reading), of_samples(reading, "boring")) == (WS * 2, ["B-1"] * 3 + ["B-2"] * 3)


@both_layouts
def test_a_page_that_names_only_its_sample_keeps_the_boring(table):
    reading = pages("Boring:|B-1\nSample:|1", table, "", "Sample:|2", table)
    assert names(reading) == [("B-1", "1", None)] * 3 + [("B-1", "2", None)] * 3


@both_layouts
def test_the_parts_of_an_atterberg_sheet_keep_their_purposes_and_their_sample(table):
    reading = pages("Boring:|B-1", "LIQUID LIMIT", table, "PLASTIC LIMIT", table, "Natural moisture", table)
    assert [each.purpose for each in specimens(reading)] == ["limits"] * 6 + ["natural"] * 3
    assert set(of_samples(reading, "boring")) == {"B-1"}


def test_tests_named_over_the_columns_of_a_form():
    reading = pages("|Liquid limit||Natural", FORM)
    assert [each.purpose for each in specimens(reading)] == ["limits", "limits", "natural"]


def test_a_repeated_header_ends_a_table_of_something_else():
    assert ws(pages(ROWS, "", "Sample|Description|Soil type\nS-1|clay|CL", "", ROWS)) == WS * 2


HEADER = "Boring|Sample|Depth (m)|Tare|Wet + tare|Dry + tare"
MASSES = "10|35|30"


def test_a_boring_that_starts_on_a_row_without_masses_is_not_lost():
    reading = pages(HEADER, f"B-1|1|1|{MASSES}", "B-2|1|1|||", f"|2|2|{MASSES}")
    assert of_samples(reading, "boring") == ["B-1", "B-2"]


def test_a_note_in_the_boring_column_is_no_boring():
    reading = pages(HEADER, f"B-1|1|1|{MASSES}", "Continued on next page", f"|2|2|{MASSES}")
    assert of_samples(reading, "boring") == ["B-1", "B-1"]


def test_replicates_whose_sample_is_written_once():
    reading = pages(HEADER, f"B-1|1|1|{MASSES}", "|||11|37|32", f"B-1|2|3|{MASSES}", "|||12|39|33")
    assert names(reading) == [("B-1", "1", 1)] * 2 + [("B-1", "2", 3)] * 2
    assert "replicate of the one before it" in notes(reading)


def test_one_forgotten_name_is_not_made_a_replicate():
    reading = pages(HEADER, f"B-1|1|1|{MASSES}", f"B-1|||{MASSES}", f"B-1|3|3|{MASSES}")
    assert of_samples(reading, "reference") == ["1", "", "3"]


def test_a_gs_said_to_be_measured():
    reading = pages("Gs = 2.70 (measured)", ROWS)
    assert (reading.samples[0].gs, reading.samples[0].gs_measured) == (D("2.70"), True)


def test_a_form_with_its_units_after_the_values():
    reading = pages("Depth|5|10|ft\nCan + wet soil|1.25|1.2|kg\nCan + dry soil|1.05|1.05|kg\nCan|250|300|g")
    assert (ws(reading), of_samples(reading, "top_m")) == ([25, 20], [D("1.524"), D("3.048")])


def test_a_form_that_labels_only_the_first_drying():
    assert ws(pages("Can|10.0|10.0\nCan + wet soil|35|34\nCan + dry soil|30.6|30.4\n|30.1|30\n|30|")) == [
        25,
        20,
    ]


def test_the_samples_depth_is_preferred_to_the_holes():
    assert of_samples(
        pages(f"Hole depth|Sample depth|Tare|Wet + tare|Dry + tare\n20|3|{MASSES}"), "top_m"
    ) == [3]
