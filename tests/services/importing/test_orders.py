from datetime import date

import pytest

from samples import models
from samples.services.errors import Conflict
from samples.services.importing import ChangesToConfirm
from samples.services.records.cancelling import cancel_tests
from samples.services.records.orders import order_tests, update_test
from tests.formats.ags4.files import group, plain_group, scheduled
from tests.services.importing.files import HEADER, approve, bring, bring_file, everything, named, undo

pytestmark = pytest.mark.django_db
OTHER = ["BH1", "3.00", "008", "U", ""]
SAMP = group("SAMP", {"SAMP_DESC": ""}, ["Clay"], [*OTHER, "Silt"])
THEIRS = group("LNMC", {"LNMC_MC": "%"}, ["21"])
WEIGHED = "BH1,007,1.5,A1,30.00,80.00,70.00"
WITH_PURPOSE = f"{HEADER},Purpose"
DUE = {"TEST": "Moisture content", "DUE": "2026-03-02"}


def send(*groups, **more):
    return bring_file("".join((SAMP, *groups)).encode(), "job.ags", **more)


def ours(*fields, reference="007"):
    tests = named(reference).tests.filter(external=False).order_by("id")
    return list(tests.values_list(*fields or ("kind", "state")))


def test_only_what_is_scheduled_and_still_to_do_is_ordered():
    report = send(
        scheduled(
            DUE | {"REM": "Urgent"},
            *("Bulk density", "Liquid limit", "Plastic limit", "MCV", "Compaction 2.5kg & 4.5kg"),
            {"TEST": "Moisture content", "key": OTHER, "STAT": "COMPLETED"},
            {"TEST": "Liquid limit", "key": OTHER, "STAT": "CANCELLED"},
        )
    )
    assert ours("kind", "density", "due_on", "urgent", "schedule", "client_name") == [
        ("compaction", False, None, False, "1", "2.5 kg of Compaction 2.5kg & 4.5kg"),
        ("compaction", False, None, False, "1", "4.5 kg of Compaction 2.5kg & 4.5kg"),
        ("moisture", True, date(2026, 3, 2), True, "1", "Moisture content; Bulk density"),
        ("limits", False, None, False, "1", "Liquid limit; Plastic limit"),
    ]
    assert (named("007").state, named("008").state) == ("waiting", "no-tests")
    assert report.added().endswith("1 moisture test, 1 limits test, 2 compaction tests")
    assert "Scheduled “Moisture content”: moisture; 1 ordered, 1 done." in report.understanding()
    assert "Scheduled “MCV”: not done here; 1 row." in report.understanding()


def test_a_test_with_a_result_is_not_work():
    send(scheduled("MC", "PI", "Proctor"), THEIRS, group("LLPL", {"LLPL_LL": "%"}, ["45"]))
    assert ours() == [("compaction", "waiting")]


def test_a_result_under_other_keys_is_pointed_out():
    report = send(
        scheduled("MC"), group("LNMC", {"LNMC_MC": "%"}, ["21"], key=["BH1", "1.50", "L5", "C", "X"])
    )
    assert ours() == [("moisture", "waiting")]
    assert "under other keys, for 1 sample: BH1 007" in report.warnings[0]


def test_the_same_schedule_again_changes_nothing():
    schedule = scheduled(DUE, {"TEST": "MC", "REF": "2"}, "Density", "2.5kg compaction", "Compaction", "PI")
    send(schedule)
    before = everything()
    assert not send(schedule).changes_anything
    assert everything() == before


def test_a_revised_schedule_is_a_correction_and_can_be_undone():
    send(scheduled(DUE, "PI"))
    revised = scheduled(DUE | {"DUE": "2026-02-20"}, {"TEST": "PI", "STAT": "CANCELLED"})
    with pytest.raises(ChangesToConfirm):
        send(revised)
    priority = ours("priority")
    report = send(revised, accept=True)
    assert report.corrected.count == 2
    assert ours("due_on", "state") == [(date(2026, 2, 20), "waiting"), (None, "cancelled")]
    assert ours("priority")[0] < priority[0]
    assert not send(revised).changes_anything
    undo(report)
    assert ours("due_on", "state") == [(date(2026, 3, 2), "waiting"), (None, "waiting")]
    assert ours("priority") == priority


