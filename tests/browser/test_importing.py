from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from samples.models import Specimen
from tests.views.importing.test_schedules import JOB, SAMP

AMBIGUOUS = Path(__file__).parents[2] / "fixtures" / "sheets" / "ambiguous.csv"
DROP = """text => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], "ambiguous.csv"));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def check(page):
    assert [
        each["id"]
        for each in Axe().run(page).response["violations"]
        if each["impact"] in ("serious", "critical")
    ] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_dropped_file_is_settled_imported_and_undone(page_for, technician, project):
    page = page_for(technician, width=768)
    page.goto(f"/import/?project={project.pk}")
    check(page)
    page.evaluate(DROP, AMBIGUOUS.read_text())
    expect(page.get_by_role("alert")).to_contain_text("dry")
    page.locator(".meanings select").last.select_option("dry")
    page.get_by_role("button", name="Read it again").click()
    expect(page.get_by_role("region", name="Results")).to_contain_text("new")
    check(page)
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.locator("h1")).to_contain_text("Imported")
    check(page)
    assert Specimen.objects.filter(stage="out").exists()

    page.get_by_role("link", name="Undo").click()
    page.fill("[name=reason]", "Wrong project")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("Undone")
    assert page.problems == []


def test_only_an_ags_file_goes_without_a_project_code(page_for, technician):
    page = page_for(technician)
    page.goto("/import/")
    page.set_input_files("[name=file]", {"name": "a.csv", "mimeType": "text/csv", "buffer": b"a,b"})
    expect(page.locator("[name=project]")).to_have_js_property("required", True)
    content = (JOB + SAMP).encode()
    page.set_input_files("[name=file]", {"name": "a.AGS", "mimeType": "text/plain", "buffer": content})
    page.get_by_role("button", name="Read the file").click()
    expect(page.locator("main")).to_contain_text("For the new project J-7")
