from decimal import Decimal
from pathlib import Path

import pytest
from django.db import IntegrityError

from samples.formats.reading import Options, read_file, read_tares
from samples.models import AuditEntry, Import, Lab, Project, Result, Sample, Specimen
from samples.services.equipment import cans
from samples.services.errors import Conflict, Forbidden, Refused
from samples.services.facts import load_facts
from samples.services.importing import NotRead, apply, import_file
from samples.services.records import projects, specimens
from samples.services.review import decisions
from samples.soil.assess import assess
from tests.building import assessment, codes, log_sample, run_test, seen
from tests.services.importing.files import (
    FIRST,
    HEADER,
    SECOND,
    bring,
    bring_file,
    everything,
    masses,
    named,
    sheet,
    undo,
)

pytestmark = pytest.mark.django_db
SHEETS = Path(__file__).parents[3] / "fixtures" / "sheets"
REFUSED = {"ambiguous.csv": "dry", "no_masses.csv": "wet"}
REAL = [
    "pnnl_subsampling_weights.xlsx",
    "soiltestr_proctor.csv",
    "mascitti_plastic_limit.csv",
    "apecs_core_matter.csv",
    "ags/wigan.ags",
    "ags/19-0952.ags",
    "ags/hindley.ags",
]


def outcome(found):
    tests = [
        (result.phases, [(flag.code, flag.message) for flag in result.flags])
        for can, result in found.by_specimen()
        if not can.void_reason  # a row that only says "non-plastic" makes no can
    ]
    return found.phases, found.flags, tests, found.reported, found.reported_flags


def check_whole_life(path, **options):
    content = path.read_bytes()
    calculated = assess(read_file(content, path.name, Options(work_list=True, **options)).samples)
    report = bring_file(content, path.name, **options)
    samples = list(Sample.objects.select_related("boring__project__method", "result").order_by("id"))
    assert [outcome(sample.result.assessment) for sample in samples] == list(map(outcome, calculated))
    for sample, facts in zip(samples, load_facts(samples, Lab.load()), strict=True):
        assert sample.result.assessment.facts == facts
    assert AuditEntry.objects.filter(record_type="sample").count() == len(samples)
    assert bytes(Import.objects.get().content) == content

    before = everything()
    again = bring_file(content, path.name, **options)
    assert (again.unchanged, again.kept.count, everything()) == (report.row_count, 0, before)
    undo(report)
    assert not Sample.objects.filter(retired=False).exists()
    assert bring_file(content, path.name, **options).summary() == report.summary()


@pytest.mark.parametrize("name", sorted({path.name for path in SHEETS.glob("*.csv")} - REFUSED.keys()))
def test_a_sheet_gives_what_calc_gives_once_only_and_again_after_an_undo(name):
    check_whole_life(SHEETS / name)


@pytest.mark.parametrize("name", REAL)
def test_so_does_a_real_file(real_data, name):
    register = (real_data / "mascitti_tin_tares.csv").read_bytes()
    check_whole_life(real_data / name, tares=read_tares(register, "tares") if "plastic" in name else {})


@pytest.mark.parametrize(("name", "word"), REFUSED.items())
def test_an_unreadable_sheet_makes_no_project(name, word):
    with pytest.raises(NotRead, match=word):
        bring_file((SHEETS / name).read_bytes(), name)
    assert not Project.objects.exists()


def test_ags3_is_refused_by_name(real_data):
    with pytest.raises(NotRead, match="AGS3"):
        bring_file((real_data / "ags/19684-ags3.ags").read_bytes())


def test_ags4_brings_the_five_keys_gs_and_reported_results(real_data):
    report = bring_file((real_data / "ags/wigan.ags").read_bytes())
    assert Project.objects.get().name
    assert all(len(keys) == 5 for keys in Sample.objects.values_list("ags_keys", flat=True))
    assert Sample.objects.filter(gs="2.65", gs_measured=False).exists()
    assert (
        sum(
            item.w is not None for result in Result.objects.all() for item in result.assessment.facts.reported
        )
        == 29
    )
    assert report.specimens == 0


def test_the_reference_case():
    bring(FIRST, gs=Decimal("2.69"), saturated=True)
    phases = assessment(named("S-1")).phases
    assert (round(phases.w, 2), round(phases.e, 3)) == (Decimal("39.15"), Decimal("1.053"))
    assert named("S-1").state == "review"


def test_a_dry_run_stores_nothing(project):
    before = everything()
    report = bring(FIRST, SECOND, dry_run=True)
    assert (report.specimens, report.import_id, everything()) == (2, None, before)
    assert [row.values[0].text for row in report.rows] == ["39.2", "25.0"]


def test_a_fault_at_the_last_moment_leaves_nothing(project, monkeypatch):
    def fail(_):
        raise IntegrityError

    before = everything()
    with monkeypatch.context() as patch:
        patch.setattr(apply, "take_free_cans", fail)
        with pytest.raises(IntegrityError):
            bring(FIRST)
    assert everything() == before
    assert bring(FIRST).specimens == 1


def test_records_made_afterwards_get_keys_of_their_own():
    bring(FIRST, SECOND)
    run_test(log_sample(named("S-1").boring, "S-3"))
    assert len(masses()) == 3


