from decimal import Decimal

import pytest
from django.db import connection
from msgspec.structs import replace

from samples.models import (
    Approval,
    Import,
    IssuedReport,
    Project,
    Result,
    Sample,
    Specimen,
    Test,
    Weighing,
    triggers,
)
from samples.models.results import encode
from samples.services.records import projects, samples
from samples.services.verify import mismatches
from tests.building import approve, codes, log_sample, order, run_test
from tests.small_lab import fill


@pytest.fixture
def small_lab(db):
    fill()


def edit_result(reference, old, new):
    result = Result.objects.get(sample__reference=reference)
    assert old in result.body
    Result.objects.filter(pk=result.pk).update(body=result.body.replace(old, new))


def edit_mean():
    result = Result.objects.get(sample__reference="007")
    wrong = replace(result.assessment, phases=replace(result.assessment.phases, w=Decimal("52")))
    Result.objects.filter(pk=result.pk).update(body=encode(wrong))


def test_ordinary_work_leaves_nothing_to_report(small_lab):
    # An approved or retired sample keeps its result when the project's Gs changes.
    samples.retire_sample(actor=None, sample_id=Sample.objects.get(reference="S-3").pk, reason="Lost")
    values = {"default_gs": Decimal("2.70")}
    projects.update_project(
        actor=None, project_id=Project.objects.get(code="P-1").pk, values=values, version=None
    )
    assert list(mismatches()) == []


def test_a_warning_that_rests_on_the_neighbours_is_no_mismatch(boring):
    for number in range(12):
        run_test(
            log_sample(boring, f"S-{number}", str(number + 1)), "20.00", f"{100 + number / 10:.2f}", "84.00"
        )
    odd = log_sample(boring, "odd", "6.5")
    run_test(odd, "20.00", "100.00", "48.00")
    run_test(odd, "20.00", "100.00", "84.00")
    assert codes(odd)
    assert list(mismatches()) == []


@pytest.mark.parametrize(
    ("tamper", "words"),
    [
        (lambda: Weighing.objects.filter(text="84.10").update(grams="84.01"), "P-1 B-1 007: dry mass 1 of"),
        (lambda: Weighing.objects.filter(text="72.49").update(grams="72.5"), "P-1 B-1 S-1: wet mass of"),
        (lambda: edit_result("007", '"w":"25', '"w":"125'), "P-1 B-1 007: w of specimen"),
        (edit_mean, "P-1 B-1 007: w of the sample: 52 is stored, but the records give 25"),
        (lambda: edit_result("S-3", "dry-above-wet", "tare-zero"), "S-3: error flags of specimen"),
        (lambda: edit_result("S-4", '"facts"', "facts"), "S-4: its stored result cannot be read"),
        (lambda: edit_result("S-1", "39.15", "39.51"), "S-1: its stored result is not the one that was"),
        (lambda: Result.objects.filter(sample__reference="S-4").delete(), "S-4: it has no stored result"),
        (lambda: Sample.objects.filter(reference="007").update(state="approved"), "007: its state"),
        (lambda: Test.objects.update(queued=False), "007: the state of its moisture test"),
        (lambda: Approval.objects.update(snapshot="{}"), "no longer matches its digest"),
        (lambda: IssuedReport.objects.update(pdf=b"%PDF"), "Report P-1/1: its bytes"),
        (lambda: Import.objects.update(content=b""), "Imported file sheet.csv: its bytes"),
    ],
)
def test_names_what_was_changed_behind_its_back(small_lab, tamper, words):
    connection.check_constraints()  # PostgreSQL alters no table that has checks pending
    triggers.drop(connection)
    tamper()
    connection.check_constraints()
    triggers.install(connection)
    assert words in "\n".join(mismatches())


@pytest.mark.parametrize("where", ["same sample", "another sample"])
def test_names_an_approved_can_that_is_filed_under_another_test(boring, sample, engineer, where):
    can = run_test(sample)
    approve(engineer, sample)
    other = order(sample, "moisture") if where == "same sample" else log_sample(boring, "S-2").tests.get()
    Specimen.objects.update(test=other)
    assert f"test of specimen {can.pk}" in "\n".join(mismatches())


def test_names_a_missing_trigger(db):
    triggers.drop(connection)
    assert "samples_weighing_no_update" in "\n".join(mismatches())
