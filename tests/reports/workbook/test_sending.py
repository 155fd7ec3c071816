"""The workbook as its client and their programs meet it."""

from dataclasses import replace
from decimal import Decimal as D
from io import BytesIO

import pytest
from PIL import Image
from pypdf import PdfReader

from samples.formats.reading import Options, read_file
from samples.reports.export import export
from samples.soil.dossier import Dossier
from samples.soil.facts import BalanceFacts, Mass, SpecimenFacts
from samples.soil.units import Units
from tests.reports import kinds
from tests.reports.pdf.dossiers import (
    LAB,
    PROJECT,
    TODAY,
    dossier,
    entries_of,
    mass,
    sample,
    site_samples,
    specimen,
)
from tests.reports.workbook.books import opened, values

# As version 0.1.0 wrote them.
RESULTS = "w (%)|e|n (%)|S (%)|γ (kN/m³)|γd (kN/m³)|γsat (kN/m³)|γsub (kN/m³)"
RELEASED = {
    ("Summary", 5): f"Boring|Sample|Depth (m)|Description|Result of|{RESULTS}|Bulk density (g/cm³)|Gs|"
    "Gs status|Basis|Status|Flags and notes",
    ("Data", 1): "Boring|Sample|Depth (m)|Can|Tare (g)|Wet + can (g)|Dry + can (g)|Wet soil (g)|Dry soil (g)|"
    "Water (g)|Gs|Gs status|Saturated|Volume (cm³)|Moist mass in volume (g)|Bulk density (g/cm³)|"
    f"{RESULTS}|Basis|Fault|Source|Purpose|Status|Flags|Notes|Description|USCS|Sample type|Client ID|"
    "Bottom depth (m)|Specimen depth (m)|Reported dry density (g/cm³)|Method|Tested by|Date|Remarks|"
    "Summary row",
}


def equipped():
    wet = Mass("72.49", D("72.49"), balance=BalanceFacts("Bench", D("0.01"), serial_number="B77"))
    can = SpecimenFacts(1, "A1", tare=mass("32.65"), wet=wet, dries=(mass("61.28"),), oven="Oven 2")
    facts = sample(specimens=(can,), uscs="CL", gs=None, saturation=None)
    return entries_of([facts], ground_level_m=D(10), water_table_m=D(2))


def test_released_columns_keep_their_headings_and_places():
    book = opened(dossier(), values=True)
    assert book.sheetnames[:2] == ["Summary", "Data"]
    for (sheet, row), headings in RELEASED.items():
        assert "|".join(cell.value for cell in book[sheet][row]).startswith(f"{headings}|")


def test_the_csv_of_specimens_is_the_same_for_a_project_in_densities():
    assert export(dossier(units=Units.MG), ".csv") == export(dossier(), ".csv")


def test_densities_are_headed_in_words_over_their_symbols():
    book = opened(dossier(units=Units.MG), values=True)
    assert [book["Summary"][cell].value for cell in ("K4", "K5")] == ["Dry density", "ρd (Mg/m³)"]
    assert book["Summary"]["K6"].value == pytest.approx(1.3101, abs=1e-4)


def test_the_letterhead_names_laboratory_and_client():
    Image.new("RGB", (40, 20)).save(logo := BytesIO(), "JPEG")
    project = replace(PROJECT, client_address="1 Quay\nPort", order_number="PO-7")
    sheet = opened(dossier(project=project, lab=replace(LAB, logo=logo.getvalue())), values=True)["Summary"]
    said = "\n".join(cell.value for row in sheet[1:2] for cell in row if cell.value)
    for text in (LAB.name, LAB.address, "Harbour authority, 1 Quay, Port", "Order number: PO-7"):
        assert text in said
    assert len(sheet._images) == 1


def test_a_jar_has_its_levels_and_equipment_and_lacks_nothing():
    book = opened(Dossier(equipped(), TODAY), values=True)
    [line], [can] = values(book, "Summary"), values(book, "Data")
    names = ("Soil symbol", "Elevation (m)", "Ground level (m)", "Water table depth (m)", "Flags and notes")
    assert [line[name] for name in names] == ["CL", 8.5, 10, 2, None]
    assert (can["Balances used"], can["Ovens used"]) == ("Bench (serial B77)", "Oven 2")
    assert [book[name].auto_filter.ref for name in ("Summary", "Data", "Samples")] == [
        *("A5:W6", "A1:AS2", "A1:AN2")
    ]
    assert book["Summary"].column_dimensions["G"].hidden
    assert not book["Samples"].merged_cells.ranges


def test_the_client_reads_neither_advice_nor_of_an_undone_import():
    undone = specimen(2, void_reason="The import of a.csv was undone: wrong job")
    found = dossier(sample(specimens=(specimen(wet="61.28", dry="72.49"), undone)))
    book = opened(found, values=True)
    said = " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    assert "is heavier than wet" in said
    assert "undone" not in said
    assert "Check the" not in said
    assert b"Check the" in export(found, ".csv").content


@pytest.mark.parametrize("work_list", [False, True])
def test_only_the_data_sheet_is_read_back(work_list):
    content = export(Dossier([*equipped(), *entries_of(kinds.samples("ring"))], TODAY), ".xlsx").content
    reading = read_file(content, "book.xlsx", Options(work_list=work_list))
    assert [[can.dry_g for can in each.specimens] for each in reading.samples] == [[D("61.28")]] * 2
    assert {place.sheet for place in reading.places.values()} == {"Data"}


def test_no_page_prints_in_tiny_type(convert, tmp_path):
    """Even in a substitute for Arial, whose wider digits widen every column."""
    site = dossier(*site_samples(12), lab=replace(LAB, paper="letter"))
    (tmp_path / "book.xlsx").write_bytes(export(site, ".xlsx").content)
    convert("pdf", tmp_path, tmp_path / "book.xlsx")
    sizes = set()

    def note(text, page_matrix, text_matrix, font, size):
        if "S-" in text:
            sizes.add(size * page_matrix[0] * text_matrix[0])

    for page in PdfReader(tmp_path / "book.pdf").pages:
        assert (page.mediabox.width, page.mediabox.height) == (792, 612)
        page.extract_text(visitor_text=note)
    assert min(sizes) >= 7


def test_jars_without_descriptions_leave_no_gap_before_their_results():
    columns = opened(Dossier(equipped(), TODAY), values=True)["Summary"].column_dimensions
    assert columns["D"].hidden


def test_a_row_is_tall_enough_for_its_fault():
    sheet = opened(dossier(sample(specimens=(specimen(wet="61.28", dry="72.49"),))), values=True)["Data"]
    assert sheet["Z2"].value == "masses impossible or missing"
    assert sheet.row_dimensions[2].height >= 3 * 12


def test_what_holds_for_both_cans_is_said_once():
    small = [specimen(n, tare="10.00", wet="12.00", dry="11.50", remarks="Roots") for n in (1, 2)]
    book = opened(dossier(sample(specimens=tuple(small))), values=True)
    [line], [row] = values(book, "Summary"), values(book, "Samples")
    assert line["Flags and notes"].count("Roots") == 1
    assert "Both cans. Remark: Roots" in line["Flags and notes"]
    assert row["Notes"].count("Warning") == 1