@pytest.mark.parametrize("interruptions", [1, 3])
def test_a_project_that_changes_meanwhile_is_planned_again(boring, monkeypatch, interruptions):
    references, commit = ["S-1", "S-8", "S-9"][:interruptions], apply._commit

    def interrupted(*arguments):
        if references:
            log_sample(boring, references.pop(), "1.5")
        return commit(*arguments)

    monkeypatch.setattr(apply, "_commit", interrupted)
    assert bring(FIRST).samples == 0
    assert named("S-1").specimens.count() == 1


def test_who_and_where_may_import(viewer, project):
    with pytest.raises(Forbidden):
        import_file(actor=viewer, project_code="P-1", name="a.csv", content=sheet(FIRST))
    for code in (" ", "x" * 101, "a\x00b"):
        with pytest.raises(Refused, match="code"):
            bring(FIRST, code=code)
    projects.update_project(actor=None, project_id=project.pk, values={"retired": True}, version=None)
    with pytest.raises(Conflict, match="retired"):
        bring(FIRST, code="p-1")


def test_a_list_without_masses_is_a_work_list_that_a_later_sheet_fills():
    bring("B-1,S-1,1.5", "B-1,S-2,3", header="Boring,Sample,Depth (m)")
    assert list(Sample.objects.values_list("state", flat=True)) == ["waiting", "waiting"]
    assert bring(FIRST).samples == 0
    assert (named("S-1").state, named("S-2").state) == ("review", "waiting")


def test_depths_without_a_unit_are_in_the_projects():
    projects.create_project(actor=None, values={"code": "P-1", "units": "us"})
    bring("B-1,S-1,10,A1,32.65,72.49,61.28", header=HEADER.replace(" (m)", ""))
    assert named("S-1").top_m == Decimal("3.048")


def test_the_register_gives_a_missing_tare_which_then_stays():
    cans.register_tare(actor=None, number="a-1", grams=Decimal("32.65"))
    row = "B-1,S-1,1.5,A1,,72.49,61.28"
    bring(row, SECOND)
    cans.register_tare(actor=None, number="a-1", grams=Decimal("33.00"))
    assert not bring(row, SECOND).changes_anything
    assert masses()[0] == ["32.65", "72.49", "61.28"]
    assert assessment(named("S-1")).facts.specimens[0].tare_from_register


def test_a_register_that_comes_with_the_file_fills_and_checks_tares():
    bring("B-1,S-1,1.5,A1,,72.49,61.28", SECOND, tares={"A1": Decimal("32.65"), "A2": Decimal("20.00")})
    assert masses()[0][0] == "32.65"
    assert "tare-mismatch" in codes(named("S-2"))


def test_a_row_takes_a_free_can_but_never_a_held_one(sample):
    at_bench = run_test(sample, dry=None, can="A1")
    bring("B-2,S-5,1,a 1,30,80,", "B-2,S-6,2,A2,30,81,", "B-2,S-7,3,A3,30,82,70")
    assert set(Specimen.objects.filter(holds_can=True).values_list("can", flat=True)) == {"A1", "A2"}
    bring("B-2,S-6,2,A2,30,81,70")
    assert Specimen.objects.get(holds_can=True) == at_bench


def test_rows_added_to_a_sheet_are_checked_with_its_earlier_rows():
    rows = [f"B-1,S-{n},{n},A{n},30.{n:02},{150 + n % 3}.00,130.00" for n in range(1, 13)]
    rows[2] = "B-1,S-3,3,A3,30.03,195.00,130.00"
    bring(*rows[:3])
    assert "outlier" not in codes(named("S-3"))
    bring(*rows)
    assert "outlier" in codes(named("S-3"))


def test_awkward_values_are_stored_and_said():
    header = f"{HEADER},Bottom depth (m),USCS,Description,Gs"
    report = bring(
        f"{FIRST},1.0,boulder clay,,27",
        f"B-1,{'S' * 150},3,{'㎯' * 60},30,80,70,,,{'long ' * 900},",
        "B\x01-2,S\x1b3,4,A3,30,8\x02x,70,,,a\x7fb,",
        f"B-1,S-4,{'9' * 70},A4,30,{'8' * 70},70.{'1' * 70},,,,",
        header=header,
        name=f"a\x00{'b' * 300}.csv",
    )
    assert report.specimens == 4
    assert (named("S-1").bottom_m, named("S-1").description) == (None, "boulder clay")
    assert Sample.objects.filter(reference=f"{'S' * 99}…").exists()
    assert any("cut short" in note for note in report.notes)


def test_a_sample_without_a_name_can_be_edited_afterwards():
    bring("30,80,70", "30,81,70", header="Tare,Wet + can,Dry + can")
    specimens.update_specimen(
        actor=None, specimen_id=named("Row 3").specimens.get().pk, values={"can": "7"}, version=None
    )
    named("Row 3").clean()


def test_an_accepted_warning_stands_again_once_a_file_restores_its_numbers(engineer):
    small = "B-1,S-1,1.5,A1,10.00,10.50,10.40"
    bring(small)
    (code,) = codes(named("S-1"))
    decisions.accept_warning(actor=engineer, seen=seen(named("S-1")), code=code, reason="All we had")

    def accepted():
        return [bool(flag.accepted) for flag in assessment(named("S-1")).all_flags()]

    bring(small.replace("10.50", "10.51"), accept=True)
    assert accepted() == [False]
    bring(small, accept=True)
    assert accepted() == [True]
