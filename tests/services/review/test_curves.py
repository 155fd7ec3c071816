"""Reviewing a limits or compaction test: what blocks it, what answers its return, and what stays signed."""

from decimal import Decimal

import pytest

from samples.models import Lab, Result, Specimen, Test
from samples.queries.own_work import own_work
from samples.services.equipment import cans
from samples.services.errors import Conflict, Refused
from samples.services.intake.moulds import FullMould
from samples.services.records import curves, orders, projects, specimens
from samples.services.records.limits_methods import update_limits_method
from samples.services.records.non_plastic import state_non_plastic
from samples.services.review import decisions
from samples.services.verify import mismatches
from samples.soil.facts import NonPlastic
from samples.soil.methods import Apparatus
from samples.soil.results import Peak
from samples.soil.units import Units
from samples.views.review.rows import came_back
from tests.building import approve, assessment, codes, order, reopen, run_test, seen
from tests.curves import CUP, PROCTOR, RISING, THREADS, compaction_test, limits_test


def now(test):
    return Test.objects.get(pk=test.pk)


def shown(test):
    return {test.pk: now(test).digest}


def edit(can, actor=None, **values):
    pk = Specimen.objects.get(can=can).pk
    specimens.update_specimen(actor=actor, specimen_id=pk, values=values, version=None)


def refill(can, full_g):
    mould = FullMould(Decimal(full_g), "", Decimal(4210), Decimal(944))
    specimens.set_mould(actor=None, specimen_id=Specimen.objects.get(can=can).pk, mould=mould)


def state(test, **values):
    orders.update_test(actor=None, test_id=test.pk, values=values, version=None)


def find(test, finding=NonPlastic.NOT_ROLLED, actor=None):
    state_non_plastic(actor=actor, test_id=test.pk, finding=finding)


def test_a_warning_about_the_whole_test_is_accepted_until_a_reading_changes(sample, engineer):
    test = limits_test(sample, CUP + THREADS[:1])
    with pytest.raises(Conflict, match="points-out-of-range"):
        decisions.approve(actor=engineer, seen=shown(test))
    decisions.accept_warning(
        actor=engineer, seen=shown(test), code="points-out-of-range", reason="No soil left"
    )
    assert now(test).attention == 0
    edit("L1", remarks="Sticky")
    assert now(test).attention == 0
    edit("L1", blows=32)
    with pytest.raises(Conflict, match="points-out-of-range"):
        decisions.approve(actor=engineer, seen=shown(test))


def test_a_curve_with_no_peak_is_neither_accepted_nor_approved(sample, engineer):
    test = compaction_test(sample, RISING)
    with pytest.raises(Refused, match="is an error"):
        decisions.accept_warning(actor=engineer, seen=shown(test), code="no-peak", reason="Near enough")
    with pytest.raises(Conflict, match="no-peak"):
        decisions.approve(actor=engineer, seen=shown(test))


@pytest.mark.parametrize(
    ("make", "change", "told"),
    [
        (limits_test, lambda _: edit("L1", blows=32), "reading of can L1 from 33 blows to 32 blows"),
        (
            limits_test,
            lambda test: state(test, passing_425_pct=Decimal(80)),
            "share passing 0.425 mm given as 80 %",
        ),
        (limits_test, find, "finding given as “could not be rolled”"),
        (compaction_test, lambda _: refill("P1", 5990), "full mould of can P1 from 5985 g to 5990 g"),
        (compaction_test, lambda test: state(test, effort="modified"), "effort given as “modified”"),
    ],
)
def test_a_changed_reading_particular_or_finding_answers_a_return(sample, engineer, make, change, told):
    test = make(sample)
    decisions.return_tests(actor=engineer, seen=shown(test), comment="Check", repeat=False)
    state(test, urgent=True)
    assert now(test).state == "returned"
    change(test)
    assert (now(test).state, came_back(now(test), Units.SI).changes) == ("in-review", [told])


def test_an_engineers_judgement_answers_a_return_and_is_not_own_work(sample, engineer):
    test = compaction_test(sample)
    decisions.return_tests(actor=engineer, seen=shown(test), comment="Check", repeat=False)
    judged = {"actor": engineer, "test_id": test.pk, "reason": "By eye"}
    curves.leave_out(**judged, seen=now(test).digest, specimen_id=Specimen.objects.get(can="P1").pk)
    curves.set_peak(**judged, seen=now(test).digest, peak=Peak(Decimal("1.81"), Decimal(14)))
    assert came_back(now(test), Units.SI).changes == [
        "engineer’s maximum dry density given as 1.81 g/cm³",
        "engineer’s optimum w given as 14 %",
        "can P1 left out of the curve",
    ]
    decisions.approve(actor=engineer, seen=shown(test))
    assert list(mismatches()) == []


def test_whoever_entered_a_reading_cannot_approve_whoever_edits_it_later(sample, engineer, technician):
    test = limits_test(sample, actor=technician)
    edit("L1", engineer, remarks="Sticky")
    assert own_work(engineer, [test.pk]) == {}
    edit("L1", engineer, blows=32)
    edit("L1", technician, blows=33)
    with pytest.raises(Conflict, match="your own work: you entered or corrected a can’s blows"):
        decisions.approve(actor=engineer, seen=shown(test))


