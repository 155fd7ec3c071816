import io
import json
from pathlib import Path

import openpyxl
import pytest

from samples.formats.reading import Meaning, read_tares
from samples.models import Sample, Specimen, Test
from samples.reports.import_template import import_template
from samples.services.errors import Conflict
from samples.services.importing import ChangesToConfirm
from samples.services.records.orders import order_tests
from samples.soil.units import Units
from tests.services.importing.files import approve, bring, bring_file, named, undo

pytestmark = pytest.mark.django_db

SHEETS = Path(__file__).parents[3] / "fixtures" / "sheets" / "limits"
EXPECTED = json.loads((SHEETS / "expected.json").read_text(encoding="utf-8"))

LIMITS = "Boring,Sample,Test,Blows,Can,Tare (g),Wet + can (g),Dry + can (g),Remarks"
LIQUID = ("B-1,S-1,LL,25,A1,10.00,38.00,30.00,",)  # w = 40 %, at 25 blows
PLASTIC = ("B-1,S-1,PL,,A1,10.00,22.00,20.00,", "B-1,S-1,PL,,A2,10.00,28.00,25.00,")  # w = 20 %
NOT_ROLLED = ("B-1,S-1,PL,,A3,,-,-,could not be rolled", "B-1,S-1,PL,,A4,,,,NP")

COMPACTION = (
    "Boring,Sample,Test,Effort,Mould volume (cm3),Mould (g),Mould + wet soil (g),Can,Tare,Wet + can,Dry + can"
)


def points(effort, peak, tare=20):
    """A curve that is even about w = 12 %, where it has this dry density in kg/m³."""
    return [
        f"B-1,S-1,compaction,{effort},1000,4000,{4000 + (peak - drop) * (100 + w) / 100},"
        f"P{w},{tare},{tare + 100 + w},{tare + 100}"
        for w, drop in ((8, 100), (10, 30), (12, 0), (14, 30), (16, 100))
    ]


def outcomes(reference="S-1"):
    return named(reference).result.assessment.outcomes


def peaks():
    return [(each.effort, round(float(each.peak.rho_d), 3), len(each.points)) for each in outcomes()]


def live_cans():
    return Specimen.objects.filter(void_reason="").count()


@pytest.mark.parametrize("name", EXPECTED)
def test_the_example_sheets_are_stored_once_with_their_results_and_undone(name):
    report = bring_file((SHEETS / name).read_bytes())
    assert len(report.results) == len(EXPECTED[name]["tests"])
    for expected in EXPECTED[name]["tests"]:
        [found] = outcomes(expected["sample"])
        if expected["kind"] == "limits":
            assert [float(found.LL), float(found.PL)] == pytest.approx(
                [expected["LL"], expected["PL"]], abs=1e-3
            )
            assert (found.PI, found.non_plastic) == (expected["PI"], expected["non_plastic"])
        elif "flag" in expected:
            assert (found.peak, [flag.code for flag in found.flags]) == (None, [expected["flag"]])
        else:
            assert float(found.peak.rho_d) == pytest.approx(expected["max_dry_density"], abs=1e-3)
            assert float(found.peak.w) == pytest.approx(expected["optimum_w"], abs=0.05)
    again = bring_file((SHEETS / name).read_bytes())
    assert (again.import_id, again.kept.count, again.results) == (None, 0, report.results)
    undo(report)
    assert not Sample.objects.filter(retired=False).exists()


def test_two_files_give_one_test_even_where_a_can_is_used_again():
    bring(*LIQUID, header=LIMITS)
    report = bring(*PLASTIC, header=LIMITS)
    assert (Test.objects.count(), live_cans()) == (1, 3)
    assert [each.result for each in report.results] == ["LL 40 %, PL 20 %, PI 20 %"]


def test_a_revised_reading_is_a_correction_which_can_be_undone():
    bring(*LIQUID, header=LIMITS)
    revised = LIQUID[0].replace(",25,", ",21,")
    with pytest.raises(ChangesToConfirm, match="Blows is 25 here and 21 in the file"):
        bring(revised, header=LIMITS)
    report = bring(revised, header=LIMITS, accept=True)
    assert round(float(outcomes()[0].LL), 2) == 39.16  # 40 × 0.84^0.121
    undo(report)
    assert outcomes()[0].LL == 40


