from datetime import date
from decimal import Decimal

import pytest

from samples.formats.errors import Unreadable
from samples.formats.reading import read_tares
from samples.soil.units import Units
from samples.soil.volumes import measured_density
from tests.formats.sheets.builders import WS, notes, of_samples, read, sheet, specimens, ws


def one(header, cells, **options):
    """The reference case with some more columns."""
    return read(f"{header}\tTare\tWet + can\tDry + can\n{cells}\t32.65\t72.49\t61.28", **options)


def masses(reading):
    return [(each.tare.grams, each.wet.grams, each.dry.grams) for each in specimens(reading)]


@pytest.mark.parametrize(
    ("text", "grams"),
    [
        ("Tare (kg),Wet,Dry\n0.03265,0.07249,0.06128", "32.65 72.49 61.28"),
        ("Tare,Wet,Dry\nmg,mg,mg\n1250,4500,3750", "1.250 4.500 3.750"),
        ("Masses in kg\nTare,Wet,Dry\n0.250,1.750,1.500", "250 1750 1500"),
        ("Tare,Wet,Dry\n250 g,1.75 kg,1500g", "250 1750 1500"),
        ("tare_lb,wet_lb,dry_lb\n1,3,2", "453.59237 1360.77711 907.18474"),
        ('Tare,Wet,Dry\n250.5,"1,750.25","1,500.0"', "250.5 1750.25 1500.0"),
        ('Tare,Wet,Dry\n250,"1,750","1,500"', "250 1750 1500"),
        ('Tare,Wet,Dry\n250.5,"1,050",950.5', "250.5 1050 950.5"),
        ("Tare;Wet;Dry\n250,5;1.750,25;1.500", "250.5 1750.25 1500"),
        ("Tare;Wet;Dry\n250;1.750;1.500", "250 1750 1500"),
        ("Tare;Wet;Dry\n250,5;1\u202f750,25;1 500", "250.5 1750.25 1500"),
        ("Tare;Wet;Dry\n250.5;1'750.25;1'500", "250.5 1750.25 1500"),
        ("Tare;Wet;Dry\n1,282;31,610;29,712", "1.282 31.610 29.712"),
        ("Tare;Wet;Dry\n1;39,793;36,261", "1 39.793 36.261"),
        ("Tare;Wet;Dry\n1,28;31.610;29.712", "1.28 31.610 29.712"),
        ("Tare,Wet,Dry\n3.265E+01,72.49000000000001,６１．２８", "32.65 72.49 61.28"),
    ],
)
def test_masses_keep_their_digits_in_any_unit_and_notation(text, grams):
    assert " ".join(map(str, masses(read(text))[0])) == grams


@pytest.mark.parametrize("mark", ["", "-", "–", "NA", "n/a", "N/A", "-9999", "NaN", "#N/A"])
def test_a_mark_for_missing_is_a_blank(mark):
    (specimen,) = specimens(read(f"Sample,Tare,Wet,Dry\n1,30,127,{mark}"))
    assert specimen.dries == ()


@pytest.mark.parametrize("text", ["spilled", "#DIV/0!", "~110", "110?", "1.1.0", "inf", "110 m", "1 10"])
def test_anything_else_is_kept_as_text_without_a_mass(text):
    (specimen,) = specimens(read(f"Sample,Tare,Wet,Dry\n1,30,127,{text}"))
    assert (specimen.dry.text, specimen.dry.grams) == (text, None)


@pytest.mark.parametrize(
    ("header", "cell", "top", "bottom"),
    [
        ("Depth", "1,5", "1.5", None),
        ("Depth", "1.500", "1.5", None),
        ("Depth (cm)", "0-10", "0", "0.1"),
        ("Depth", "10 – 20 cm", "0.1", "0.2"),
        ("Profundidad", "1,00 a 1,45", "1", "1.45"),
        ("Depth in feet", "5 to 6.5", "1.524", "1.9812"),
        ("Depth (in)", "6", "0.1524", None),
        ("Depth", "5'-6.5'", "1.524", "1.9812"),
        ("Depth", "10'-6\"", "3.2004", None),
        ("Depth (m)", "10 ft 6 in", "3.2004", None),
        ("From (ft)\tTo", "5\t10", "1.524", "3.048"),
        ("Depth", "2-Jan", None, None),
        ("Depth", "about 2", None, None),
    ],
)
def test_depths(header, cell, top, bottom):
    (sample,) = one(header, cell).samples
    assert (sample.top_m, sample.bottom_m) == (top and Decimal(top), bottom and Decimal(bottom))


