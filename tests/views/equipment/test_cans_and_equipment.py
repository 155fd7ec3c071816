from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from samples.models import Balance, Container, RegisteredTare
from samples.services.equipment import cans, instruments, oven
from tests.building import log_sample, run_test
from tests.grids import said, send


def tares():
    return [(tare.container.number, str(tare.grams)) for tare in RegisteredTare.objects.all()]


def test_a_set_is_weighed_in_one_pass(as_user, technician):
    cans.register_tare(actor=None, number="A1", grams=Decimal("30.00"), weighed_on=date(2024, 1, 1))
    cans.add_run(actor=None, first="A2")
    client = as_user(technician)
    rows = [{"can": "a1", "grams": "S S      30.25 g"}, {"can": "A2"}, {"can": "A3", "grams": "31,10"}]
    first, _, new = send(client, "/cans/weigh/", rows).json()["rows"]
    assert (said(first, "change"), said(first)[:7], said(new)) == ("+0.25", "drifted", "New to the register.")
    for bad in ({"can": "A-1", "grams": "30"}, {"grams": "30"}, {"can": "A4", "grams": "US,+00030.10 g"}):
        assert send(client, "/cans/weigh/", [*rows, bad], "save").json()["refused"].startswith("Row 4")
    send(client, "/cans/weigh/", rows, "save")
    assert tares() == [("A1", "30.00"), ("A1", "30.25"), ("A3", "31.10")]
    assert [line.number for line in client.get("/cans/?show=drifted").context["page"]] == ["A1"]


def test_a_list_is_brought_in(as_user, technician):
    def bring(content):
        sent = {"file": SimpleUploadedFile("tares.csv", content), "weighed_on": "2024-01-01"}
        return as_user(technician).post("/cans/list/", sent, follow=True).text

    assert "No tares were found" in bring(b"nothing here")
    assert "Registered 2 tares" in bring(b"Can;Tare (g)\nA1;30,10\n007;31,20\n")
    assert tares() == [("A1", "30.10"), ("007", "31.20")]


def test_a_can_is_added_found_corrected_and_retired(as_user, technician, sample):
    client = as_user(technician)
    client.post("/cans/new/", {"first": "A11", "last": "A12"})
    page = f"/cans/{Container.objects.get(number='A12').pk}/"
    assert client.get("/cans/?q=a+12").url == page
    client.post(page, {"grams": "23.65"})
    client.post(page, {"grams": "32.65"})
    run_test(sample, tare=None, can="A12")
    assert "already in the register" in client.post(f"{page}edit/", {"number": "a11", "version": 1}).text
    client.post(f"{page}edit/", {"number": "A12", "lid_g": "8,40", "version": 1})
    client.post(f"{page}retire/", {"reason": "Rusty"})
    shown = client.get(page).text
    assert [words for words in ("(replaced)", "8.40", "39.2", "Rusty", "Restore") if words not in shown] == []


def test_a_lapsed_calibration_is_shown_until_it_is_renewed(as_user, technician):
    client, sent = (
        as_user(technician),
        {"name": "Left", "readability_g": "0,01", "calibration_due": "2020-01-01"},
    )
    assert ">overdue<" in client.post("/equipment/balances/new/", sent, follow=True).text
    assert "already exists" in client.post("/equipment/balances/new/", sent).text
    page = f"/equipment/balances/{Balance.objects.get().pk}/"
    client.post(f"{page}edit/", sent | {"calibration_due": "2999-01-01", "version": 1})
    shown = client.get(page).text
    assert (">overdue<" in shown, "2020-01-01 → 2999-01-01" in shown) == (False, True)


