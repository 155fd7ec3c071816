from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from samples.models import Balance, Drying, Oven, RegisteredTare, Sample, Specimen, Test
from samples.services.equipment import cans
from samples.services.records import lab
from tests.building import PASSWORD, assessment, log_sample

PASTE = """text => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  const options = {clipboardData, bubbles: true, cancelable: true};
  document.activeElement.dispatchEvent(new ClipboardEvent("paste", options));
}"""


def cell(page, column, row):
    return page.get_by_label(f"{column}, row {row}", exact=True)


def w_of(page, row):
    return page.locator("td.result").nth(row - 1)


def keys(page, text):
    for char in text:
        page.keyboard.press({"\t": "Tab", "\n": "Enter", "↓": "ArrowDown", "→": "ArrowRight"}.get(char, char))


def hold_clock(page, at=1000):
    """Every key then comes at one instant, as from a device, however fast or slow the test runs."""
    page.evaluate(
        "at => Object.defineProperty(Event.prototype, 'timeStamp', {get: () => at, configurable: true})", at
    )


def open_sheet(page, project):
    page.goto(f"/sheet/?project={project.pk}")
    page.get_by_label("Test date").fill("2024-03-05")
    page.get_by_label("Weighed by").fill("Night shift")
    cell(page, "Boring", 1).click()


def test_logging_continues_numbers_and_depths(page_for, technician, boring):
    log_sample(boring, "S-08", "1.5", bottom_m=Decimal("1.95"), sample_type="SPT")
    page = page_for(technician)
    page.goto(f"/borings/{boring.pk}/log/")
    hold_clock(page)
    keys(page, "\t3.0\n")
    keys(page, "x")
    page.keyboard.press("Control+z")
    keys(page, "\n\n")
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    logged = Sample.objects.order_by("id").values_list("reference", "top_m", "bottom_m", "sample_type")[1:]
    assert list(logged) == [
        ("S-09", Decimal("3.0"), Decimal("3.45"), "SPT"),
        ("S-10", Decimal("4.5"), Decimal("4.95"), "SPT"),
        ("S-11", Decimal("6.0"), Decimal("6.45"), "SPT"),
    ]
    assert page.problems == []


def test_the_ticks_are_beside_the_run_of_tabs_and_survive_a_reload(page_for, technician, boring):
    page = page_for(technician)
    page.goto(f"/borings/{boring.pk}/log/")
    keys(page, "A\t1\t\t\t\tClay\tB\t2\t\t\t\tSilt→ →→x→→→2098-03-05→ ")
    cell(page, "Sample", 3).click()
    page.evaluate(PASTE, "C\t3\t3.5\tU\tCL\tClay\nD\t4\t4.5\tU\tCL\tClay\n")
    cell(page, "Moisture", 3).focus()
    page.evaluate(PASTE, "\nx\n")
    page.get_by_label("Other, every row").check()
    page.keyboard.press("Space")
    page.reload()
    expect(cell(page, "Urgent", 4)).to_be_checked()
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    assert list(Test.objects.order_by("id").values_list("sample__reference", "kind", "due_on", "urgent")) == [
        ("A", "moisture", None, False),
        ("B", "limits", date(2098, 3, 5), True),
        ("D", "moisture", date(2098, 3, 5), True),
    ]
    assert (Sample.objects.get(reference="C").state, page.problems) == ("no-tests", [])


def test_a_paste_goes_by_its_headings_and_says_what_it_left_out(page_for, technician, boring):
    page = page_for(technician)
    page.goto(f"/borings/{boring.pk}/log/")
    block = "Description\tSample\tTop (m)\tBottom (ft)\tGs\r\n"
    block += '"Clay,\n""fat"""\t007\t1,5\t6\t2.7\r\n3" cobble\t8\t3\t11\t\r\n'
    page.evaluate(PASTE, block)
    expect(page.locator("[data-status]")).to_contain_text("no place for “Bottom (ft)”")
    expect(cell(page, "Gs", 1)).to_be_visible()
    with page.expect_navigation():
        page.get_by_role("button", name="Log the samples").click()
    assert list(
        Sample.objects.order_by("id").values_list("reference", "top_m", "bottom_m", "description")
    ) == [
        ("007", Decimal("1.5"), None, 'Clay, "fat"'),
        ("8", Decimal(3), None, '3" cobble'),
    ]


