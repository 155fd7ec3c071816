from decimal import Decimal

import pytest

from samples.formats.reading import Meaning
from samples.models import AuditEntry, ReportedResult, Sample, Specimen, VolumeMeasurement, Weighing
from samples.services.errors import Conflict
from samples.services.importing import ChangesToConfirm
from samples.services.records import samples, specimens, weighings
from samples.services.records.weighings import WITHDRAWN, Weighed
from samples.services.review import decisions
from tests import building
from tests.building import assessment, codes
from tests.services.importing.files import (
    FIRST,
    HEADER,
    SECOND,
    approve,
    bring,
    bring_file,
    everything,
    masses,
    named,
    undo,
)

pytestmark = pytest.mark.django_db
CHANGED = FIRST.replace("61.28", "62.18")
WITH_MORE = f"{HEADER},Gs,Volume (cm3),Description"
SIZES = [(Meaning.DIAMETER, "Diameter (mm)"), (Meaning.HEIGHT, "Height (mm)")]


def correct_dry(weighed):
    dry = Weighing.objects.filter(kind="dry").earliest("id")
    weighings.correct_weighing(actor=None, weighing_id=dry.pk, weighed=weighed, reason="Misread")


def ags(w, gs="2.65"):
    keys = '"LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID"'
    row = '"DATA","BH1","1.50","1","U",""'
    groups = (("SAMP", "", ""), ("LNMC", ',"LNMC_MC"', f',"{w}"'), ("LPDN", ',"LPDN_PDEN"', f',"{gs}"'))
    return "".join(
        f'"GROUP","{name}"\r\n"HEADING",{keys}{more}\r\n{row}{cell}\r\n\r\n' for name, more, cell in groups
    ).encode()


def test_more_rows_and_filled_in_dry_masses_add_just_those():
    bring(FIRST, "B-1,S-2,3.0,A2,30.00,80.00,")
    assert named("S-2").state == "testing"
    report = bring(FIRST, SECOND, "B-1,S-2,3.0,A3,30.00,90.00,78.00")
    assert report.summary() == "Added: 1 specimen; filled in: 1 value; unchanged: 1 row."
    assert Weighing.objects.count() == 9
    assert (named("S-2").state, assessment(named("S-2")).phases.w) == ("review", 25)
    assert set(Specimen.objects.values_list("stage", "holds_can")) == {("out", False)}


def test_other_trailing_zeros_and_blanks_are_no_change():
    bring(SECOND)
    assert not bring("b-1,S-2,3,a 2,30,80.0,70.000").changes_anything
    assert not bring("B-1,S-2,3.0,A2,30.00,80.00,").changes_anything


def test_a_changed_mass_is_refused_until_accepted_and_then_names_the_old():
    bring(FIRST)
    before = everything()
    with pytest.raises(
        ChangesToConfirm, match=r"Row 2, B-1 S-1, can A1: Dry \+ can is 61.28 g here and 62.18 g"
    ):
        bring(CHANGED, SECOND)
    assert everything() == before
    bring(CHANGED, accept=True)
    assert Weighing.objects.get(text="62.18").replaces.text == "61.28"
    assert AuditEntry.objects.filter(record_type="sample").latest("id").changes == [
        ["Dry + can of can A1", "61.28 g", "62.18 g"]
    ]
    with pytest.raises(ChangesToConfirm):
        bring(FIRST)


def test_only_the_corrections_that_were_shown_are_accepted():
    bring(FIRST)
    shown = bring(CHANGED, dry_run=True).corrected.digest
    correct_dry(Weighed.parse("60.00"))
    with pytest.raises(ChangesToConfirm, match="entered by hand"):
        bring(CHANGED, accept=shown)


@pytest.mark.parametrize("weighed", [Weighed.parse("60.00"), WITHDRAWN])
def test_a_correction_by_hand_is_not_reverted(weighed):
    bring(FIRST)
    correct_dry(weighed)
    before = masses()
    report = bring(FIRST, accept=True)
    assert (report.kept.count, report.changes_anything, masses()) == (1, False, before)


def test_repeated_dryings_keep_their_places():
    header = f"{HEADER[:-4]} 1 (g),Dry + can 2 (g)"
    bring(FIRST)
    bring(f"{FIRST},61.20", header=header)
    assert masses() == [["32.65", "72.49", "61.28", "61.20"]]
    assert not bring(FIRST, keep_missing=True).changes_anything
    bring(f"{FIRST},61.25", header=header, accept=True)
    assert masses() == [["32.65", "72.49", "61.28", "61.25"]]


