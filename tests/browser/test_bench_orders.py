"""Weigh in with several tests on a sample, and with orders that change under the page."""

import pytest
from playwright.sync_api import expect

from samples.models import Specimen
from samples.services.records import cancelling, orders
from tests.browser.bench import ANY_REQUEST, enter, masses, register, settled, work
from tests.building import approve, log_sample, only_test, order, reopen, run_test


@pytest.fixture
def samples(boring):
    for can in "12345":
        register(can, f"30.{can}0")
    return [log_sample(boring, f"S-{n}", str(n)) for n in (1, 2)]


@pytest.fixture
def page(page_for, technician):
    return page_for(technician)


def cans():
    return [f"{can.can} {can.sample.reference} {can.test.kind}" for can in Specimen.objects.order_by("id")]


def test_moisture_cans_go_first_and_a_limits_test_takes_several(page, samples):
    for sample in samples:
        order(sample, "limits")
    page.goto("/weigh-in/")
    page.context.set_offline(True)
    enter(page, "1", "71.00", "2", "72.00", "3", "33", "43.00")
    page.context.set_offline(False)
    expect(page.locator("#stopped")).to_contain_text("Next is P-1 B-1 S-1: Atterberg limits")
    assert cans() == ["1 S-1 moisture", "2 S-2 moisture"]
    work(page, "+")
    page.reload()
    work(page, "4", "24", "44.00", "-", "5", "*", "45.00")
    assert cans()[2:] == ["3 S-1 limits", "4 S-1 limits", "5 S-2 limits"]


def test_a_label_takes_no_extra_key_for_moisture_and_asks_after_another_kind(page, samples):
    for sample in samples:
        order(sample, "limits")
    first, second = (f"#{sample.pk}" for sample in samples)
    page.goto("/weigh-in/")
    work(page, second, "1", "71.00", first, "*", "2", "2", "25", "42.00", second)
    assert "Which test of B-1 S-2" in page.locator("#prompt").inner_text()
    work(page, "2", "3", "25", "43.00", "-")
    assert cans() == ["1 S-2 moisture", "2 S-1 limits", "3 S-2 limits"]
    assert page.locator(".subject").inner_text().split("\n\n")[1:3] == ["B-1 S-1", "Moisture content"]


@pytest.mark.parametrize("change", ["cancelled", "approved"])
def test_masses_for_a_test_that_closed_meanwhile_are_kept_and_move_to_no_other(
    page, engineer, samples, change
):
    first, second = samples
    page.goto("/weigh-in/")
    page.context.set_offline(True)
    enter(page, "foil", "2.05", "41.00", "2", "72.00")
    if change == "cancelled":
        cancelling.cancel_tests(actor=None, test_ids=[only_test(first).pk], reason="Not wanted")
    else:
        run_test(first, can="9")
        approve(engineer, first)
    page.context.set_offline(False)
    expect(page.locator("#stopped")).to_contain_text(change)
    work(page, "+")
    page.reload()
    assert "B-1 S-1 · foil · 2.05 · 41.00" in page.locator("#aside").inner_text()
    assert masses(second) == [["2", "30.20", "72.00"]]
    again = page.get_by_role("button", name="Save it to an open or new moisture test")
    if change == "approved":
        again.click()
        settled(page)
        assert "Order one" in page.locator("#aside").inner_text()
        reopen(engineer, first)
    again.click()
    settled(page)
    assert masses(first)[-1] == ["foil", "2.05", "41.00"]


AS_VERSION_0_1_0_KEPT_IT = """
const name = Object.keys(localStorage).find((key) => key.endsWith(".in"));
const kept = JSON.parse(localStorage[name]);
kept.filter = { project: null, boring: null };
kept.samples = kept.samples.map(({ id, label, project }) => ({ id, label, project, tests: 0, returned: "" }));
localStorage[name] = JSON.stringify(kept);
"""


def test_entries_left_unsent_before_an_upgrade_go_to_the_moisture_tests(page, samples):
    page.goto("/weigh-in/")
    page.route(ANY_REQUEST, lambda route: route.abort())
    enter(page, "1", "71.00", "+", "2", "72.00", "3", "73.00")
    page.goto("/")
    page.evaluate(f"() => {{ {AS_VERSION_0_1_0_KEPT_IT} }}")
    page.unroute(ANY_REQUEST)
    order(samples[0], "limits", urgent=True)
    page.goto("/weigh-in/")
    settled(page)
    assert cans() == ["1 S-1 moisture", "2 S-1 moisture", "3 S-2 moisture"]
    assert "Atterberg limits" in page.locator("#subject-test").inner_text()
    assert page.locator("#next").is_hidden()  # the moisture tests do not come round again


def test_urgent_work_comes_first_after_a_reload_despite_a_skip(page, boring, samples):
    page.goto("/weigh-in/")
    work(page, "-")
    order(log_sample(boring, "S-3", "3"), "limits", urgent=True)
    page.reload()
    assert "Next is P-1 B-1 S-3: Atterberg limits" in page.locator("#said").inner_text()
    work(page, "1", "25", "41.00", "-", "2", "72.00")
    assert cans() == ["1 S-3 limits", "2 S-2 moisture"]


def test_an_open_page_tells_of_urgent_work_and_turns_to_it_only_when_asked(page, boring, samples):
    page.goto("/weigh-in/")
    urgent = only_test(log_sample(boring, "S-3", "3"))
    orders.update_test(actor=None, test_id=urgent.pk, values={"urgent": True}, version=None)
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(page.locator("#arrived")).to_contain_text("P-1 B-1 S-3: Moisture content, urgent")
    work(page, "1", "71.00")
    page.get_by_role("button", name="Take it now").click()
    work(page, "2", "72.00", "3", "73.00")
    assert cans() == ["1 S-1 moisture", "2 S-3 moisture", "3 S-2 moisture"]
    assert page.locator("#arrived").is_hidden()


def test_a_can_weighed_before_its_sample_was_logged_can_be_carried_on(page, boring):
    page.goto("/weigh-in/")
    work(page, "foil", "2.05", "41.00")
    late = log_sample(boring, "S-9", "9")
    work(page, "+")
    assert "Next is P-1 B-1 S-9" in page.locator("#stopped").inner_text()
    work(page, "+")
    assert masses(late) == [["foil", "2.05", "41.00"]]


def test_a_started_limits_test_stays_within_reach(page, samples):
    first, second = (order(sample, "limits", urgent=True) for sample in samples)
    run_test(samples[0], test=first, can="9")
    page.goto("/weigh-in/")
    work(page, "1", "25", "41.00", "-")
    started = page.locator("#started")
    assert [button.inner_text() for button in started.get_by_role("button").all()] == ["B-1 S-1", "B-1 S-2"]
    started.get_by_role("button", name="B-1 S-1").click()
    work(page, "2", "25", "42.00")
    assert (first.specimens.count(), second.specimens.count()) == (2, 1)
