"""Putting right the usual mistakes: a wrong boring, sample, depth or mass, and a wrong reported result."""

from decimal import Decimal as D

import pytest

from samples.models import ReportedResult, Sample, Weighing
from samples.services.errors import Conflict
from samples.services.records import projects, reported
from tests.building import codes, log_sample, run_test
from tests.formats.ags4.files import group, limits
from tests.pages import filled, words
from tests.services.importing.files import approve, bring_file, named, undo

pytestmark = pytest.mark.django_db
TWO = group(
    "LNMC",
    {"SPEC_REF": "", "SPEC_DPTH": "m", "LNMC_MC": "%"},
    ["a", "1.50", "21"],
    ["b", "1.50", "23"],
)


@pytest.fixture
def client(client, technician):
    client.force_login(technician)
    return client


def change(boring, **values):
    projects.update_boring(actor=None, boring_id=boring.pk, values=values, version=None)


def send(*groups):
    return bring_file("".join(groups).encode(), "job.ags")


def their_w():
    return [each.w for each in named("007").result.assessment.facts.reported]


@pytest.mark.parametrize(
    ("depth", "said"), [("-1", "water 1.00 m above the ground"), ("2.5", "water table 2.50 m down")]
)
def test_a_boring_says_on_which_side_of_the_ground_the_water_stands(client, boring, depth, said):
    change(boring, water_table_m=D(depth))
    assert said in words(client.get(boring.get_absolute_url()))


def test_a_retired_boring_offers_no_work_that_would_be_refused(client, boring):
    assert "Log samples" in words(client.get(boring.get_absolute_url()))
    change(boring, retired=True)
    page = words(client.get(boring.get_absolute_url()))
    assert "Edit it to restore it." in page
    assert [offer for offer in ("Log samples", "New sample", "Log this boring") if offer in page] == []


@pytest.mark.parametrize("page", ["history", "edit"])
def test_the_history_of_a_project_in_feet_is_in_feet(client, project, boring, page):
    projects.update_project(actor=None, project_id=project.pk, values={"units": "us"}, version=None)
    change(boring, water_table_m=D("0.9144"))
    change(boring, water_table_m=D("3.048"))
    said = words(client.get(f"/borings/{boring.pk}/{page}/"))
    assert "Depth to the water table (ft) 3.00 → 10.00" in said


def test_a_mistyped_boring_is_told_how_to_join_the_right_one(client, project, boring):
    wrong = projects.create_boring(actor=None, project_id=project.pk, values={"name": "B-11"})
    page = words(filled(client, f"/borings/{wrong.pk}/edit/", name="B-1")())
    assert "already has a boring B-1. To join the two, move this one’s cans or samples there." in page


def test_a_sample_does_not_become_the_double_of_a_scheduled_one_unasked(client, project, boring):
    log_sample(boring, "17", "5.2", sample_type="D")
    stray = log_sample(
        projects.create_boring(actor=None, project_id=project.pk, values={"name": "X"}), "17", "5.2"
    )
    address = f"/samples/{stray.pk}/edit/"
    asked = filled(client, address, boring=boring.pk)()
    assert "B-1 D17 at 5.20 m is logged already. To join the two, move this one’s cans there" in words(asked)
    assert boring.samples.count() == 1

    filled(client, address, boring=boring.pk, twins=asked.context["form"]["twins"].value())()
    assert boring.samples.count() == 2
    assert filled(client, address, description="Clay")().status_code == 302


def test_a_sample_of_another_type_is_no_double(client, boring):
    log_sample(boring, "17", "5.2", sample_type="D")
    filled(client, f"/borings/{boring.pk}/samples/new/", reference="17", top_m="5.2", sample_type="B")()
    assert boring.samples.count() == 2


def test_a_can_moves_only_to_a_sample_that_was_chosen_and_can_be_told_apart(client, boring, sample):
    log_sample(boring, "1", "0.2", sample_type="B")
    deeper = log_sample(boring, "1", "3", sample_type="ES")
    address = f"/specimens/{run_test(sample).pk}/move/"
    assert "Choose… B-1 B1 at 0.20 m B-1 ES1 at 3.00 m" in words(client.get(address))

    move = filled(client, address, sample=deeper.pk, reason="Wrong jar")
    assert move().status_code == 302
    assert "The can is there already" in words(move())


