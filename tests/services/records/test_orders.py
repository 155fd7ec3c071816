from datetime import date
from decimal import Decimal

import pytest

from samples.models import Method, Result, Sample, Test
from samples.services import damage
from samples.services.errors import Conflict
from samples.services.records import orders, projects, samples, specimens
from samples.services.records.cancelling import cancel_tests
from samples.services.review import decisions
from samples.services.verify import mismatches
from tests.building import approve, assessment, log_sample, only_test, order, reopen, run_test, seen

QUARTER = ("20.00", "145.00", "120.00")  # w = 25 %


@pytest.fixture
def sample(boring):
    return log_sample(boring, "S-1", "1.5", saturated=True)


def states(sample):
    tests = Test.objects.filter(sample=sample).order_by("id")
    return Sample.objects.get(pk=sample.pk).state, [(test.kind, test.state) for test in tests]


def change(sample, **values):
    samples.update_sample(actor=None, sample_id=sample.pk, values=values, version=None)


def change_project(project, **values):
    projects.update_project(actor=None, project_id=project.pk, values=values, version=None)


def test_a_can_makes_its_test_which_lapses_with_it(sample):
    can = run_test(sample, purpose="limits")
    assert states(sample) == ("waiting", [("moisture", "waiting"), ("limits", "in-review")])
    specimens.void_specimen(actor=None, specimen_id=can.pk, reason="Spilt")
    assert states(sample) == ("waiting", [("moisture", "waiting"), ("limits", "cancelled")])


def test_an_ordered_test_waits_again_when_its_can_is_voided(sample):
    limits = order(sample, "limits")
    can = run_test(sample, purpose="limits")
    specimens.void_specimen(actor=None, specimen_id=can.pk, reason="Spilt")
    assert (can.test, only_test(sample, kind="limits").state) == (limits, "waiting")


def test_a_can_makes_no_test_on_a_sample_with_an_approval(sample, engineer):
    run_test(sample)
    approve(engineer, sample)
    for purpose in ("natural", "limits"):
        with pytest.raises(Conflict, match="Order one"):
            run_test(sample, *QUARTER, purpose=purpose)
    order(sample, "limits")
    run_test(sample, *QUARTER, purpose="limits", blows=25)
    assert states(sample) == ("review", [("moisture", "approved"), ("limits", "in-review")])


def test_ordering_twice_passes_over_a_sample_that_has_the_test(boring, sample):
    other = samples.create_sample(actor=None, boring_id=boring.pk, values={"reference": "S-2"}, orders=[])
    assert states(other) == ("no-tests", [])
    ordered = orders.order_tests(actor=None, sample_ids=[sample.pk, other.pk], values={"kind": "moisture"})
    assert ([test.sample for test in ordered.tests], ordered.passed_over) == ([other], [sample])


def test_urgent_work_comes_first_and_then_by_due_date(sample):
    early, late = date(2031, 1, 5), date(2031, 2, 1)
    made = [
        order(sample, "other", due_on=due, urgent=urgent)
        for urgent in (True, False)
        for due in (early, late, None)
    ]
    assert list(Test.objects.filter(kind="other").order_by("priority", "-id")) == made


def test_a_started_test_is_cancelled_only_with_its_cans(sample):
    can, cancel = run_test(sample, dry=None, can="A1"), {"actor": None, "reason": "The client withdrew it"}
    with pytest.raises(Conflict, match="started, with can A1"):
        cancel_tests(test_ids=[can.test_id], **cancel)
    cancel_tests(test_ids=[can.test_id], void_cans=True, **cancel)
    can.refresh_from_db()
    assert (can.stage, can.holds_can, can.weighings.count()) == ("void", False, 2)
    assert states(sample) == ("no-tests", [("moisture", "cancelled")])
    with pytest.raises(Conflict, match="was cancelled: The client withdrew it"):
        run_test(sample, test=can.test)


def test_a_second_moisture_test_gives_the_samples_values_once_it_has_a_can(sample, engineer):
    run_test(sample)
    approve(engineer, sample)
    first = order(sample, "moisture").sample.tests.get(number=1)
    assert round(assessment(sample).phases.w, 2) == Decimal("39.15")
    can = run_test(sample, *QUARTER)
    assert (assessment(sample).phases.w, assessment(sample).all_flags()) == (25, [])
    assert round(Test.objects.get(pk=first.pk).assessment.phases.w, 2) == Decimal("39.15")
    specimens.void_specimen(actor=None, specimen_id=can.pk, reason="Wrong bag")
    assert round(assessment(sample).phases.w, 2) == Decimal("39.15")


