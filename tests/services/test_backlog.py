"""A change that bears on very many samples, with "very many" made small."""

from decimal import Decimal

import pytest
from django.db import connection

from samples.accounts.models import Token
from samples.faults import Unreadable
from samples.models import Outdated, Result, Sample, triggers
from samples.queries import review, today
from samples.queries.dossiers import dossier
from samples.services import backlog, recalculation, refresh, verify
from samples.services.base import writing
from samples.services.errors import Conflict
from samples.services.records import methods, projects, samples
from samples.services.records.documents import make_document
from samples.services.review import decisions
from tests import building, routes
from tests.api.calling import Api, done
from tests.building import assessment, log_sample, run_test

BORINGS, EACH = 3, 4
# The reference masses have w = 11.21 / 28.63, and saturated, e = w Gs.
E_AT_2_69, E_AT_2_60 = Decimal("1.053"), Decimal("1.018")


@pytest.fixture
def site(project, monkeypatch):
    made = []
    set_gs(project, "2.69")
    for number in range(BORINGS):
        boring = projects.create_boring(actor=None, project_id=project.pk, values={"name": f"BH-{number}"})
        for depth in range(1, EACH + 1):
            made.append(log_sample(boring, f"S-{depth}", str(depth), saturated=True))
            run_test(made[-1])
    monkeypatch.setattr(refresh, "AT_ONCE", 2)
    monkeypatch.setattr(backlog, "PER_TURN", EACH)
    monkeypatch.setattr(backlog.time, "sleep", lambda seconds: None)
    return made


@pytest.fixture
def loaded(monkeypatch):
    """How many samples' records each recalculation read."""
    counts, load = [], recalculation.load_facts
    monkeypatch.setattr(
        recalculation, "load_facts", lambda some, lab: counts.append(len(some)) or load(some, lab)
    )
    return counts


def set_gs(project, gs):
    projects.update_project(
        actor=None, project_id=project.pk, values={"default_gs": Decimal(gs)}, version=None
    )


def e_of(sample):
    return round(assessment(sample).phases.e, 3)


def test_the_change_itself_recalculates_nothing_and_each_turn_only_a_few(project, site, loaded):
    set_gs(project, "2.60")
    assert (loaded, Outdated.objects.count()) == ([], 12)
    backlog.catch_up()
    assert loaded == [4, 4, 4]
    assert ({e_of(sample) for sample in site}, Outdated.objects.count()) == ({E_AT_2_60}, 0)
    assert list(verify.mismatches()) == []


def test_each_turn_first_lets_others_save_unless_the_lock_is_held_anyway(
    transactional_db, project, site, loaded, monkeypatch
):
    monkeypatch.setattr(backlog.time, "sleep", lambda seconds: loaded.append("pause"))
    set_gs(project, "2.60")
    backlog.catch_up()
    assert loaded == ["pause", 4] * 3
    loaded.clear()
    with writing():
        set_gs(project, "2.69")
        backlog.catch_up()
    assert loaded == [4] * 3


def test_samples_that_are_outdated_already_can_be_marked_again(project, site):
    backlog.mark_outdated(Sample.objects.filter(pk=site[0].pk))
    backlog.mark_outdated(Sample.objects.filter(specimens__weighings__isnull=False))  # each three times
    assert backlog.outdated_ids() == {sample.pk for sample in site}


def test_other_wide_changes_wait_in_the_same_way(project, site, loaded):
    methods.update_method(actor=None, method_id=project.method_id, values={"name": "Ours"}, version=None)
    projects.update_boring(actor=None, boring_id=site[0].boring_id, values={"name": "BH"}, version=None)
    assert loaded == []
    backlog.catch_up()
    assert (assessment(site[0]).facts.boring, assessment(site[-1]).facts.method.name) == ("BH", "Ours")


def test_work_that_was_cut_off_is_neither_lost_nor_taken_for_done(project, site, monkeypatch):
    set_gs(project, "2.60")
    turns, unmark = iter([True, False]), recalculation._unmark

    def killed_in_the_second_turn(*arguments):
        if not next(turns, True):
            raise KeyboardInterrupt
        unmark(*arguments)

    monkeypatch.setattr(recalculation, "_unmark", killed_in_the_second_turn)
    with pytest.raises(KeyboardInterrupt):
        backlog.catch_up()
    assert backlog.outdated_ids() == {sample.pk for sample in site if e_of(sample) == E_AT_2_69} != set()
    backlog.catch_up()
    assert {e_of(sample) for sample in site} == {E_AT_2_60}


def test_a_damaged_mass_holds_up_its_own_boring_only(project, site):
    set_gs(project, "2.60")
    triggers.drop(connection)
    with connection.cursor() as cursor:
        damaged = site[EACH].specimens.get().weighings.last().pk
        cursor.execute("UPDATE samples_weighing SET grams = '61.t8' WHERE id = %s", [damaged])
    with pytest.raises(Unreadable):
        backlog.catch_up()
    assert backlog.outdated_ids() == {sample.pk for sample in site[EACH : 2 * EACH]}


def test_an_outdated_result_cannot_be_approved_and_an_approved_one_is_not_outdated(project, site, engineer):
    first, second = (building.seen(sample) for sample in site[:2])
    decisions.approve(actor=engineer, seen=first)
    set_gs(project, "2.60")
    with pytest.raises(Conflict, match="being recalculated"):
        decisions.approve(actor=engineer, seen=second)
    backlog.catch_up()
    assert (e_of(site[0]), e_of(site[1])) == (E_AT_2_69, E_AT_2_60)


def test_a_save_meanwhile_is_current_and_so_are_its_neighbours(project, site):
    set_gs(project, "2.60")
    run_test(site[0])
    assert [e_of(sample) for sample in site[: EACH + 1]] == [E_AT_2_60] * EACH + [E_AT_2_69]