def test_the_sheet_moves_like_a_spreadsheet(page_for, technician, project, sample, boring):
    second = log_sample(boring, "S-2", "3")
    page = page_for(technician)
    open_sheet(page, project)
    page.get_by_role("button", name="Fill in the 2 waiting samples").click()
    keys(page, "A12\t32,65\t72.49\t61.28\n")
    expect(cell(page, "Can no", 2)).to_be_focused()
    keys(page, "A13\t")
    page.keyboard.press("Control+d")
    keys(page, "\t72.49\t16.28")
    expect(w_of(page, 1)).to_have_text("39.2")
    expect(page.locator("td.notes").nth(1)).to_contain_text("No dry soil")
    page.keyboard.press("ArrowUp")
    keys(page, "9")
    page.keyboard.press("Escape")
    page.keyboard.press("ArrowDown")
    keys(page, "61.28")
    page.keyboard.press("ArrowLeft")
    expect(cell(page, "Wet + can", 2)).to_be_focused()
    expect(w_of(page, 2)).to_have_text("39.2")
    with page.expect_navigation():
        page.get_by_role("button", name="Save the sheet").dblclick()
    assert [round(assessment(each).phases.w, 2) for each in (sample, second)] == [Decimal("39.15")] * 2
    page.goto(f"/sheet/?project={project.pk}")
    expect(cell(page, "Can no", 1)).to_have_value("")
    assert (Specimen.objects.count(), page.problems) == (2, [])


def test_a_sheet_survives_a_reload_a_lost_login_and_a_lost_answer(page_for, technician, project, sample):
    page = page_for(technician)
    open_sheet(page, project)
    page.evaluate(PASTE, f"#{sample.pk}\t\t\tA12\t32.65\t72.49\t61.28\n")
    page.context.clear_cookies(name="labsys_session")
    save, status = page.get_by_role("button", name="Save the sheet"), page.locator("[data-status]")
    save.click()
    expect(status).to_contain_text("signed out")
    page.reload()
    page.fill("[name=username]", technician.username)
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    expect(w_of(page, 1)).to_have_text("39.2")
    expect(page.get_by_label("Weighed by")).to_have_value("Night shift")

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.route("**/sheet/**", lose_the_answer, times=1)
    save.click()
    expect(status).to_contain_text("did not answer")
    assert Specimen.objects.count() == 1
    with page.expect_navigation():
        save.click()
    assert Specimen.objects.get().sample == sample


def test_three_masses_give_a_pdf(page_for, viewer):
    page = page_for(viewer)
    page.goto("/sheet/")
    keys(page, "\t\t\t\t32.65\t72.49\t61.28")
    expect(w_of(page, 1)).to_have_text("39.2")
    with page.expect_download() as download:
        page.keyboard.press("Control+Enter")
    assert download.value.suggested_filename.endswith(".pdf")
    assert "39.2" in PdfReader(download.value.path()).pages[0].extract_text()
    assert (Sample.objects.count(), page.problems) == (0, [])


def test_rows_follow_a_quick_sheet_into_a_project(page_for, technician, project):
    page = page_for(technician)
    page.goto("/sheet/")
    keys(page, "B-1\tS-1\t\t\t32.65\t72.49\t61.28")
    page.get_by_label("Store in").select_option(str(project.pk))
    expect(page.locator("td.notes").first).to_contain_text("New boring and sample")
    page.get_by_role("button", name="Save the sheet").click()
    expect(page.get_by_label("Test date")).to_be_focused()


def test_cans_are_weighed_by_a_balance_that_ends_its_lines_twice(page_for, technician):
    ids = "&".join(f"id={can.pk}" for can in cans.add_run(actor=None, first="A1", last="A3"))
    page = page_for(technician)
    page.goto(f"/cans/weigh/?{ids}")
    hold_clock(page)
    keys(page, "30.10 g\n\n31.20 g\n\n32.30 g\n\n")
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    tares = [(tare.container.number, str(tare.grams)) for tare in RegisteredTare.objects.all()]
    assert tares == [("A1", "30.10"), ("A2", "31.20"), ("A3", "32.30")]


