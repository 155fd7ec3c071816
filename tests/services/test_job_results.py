from decimal import Decimal as D

from msgspec.structs import replace

from samples.services.records import documents, projects
from samples.services.verify import mismatches
from samples.soil.facts import Stratum
from tests.building import approve, assessment, log_sample, order, run_test
from tests.ground import log

TILL = Stratum(D(0), D(5), "Stiff grey gravelly CLAY", "Till")


def weighed_in_a_new_boring(project, name, dry, batch):
    boring = projects.create_boring(actor=None, project_id=project.pk, values={"name": name})
    sample = log_sample(boring, "S-1", "2")
    run_test(sample, "30.00", "170.00", dry, batch=batch)
    return boring, sample


def test_a_save_is_held_to_the_same_unit_in_borings_approved_before_they_were_logged(project, engineer):
    for name, dry in (("A", "155.00"), ("B", "153.00"), ("C", "152.00")):  # 12.0, 13.8 and 14.8 %
        boring, sample = weighed_in_a_new_boring(project, name, dry, batch=name)
        approve(engineer, sample)
        log(boring, TILL)
    boring, sample = weighed_in_a_new_boring(project, "D", "123.00", batch="D")
    assert assessment(sample).all_flags() == []
    log(boring, TILL)
    [flag] = assessment(sample).all_flags()
    assert "against the 12.0 % to 14.8 % of 3 other results in the unit Till" in flag.message
    assert flag.repairs[0].set == {"dry": "153.00"}


def test_a_project_of_logs_alone_goes_out_as_ags4(boring):
    log(boring, TILL)
    made = documents.make_document(
        actor=None, progress=lambda *_: None, kind="ags", project_id=boring.project_id, approved_only=True
    )
    assert b'"Stiff grey gravelly CLAY"' in made.content


def test_approved_cans_of_the_same_batch_speak_for_the_unit_that_they_are_in_now(project, engineer):
    for name, dry in (("A", "155.00"), ("B", "153.00"), ("C", "152.00")):
        boring, sample = weighed_in_a_new_boring(project, name, dry, batch="Load 1")
        log(boring, TILL)
        approve(engineer, sample)
        if name == "A":
            log(boring, replace(TILL, unit="Head"))
    boring, sample = weighed_in_a_new_boring(project, "D", "123.00", batch="Load 1")
    log(boring, TILL)
    [flag] = assessment(sample).all_flags()
    assert "the 13.8 % to 14.8 % of 2 other results in the unit Till" in flag.message


def test_strata_logged_after_one_test_was_approved_are_no_mismatch(boring, engineer):
    run_test(sample := log_sample(boring, "S-1", "2"))
    approve(engineer, sample)
    run_test(sample, can="L1", blows=25, test=order(sample, "limits"), purpose="limits")
    log(boring, TILL)
    assert list(mismatches()) == []
