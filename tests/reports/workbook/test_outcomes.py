"""LibreOffice, given the formulas alone, must reach the product's limits and dry densities."""

from dataclasses import replace as changed
from decimal import Decimal as D

import pytest
from msgspec.structs import replace

from samples.formats.reading import Options, read_file
from samples.reports.export import export
from samples.soil import outcomes
from samples.soil.assess import assess
from samples.soil.facts import NonPlastic, ReportedFacts
from samples.soil.joins import NaturalW
from samples.soil.kinds import Kind
from samples.soil.methods import Apparatus
from samples.soil.units import Units
from tests.reports.pdf.dossiers import APPROVED, dossier, sample, specimen
from tests.reports.workbook.books import opened, rows, values
from tests.reports.workbook.test_formulas import assert_same
from tests.soil.points import COMPACTION, LIMITS, cone, cup, flow, hill, of_test, threads, unread

SHEETS = ("Limits", "Compaction", "Summary")


def samples():
    small = [cone(7, 45.35), cone(9, 48.63), cone(12, 52.38), cone(15, 55.28)]
    theirs = ReportedFacts(
        1, kind=Kind.LIMITS, liquid_limit=D("35.5"), plastic_limit=D(14), laboratory="Other"
    )
    oversize = of_test(COMPACTION, effort="standard", oversize_pct=20, oversize_gs=2.65, oversize_w=2)
    given = {
        "cup": (
            [specimen(9000), *threads(22.4), *flow(), *threads(22.8)],
            of_test(LIMITS, passing_425_pct=80),
        ),
        "one-point": ([cup(20, 40), cup(30, 38), *threads(30, 30.4)], {}),
        "cone": ([cone(mm, 40 + mm) for mm in (15, 18, 22, 25)], {}),
        "small-cone": (small, of_test(LIMITS, cone=Apparatus.CONE_60)),
        "factor": ([cone(18, 50, "1.03"), *threads(20, 20)], {}),
        "silt": ([cup(25, 22.4), *threads(23, 23)], {}),
        "tie": ([cup(25, 24.5), *threads(18.5, 18.5)], {"ties_to_even": True}),
        "sand": ([], of_test(LIMITS, non_plastic=NonPlastic.NOT_ROLLED)),
        "unread": ([unread(40), unread(20)], {}),
        "theirs": ([], {"reported": (theirs,)}),
        "bulk": (hill(), oversize),
        "rising": (hill()[:3], {}),
    }
    return [
        sample(key, reference=name, specimens=tuple(cans), **more)
        for key, (name, (cans, more)) in enumerate(given.items(), 1)
    ]


def site(**more):
    found = dossier(*samples(), approval=APPROVED, **more)
    first, *rest = found.entries
    return changed(found, entries=[changed(first, natural=NaturalW(first.assessment.phases.w, True)), *rest])


def edited():
    book = opened(site(), values=False)
    last = {(row["Sample"].value, row["Can"].value): row for row in rows(book, "Data")}
    last["cup", "A9000"]["Dry + can (g)"].value = 64.522  # w is 25 %
    last["one-point", "C38"]["Blows"].value = 20
    last["factor", "C50"]["Dry + can (g)"].value = "lost"
    last["bulk", "C14"]["Wet + can (g)"].value = 134  # w is 20 %
    last["cone", "C55"]["Penetration (mm)"].value = 45
    last["silt", "C22.4"]["Summary row"].value = 1
    return book


@pytest.fixture(scope="module")
def computed(recompute):
    books = {units.value: opened(site(units=units), values=False) for units in (Units.SI, Units.US)}
    return recompute(books | {"edited": edited()})


def result(book, name, *headings, sheet="Limits"):
    return [values(book, sheet, name)[0][heading] for heading in headings]


@pytest.mark.parametrize("units", [Units.SI, Units.US])
@pytest.mark.parametrize("sheet", SHEETS)
def test_the_formulas_give_the_stored_values(computed, units, sheet):
    assert_same(computed[units.value], opened(site(units=units), values=True), sheet)


