"""The bench works on tests: which it offers, in what order, and which one a can goes to."""

from datetime import date, timedelta

import pytest
from django.utils import timezone

from samples.models import Specimen, Test
from samples.queries.work_list import urgency, work_list
from samples.services.bench.grid.waiting import waiting_tests
from samples.services.records import cancelling
from samples.soil.kinds import Kind
from tests.building import approve, assessment, log_sample, only_test, order, run_test
from tests.grids import REFERENCE, said, send
from tests.views.bench.test_printing import text_of


@pytest.fixture
def browser(as_user, technician):
    return as_user(technician)


@pytest.fixture
def scan(browser, technician):
    def scanned(sample, **fields):
        asked = {"person": technician.pk, "can": f"#{sample.pk}", **fields}
        return browser.get("/bench/ask/can-to-fill/", asked).json()

    return scanned


@pytest.fixture
def save(browser, technician):
    def saved(what, **fields):
        sent = {"person": technician.pk, "key": repr(fields), **fields}
        return browser.post(f"/bench/save/{what}/", sent).json()

    return saved


@pytest.fixture
def weigh_in(save):
    def weighed(sample, can="1", **fields):
        return save("weigh-in", sample=sample.pk, can=can, tare="32.65", mass="72.49", **fields)

    return weighed


def cancel(test):
    cancelling.cancel_tests(actor=None, test_ids=[test.pk], reason="Not wanted")


def listed(**filters):
    return [f"{test.sample.reference} {test.kind}" for test in work_list(**filters)]


def offers(response):
    return [f"{each['label'][4:]} {each['kind']}" for each in response.context["setup"]["samples"]]


def titles(answer):
    return [(each["title"], each["test"] is not None) for each in answer["choices"]], answer["sure"]


def test_urgent_then_due_work_comes_first_and_kinds_stay_together(boring):
    plain, deep, shallow, rush, unwanted = (
        log_sample(boring, name, top) for name, top in zip("PDSRU", "15397", strict=True)
    )
    cancel(only_test(unwanted))
    for sample, day in ((deep, 9), (shallow, 9), (rush, 20)):
        cancel(only_test(sample))
        order(sample, "moisture", due_on=date(2099, 1, day), urgent=sample is rush)
        order(sample, "limits", due_on=date(2099, 1, day))
    order(plain, "limits")
    assert listed() == [
        *("R moisture", "S moisture", "D moisture"),
        *("S limits", "D limits", "R limits"),
        *("P moisture", "P limits"),
    ]


def test_a_long_job_is_not_cut_in_the_middle_of_its_moisture_tests(boring):
    for n in range(1, 5):
        order(log_sample(boring, f"S-{n}", str(n)), "limits")
    assert listed(limit=3) == ["S-1 moisture", "S-2 moisture", "S-3 moisture"]


@pytest.mark.parametrize(
    ("urgent", "due_on", "words"),
    [
        (False, None, ""),
        (True, date(2025, 3, 5), "urgent, due today"),
        (False, date(2025, 3, 4), "was due 4 Mar"),
        (False, date(2026, 1, 2), "due 2 Jan 2026"),
    ],
)
def test_how_pressing_a_test_is(urgent, due_on, words):
    assert urgency(Test(urgent=urgent, due_on=due_on), date(2025, 3, 5)) == words


def test_paper_gives_the_date_since_it_is_read_on_other_days():
    assert urgency(Test(due_on=date(2025, 3, 5))) == "due 5 Mar 2025"


def test_the_kind_is_remembered_and_other_urgent_work_is_still_named(browser, sample):
    order(sample, "limits", urgent=True)
    assert offers(browser.get("/weigh-in/?kind=moisture")) == ["S-1 moisture"]
    again = browser.get("/weigh-in/")
    assert (offers(again), "Atterberg limits, urgent" in again.text) == (["S-1 moisture"], True)
    browser.get("/weigh-in/?kind=")
    assert offers(browser.get("/weigh-in/")) == ["S-1 limits", "S-1 moisture"]


def test_an_address_opens_on_its_test_and_never_on_another_samples(browser, boring, sample):
    limits, other = order(sample, "limits"), log_sample(boring, "S-2", "3")
    opened = browser.get(f"/weigh-in/?sample={sample.pk}&test={limits.pk}")
    assert offers(opened) == ["S-1 limits", "S-1 moisture", "S-2 moisture"]
    assert "no such test" in browser.get(f"/weigh-in/?sample={other.pk}&test={limits.pk}").text


def test_a_label_leads_to_the_waiting_moisture_test_and_asks_where_that_is_not_plain(scan, sample):
    order(sample, "limits")
    moisture, limits = ("Moisture content", True), ("Atterberg limits", True)
    assert titles(scan(sample)) == ([moisture, limits], True)
    assert titles(scan(sample, listed="limits")) == ([limits, moisture], True)
    assert titles(scan(sample, listed="compaction")) == ([("Compaction", False), moisture, limits], False)
    run_test(sample, dry=None)
    assert titles(scan(sample)) == ([moisture, limits], False)


def test_a_can_makes_the_test_that_a_sample_lacks(scan, weigh_in, sample):
    cancel(only_test(sample))
    assert titles(scan(sample)) == ([("Moisture content", False)], True)
    assert (
        weigh_in(sample, kind="compaction", cans=0)["test"]["testId"]
        == only_test(sample, kind="compaction").pk
    )