def test_a_corrected_mass_is_not_said_to_stand(client, sample):
    can = run_test(sample)
    address = f"/weighings/{Weighing.objects.get(kind='wet').pk}/correct/"
    correct = filled(client, address, mass="72.94", reason="Slip")
    correct()
    again = correct()
    assert "It no longer stands at 72.49 g." in words(again)
    assert "already corrected 72.49 g to 72.94 g." in words(again)
    assert f'href="/specimens/{can.pk}/"' in again.text


def test_a_can_typed_from_paper_as_if_weighed_now_is_led_to_its_date(client, sample):
    can = run_test(sample, wet=None, dry=None)
    for kind, mass in (("wet", "72.49"), ("dry", "61.28")):
        filled(client, f"/specimens/{can.pk}/weigh/{kind}/", mass=mass)()
    assert f'href="/specimens/{can.pk}/edit/">The can’s date' in client.get(sample.get_absolute_url()).text
    filled(client, f"/specimens/{can.pk}/edit/", tested_on="2020-01-06")()
    assert "drying-short" not in codes(sample)


def test_a_depth_correction_says_what_keeps_its_own_depth(client):
    send(TWO)
    run_test(named("007"), can="A1", depth_m=D("1.6"))
    address = f"/samples/{named('007').pk}/edit/"
    assert "keep the depth" not in words(filled(client, address, description="Clay")(follow=True))
    page = words(filled(client, address, top_m="2.5")(follow=True))
    assert "results keep the depth that they were sent with, 1.50 m" in page
    assert "The own depth of can A1 stays 1.60 m." in page


def test_one_reported_result_is_voided_and_its_file_does_not_bring_it_back(client):
    first = send(TWO)
    address, page = (
        f"/reported/{ReportedResult.objects.get(reference='b').pk}/void/",
        named("007").get_absolute_url(),
    )
    assert address in client.get(page).text
    void = filled(client, address, reason="Sent for the wrong jar")
    assert "Result Moisture content; specimen b; w 23 % → voided" in words(void(follow=True))
    assert their_w() == [21]
    assert "This result was voided: Sent for the wrong jar" in words(void())

    assert send(TWO).kept.count == 1
    assert their_w() == [21]
    undo(first)
    assert not Sample.objects.filter(retired=False).exists()


def test_a_corrected_figure_comes_in_after_the_wrong_one_was_voided():
    send(TWO)
    reported.void_reported(actor=None, result_id=ReportedResult.objects.get(reference="b").pk, reason="Slip")
    send(TWO.replace('"23"', '"22"'))
    assert their_w() == [21, 22]


@pytest.mark.parametrize("accept", [False, True])
def test_a_voided_figure_does_not_take_the_place_of_its_correction(accept):
    send(TWO)
    reported.void_reported(actor=None, result_id=ReportedResult.objects.get(reference="b").pk, reason="Slip")
    send(TWO.replace('"23"', '"22"'))
    assert bring_file(TWO.encode(), "job.ags", accept=accept).kept.count == 1
    assert their_w() == [21, 22]


def test_voided_limits_do_not_take_the_place_of_their_correction():
    send(limits())
    reported.void_reported(actor=None, result_id=ReportedResult.objects.get().pk, reason="Slip")
    send(limits(liquid="54", index="34"))
    bring_file(limits().encode(), "job.ags", accept=True)
    assert ReportedResult.objects.get(void_reason="").liquid_limit == 54


def test_voiding_the_only_reported_result_leaves_no_test(client):
    send(limits())
    address = f"/reported/{ReportedResult.objects.get().pk}/void/"
    assert address in client.get(named("007").get_absolute_url()).text
    filled(client, address, reason="Not ours")()
    send(limits())
    assert (named("007").state, named("007").result.assessment.outcomes) == ("no-tests", ())


def test_an_approved_reported_result_is_not_voided(client, engineer):
    send(TWO)
    approve(engineer, named("007"))
    assert "/reported/" not in client.get(named("007").get_absolute_url()).text
    with pytest.raises(Conflict, match="An engineer must reopen it"):
        reported.void_reported(actor=None, result_id=ReportedResult.objects.first().pk, reason="Slip")
