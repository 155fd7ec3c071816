from decimal import Decimal as D

import pytest
from msgspec.structs import replace

from samples.formats.reading import Options
from samples.models import AuditEntry, Boring, Lab, Project, Sample
from samples.queries.dossiers import dossier
from samples.reports.export import export
from samples.services.facts import load_facts
from samples.services.importing import ChangesToConfirm, import_file
from samples.services.records.strata import set_strata
from samples.soil.facts import Stratum
from tests.building import assessment, log_sample, run_test
from tests.formats.ags4.files import logged, plain_group, result, scheduled
from tests.services.importing.files import approve, bring, bring_file, everything, named, undo

pytestmark = pytest.mark.django_db
SAND, CLAY, PEAT = ("0.00", "1.00", "SAND"), ("1.00", "4.00", "Soft CLAY"), ("1.00", "4.00", "Spongy PEAT")
ROW = "BH1,S-1,1.5,A1,32.65,72.49,61.28"


def log(*rows, also="", more=("GEOL", "LEG"), **options):
    content = plain_group("LOCA", LOCA_ID="BH1") + (logged(*rows, more=more) if rows else "") + also
    return bring_file(content.encode(), "log.ags", **options)


def stored():
    return Boring.objects.get(name="BH1").strata


def spans():
    return [(f"{each.top_m:.2f}", f"{each.bottom_m:.2f}", each.description) for each in stored()]


def edit(engineer, *changes):
    """A dictionary for each stratum, or None to remove it."""
    strata = [replace(each, **new) for each, new in zip(stored(), changes, strict=True) if new is not None]
    set_strata(actor=engineer, boring_id=Boring.objects.get().pk, strata=strata, version=None)


def history():
    return list(AuditEntry.objects.filter(record_type="boring").latest("id").changes)


def is_fresh(sample):
    return [assessment(sample).facts] == load_facts([Sample.objects.get(pk=sample.pk)], Lab.load())


def test_a_loggers_file_makes_borings_with_strata_and_adds_nothing_the_second_time():
    assert log(CLAY, SAND).summary() == "Added: 1 boring, 2 strata."
    assert spans() == [SAND, CLAY]
    assert history() == [["Stratum 0.00 to 1.00 m", "", "SAND"], ["Stratum 1.00 to 4.00 m", "", "Soft CLAY"]]
    before = everything()
    assert not log(SAND, CLAY).changes_anything and not log().changes_anything
    assert [each.stored for each in log(SAND).kept.listed] == ["1.00 to 4.00 m: Soft CLAY"]
    assert everything() == before


@pytest.mark.parametrize("also", [result("LNMC", MC="25"), scheduled("Moisture content")])
def test_the_samples_of_results_and_of_schedules_lie_in_their_strata(also):
    log(SAND, CLAY, also=also)
    assert assessment(named("007")).facts.logged_at() == "Soft CLAY"
    assert is_fresh(named("007"))


def test_stored_samples_are_assessed_in_new_strata_and_again_after_an_undo():
    bring("BH2,S-0,1,A0,30,80,70")
    Project.objects.update(default_gs=D("2.65"))
    bring(ROW)
    report = log(SAND, PEAT)
    assert (report.strata, assessment(named("S-1")).facts.gs, is_fresh(named("S-1"))) == (2, None, True)
    revised = log(SAND, CLAY, accept=True)
    assert (assessment(named("S-1")).facts.gs, is_fresh(named("S-1"))) == (D("2.65"), True)
    undo(revised)
    assert history() == [["Stratum 1.00 to 4.00 m", "Soft CLAY", "Spongy PEAT"]]
    assert (assessment(named("S-1")).facts.gs, is_fresh(named("S-1"))) == (None, True)
    undo(report)
    assert (stored(), assessment(named("S-1")).facts.gs) == ((), D("2.65"))


def test_a_result_added_at_its_own_depth_has_the_stratum_there():
    log(SAND, CLAY, ("4.00", "5.00", "GRAVEL"), also=result("LNMC", MC="25"))
    log(also=result("LNMC", MC="9", SPEC_REF="2", SPEC_DPTH="4.20"))
    assert assessment(named("007")).facts.logged_at(D("4.2")) == "GRAVEL"


def test_an_approved_result_stays_as_signed(engineer):
    bring(ROW)
    approve(engineer, named("S-1"))
    before = assessment(named("S-1"))
    undo(log(SAND, PEAT))
    assert assessment(named("S-1")) == before


def test_other_words_are_a_correction_that_keeps_entered_weights_and_units(engineer):
    log(SAND, CLAY)
    edit(engineer, {}, {"gamma_sat": D(17), "unit": "Alluvium"})
    revised = (*SAND, "FILL", "401"), (*CLAY[:2], "Firm CLAY")
    with pytest.raises(ChangesToConfirm, match="Description is Soft CLAY here and Firm CLAY in the file"):
        log(*revised)
    report = log(*revised, accept=True)
    assert [each.what for each in report.filled.listed] == ["Unit", "GEOL_LEG"]
    assert [(each.description, each.unit, each.gamma_sat) for each in stored()] == [
        ("SAND", "FILL", None),
        ("Firm CLAY", "Alluvium", 17),
    ]
    assert not log(*revised).changes_anything