def test_an_approved_sample_says_what_to_do_and_takes_cans_for_a_later_test(
    scan, save, weigh_in, browser, engineer, boring, sample
):
    run_test(log_sample(boring, "S-2", "2"))
    run_test(sample)
    approve(engineer, sample)
    assert "Order one" in scan(sample)["refused"]["message"]
    limits = order(sample, "limits")
    assert titles(scan(sample)) == ([("Atterberg limits", True)], True)
    can = weigh_in(sample, test=limits.pk, cans=0)["test"]
    assert "Atterberg limits" in browser.get("/oven/").text
    shown = save("weigh-out", specimen=can["id"], dries=0, mass="57.55")["test"]
    assert (shown["w"], shown["title"]) == ("60.0", "Atterberg limits")  # 14.94 / 24.90
    assert ("w of this can" in shown["html"], "neighbours" in shown["html"]) == (True, False)
    assert round(float(assessment(sample).phases.w), 1) == 39.2


def test_only_a_can_of_the_same_test_is_someone_elses_weighing(weigh_in, sample):
    moisture, limits = only_test(sample), order(sample, "limits")
    run_test(sample, test=limits, can="9")
    assert weigh_in(sample, test=moisture.pk, cans=0)["test"]["title"] == "Moisture content"
    assert weigh_in(sample, "2", test=limits.pk, cans=0)["refused"]["field"] == "sample"


def test_a_can_for_a_cancelled_test_does_not_go_to_its_successor(weigh_in, sample):
    cancel(first := only_test(sample))
    order(sample, "moisture")
    refused = weigh_in(sample, test=first.pk, cans=0)["refused"]
    assert (refused["field"], "cancelled: Not wanted" in refused["message"]) == ("test", True)
    assert not Specimen.objects.exists()


def test_a_can_of_a_density_test_asks_for_its_volume(weigh_in, sample):
    assert "Enter the volume" not in weigh_in(sample)["test"]["html"]
    dense = order(sample, "moisture", density=True)
    assert "Enter the volume" in weigh_in(sample, "2", test=dense.pk)["test"]["html"]


def test_paper_lists_the_samples_that_wait_for_its_purpose(browser, project, boring, sample):
    run_test(done := log_sample(boring, "DONE", "3"))
    order(done, "limits", urgent=True)
    waiting = browser.get(f"/sheet/?project={project.pk}").context["waiting"]
    rows = {purpose: [row["sample"] for row in its["rows"]] for purpose, its in waiting.items()}
    assert rows == {"natural": ["S-1"], "limits": ["DONE"] * 7, "compaction": [], "other": []}
    assert "DONE" not in text_of(browser.get(f"/bench-sheet/?project={project.pk}"))
    printed = text_of(browser.get(f"/bench-sheet/?project={project.pk}&purpose=limits"))
    assert (printed.count("DONE"), printed.count("urgent"), "S-1" in printed) == (7, 1, False)
    labels = browser.get(f"/labels/?project={project.pk}").context["rows"]
    assert [label.detail for _, label, _ in labels] == [
        "P-1 · 1.50 m · moisture",
        "P-1 · 3.00 m · urgent · limits",
    ]


def test_a_rows_notes_are_of_the_test_that_it_goes_to(browser, project, sample):
    def notes(purpose):
        row = {"boring": "B-1", "sample": "S-1", "can": "7", **REFERENCE}
        return said(
            send(browser, f"/sheet/?project={project.pk}", [row], "check", purpose=purpose).json()["rows"][0]
        )

    run_test(sample, wet="80.00")
    order(sample, "limits", due_on=timezone.localdate() - timedelta(days=3))
    assert "Adds to the earlier cans of the moisture test" in notes("natural")
    assert ("Adds" in notes("limits"), "Was due" in notes("limits")) == (False, True)
    assert "no open compaction test: this makes one" in notes("compaction")
    # The two cans differ widely, which would be flagged within one test.
    assert "Replicates differ" in notes("natural")
    order(sample, "moisture")
    assert notes("natural").strip() == "For the moisture test 2."


def test_a_page_left_open_since_version_0_1_0_is_told_of_a_can_that_it_did_not_see(sample, weigh_in):
    run_test(sample, can="9")
    assert "meanwhile" in weigh_in(sample, tests=0)["refused"]["message"]
    assert "refused" not in weigh_in(sample, tests="NaN")


def test_a_can_that_needs_a_volume_links_to_the_form(boring, weigh_in):
    sample = log_sample(boring, "U-1")
    sample.tests.update(density=True)
    shown = weigh_in(sample)["test"]
    assert f'href="/specimens/{shown["id"]}/volume/' in shown["html"]


def test_weigh_out_says_that_a_can_in_the_oven_was_voided(browser, technician, boring, sample, weigh_in):
    earlier = log_sample(boring, "Earlier")
    run_test(earlier, can="1")
    weigh_in(sample, "1")
    weigh_in(log_sample(boring, "Other"), "2")
    started = Test.objects.exclude(sample=earlier).values_list("pk", flat=True)
    cancelling.cancel_tests(actor=None, test_ids=started, reason="Not wanted", void_cans=True)
    used_before, new = (
        browser.get("/bench/ask/can-to-empty/", {"person": technician.pk, "can": can}).json() for can in "12"
    )
    assert "P-1 B-1 S-1, and is void (The test was cancelled: Not wanted)" in used_before["rival"]
    assert "P-1 B-1 Other, and is void" in new["refused"]["message"]


def test_paper_speaks_of_the_test_that_its_row_will_go_to(project, sample):
    first = only_test(sample)
    order(sample, "moisture", urgent=True, density=True)
    assert (
        [test for test, _ in waiting_tests(project, None, Kind.MOISTURE)]
        == [first]
        == [run_test(sample).test]
    )


def test_the_bench_says_where_a_sample_is_stored(scan, boring):
    assert scan(log_sample(boring, "S-2", storage="Shelf 4"))["sample"]["storage"] == "Shelf 4"