def test_a_schedule_takes_back_its_own_cancellation_but_nothing_done_by_hand(technician):
    schedule = scheduled(DUE, "PI", "Proctor")
    send(schedule)
    send(scheduled({"TEST": "PI", "STAT": "NOT REQUIRED"}), accept=True)
    moisture, _, compaction = named("007").tests.order_by("id")
    update_test(actor=technician, test_id=moisture.pk, values={"due_on": date(2026, 4, 1)}, version=None)
    cancel_tests(actor=technician, test_ids=[compaction.pk], reason="Too little soil")
    report = send(schedule, accept=True)
    assert ours("due_on", "state") == [(date(2026, 4, 1), "waiting"), (None, "waiting"), (None, "cancelled")]
    assert (report.corrected.count, report.kept.count) == (1, 2)


def test_a_started_test_outlives_its_cancellation_and_the_undoing_of_its_schedule():
    first = send(scheduled(DUE, "PI"))
    bring(WEIGHED)
    report = send(scheduled(DUE | {"STAT": "CANCELLED"}))
    assert "started" in report.kept.listed[0].note
    undo(first)
    assert ours() == [("moisture", "in-review"), ("limits", "cancelled")]
    assert not models.Sample.objects.filter(reference="008", retired=False).exists()
    send(scheduled(DUE, "PI"))
    assert ours() == [("moisture", "in-review"), ("limits", "cancelled"), ("limits", "waiting")]


def test_the_usual_moisture_test_becomes_the_scheduled_one():
    send()
    report = send(scheduled(DUE))
    assert ours("client_name", "due_on") == [("Moisture content", date(2026, 3, 2))]
    assert "stays on the bench, unless the preview cancels it, for 1 sample: BH1 008" in report.warnings[0]
    undo(report)
    assert ours("client_name", "due_on", "state") == [("", None, "waiting")]


def test_undoing_a_list_of_samples_leaves_what_was_ordered_since(technician):
    listing = send()
    send(scheduled(DUE))
    order_tests(actor=technician, sample_ids=[named("008").pk], values={"kind": "limits"})
    undo(listing)
    assert ours() == [("moisture", "waiting")]
    assert ours(reference="008") == [("moisture", "cancelled"), ("limits", "waiting")]


def test_an_approved_sample_takes_orders_and_gives_them_back(engineer):
    first = send(scheduled(DUE))
    bring(WEIGHED)
    approve(engineer, named("007"))
    body = named("007").result.body
    second = send(scheduled(DUE, {"TEST": "PI", "REF": "2"}))
    assert ours() == [("moisture", "approved"), ("limits", "waiting")]
    undo(second)
    assert (named("007").state, named("007").result.body) == ("approved", body)
    with pytest.raises(Conflict, match=r"BH1 007 \(moisture test\)"):
        undo(first)


def test_another_schedule_repeats_a_finished_test_but_not_a_waiting_one(engineer):
    send(scheduled(DUE))
    send(scheduled(DUE | {"REF": "1 rev B"}))
    bring(WEIGHED)
    approve(engineer, named("007"))
    assert not send(scheduled(DUE | {"REF": "1 rev B"})).changes_anything
    assert "ordered again" in send(scheduled(DUE | {"REF": "2"})).warnings[0]
    sent_back = group("LNMC", {"LNMC_MC": "%", "LNMC_LAB": ""}, ["25.0", "Not stated"])
    assert send(scheduled(DUE | {"REF": "2"}), sent_back, dry_run=True).closed == 0
    assert ours("schedule", "state") == [("1; 1 rev B", "approved"), ("2", "waiting")]


@pytest.mark.parametrize("first", [[], [scheduled(DUE)]])
def test_another_laboratorys_result_takes_a_waiting_test_off_the_bench(first):
    send(*first)
    report = send(THEIRS)
    assert (ours(), named("007").state) == ([("moisture", "cancelled")], "reported")
    assert "another laboratory's result has come, for 1 sample: BH1 007" in report.warnings[0]
    undo(report)
    assert (ours(), named("007").state) == ([("moisture", "waiting")], "waiting")