def test_a_depth_without_a_unit_follows_the_chosen_units_and_says_so():
    reading = one("Depth", "10", units=Units.US)
    assert reading.samples[0].top_m == Decimal("3.048")
    assert "feet" in notes(reading)


@pytest.mark.parametrize(
    ("cell", "day"),
    [
        ("2024-03-04", date(2024, 3, 4)),
        ("25/03/2024", date(2024, 3, 25)),
        ("3/25/24", date(2024, 3, 25)),
        ("04.03.2024", date(2024, 3, 4)),
        ("4 Mar 2024", date(2024, 3, 4)),
        ("03/04/2024", None),
        ("2024-02-30", None),
    ],
)
def test_a_date_is_read_only_where_it_is_certain(cell, day):
    reading = one("Date", cell)
    assert specimens(reading)[0].tested_on == day
    assert ("date is unclear" in notes(reading)) == (day is None)


@pytest.mark.parametrize(
    ("header", "cell", "gs", "measured"),
    [
        ("Gs", "2.69", "2.69", False),
        ("Measured specific gravity", "2,69", "2.69", True),
        ("Particle density (kg/m3)", "2650", "2.650", False),
        ("Korndichte", "#2.65", "2.65", False),
        ("Gs", "", "2.7", False),
    ],
)
def test_the_files_gs_comes_before_the_assumed_one(header, cell, gs, measured):
    (sample,) = one(f"Sample\t{header}", f"1\t{cell}", gs=Decimal("2.7")).samples
    assert (str(sample.gs), sample.gs_measured) == (gs, measured)


def test_saturated_fills_blanks_but_does_not_overrule_a_no():
    reading = read(
        "Sample,Saturated,Tare,Wet,Dry\n1,no,30,127,110\n2,,30,127,110\n3,oui,30,127,110", saturated=True
    )
    assert of_samples(reading, "saturation") == [None, "stated", "stated"]


@pytest.mark.parametrize(
    ("header", "cells", "rho"),
    [
        ("Volume (cc)", "20", 1.992),
        ("Diameter (mm)\tHeight (mm)", "38\t20", 1.756),
        ("Diameter\tLength", "3.8\t2.0", 1.756),
        ("Dia (in)\tHeight (in)\tSample mass (g)", "2\t4\t400", 1.942),
        ("Mould volume (ft³)\tMould (lb)\tMould + soil (lb)", "0.0333\t9\t13", 1.924),
        ("Ring volume\tRing mass\tRing + wet soil", "100\t120.5\t305.5", 1.85),
        ("Volume\tWet soil mass", "944\t1888", 2),
    ],
)
def test_a_volume_is_paired_with_the_mass_that_filled_it(header, cells, rho):
    assert round(float(measured_density(specimens(one(header, cells))[0])), 3) == rho


def test_a_moulds_volume_is_not_paired_with_a_tins_mass():
    reading = one("Mould volume", "944")
    assert specimens(reading)[0].volume is None
    assert "absurd density" in notes(reading)


def test_a_ring_dried_with_its_soil_is_the_can():
    reading = read("Ring no,Ring volume (cm3),Ring (g),Ring + wet soil,Ring + dry soil\n4,100,100,290,250")
    assert ws(reading) == [26.67]
    assert measured_density(specimens(reading)[0]) == Decimal("1.9")


@pytest.mark.parametrize(
    ("text", "purpose"),
    [
        ("Test type,Tare,Wet,Dry\nLL,30,127,110", "limits"),
        ("Compaction effort,Tare,Wet,Dry\nstandard,30,127,110", "compaction"),
        ("Standard Proctor test\nPoint,Tare,Wet,Dry\n1,30,127,110", "compaction"),
        ("Project: Compaction trial\nPoint,Tare,Wet,Dry\n1,30,127,110", "natural"),
        ("SPT blows,Tare,Wet,Dry\n12,30,127,110", "natural"),
    ],
)
def test_a_purpose_is_taken_where_the_sheet_says_it(text, purpose):
    reading = read(text)
    assert specimens(reading)[0].purpose == purpose
    assert ("do not count as a natural w" in notes(reading)) == (purpose != "natural")