@pytest.mark.parametrize(
    ("held", "typed", "lands_in_row"),
    [
        pytest.param("", "30.10\n\n", 2, id="an echo"),
        pytest.param("30.10", "30.10\n\n", 2, id="an echo after the same reading again"),
        pytest.param("30.10", "\n\n", 3, id="nothing typed"),
        pytest.param("", "30.10\n↓\n", 4, id="another key between"),
    ],
)
def test_only_an_enter_straight_after_a_typed_line_is_an_echo(page_for, viewer, held, typed, lands_in_row):
    page = page_for(viewer)
    page.goto("/sheet/")
    cell(page, "Wet + can", 1).fill(held)
    cell(page, "Boring", 1).click()
    cell(page, "Wet + can", 1).click()
    hold_clock(page)
    keys(page, typed)
    expect(cell(page, "Wet + can", lands_in_row)).to_be_focused()


def test_a_finger_can_skip_a_row_with_a_second_enter(page_for, viewer):
    page = page_for(viewer)
    page.goto("/sheet/")
    cell(page, "Wet + can", 1).click()
    hold_clock(page, at=1000)
    keys(page, "72.49\n")
    hold_clock(page, at=1150)
    keys(page, "\n")
    expect(cell(page, "Wet + can", 3)).to_be_focused()


def test_a_number_pad_fills_rows_and_a_repeated_hour_is_asked_about(page_for, technician, project, boring):
    lab.update_lab(actor=None, values={"time_zone": "Europe/London"})
    for number in (1, 2):
        log_sample(boring, f"S-{number}", str(number))
    page = page_for(technician)
    open_sheet(page, project)
    page.get_by_label("Oven times").check()
    page.get_by_label("Into the oven", exact=True).fill("2023-10-29T01:30")
    page.get_by_label("Into the oven: which time?").select_option("1")
    page.get_by_label("Net masses").check()
    page.get_by_label("moves right").check()
    page.get_by_role("button", name="Fill in").click()
    keys(page, "7\n125.00\n100.00\n8\n130.00\n100.00\n")
    expect(page.locator("td.result").filter(has_text=".")).to_have_text(["25.0", "30.0"])
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    assert {stay.in_at for stay in Drying.objects.all()} == {datetime(2023, 10, 29, 1, 30, tzinfo=UTC)}


def test_weighing_cans_carries_on_after_a_reload(page_for, technician):
    ids = "&".join(f"id={can.pk}" for can in cans.add_run(actor=None, first="A1", last="A4"))
    page = page_for(technician)
    page.goto(f"/cans/weigh/?{ids}")
    page.keyboard.press("Control+Delete")
    keys(page, "30.10\n")
    page.reload()
    keys(page, "31.20\n")
    page.goto("/cans/weigh/")
    keys(page, "32.30\n")
    assert [cell(page, "New tare", row).input_value() for row in (1, 2, 3)] == ["30.10", "31.20", "32.30"]


def test_each_tab_keeps_its_own_rows(page_for, technician, boring):
    def tab():
        opened = first.context.new_page()
        opened.goto(f"/borings/{boring.pk}/log/")
        return opened

    def held(page):
        return cell(page, "Sample", 1).input_value()

    first = page_for(technician)
    first.goto(f"/borings/{boring.pk}/log/")
    keys(first, "U-1")
    second = tab()
    assert (held(second), second.get_by_text("1 unsaved row").count()) == ("", 1)
    keys(second, "D-1")
    first.reload()
    second.reload()
    assert (held(first), held(second)) == ("U-1", "D-1")
    with second.expect_navigation():
        second.keyboard.press("Control+Enter")
    first.goto("/projects/")
    third = tab()
    assert (held(third), third.get_by_text("unsaved row").count()) == ("U-1", 0)
    fourth = tab()
    with fourth.expect_navigation():
        fourth.get_by_role("button", name="Open here").click()
    assert held(fourth) == "U-1"


def test_a_draft_from_before_tabs_had_their_own_is_found(page_for, viewer):
    page = page_for(viewer)
    draft = '{"key": "k", "rows": [{"wet": "72.49"}], "controls": {}}'
    page.evaluate("draft => localStorage.setItem('labsys-grid-sheet-quick', draft)", draft)
    page.goto("/sheet/")
    assert cell(page, "Wet + can", 1).input_value() == "72.49"


