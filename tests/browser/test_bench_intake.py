"""What the bench does when the intake objects."""

from decimal import Decimal

import pytest
from playwright.sync_api import expect

from samples.models import Balance, Sample, Weighing
from tests.browser.bench import enter, enter_again, hold_requests, masses, settled, work
from tests.building import log_sample, run_test


@pytest.fixture
def page(page_for, technician, sample):
    run_test(log_sample(sample.boring, "S-9", "9"), dry=None, can="A05")
    return page_for(technician)


def test_a_near_twin_of_a_can_is_taken_at_a_second_enter(page, sample):
    page.goto("/weigh-in/")
    work(page, "A5")
    expect(page.locator("#said")).to_contain_text("can A05 is in use")
    enter_again(page)
    work(page, "30.00", "72.00")
    expect(page.locator("#said")).to_contain_text("Saved")
    assert masses(sample) == [["A5", "30.00", "72.00"]]


def test_masses_typed_ahead_of_a_near_twin_wait_for_an_answer(page, sample):
    page.goto("/weigh-in/")
    release = hold_requests(page)
    enter(page, "A5", "30.00", "72.00")
    release()
    expect(page.locator("#stopped")).to_contain_text("can A05 is in use")
    assert masses(sample) == []
    work(page, "+")
    assert masses(sample) == [["A5", "30.00", "72.00"]]


def test_a_near_twin_of_a_sample_is_made_at_the_second_asking(page):
    page.goto("/weigh-in/")
    work(page, "*", "S-09")
    expect(page.locator("#new-sample-error")).to_contain_text("there is already a sample S-9")
    assert Sample.objects.count() == 2
    page.keyboard.press("Enter")
    expect(page.locator("#subject")).to_have_text("B-1 S-09")


@pytest.mark.parametrize(
    ("address", "entries"), [("/weigh-in/", ("B7", "30.00", "72.00")), ("/weigh-out/", ("A05", "61.28"))]
)
def test_masses_from_a_balance_that_was_retired_meanwhile_wait_for_another(page, address, entries):
    old, new = (Balance.objects.create(name=name, readability_g=Decimal("0.01")) for name in ("Old", "New"))
    page.goto(address)
    page.select_option("#balance", label="Old")
    Balance.objects.filter(pk=old.pk).update(retired=True)
    enter(page, *entries)
    expect(page.locator("#stopped")).to_contain_text("The balance Old is retired")
    page.select_option("#balance", label="New")
    enter(page, "+")
    settled(page)
    assert [each.text for each in Weighing.objects.filter(balance=new).order_by("id")] == list(entries[1:])
