"""Limits and compaction in the grid and on paper."""

import re
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from pypdf import PdfReader

from samples.accounts.models import User
from samples.models import Sample, Specimen, Test
from samples.queries.own_work import own_work
from samples.services.equipment import moulds
from samples.services.records.orders import order_tests
from samples.services.verify import mismatches
from tests.building import assessment
from tests.grids import said, send

S1 = {"boring": "B-1", "sample": "S-1"}


def can(number, w, **cells):
    """It holds 100 g of dry soil."""
    return {"can": number, "tare": "20.00", "wet": f"{120 + w:.2f}", "dry": "120.00", **cells}


# w falls by 2 points as the blows rise by a quarter, so it is 40 % at 25 blows.
CUP = [can("L1", 44, blows="16", **S1), can("L2", 42, blows="20"), can("L3", 40, blows="25")]
THREADS = [can("L4", 20, limit="PL"), can("L5", 20.4, limit="pl")]
# In a litre mould of 4,000 g, dry densities of 1.7, 1.8, 1.9, 1.8 and 1.7 Mg/m³, which peak at 12 %.
FILLINGS = {8: "5836", 10: "5980", 12: "6128", 14: "6052", 16: "5972"}
PEAK = "18.64 kN/m³"


def curve(prefix="C", **first):
    head, *rest = (can(f"{prefix}{w}", w, full_mould=full) for w, full in FILLINGS.items())
    return [head | S1 | first, *rest]


def order(sample, kind, **values):
    return order_tests(actor=None, sample_ids=[sample.pk], values={"kind": kind, **values}, another=True)[0][
        0
    ]


@pytest.fixture
def sheet(as_user, technician, project, sample):
    client, keys = as_user(technician), iter(range(100))

    def sent(purpose, rows, action="check"):
        top = {"tested_on": "2024-03-05", "tested_by": "Night shift", "purpose": purpose}
        return send(client, f"/sheet/?project={project.pk}", rows, action, str(next(keys)), **top).json()

    yield sent
    assert list(mismatches()) == []


@pytest.fixture
def mould(db):
    values = {"number": "M-1", "mass_g": Decimal(4000), "volume_cm3": Decimal(1000)}
    return moulds.create_mould(actor=None, values=values)


def test_limits_are_shown_before_saving_and_stored_the_same(sheet, sample):
    rows = [*CUP, *THREADS, {"passing_425_pct": "85"}]
    assert "Atterberg limits: LL 40 %, PL 20 %, PI 20 %" in said(sheet("limits", rows)["rows"][-1])
    assert not Specimen.objects.exists()
    assert "saved" in sheet("limits", rows, "save")
    (found,) = assessment(sample).outcomes
    assert (round(found.LL, 2), found.PL, found.passing_425_pct) == (40, Decimal("20.2"), 85)


def test_a_flag_of_the_whole_test_stands_in_place_of_its_result(sheet):
    rows = [row | {"blows": blows} for row, blows in zip(CUP, ("25", "20", "16"), strict=True)]
    notes = said(sheet("limits", rows)["rows"][-1])
    assert ("no result" in notes, "does not fall as the blows rise" in notes) == (True, True)


def test_a_result_names_a_stored_can_that_is_off_its_curve(sheet):
    sheet("limits", [*CUP, can("slip", 48, blows="31")], "save")  # the line gives 38 %
    assert "off the curve See can slip" in said(sheet("limits", [THREADS[0] | S1, THREADS[1]])["rows"][-1])


def test_no_result_is_shown_from_what_is_left_beside_a_marked_row(sheet):
    *_, last = sheet("limits", [*CUP, can("L9", 38, blows="3l")])["rows"]
    assert ("LL" in said(last), "no result until" in said(last)) == (False, True)


def test_a_cone_test_of_one_point_takes_its_factor(sheet, sample):
    sheet("limits", [can("L1", 50, penetration_mm="19,0", factor="1.02", cone="80 g", **S1)], "save")
    assert assessment(sample).outcomes[0].LL == 51
    assert Test.objects.get(kind="limits").cone == "cone-80"


@pytest.mark.parametrize("naming", [S1, {"boring": "B-9", "sample": "New"}])
def test_np_needs_no_can_and_is_the_finding_of_the_sheets_tester(sheet, technician, naming):
    rows = [naming | {"limit": "LL"}, naming | {"limit": "N.P."}]
    assert "Atterberg limits: non-plastic" in said(sheet("limits", rows)["rows"][1])
    assert "saved" in sheet("limits", rows, "save")
    test = Test.objects.get(kind="limits")
    assert (test.non_plastic, test.state, test.stated_by) == ("not-rolled", "in-review", technician)
    assert (test.tested_by, test.finished_on) == ("Night shift", date(2024, 3, 5))
    tester = User.objects.create_user("Night shift", role="engineer")
    assert [list(own_work(each, [test.pk])) for each in (technician, tester)] == [[test.pk]] * 2