def test_a_can_that_turns_out_to_hold_threads_loses_its_blows():
    bring(*LIQUID, header=LIMITS)
    bring(LIQUID[0].replace("LL,25", "PL,"), header=LIMITS, accept=True)
    assert list(Specimen.objects.values_list("limit", "blows")) == [("plastic", None)]


def test_cans_stored_without_readings_gain_them():
    bare = [row.replace("LL,25", "limits,").replace("PL", "limits") for row in (*LIQUID, *PLASTIC)]
    bring(*bare, header=LIMITS)
    assert [flag.code for flag in outcomes()[0].flags] == ["reading-missing"]
    report = bring(*LIQUID, *PLASTIC, header=LIMITS)
    assert (report.specimens, report.corrected.count, outcomes()[0].PI) == (0, 0, 20)
    undo(report)
    assert outcomes()[0].LL is None


def test_rows_that_only_say_non_plastic_make_a_finished_test_and_no_can():
    report = bring(*NOT_ROLLED, header=LIMITS)
    assert list(Test.objects.values_list("kind", "state", "non_plastic")) == [
        ("limits", "in-review", "not-rolled")
    ]
    assert not Specimen.objects.exists()
    assert bring(*NOT_ROLLED, header=LIMITS).import_id is None
    undo(report)
    assert not Sample.objects.filter(retired=False).exists()


@pytest.mark.parametrize("first", ["B-1,S-1,natural,,A9,10.00,38.00,30.00,", LIQUID[0]])
def test_a_finding_for_a_stored_sample_is_undone(first):
    bring(first, header=LIMITS)
    report = bring(*NOT_ROLLED, header=LIMITS)
    assert [each.non_plastic for each in outcomes()] == [True]
    undo(report)
    assert not any(each.non_plastic for each in outcomes())


def test_a_finding_outlives_the_import_that_made_its_sample():
    first = bring(*LIQUID, header=LIMITS)
    second = bring(*NOT_ROLLED, header=LIMITS)
    undo(first)
    assert [each.non_plastic for each in outcomes()] == [True]
    undo(second)
    assert outcomes() == ()


def test_a_finding_gives_way_to_threads_and_not_threads_to_a_finding():
    bring(*LIQUID, *NOT_ROLLED, header=LIMITS)
    with pytest.raises(ChangesToConfirm, match="Non-plastic"):
        bring(*PLASTIC, header=LIMITS)
    bring(*PLASTIC, header=LIMITS, accept=True)
    report = bring(*NOT_ROLLED, header=LIMITS)
    assert (outcomes()[0].PI, report.import_id, report.kept.count) == (20, None, 1)


def test_empty_cans_stored_for_such_rows_leave_the_bench():
    bring("B-1,S-1,PL,,A3,,-,-,", header=LIMITS)
    report = bring(NOT_ROLLED[0], header=LIMITS)
    assert (live_cans(), Test.objects.get().state) == (0, "in-review")
    assert bring(NOT_ROLLED[0], header=LIMITS).import_id is None
    undo(report)
    assert (Specimen.objects.get().stage, Test.objects.get().state) == ("tared", "in-progress")


def test_an_approved_finding_is_not_undone_nor_made_again(engineer):
    bring(*LIQUID, header=LIMITS)
    report = bring(*NOT_ROLLED, header=LIMITS)
    approve(engineer, named("S-1"))
    again = bring(*NOT_ROLLED, header=LIMITS)
    assert (again.import_id, again.kept.count) == (None, 0)
    with pytest.raises(Conflict, match="approved"):
        undo(report)


def test_two_efforts_are_two_tests_in_one_file_or_in_two():
    both = [("standard", 1.8, 5), ("modified", 1.9, 5)]
    bring(*points("standard", 1800), header=COMPACTION)
    second = bring(*points("4.5 kg", 1900, tare=21), header=COMPACTION)
    assert peaks() == both
    undo(second)
    bring(*points("standard", 1800), *points("modified", 1900, tare=21), header=COMPACTION)
    assert (peaks(), Test.objects.count()) == (both, 2)


def test_points_of_two_efforts_that_were_stored_as_one_test_are_parted():
    rows = (*points("standard", 1800), *points("modified", 1900, tare=21))
    bring(*rows, header=COMPACTION, columns=[(Meaning.IGNORE, "Effort")])
    report = bring(*rows, header=COMPACTION, accept=True)
    assert peaks() == [("standard", 1.8, 5), ("modified", 1.9, 5)]
    assert bring(*rows, header=COMPACTION).import_id is None
    undo(report)
    assert [(each.effort, len(each.points)) for each in outcomes()] == [("", 10)]


