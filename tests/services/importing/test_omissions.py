"""A file that comes again without something that it gave before."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from samples.formats.reading import Meaning
from samples.models import Boring, Drying, Specimen
from samples.services.equipment.cans import Tare, register_tares
from samples.services.importing import ChangesToConfirm
from samples.services.records import samples, specimens, weighings
from samples.services.records.weighings import Kind, Weighed
from samples.services.refresh import refresh
from tests.building import assessment
from tests.services.importing.files import (
    HEADER,
    approve,
    bring,
    bring_file,
    everything,
    masses,
    named,
    undo,
)

pytestmark = pytest.mark.django_db
ROW = "B-1,S-1,1.5,A1,20.00,70.00,60.00"  # w = 10 / 40
TWICE = f"{HEADER[:-4]} 1 (g),Dry + can 2 (g)"
DRIED_TWICE = f"{ROW},52.00"  # w = 18 / 32
WEIGHED_IN, WEIGHED_OUT = "B-1,S-1,1.5,A1,20.00,150.00,", "B-1,S-1,1.5,A1,,,120.00"  # w = 30 / 100


def w():
    return assessment(named("S-1")).phases.w


def told(differences):
    return [(each.what, each.stored, each.given) for each in differences.listed]


@pytest.mark.parametrize(
    ("row", "how"),
    [
        (DRIED_TWICE, {"header": TWICE, "columns": [(Meaning.IGNORE, "Dry + can 2 (g)")]}),
        (f"{ROW},", {"header": TWICE}),
        (ROW, {"name": "renamed.csv"}),
    ],
    ids=["not used", "cell emptied", "column deleted"],
)
def test_a_second_drying_that_is_gone_is_a_correction(row, how):
    bring(DRIED_TWICE, header=TWICE)
    before = everything()
    with pytest.raises(ChangesToConfirm, match=r"Dry \+ can 2 is 52.00 g here and blank in the file"):
        bring(row, **how)
    assert everything() == before
    report = bring(row, accept=True, **how)
    assert (report.unchanged, report.rows[0].outcome, w()) == (0, "corrected", 25)
    assert bring(row, **how).unchanged == 1
    undo(report)
    assert w() == Decimal("56.25")


def test_dryings_find_their_places_after_one_was_withdrawn():
    bring(DRIED_TWICE, header=TWICE)
    bring(ROW, accept=True)
    assert told(bring(ROW.replace("60.00", "61.00"), accept=True).corrected) == [
        ("Dry + can", "60.00 g", "61.00 g")
    ]
    bring(DRIED_TWICE, header=TWICE, accept=True)
    assert masses() == [["20.00", "70.00", "60.00", "52.00"]]
    bring("B-1,S-1,1.5,A1,20.00,70.00,55.00", accept=True)
    assert masses() == [["20.00", "70.00", "60.00", "55.00"]]


@pytest.mark.parametrize(
    ("stored", "row"),
    [
        (DRIED_TWICE, "B-1,S-1,1.5,A1,20.00,70.00,52.00"),
        (f"{ROW},60.00", ROW),
        (DRIED_TWICE, "B-1,S-1,1.5,A1,,,60.00"),
    ],
    ids=["an earlier drying", "the same w", "an incomplete row"],
)
def test_other_dry_masses_that_a_row_lacks_stay(stored, row):
    bring(stored, header=TWICE)
    before = everything()
    assert (bring(row).differing, bring(row, accept=True).differing, everything()) == (1, 1, before)


@pytest.mark.parametrize("accept", [False, True])
def test_a_weigh_out_sheet_completes_the_weigh_in_sheet(accept):
    bring(f"{WEIGHED_IN},2.70,Clay", header=f"{HEADER},Gs,Description", name="in.csv")
    report = bring(WEIGHED_OUT, name="out.csv", accept=accept)
    assert (w(), masses()) == (30, [["20.00", "150.00", "120.00"]])
    assert (report.rows[0].outcome, report.kept.count, report.corrected.count) == ("filled in", 0, 0)
    assert bring(WEIGHED_OUT, name="out.csv", accept=accept).unchanged == 1


def test_the_weigh_in_sheet_again_removes_no_dry_mass():
    bring(WEIGHED_IN, name="in.csv")
    bring(f"{WEIGHED_IN}120.00", name="full.csv")
    report = bring(WEIGHED_IN, name="in.csv", accept=True)
    assert (w(), report.changes_anything, report.rows[0].outcome) == (30, False, "differs")
    assert told(report.kept) == [("Dry + can", "120.00 g", "")]


def test_a_correction_without_the_other_columns_leaves_their_values():
    bring(f"{WEIGHED_IN}120.00,2.70,yes,Clay", header=f"{HEADER},Gs,Saturated,Description")
    report = bring(f"{WEIGHED_IN}124.00", name="fix.csv", accept=True)
    sample = named("S-1")
    assert (w(), sample.gs, sample.saturated, sample.description) == (25, Decimal("2.70"), True, "Clay")
    assert told(report.corrected) == [("Dry + can", "120.00 g", "124.00 g")]
    assert [each.what for each in report.kept.listed] == ["Description", "Gs", "Saturated"]


def test_a_net_dry_mass_is_not_set_against_a_wet_mass_with_its_can():
    bring(f"{WEIGHED_IN}120.00")
    header = "Boring,Sample,Depth (m),Can,Net wet soil (g),Net dry soil (g)"
    report = bring("B-1,S-1,1.5,A1,,100.00", header=header, accept=True)
    assert (w(), report.changes_anything, report.differing) == (30, False, 1)


@pytest.mark.parametrize("filled_in_later", [False, True])
@pytest.mark.parametrize(
    ("column", "cell", "what", "decides"),
    [
        ("Gs", "2.69", "Gs", True),
        ("Gs (measured)", "2.69", "Gs", True),
        ("Volume (cm3)", "27.5", "Volume", True),
        ("Saturated", "yes", "Saturated", True),
        ("Purpose", "compaction", "Purpose", True),
        ("w (%)", "52.0", "The sheet's own w", True),
        ("w (%)", "25.0", "The sheet's own w", False),
        ("Description", "Clay", "Description", False),
        ("Date", "2024-03-14", "Tested on", False),
    ],
)
def test_a_value_goes_only_if_its_column_is_not_used_and_a_result_rests_on_it(
    column, cell, what, decides, filled_in_later
):
    def facts():
        return assessment(named("S-1")).facts

    assumed = {"Gs": {"saturated": True}, "Saturated": {"gs": Decimal("2.7")}}.get(what, {})
    row, header = f"{ROW},{cell}", f"{HEADER},{column}"
    unused = {"header": header, "columns": [(Meaning.IGNORE, column)]}
    if filled_in_later:
        bring(ROW, **assumed)
    bring(row, header=header, accept=True, **assumed)
    given = facts()
    for report in (
        bring(ROW),
        bring(f"{ROW},", header=header, accept=True),
        bring(row, keep_missing=True, **unused),
    ):
        assert ([each.what for each in report.kept.listed], report.differing, facts()) == ([what], 1, given)
    report = bring(row, accept=True, **unused)
    assert [each.what for each in report.corrected.listed] == [what] * decides
    assert (facts() != given, bring(row, **unused).unchanged) == (decides, decides)
    if decides:
        undo(report)
        assert facts() == given


def test_a_column_with_another_meaning_waits_for_confirmation():
    how = {"header": f"{HEADER},Volume (cm3)"}
    bring(f"{ROW},27.5", **how)
    with pytest.raises(ChangesToConfirm, match=r"Volume is 27\.5 cm³ here and blank"):
        bring(f"{ROW},27.5", columns=[(Meaning.REMARKS, "H")], **how)


def test_a_column_that_is_only_no_longer_named_holds_up_nothing():
    how = {"header": f"{HEADER},Xq"}
    bring(f"{ROW},27.5", columns=[(Meaning.VOLUME, "Xq")], **how)
    assert bring(f"{ROW},27.5", columns=[(Meaning.CAN, "Can")], **how).differing == 1


@pytest.mark.parametrize("cell", ["1.5", "A1", "S-1", "20.00", "70.00"])
def test_a_blank_is_only_pointed_out(cell):
    bring(ROW)
    register_tares(actor=None, tares=[Tare("A1", Decimal("20.01"), timezone.localdate())])
    report = bring(ROW.replace(cell, ""), accept=True)
    [kept] = report.kept.listed
    assert (kept.stored.removesuffix(" g"), report.differing, report.changes_anything) == (cell, 1, False)


@pytest.mark.parametrize(("registered", "left"), [([], "20.00"), (["10.00"], "10.00"), (["65.00"], "20.00")])
def test_a_tare_that_is_not_used_gives_way_only_to_one_that_leaves_a_w(registered, left):
    bring(ROW)
    for grams in registered:
        register_tares(actor=None, tares=[Tare("A1", Decimal(grams), timezone.localdate())])
    unused = [(Meaning.IGNORE, "Tare (g)")]
    assert not bring(ROW, columns=unused, keep_missing=True).changes_anything
    bring(ROW, columns=unused, accept=True)
    assert masses() == [[left, "70.00", "60.00"]]


def test_a_drying_stays_if_the_one_before_gives_no_w():
    row = "B-1,S-1,1.5,A1,20.00,70.00,600.0,52.00"
    bring(row, header=TWICE)
    bring(row, header=TWICE, columns=[(Meaning.IGNORE, "Dry + can 2 (g)")], accept=True)
    assert w() == Decimal("56.25")


def test_an_older_copy_without_its_dry_mass_still_imports_and_is_said_to_differ():
    bring(ROW)
    older = (ROW.removesuffix("60.00"), "B-1,S-2,3.0,A2,30.00,80.00,")
    report = bring(*older)
    assert report.summary() == "Added: 1 sample, 1 specimen; differing from what is stored: 1 row."
    assert (told(report.kept), w()) == ([("Dry + can", "60.00 g", "")], 25)


def test_a_withdrawal_can_be_declined_while_a_mass_is_corrected():
    bring(DRIED_TWICE, header=TWICE)
    report = bring(ROW.replace("70.00", "68.00"), accept=True, keep_missing=True)
    assert (w(), report.kept.count) == (50, 1)


def test_what_people_entered_or_assumed_is_no_omission():
    bring(ROW, gs=Decimal("2.70"), saturated=True)
    sample, test = named("S-1"), Specimen.objects.get()
    samples.update_sample(actor=None, sample_id=sample.pk, values={"description": "Clay"}, version=None)
    specimens.update_specimen(actor=None, specimen_id=test.pk, values={"remarks": "Roots"}, version=None)
    specimens.set_volume(actor=None, specimen_id=test.pk, values={"kind": "typed", "volume_cm3": Decimal(27)})
    weighings.weigh(actor=None, specimen_id=test.pk, kind=Kind.DRY, weighed=Weighed.parse("59.99"))
    report = bring(ROW, accept=True)
    assert (report.unchanged, report.kept.count, report.changes_anything) == (1, 0, False)


def test_what_another_file_brought_is_no_omission():
    listed = {"header": "Boring,Sample,Depth (m),Description"}
    bring("B-1,S-1,1.5,Clay", **listed)
    bring(f"{ROW},2.69", header=f"{HEADER},Gs")
    replicate = "B-1,S-1,1.5,A2,30.00,80.00,70.00"
    bring(replicate, accept=True)
    for report in (bring(replicate, accept=True), bring("B-1,S-1,1.5,Clay", accept=True, **listed)):
        assert (report.unchanged, report.omitted, report.warnings) == (1, 0, [])
    assert (named("S-1").gs, named("S-1").description) == (Decimal("2.69"), "Clay")


def test_an_approved_sample_keeps_its_values_and_is_said_to_differ(engineer):
    bring(f"{ROW},59.99", header=TWICE)
    approve(engineer, named("S-1"))
    report = bring(ROW, accept=True)
    assert (report.rows[0].outcome, report.changes_anything) == ("differs", False)
    assert "approved" in report.kept.listed[0].note
    assert bring(ROW.replace("70.00", "71.00"), dry_run=True).unchanged == 0


def test_a_drying_before_a_stay_in_the_oven_is_left_to_the_tests_page():
    bring(DRIED_TWICE, header=TWICE)
    earlier = timezone.now() - timedelta(hours=1)
    Drying.objects.create(specimen=Specimen.objects.get(), in_at=earlier, dries_before=2)
    Specimen.objects.update(stage="drying")
    refresh([named("S-1").pk])
    assert "back into the oven" in bring(ROW, accept=True).kept.listed[0].note


def test_a_deleted_row_is_named_and_still_counts():
    bring(ROW, "B-1,S-1,1.5,A2,30.00,80.00,70.00")
    [warning] = bring(ROW, accept=True).warnings
    assert "lacks 1 specimen" in warning and "B-1 S-1 in can A2" in warning
    assert len(masses()) == 2


def test_a_row_whose_samples_value_changes_is_not_unchanged():
    bring(f"{ROW},2.69", header=f"{HEADER},Gs")
    report = bring(f"{ROW},2.72", header=f"{HEADER},Gs", dry_run=True)
    assert (report.unchanged, report.rows[0].outcome) == (0, "corrected")


def test_an_ags_file_that_has_lost_a_level_and_a_result():
    def ags(level, *ws):
        lines = ['"GROUP","LOCA"', '"HEADING","LOCA_ID","LOCA_GL"', f'"DATA","BH1","{level}"', ""]
        lines += ['"GROUP","LNMC"', '"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SPEC_REF","LNMC_MC"']
        lines += [f'"DATA","BH1","1.50","1","{w}","{w}"' for w in ws]
        return "\r\n".join(lines).encode()

    bring_file(ags("12.50", 23, 25), "site.ags")
    report = bring_file(ags("", 23), "site.ags", accept=True)
    assert Boring.objects.get().ground_level_m == Decimal("12.50")
    assert [each.what for each in report.kept.listed] == ["Ground level (m)"]
    assert "lacks 1 specimen" in report.warnings[0]


@pytest.mark.parametrize(("heading", "what"), [("LNMC_REM", "Remarks"), ("LNMC_METH", "Method")])
def test_a_reported_result_with_other_words_differs(heading, what):
    start = f'"GROUP","LNMC"\n"HEADING","LOCA_ID","SAMP_TOP","LNMC_MC","{heading}"\n"DATA","BH1","1.50","23",'
    bring_file(f'{start}"Old."'.encode())
    assert bring_file(f'{start}"Old."'.encode()).unchanged == 1
    report = bring_file(f'{start}"New."'.encode())
    assert (told(report.kept), report.differing) == ([(what, "Old.", "New.")], 1)


def test_a_reported_result_that_is_no_longer_marked_as_not_natural():
    start = '"GROUP","LNMC"\n"HEADING","LOCA_ID","SAMP_TOP","LNMC_MC","LNMC_ISNT"\n"DATA","BH1","1.50","23",'
    bring_file(f'{start}"N"'.encode())
    report = bring_file(f'{start}""'.encode(), accept=True)
    assert told(report.corrected) == [("The reported result", "w 23 %, not natural", "w 23 %")]
