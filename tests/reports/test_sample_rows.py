"""A row for each sample. The reference case has w 39.2 %, e 1.053 and ρd 1.31 Mg/m³."""

import csv
from decimal import Decimal as D
from io import StringIO

import pytest

from samples.reports.export import FORMATS, Order
from samples.soil.dossier import Dossier
from samples.soil.facts import Purpose
from samples.soil.units import Units
from tests.reports import kinds
from tests.reports.pdf.dossiers import APPROVED, TODAY, dossier, entries_of, sample, specimen

W = "Water content (%)"


def written(found):
    content, _ = FORMATS["samples"].write(Order(found, lambda *_: None))
    return list(csv.DictReader(StringIO(content.decode("utf-8-sig"))))


def test_the_reference_case_in_densities():
    facts = sample(bottom_m=D("1.95"), uscs="CL", sample_type="U", client_id="007")
    entries = entries_of([facts], APPROVED, ground_level_m=D("1.2"), water_table_m=D("0.8"))
    [row] = written(Dossier(entries, TODAY, Units.MG))
    assert ",".join(row).isascii()
    assert list(row.values()) == [
        *("B-1", "S-1", "1.50", "1.95", "-0.30", "U", "007", "CL", ""),
        *("39.2", "1.31", "1.82", "1.053", "51.3", "100.0", "1.82", "0.82", "2.69"),
        *("saturated, Gs 2.69 assumed", "approved", "", "1.20", "0.80", ""),
        *[""] * 16,
    ]
    assert row["Dry density (Mg/m3)"] == "1.31"


def test_every_sample_has_one_row_whatever_it_holds():
    assert [row["Sample"] for row in written(dossier(*kinds.samples()))] == [
        each.reference for each in kinds.samples()
    ]


@pytest.mark.parametrize(
    ("name", "w", "status", "notes"),
    [
        ("reported", "24.68", "draft", "Reported by Other lab."),
        ("own-depth", "39.2", "draft", "One of 2 results for this sample."),
        ("purposes", "39.2", "draft", ""),
        ("compaction", "", "", ""),
        ("dry-above-wet", "", "", ""),
        ("no-water", "0.0", "draft", "Warning: No water lost."),
    ],
)
def test_the_result_that_stands_for_a_sample(name, w, status, notes):
    [row] = written(dossier(*kinds.samples(name)))
    assert (row[W], row["Status"], row["Notes"]) == (w, status, notes)


def test_a_specimen_at_its_own_depth_stands_in_and_says_where_it_was():
    cans = (specimen(1, depth_m=D("1.8")), specimen(2, wet="80.00", purpose=Purpose.LIMITS))
    [row] = written(dossier(sample(specimens=cans)))
    assert (row[W], row["Depth from (m)"], row["Specimen depth (m)"]) == ("39.2", "1.50", "1.80")
