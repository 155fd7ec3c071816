"""What an issued report says, for each choice of the engineer and each kind of laboratory."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal as D
from io import BytesIO
from itertools import combinations

import pytest
from msgspec.structs import replace as edited
from pypdf import PdfReader

from samples.reports import pdf
from samples.soil.dossier import Choices, MethodTerms, Part
from samples.soil.facts import Mass, Saturation, VolumeKind
from samples.soil.methods import BUILT_IN
from samples.soil.units import Units
from tests.reports import kinds
from tests.reports.pdf.dossiers import LAB, dossier, pages, sample, specimen, text
from tests.reports.pdf.jobs import ACCREDITED, RING, jar, job, timed

PARTS = [part for part in Part if part is not Part.PROFILE]  # this job has no strata
SUBSETS = [parts for size in range(len(PARTS) + 1) for parts in combinations(PARTS, size)]


def issued(*args, **more):
    return text(pdf.issued_report(job(*args, **more)))


def pictures(result):
    return len(PdfReader(BytesIO(result.content)).pages[0].images)


def test_the_first_page_names_client_samples_methods_and_signatory():
    result = pdf.issued_report(job(choices=Choices(remarks="Tested as received.")))
    for expected in (
        "Client Harbour authority Address 1 Pier Head, Port District PD1 4AA",
        "Contact The resident engineer Order number PO 5512",
        "Remarks Tested as received.",
        "S-1 Jar HA/001",
        "Water content w %",
        "Accredited. Uncertainty: ± 0.4 points at 95 % confidence.",
        "Density by ring ASTM D2937.",
        "Density by wax A piece of soil coated in wax, weighed in air and in water. Not accredited.",
        "Density by saturation* Not measured",
        "Issued by engineer Laboratory manager 9 Mar 2026",
        "Accredited for testing, laboratory no. 0000.",
    ):
        assert expected in pages(result)[0]
    assert pictures(result) == 2
    assert not re.search("labsys|has set it|Water weighs|tare-zero|mark the masses|[Ll]ack| – ", text(result))


@pytest.mark.parametrize("parts", SUBSETS)
def test_any_parts_make_a_signed_report_with_its_flags_and_assumptions(parts):
    words = issued(choices=Choices(parts))
    headings = ("Summary of results", "Results against depth", "Data sheets", "Working")
    assert [heading in words for heading in headings] == [part in parts for part in PARTS]
    assert "Issued by engineer" in words
    assert "Tare of zero. The tare of can A5 is 0 g. Accepted by engineer: Foil dish." in words
    assert ("Gs = 2.69 is assumed" in words) == bool(parts)


def test_a_result_that_is_not_chosen_is_nowhere_and_needs_no_assumption():
    tube = sample(specimens=(timed(1, volume=RING),))
    words = issued([tube, sample(2, gs=None)], choices=Choices(columns=("gamma_d",)))
    assert {"39.2", "12.59"} <= set(words.split())  # 107.15 g / 60 cm³ / 1.3915 × 9.81
    assert not re.search(r"Void ratio|Moist unit|assum|\d\*", words)


def test_only_results_by_accredited_methods_go_unmarked():
    words = set(issued(choices=Choices((Part.SUMMARY,))).split())
    assert {"39.2", "17.52"} <= words  # w, and γ by ring: 107.15 g / 60 cm³ × 9.81
    assert {"17.48#", "37#", "17.88*"} <= words  # by wax, 180 g / 101 cm³; reported; assumed saturated


def test_a_dry_density_is_outside_the_scope_if_its_water_content_is():
    other = sample(specimens=(timed(1, volume=RING),), method=BUILT_IN[3])
    words = issued([other, jar(2)], choices=Choices((Part.SUMMARY,)))
    assert {"39.2#", "17.52", "12.59#", "39.2"} <= set(words.split())
    assert "AASHTO T 265" in words


def test_drying_outside_the_methods_range_is_outside_its_scope():
    cool = sample(specimens=(timed(1, volume=RING, chosen_oven_c=D(60)),))
    usual = jar(2, specimens=(timed(2, wet="71.49", chosen_oven_c=D(110)),))  # 10.21 g in 28.63 g
    words = set(issued([cool, usual], choices=Choices((Part.SUMMARY,))).split())
    assert {"39.2#", "12.59#", "17.52", "35.7"} <= words


@pytest.mark.parametrize(
    "unclaimed",
    [
        job(lab=LAB),
        job(lab=replace(ACCREDITED, accreditation="", mark=b"")),
        job([jar(1)], lab=replace(ACCREDITED, methods={})),
        job(lab=replace(ACCREDITED, methods={}), choices=Choices(columns=("w",))),
        job(lab=replace(ACCREDITED, methods={}, density_methods={VolumeKind.TYPED: MethodTerms("", True)})),
        dossier(lab=ACCREDITED),  # a draft
    ],
)
def test_no_word_of_accreditation_without_an_approved_result_in_scope(unclaimed):
    result = pdf.issued_report(
        replace(unclaimed, issue=unclaimed.issue and replace(unclaimed.issue, signature=b""))
    )
    assert not re.search("ccredit|#", text(result))
    assert pictures(result) == 0


@pytest.mark.parametrize("download", [pdf.data_sheet, pdf.summary, pdf.sample_report])
def test_only_an_issued_report_claims_accreditation(download):
    result = download(job(issue=None))
    assert "ccredit" not in text(result)
    assert pictures(result) == 0


def test_densities_are_never_called_unit_weights():
    words = issued(units=Units.MG, choices=Choices(tuple(Part)))
    assert "Bulk density ρ Mg/m³" in words
    assert not re.search("γ|[Uu]nit weight|kN", words)


def test_data_sheets_name_their_equipment():
    paper = specimen(2, oven="Oven B", oven_c=D(110))
    words = issued([jar(1), jar(2, specimens=(paper,))])
    assert "Balance Balance 1 (serial SN-4471) Oven Oven A (serial OV-9) Oven B" in words
    assert "Oven temperature °C 108 110 Time in the oven h 17.0 Tested by" in words


def test_grids_are_even_and_keep_jars_apart_from_tubes():
    words = issued([sample(1), *(jar(key) for key in range(2, 9))])
    assert re.findall(r"Can number ([A\d ]+) Can", words) == ["A2 A3 A4 A5", "A6 A7 A8", "A1"]


def test_jars_and_tubes_share_a_page_where_closer_rows_make_room():
    printed = pages(pdf.issued_report(job([*map(jar, range(1, 7)), sample(99)])))
    assert [page.count("Can number") for page in printed] == [0, 2]


def test_the_data_sheet_too_keeps_jars_apart_from_tubes():
    words = text(pdf.data_sheet(dossier(jar(1), sample(2), jar(3))))
    assert re.findall(r"Can number ([A\d ]+) Can", words) == ["A1 A3", "A2"]


def test_the_files_properties_name_the_report_and_the_laboratory():
    about = PdfReader(BytesIO(pdf.issued_report(job()).content)).metadata
    assert about.title == "Test report R-1 · P-26014 · North quay extension"
    assert about.author == about.creator == "Estuary Soils Laboratory"


def test_a_sample_with_no_reference_has_a_name():
    words = issued([jar(1, reference="", client_id="HA/9"), jar(2, reference="")])
    assert words.count("HA/9") == words.count("at 3.00 m") == 2


def test_a_voided_can_is_owned_up_to_and_an_undone_import_is_not_mentioned():
    undone = "The import of day 2.xlsx was undone: Wrong file"
    restored = edited(specimen(1), dries=(Mass("61.28", D("61.28"), correction=undone),))
    cans = (restored, specimen(2, void_reason=undone), specimen(3, void_reason="Spilt"))
    words = issued(
        [sample(specimens=cans), jar(2, specimens=(timed(4), specimen(5, dry=None, void_reason="Fell")))]
    )
    assert not re.search("import|A2|A3|VOID", words)
    assert "in no result: 1 specimen that was weighed dry and then voided, of B-1 S-1. The" in words
    assert "voided" not in issued([sample(specimens=cans[:2])])
    sheet = text(pdf.data_sheet(dossier(sample(specimens=cans))))
    assert ("import" in sheet, "Spilt" in sheet) == (False, True)


def test_a_revised_water_table_is_not_contradicted():
    clay = [sample(2, uscs="CH", saturation=Saturation.WATER_TABLE)]  # at 3 m
    assert "been revised" not in text(pdf.issued_report(job(clay, water_table_m=D(3))))
    for level in (D(9), None):
        revised = job(clay, water_table_m=level, choices=Choices(tuple(Part)))
        words = text(pdf.issued_report(revised))
        assert "below the water table" not in words
        assert "The water table has since been revised" in words


def test_a_preview_is_the_same_pages_under_an_overlay():
    final = job()
    preview = replace(final, issue=replace(final.issue, preview=True))
    overlaid = [f"{page} PREVIEW · NOT ISSUED".replace(" ", "") for page in pages(pdf.issued_report(final))]
    assert [page.replace(" ", "") for page in pages(pdf.issued_report(preview))] == overlaid


def test_no_flag_gives_advice():
    words = text(pdf.data_sheet(dossier(*kinds.samples())))
    assert "Error: Dry heavier than wet." in words
    assert not re.search(r"\b(Check|Weigh|Enter|Correct|If) |again\b", words)


def test_each_tester_is_named_once_and_a_typed_name_stays_whole():
    wet, dry = edited(specimen().wet, by="Early"), edited(specimen().dry, by="Late")
    cans = [
        edited(specimen(1), wet=wet, dries=(dry,), tested_by="Early, Late"),
        edited(specimen(2), tested_by="Late"),
        edited(specimen(3), tested_by="Shift, A"),
        edited(specimen(4), tested_by="Shift, B"),
    ]
    samples = [sample(can.id, specimens=(can,)) for can in cans]
    assert "Early, Late, Shift, A, Shift, B" in issued(samples)


def test_the_date_of_some_samples_is_not_given_as_that_of_all():
    dated = sample(1, sampled_on=date(2021, 1, 7))
    assert "7 Jan 2021, where recorded" in issued([dated, sample(2)])
    assert "where recorded" not in issued([dated])
