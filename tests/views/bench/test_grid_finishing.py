"""A dry mass on a later sheet reaches the can that it is of, or is refused."""

from decimal import Decimal

import pytest

from samples.models import AuditEntry, Drying, Oven, Specimen, Weighing
from samples.services.records import projects
from samples.services.verify import mismatches
from tests.building import assessment, log_sample
from tests.grids import said, send

WET = {"boring": "B-1", "sample": "S-1", "can": "A12", "tare": "32.65", "wet": "72.49"}
DRY = {"boring": "B-1", "sample": "S-1", "can": "A12", "dry": "61.28"}
TIMES = {"in_at": "2024-03-05T15:00", "out_at": "2024-03-06T09:00"}


@pytest.fixture
def sheet(as_user, technician, project, sample):
    client, keys = as_user(technician), iter(range(100))

    def sent(*rows, action="save", **fields):
        fields = {"tested_on": "2024-03-05", "tested_by": "Night shift"} | fields
        answer = send(client, f"/sheet/?project={project.pk}", rows, action, f"k{next(keys)}", **fields)
        assert list(mismatches()) == []
        return answer.json()

    return sent


def masses():
    return [[each.text for each in can.weighings.order_by("id")] for can in Specimen.objects.order_by("id")]


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"can": "A21"}, "B-1 S-1 is open in can A12"),
        ({"can": ""}, "B-1 S-1 is open in can A12"),
        ({**WET, "can": "A21"}, "those of can A12"),
        ({**WET, "can": ""}, "those of can A12"),
        ({"sample": "S-2"}, "B-1 S-1. Check the sample"),
        ({"sample": "S-11"}, "B-1 S-1. Check the sample"),
        ({**WET, "sample": "S-2"}, "B-1 S-1. Check the sample"),
    ],
)
def test_a_slip_in_the_can_or_the_sample_starts_no_second_can(sheet, boring, slip, words):
    log_sample(boring, "S-2", "3")
    sheet(WET)
    assert words in sheet(DRY | slip)["refused"]
    assert masses() == [["32.65", "72.49"]]


def test_a_whole_row_of_other_masses_is_another_can(sheet, boring):
    log_sample(boring, "S-2", "3")
    sheet(WET)
    other = {"wet": "80.11", "dry": "66.02"}
    assert "saved" in sheet(WET | other | {"can": "A13"}, WET | other | {"sample": "S-2"})
    assert [len(each) for each in masses()] == [2, 3, 3]


@pytest.mark.parametrize("again", [DRY, DRY | {"dry": "", "dry_again": "61.25"}])
def test_a_dry_mass_for_a_finished_can_is_refused(sheet, again):
    sheet(WET)
    sheet(DRY)
    assert "already has a dry mass of 61.28" in sheet(again)["refused"]
    assert masses() == [["32.65", "72.49", "61.28"]]


def test_a_lone_dry_mass_that_no_can_waits_for_is_saved_and_flagged(sheet):
    [row] = sheet(DRY, action="check")["rows"]
    assert "No wet mass" in said(row)
    assert "saved" in sheet(DRY)


def test_dishes_without_numbers_are_told_apart_by_their_masses(sheet):
    first, second = WET | {"can": ""}, WET | {"can": "", "tare": "30.10", "wet": "75.00"}
    sheet(first, second)
    assert "Type its wet mass" in sheet(DRY | {"can": ""})["refused"]
    assert "saved" in sheet(second | {"dry": "62.40"})
    assert "saved" in sheet(DRY | {"can": ""})
    assert masses() == [["32.65", "72.49", "61.28"], ["30.10", "75.00", "62.40"]]


def test_an_older_sheet_finishes_a_can_only_with_its_wet_mass(sheet):
    sheet(WET)
    assert "begun on 2024-03-05" in sheet(DRY, tested_on="2024-02-01")["refused"]
    assert "saved" in sheet(WET | DRY, tested_on="2024-03-04")
    assert AuditEntry.objects.filter(action__endswith="A12 from a sheet of 2024-03-04").exists()


@pytest.mark.parametrize("first_times", [{}, {"in_at": TIMES["in_at"]}])
def test_a_can_keeps_its_oven_and_takes_no_other_ovens_temperature(sheet, sample, first_times):
    left, right = Oven.objects.create(name="Left"), Oven.objects.create(name="Right")
    sheet(WET, oven=left.pk, **first_times)
    later = {"oven": right.pk, "oven_c": "60", **TIMES}
    [row] = sheet(DRY, action="check", **later)["rows"]
    assert ("dried in Left" in said(row), "60 °C" in said(row)) == (True, False)
    sheet(DRY, **later)
    [can] = assessment(sample).facts.specimens
    assert ({can.oven, *(stay.oven for stay in can.dryings)} - {""}, can.oven_c) == ({"Left"}, None)
    assert not Drying.objects.exclude(out_at=None).exists()


def test_a_sample_known_by_depth_or_client_id_is_found_by_the_name_that_the_sheet_gives(
    as_user, technician, sheet, project, boring
):
    projects.update_project(actor=None, project_id=project.pk, values={"units": "us"}, version=None)
    log_sample(boring, "", "3.048")
    log_sample(boring, "", "4.572", client_id="ACME-77")
    twin, _ = log_sample(boring, "", "6.096"), log_sample(boring, "S-9", "6.096")
    offered = as_user(technician).get(f"/sheet/?project={project.pk}").context["waiting"]["natural"]["rows"]
    assert [row["sample"] for row in offered] == ["S-1", "at 10.00 ft", "ACME-77", f"#{twin.pk}", "S-9"]
    [row] = sheet({"boring": "B-1", "depth": "15"}, action="check")["rows"]
    assert row["hints"]["sample"] == "ACME-77"
    assert "differ" in sheet(WET | {"sample": "at 10.00 ft", "depth": "15"})["refused"]
    assert "saved" in sheet(WET | {"sample": "at 10.00 ft"})
    assert "saved" in sheet(DRY | offered[1])
    assert set(Weighing.objects.values_list("specimen__sample__top_m")) == {(Decimal("3.048"),)}
    assert boring.samples.count() == 5
