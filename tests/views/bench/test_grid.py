from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from samples.models import AuditEntry, Boring, Receipt, Sample, Specimen, Test, Weighing
from samples.services.equipment import cans
from samples.services.records import projects
from samples.services.records.cancelling import cancel_tests
from samples.services.records.orders import order_tests
from tests.building import assessment, codes, log_sample, run_test
from tests.grids import REFERENCE, said, send

TOP = {"tested_on": "2024-03-05", "tested_by": "Night shift"}
S1 = {"boring": "B-1", "sample": "S-1", "can": "A12", **REFERENCE}


@pytest.fixture
def sheet(as_user, technician, project):
    client = as_user(technician)

    def sent(rows, action="check", **fields):
        return send(client, f"/sheet/?project={project.pk}", rows, action, **(TOP | fields)).json()

    return sent


def test_rows_are_worked_out_and_nothing_is_stored(sheet, sample):
    slip = {"sample": "S-2", "tare": "32,65", "wet": "72.49", "dry": "16.28"}
    first, blank, second = sheet([S1 | {"gs": "2.69", "saturated": "y"}, {}, slip])["rows"]
    shown = [said(first, name) for name in ("w", "e", "n", "gamma", "gamma_sub")]
    assert shown == ["39.2", "1.053", "51.3", "17.88", "8.07"]
    assert (first["hints"]["depth"], said(blank), second["hints"]["boring"]) == ("1.50", "", "B-1")
    assert "No dry soil" in said(second)
    assert "New sample" in said(second)
    assert (Sample.objects.get().gs, Specimen.objects.count()) == (None, 0)


def test_a_sheet_is_stored_as_paper(sheet, sample, project):
    row = S1 | {"gs": "2.69", "volume": "22", "dry_again": "61.27", "remarks": "Shells"}
    assert sheet([row], "save") == {"saved": f"/projects/{project.pk}/"}
    specimen = Specimen.objects.get()
    assert (specimen.sample, specimen.tested_on, specimen.tested_by) == (
        sample,
        date(2024, 3, 5),
        "Night shift",
    )
    assert set(Weighing.objects.values_list("source", "weighed_at")) == {("paper", None)}
    phases = assessment(sample).phases
    assert (round(phases.w, 2), round(phases.rho, 3)) == (Decimal("39.20"), Decimal("1.811"))


def test_sending_again_stores_nothing_more(sheet, sample):
    assert sheet([S1], "save") == sheet([S1], "save")
    assert sheet([S1 | {"wet": "72.50"}], "save")["spent"]
    assert "already stored" in sheet([S1], "save", key="another")["refused"]
    assert Specimen.objects.count() == 1


@pytest.mark.parametrize(
    ("cells", "column", "words"),
    [
        ({"wet": "7z.49"}, "wet", "not a weighing"),
        ({"depth": "deep"}, "depth", "not a number"),
        ({"depth": "99999"}, "depth", "20,000 m"),
        ({"depth": "3-2"}, "depth", "above its top"),
        ({"gs": "26.9"}, "gs", "8"),
        ({"volume": "0"}, "volume", "0.001"),
        ({"saturated": "maybe"}, "saturated", "neither"),
        ({"can": "A\x00"}, "can", "control character"),
        ({"boring": "B" * 101}, "boring", "100"),
        ({"sample": ""}, "sample", "which sample"),
        ({"sample": "#999"}, "sample", "not the label"),
    ],
)
def test_one_bad_cell_stops_the_whole_sheet(sheet, sample, cells, column, words):
    rows = [S1, {"boring": "B-9", "sample": "S-2", **REFERENCE, **cells}]
    answer = sheet(rows)["rows"][1]
    assert (answer["wrong"], words in said(answer)) == ([column], True)
    assert sheet(rows, "save")["refused"].startswith("Row 2: ")
    assert (Specimen.objects.count(), Boring.objects.count(), Receipt.objects.count()) == (0, 1, 0)


@pytest.mark.parametrize("fields", [{"tested_on": ""}, {"tested_on": "2999-01-01"}, {"tested_by": ""}])
def test_the_date_and_the_weigher_are_needed(sheet, sample, fields):
    assert sheet([S1], **fields)["fields"].keys() == fields.keys()
    assert "refused" in sheet([S1], "save", **fields)


