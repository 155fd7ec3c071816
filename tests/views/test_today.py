from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from samples.models import Balance, IssuedReport, Oven, Project, ReturnNote, Sample
from samples.queries import search as searching
from samples.queries.search import search, starts_with
from samples.services.equipment import oven
from samples.services.records import projects
from tests.building import log_sample, order, run_test
from tests.mixed_site import mixed_site


def test_an_empty_laboratory_is_told_what_to_do_first(as_user, technician):
    page = as_user(technician).get("/").text
    assert all(step in page for step in ("Open a quick sheet", "Add a project", "I have a file"))


def test_a_project_without_samples_is_offered_in_place_of_a_new_one(as_user, technician, boring):
    page = as_user(technician).get("/").text
    assert ("Go on with P-1" in page, "Add a project" in page) == (True, False)


def test_today_sorts_the_work(as_user, viewer, engineer, boring, django_assert_max_num_queries):
    ready, fresh, flagged, returned, waiting = (log_sample(boring, f"S-{n}", str(n)) for n in range(5))
    for sample, hours in ((ready, 17), (fresh, 1)):
        test = run_test(sample, dry=None, can=f"C{hours}")
        oven.load_oven(actor=None, specimen_ids=[test.pk], at=timezone.now() - timedelta(hours=hours))
    run_test(flagged, dry="16.28")
    run_test(returned)
    for comment in ("An older note", "Looks <too> wet"):
        note = ReturnNote.objects.create(sample=returned, by=engineer, repeat=True, comment=comment)
    returned.tests.update(state="returned", returned_for="repeat", return_note=note)
    day = timezone.localdate()
    Balance.objects.create(name="Lapsed", readability_g="0.01", calibration_due=day - timedelta(days=1))
    Oven.objects.create(name="Good for a year", check_due=day + timedelta(days=365))

    client = as_user(viewer)
    with django_assert_max_num_queries(22):
        page = client.get("/")
    assert [can.specimen.can for can in page.context["cans"]] == ["C17"]
    piles = {name: [test.sample for test in pile.tests] for name, pile in page.context["piles"].items()}
    assert piles == {"flagged": [flagged], "returned": [returned], "review": [flagged], "waiting": [waiting]}
    assert "Looks &lt;too&gt; wet" in page.text
    assert "An older note" not in page.text
    assert [(due.name, due.overdue) for due in page.context["due"]] == [("Lapsed", True)]


def test_only_cans_in_the_oven_are_ready_to_come_out(as_user, viewer, boring):
    for can, hours, out in (("IN", 17, False), ("DONE", 17, True), ("EARLY", 2, True)):
        test = run_test(log_sample(boring, can), dry=None, can=can)
        oven.load_oven(actor=None, specimen_ids=[test.pk], at=timezone.now() - timedelta(hours=hours))
        if out:
            oven.unload_oven(actor=None, specimen_ids=[test.pk])
    page = as_user(viewer).get("/")
    assert (page.context["ready"], [can.specimen.can for can in page.context["cans"]]) == (1, ["IN", "DONE"])
    assert "Out early, and may not be dry: can EARLY." in page.text


def test_cans_that_are_only_tared_are_counted(as_user, viewer, sample):
    run_test(sample, wet=None, dry=None, can="A1")
    assert "1 tared, with no wet mass yet" in as_user(viewer).get("/").text


def test_a_can_shows_its_open_test_before_later_ones(boring, sample):
    holder = run_test(sample, dry=None, can="A12")
    later = run_test(log_sample(boring, "S-2", "2"), can="A-12")
    assert search("a 12").tests == [holder, later]


def test_names_are_found_by_their_start_in_any_case(project, boring):
    longer, exact, _ = (log_sample(boring, name) for name in ("Ü-10", "Ü-1", "XÜ-1"))
    assert search("ü-1").samples == [exact, longer]
    assert (search("b-").borings, search("p").projects) == ([boring], [project])
    assert not search("%")


def test_a_boring_or_project_narrows_a_common_name(project, boring, sample):
    other = projects.create_boring(actor=None, project_id=project.pk, values={"name": "TP 2"})
    wanted = log_sample(other, "S-1")
    assert search("tp 2 s-1").samples == [wanted]
    assert search("P-1 B-1 S-1").samples == [sample]
    assert search("b1 s1").samples == [sample]
    assert search("P-1 B-1").borings == [boring]