def test_points_go_to_the_test_that_was_ordered_at_their_effort():
    bring("B-1,S-1", header="Boring,Sample")
    for effort in ("standard", "modified"):
        order_tests(actor=None, sample_ids=[named("S-1").pk], values={"kind": "compaction", "effort": effort})
    report = bring(*points("Modified Proctor", 1900), header=COMPACTION)
    states = Test.objects.filter(kind="compaction").order_by("number").values_list("state", flat=True)
    assert (list(states), report.questions) == (["waiting", "in-review"], [])


def test_an_authors_two_files_give_his_published_liquid_limits(real_data):
    folder = real_data
    tares = read_tares((folder / "mascitti_tin_tares.csv").read_bytes(), "tares")
    for limit in ("liquid", "plastic"):
        bring_file((folder / f"mascitti_{limit}_limit.csv").read_bytes(), f"{limit}.csv", tares=tares)
    published = {14: 24.940, 15: 16.656, 16: 18.386, 17: 22.650, 18: 24.221, 19: 20.027, 21: 14.218}
    found = {mix: float(outcomes(f"mix_{mix}")[0].LL) for mix in published}
    assert found == pytest.approx(published, abs=1e-3)
    assert [outcomes(f"mix_{mix}")[0].non_plastic for mix in (13, 14, 20)] == [True, False, True]
    assert list(Test.objects.values_list("kind", "state")) == [("limits", "in-review")] * 9


def test_the_templates_worksheets_are_read_once_they_are_filled_in():
    empty = bring_file(import_template(Units.SI), "template.xlsx", dry_run=True)
    assert (empty.specimens, empty.left_out, empty.results) == (1, [], [])
    book = openpyxl.load_workbook(io.BytesIO(import_template(Units.SI)))
    book["Limits"].append(["B-1", "S-1", 2, "LL", None, 16, 1.25, "A1", 10, 36.4, 30])
    for row in points("standard", 1800):
        effort, volume, empty, full, can, *masses = row.split(",")[3:]
        book["Compaction"].append(["B-1", "S-1", 2, effort, volume, empty, full, 2.7, can, *masses])
    book.save(filled := io.BytesIO())
    results = bring_file(filled.getvalue(), "template.xlsx").results
    assert [each.result.split(", ")[0] for each in results] == ["LL 40 %", "γd,max 17.66 kN/m³"]


def test_an_export_brings_repeated_tests_apart_and_adds_nothing_again():
    header = f"{LIMITS},Test no. on sample"
    rows = (f"{LIQUID[0]},1", "B-1,S-1,LL,25,A9,10.00,40.00,30.00,,2")
    bring(*rows, header=header)
    assert [each.LL for each in outcomes()] == [40, 50]
    assert bring(*rows, header=header).unchanged == 2


def test_naming_the_laboratorys_own_cone_changes_nothing():
    header = "Boring,Sample,Test,Penetration (mm),Can,Tare (g),Wet + can (g),Dry + can (g),Cone"
    bring("B-1,S-1,LL,20,A1,10,38,30,", header=header)
    bring("B-1,S-1,LL,20,A1,10,38,30,80 g", header=header)
    assert Test.objects.get(kind="limits").cone == ""


def test_two_curves_without_an_effort_stay_apart_on_a_stored_sample():
    bring(*LIQUID, header=LIMITS)
    rows = [f"{row},{at}" for at in (1, 2) for row in points("", 1700 + 100 * at, 19 + at)]
    bring(*rows, header=f"{COMPACTION},Test no. on sample")
    assert [(round(float(each.peak.rho_d), 3), len(each.points)) for each in outcomes()[1:]] == [
        (1.8, 5),
        (1.9, 5),
    ]
    assert bring(*rows, header=f"{COMPACTION},Test no. on sample").unchanged == 10


def test_the_templates_example_is_left_out_beside_a_filled_worksheet():
    book, content = openpyxl.load_workbook(io.BytesIO(import_template(Units.SI))), io.BytesIO()
    book["Limits"].append(("B-1", "S-1", None, "LL", 25, None, None, "A1", 10, 38, 30))
    book.save(content)
    assert bring_file(content.getvalue(), "template.xlsx").specimens == 1