@pytest.mark.parametrize(
    "naming",
    [
        {"boring": "b1", "sample": "s 1"},
        {"sample": "S-1"},
        {"boring": "B-1", "depth": "1,50"},
        {"boring": "B-1", "sample": "S-1", "depth": "1.50–1.95"},
        {"boring": "#{pk}"},
        {"sample": "#{pk}"},
    ],
)
def test_a_waiting_sample_is_matched(sheet, sample, naming):
    sheet([{name: text.format(pk=sample.pk) for name, text in naming.items()} | REFERENCE], "save")
    assert (Specimen.objects.get().sample, Sample.objects.count()) == (sample, 1)


def test_a_sample_named_like_a_scan_is_itself(sheet, sample, boring):
    named = log_sample(boring, f"#{sample.pk}", "6")
    sheet([{"boring": "B-1", "sample": named.reference, **REFERENCE}], "save")
    assert Specimen.objects.get().sample == named


def test_a_new_boring_that_is_spelt_in_several_ways_is_made_once(sheet):
    names = ["BH-7", "bh-7", "BH7", "BH 7"]
    rows = [{"boring": name, "sample": f"S-{at}", **REFERENCE} for at, name in enumerate(names)]
    assert [row["hints"]["boring"] for row in sheet(rows)["rows"]] == ["BH-7"] * 4
    sheet(rows, "save")
    assert [(each.name, each.samples.count()) for each in Boring.objects.all()] == [("BH-7", 4)]


def test_a_doubtful_match_is_never_guessed(sheet, sample, boring):
    assert "waiting at 1.50 m" in sheet([S1 | {"depth": "15"}], "save")["refused"]
    log_sample(boring, "S-1", "3")
    assert "2 samples" in sheet([S1], "save")["refused"]


@pytest.mark.parametrize(
    ("naming", "purpose", "meant"),
    [
        ({"boring": "B-1", "sample": "d-4"}, "natural", "D"),
        ({"sample": "4B"}, "limits", "B"),
        ({"sample": "407321"}, "natural", "D"),
        ({"boring": "B-1", "depth": "2.3"}, "natural", "B"),
        ({"boring": "B-1", "depth": "2"}, "natural", "D"),
        ({"boring": "B-1", "depth": "2"}, "limits", "B"),
    ],
)
def test_a_row_finds_the_clients_sample_that_waits_for_it(sheet, boring, naming, purpose, meant):
    log_sample(boring, "4", "2", sample_type="D", client_id="407321")
    bulk = log_sample(boring, "4", "2", sample_type="B", bottom_m=Decimal("2.4"))
    order_tests(actor=None, sample_ids=[bulk.pk], values={"kind": "limits"})
    cancel_tests(actor=None, test_ids=[bulk.tests.get(kind="moisture").pk], reason="Not wanted")
    sheet([naming | REFERENCE], "save", purpose=purpose)
    assert (Specimen.objects.get().sample.sample_type, Sample.objects.count()) == (meant, 2)


def test_new_samples_are_made_once_in_the_projects_units(sheet, project):
    projects.update_project(actor=None, project_id=project.pk, values={"units": "us"}, version=None)
    twice = [S1 | {"depth": "5"}, {"sample": "S-1", "can": "A13", **REFERENCE}]
    sheet([*twice, {"sample": "S-2"}], "save")
    made = Sample.objects.get()
    assert (made.label, made.top_m, made.specimens.count()) == ("B-1 S-1", Decimal("1.524"), 2)


def test_the_tare_is_the_registers_on_the_day_of_the_test(sheet, sample):
    for grams, year in (("32.65", 2024), ("35.00", 2025)):
        cans.register_tare(actor=None, number="A12", grams=Decimal(grams), weighed_on=date(year, 1, 1))
    rows = [S1 | {"tare": ""}]
    answer = sheet(rows)["rows"][0]
    assert (answer["hints"]["tare"], said(answer, "w")) == ("32.65", "39.2")
    sheet(rows, "save")
    assert Weighing.objects.values_list("text", "source").get(kind="tare") == ("32.65", "register")


def test_net_masses(sheet, sample):
    assert sheet([S1], net="on")["rows"][0]["wrong"] == ["tare"]
    sheet([{"sample": "S-1", "wet": "125.00", "dry": "100.00"}], "save", net="on")
    assert assessment(sample).phases.w == 25


def test_a_held_can_stays_where_it_is(sheet, sample, boring):
    holder = run_test(log_sample(boring, "S-2"), dry=None, can="A12")
    assert "still has soil in can" in sheet([S1 | {"sample": "S-2", "dry": ""}], "save")["refused"]
    sheet([S1 | {"dry": ""}], "save")
    assert (Specimen.objects.count(), Specimen.objects.get(holds_can=True)) == (2, holder)


