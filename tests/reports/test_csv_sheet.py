import csv
from decimal import Decimal
from io import StringIO

import pytest

from samples.reports.export import export
from tests.reports import kinds
from tests.reports.pdf.dossiers import dossier, sample, specimen


def written(*samples):
    return list(csv.DictReader(StringIO(export(dossier(*samples), "csv").content.decode("utf-8-sig"))))


def test_the_reference_case():
    [row] = written()
    names = ("Tare (g)", "Water (g)", "Dry soil (g)", "w (%)", "Gs status", "Basis")
    assert [row[name] for name in names] == ["32.65", "11.21", "28.63", "39.154733", "assumed", "saturated"]


@pytest.mark.parametrize("text", ["=1+1", "-3", "+A1", "@depth: żwir", " =1", "\t1", "'=1"])
def test_text_that_a_spreadsheet_would_run_gets_an_apostrophe(text):
    [row] = written(sample(reference=text, specimens=(specimen(remarks=text),)))
    assert row["Sample"] == row["Remarks"] == f"'{text}"


@pytest.mark.parametrize("text", ["007", "Ж-2", 'gravel to 3/4", γ not measured', "two\nlines", "'tis"])
def test_other_text_is_written_as_it_is(text):
    assert written(sample(description=text))[0]["Description"] == text


def test_a_negative_number_is_a_number_and_a_blank_is_blank():
    [row] = written(sample(top_m=Decimal("-0.50"), specimens=(specimen(tare=None),)))
    assert (row["Depth (m)"], row["Tare (g)"], row["w (%)"]) == ("-0.50", "", "")


def test_progress_runs_from_none_to_all():
    seen = []
    export(dossier(*kinds.samples("net", "pair")), ".csv", lambda *counts: seen.append(counts))
    assert seen == [(0, 2), (2, 2)]
