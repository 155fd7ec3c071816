"""Limits and compaction in the layouts that laboratories use."""

import io

import pytest
import xlsxwriter

from samples.soil.assess import assess
from samples.soil.results import Limits
from tests.formats.sheets.builders import read

# The cups have w = 44, 40 and 36 % at 16, 25 and 39 blows, so LL is 40. The cone's line is w = 20 + mm.
# The threads have w = 20 %. Each compaction curve is even about its point at 12 %.
CUP = "Blows,Can,Tare,Wet + can,Dry + can\n16,A,10,38.8,30\n25,B,10,38,30\n39,C,10,37.2,30"
THREADS = "Can,Tare,Wet + can,Dry + can\nD,10,22,20\nE,10,28,25"
FORM_CUP = """Can no.,A,B,C
Mass of can (g),10.00,10.00,10.00
Mass of can + wet soil (g),38.80,38.00,37.20
Mass of can + dry soil (g),30.00,30.00,30.00
Number of blows (N),16,25,39"""
FORM_THREADS = """Can no.,D,E
Mass of can (g),10.00,10.00
Mass of can + wet soil (g),22.00,28.00
Mass of can + dry soil (g),20.00,25.00"""
CONE_CANS = """Container no.,A,,B,,C,,D
Mass of wet soil + container,37.2,,37.6,,38.4,,38.8
Mass of dry soil + container,30,,30,,30,,30
Mass of container,10,,10,,10,,10"""
FULL = (5836, 5947, 6016, 6017.8, 5972)  # in a mould of 4,000 g and 1,000 cm³, whose peak is 1.80
MOULD_ROWS = [f"{full},C{at},20,{128 + 2 * at},120" for at, full in enumerate(FULL)]
MOULD_HEADER = "Mould + wet soil (g),Can,Tare,Wet + can,Dry + can"
MOULD = "Mould volume (cm3):,1000\nMass of mould (g):,4000"
FORM_CANS = """Can no.,A,B,C,D,E
Wt. of can (g),20,20,20,20,20
Wt. of can + wet soil (g),128,130,132,134,136
Wt. of can + dry soil (g),120,120,120,120,120"""


def lines(*parts):
    return "\n".join(parts)


def numbered(rows):
    return lines(*(f"{at},{row}" for at, row in enumerate(rows, 1)))


def found(content, columns=None):
    def brief(outcome):
        if not isinstance(outcome, Limits):
            return outcome.effort, outcome.peak and round(float(outcome.peak.rho_d), 2)
        liquid, plastic = (limit and round(float(limit), 1) for limit in (outcome.LL, outcome.PL))
        return liquid, "NP" if outcome.non_plastic else plastic

    return [brief(outcome) for each in assess(read(content, columns).samples) for outcome in each.outcomes]