def test_a_viewer_changes_nothing(as_user, viewer):
    can = cans.add_run(actor=None, first="A1")[0].pk
    big = instruments.create_oven(actor=None, values={"name": "Big"}).pk
    addresses = [f"/cans/{end}" for end in ("new/", "weigh/", "list/")]
    addresses += [f"/cans/{can}/{end}" for end in ("", "edit/", "retire/", "restore/")]
    addresses += [f"/equipment/{end}" for end in ("ovens/new/", "balances/new/", f"ovens/{big}/")]
    assert {as_user(viewer).post(address).status_code for address in addresses} == {403}


@pytest.mark.parametrize(
    ("address", "queries"),
    [
        ("/oven/", 9),
        ("/oven/finished/", 8),
        ("/cans/", 6),
        ("/cans/{can}/", 10),
        ("/cans/weigh/", 7),
        ("/equipment/", 7),
        ("/equipment/ovens/{oven}/", 9),
        ("/sheet/", 7),
        ("/sheet/?project={project}", 16),
        ("/borings/{boring}/log/", 7),
        ("/labels/?project={project}", 7),
    ],
)
def test_pages_make_a_fixed_number_of_queries(
    as_user, technician, boring, address, queries, django_assert_num_queries
):
    big = instruments.create_oven(actor=None, values={"name": "Big"})
    for n in range(3):
        cans.register_tare(actor=technician, number=f"A{n}", grams=Decimal(30))
        can = Container.objects.get(number=f"A{n}").pk
        log_sample(boring, f"W-{n}", str(n))
        run_test(log_sample(boring, f"D-{n}"), can="A2")
        drying = run_test(log_sample(boring, f"S-{n}"), dry=None, can=f"B{n}")
        oven.load_oven(actor=None, specimen_ids=[drying.pk], oven_id=big.pk)
        oven.log_temperature(actor=technician, oven_id=big.pk, celsius=Decimal(110))
    client, ids = (
        as_user(technician),
        {"can": can, "oven": big.pk, "project": boring.project_id, "boring": boring.pk},
    )
    with django_assert_num_queries(queries):
        assert client.get(address.format(**ids)).status_code == 200


def test_a_mass_in_the_can_column_is_not_dropped(as_user, technician):
    cans.add_run(actor=None, first="A1", last="A2")
    rows = [{"can": "A1", "grams": "30.10"}, {"can": "A2"}, {"can": "31.20"}]
    refused = send(as_user(technician), "/cans/weigh/", rows, "save").json()["refused"]
    assert (refused.startswith("Row 3: 31.20 is not a registered can"), tares()) == (True, [])


@pytest.mark.parametrize(
    ("last_year", "today", "drifted"),
    [
        (None, ["30.00", "30.25"], True),
        (None, ["30.00", "30.25", "30.26"], True),
        ("30.00", ["30.25", "30.26"], True),
        ("30.00", ["30.25", "30.01"], False),
    ],
)
def test_the_grid_and_the_register_agree_on_a_drift(as_user, technician, last_year, today, drifted):
    if last_year:
        cans.register_tare(actor=None, number="A1", grams=Decimal(last_year), weighed_on=date(2024, 1, 1))
    client = as_user(technician)
    for grams in today:
        rows = [{"can": "A1", "grams": grams}]
        note = said(send(client, "/cans/weigh/", rows).json()["rows"][0])
        send(client, "/cans/weigh/", rows, "save", key=grams)
    address = f"/cans/{Container.objects.get().pk}/"
    page = client.get(address).text
    assert ("drifted" in note, "drifted" in page, "(replaced)" in page) == (drifted, drifted, False)
    corrected = client.post(address, {"grams": "30.00"}, follow=True).text
    assert ("drifted" in corrected, corrected.count("(replaced)")) == (False, 1)


def test_a_list_is_read_only_as_far_as_a_register_can_be_long(as_user, technician):
    sent = {
        "file": SimpleUploadedFile("tares.csv", b"Can,Tare\n" + b"A1,30.10\n" * 25_001),
        "weighed_on": "2024-01-01",
    }
    assert "more than 25,000 rows" in as_user(technician).post("/cans/list/", sent).text