def test_a_measured_gs_is_not_overwritten(sheet, boring):
    log_sample(boring, "S-1", gs=Decimal("2.71"), gs_measured=True)
    assert "measured Gs of 2.71" in sheet([S1 | {"gs": "2.65"}], "save")["refused"]
    sheet([S1 | {"gs": "2.71"}], "save")
    assert Sample.objects.get().gs_measured


def test_oven_times_on_the_sheet_are_checked(sheet, sample):
    times = {"in_at": "2024-03-05T09:00", "out_at": "2024-03-05T12:00"}
    assert "Dried too briefly" in said(sheet([S1], **times)["rows"][0])
    sheet([S1], "save", **times)
    assert (codes(sample), Specimen.objects.get().stage) == (["drying-short"], "out")


def test_typed_text_stays_text(sheet, sample):
    notes = sheet([S1 | {"wet": "<img src=x>"}, S1 | {"can": "<b>", "dry": "80"}])["rows"]
    assert not [row for row in notes if "<img" in row["cells"]["notes"] or "<b>" in row["cells"]["notes"]]


def test_a_viewer_has_only_the_quick_sheet(as_user, viewer, project):
    client = as_user(viewer)
    assert client.get(f"/sheet/?project={project.pk}").status_code == 403
    assert send(client, f"/sheet/?project={project.pk}", [S1], "save", **TOP).status_code == 403
    entries = AuditEntry.objects.count()
    pdf = send(client, "/sheet/", [REFERENCE, {"tare": "30", "wet": "155", "dry": "130"}], "pdf")
    text = PdfReader(BytesIO(pdf.content)).pages[0].extract_text()
    assert ("39.2" in text, "25.0" in text, "Row 2" in text) == (True, True, True)
    book = load_workbook(BytesIO(send(client, "/sheet/", [REFERENCE], "excel").content), data_only=True)
    assert 72.49 in [cell for page in book for row in page.values for cell in row]
    send(client, "/sheet/", [S1], "save", **TOP)
    assert (Specimen.objects.count(), AuditEntry.objects.count()) == (0, entries)


@pytest.mark.parametrize("rows", ["", "{}", '[{"wet": 1}]', "[" + "{}," * 500 + "{}]"])
def test_broken_rows_are_refused(as_user, viewer, rows):
    assert as_user(viewer).post("/sheet/", {"rows": rows}).status_code == 400


def test_checking_costs_the_same_for_any_number_of_waiting_rows(sheet, boring, django_assert_num_queries):
    rows = [
        {"boring": "B-1", "sample": log_sample(boring, f"S-{n}", str(n)).reference, **REFERENCE}
        for n in range(12)
    ]
    for count in (1, 12):
        with django_assert_num_queries(17):
            sheet(rows[:count])


def test_an_open_row_says_who_has_its_can(sheet, sample, boring, client):
    run_test(log_sample(boring, "S-2"), dry=None, can="A12")
    still_open = {"boring": "B-1", **REFERENCE, "dry": ""}
    cells = [("S-1", "a 12"), ("S-3", "A13"), ("S-4", "A13")]
    rows = [still_open | {"sample": name, "can": can} for name, can in cells]
    rows.append(S1 | {"sample": "S-5", "wet": "72.50"})
    held, twice, last, finished = map(said, sheet(rows)["rows"])
    assert ("in use: P-1 B-1 S-2" in held, "Row 3 is open in this can too" in twice) == (True, True)
    assert "Weigh out" not in last + finished
    page = client.get(sheet([*rows, {"sample": "S-6"}], "save")["saved"]).text
    assert "Row 1: Can a 12 is still in use" in page
    assert "Left out, with no masses: 1 row." in page


def test_only_a_density_that_was_asked_for_says_what_it_lacks(sheet, project, sample):
    projects.update_project(
        actor=None, project_id=project.pk, values={"default_gs": Decimal("2.7")}, version=None
    )
    assert said(sheet([S1])["rows"][0]) == ""
    assert "γsub need" in said(sheet([S1 | {"gs": "2.69"}])["rows"][0])
    projects.update_project(actor=None, project_id=project.pk, values={"units": "mg"}, version=None)
    Test.objects.update(density=True)
    assert "ρsub need" in said(sheet([S1])["rows"][0])
    assert said(sheet([S1 | {"volume": "22"}])["rows"][0], "gamma") == "1.81"  # 39.84 g in 22 cm³