LIMITS = {
    "headings over a form's columns": """Atterberg limits (ASTM D 4318)
Boring:,B-1
Sample:,S-1
Test,Liquid limit,,,Plastic limit,
Trial no.,1,2,3,1,2
Can no.,A,B,C,D,E
Mass of can (g),10.00,10.00,10.00,10.00,10.00
Mass of can + wet soil (g),38.80,38.00,37.20,22.00,28.00
Mass of can + dry soil (g),30.00,30.00,30.00,20.00,25.00
No. of drops,16,25,39,,""",
    "two forms": lines("Sample:,S-1\nLiquid Limit Determination", FORM_CUP, "\nPlastic Limit", FORM_THREADS),
    "two forms, threads first": lines(
        "Boring:,B-1\nSample:,S-1\nPLASTIC LIMIT\nTest no.,1,2",
        FORM_THREADS,
        "Plastic limit (%),20\n\nLIQUID LIMIT\nTest no.,1,2,3",
        FORM_CUP,
    ),
    "two forms without names": lines("Liquid limit", FORM_CUP, "\nPlastic limit", FORM_THREADS),
    "two tables": lines("Sample: S-1\nLiquid limit: BS 1377-2", CUP, "\nPlastic limit: BS 1377-2", THREADS),
    "numbered trials": lines(
        "Liquid limit\nTest no.,N,Tare,Wet + can,Dry + can\n1,16,10,38.8,30\n2,25,10,38,30\n3,39,10,37.2,30",
        "\nPlastic limit\nTest no.,Tare,Wet + can,Dry + can\n1,10,22,20\n2,10,28,25",
    ),
    "headings within a table": lines(
        "Sample:,S-1\nCan,Blows,Tare,Wet + can,Dry + can\nLiquid limit",
        "A,16,10,38.8,30\nB,25,10,38,30\nC,39,10,37.2,30\nPlastic limit\nD,,10,22,20\nE,,10,28,25",
    ),
    "PL in place of the blows": lines(CUP, "PL,D,10,22,20\nPL,E,10,28,25"),
    "a sample named once": """Boring,Sample,Test,Blows,Tare,Wet + can,Dry + can
B-1,S-1,LL,16,10,38.8,30
,,LL,25,10,38,30
,,LL,39,10,37.2,30
,,PL,,10,22,20
,,PL,,10,28,25""",
    "a test named once": """Sample,Test,Blows,Tare,Wet + can,Dry + can
S-1,Liquid limit,16,10,38.8,30
S-1,,25,10,38,30
S-1,,39,10,37.2,30
S-1,Plastic limit,,10,22,20
S-1,,,10,28,25""",
    "a cone's readings in two columns": """Sample,Test,Penetration 1,Penetration 2,Tin,Wet + tin,Dry + tin
S-1,LL,15.8,16.2,10.0,37.2,30
S-1,LL,17.9,18.1,10.0,37.6,30
S-1,LL,21.8,22.2,10.0,38.4,30
S-1,LL,23.7,24.3,10.0,38.8,30
S-1,PL,,,10.0,22,20
S-1,PL,,,10.0,28,25""",
    "a cone's readings side by side in a form": lines(
        "Sample no.:,7\nLIQUID LIMIT\nTest no.,1,,2,,3,,4\nInitial dial gauge reading (mm),0,0,0,0,0,0,0,0",
        "Cone penetration (mm),15.8,16.2,17.9,18.1,21.8,22.2,23.7,24.3",
        CONE_CANS,
        "\nPLASTIC LIMIT\nTest no.,1,2\nContainer no.,E,F\nMass of wet soil + container,22,28",
        "Mass of dry soil + container,20,25\nMass of container,10,10",
    ),
    "one point and a factor": """Sample,Test,Cone penetration,Correction factor,Tare,Wet + can,Dry + can
S-1,LL,16.1/15.9,1.25,10,36.4,30
S-1,PL,,,10,22,20
S-1,PL,,,10,28,25""",
    "Spanish": """Muestra;Ensayo;Nº de golpes;Tara;Suelo húmedo + tara;Suelo seco + tara
M-1;Límite líquido;16;10,0;38,8;30,0
M-1;Límite líquido;25;10,0;38,0;30,0
M-1;Límite líquido;39;10,0;37,2;30,0
M-1;Límite plástico;;10,0;22,0;20,0
M-1;Límite plástico;;10,0;28,0;25,0""",
}


@pytest.mark.parametrize("layout", LIMITS)
def test_limits(layout):
    assert found(LIMITS[layout]) == [(40, 20)]


def test_worksheets_named_for_their_limit():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, table in (("LL", CUP), ("PL", THREADS)):
            sheet = book.add_worksheet(name)
            for at, line in enumerate(lines("Atterberg limits", "Sample:,S-1", table).split("\n")):
                sheet.write_row(at, 0, line.split(","))
    assert found(content.getvalue()) == [(40, 20)]


def test_a_title_stands_for_the_tables_under_it():
    assert found(lines("Plastic limit\nSample: S-1", THREADS, "\nSample: S-2", THREADS)) == [(None, 20)] * 2


def test_unnamed_tables_of_one_limit_are_two_soils():
    assert (
        found(lines("Liquid limit", CUP, "\nLiquid limit", CUP.replace("25,B", "25,F"))) == [(40, None)] * 2
    )


def test_numbered_samples_of_one_point_each_stay_apart():
    rows = numbered(["LL,25,10,38,30", "LL,25,10,40,30", "LL,25,10,36,30"])
    assert found(lines("No.,Test,Blows,Tare,Wet + can,Dry + can", rows)) == [
        (40, None),
        (50, None),
        (30, None),
    ]


def test_columns_can_be_named():
    assert found(CUP.replace("Blows", "Klappen"), {"blows": "Klappen"}) == [(40, None)]