def test_taking_back_a_key_takes_back_the_sample_that_it_began(page_for, technician, boring):
    def row(number):
        return [cell(page, column, number).input_value() for column in ("Sample", "Top", "Bottom")]

    log_sample(boring, "S-1", "1.5", bottom_m=Decimal("2.0"))
    page = page_for(technician)
    page.goto(f"/borings/{boring.pk}/log/")
    for key in ("Escape", "Backspace"):
        keys(page, "x")
        page.keyboard.press(key)
        assert row(1) == ["", "", ""]
    cell(page, "Top", 1).click()
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    cell(page, "Top", 1).click()
    keys(page, "9")
    page.keyboard.press("Escape")
    assert row(1) == ["S-2", "2.0", "2.5"]
    page.keyboard.press("Control+Delete")
    page.keyboard.press("Escape")
    assert row(1) == ["S-3", "2.5", "3.0"]


def test_the_quick_sheet_takes_depths_only_in_its_own_units(page_for, technician, project):
    page = page_for(technician)
    page.goto("/sheet/")
    status = page.locator("[data-status]")
    page.get_by_label("Units").select_option("us")
    cell(page, "Boring", 1).click()
    page.evaluate(PASTE, "Sample\tDepth (m)\nS-1\t1.5\n")
    assert (cell(page, "Sample", 1).input_value(), cell(page, "Depth", 1).input_value()) == ("S-1", "")
    assert "“Depth (m)” (here it is in ft)" in status.text_content()
    page.evaluate(PASTE, "Sample\tDepth (ft)\nS-1\t5\n")
    assert cell(page, "Depth", 1).input_value() == "5"
    with page.expect_navigation():
        page.get_by_label("Store in").select_option(str(project.pk))
    assert "entered in ft, and are now read as m" in status.text_content()


def test_a_sheet_starts_with_the_last_equipment_and_a_draft_keeps_its_own(page_for, technician, project):
    pan = Balance.objects.create(name="Top pan", readability_g=Decimal("0.01"))
    left = Oven.objects.create(name="Left")
    page = page_for(technician)
    balance, remembered = page.get_by_label("Balance", exact=True), page.get_by_text("As on the last sheet")
    open_sheet(page, project)
    expect(balance).to_have_value("")
    keys(page, "B-1\tS-1\t\tA1\t32.65\t72.49\t61.28")
    balance.select_option(label="Top pan")
    page.get_by_role("button", name="Save the sheet").click()
    expect(page.get_by_text("Saved 1 can from the sheet, with balance Top pan.")).to_be_visible()
    open_sheet(page, project)
    expect(balance).to_have_value(str(pan.pk))
    expect(remembered).to_have_count(1)
    keys(page, "B-1\tS-2")
    balance.select_option(label="Not recorded")
    page.get_by_label("Oven", exact=True).select_option(label="Left")
    page.get_by_label("Oven times").check()
    page.reload()
    expect(cell(page, "Sample", 1)).to_have_value("S-2")
    expect(balance).to_have_value("")
    expect(remembered).to_have_count(0)
    assert page.get_by_label("Oven", exact=True).input_value() == str(left.pk)
    assert page.get_by_label("Oven times").is_checked()


def test_the_purpose_chooses_the_columns_and_a_pasted_test_shows_its_result(page_for, technician, sample):
    heading = "Sample\tTest\tBlows\tCan\tTare (g)\tWet + can (g)\tDry + can (g)"
    block = f"{heading}\nS-1\tLL\t25\tL1\t20.00\t34.00\t30.00\n\tNP"
    page = page_for(technician)
    open_sheet(page, sample.project)
    page.evaluate(PASTE, block)
    expect(page.locator("[data-status]")).to_contain_text("“Blows” (it is for the purpose limits)")
    assert not cell(page, "Blows", 1).is_visible()
    page.get_by_label("Purpose").select_option("limits")
    assert not cell(page, "Full mould", 1).is_visible()
    cell(page, "Boring", 1).click()
    page.evaluate(PASTE, block)
    expect(page.locator(".of-test")).to_have_text("Atterberg limits: LL 40 %, non-plastic")
    page.get_by_label("Purpose").select_option("natural")
    assert (cell(page, "Blows", 1).is_visible(), cell(page, "Factor", 1).is_visible()) == (True, False)
    page.get_by_label("Purpose").select_option("limits")
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    assert Specimen.objects.values_list("blows", "test__non_plastic").get() == (25, "not-rolled")
