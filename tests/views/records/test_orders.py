from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from samples.models import AuditEntry, Specimen, Test
from samples.queries import results
from samples.queries.work_list import work_list
from samples.services.records import many_orders, samples
from tests.building import approve, log_sample, only_test, order, run_test
from tests.pages import filled, words


@pytest.fixture
def client(as_user, technician):
    return as_user(technician)


def form_for(client, step, *ticked, **more):
    sent = {"step": step, "sample": [sample.pk for sample in ticked], **more}
    return client.post(reverse("orders-ticked"), sent).url


def states(**lookups):
    return list(Test.objects.filter(**lookups).order_by("id").values_list("sample__reference", "state"))


def test_an_order_says_what_it_passed_over_and_why(client, engineer, boring, sample):
    waiting, done, retired = (log_sample(boring, name) for name in ("Waiting", "Done", "Gone"))
    order(waiting, "limits")
    run_test(done, test=order(done, "limits"), blows=25)
    approve(engineer, done, kind="limits")
    address = form_for(client, "new", sample, waiting, done, retired)
    send = filled(client, address, kind="limits", due_on="2098-01-02", urgent="on", client_name="PI")
    samples.retire_sample(actor=None, sample_id=retired.pk, reason="Twice")
    said = words(send(follow=True))
    assert "Ordered 1 limits test." in said
    assert "(such a test is already ordered): B-1 Waiting." in said
    assert "(such a test is already approved): B-1 Done." in said
    assert "(retired): B-1 Gone." in said
    test = only_test(sample, kind="limits")
    assert (test.due_on, test.urgent, test.client_name) == (date(2098, 1, 2), True, "PI")


def test_a_second_test_of_a_kind_is_asked_for_and_ordered_once(client, sample):
    address = form_for(client, "new", sample)
    assert "Tick this to order another" in words(filled(client, address, kind="moisture")())
    send = filled(client, address, kind="moisture", another="on")
    send(), send()
    assert sample.tests.count() == 2


def test_density_is_refused_for_limits(client, sample):
    page = filled(client, form_for(client, "new", sample), kind="limits", density="on")()
    assert page.context["form"].errors == {"density": ["Only a moisture test can ask for density."]}
    assert sample.tests.count() == 1


def test_all_of_a_filter_is_ordered_in_turns_as_it_was_shown(client, project, boring, sample, monkeypatch):
    monkeypatch.setattr(results, "PAGE_SIZE", 2)
    monkeypatch.setattr(many_orders, "_PER_TURN", 2)
    bare = [{"reference": name} for name in "ABC"]
    samples.create_samples(actor=None, boring_id=boring.pk, rows=bare, orders=())
    assert "on all 3 samples" in words(client.get(project.get_absolute_url(), {"show": "no-tests"}))
    send = filled(
        client, form_for(client, "new", every="on", project=project.pk, show="no-tests"), kind="other"
    )
    samples.create_sample(actor=None, boring_id=boring.pk, values={"reference": "Later"}, orders=())
    send(), send()
    assert states(kind="other") == [("A", "waiting"), ("B", "waiting"), ("C", "waiting")]


def test_a_started_test_is_cancelled_only_with_its_cans(client, sample):
    run_test(sample, can="A12")
    address = reverse("orders-cancel", query={"test": only_test(sample).pk})
    assert "Already started: can A12 of B-1 S-1" in words(client.get(address))
    assert "only with its cans" in words(filled(client, address, reason="Not wanted")())
    assert states() == [("S-1", "in-review")]
    send = filled(client, address, reason="Not wanted", void="on")
    send()
    assert "Cancelled: Not wanted" in words(send(follow=True))
    assert (states(), Specimen.objects.get().stage) == ([("S-1", "cancelled")], "void")


def test_a_can_weighed_after_the_question_is_not_voided(client, boring, sample):
    late = log_sample(boring, "Late")
    run_test(sample)
    send = filled(client, form_for(client, "cancel", sample, late), reason="Stopped", void="on")
    run_test(late)
    assert "did not agree to void): B-1 Late (moisture test)." in words(send(follow=True))
    assert states() == [("S-1", "cancelled"), ("Late", "in-review")]


def test_cancelling_for_many_keeps_other_kinds_and_started_and_approved_tests(
    client, engineer, boring, sample
):
    started, done = log_sample(boring, "Started"), log_sample(boring, "Done")
    order(sample, "limits"), run_test(started), run_test(done)
    approve(engineer, done)
    address = form_for(client, "cancel", sample, started, done)
    said = words(filled(client, address, kinds=["moisture"], reason="Stopped")(follow=True))
    assert "(already approved): B-1 Done" in said
    assert [state for _, state in states()] == ["cancelled", "in-review", "approved", "waiting"]


def test_orders_are_changed_one_by_one_or_together(client, boring, sample):
    other, test = log_sample(boring, "S-2"), only_test(sample)
    stale = filled(client, reverse("test-edit", args=[test.pk]), schedule="Mine")
    filled(client, reverse("test-edit", args=[test.pk]), schedule="7", density="on")()
    assert "Someone changed this record meanwhile" in words(stale())
    filled(client, form_for(client, "change", sample, other), due_on="2098-01-02")()
    assert list(Test.objects.order_by("id").values_list("schedule", "density", "due_on")) == [
        ("7", True, date(2098, 1, 2)),
        ("", False, date(2098, 1, 2)),
    ]


def test_changing_more_orders_takes_no_more_queries(technician, boring):
    def queries(count):
        ids = [only_test(log_sample(boring, f"S-{count}-{n}")).pk for n in range(count)]
        with CaptureQueriesContext(connection) as made:
            many_orders.change_many(actor=technician, key="k", test_ids=ids, values={"urgent": True})
        return len(made)

    assert queries(2) == queries(6)
    assert Test.objects.filter(urgent=True, version__gt=Test().version).count() == 8
    assert AuditEntry.objects.filter(action="Changed the moisture test").count() == 8
    assert work_list()[0].priority < order(log_sample(boring, "Later"), "limits").priority


def test_the_form_for_masses_names_the_one_open_test(client, engineer, sample):
    assert "Enter masses for" not in words(client.get(sample.get_absolute_url()))
    run_test(sample)
    approve(engineer, sample)
    order(sample, "limits")
    assert "Enter masses for the limits test" in words(client.get(sample.get_absolute_url()))


def test_density_for_an_ordered_test_leads_to_its_order(client, sample):
    said = words(filled(client, form_for(client, "new", sample), kind="moisture", density="on")())
    assert "To add density, a date or urgency to an open test, change its order instead." in said


@pytest.mark.parametrize("step", ["new", "change"])
def test_a_due_date_that_has_passed_is_pointed_out(client, sample, step):
    kind = {"kind": "limits"} if step == "new" else {}
    send = filled(client, form_for(client, step, sample), due_on="2020-01-02", **kind)
    assert "The due date, 2020-01-02, has passed." in words(send(follow=True))