@pytest.mark.parametrize(
    ("purpose", "row", "column", "why"),
    [
        ("limits", can("A", 40, blows="20.5"), "blows", "whole number"),
        ("limits", can("A", 40, blows="20", penetration_mm="20"), "penetration_mm", "not both"),
        ("limits", can("A", 40, limit="SL"), "limit", "is not LL, PL or NP"),
        ("limits", can("A", 40, limit="NP"), "limit", "has no can"),
        ("limits", can("A", 40, cone="100"), "cone", "is no cone"),
        ("limits", can("A", 40, test="3"), "test", "has no open limits test 3"),
        ("limits", {"blows": "20"}, "wet", "This reading has no can"),
        ("limits", {"passing_425_pct": "85"}, "wet", "Type a can of it too"),
        ("natural", can("A", 40, blows="20"), "blows", "change the purpose"),
        ("natural", {"limit": "NP"}, "limit", "change the purpose"),
        ("compaction", can("A", 9, full_mould="6000"), "mould", "Name the mould"),
        ("compaction", can("A", 9, full_mould='"'), "full_mould", "no full mould of this test"),
        ("compaction", can("A", 9, oversize_pct="95"), "oversize_pct", "from 0 to 70"),
    ],
)
def test_a_row_that_cannot_be_is_marked_and_nothing_is_saved(sheet, purpose, row, column, why):
    (checked,) = sheet(purpose, [S1 | row])["rows"]
    assert (checked["wrong"], why in said(checked)) == ([column], True)
    assert why in sheet(purpose, [S1 | row], "save")["refused"]


def test_a_row_that_finishes_a_can_brings_its_reading_but_changes_none(sheet, sample):
    begun = [row | {"dry": ""} for row in CUP]
    sheet("limits", [begun[0], *(row | {"blows": ""} for row in begun[1:])], "save")
    later = [row | {"tare": "", "wet": ""} for row in CUP]
    assert "open with “16 blows”" in sheet("limits", [later[0] | {"blows": "17"}], "save")["refused"]
    later[0]["blows"] = ""
    assert "LL 40 %" in said(sheet("limits", later)["rows"][-1])
    sheet("limits", later, "save")
    assert (Specimen.objects.count(), round(assessment(sample).outcomes[0].LL)) == (3, 40)


def test_a_mould_that_is_not_registered_is_given_once(sheet, sample):
    rows = curve(empty_mould="4 kg", mould_volume="1 L", effort="Modified")
    first, *_, last = sheet("compaction", rows)["rows"]
    assert (said(first, "gamma_d"), last["hints"]["mould_volume"]) == ("16.68", "1000")
    assert PEAK in said(last)
    sheet("compaction", rows, "save")
    (found,) = assessment(sample).outcomes
    assert (round(found.peak.rho_d, 3), round(found.peak.w, 1), found.effort) == (
        Decimal("1.9"),
        12,
        "modified",
    )


def test_a_ditto_is_a_second_can_of_a_filling_and_a_blank_is_not(sheet, sample, mould):
    rows = curve()
    rows.insert(3, can("twin", 12))
    assert "No full mould is recorded for can twin" in said(sheet("compaction", rows)["rows"][-1])
    rows[3]["full_mould"] = '"'
    sheet("compaction", rows, "save")
    assert [len(point.cans) for point in assessment(sample).outcomes[0].points] == [1, 1, 2, 1, 1]
    assert set(Specimen.objects.values_list("mould", flat=True)) == {"M-1"}


def test_the_registered_mould_never_stands_in_for_another_that_the_sheet_gives(sheet, mould):
    spare = {"mould": "Spare", "empty_mould": "4100", "mould_volume": "944"}
    rows = [*curve(full_mould="", **spare), *curve("D", sample="S-2")]
    checked = sheet("compaction", rows)["rows"]
    assert (checked[1]["hints"]["empty_mould"], checked[5]["wrong"]) == ("4100", ["mould"])
    rows[5]["mould"] = "spare"
    assert sheet("compaction", rows)["rows"][-1]["hints"]["mould_volume"] == "944"


@pytest.mark.parametrize("number", ["", "Spare"])
def test_a_later_sheet_adds_a_point_in_the_tests_own_mould(sheet, sample, mould, number):
    *first, last = curve(mould=number, empty_mould="4100", mould_volume="944")
    sheet("compaction", first, "save")
    sheet("compaction", [last | S1 | {"mould": number}], "save")
    assert assessment(sample).outcomes[0].points[-1].rho == pytest.approx(Decimal(5972 - 4100) / 944)


