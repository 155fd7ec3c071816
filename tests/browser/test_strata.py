from decimal import Decimal

from playwright.sync_api import expect

from samples.models import Boring
from samples.services.records.strata import set_strata
from samples.soil.facts import Stratum
from tests.browser.test_grids import PASTE, cell
from tests.building import log_sample


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def save(page):
    expect(page.locator("tbody[inert]")).to_have_count(0)  # the last sending is over
    with page.expect_navigation():
        press(page, "Save")
    return [
        (float(each.top_m), float(each.bottom_m), each.description) for each in Boring.objects.get().strata
    ]


def store(boring, description):
    strata = [Stratum(Decimal(0), Decimal(2), description)]
    set_strata(actor=None, boring_id=boring.pk, strata=strata, version=None)


def test_a_pasted_log_is_split_and_survives_a_reload(page_for, technician, boring):
    page = page_for(technician)
    page.goto(f"/borings/{boring.pk}/strata/")
    page.evaluate(PASTE, 'Description\tBase (m)\r\nTOPSOIL\t0,3\r\n"Soft grey\nCLAY"\t4,0\r\nVoid\t5\r\n')
    cell(page, "Description", 3).click()
    press(page, "Remove the row")
    cell(page, "Description", 2).click()
    press(page, "Split the stratum")
    page.keyboard.type("1.5")
    cell(page, "Description", 3).click()
    page.evaluate(PASTE, "Stiff CLAY with\nsome gravel")
    page.reload()
    assert save(page) == [
        (0, 0.3, "TOPSOIL"),
        (0.3, 1.5, "Soft grey CLAY"),
        (1.5, 4, "Stiff CLAY with some gravel"),
    ]
    assert not page.problems


def test_only_an_edit_is_a_draft_and_it_remembers_what_it_edited(page_for, technician, boring):
    store(boring, "CLAY")
    page = page_for(technician)
    page.goto(f"/borings/{boring.pk}/strata/")
    store(boring, "SILT")
    page.reload()
    expect(cell(page, "Description", 1)).to_have_value("SILT")
    cell(page, "Description", 1).fill("SAND")
    store(boring, "PEAT")
    page.reload()
    press(page, "Save")
    expect(page.get_by_role("status")).to_contain_text("is now “PEAT”; you sent “SAND”")
    assert save(page) == [(0, 2, "SAND")]


def test_a_proposal_can_be_undone_or_cancelled(page_for, technician, boring):
    store(boring, "CLAY")
    log_sample(boring, "S-1", "1", description="Grey SAND")
    page = page_for(technician)
    page.goto(f"/borings/{boring.pk}/strata/")
    press(page, "Propose from the samples")
    expect(page.get_by_role("status")).to_contain_text("guesses")
    page.keyboard.press("Control+z")
    expect(cell(page, "Description", 1)).to_have_value("CLAY")
    press(page, "Propose from the samples")
    expect(cell(page, "Description", 1)).to_have_value("Grey SAND")
    page.get_by_role("link", name="Cancel").click()
    page.goto(f"/borings/{boring.pk}/strata/")
    expect(cell(page, "Description", 1)).to_have_value("CLAY")