@pytest.mark.parametrize(
    ("kind", "shown"), [("%", ["39.2", "37.9", "39.9"]), ("f", ["39.2", "37.9", "39.9"]), ("m", ["None"] * 3)]
)
def test_the_sheets_own_w_is_on_the_dry_mass_in_per_cent(kind, shown):
    reading = read(sheet("Tare|Wet + can|Dry + can|Moisture", f"tWD{kind}"))
    assert [str(specimen.sheet_w) for specimen in specimens(reading)] == shown


def test_a_wrong_value_in_a_wet_basis_column_is_converted():
    reading = read(sheet("Tare|Wet + can|Dry + can|Moisture", "tWDm").replace("27.5", "20.0"))
    assert specimens(reading)[1].sheet_w == 25
    assert "share of the wet mass" in notes(reading)


def test_a_net_column_that_disagrees_is_noted_and_the_gross_one_counts():
    reading = read(sheet("Tare|Wet + can|Dry + can|Dry soil", "tWDd").replace("111.15", "101.15"))
    assert ws(reading) == WS
    assert "“Dry soil” differs from the mass with the can less the tare, which counts: row 3" in notes(
        reading
    )


def test_a_register_gives_the_tares_that_the_sheet_lacks():
    register = read_tares(b"Can;Tare (g);Can;Tare (g)\na 12;32,65;A-13;99,00\n", "cans.csv")
    reading = read(
        sheet("Can|Tare|Wet + can|Dry + can", "ctWD").replace("32.65", "").replace("33.10", ""),
        tares=register,
    )
    assert ws(reading) == [39.16, 37.92, None]
    assert [specimen.tare_from_register for specimen in specimens(reading)] == [True, False, False]
    assert specimens(reading)[1].register.tare_g == 99


def test_the_latest_dated_tare_counts():
    register = b"can,date,weight\n1,2024-05-01,30.10\n1,2023-05-01,30.00"
    assert read_tares(register, "cans.csv") == {"1": Decimal("30.10")}


@pytest.mark.parametrize(
    ("register", "cause"),
    [
        (b"can,tare\nA1,30.1\na-1,31.1", "two tares"),
        (b"can,tare\nA1,lost\nA2,30.1", "no mass"),
        (b"name,phone\nx,y", "No tares"),
    ],
)
def test_a_doubtful_register_is_refused(register, cause):
    with pytest.raises(Unreadable, match=f"cans.csv: .*{cause}"):
        read_tares(register, "cans.csv")


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"]
)
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    text = (
        f"Échantillon;Description;Tare;Masse totale humide;Masse totale sèche{line_end}1;très "
        "molle;30;127;110"
    )
    assert read(text.encode(encoding)).samples[0].description == "très molle"


def test_a_cyrillic_description_in_its_own_code_page():
    text = "sample,description,tare,wet,dry\n1,суглинок тугопластичный серый с гравием,30,127,110"
    assert read(text.encode("cp1251")).samples[0].description.startswith("суглинок")


def test_a_quoted_cell_may_run_over_lines_and_an_unclosed_one_swallows_nothing():
    assert ws(read('Remarks,Tare,Wet,Dry\n"soft,\nwet",30,127,110\nx,30,90,80')) == [21.25, 20]
    assert ws(read('Remarks,Tare,Wet,Dry\n"soft,30,127,110\nx,30,90,80')) == [21.25, 20]


@pytest.mark.parametrize(
    ("header", "rows", "purposes"),
    [
        ("Blows", ["S-1,", "S-1,32", "S-1,21"], ["natural", "limits", "limits"]),
        ("Nº de golpes", ["S-1,32", "S-1,21", "S-1,-"], ["limits", "limits", "natural"]),
        ("Blows", ["S-1,12", "S-1,12", "S-2,21"], ["natural"] * 3),
        ("SPT blows", ["S-1,4", "S-1,6", "S-2,21"], ["natural"] * 3),
    ],
)
def test_blows_mark_a_liquid_limit_only_where_they_differ_within_a_sample(header, rows, purposes):
    reading = read("\n".join([f"Sample,{header},Tare,Wet,Dry", *(f"{row},30,127,110" for row in rows)]))
    assert [specimen.purpose for specimen in specimens(reading)] == purposes
