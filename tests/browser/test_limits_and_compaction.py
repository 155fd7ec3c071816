"""One test of each kind, from its order to the issued report, by keyboard alone."""

import csv
from datetime import timedelta
from pathlib import Path

from django.utils import timezone

from samples.models import Mould, Test
from tests.browser.bench import weigh_compacted, weigh_liquid, weigh_out, weigh_threads, work
from tests.browser.pages import pdf_text, tab_to, use
from tests.building import log_sample

SHEETS = Path(__file__).parents[2] / "fixtures" / "sheets" / "limits"


def rows(name):
    return list(csv.DictReader((SHEETS / name).read_text().splitlines()))


def order(page, sample, title):
    page.goto(sample.get_absolute_url())
    use(page, "link", "Order a test")
    tab_to(page, page.get_by_role("radio"))
    tab_to(page, page.get_by_role("radio", name=title), "ArrowDown")
    use(page, "button", page.locator("form.card button.primary").inner_text())


def test_from_order_to_issued_report(page_for, technician, engineer, boring, monkeypatch):
    sample, bench = log_sample(boring, "BULK-1", "1.5"), page_for(technician)
    Mould.objects.create(number="1", key="1", mass_g=4210, volume_cm3=944)
    limits, points = [row for row in rows("cup.csv") if row["sample"] == "S-1"], rows("proctor.csv")
    order(bench, sample, "Atterberg limits")
    order(bench, sample, "Compaction")

    use(bench, "link", "Weigh in")
    work(bench, "N1", "30.00", "158.00")  # w is 28 %, so LI is (28 − 23) / 25
    for row in limits:
        can, wet, tare = row["can"], row["wet_plus_can_g"], row["tare_g"]
        if row["blows"]:
            weigh_liquid(bench, can, row["blows"], wet, tare=tare)
        else:
            weigh_threads(bench, can, wet, tare=tare)
    work(bench, "-")
    for row in points:
        weigh_compacted(
            bench, row["can"], row["mould_plus_wet_soil_g"], row["wet_plus_can_g"], tare=row["tare_g"]
        )
    assert bench.problems == []

    now = timezone.now
    monkeypatch.setattr(timezone, "now", lambda: now() + timedelta(hours=20))  # a night in the oven
    bench, desk = page_for(technician), page_for(engineer)
    bench.goto("/weigh-out/")
    weigh_out(bench, {"N1": "130.00"} | {row["can"]: row["dry_plus_can_g"] for row in limits + points})
    assert [test.state for test in Test.objects.all()] == ["in-review"] * 3

    desk.goto("/")
    use(desk, "link", "Review")
    use(desk, "button", "Approve the ticked tests")
    desk.goto(boring.project.get_absolute_url())
    use(desk, "link", "Issued reports")
    use(desk, "link", "Issue a report")
    use(desk, "button", "Issue")
    tab_to(desk, desk.get_by_role("link", name=f"{boring.project.code}-R1", exact=True))
    with desk.expect_download() as download:
        desk.keyboard.press("Enter")

    text = pdf_text(download.value.path().read_bytes())
    wanted = ["48 23 25", "0.20", "17.78", "14.1", "Blows, log scale", "natural cubic spline", "A-line"]
    assert [words for words in wanted if words not in text] == []
    assert "DRAFT" not in text
    assert all(test.report for test in Test.objects.all())
    assert bench.problems + desk.problems == []
