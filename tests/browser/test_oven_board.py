from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from samples.models import Drying
from samples.services.records.specimens import void_specimen
from tests.building import log_sample, run_test


def test_a_batch_is_loaded_dated_and_unloaded_with_no_oven_recorded(page_for, technician, boring):
    for can, uscs in (("A1", "SP"), ("A2", "CH")):
        run_test(log_sample(boring, f"S-{can}", uscs=uscs), dry=None, can=can)
    page = page_for(technician)
    page.goto("/oven/")
    page.get_by_role("button", name="Put the ticked cans in").click()
    page.get_by_label("All: In the oven").check()
    page.locator("[name=inside-at]").fill(f"{timezone.now() - timedelta(hours=5):%Y-%m-%dT%H:%M}")
    page.locator("[name=inside-at]").press("Enter")
    expect(page.locator("#inside")).to_contain_text("Nothing is changed yet")
    page.get_by_role("button", name="Set their time in").click()
    expect(page.locator("#inside tbody .state").first).to_have_text("ready")
    page.get_by_role("button", name="Take the ticked cans out").click()
    expect(page.locator("#cooling tbody th")).to_have_text(["A1"])
    expect(page.locator("#inside tbody th")).to_have_text(["A2"])
    assert [stay.specimen.can for stay in Drying.objects.exclude(out_at=None)] == ["A1"]
    assert page.problems == []


def test_back_to_a_list_that_has_changed_leaves_each_tick_with_its_can(page_for, technician, boring):
    first, *_ = [run_test(log_sample(boring, f"S-{can}"), dry=None, can=can) for can in ("A1", "A2", "A3")]
    page = page_for(technician)
    page.goto("/oven/")
    page.get_by_role("row", name="A2").get_by_role("checkbox").uncheck()
    page.goto("/")
    void_specimen(actor=None, specimen_id=first.pk, reason="Dropped")
    page.context.new_page().goto("/oven/")  # the browser's copy of the page is now the shorter list
    page.go_back()
    expect(page.locator("tbody th")).to_have_text(["A2", "A3"])
    expect(page.locator("tbody tr:has(:checked) th")).to_have_text(["A3"])
