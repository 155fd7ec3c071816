"""A typed sheet's balance and oven, a sheet finished later, and the printed sheet that goes with the grid."""

import re
from datetime import UTC, date, datetime
from decimal import Decimal
from html import unescape
from io import BytesIO

import pytest
from django.utils.html import strip_tags
from pypdf import PdfReader

from samples.models import Balance, Drying, Oven, Specimen, Test, Weighing
from samples.services.equipment import cans
from samples.services.equipment import oven as ovens
from samples.services.records import projects, specimens
from samples.services.records.weighings import Weighed
from samples.services.verify import mismatches
from samples.soil.checks.evidence import Evidence, lacking
from tests.building import assessment, codes
from tests.grids import REFERENCE, said, send

S1 = {"boring": "B-1", "sample": "S-1", "can": "A12", **REFERENCE}
TIMES = {"in_at": "2024-03-05T15:00", "out_at": "2024-03-06T09:00"}


@pytest.fixture
def sheet(as_user, technician, project):
    client, top = as_user(technician), {"tested_on": "2024-03-05", "tested_by": "Night shift"}

    def sent(rows, action="save", **fields):
        answer = send(client, f"/sheet/?project={project.pk}", rows, action, **(top | fields)).json()
        assert list(mismatches()) == []
        return answer

    return sent


@pytest.fixture
def pan(db):
    return Balance.objects.create(name="Top pan", readability_g=Decimal("0.01"))


@pytest.fixture
def fine(db):
    return Balance.objects.create(name="Fine", readability_g=Decimal("0.001"))


@pytest.fixture
def left(db):
    return Oven.objects.create(name="Left")


def balances():
    return list(Weighing.objects.order_by("id").values_list("kind", "balance__name"))


def test_a_sheet_without_times_names_its_equipment_and_is_stored_once(sheet, sample, pan, left):
    named = {"balance": pan.pk, "oven": left.pk, "oven_c": "110"}
    assert sheet([S1], **named) == sheet([S1], **named)
    assert balances() == [("tare", "Top pan"), ("wet", "Top pan"), ("dry", "Top pan")]
    assert (*Specimen.objects.values_list("oven", "oven_c").get(), Drying.objects.count()) == (
        left.pk,
        110,
        0,
    )
    assert not lacking(assessment(sample), [Evidence.BALANCE, Evidence.OVEN])
    assert sheet([S1], **named | {"balance": ""})["spent"]


def test_a_sheet_with_times_makes_a_stay_in_its_oven(sheet, sample, left):
    sheet([S1], oven=left.pk, oven_c="105", **TIMES)
    assert (Drying.objects.get().oven, Specimen.objects.get().oven_c) == (left, 105)


def test_nothing_is_named_unless_it_is_chosen(sheet, sample, pan, left):
    sheet([S1])
    assert {name for _, name in balances()} == {None}
    assert Specimen.objects.get().oven is None


def test_dry_masses_can_have_another_balance_and_a_registered_tare_has_none(sheet, sample, pan, fine):
    [can] = cans.add_run(actor=None, first="A12")
    can.tares.create(grams=Decimal("32.65"), weighed_on=date(2024, 1, 1))
    sheet([S1 | {"tare": ""}], balance=pan.pk, dry_balance=fine.pk)
    assert balances() == [("tare", None), ("wet", "Top pan"), ("dry", "Fine")]


@pytest.mark.parametrize(("due", "overdue"), [(date(2024, 3, 4), True), (date(2024, 3, 5), False)])
def test_the_calibration_is_judged_on_the_sheets_day(sheet, sample, pan, due, overdue):
    Balance.objects.update(calibration_due=due)
    [row] = sheet([S1], "check", balance=pan.pk)["rows"]
    sheet([S1], balance=pan.pk)
    assert ("was due for calibration" in said(row), "balance-overdue" in codes(sample)) == (overdue, overdue)


def test_equipment_retired_meanwhile_and_a_wild_temperature_are_refused(sheet, sample, pan, left):
    Balance.objects.update(retired=True)
    assert "no longer in use" in sheet([S1], balance=pan.pk)["refused"]
    assert "300" in sheet([S1], oven=left.pk, oven_c="1100")["refused"]
    assert not Specimen.objects.exists()


