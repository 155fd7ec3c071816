from dataclasses import replace

from samples.reports.pdf import bench_sheet
from samples.reports.pdf.bench_paper import BenchTest
from tests.reports.pdf.dossiers import dossier, pages, sample

BLANKS = {"Test date": "", "Weighed by": ""}


def test_samples_are_filled_in_and_masses_left_to_the_pencil():
    found = dossier(sample(description="Soft clay"))
    facts = found.entries[0].assessment.facts
    (page,) = pages(bench_sheet(found, [BenchTest(facts, facts.method, "urgent")], BLANKS, 2))
    assert "B-1 S-1 1.50 Soft clay urgent" in page
    assert "72.49" not in page


def test_each_page_of_blank_rows_has_the_headings_and_a_place_to_sign():
    printed = pages(bench_sheet(replace(dossier(), entries=[]), [], BLANKS, 40))
    assert len(printed) == 3
    assert all("Wet + can" in page and "Weighed by" in page for page in printed)