@pytest.mark.parametrize("header", ["Blows", "Pocket penetration", "Penetration (mm)"])
def test_a_field_test_is_no_reading(header):
    rows = "S-1,12,10,38,30\nS-1,12,10,38.1,30\nS-2,20,10,36,30"
    assert found(f"Sample,{header},Tare,Wet + can,Dry + can\n{rows}") == []


def test_a_reading_that_cannot_be_right_gives_no_limit():
    content = CUP.replace("25,B", "2.5,B")
    assert found(content) == [(None, None)]
    assert any("blows is not a whole number" in note for note in read(content).notes)


NON_PLASTIC = {
    "in the masses": lines("Liquid limit", CUP, "\nPlastic limit\nCan,Tare,Wet + can,Dry + can\nD,10,NP,NP"),
    "under a table": lines("Liquid limit", CUP, "Plastic limit:,NP"),
    "under a form": lines("Liquid limit", FORM_CUP, "Plastic limit (%),N.P."),
    "in an empty form": lines(
        "Liquid limit",
        FORM_CUP,
        "\nPlastic limit\nCan no.\nMass of can (g)\nMass of can + wet soil (g)\nMass of can + dry soil (g)",
        "Remarks:,Thread could not be rolled",
    ),
    "in a remark": lines(
        "Sample,Test,Blows,Tare,Wet + can,Dry + can,Remarks", "S-1,LL,25,10,38,30,", "S-1,PL,,,,,Non-plastic"
    ),
}


@pytest.mark.parametrize("where", NON_PLASTIC)
def test_non_plastic(where):
    assert found(NON_PLASTIC[where]) == [(40, "NP")]


def test_a_line_under_a_table_is_not_of_the_next():
    tables = ("Liquid limit\nSample: S-1", CUP, "Plastic limit: NP\n\nSample: S-2", CUP)
    assert found(lines(*tables)) == [(40, "NP"), (40, None)]


@pytest.mark.parametrize(
    ("rows", "plastic"),
    [
        ("S-1,PL,,,-,-,,could not be performed: insufficient sample", None),
        ("S-1,PL,,,-,-,,not tested", None),
        ("S-1,PL,,,-,-,NP,", None),
        ("S-1,natural,,10,30,28,,non-plastic", None),
        ("S-1,PL,,,-,-,,could not be rolled\nS-1,PL,,10,22,20,,\nS-1,PL,,10,28,25,,", 20),
        ("S-1,LL,,,-,-,,could not be performed", None),
    ],
)
def test_what_does_not_make_a_soil_non_plastic(rows, plastic):
    header = "Sample,Test,Blows,Tare,Wet + can,Dry + can,Tested by,Remarks"
    assert found(lines(header, "S-1,LL,25,10,38,30,,", rows)) == [(40, plastic)]


COMPACTION = {
    "a mould above the table": lines("Standard Proctor", MOULD, MOULD_HEADER, *MOULD_ROWS),
    "numbered points": lines(
        "Compaction: ASTM D 698", MOULD, f"Sample no.,{MOULD_HEADER}", numbered(MOULD_ROWS)
    ),
    "no title": lines("Sample:,S-1\nRammer:,2.5 kg", MOULD, f"Point,{MOULD_HEADER}", numbered(MOULD_ROWS)),
    "a mould on the first row, and two cans to a point": lines(
        f"Sample,Effort,Volume (cm3),Empty mould (g),{MOULD_HEADER}",
        *(
            f"S-1,{',,' if at else 'standard,1000,4000'},{row}\nS-1,,,,,D{at},21,{129 + 2 * at},121"
            for at, row in enumerate(MOULD_ROWS)
        ),
    ),
    "pounds and cubic feet": lines(
        "Standard Proctor Compaction Test\nVolume of mold:,1/30 ft³\nTest no.,1,2,3,4,5",
        "Weight of mold (lb),9.30,9.30,9.30,9.30,9.30",
        "Weight of mold + moist soil (lb),13.12,13.35,13.495,13.50,13.40",
        "Weight of moist soil (lb),3.82,4.05,4.195,4.20,4.10",
        FORM_CANS,
    ),
    "a mould and its base": lines(
        "Dry density/moisture content relationship (2.5 kg rammer)",
        "Sample no.:,B4\nVolume of mould (cm3),1000",
        "Test number,1,2,3,4,5\nMass of mould + base (g),4000",
        "Mass of mould + base + compacted specimen (g)," + ",".join(map(str, FULL)),
        FORM_CANS,
    ),
}