def test_a_later_sheet_takes_a_registered_moulds_corrected_mass(sheet, mould):
    *first, last = curve()
    sheet("compaction", first, "save")
    moulds.update_mould(actor=None, mould_id=mould.pk, values={"mass_g": Decimal(4010)}, version=None)
    assert sheet("compaction", [last | S1])["rows"][0]["hints"]["empty_mould"] == "4010"


@pytest.mark.parametrize("more", [{}, {"effort": "standard"}])
def test_a_mould_on_a_row_with_no_can_holds_for_the_rows_below(sheet, sample, mould, more):
    sheet("compaction", [S1 | {"empty_mould": "4100", "mould_volume": "944"} | more, *curve()], "save")
    assert assessment(sample).outcomes[0].points[0].rho == pytest.approx(Decimal(5836 - 4100) / 944)


def test_a_finishing_row_brings_its_full_mould(sheet, sample, mould):
    first, *rest = (row | {"dry": ""} for row in curve())
    sheet("compaction", [first, *(row | {"full_mould": ""} for row in rest)], "save")
    assert "open with 5836" in sheet("compaction", curve(full_mould="5863"), "save")["refused"]
    assert PEAK in said(sheet("compaction", curve())["rows"][-1])
    sheet("compaction", curve(), "save")
    assert round(assessment(sample).outcomes[0].peak.w, 1) == 12


@pytest.mark.parametrize(
    "naming", [({"test": "2"}, {"test": "1"}), ({"effort": "m"}, {"effort": "standard"})]
)
def test_each_of_two_compaction_tests_gets_its_own_cans(sheet, sample, mould, naming):
    standard, modified = (order(sample, "compaction", effort=each) for each in ("standard", "modified"))
    assert "has 2 open compaction tests" in sheet("compaction", curve(), "save")["refused"]
    wrong = curve(test="1", effort="modified")
    assert "is “Standard (2.5 kg rammer)”" in sheet("compaction", wrong, "save")["refused"]
    sheet("compaction", [*curve("M", **naming[0]), *curve("S", **naming[1])], "save")
    held = [sorted(each.can[0] for each in test.specimens.all()) for test in (standard, modified)]
    assert held == [["S"] * 5, ["M"] * 5]


def test_a_new_sample_can_have_two_tests(sheet, mould):
    new = {"boring": "TP-1", "sample": "Bulk"}
    rows = [*curve("S", effort="standard", **new), *curve("M", effort="modified", **new)]
    assert "For another test" in sheet("compaction", rows, "save")["refused"]
    rows[5]["test"] = "2"
    sheet("compaction", rows, "save")
    found = assessment(Sample.objects.get(reference="Bulk")).outcomes
    assert [(each.effort, len(each.points)) for each in found] == [("standard", 5), ("modified", 5)]


def test_the_quick_sheet_takes_rows_without_names_for_one_test(as_user, viewer):
    rows = [CUP[0] | {"boring": "", "sample": ""}, *CUP[1:], *THREADS, {}, {"limit": "NP"}]
    checked = send(as_user(viewer), "/sheet/", rows, purpose="limits").json()["rows"]
    assert ("PI 20 %" in said(checked[4]), "non-plastic" in said(checked[6])) == (True, True)
    assert send(as_user(viewer), "/sheet/", rows, "pdf", purpose="limits").content.startswith(b"%PDF")


@pytest.mark.parametrize(("kind", "rows"), [("limits", 7), ("compaction", 12)])
def test_each_ordered_test_has_its_rows_on_paper_under_the_grids_headings(
    as_user, technician, project, sample, kind, rows
):
    order(sample, kind, preparation="Wet sieved")
    order(sample, kind)
    client = as_user(technician)
    pages = PdfReader(BytesIO(client.get(f"/bench-sheet/?project={project.pk}&purpose={kind}").content)).pages
    printed = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert [printed.count(f"B-1 S-1 1.50 {number}") for number in (1, 2)] == [rows, rows]
    assert "Preparation Wet sieved" in printed
    grid = client.get(f"/sheet/?project={project.pk}")
    assert [row["test"] for row in grid.context["waiting"][kind]["rows"]] == ["1"] * rows + ["2"] * rows
    titles = re.findall(rf'data-purposes="[^"]*{kind}[^"]*" hidden>\s*<span>([^<]*)', grid.text)
    places = [printed.index(title, printed.index("Checked by")) for title in titles]
    assert len(places) > 7
    assert places == sorted(places)