def test_a_sample_that_is_retired_meanwhile_keeps_a_current_result(project, site):
    set_gs(project, "2.60")
    samples.retire_sample(actor=None, sample_id=site[0].pk, reason="Not ours")
    assert (e_of(site[0]), site[0].pk in backlog.outdated_ids()) == (E_AT_2_60, False)


def test_new_samples_beyond_what_one_write_recalculates_get_their_results_before_the_answer(
    boring, site, django_capture_on_commit_callbacks
):
    rows = [{"reference": f"N-{number}", "gs": Decimal(5)} for number in range(3)]
    with django_capture_on_commit_callbacks(execute=True):
        made = samples.create_samples(actor=None, boring_id=boring.pk, rows=rows)
        assert backlog.outdated_ids() == {sample.pk for sample in made}
    assert [assessment(sample).facts.reference for sample in made] == ["N-0", "N-1", "N-2"]
    assert Sample.objects.filter(boring=boring, attention=Sample.Attention.WARNING).count() == 3


def test_tests_listed_by_state_wait_for_their_samples(project, site, viewer):
    for sample in site[:3]:  # as a large grid leaves them: saved, and not yet recalculated
        sample.tests.update(state="waiting")
    backlog.mark_outdated(Sample.objects.filter(pk__in=[sample.pk for sample in site[:3]]))
    answer = Api(viewer).get("tests/", project=project.pk, state="in-review")
    assert len(done(answer)["items"]) == len(site)


def test_two_samples_far_apart_in_a_long_boring_do_not_recheck_all_between(boring, monkeypatch):
    rows = [{"reference": f"S-{depth}", "top_m": Decimal(depth)} for depth in range(200)]
    made = samples.create_samples(actor=None, boring_id=boring.pk, rows=rows)
    checked, assess = [], recalculation.assess
    monkeypatch.setattr(
        recalculation, "assess", lambda some, **more: checked.extend(some) or assess(some, **more)
    )
    samples.supply_basis(actor=None, sample_ids=[made[0].pk, made[-1].pk], values={"saturated": True})
    assert len(checked) == 22  # each, and the ten beside it


def test_a_page_shows_the_new_values_and_says_that_others_wait(project, site, as_user, viewer):
    set_gs(project, "2.60")
    page = " ".join(as_user(viewer).get(site[-1].get_absolute_url()).text.split())
    assert "1.018" in page and "1.053" not in page
    assert "results are being recalculated" in page


def test_the_api_gives_the_new_values_and_filters_by_the_new_flags(project, site, client, viewer):
    def get(path):
        return client.get(f"/api/v1/{path}", headers={"Authorization": f"Token {token}"}).json()

    token = Token.issue(viewer)[1]
    set_gs(project, "2.60")
    assert {item["values"]["e"]["text"] for item in get("results/")["items"]} == {"1.018"}
    set_gs(project, "4")
    assert len(get("samples/?flag=out-of-range")["items"]) == 12


def test_a_weighing_that_is_sent_again_is_answered_with_the_new_values(project, site, client, technician):
    headers = {"Authorization": f"Token {Token.issue(technician)[1]}", "Idempotency-Key": "once"}
    run_test(sample := log_sample(site[0].boring, "S-9", "9", saturated=True), dry=None, can="A12")

    def send():
        body = {"can": "A12", "kind": "dry", "mass_g": "61.28"}
        result = client.post("/api/v1/weighings/", body, "application/json", headers=headers).json()["result"]
        return result["id"], result["values"]["e"]["text"]

    assert send() == (sample.pk, "1.053")
    set_gs(project, "2.60")
    assert send() == (sample.pk, "1.018")


@pytest.mark.parametrize("address", ["/", "/review/"])
def test_lists_by_flag_stay_open_while_the_flags_change(
    project, site, as_user, engineer, address, monkeypatch
):
    monkeypatch.setattr(today, "LISTED", 1)
    monkeypatch.setattr(review, "MOST_CLEAN", 1)
    set_gs(project, "4")
    answer = as_user(engineer).get(address)
    assert (answer.status_code, "These are being recalculated" in answer.text) == (200, True)


def test_a_file_has_the_new_values(project, site):
    set_gs(project, "2.60")
    make_document(actor=None, progress=lambda *_: None, kind="csv", project_id=project.pk)
    assert {round(entry.assessment.phases.e, 3) for entry in dossier(project).entries} == {E_AT_2_60}


def test_no_page_shows_an_outdated_result(db, client, monkeypatch):
    """Every stored result is given a wrong description and depth, which no answer may then hold."""
    monkeypatch.setattr(backlog.time, "sleep", lambda seconds: None)
    admin = routes.load_laboratory()[routes.ADMIN]
    token, addresses = Token.issue(admin)[1], routes.addresses(admin)
    client.force_login(admin)
    unapproved = Result.objects.filter(sample__approval=None, sample__retired=False)
    spoilt = list(unapproved)
    for result in spoilt:
        result.body = result.body.replace('"reference":"', '"reference":"OUTDATED ')
    shown_without_marks = []
    for route in ("", "search/", "projects/<pk>/", "samples/<pk>/", "review/", "api/v1/results/"):
        Result.objects.bulk_update(spoilt, ["body"])
        Outdated.objects.all().delete()
        before = client.get(addresses[route], headers={"Authorization": f"Token {token}"})
        shown_without_marks.append(b"OUTDATED" in before.content)
        backlog.mark_outdated(Sample.objects.all())
        answer = client.get(addresses[route], headers={"Authorization": f"Token {token}"})
        assert (answer.status_code, b"OUTDATED" in answer.content) == (200, False), route
    assert any(shown_without_marks)