def test_a_reading_that_starts_a_can_with_no_mass_is_own_work(sample, engineer):
    cans.register_tare(actor=None, number="L1", grams=Decimal("14.20"), weighed_on=Lab.load().today())
    test = order(sample, "limits")
    run_test(sample, None, None, None, actor=engineer, test=test, can="L1", blows=25)
    assert own_work(engineer, [test.pk])


def test_a_non_plastic_soil_is_approved_with_no_can_by_somebody_else(sample, engineer, admin):
    test = order(sample, "limits")
    find(test, actor=engineer)
    with pytest.raises(Conflict, match="you found the soil non-plastic"):
        decisions.approve(actor=engineer, seen=shown(test))
    decisions.approve(actor=admin, seen=shown(test))
    assert (now(test).state, now(test).tested_by) == ("approved", "engineer")
    assert list(mismatches()) == []


def test_an_approved_outcome_follows_nothing_until_it_is_reopened(project, sample, engineer):
    limits, _ = limits_test(sample), compaction_test(sample)
    decisions.approve(actor=engineer, seen=seen(sample, state="in-review"))
    signed = assessment(sample).outcomes
    values = {"default_gs": Decimal("2.20")}
    projects.update_project(actor=None, project_id=project.pk, values=values, version=None)
    values = {"fewest_threads": 3}
    update_limits_method(actor=None, apparatus=Apparatus.CUP, values=values, version=None)
    run_test(sample, test=sample.tests.get(kind="moisture"))
    limits_test(sample, CUP[:2])
    assert assessment(sample).outcomes[:2] == signed
    assert list(mismatches()) == []
    for change in (
        lambda: state(limits, passing_425_pct=Decimal(50)),
        lambda: find(limits),
        lambda: refill("P1", 5990),
    ):
        with pytest.raises(Conflict):
            change()
    reopen(engineer, sample, pk=limits.pk)
    assert assessment(sample).outcomes[0].PL is None


def damage(old, new):
    body = Result.objects.get().body
    assert old in body
    Result.objects.update(body=body.replace(old, new))


@pytest.mark.parametrize(
    ("signed", "tamper", "words"),
    [
        (False, lambda: damage('"LL":"48', '"LL":"58'), "LL of the limits test: 58.02"),
        (
            False,
            lambda: damage('"peak":{"rho_d":"1.8', '"peak":{"rho_d":"1.9'),
            "rho_d of peak of the compaction",
        ),
        (True, lambda: damage('"LL":"48', '"LL":"58'), "not the one that was approved"),
        (
            True,
            lambda: Specimen.objects.filter(blows=33).update(blows=23),
            "33 is stored, but the records give 23",
        ),
        (
            True,
            lambda: Test.objects.filter(kind="limits").update(non_plastic="not-rolled"),
            "non_plastic of the",
        ),
    ],
)
def test_verify_names_a_damaged_outcome_or_reading(sample, engineer, signed, tamper, words):
    limits_test(sample), compaction_test(sample)
    if signed:
        approve(engineer, sample, state="in-review")
    tamper()
    assert words in "\n".join(mismatches())


def test_verify_is_quiet_on_points_that_are_off_their_curves(sample, engineer):
    limits_test(sample, [CUP[0], ({"blows": 26}, "14.05", "33.39", "26.45"), *CUP[2:]])
    compaction_test(sample, [PROCTOR[0], ("5895", *PROCTOR[1][1:]), *PROCTOR[2:]])
    assert codes(sample) == ["point-off-curve"] * 2
    assert list(mismatches()) == []
    tests = seen(sample, state="in-review")
    decisions.accept_warning(actor=engineer, seen=tests, code="point-off-curve", reason="As found")
    assert list(mismatches()) == []


def test_a_program_can_approve_threads_beside_cans_that_have_no_blows(sample, engineer):
    test = limits_test(sample, [({"limit": "liquid"}, *masses) for _, *masses in CUP] + THREADS)
    with pytest.raises(decisions.Flagged):
        decisions.approve(actor=engineer, seen=shown(test))
    decisions.approve_sample(actor=engineer, sample_id=sample.pk, seen=Result.objects.get().digest)
    (signed,) = now(test).assessment.outcomes
    assert now(test).approval_id and (signed.LL, round(signed.PL)) == (None, 23)


def test_a_program_can_approve_the_cans_of_a_curve_with_no_peak(sample, engineer):
    test = compaction_test(sample, RISING)
    with pytest.raises(decisions.Flagged):
        decisions.approve(actor=engineer, seen=shown(test))
    decisions.approve_sample(actor=engineer, sample_id=sample.pk, seen=Result.objects.get().digest)
    (signed,) = now(test).assessment.outcomes
    assert (signed.peak, [flag.code for flag in signed.flags]) == (None, ["no-peak"])
    assert list(mismatches()) == []
