"""A sample with several tests, on its page and in lists."""

import re
from datetime import date
from decimal import Decimal
from types import SimpleNamespace

import pytest
from django.urls import reverse

from samples.models import Lab, Method, Sample
from tests.building import approve, log_sample, only_test, order, run_test
from tests.pages import filled, words


@pytest.fixture
def client(as_user, technician):
    return as_user(technician)


@pytest.fixture
def approved(engineer, sample):
    run_test(sample)
    approve(engineer, sample)
    return only_test(sample)


def section(client, test):
    page = client.get(test.get_absolute_url()).text
    return words(SimpleNamespace(text=re.search(f'id="test-{test.pk}".*?</section>', page, re.S)[0]))


def listed(client, boring, show):
    return [row.name for row in client.get(boring.get_absolute_url(), {"show": show}).context["rows"]]


def test_an_approved_test_is_frozen_beside_one_that_takes_cans(client, sample, approved):
    limits = order(sample, "limits", due_on=date(2020, 1, 2), urgent=True)
    sent = {"key": "k", "tare": "10", "wet": "25", "dry": "20"}
    address = reverse("sample-test", args=[sample.pk])
    refused = client.post(address, sent | {"test": approved.pk})
    assert "is approved" in words(refused)
    assert ('value="25"' in refused.text, '<select name="test"' in refused.text) == (True, True)
    client.post(address, sent | {"test": limits.pk})
    frozen, live = section(client, approved), section(client, limits)
    assert [text in frozen for text in ("39.2", "50.0", "Void", "Weigh in")] == [True, False, False, False]
    assert [text in live for text in ("39.2", "50.0", "Void", "Weigh in")] == [False, True, True, True]
    assert "urgent overdue, 2020-01-02" in live


def test_with_two_open_tests_a_can_must_say_which_and_can_be_moved(client, sample):
    can, limits = run_test(sample), order(sample, "limits")
    sent = {"key": "k", "tare": "10", "test": ""}
    assert "Choose the test" in words(client.post(reverse("sample-test", args=[sample.pk]), sent))
    filled(
        client, reverse("specimen-move", args=[can.pk]), sample=f"{sample.pk}:{limits.pk}", reason="Slip"
    )()
    assert "Atterberg limits In review" in words(client.get(can.get_absolute_url()))
    assert only_test(sample, kind="moisture").state == "waiting"


def test_an_earlier_moisture_test_shows_its_own_mean(client, sample):
    first = only_test(sample)
    run_test(sample, "10", "22", "20"), run_test(sample, "10", "22.2", "20")
    run_test(sample, test=(second := order(sample, "moisture")))
    assert "w 21.0 %" in section(client, first)
    assert "come from the later moisture test 2" in section(client, first)
    assert "w 39.2 %" in section(client, second)


def test_a_sample_is_found_by_any_of_its_tests(client, boring, sample, approved):
    order(sample, "limits", due_on=date(2020, 1, 2))
    plain = log_sample(boring, "Plain", "3")
    found = [listed(client, boring, show) for show in ("approved", "waiting", "overdue", "limits", "review")]
    assert found == [["S-1"], ["S-1", "Plain"], ["S-1"], ["S-1"], []]
    rows = client.get(boring.get_absolute_url()).context["rows"]
    mixed, usual = (words(SimpleNamespace(text=row.cells)) for row in rows)
    assert mixed.endswith("Moisture Approved Limits Waiting overdue, 2020-01-02")
    assert (usual.endswith("– Waiting"), rows[1].sample_id) == (True, plain.pk)


def test_after_approval_arrival_fields_change_and_others_are_refused_by_name(client, sample, approved):
    address, digest = reverse("sample-edit", args=[sample.pk]), approved.digest
    refused = filled(client, address, storage="Shelf 4", gs="2.7", top_m="2")()
    assert "“Top depth (m)” and “Gs” cannot change" in words(refused)
    filled(client, address, storage="Shelf 4")()
    assert "Stored in Shelf 4" in words(client.get(sample.get_absolute_url()))
    assert only_test(sample).digest == digest


def test_gs_and_volumes_go_to_what_no_approved_test_rests_on(client, engineer, boring, sample, approved):
    other = log_sample(boring, "S-2")
    run_test(other, test=order(other, "limits"), blows=25)
    approve(engineer, other, kind="limits")
    can, ticked = run_test(other, test=only_test(other, kind="moisture")), [sample.pk, other.pk]
    assert "Save the basis" in client.get(other.get_absolute_url()).text
    assert "Save the basis" not in client.get(sample.get_absolute_url()).text
    said = words(client.post(reverse("samples-basis"), {"sample": ticked, "gs": "2.7"}, follow=True))
    assert "an approved test rests on their basis: B-1 S-1." in said
    assert list(Sample.objects.order_by("id").values_list("gs", flat=True)) == [None, Decimal("2.7")]
    page = client.get(reverse("volumes"), {"sample": ticked})
    assert ([row.specimen for row in page.context["rows"]], page.context["left_out"]) == ([can], "B-1 S-1")


def test_density_asks_for_a_volume_until_it_has_one(client, boring, sample):
    test = order(sample, "moisture", density=True)
    can = run_test(sample, test=test)
    assert (
        "no volume has been entered" in section(client, test),
        listed(client, boring, "needs-volume"),
    ) == (True, ["S-1"])
    filled(client, reverse("volume", args=[can.pk]), volume_cm3="21.85")()
    assert (
        "no volume has been entered" in section(client, test),
        listed(client, boring, "needs-volume"),
    ) == (False, [])


def test_a_new_project_starts_from_the_laboratorys_defaults(client, project):
    method = Method.objects.exclude(pk=project.method_id).first()
    lab = Lab.load()
    lab.default_method, lab.default_units = method, "us"
    lab.save()
    page = filled(client, reverse("project-new"), code="N", client_reference="C-77")(follow=True)
    assert (page.context["project"].method, page.context["project"].units) == (method, "us")
    assert "client's reference C-77" in words(page)