def test_a_moved_boundary_says_that_entered_weights_go(engineer):
    log(SAND, CLAY)
    edit(engineer, {}, {"gamma_sat": D(17), "unit": "Alluvium"})
    before = stored()
    report = log(("0.00", "1.20", "SAND"), ("1.20", "4.00", "Soft CLAY"), accept=True)
    [told] = report.corrected.listed
    assert "γsat 17.00 kN/m³" in told.stored and "Enter them again" in told.note
    assert stored()[1].as_logged() == Stratum(D("1.2"), D(4), "Soft CLAY", "Alluvium")
    undo(report)
    assert stored() == before


@pytest.mark.parametrize(
    "changes",
    [
        ({}, {"description": "Firm CLAY"}),
        ({}, {"unit": ""}),
        ({}, None),
        ({"bottom_m": D(2)}, {"top_m": D(2)}),
    ],
)
def test_what_a_person_replaced_is_not_put_back(engineer, changes):
    log(SAND, (*CLAY, "ALV"))
    edit(engineer, *changes)
    before = stored()
    report = log(SAND, (*CLAY, "ALV"), ("4.00", "5.00", "GRAVEL"))
    assert [each.note for each in report.kept.listed] == ["It was changed by hand since."]
    assert (stored()[:-1], report.strata) == (before, 1)


def test_an_undo_leaves_edited_strata_and_a_new_import_keeps_their_weights(engineer):
    report = log(SAND, CLAY)
    edit(engineer, {"gamma": D(19)}, {})
    undo(report)
    log(SAND, CLAY)
    assert (stored()[0].gamma, Boring.objects.get().retired) == (19, False)


def test_an_undo_takes_the_strata_from_a_boring_that_stays_in_use():
    report = log(SAND, CLAY)
    run_test(sample := log_sample(Boring.objects.get(), "S-9", "2"))
    undo(report)
    assert (stored(), assessment(sample).facts.strata) == ((), ())


def test_what_the_rules_refuse_is_left_out_with_a_warning():
    report = log(("-0.50", "0.00", "Water"), (*SAND[:2], "x" * 5000))
    assert "The stratum -0.50 to 0.00 m is left out of BH1." in report.warnings[0]
    assert [len(each.description) for each in stored()] == [4000]


@pytest.mark.parametrize("extension", ["ags", "csv", "xlsx"])
def test_our_own_export_changes_nothing(engineer, extension):
    bring(ROW)
    strata = [Stratum(D(0), D("0.6096"), "Żwir", "Ż"), Stratum(D("0.6096"), D("3.048"), "Soft CLAY [Drift]")]
    set_strata(actor=engineer, boring_id=Boring.objects.get().pk, strata=strata, version=None)
    report = bring_file(export(dossier(Project.objects.get()), extension).content)
    assert (report.changes_anything, report.kept.count) == (False, 0)


def test_a_technicians_file_cannot_take_an_engineers_weights_away(engineer, technician):
    log(SAND, CLAY)
    edit(engineer, {}, {"gamma_sat": D(17)})
    before = stored()
    moved = logged(("0.00", "1.20", "SAND"), ("1.20", "4.00", "Soft CLAY"), ("4.00", "5.00", "GRAVEL"))
    report = import_file(
        actor=technician,
        project_code="P-1",
        name="log.ags",
        content=(plain_group("LOCA", LOCA_ID="BH1") + moved).encode(),
        options=Options(),
        accept_changes=True,
    )
    assert (stored()[:-1], report.strata) == (before, 1)
    assert "Only an engineer" in report.kept.listed[0].note


def test_approved_neighbours_count_in_the_strata_that_the_file_brings(engineer):
    for at, dry in enumerate(("155.00", "153.00", "152.00")):  # 12.0, 13.8 and 14.8 %
        bring(f"BH1,S-{at},{at + 1},A{at},30.00,170.00,{dry}")
        approve(engineer, named(f"S-{at}"))
    bring("BH1,S-9,2.5,A9,30.00,170.00,123.00")
    log(("0.00", "5.00", "Stiff gravelly CLAY", "Till"))
    [flag] = assessment(named("S-9")).all_flags()
    assert "the 12.0 % to 14.8 % of 3 other results in the unit Till" in flag.message


@pytest.mark.parametrize("change", [{"description": "Firm CLAY"}, {"unit": ""}])
def test_a_persons_words_outlast_a_moved_boundary_and_the_same_file_again(engineer, change):
    log(SAND, (*CLAY, "ALV"))
    edit(engineer, {}, change)
    moved = ("0.00", "1.20", "SAND"), ("1.20", "4.00", "Soft CLAY", "ALV")
    log(*moved, accept=True)
    assert not log(*moved, accept=True).changes_anything
    assert {name: getattr(stored()[1], name) for name in change} == change
