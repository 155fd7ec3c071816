import csv
import io
from dataclasses import replace
from decimal import Decimal as D

import pytest

from samples.formats.reading import Options, read_file
from samples.reports.export import export
from samples.soil.dossier import Dossier
from samples.soil.facts import Stratum
from samples.soil.units import Units
from tests.reports.pdf.dossiers import TODAY, dossier, entries_of, sample
from tests.reports.workbook.books import opened, values

# The reference sample has w = 39.155 % and γsat = 17.884 kN/m³.
STRATA = (
    Stratum(D(0), D(1), "=Loose SAND", "=Fill", gamma=D(18), gamma_sat=D(20)),
    Stratum(D(1), D(4), "Soft CLAY", "Alluvium", gamma=D(17)),
    Stratum(D(4), D(6), "GRAVEL"),
)


def site(water="0.5", units=Units.SI):
    samples = [sample(key + 1).in_strata(STRATA) for key in range(2)]
    entries = entries_of(samples, strata=STRATA, water_table_m=water and D(water))
    return Dossier(entries, TODAY, units, borings=[entries[0].boring])


def lines(book, name):
    return list(book[name].iter_rows(min_row=2, values_only=True))


def levels(book):
    return [
        figure for row in lines(book, "Stresses") if row[8] is not None for figure in (row[3], *row[8:11])
    ]


def test_the_profile_has_each_unit_and_stratum():
    found = lines(opened(site(), values=True), "Profile")
    of_w = [
        (row[0], row[3], row[5], round(row[7], 2), *row[9:11])
        for row in found
        if row[4] == "Water content, w (%)"
    ]
    assert of_w == [("All", "Alluvium", 2, 39.15, 0, 2), ("B-1", "Alluvium", 2, 39.15, 0, 2)]
    assert [row[9] for row in found if row[4] == "Void ratio, e"] == [2, 2]
    assert ("B-1", 4, 6, None, "No results") in [row[:5] for row in found]


def test_only_a_site_with_strata_has_the_sheets():
    assert "Profile" not in opened(dossier(sample(1), sample(2)), values=True)
    alone = replace(site(), borings=())  # as of one sample, or of a filtered list
    assert "Profile" not in opened(alone, values=True)
    assert "Stresses" in opened(replace(alone, borings=[alone.entries[0].boring]), values=True)


def test_text_stays_text_and_what_is_missing_or_assumed_is_said():
    sheet = opened(site(), values=False)["Stresses"]
    assert (sheet["B5"].value, sheet["B5"].data_type, sheet["G5"].value) == (
        "=Fill",
        "s",
        "γ, entered: assumed",
    )
    assert sheet["A8"].value.startswith("Stresses are unknown below 4.00 m")
    assert "no water table" in opened(site(water=None), values=True)["Stresses"]["A3"].value


def test_libreoffice_reaches_the_stresses_of_a_hand_calculation(recompute):
    sites = {"inside": site(), "above": site("-2"), "below": site("10")}
    sites |= {"us": site(units=Units.US), "mg": site(units=Units.MG)}
    books = {name: opened(each, values=False) for name, each in sites.items()}
    books["edited"] = opened(site(), values=False)
    books["edited"]["Stresses"]["F5"] = 16
    # Depth, total, pore and effective: 0.5 × 18, 0.5 × 20 and 3 × 17.884, less 9.81 for each metre of water.
    inside = [0, 0, 0, 0, 0.5, 9, 0, 9, 1, 19, 4.905, 14.095, 4, 72.65, 34.335, 38.32]
    expected = {
        "inside": inside,
        "mg": inside,
        "above": [0, 19.62, 19.62, 0, 1, 39.62, 29.43, 10.19, 4, 93.27, 58.86, 34.41],
        "below": [0, 0, 0, 0, 1, 18, 0, 18, 4, 69, 0, 69],
        "edited": [0, 0, 0, 0, 0.5, 8, 0, 8, 1, 18, 4.905, 13.095, 4, 71.65, 34.335, 37.32],
        "us": [each * (20.885 if at % 4 else 3.2808) for at, each in enumerate(inside)],
    }
    for name, book in recompute(books).items():
        assert levels(book) == pytest.approx(expected[name], rel=1e-3), name
        if name in sites:
            assert levels(opened(sites[name], values=True)) == pytest.approx(levels(book)), name


def test_a_sample_without_a_description_shows_its_stratums_in_a_column_that_is_not_read_back():
    samples = [sample(1).in_strata(STRATA), sample(2, description="Stiff CLAY").in_strata(STRATA)]
    found = Dossier(entries_of(samples, strata=STRATA), TODAY)
    book, text = opened(found, values=True), export(found, "csv").content.decode("utf-8-sig")
    for rows in (values(book, "Data"), values(book, "Samples"), csv.DictReader(io.StringIO(text))):
        shown = [(row["Description"] or "", row["Stratum"] or "") for row in rows]
        assert shown == [("", "Soft CLAY"), ("Stiff CLAY", "")]
    assert [row["Description"] for row in values(book, "Summary")] == ["Stratum: Soft CLAY", "Stiff CLAY"]
    for extension in ("csv", "xlsx"):
        back = read_file(export(found, extension).content, "file", Options())
        assert [(each.reference, each.description) for each in back.samples] == [
            ("S-1", ""),
            ("S-2", "Stiff CLAY"),
        ]
