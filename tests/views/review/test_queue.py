import re
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from samples.models import Test
from samples.queries import issued, review
from samples.services.equipment import oven
from samples.services.importing import import_file
from samples.services.records import orders, specimens
from samples.services.review import decisions
from samples.services.review.issuing import issue_report
from tests.building import approve, log_sample, only_test, order, reopen, run_test, seen
from tests.curves import compaction_test, limits_test

IN_AT = datetime(2024, 3, 4, 15, tzinfo=UTC)


@pytest.fixture
def client(as_user, engineer):
    return as_user(engineer)


def words(html):
    return " ".join(re.sub(r"<[^>]+>|&nbsp;", " ", html).split())


def queue(client, **query):
    return client.get(reverse("review"), query).text


def rows(page):
    return [
        words(row) for body in re.findall(r"(?s)<tbody>.*?</tbody>", page) for row in body.split("</tr>")[:-1]
    ]


def ticks(page):
    """Whether each test that can be ticked is, in the page's order."""
    boxes = re.findall(r'<input type="checkbox" name="seen" value="(\d+):([^>]*)>', page)
    return {int(pk): rest.endswith("checked") for pk, rest in boxes}


def change(sample, **values):
    orders.update_test(actor=None, test_id=only_test(sample).pk, values=values, version=None)


@pytest.mark.parametrize("tare", ["32.65", "0"], ids=["clean", "flagged"])
def test_urgent_tests_come_first_and_then_those_that_are_due(client, boring, tare, monkeypatch):
    orders_of = [{}, {"due_on": date(2090, 5, 2)}, {"due_on": date(2090, 5, 1)}, {"urgent": True}]
    logged = [log_sample(boring, f"S-{depth}", str(depth)) for depth in range(4)]
    for sample, values in zip(logged, orders_of, strict=True):
        run_test(sample, tare=tare)
        change(sample, **values)
    page = queue(client)
    assert list(ticks(page)) == [only_test(sample).pk for sample in reversed(logged)]
    assert "urgent" in page
    assert "due 2090-05-01" in page
    monkeypatch.setattr(review, "MOST_CLEAN", 1)
    monkeypatch.setattr(review, "MOST_FLAGGED", 1)
    assert list(ticks(queue(client))) == [only_test(logged[3]).pk]


def test_the_tests_behind_a_full_page_can_be_reached(client, boring, monkeypatch):
    monkeypatch.setattr(review, "MOST_CLEAN", 1)
    first, second = (run_test(log_sample(boring, name)).test_id for name in "AB")
    assert 'href="?skip=1#clean"' in queue(client)
    assert [list(ticks(queue(client, skip=skip))) for skip in (1, 2, "x")] == [[second], [first], [first]]


def test_a_page_holds_fewer_tests_that_come_with_a_plot(client, boring, monkeypatch):
    monkeypatch.setattr(review, "MOST_CLEAN", 6)
    limits_test(sample := log_sample(boring, "A"))
    limits = only_test(sample, kind="limits").pk
    second, third = (run_test(log_sample(boring, name)).test_id for name in "BC")
    page = queue(client)
    assert list(ticks(page)) == [limits, second]
    assert 'href="?skip=2#clean"' in page
    assert list(ticks(queue(client, skip=2))) == [third]


def test_a_plot_in_the_queue_costs_no_query_of_its_own(client, boring):
    counted = []
    for name in "AB":
        limits_test(log_sample(boring, f"{name}1"))
        compaction_test(log_sample(boring, f"{name}2"))
        with CaptureQueriesContext(connection) as queries:
            page = queue(client)
        counted.append((len(ticks(page)), len(queries)))
    assert counted == [(2, counted[0][1]), (4, counted[0][1])]


def test_a_test_is_queued_and_approved_whatever_its_samples_other_tests_do(client, engineer, sample):
    run_test(sample)
    limits, moisture = order(sample, "limits"), only_test(sample, kind="moisture")
    assert ticks(queue(client)) == {moisture.pk: True}
    approve(engineer, sample, kind="moisture")
    run_test(sample, "20.00", "50.00", "40.00", test=limits, can="L1", blows=25)

    page = queue(client)
    assert rows(page)[0].startswith("B-1 S-1 Atterberg limits 1.50 LL 50 % ")
    assert "39.2" not in rows(page)[0]
    client.post(reverse("review-decide"), {"action": "approve", "seen": re.findall(r'"(\d+:\w{64})"', page)})
    assert only_test(sample, kind="limits").state == "approved"


def test_another_laboratorys_results_are_queued_only_beside_our_own(client, technician, project, boring):
    groups = [
        ["GROUP", "LNMC"],
        ["HEADING", "LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID", "LNMC_MC"],
        ["UNIT", "", "m", "", "", "", "%"],
        ["TYPE", "ID", "2DP", "X", "PA", "ID", "X"],
        ["DATA", "B-1", "1.00", "X-1", "D", "", "21"],
    ]
    content = "".join(",".join(f'"{cell}"' for cell in row) + "\r\n" for row in groups).encode()
    import_file(actor=technician, project_code=project.code, name="theirs.ags", content=content)
    theirs = Test.objects.get(external=True)
    assert ticks(queue(client)) == {}
    ours = run_test(theirs.sample).test_id
    page = queue(client)
    assert set(ticks(page)) == {theirs.pk, ours}
    assert "Another laboratory’s results" in rows(page)[0]
    assert rows(page)[0].endswith("all that needs masses")


