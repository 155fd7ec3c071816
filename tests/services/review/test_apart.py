"""What an engineer sees of one test does not depend on the sample's other tests."""

from decimal import Decimal

import pytest

from samples.models import Method, ReportedResult, Sample, Test
from samples.services.errors import Conflict
from samples.services.records import orders, projects
from samples.services.refresh import refresh
from samples.services.review import decisions
from samples.services.verify import mismatches
from samples.soil import display
from samples.soil.units import Units
from tests.building import approve, codes, log_sample, only_test, order, run_test, seen
from tests.curves import compaction_test


def accept_gs(engineer, sample, **lookups):
    decisions.accept_warning(actor=engineer, seen=seen(sample, **lookups), code="out-of-range", reason="Ore")


@pytest.fixture
def ore(boring):
    return log_sample(boring, "S-1", "1.5", gs=Decimal("3.9"))


@pytest.fixture
def whole_per_cent(db):
    return Method.objects.get(name="ASTM D2216 A")


def test_an_unusual_gs_holds_up_every_test_that_would_lock_it(ore, engineer):
    run_test(ore)
    compaction_test(ore)
    run_test(ore, "14.00", "44.00", "36.00", purpose="limits", blows=25)
    assert codes(ore) == ["out-of-range"]
    approve(engineer, ore, kind="limits")
    with pytest.raises(Conflict, match=r"compaction test.*out-of-range"):
        approve(engineer, ore, kind="compaction")

    accept_gs(engineer, ore, kind="moisture")
    assert Sample.objects.get().attention == Sample.Attention.WARNING
    accept_gs(engineer, ore, kind="compaction")
    approve(engineer, ore, state="in-review")
    assert (codes(ore), list(mismatches())) == (["out-of-range"], [])


def test_a_second_moisture_test_takes_no_warning_from_the_first(ore):
    first = run_test(ore).test
    before = seen(ore, pk=first.pk)
    run_test(ore, "20.00", "130.00", "100.00", test=order(ore, "moisture"))
    assert seen(ore, pk=first.pk) == before


def test_an_approved_test_keeps_its_accepted_warning_when_another_is_weighed(ore, engineer):
    compaction_test(ore)
    accept_gs(engineer, ore, kind="compaction")
    before = seen(ore, kind="compaction")
    approve(engineer, ore, kind="compaction")
    run_test(ore)
    [flag] = only_test(ore, kind="compaction").assessment.all_flags()
    assert flag.accepted.reason == "Ore"
    assert (seen(ore, kind="compaction"), list(mismatches())) == (before, [])


def test_an_acceptance_of_the_first_moisture_test_is_stored_as_it_was_before_there_were_tests(ore, engineer):
    """Or else the digest of a test that 0.1.0 approved would move when another test is weighed."""
    run_test(ore)
    accept_gs(engineer, ore)
    assert '"accepted":[{"code":"out-of-range","reason":"Ore","by":"engineer"}]' in ore.result.body


def test_an_approved_mean_keeps_its_rounding_where_its_cans_have_a_method(sample, engineer, whole_per_cent):
    first = run_test(sample, method=whole_per_cent).test
    before = seen(sample)
    approve(engineer, sample)
    run_test(sample, "20.00", "130.00", "100.00", test=order(sample, "moisture"))
    kept = Test.objects.get(pk=first.pk).assessment
    assert display.shown(kept.phases, "w", kept.facts, Units.SI) == "39.2"
    assert seen(sample, pk=first.pk) == before


def test_approved_results_of_another_laboratory_keep_their_method(sample, engineer, whole_per_cent):
    Test.objects.create(sample=sample, project=sample.project, external=True, implied=True, priority=0)
    ReportedResult.objects.create(sample=sample, w=Decimal("21.4"), source_import=None)
    refresh([sample.pk])
    before = seen(sample, external=True)
    approve(engineer, sample, external=True)
    values = {"method": whole_per_cent}
    projects.update_project(actor=None, project_id=sample.project_id, values=values, version=None)
    run_test(sample)
    assert only_test(sample, external=False).assessment.facts.method.name == "ASTM D2216 A"
    assert (seen(sample, external=True), list(mismatches())) == (before, [])


def test_changing_its_method_answers_a_return_for_a_correction(sample, engineer, whole_per_cent):
    test = run_test(sample).test
    decisions.return_tests(
        actor=engineer, seen=seen(sample), comment="The client asks for ASTM", repeat=False
    )
    orders.update_test(actor=None, test_id=test.pk, values={"urgent": True}, version=None)
    assert only_test(sample).state == "returned"
    orders.update_test(actor=None, test_id=test.pk, values={"method": whole_per_cent}, version=None)
    assert only_test(sample).state == "in-review"