def test_a_sheet_is_finished_the_next_day_on_another_balance(sheet, sample, pan, fine, left):
    sheet([S1 | {"dry": ""}], balance=pan.pk, oven=left.pk, in_at=TIMES["in_at"])
    later = {"key": "next", "tested_on": "2024-03-06", "tested_by": "Day shift", "balance": fine.pk, **TIMES}
    assert "wet mass of 72.49" in sheet([S1 | {"wet": "72.94"}], **later)["refused"]
    only_dry = S1 | {"tare": "", "wet": ""}
    assert "repeats an earlier one" in sheet([only_dry, only_dry], **later)["refused"]
    [row] = sheet([only_dry], "check", **later)["rows"]
    assert (said(row, "w"), row["hints"]["wet"], "Finishes can A12" in said(row)) == ("39.2", "72.49", True)
    assert "saved" in sheet([S1], **later)
    assert balances() == [("tare", "Top pan"), ("wet", "Top pan"), ("dry", "Fine")]
    can, stay = Specimen.objects.get(), Drying.objects.get()
    assert (can.tested_by, can.tested_on, can.holds_can) == (
        "Night shift, Day shift",
        date(2024, 3, 5),
        False,
    )
    assert (stay.oven, (stay.out_at - stay.in_at).total_seconds() / 3600) == (left, 18)
    assert Test.objects.get().state == "in-review"
    assert "already stored" in sheet([S1], **later | {"key": "again"})["refused"]


def test_a_can_begun_at_the_bench_keeps_its_own_oven_and_times(sheet, sample, technician, pan, left):
    at, right = datetime(2024, 3, 5, 14, tzinfo=UTC), Oven.objects.create(name="Right")
    masses = {name: Weighed.parse(REFERENCE[name], at=at) for name in ("tare", "wet")}
    can = specimens.start_specimen(actor=technician, sample_id=sample.pk, values={"can": "A12"}, **masses)
    ovens.load_oven(actor=technician, specimen_ids=[can.pk], oven_id=right.pk, at=at)
    sheet([S1], balance=pan.pk, oven=left.pk, **TIMES)
    assert Drying.objects.values_list("oven", "in_at").get() == (right.pk, at)
    assert balances() == [("tare", None), ("wet", None), ("dry", "Top pan")]
    assert assessment(sample).facts.specimens[0].tested_by == "technician, Night shift"


def in_grid(html, *, density):
    above = html[html.index('<div class="line">') : html.index('<div class="options">')]
    labels = [each for each in re.findall(r"<label[^>]*>(.*?)</label>", above) if "which time" not in each]
    heads = re.findall(r'data-column=.*?data-group="(\w*)"(.*?)>(.*?)</th>', html, re.DOTALL)
    own = [(group, head) for group, more, head in heads if "purposes" not in more or "natural" in more]
    words = [*labels, *(head for group, head in own if density or group != "voids")]
    return " ".join(unescape(strip_tags(" ".join(words))).split())


@pytest.mark.parametrize(("equipped", "units"), [(False, "si"), (True, "us")])
def test_the_printed_sheet_has_the_grids_fields_in_the_grids_order(
    request, as_user, technician, project, sample, equipped, units
):
    projects.update_project(actor=None, project_id=project.pk, values={"units": units}, version=None)
    Test.objects.update(density=equipped)
    for name in ("pan", "fine", "left") if equipped else ():
        request.getfixturevalue(name)
    client = as_user(technician)
    grid = in_grid(client.get(f"/sheet/?project={project.pk}").text, density=equipped)
    paper = PdfReader(BytesIO(client.get(f"/bench-sheet/?project={project.pk}").content)).pages[0]
    printed = " ".join(paper.extract_text().split()).replace("Purpose Natural", "Purpose")
    assert " Checked by" in printed
    printed = printed.replace(" Checked by", "")
    assert printed[printed.index("Test date") : printed.index(" B-1 S-1")] == grid
    assert grid.startswith("Test date Weighed by Purpose")
    assert [word in grid for word in ("Balance", "Temperature", "Volume", "Depth ft")] == [equipped] * 4