def test_what_an_approved_test_rests_on_is_locked_and_the_rest_is_not(sample, engineer):
    run_test(sample, *QUARTER, purpose="limits", blows=25)
    approve(engineer, sample, kind="limits")
    signed = only_test(sample, kind="limits").digest
    change(sample, gs=Decimal("2.70"), storage="Shelf 3")
    assert only_test(sample, kind="limits").digest == signed
    with pytest.raises(Conflict, match="limits test of B-1 S-1 is approved"):
        change(sample, top_m=Decimal(2))
    run_test(sample, *QUARTER)
    assert assessment(sample).phases.e == Decimal("0.675")
    approve(engineer, sample, kind="moisture")
    with pytest.raises(Conflict, match="moisture test of B-1 S-1 is approved"):
        change(sample, gs=Decimal("2.60"))
    change(sample, storage="Skip", gs=Decimal("2.70"))
    assert list(mismatches()) == []


def test_a_sample_whose_every_test_is_approved_takes_a_gs_only_for_a_further_test(boring, engineer):
    values, limits = {"reference": "S-2"}, [{"kind": "limits"}]
    sample = samples.create_sample(actor=None, boring_id=boring.pk, values=values, orders=limits)
    run_test(sample, *QUARTER, purpose="limits", blows=25)
    approve(engineer, sample)
    with pytest.raises(Conflict, match="is approved"):
        change(sample, gs=Decimal("2.70"))
    order(sample, "moisture")
    change(sample, gs=Decimal("2.70"))
    assert assessment(sample).facts.gs == Decimal("2.70")


def test_new_settings_reach_the_open_test_and_not_the_approved_one(project, sample, engineer):
    change_project(project, default_gs=Decimal("2.70"))
    run_test(sample, *QUARTER)
    run_test(sample, *QUARTER, purpose="limits", blows=25)
    approve(engineer, sample, kind="moisture")
    change_project(project, default_gs=Decimal("2.60"), method=Method.objects.get(name="ASTM D2216 A"))
    moisture, limits = (only_test(sample, kind=kind).assessment for kind in ("moisture", "limits"))
    assert (moisture.phases.e, moisture.facts.method.name) == (Decimal("0.675"), "USACE")
    assert limits.facts.method.name == "ASTM D2216 A"
    reopen(engineer, sample, kind="moisture")
    assert assessment(sample).phases.e == Decimal("0.65")


def test_a_warning_is_accepted_for_one_test_and_outlasts_work_on_another(sample, engineer):
    run_test(sample, tare="0.00")
    run_test(sample, "0.00", "25.00", "20.00", purpose="limits", blows=25)
    decisions.accept_warning(
        actor=engineer, seen=seen(sample, kind="moisture"), code="tare-zero", reason="Zeroed"
    )
    run_test(sample, *QUARTER, test=order(sample, "moisture"))
    assert [test.attention for test in sample.tests.order_by("id")] == [0, 1, 0]


def test_a_return_is_answered_only_by_work_on_its_own_test(sample, engineer):
    run_test(sample)
    decisions.return_tests(actor=engineer, seen=seen(sample), comment="Too wet", repeat=True)
    run_test(sample, *QUARTER, purpose="limits", blows=25)
    assert states(sample) == ("returned", [("moisture", "returned"), ("limits", "in-review")])


def test_a_retired_samples_tests_are_no_work_until_it_is_restored(sample):
    samples.retire_sample(actor=None, sample_id=sample.pk, reason="Logged twice")
    assert states(sample) == ("retired", [("moisture", "cancelled")])
    samples.restore_sample(actor=None, sample_id=sample.pk)
    assert states(sample) == ("waiting", [("moisture", "waiting")])


def test_a_damaged_result_gets_its_approved_test_back_from_the_snapshot(project, sample, engineer):
    change_project(project, default_gs=Decimal("2.70"))
    run_test(sample, *QUARTER)
    run_test(sample, *QUARTER, purpose="limits", blows=25)
    approve(engineer, sample, kind="moisture")
    change_project(project, default_gs=Decimal("2.60"))
    Result.objects.update(body="{")
    assert damage.rebuild_results() == [sample]
    assert assessment(sample).phases.e == Decimal("0.675")
