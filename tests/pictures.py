"""Makes the manual's pictures by doing its two first hours in a demo of its own.

    python -m tests.pictures [FOLDER]

It needs Chromium and pdftoppm, and stops at a number that is not both on the screen and in the manual.
"""

import argparse
import shutil
import subprocess
import sys
from datetime import UTC, datetime
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.browser.pages import fetch, follow, pdf_text, press
from tests.servers import CHECKOUT, Installation

DOCS = CHECKOUT / "docs"
WINDOW = {"width": 1366, "height": 800}
PATIENCE_MS = 120_000  # only a hang comes near it


class Reader:
    """Someone who signs in with a role's login and follows that role's page of the manual."""

    def __init__(self, browser, url, role, folder):
        self.page = browser.new_context(base_url=url, viewport=WINDOW).new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.manual = " ".join((DOCS / f"{role}.md").read_text("utf-8").split())
        self.folder = folder
        self.page.goto("/")
        self.page.fill("[name=username]", role)
        self.page.fill("[name=password]", "demo")
        press(self.page, "Sign in")

    def opens(self, *links):
        for link in links:
            follow(self.page, link)

    def quotes(self, *texts):
        missing = [text for text in texts if text not in self.manual]
        assert not missing, f"The manual does not say {missing}"

    def sees(self, *texts, within="main"):
        for text in texts:
            expect(self.page.locator(within)).to_contain_text(text)
        self.quotes(*texts)

    def weighs(self, *entries):
        for entry in entries:
            self.page.keyboard.type(entry if entry == "." else f"{entry}\n")
            expect(self.page.locator("#waiting")).to_have_js_property("hidden", True)
        self.quotes(*(f"`{entry}`" for entry in entries))

    def types(self, *cells):
        """One row of a grid."""
        for place, cell in enumerate(cells, 1):
            self.page.keyboard.type(cell)
            self.page.keyboard.press("Tab" if place < len(cells) else "Enter")
        self.quotes(*(f"`{cell}`" for cell in cells))

    def picture(self, name, *, start=None, end, right=None):
        """From the top of `start`, or of the page, to the foot of `end`, and no wider than `right`."""
        self.page.mouse.move(0, 0)
        self.page.evaluate("document.fonts.ready.then(() => scrollTo(0, 0))")
        top = edges(start)["top"] if start else 0
        width = edges(right)["right"] + 20 if right else WINDOW["width"]
        clip = {"x": 0, "y": top, "width": width, "height": edges(end)["bottom"] + 2 - top}
        self.keep(name, self.page.screenshot(clip=clip, full_page=True, animations="disabled"))

    def keep(self, name, png):
        picture = Image.open(BytesIO(png)).convert("RGB")
        # The commonest colours keep faint lines apart from the page, and an octree's keep the small marks.
        commonest = sorted(picture.getcolors(picture.width * picture.height), reverse=True)[:96]
        spread = picture.quantize(160, Image.Quantize.FASTOCTREE).getpalette()[: 3 * 160]
        palette = Image.new("P", (1, 1))
        palette.putpalette([part for _, colour in commonest for part in colour] + spread)
        small = picture.quantize(palette=palette, dither=Image.Dither.NONE)
        small.save(self.folder / f"{name}.png", optimize=True)


def edges(element):
    return element.first.evaluate("element => element.getBoundingClientRect().toJSON()")


def log_samples(reader):
    page = reader.page
    reader.picture("today", end=page.get_by_role("row").filter(has_text="A30"))
    reader.opens("Projects", "New project")
    page.get_by_label("Code", exact=True).fill("P-1")
    press(page, "Save")
    reader.opens("New boring")
    page.get_by_label("Name", exact=True).fill("B-1")
    press(page, "Save")
    reader.opens("Log samples")
    reader.types("S-1", "1.5")
    reader.types("S-2", "3.0")
    page.wait_for_timeout(600)  # any sooner, the next Enter is taken for a scanner's doubled one
    page.keyboard.press("Enter")
    expect(page.get_by_label("Sample, row 3", exact=True)).to_have_value("S-3")
    reader.picture("log-samples", start=page.locator("main"), end=page.locator("tbody tr").nth(4))
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    reader.sees("S-3")


def weigh_in(reader):
    page = reader.page
    with page.expect_navigation():
        page.locator("main").get_by_role("link", name="Weigh in").first.click()
    reader.weighs("A13")
    reader.sees("29.94", within="#entry-form")
    page.keyboard.type("152.40")
    station = page.locator(".station")
    reader.picture("weigh-in", start=station, end=page.locator("#next"), right=station)
    page.keyboard.press("Enter")
    reader.sees("S-2", within="#subject")
    expect(page.locator("#log")).to_contain_text("152.40")
    reader.opens("Oven")
    expect(page.get_by_role("row").filter(has_text="A13").get_by_role("checkbox")).to_be_checked()
    reader.picture("oven", start=page.locator("main"), end=page.get_by_role("row").filter(has_text="A29"))
    press(page, "Put the ticked cans in")


def weigh_out(reader):
    page = reader.page
    reader.opens("Weigh out")
    reader.weighs("A28", "174.77")
    reader.sees("13.0", within="#shown")
    reader.weighs("A30", "187.89", "A29", "312.65")
    reader.sees("Dry heavier than wet", "132.65 g", within="#shown")
    reader.weighs(".")
    expect(page.locator("#choices")).to_contain_text("I weighed it again")
    reader.picture("weigh-out", start=page.locator("main"), end=page.locator("#shown"))
    reader.weighs("1")
    reader.sees("13.7", within="#log")


