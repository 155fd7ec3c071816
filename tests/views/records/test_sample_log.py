from datetime import date
from decimal import Decimal

import pytest

from samples.models import Lab, Sample, Test
from samples.services.records import projects
from tests.grids import said, send


@pytest.fixture
def log(as_user, technician, boring):
    client = as_user(technician)
    return lambda *args, **fields: send(client, f"/borings/{boring.pk}/log/", *args, **fields).json()


def test_samples_are_logged_once_in_the_projects_units(log, project):
    projects.update_project(actor=None, project_id=project.pk, values={"units": "us"}, version=None)
    rows = [{"reference": "007", "top_m": "5", "bottom_m": "6,5", "uscs": "cl"}, {}, {"top_m": "10"}]
    for _ in range(2):
        assert "saved" in log(rows, "save", received_on="2024-03-05")
    assert list(Sample.objects.order_by("id").values_list("reference", "top_m", "bottom_m", "uscs")) == [
        ("007", Decimal("1.524"), Decimal("1.9812"), "CL"),
        ("", Decimal("3.048"), None, ""),
    ]
    assert set(Sample.objects.values_list("state", "received_on")) == {("waiting", date(2024, 3, 5))}


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ({"reference": "S-1", "top_m": "1.50"}, "reference", "already has S-1"),
        ({"reference": "S-2"}, "reference", "same sample as row 1"),
        ({"top_m": "3", "bottom_m": "2"}, "bottom_m", "above its top"),
        ({"top_m": "3 m"}, "top_m", "not a number"),
        ({"top_m": "3", "uscs": "clay"}, "uscs", "not a USCS symbol"),
        ({"description": "Clay"}, "reference", "a reference or a depth"),
        ({"top_m": "3", "due_on": "3/4/2098"}, "due_on", "could be 2098-03-04 or 2098-04-03"),
        ({"top_m": "3", "due_on": "soon"}, "due_on", "not a date"),
        ({"top_m": "3", "limits": "45"}, "limits", "neither yes nor no"),
        ({"top_m": "3", "moisture": "no", "density": "x"}, "density", "Tick that too"),
    ],
)
def test_a_bad_row_is_marked_and_stops_them_all(log, sample, row, column, words):
    rows = [{"reference": "S-2"}, row]
    answer = log(rows)["rows"][1]
    assert (answer["wrong"], words in said(answer)) == ([column], True)
    assert words in log(rows, "save")["refused"]
    assert Sample.objects.count() == 1


def test_a_viewer_cannot_log(as_user, viewer, boring):
    assert send(as_user(viewer), f"/borings/{boring.pk}/log/", [{"top_m": "1"}], "save").status_code == 403


def test_logging_returns_to_the_page_as_it_was(as_user, technician, boring):
    back = f"/borings/{boring.pk}/?units=us"
    answer = send(as_user(technician), f"/borings/{boring.pk}/log/?next={back}", [{"top_m": "1"}], "save")
    assert answer.json() == {"saved": back}


def ordered():
    tests = Test.objects.order_by("id")
    return list(tests.values_list("sample__reference", "kind", "density", "due_on", "urgent"))


def test_ticks_order_the_tests_and_the_due_date_and_urgent_fill_down(log):
    rows = [
        {"reference": "A", "storage": "Shelf 4", "condition": "Lid loose", "arrival_remark": "Damp box"},
        {"reference": "B", "limits": "x", "density": "yes", "due_on": "2098-03-05", "urgent": "yes"},
        {"reference": "C", "moisture": "no"},
        {"reference": "D", "moisture": "no", "compaction": "yes", "urgent": "no"},
        {"reference": "E", "due_on": "-"},
    ]
    assert log(rows)["rows"][3]["hints"] == {"due_on": "2098-03-05"}
    assert "saved" in log(rows, "save")
    due = date(2098, 3, 5)
    assert ordered() == [
        ("A", "moisture", False, None, False),
        ("B", "moisture", True, due, True),
        ("B", "limits", False, due, True),
        ("D", "compaction", False, due, False),
        ("E", "moisture", False, None, False),
    ]
    assert Sample.objects.get(reference="C").state == "no-tests"
    arrival = Sample.objects.values_list("storage", "condition", "arrival_remark").get(reference="A")
    assert arrival == ("Shelf 4", "Lid loose", "Damp box")


@pytest.mark.parametrize("typed", ["+7", "14.3.2098", "14/03/2098", "3/14/2098", "14 Mar 2098"])
def test_a_due_date_is_read_where_it_can_mean_only_one_day(log, monkeypatch, typed):
    monkeypatch.setattr(Lab, "today", lambda lab: date(2098, 3, 7))
    assert said(log([{"reference": "A", "due_on": typed}])["rows"][0]) == "Due 2098-03-14."