def test_other_text_is_looked_for_in_recent_samples_unless_all_are_asked_for(project, boring, monkeypatch):
    old, new = (log_sample(boring, name, description="Grey CLAY") for name in ("S-1", "S-2"))
    monkeypatch.setattr(searching, "RECENT", 1)
    assert (search("clay").samples, search("clay").everywhere) == ([new], False)
    assert search("clay", everywhere=True).samples == [new, old]
    assert search("evee").projects == [project]


def test_the_start_of_a_name_is_looked_up_in_an_index(sample):
    if connection.vendor == "postgresql":
        connection.cursor().execute("SET LOCAL enable_seqscan = off")
    plan = Sample.objects.filter(starts_with("s-")).explain()
    assert "Index Cond" in plan or "USING INDEX samples_sample_key" in plan


def test_a_scanned_label_opens_its_sample(as_user, viewer, sample):
    client = as_user(viewer)
    assert client.get("/search/", {"q": f"#{sample.pk}"}).url == sample.get_absolute_url()
    assert "No sample has this barcode" in client.get("/search/", {"q": "#999999"}).text


@pytest.mark.parametrize("text", ["", "S-1", "\x00", "a b c d e f", "<script>" * 500, "#" + "9" * 30])
def test_any_text_can_be_searched_for(as_user, viewer, sample, text, django_assert_max_num_queries):
    client = as_user(viewer)
    with django_assert_max_num_queries(31):
        page = client.get("/search/", {"q": text})
    assert page.status_code == 200
    assert "<script><script>" not in page.text


def test_the_piles_are_of_tests_with_the_pressing_first(as_user, viewer, boring, sample):
    run_test(sample)
    order(sample, "limits")
    order(log_sample(boring, "S-2", "2"), "compaction", urgent=True)
    page = as_user(viewer).get("/")
    rows = {name: [(str(r["sample"]), r["kind"]) for r in its] for name, its in page.context["rows"].items()}
    assert rows["waiting"] == [("S-2", "Compaction"), ("S-1", "Atterberg limits"), ("S-2", "")]
    assert rows["review"] == [("S-1", "")]


def test_a_clients_own_names_are_found_in_any_case(as_user, viewer, engineer, project, boring, monkeypatch):
    Project.objects.update(client_reference="Straße-Ö7", client="Ålesund Kommune")
    sample = log_sample(boring, "S-1", client_id="ÉCH 0042")
    log_sample(boring, "S-2", client_id="ÉCH 00421")
    monkeypatch.setattr(searching, "RECENT", 0)
    for kind in ("limits", "compaction"):
        order(sample, kind, schedule="Bestellung Ü/3")
    report = IssuedReport.objects.create(project=project, number="Ř-2026/14", by=engineer, pdf=b"")
    assert search("STRASSE-ö").projects == search("ö7").projects == search("åLESUND").projects == [project]
    assert [str(each) for each in search("éch 0042").samples] == ["S-1", "S-2"]
    assert search("BESTELLUNG ü").schedules == search("ü/3").schedules == [("Bestellung Ü/3", project)]
    assert search("ř-2026/14").reports == search("2026/14").reports == [report]
    assert not search("r-2026/14")
    client = as_user(viewer)
    assert f"/reports/{report.pk}/pdf/" in client.get("/search/", {"q": "ř-2026"}).text
    assert "schedule=Bestellung%20%C3%9C%2F3" in client.get("/search/", {"q": "bestellung"}).text


def test_a_can_to_weigh_out_names_its_test(as_user, viewer, sample):
    run_test(sample, dry=None, can="L1", test=order(sample, "limits"), purpose="limits")
    page = as_user(viewer).get("/").text
    assert "Atterberg limits" in page[page.index("Cans to weigh out") : page.index('id="returned"')]


def test_today_counts_for_review_what_the_queue_holds(as_user, engineer, project, boring):
    mixed_site(boring, engineer)  # a limits test, a second moisture test and another laboratory's wait
    client = as_user(engineer)
    assert (
        client.get("/").context["piles"]["review"].count == client.get("/review/").context["clean_count"] == 3
    )
    assert ">3 in review<" in client.get(f"/projects/{project.pk}/reports/").text