def test_a_test_that_is_now_shown_as_done_leaves_the_bench_unasked():
    send(scheduled("PI"))
    send(scheduled({"TEST": "PI", "DONE": "2026-01-05"}))
    assert ours() == [("limits", "cancelled")]
    assert not send(scheduled("PI")).changes_anything


def test_the_clients_reference_is_filled_in_once_and_another_is_pointed_out():
    bring(WEIGHED)
    report = send(plain_group("PROJ", PROJ_ID="C-77"))
    other = send(plain_group("PROJ", PROJ_ID="C-78"))
    assert "C-78" in other.warnings[0]
    assert models.Project.objects.values_list("code", "client_reference").get() == ("P-1", "C-77")
    undo(report)
    assert models.Project.objects.get().client_reference == ""


def test_a_plain_compaction_test_serves_only_one_of_two_efforts():
    send(scheduled("Compaction"))
    both = scheduled("2.5kg compaction", "4.5kg compaction")
    send(both)
    assert ours("client_name") == [("2.5kg compaction",), ("4.5kg compaction",)]
    assert not send(both).changes_anything


def test_an_approved_compaction_test_serves_only_one_of_two_efforts(engineer):
    send(scheduled("Compaction"))
    bring(f"{WEIGHED},compaction", header=WITH_PURPOSE)
    approve(engineer, named("007"))
    both = scheduled("2.5kg compaction", "4.5kg compaction")
    send(both)
    assert ours() == [("compaction", "approved"), ("compaction", "waiting")]
    assert not send(both).changes_anything


def test_a_scheduled_test_outlives_the_cans_that_first_made_it():
    weighed = bring(f"{WEIGHED},limits", header=WITH_PURPOSE)
    send(scheduled("PI"))
    undo(weighed)
    assert ours() == [("limits", "waiting")]


def test_a_density_that_is_due_later_does_not_put_off_the_moisture_content():
    send(scheduled(DUE))
    density = scheduled({"TEST": "Bulk density", "REF": "2", "DUE": "2026-04-01"})
    send(density)
    assert ours("density", "due_on") == [(True, date(2026, 3, 2))]
    assert not send(density).changes_anything


def test_a_density_ordered_after_the_approval_keeps_its_own_date(engineer):
    send(scheduled(DUE))
    bring(WEIGHED)
    approve(engineer, named("007"))
    longer = scheduled(DUE, {"TEST": "Bulk density", "DUE": "2026-04-01"})
    send(longer)
    assert not send(longer).changes_anything


def test_a_name_with_a_semicolon_can_be_cancelled():
    send(scheduled("MC; PI"))
    send(scheduled({"TEST": "MC; PI", "STAT": "CANCELLED"}), accept=True)
    assert ours("state") == [("cancelled",)] * 2


@pytest.mark.parametrize("row", [{"TEST": "Bulk density"}, {"TEST": "MC", "REF": "1 rev B"}])
def test_a_cancellation_that_is_not_followed_is_pointed_out(row):
    send(scheduled("MC", "Bulk density"))
    [kept] = send(scheduled(row | {"STAT": "CANCELLED"})).kept.listed
    assert "“MC; Bulk density” in schedule 1" in kept.note
    assert ours() == [("moisture", "waiting")]


def test_cans_for_a_test_that_nobody_ordered_are_pointed_out():
    send(scheduled("PI"))
    assert "No moisture test is ordered" in bring(WEIGHED, dry_run=True).warnings[0]
    report = bring(f"{WEIGHED},limits", header=WITH_PURPOSE)
    assert (report.warnings, report.rows[0].match) == ([], "matches BH1 U007 at 1.50 m, limits test")


def test_cans_that_may_be_for_either_of_two_tests_are_pointed_out():
    send(scheduled("2.5kg compaction", "4.5kg compaction"))
    first = bring(f"{WEIGHED},compaction", header=WITH_PURPOSE)
    assert "BH1 007 to its compaction test (2.5kg compaction)" in first.warnings[0]
    second = bring("BH1,007,1.5,A2,31,90,82,compaction", header=WITH_PURPOSE)
    assert "BH1 007 to its compaction test 2 (4.5kg compaction)" in second.warnings[0]
    assert second.rows[0].match.endswith(", compaction test 2")