def test_the_limits(computed):
    book, shown = computed["si"], ("LL (%)", "PL (%)", "PI (%)", "Fines")
    assert result(book, "cup", *shown, "LI") == [48, 23, 25, "CL", pytest.approx(1.0377, abs=1e-4)]
    assert result(book, "silt", *shown) == [22, "NP", "NP", None]
    assert result(book, "tie", *shown) == [24, 18, 6, "CL-ML"]
    assert result(book, "theirs", *shown) == [35.5, 14, 21.5, "CL"]
    assert rows(opened(site(), values=False), "Limits")[0]["LL before rounding"].value.startswith("=")


def test_edits_on_data_are_followed_and_what_cannot_follow_goes_blank(computed):
    book = computed["edited"]
    assert result(book, "cup", "LI") == [pytest.approx((25 / 0.8 - 23) / 25, abs=1e-3)]
    assert result(book, "one-point", "LL (%)", "Status", sheet="Summary") == [38, "edited"]
    assert result(book, "factor", "LL (%)", "PL (%)", "PI (%)") == [None, 20, None]
    assert result(book, "cone", "LL (%)") == [None]  # its curve is reversed now
    assert result(book, "silt", "LL (%)", "Status") == [None, "Data rows moved"]
    assert result(book, "bulk", "wopt (%)", "Status", sheet="Summary") == [None, "edited"]
    assert values(book, "Compaction", "bulk")[3]["γd (kN/m³)"] == pytest.approx(1.81 * 1.14 / 1.2 * 9.81)


def test_the_summary_gives_a_result_in_place_of_its_cans():
    book = opened(site(), values=True)
    lines = {name: [row["Result of"] for row in values(book, "Summary", name)] for name in ("cup", "unread")}
    assert lines == {"cup": ["1 specimen", "limits test"], "unread": ["limits test"] * 3}
    assert result(book, "bulk", "Optimum water content (%)", "Status of compaction", sheet="Samples") == [
        14,
        "approved",
    ]


def test_a_workbook_of_moisture_tests_gains_no_sheet_and_no_column():
    book = opened(dossier(), values=True)
    assert not {"Limits", "Compaction"} & set(book.sheetnames)
    assert not {"Blows", "LL (%)"} & {*values(book, "Data")[0], *values(book, "Summary")[0]}


def read_back(extension, *ours):
    return read_file(export(dossier(*ours), extension).content, f"a{extension}", Options())


def results(some):
    found = ((each.facts, outcome) for each in assess(some) for outcome in each.outcomes)
    return [(facts.reference, outcomes.in_brief(outcome, facts, Units.MG)) for facts, outcome in found]


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
def test_calc_reads_the_results_back(extension):
    ours = [each for each in samples() if each.reference not in ("theirs", "tie", "bulk")]
    back = results(read_back(extension, *ours).samples)
    assert back == results(ours)
    assert ("factor", "LL 52 %, PL 20 %, PI 32 %") in back
    assert ("small-cone", "LL 50 %") in back


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
def test_repeated_tests_are_read_back_apart(extension):
    first = [cup(25, 40), *hill()]
    again = [replace(can, id=can.id + 10**6, test_number=2) for can in (cup(25, 50), *hill()[:3])]
    back = read_back(extension, sample(1, reference="S", specimens=(*first, *again)))
    found = [brief for _, brief in results(back.samples)]
    assert len(found) == 4 and {"LL 40 %", "LL 50 %", ""} < set(found)


def test_what_is_not_read_back_is_said():
    *points, last = hill()
    back = read_back(".csv", sample(1, specimens=(*points, replace(last, omitted_reason="Pumping"))))
    assert any("“Adjustments” is not read" in note for note in back.notes)


def test_readings_in_words_are_set_as_text():
    adjusted = sample(1, specimens=tuple(replace(can, omitted_reason="Pumping") for can in hill()))
    found = rows(opened(dossier(*samples(), adjusted), values=False), "Data")
    formats = {
        (name, cell.number_format) for row in found for name, cell in row.items() if cell.data_type == "s"
    }
    assert {"Cone", "Non-plastic", "Adjustments"} <= {name for name, _ in formats}
    assert {name for name, shown in formats if shown != "@"} == set()


def test_the_title_names_water_content_only_where_that_is_all():
    def title(*held):
        return opened(dossier(*held), values=True)["Summary"]["A1"].value

    assert title(sample()).endswith(": water content")
    assert title(*samples()).endswith(": test results")
