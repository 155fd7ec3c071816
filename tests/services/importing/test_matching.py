from decimal import Decimal

import pytest

from samples.models import Boring, Sample, Weighing
from samples.queries.dossiers import dossier
from samples.reports.export import export
from samples.services.importing import ChangesToConfirm
from samples.services.records import projects, samples, specimens, weighings
from samples.services.records.weighings import Weighed
from samples.soil.units import Units
from tests.building import log_sample, run_test
from tests.services.importing.files import FIRST, HEADER, NAMELESS, SECOND, bring, bring_file, masses, named

pytestmark = pytest.mark.django_db
MONDAY = ["1,30.00,80.00,70.00", "2,31.00,85.00,72.00", "3,32.00,90.00,75.00"]


def test_rows_of_one_sample_and_can_match_by_occurrence_whatever_their_order():
    rows = ["B-1,S-1,1,A1,30,80,70", "B-1,S-1,1,A1,30,90,78"]
    bring(*rows)
    assert not bring(*reversed(rows)).changes_anything
    bring(rows[0], "B-1,S-1,1,A1,31,95,79", "B-1,S-1,1,A1,30,60,54", accept=True)
    assert masses() == [["30", "80", "70"], ["31", "95", "79"], ["30", "60", "54"]]


def test_a_nameless_sheet_grows_and_is_corrected():
    bring(*MONDAY[:2], "3,32.00,90.00,", header=NAMELESS)
    assert bring("9,20,50,45", *MONDAY, header=NAMELESS).summary() == (
        "Added: 1 sample, 1 specimen; filled in: 1 value; unchanged: 2 rows."
    )
    with pytest.raises(ChangesToConfirm, match="changes 2 stored values"):
        bring(*MONDAY[:2], "3,32.00,91.00,76.00", header=NAMELESS)


def test_an_unrelated_nameless_sheet_with_the_same_cans_is_new_and_says_so():
    bring(*MONDAY, header=NAMELESS, name="monday.csv")
    tuesday = ["1,30.00,80.00,66.00", "2,31.00,75.00,62.00", "3,32.00,99.00,81.00"]
    report = bring(*tuesday, header=NAMELESS, accept=True)
    assert (report.specimens, report.corrected.count) == (3, 0)
    assert "not as corrections to “monday.csv”" in report.warnings[0]
    assert not bring(*tuesday, header=NAMELESS).changes_anything
    assert not bring(*MONDAY, header=NAMELESS).changes_anything


def test_a_nameless_row_is_known_after_being_moved_and_corrected_by_hand():
    bring(MONDAY[0], header=NAMELESS)
    sample = Sample.objects.get()
    boring = projects.boring_named(actor=None, project_id=sample.project_id, name="B-1")
    samples.update_sample(
        actor=None, sample_id=sample.pk, values={"boring": boring, "reference": "S-1"}, version=None
    )
    for weighing in Weighing.objects.exclude(kind="tare"):
        weighed = Weighed.parse(str(weighing.grams + 1))
        weighings.correct_weighing(actor=None, weighing_id=weighing.pk, weighed=weighed, reason="Misread")
    assert not bring(MONDAY[0], header=NAMELESS).changes_anything


def test_samples_that_are_alike_in_one_file_are_kept_apart():
    rows = [f"{FIRST},2.65", "B-1,S-1,1.5,A2,30,80,70,2.75"]
    bring(*rows, header=f"{HEADER},Gs")
    assert (named("S-1").gs, named("S-1 (2)").gs) == (Decimal("2.65"), Decimal("2.75"))
    assert not bring(*reversed(rows), header=f"{HEADER},Gs").changes_anything


@pytest.mark.parametrize("start", ["B-1,S-1,1.50", "b1,s 1,1.5", "B-1,S-1,", "B-1,,1.5", ",S-1,1.5"])
def test_a_row_finds_the_sample_that_was_logged_by_hand(boring, start):
    logged = log_sample(boring, "S-1", "1.5", sample_type="U")
    row = f"{start},A1,32.65,72.49,61.28"
    bring(row)
    assert (Sample.objects.count(), Boring.objects.count(), logged.specimens.count()) == (1, 1, 1)
    assert not bring(row).changes_anything


def test_another_depth_is_another_sample_and_equal_masses_are_pointed_out():
    bring(FIRST)
    report = bring(FIRST.replace("1.5", "4.5"))
    assert report.samples == 1
    assert "same can and masses" in report.warnings[0]


def test_a_row_finishes_a_test_begun_at_the_bench_but_does_not_correct_another(sample):
    run_test(sample, dry=None, can="A1")
    assert bring(FIRST).filled.count == 1
    assert bring("B-1,S-1,1.5,A1,32.65,90.00,75.00").specimens == 1


@pytest.mark.parametrize("units", list(Units))
@pytest.mark.parametrize("extension", [".csv", ".xlsx", ".ags"])
def test_our_own_export_adds_nothing(project, boring, extension, units):
    projects.update_project(
        actor=None, project_id=project.pk, values={"default_gs": Decimal("2.7")}, version=None
    )
    first = log_sample(
        boring, "U-1", "0.755", gs=Decimal("2.685"), gs_measured=True, description="Grey\nclay ±", uscs="CL"
    )
    ring = {
        "kind": "ring",
        "diameters_mm": ["50"],
        "heights_mm": ["20.1"],
        "ring_g": Decimal(40),
        "ring_wet_g": Decimal(111),
    }
    specimens.set_volume(actor=None, specimen_id=run_test(first, can="C1").pk, values=ring)
    again = run_test(first, "30", "80", "66.1", can="C2", description="Siltier")
    weighings.weigh(actor=None, specimen_id=again.pk, kind=Weighing.Kind.DRY, weighed=Weighed.parse("66.0"))
    second = log_sample(boring, "=Ж-2", "7", saturated=True)
    run_test(second, None, "50", "40", net=True)
    run_test(second, "30", "85", "72", purpose="compaction", depth_m=Decimal("7.2"))
    run_test(second, dry=None, can="C3")
    specimens.void_specimen(actor=None, specimen_id=run_test(second, "1", "9", "7").pk, reason="Spilt")
    log_sample(boring, "Waiting")
    bring(FIRST, SECOND)
    bring(*MONDAY, header=NAMELESS)
    project.refresh_from_db()
    report = bring_file(
        export(dossier(project, units=units), extension).content, f"export{extension}", dry_run=True
    )
    assert (report.added(), report.filled.listed, report.corrected.listed) == ("nothing", [], [])


@pytest.mark.parametrize("extension", [".csv", ".xlsx", ".ags"])
def test_nor_does_the_export_of_another_laboratorys_results(project, real_data, extension):
    bring_file((real_data / "ags/19-0952.ags").read_bytes())
    report = bring_file(export(dossier(project), extension).content, f"export{extension}", dry_run=True)
    assert (report.added(), report.filled.listed, report.corrected.listed) == ("nothing", [], [])


def test_our_own_ags4_export_from_before_a_correction_is_not_taken_for_another_laboratorys(project, sample):
    test = run_test(sample)
    earlier = export(dossier(project), ".ags").content
    dry = test.weighings.get(kind="dry")
    weighings.correct_weighing(
        actor=None, weighing_id=dry.pk, weighed=Weighed.parse("62.28"), reason="Misread"
    )
    report = bring_file(earlier, "earlier.ags")
    [kept] = report.kept.listed
    assert (report.added(), kept.stored, kept.given) == ("nothing", "34.5 %", "39.2 %")  # 10.21 / 29.63