@pytest.mark.parametrize("layout", COMPACTION)
def test_compaction(layout):
    assert found(COMPACTION[layout]) == [("standard", 1.8)]


def test_two_efforts_on_one_sample_are_two_tests():
    heavier = [f"{full + 112},C{at},20,{128 + 2 * at},120" for at, full in enumerate(FULL)]
    tables = ("Boring: TP-1\nSample: S-1\nStandard Proctor", MOULD, MOULD_HEADER, *MOULD_ROWS)
    content = lines(*tables, "\nModified Proctor", MOULD, MOULD_HEADER, *heavier)
    assert (found(content), len(read(content).samples)) == ([("standard", 1.8), ("modified", 1.9)], 1)


@pytest.mark.parametrize("title", ["Standard test method for compaction", "Compaction, standard / modified"])
def test_an_effort_is_not_guessed(title):
    assert found(lines(f'"{title}"', MOULD, MOULD_HEADER, *MOULD_ROWS)) == [("", 1.8)]


def test_a_point_without_its_full_mould_gives_no_peak():
    rows = [*MOULD_ROWS[:4], MOULD_ROWS[4].replace("5972", "")]
    assert found(lines("Proctor", MOULD, MOULD_HEADER, *rows)) == [("", None)]


def test_a_mould_in_thousands_beside_cans_that_show_no_decimal_mark():
    rows = (f'"4,000","{round(full):,}",20,{128 + 2 * at},120' for at, full in enumerate(FULL))
    header = "Proctor\nMould volume (cm3):,1000\nMould (g),Mould + wet soil (g),Tare,Wet + can,Dry + can"
    assert found(lines(header, *rows)) == [("", 1.8)]


@pytest.mark.parametrize("header", ["Type", "Trial", "Method", "Limit type", ""])
@pytest.mark.parametrize(("cup", "thread"), [("LL", "PL"), ("L.L.", "P.L."), ("Casagrande", "Thread")])
def test_a_column_names_the_limit_whatever_its_header(header, cup, thread):
    cups = (f"S-1,{cup},{row}" for row in CUP.split("\n")[1:])
    threads = (f"S-1,{thread},,{row}" for row in THREADS.split("\n")[1:])
    assert found(lines(f"Sample,{header},Blows,Can,Tare,Wet + can,Dry + can", *cups, *threads)) == [(40, 20)]


def test_a_list_of_tests_to_do_leaves_cans_natural():
    assert found("Sample,Also wanted,Tare,Wet + can,Dry + can\n1,Atterberg,10,22,20\n2,LL,10,28,25") == []


def test_cans_without_blows_that_pass_for_natural_are_noted():
    notes = read(lines("Sample: S-1", CUP, ",D,10,22,20")).notes
    assert any("taken as a natural w" in note and "row 6" in note for note in notes)


def test_numbered_samples_under_one_named_sample_are_its_trials():
    cups = lines("Liquid limit determination", "Sample no.,1,2,3", FORM_CUP)
    threads = lines("Plastic limit determination", "Sample no.,1,2", FORM_THREADS)
    assert found(lines("Boring No:,B-1,Sample No:,S-1", cups, "", threads)) == [(40, 20)]


def test_a_cone_named_above_the_table():
    # w = 50 at 10 mm, and rises by 10 with each doubling.
    rows = ("7.07,A,10,39,30", "10,B,10,40,30", "10,C,10,40,30", "14.14,D,10,41,30")
    head = "Liquid limit\nCone type:,60 g / 60°\nPenetration (mm),Can,Tare,Wet + can,Dry + can"
    assert found(lines(head, *rows)) == [(50, None)]


@pytest.mark.parametrize(
    ("header", "efforts"),
    [
        ("Method", ("ASTM D698", "ASTM D1557")),
        ("Test", ("Standard", "Modified")),
        ("Ensayo", ("Proctor estándar", "Proctor modificado")),
    ],
)
def test_a_column_names_the_effort_whatever_its_header(header, efforts):
    rows = (f"B1,{effort},{row}" for effort in efforts for row in MOULD_ROWS)
    sheet = lines(MOULD, f"Sample,{header},{MOULD_HEADER}", *rows)
    assert found(sheet) == [("standard", 1.8), ("modified", 1.8)]


