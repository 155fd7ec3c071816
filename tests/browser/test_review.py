from datetime import timedelta
from io import BytesIO

import openpyxl
from django.utils import timezone
from playwright.sync_api import expect

from samples.models import IssuedReport
from samples.services.records import samples
from tests.browser.bench import work
from tests.browser.pages import fetch, follow, pdf_text, press
from tests.building import log_sample, run_test


def test_the_reference_case_from_an_empty_laboratory_to_both_downloads(page_for, technician):
    page = page_for(technician)
    for link, label, text in [
        ("New project", "Code", "24-118"),
        ("New boring", "Name", "B-1"),
        ("New sample", "Reference", "S-1"),
    ]:
        if link == "New project":
            follow(page, "Projects")
        follow(page, link)
        page.get_by_label(label, exact=True).fill(text)
        press(page, "Save")
    for label, text in {"Can (g)": "32.65", "Wet + can (g)": "72.49", "Dry + can (g)": "61.28"}.items():
        page.get_by_label(label, exact=True).fill(text)
    press(page, "Save the masses")
    expect(page.get_by_text("this sample needs Gs, and a volume or “saturated”")).to_be_visible()
    page.get_by_label("Gs", exact=True).fill("2.69")
    page.get_by_label("Saturated", exact=True).select_option("Yes")
    press(page, "Save the basis")

    shown = [page.inner_text(f"#{name}") for name in ("w", "e", "n", "gamma", "gamma_sub")]
    assert shown == ["39.2 %", "1.053", "51.3 %", "17.88 kN/m³", "8.07 kN/m³"]
    text = pdf_text(fetch(page, "Data sheet PDF"))
    assert all(
        value in text for value in ("32.65", "72.49", "61.28", "39.2", "1.053", "51.3", "17.88", "8.07")
    )
    book = openpyxl.load_workbook(BytesIO(fetch(page, "Excel")), data_only=True)
    numbers = {round(value, 3) for row in book["Data"].values for value in row if isinstance(value, float)}
    assert {39.155, 1.053, 51.297, 17.884, 8.074} <= numbers
    assert page.problems == []


def correct_dry(page, old, new):
    follow(page, old)
    page.get_by_label("Right mass (g)").fill(new)
    page.get_by_label("How it was confirmed").select_option("Read from the paper")
    page.get_by_label("Reason").fill("Misread")
    press(page, "Save")


def test_from_the_bench_through_return_approval_issue_reopening_and_reissue(
    page_for, technician, engineer, sample, monkeypatch
):
    now = timezone.now
    bench, desk = page_for(technician), page_for(engineer)
    for address, entries, state in [
        ("Weigh in", ["A12", "32.65", "72.49"], "In progress"),
        ("Weigh out", ["A12", "61.82"], "In review"),
    ]:
        follow(bench, address)
        work(bench, *entries)
        desk.goto(sample.get_absolute_url())
        expect(desk.locator("h1")).to_contain_text(state)
        monkeypatch.setattr(timezone, "now", lambda: now() + timedelta(hours=18))  # it dries overnight

    follow(desk, "Review")
    follow(desk, "B-1 S-1")
    desk.get_by_label("Reason or comment").fill("The bench sheet says 61.28")
    press(desk, "Return to correct")

    follow(bench, "Today")
    expect(bench.get_by_text("The bench sheet says 61.28")).to_be_visible()
    bench.goto(sample.get_absolute_url())
    correct_dry(bench, "61.82", "61.28")

    follow(desk, "Review")
    expect(desk.get_by_text("dry mass of can A12 from 61.82 g to 61.28 g")).to_be_visible()
    desk.get_by_label("Tick S-1").check()
    press(desk, "Approve those ticked")
    desk.goto(sample.project.get_absolute_url())
    follow(desk, "Issued reports")
    follow(desk, "Issue a report")
    press(desk, "Issue")
    first, reports = fetch(desk, "P-1-R1"), desk.url
    assert "39.2" in pdf_text(first)
    assert "DRAFT" not in pdf_text(first)

    bench.reload()
    expect(bench.get_by_role("link", name="61.28", exact=True)).to_have_count(0)
    desk.goto(sample.get_absolute_url())
    desk.get_by_label("Reason for reopening").fill("The client queried it")
    press(desk, "Reopen")
    bench.reload()
    correct_dry(bench, "61.28", "61.18")
    desk.reload()
    press(desk, "Approve")

    desk.goto(reports)
    expect(desk.get_by_text("Out of date")).to_be_visible()
    follow(desk, "Reissue")
    press(desk, "Issue")
    assert "from 39.2 % to 39.6 %" in pdf_text(fetch(desk, "P-1-R1 rev 1"))  # 11.31 g in 28.53 g
    assert fetch(desk, "P-1-R1") == first
    assert IssuedReport.objects.get(number="P-1-R1 rev 1").replaces.number == "P-1-R1"
    assert bench.problems == desk.problems == []