def test_net_masses_are_never_mixed_with_a_tare():
    bring(SECOND)
    report = bring(
        "B-1,S-2,3.0,A2,50.00,40.00",
        header="Boring,Sample,Depth (m),Can,Net wet soil (g),Net dry soil (g)",
        accept=True,
    )
    assert (masses(), assessment(named("S-2")).phases.w) == ([["50.00", "40.00"]], 25)
    undo(report)
    assert (masses(), assessment(named("S-2")).phases.w) == ([["30.00", "80.00", "70.00"]], 25)


def test_gs_volume_and_description_fill_blanks_and_otherwise_need_confirming():
    bring(FIRST)
    assert bring(f"{FIRST},2.69,21.9,Clay", header=WITH_MORE).filled.count == 3
    with pytest.raises(ChangesToConfirm) as refusal:
        bring(f"{FIRST},2.72,22.5,Silt", header=WITH_MORE)
    assert [each.what for each in refusal.value.report.corrected.listed] == ["Description", "Gs", "Volume"]
    version = named("S-1").version
    bring(f"{FIRST},2.72,22.5,Silt", header=WITH_MORE, accept=True)
    assert (named("S-1").gs, named("S-1").version) == (Decimal("2.72"), version + 1)
    assert VolumeMeasurement.objects.get().volume_cm3 == Decimal("22.5")


def test_values_changed_by_hand_stay_when_the_same_file_comes_again():
    row = f"{FIRST},2.69,21.9,Clay"
    bring(row, header=WITH_MORE)
    sample, test = named("S-1"), Specimen.objects.get()
    values = {"gs": Decimal("2.7"), "description": "", "reference": "U-1", "top_m": Decimal(2)}
    samples.update_sample(actor=None, sample_id=sample.pk, values=values, version=None)
    specimens.update_specimen(actor=None, specimen_id=test.pk, values={"can": "B9"}, version=None)
    specimens.set_volume(actor=None, specimen_id=test.pk, values=None)
    report = bring(row, header=WITH_MORE, accept=True)
    assert (report.changes_anything, report.kept.count) == (False, 5)


def test_an_assumed_gs_does_not_replace_a_measured_one():
    bring(f"{FIRST},2.72", header=f"{HEADER},Gs (measured)")
    assert bring(FIRST, gs=Decimal("2.65"), accept=True).kept.count == 1
    assert (named("S-1").gs, named("S-1").gs_measured) == (Decimal("2.72"), True)


def test_mending_the_sheets_own_w_clears_its_flag():
    bring(f"{FIRST},39.2", f"{SECOND},52.0", header=f"{HEADER},w (%)")
    assert "sheet-differs" in codes(named("S-2"))
    bring(f"{FIRST},39.2", f"{SECOND},25.0", header=f"{HEADER},w (%)")
    assert "sheet-differs" not in codes(named("S-2"))


def test_an_approved_sample_never_changes(engineer):
    bring(FIRST)
    approve(engineer, named("S-1"))
    approved = Sample.objects.filter(pk=named("S-1").pk).values()[0], assessment(named("S-1"))
    for row in (CHANGED, "B-1,S-1,1.5,A9,30,80,70"):
        with pytest.raises(Conflict, match="approved"):
            bring(row, SECOND, accept=True)
    report = bring(FIRST, SECOND, gs=Decimal("2.7"))
    assert (report.specimens, report.kept.count) == (1, 1)
    assert (Sample.objects.filter(pk=named("S-1").pk).values()[0], assessment(named("S-1"))) == approved


def test_a_voided_test_and_a_retired_sample_do_not_come_back():
    bring(FIRST, SECOND)
    specimens.void_specimen(actor=None, specimen_id=named("S-1").specimens.get().pk, reason="Spilt")
    samples.retire_sample(actor=None, sample_id=named("S-2").pk, reason="Lost")
    assert not bring(FIRST, SECOND).changes_anything
    assert bring("B-1,S-1,1.5,A1,32.65,90.00,75.00").specimens == 1


def test_a_correction_answers_a_return(engineer):
    bring(FIRST)
    sample = named("S-1")
    decisions.return_tests(actor=engineer, seen=building.seen(sample), comment="Check", repeat=False)
    bring(CHANGED, accept=True)
    assert named("S-1").state == "review"


def test_a_changed_reported_result_replaces_the_old_until_undone():
    bring_file(ags("23"))
    with pytest.raises(ChangesToConfirm, match="w 23 % here and w 32 %"):
        bring_file(ags("32"))
    report = bring_file(ags("32"), accept=True)
    assert ReportedResult.objects.get(void_reason="").w == 32
    undo(report)
    assert ReportedResult.objects.get(void_reason="").w == 23


def test_a_volume_that_a_form_would_refuse_is_left_out():
    report = bring(f"{FIRST},0.0001,0.0001", header=f"{HEADER},Diameter (mm),Height (mm)", columns=SIZES)
    assert "The volume is left out of row 2" in report.warnings[0]
    assert not VolumeMeasurement.objects.exists()