def type_a_sheet(reader):
    page = reader.page
    reader.opens("Projects", "P-1", "Type a sheet")
    page.get_by_label("Test date").fill(str(datetime.now(UTC).date()))  # the demo keeps UTC
    page.get_by_label("Weighed by").fill("Technician")
    page.get_by_role("button", name="Fill in the 2 waiting samples").click()
    reader.types("A12", "32.65", "72.49", "61.28")
    reader.types("T1", "30.12", "75.80", "62.75")
    reader.sees("39.2", "40.0")
    reader.picture("sheet", start=page.locator("main"), end=page.locator("tbody tr").nth(2))
    press(page, "Save the sheet")


def read_the_results(reader):
    page = reader.page
    reader.opens("Projects", "P-1", "S-2")
    page.get_by_label("Gs", exact=True).fill("2.69")
    page.get_by_label("Saturated", exact=True).select_option("Yes")
    press(page, "Save the basis")
    reader.sees("1.053", "51.3", "17.88", "8.07")
    reader.picture("sample", start=page.locator("main"), end=page.get_by_role("row").filter(has_text="61.28"))
    assert fetch(page, "Data sheet PDF").startswith(b"%PDF")


def read_a_project(reader):
    page = reader.page
    reader.opens("Projects", "24-118")
    reader.picture("project", end=page.get_by_role("row").filter(has_text="S-3"))
    reader.opens("S-1")
    reader.sees("39.2", "1.053")
    page.locator("summary", has_text="Each formula").click()
    working = page.locator("details", has_text="Each formula")
    reader.picture("working", start=working, end=working)
    page.locator("summary", has_text="not checked").click()


def review(reader):
    page = reader.page
    page.set_viewport_size(WINDOW | {"height": 4000})  # or the bars of buttons float over the rows
    reader.opens("Review")
    with page.expect_navigation():
        page.get_by_label("Project", exact=True).select_option(label="24-118")
    reader.sees("643.1", "174.74 g", "54.4")
    flagged = page.locator("form", has=page.get_by_role("region", name="Flagged in 24-118 B-3"))
    flagged.get_by_label("Tick S-11").check()
    flagged.get_by_label("Reason or comment").fill("Check the wet mass on the paper")
    reader.picture("review-flagged", start=page.locator("h2", has_text="B-3"), end=flagged.locator(".."))
    with page.expect_navigation():
        flagged.get_by_role("button", name="Return to correct").click()
    clean = page.get_by_role("region", name="Clean in 24-118")
    reader.picture("review-clean", start=page.locator("#clean"), end=clean.locator("tbody tr").nth(4))
    press(page, "Approve the ticked tests")
    page.set_viewport_size(WINDOW)


def issue(reader):
    page = reader.page
    reader.opens("Issued reports", "Issue a report")
    reader.sees("27 moisture tests")
    form = page.locator("main .card")
    reader.picture("issue", start=page.locator("main"), end=page.get_by_text("Not approved:"), right=form)
    press(page, "Issue")
    reader.sees("24-118-R2")
    first_page = ["pdftoppm", "-png", "-singlefile", "-r", "90", "-"]
    drawn = subprocess.run(first_page, input=fetch(page, "24-118-R2"), capture_output=True, check=True)
    reader.keep("report", drawn.stdout)


def reopen(reader):
    page = reader.page
    reader.opens("Projects", "24-118", "S-1")
    page.get_by_label("Reason for reopening").fill("The client queried it")
    press(page, "Reopen")
    press(page, "Approve")
    reader.opens("Projects", "24-118", "Issued reports")
    reader.sees("Out of date")
    outdated = page.get_by_role("row").filter(has_text="Out of date")
    with page.expect_navigation():
        outdated.get_by_role("link", name="Reissue").click()
    press(page, "Issue")
    reader.sees("24-118-R2 rev 1")
    assert "The client queried it" in pdf_text(fetch(page, "24-118-R2 rev 1"))


def look_at_the_ground(reader):
    page = reader.page
    reader.opens("Projects", "24-118", "B-2", "Profile")
    reader.picture("profile", start=page.locator("main"), end=page.locator("main figure"))
    reader.opens("Projects", "24-152", "TP-1", "S-1")
    reader.sees("1.81", "15.1")
    heading = page.locator("h2", has_text="Compaction")
    curve = heading.locator("xpath=following::figure")
    reader.picture("compaction", start=curve, end=curve, right=curve)


WALKS = {
    "technician": (log_samples, weigh_in, weigh_out, type_a_sheet, read_the_results),
    "engineer": (read_a_project, review, issue, reopen, look_at_the_ground),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=DOCS / "images")
    parser.add_argument("--chromium", default="chromium", help="the browser's command or path")
    options = parser.parse_args()
    folder, chromium = options.folder, shutil.which(options.chromium)
    if not (chromium and shutil.which("pdftoppm")):
        sys.exit("The pictures need Chromium and pdftoppm on PATH.")
    folder.mkdir(parents=True, exist_ok=True)
    expect.set_options(timeout=PATIENCE_MS)
    with (
        TemporaryDirectory() as data,
        Installation(data).start("--demo") as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=chromium)
        for role, steps in WALKS.items():
            reader = Reader(browser, server.url, role, folder)
            for step in steps:
                step(reader)


if __name__ == "__main__":
    main()