def test_a_report_stays_current_while_another_test_of_its_sample_is_ordered_weighed_and_approved(
    page_for, technician, engineer, project, sample, monkeypatch
):
    now, days = timezone.now, [0]
    monkeypatch.setattr(timezone, "now", lambda: now() + timedelta(days=days[0]))
    bench, desk = page_for(technician), page_for(engineer)

    def weigh(test, can, *typed, dry):
        bench.goto(sample.get_absolute_url())
        with bench.expect_navigation():
            bench.get_by_role("region", name=test).get_by_role("link", name="Weigh in", exact=True).click()
        work(bench, can, *typed)
        days[0] += 1  # it dries overnight
        follow(bench, "Weigh out")
        work(bench, can, dry)

    def check_report():
        desk.goto(reports)
        assert "Current" in desk.get_by_role("row", name="P-1-R1").inner_text()
        assert fetch(desk, "P-1-R1") == issued

    weigh("Moisture content", "A12", "32.65", "72.49", dry="61.28")
    follow(desk, "Review")
    assert "A12 32.65 72.49 61.28" in " ".join(desk.get_by_role("row", name="B-1 S-1").inner_text().split())
    press(desk, "Approve the ticked tests")
    desk.goto(project.get_absolute_url())
    follow(desk, "Issued reports")
    follow(desk, "Issue a report")
    press(desk, "Issue")
    issued, reports = fetch(desk, "P-1-R1"), desk.url
    assert "39.2" in pdf_text(issued)

    bench.goto(sample.get_absolute_url())
    follow(bench, "Order a test")
    bench.get_by_label("Atterberg limits").check()
    press(bench, "Order")
    check_report()
    weigh("Atterberg limits", "L1", "20.00", "25", "50.00", dry="40.00")  # one point, at 25 blows
    check_report()

    follow(desk, "Review")
    row = desk.get_by_role("row", name="B-1 S-1").filter(has=desk.get_by_role("checkbox"))
    said = " ".join(row.inner_text().split())
    assert said.startswith("B-1 S-1 Atterberg limits 1.50 LL 50 %")  # 10 g in 20 g
    tick = row.get_by_role("checkbox")
    assert not tick.is_checked()  # more cans may follow
    tick.check()
    press(desk, "Approve the ticked tests")
    check_report()
    desk.goto(sample.get_absolute_url())
    moisture, limits = (
        desk.get_by_role("region", name=name, exact=True).inner_text()
        for name in ("Moisture content", "Atterberg limits")
    )
    assert "Issued in P-1-R1." in moisture
    assert ("Approved by" in limits, "Issued in" in limits) == (True, False)
    assert bench.problems == desk.problems == []


def test_a_refusal_in_one_part_of_the_queue_keeps_the_ticks_of_all(page_for, engineer, boring):
    for number, name in enumerate("ABC"):
        run_test(log_sample(boring, name), wet=f"72.4{number}")
    run_test(log_sample(boring, "D"), tare="0")
    page = page_for(engineer)
    follow(page, "Review")
    page.get_by_label("Tick B", exact=True).uncheck()
    page.get_by_label("Tick D", exact=True).uncheck()
    page.get_by_label("Reason or comment").fill("Zeroed on the can")
    press(page, "Accept warning")
    assert "Tick at least one test" in page.inner_text("main")
    page.reload()
    assert [page.get_by_label(f"Tick {name}", exact=True).is_checked() for name in "ABCD"] == [
        True,
        False,
        True,
        False,
    ]
    assert page.get_by_label("Reason or comment").input_value() == "Zeroed on the can"
    press(page, "Approve the ticked tests")
    assert not page.get_by_label("Tick B", exact=True).is_checked()


def test_a_flags_message_is_whole_beside_the_plot_though_its_table_scrolls(page_for, engineer, boring):
    run_test(log_sample(boring, "S-1", "1"))
    run_test(log_sample(boring, "A_sample_with_a_very_long_reference_" + "0" * 30, "2"), tare="0")
    page = page_for(engineer)
    page.set_viewport_size({"width": 1240, "height": 900})
    page.goto("/review/")
    frame = page.locator(".beside .scroll").bounding_box()
    message = page.locator(".beside tr.more p").first.bounding_box()
    assert page.locator(".beside table.queue").bounding_box()["width"] > frame["width"]
    assert message["x"] + message["width"] <= frame["x"] + frame["width"]


def test_an_unticked_test_whose_result_has_changed_is_not_ticked_again_by_back(page_for, engineer, boring):
    doubted, _ = [run_test(log_sample(boring, name), can=name).sample for name in ("S-1", "S-2")]
    page = page_for(engineer)
    page.goto("/review/")
    tick = page.get_by_label("Tick S-1")
    tick.uncheck()
    seen = tick.get_attribute("value")
    page.goto("/")
    samples.update_sample(actor=None, sample_id=doubted.pk, values={"description": "Clay"}, version=None)
    page.context.new_page().goto("/review/")  # the browser's copy of the page is now the later one
    page.go_back()
    assert tick.get_attribute("value") != seen
    assert (tick.is_checked(), page.get_by_label("Tick S-2").is_checked()) == (False, True)


def test_a_refused_form_keeps_what_was_typed_however_often_it_is_reloaded(page_for, technician, project):
    page = page_for(technician)
    follow(page, "Projects")
    follow(page, "New project")
    page.get_by_label("Code", exact=True).fill("P-1")
    press(page, "Save")
    for _ in range(2):
        page.reload()
        assert page.get_by_label("Code", exact=True).input_value() == "P-1"
