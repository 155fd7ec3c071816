from datetime import date
from decimal import Decimal as D

import pytest
from msgspec.structs import replace

from samples.formats.ags4.reader import read_ags
from samples.formats.ags4.writer import write_ags
from samples.soil.assess import assess
from samples.soil.dossier import BoringFacts, Dossier, Entry
from samples.soil.facts import Stratum
from tests.formats.ags4.files import group, logged, parsed, plain_group, result

LOCA = plain_group("LOCA", LOCA_ID="BH1", LOCA_FDEP="9.00")


def read(*groups):
    return read_ags("".join(groups).encode())


def spans(reading):
    return [(float(each.top_m), float(each.bottom_m), each.description) for each in reading.borings[0].strata]


def written(borings, samples=()):
    named = {each.name: each for each in borings}
    entries = [Entry(each, named[each.facts.boring]) for each in assess(samples)]
    return write_ags(Dossier(entries, date(2026, 3, 9), borings=borings))[0]


def test_strata_are_sorted_and_a_sample_on_a_boundary_has_the_lower_one():
    found = read(LOCA, logged(("1.50", "4.00", "Firm\tCLAY "), ("0", "1.5", "SAND")), result("LNMC", MC="25"))
    assert spans(found) == [(0, 1.5, "SAND"), (1.5, 4, "Firm CLAY")]
    assert (found.samples[0].logged_at(), found.samples[0].description) == ("Firm CLAY", "")


@pytest.mark.parametrize(
    ("fields", "unit"),
    [
        (("CLAY [Drift]", "LC", "London Clay"), "LC"),
        (("CLAY [Drift]", "", "London Clay"), "London Clay"),
        (("CLAY [Drift]. ", "", "smells of diesel"), "Drift"),
        (("CLAY [Probably Oxford Clay]",), "Probably Oxford Clay"),
        (("[Drift] CLAY over rock",), ""),
        (("CLAY [2.5 m]",), ""),
        (("CLAY [U+571F]",), ""),
        (("CLAY", "", "", "CLAY"), ""),
    ],
)
def test_the_unit(fields, unit):
    found = read(logged(("0", "1", *fields), more=("GEOL", "FORM", "GEO2")))
    assert found.borings[0].strata[0].unit == unit


def test_faulty_rows_are_mended_or_left_out_and_each_is_named():
    rows = [("0", "", "a"), ("1", "3", "b"), ("1.5", "2", "c"), ("2.5", "4", "d"), ("4", "4", "e")]
    found = read(LOCA, logged(*rows, ("x", "5", "f"), ("", "5", "g"), ("6", "", "h")))
    assert spans(found) == [(0, 1, "a"), (1, 3, "b"), (3, 4, "d"), (6, 9, "h")]
    assert found.notes == [
        "Read as AGS4: logs of the ground.",
        "Line 8: the stratum of BH1 from 0.00 m has no GEOL_BASE, so it is taken down to the next one, "
        "at 1.00 m.",
        "Line 10: the stratum of BH1 from 1.50 m to 2.00 m lies within what is logged down to line 9, "
        "so it is left out.",
        "Line 11: the stratum of BH1 from 2.50 m to 4.00 m overlaps that of line 9, so it starts at 3.00 m.",
        "Line 12: GEOL_BASE 4 is not below GEOL_TOP 4, so this stratum is left out.",
        "Line 13: GEOL_TOP is “x”, which is not a plain number, so this stratum is left out.",
        "Line 14: GEOL_TOP is blank, so this stratum is left out.",
        "Line 15: the stratum of BH1 from 6.00 m has no GEOL_BASE, so it is taken down to the final depth, "
        "at 9.00 m.",
    ]


def test_faulty_headings_cost_only_the_strata():
    found = read(LOCA, logged(("0", "1", "a"), more=["TOP"]), result("LNMC", MC="25"))
    assert (spans(found), len(found.samples)) == ([], 1)
    assert any("Its strata are left out" in note for note in found.notes)


def test_feet_go_out_like_the_samples_so_that_one_on_a_boundary_stays_in_its_stratum():
    sample = group("SAMP", {}, ["BH1", "2.00", "1", "U", ""], top_unit="ft")
    found = read(LOCA, logged(("0", "2", "SAND"), ("2", "10", "CLAY"), unit="ft"), sample)
    assert spans(found) == [(0, 0.6096, "SAND"), (0.6096, 3.048, "CLAY")]
    back = read_ags(written(found.borings, found.samples))
    assert (spans(back), back.samples[0].logged_at()) == (spans(found), "CLAY")


def test_a_row_goes_back_as_sent_but_for_what_was_edited(broken_rules):
    rows = [("0.00", "1.125", "Soft  CLAY [Drift]", "201", "Wet"), ("1.125", "3.00", "SAND [Drift]", "401")]
    rows += [("3.00", "4.00", "PEAT [Drift]")]
    found = read(LOCA, logged(*rows, more=("LEG", "REM")), result("LNMC", MC="25"))
    first, second, third = found.borings[0].strata
    strata = (first, replace(second, description="Dense SAND"), replace(third, unit="", bottom_m=D("4.5")))
    content = written([BoringFacts("BH1", strata=strata)], found.samples)
    assert [tuple(row.values())[1:] for row in parsed(content)["GEOL"]] == [
        ("0.00", "1.125", "Soft  CLAY [Drift]", "201", "", "Wet"),
        ("1.125", "3.00", "Dense SAND", "401", "Drift", ""),
        ("3.00", "4.50", "PEAT [Drift]", "", "", "Assigned to no unit."),
    ]
    assert parsed(content)["SAMP"][0]["SAMP_DESC"] == ""
    assert [each.unit for each in read_ags(content).borings[0].strata] == ["Drift", "Drift", ""]
    assert broken_rules(content) == ""


def test_typed_strata_of_borings_without_samples_go_out(broken_rules):
    strata = (
        Stratum(D(0), D("0.001"), 'A 2" crust,', "Sand + gravel"),
        Stratum(D("0.001"), D(2), "Glina\nżółta", "Żwir", gamma=D(18)),
        Stratum(D(3), D(4)),
    )
    content = written(
        [BoringFacts("Ż-1", strata=strata), BoringFacts("Z-1", strata=strata), BoringFacts("B")]
    )
    back = read_ags(content).borings
    assert [each.name for each in back] == ["Z-1", "Z-1~2"]
    assert [each.as_logged() for each in back[0].strata] == [
        strata[0],
        Stratum(D("0.001"), D(2), "Glina zolta", "Zwir"),
        strata[2],
    ]
    assert broken_rules(content) == ""


@pytest.mark.parametrize(("name", "count"), [("ags/wigan.ags", 286), ("jobs/lurgan.ags", 111)])
def test_real_logs_come_back_the_same(real_data, broken_rules, name, count):
    found = read_ags((real_data / name).read_bytes())
    content = written(found.borings, sorted(found.samples, key=lambda each: each.boring))
    before, after = (
        {b.name: [(s.top_m, s.bottom_m, s.unit) for s in b.strata] for b in reading.borings if b.strata}
        for reading in (found, read_ags(content))
    )
    assert (sum(map(len, before.values())), after) == (count, before)
    assert broken_rules(content) == ""