def test_a_row_shows_each_cans_masses_hours_and_tester(client, sample):
    first = run_test(sample, can="A1", tested_by="Night <shift>")
    run_test(sample, None, "39.90", "28.70", can="A2", net=True, tested_by="Night <shift>")
    stay = {"in_at": IN_AT, "out_at": IN_AT + timedelta(hours=17, minutes=59)}
    oven.set_oven_times(actor=None, specimen_ids=[first.pk], values=stay)
    [row] = rows(queue(client))
    assert row.endswith("A1 A2 32.65 net 72.49 39.90 61.28 28.70 17.9 – Night &lt;shift&gt;")


def test_what_all_lack_is_said_once_and_the_rest_by_row(client, boring):
    timed, _ = (run_test(log_sample(boring, f"S-{depth}", depth)) for depth in "12")
    stay = {"in_at": IN_AT, "out_at": IN_AT + timedelta(hours=18)}
    oven.set_oven_times(actor=None, specimen_ids=[timed.pk], values=stay)
    page = queue(client)
    assert "Not checked on any of our tests below: constant mass, oven temperature, balance," in words(page)
    assert page.count("oven temperature") == page.count("drying time") == 1
    assert [row.endswith("drying time") for row in rows(page)] == [False, True]


def test_density_that_was_not_measured_is_said_and_not_ticked(client, sample):
    change(sample, density=True)
    can = run_test(sample)
    assert ticks(queue(client)) == {can.test_id: False}
    assert "Density was ordered, but not measured." in queue(client)
    values = {"kind": "typed", "volume_cm3": Decimal(22)}
    specimens.set_volume(actor=None, specimen_id=can.pk, values=values, version=None)
    assert ticks(queue(client)) == {can.test_id: True}
    assert "Density was ordered" not in queue(client)


def test_more_tests_take_no_more_queries(client, boring):
    def queries(address):
        with CaptureQueriesContext(connection) as made:
            client.get(address)
        return len(made)

    counts = []
    for depth in "12":
        sample = log_sample(boring, f"S-{depth}", depth)
        run_test(sample)
        run_test(sample, purpose="limits")
        run_test(sample, tare="0", purpose="other")
        counts.append(queries(reverse("review")))
    assert counts[0] == counts[1]


def test_each_test_of_a_sample_has_its_own_decision_and_reports(client, engineer, project, sample):
    def page():
        return words(client.get(sample.get_absolute_url()).text)

    run_test(sample)
    approve(engineer, sample)
    issue_report(
        actor=engineer,
        project_id=project.pk,
        number="R1",
        seen=issued.approvals_digest(project.pk),
        progress=lambda *_: None,
    )
    limits = order(sample, "limits")
    run_test(sample, test=limits, blows=25)
    decisions.return_tests(actor=engineer, seen=seen(sample, kind="limits"), comment="Why?", repeat=False)
    assert [page().count(text) for text in ("Issued in R1 .", "Approved by", "Send back as it is")] == [
        1,
        1,
        1,
    ]

    answer = client.post(reverse("test-send-back", args=[limits.pk]), {"reason": "It is right"})
    assert answer.url == limits.get_absolute_url()
    approve(engineer, sample, kind="limits")
    client.post(reverse("test-reopen", args=[limits.pk]), {"reason": "A query"})
    assert dict(sample.tests.values_list("kind", "state")) == {"moisture": "approved", "limits": "in-review"}
    assert "Issued in R1 ." in page()
    reopen(engineer, sample, kind="moisture")
    assert "Issued in R1 (out of date)." in page()
    assert (
        client.post(reverse("test-reopen", args=[sample.pk]), {"reason": "No such test"}).status_code == 404
    )


def test_a_test_keeps_the_day_of_its_first_approval(engineer, sample):
    run_test(sample)
    approve(engineer, sample)
    Test.objects.update(approved_on=date(2024, 1, 31))
    reopen(engineer, sample)
    approve(engineer, sample)
    assert only_test(sample).approved_on == date(2024, 1, 31)


def test_a_measured_density_is_not_denied_where_an_error_spoils_it(client, sample):
    change(sample, density=True)
    can = run_test(sample, dry="81.28")
    specimens.set_volume(actor=None, specimen_id=can.pk, values={"kind": "typed", "volume_cm3": Decimal(22)})
    page = queue(client)
    assert ("Dry heavier than wet" in page, "not measured" in page) == (True, False)


def test_the_tick_of_a_table_is_off_while_one_of_its_rows_is(client, sample):
    run_test(sample)
    assert 'aria-label="Tick all" checked' in queue(client)
    change(sample, density=True)
    assert 'aria-label="Tick all">' in queue(client)


def test_a_second_tab_is_told_that_none_of_its_tests_was_approved(client, engineer, boring):
    first, second = (run_test(log_sample(boring, name)).sample for name in "AB")
    shown = [f"{pk}:{digest}" for pk, digest in seen(first, second).items()]
    approve(engineer, first)
    page = client.post(reverse("review-decide"), {"action": "approve", "seen": shown}, follow=True)
    assert "The moisture test of B-1 A is approved already, so nothing was done." in page.text
    assert only_test(second).state == "in-review"