def test_the_number_of_layers_is_no_sample():
    sheet = lines("Proctor test", "Sample:,B1", "No. of layers:,3", MOULD, MOULD_HEADER, *MOULD_ROWS)
    assert [each.reference for each in read(sheet).samples] == ["B1"]


def test_a_form_with_its_moulds_under_its_cans():
    points, full = "Sample no.,1,2,3,4,5", f"Mould + wet soil (g),{','.join(map(str, FULL))}"
    sheet = lines("Compaction test", "Sample:,B1", MOULD, points, FORM_CANS, "", points, full)
    assert found(sheet) == [("", 1.8)]


def test_threads_stay_with_their_sample_where_the_next_sample_follows():
    def form(name, threads):
        return lines(
            f"Boring:,B-1,Sample:,{name}", "Liquid limit", FORM_CUP, "", "Plastic limit", threads, ""
        )

    wetter = FORM_THREADS.replace("22.00,28.00", "23.00,29.50")
    assert found(lines(form("S-1", FORM_THREADS), form("S-2", wetter))) == [(40, 20), (40, 30)]


@pytest.mark.parametrize(
    ("liquid", "plastic"),
    [
        ("1. Liquid Limit", "2. Plastic Limit"),
        ("Liquid Limit,1,2,3", "Plastic Limit,1,2"),
        ("Liquid Limit Test,Trial 1,Trial 2,Trial 3", "Plastic Limit Test,Trial 1,Trial 2"),
        ("LIQUID LIMIT,,Method A", "PLASTIC LIMIT,,Hand rolled"),
    ],
)
def test_titles_that_are_not_alone(liquid, plastic):
    assert found(lines("Sample:,S-1", liquid, FORM_CUP, "", plastic, FORM_THREADS)) == [(40, 20)]


def test_the_two_limits_side_by_side():
    pairs = zip(FORM_CUP.split("\n"), [*FORM_THREADS.split("\n"), ""], strict=True)
    sheet = lines("Sample:,S-1", "Liquid limit,,,,,Plastic limit", *map(",,".join, pairs))
    assert found(sheet) == [(40, 20)]


@pytest.mark.parametrize("label", ["No. of blows / drops", "Number of bumps", "No. of shocks"])
def test_other_words_for_blows(label):
    form = FORM_CUP.replace("Number of blows (N)", label)
    assert found(lines("Liquid limit", "Range of blows,15-25,20-30,25-35", form)) == [(40, None)]


def test_two_curves_of_one_sample_under_their_own_headings_are_two_tests():
    curve = lines("Compaction test", "Boring:,TP-1,Sample:,B1", MOULD, MOULD_HEADER, *MOULD_ROWS)
    assert found(lines(curve, "", curve.replace("4000", "3888"))) == [("", 1.8), ("", 1.9)]


def test_a_mould_named_within_a_table_stands_for_the_rows_under_it():
    second = lines("Sample: B2", MOULD.replace("4000", "3888"), *MOULD_ROWS)
    sheet = lines("Compaction test", "Sample: B1", MOULD, MOULD_HEADER, *MOULD_ROWS, "", second)
    assert found(sheet) == [("", 1.8), ("", 1.9)]


@pytest.mark.parametrize(
    "results", ["PL =,20", "Plasticity index,20", "LL,40,PL,20", "Plastic limit (%),,20"]
)
def test_results_under_a_table_are_no_cans(results):
    assert found(lines("Liquid limit", CUP, "", "Plastic limit", THREADS, results)) == [(40, 20)]


def test_a_title_that_names_its_sample():
    sheet = lines("Liquid limit - Sample S-1", CUP, "", "Plastic limit - Sample S-1", THREADS)
    assert found(sheet) == [(40, 20)]
    assert [each.reference for each in read(sheet).samples] == ["S-1"]


def test_tables_of_the_two_limits_side_by_side():
    pairs = zip(CUP.split("\n"), [*THREADS.split("\n"), ""], strict=True)
    sheet = lines("Sample:,S-1", "Liquid limit,,,,,,Plastic limit", *map(",,".join, pairs))
    assert found(sheet) == [(40, 20)]


def test_a_form_above_a_table_of_rows():
    assert found(lines("Sample:,S-1", "Liquid limit", FORM_CUP, "", "Plastic limit", THREADS)) == [(40, 20)]
