from datetime import timedelta

import pytest
from django.contrib.auth import get_user
from django.db.models import F
from django.utils import timezone

from samples.accounts import links
from samples.accounts.models import LoginAttempts, PasswordLink, User
from samples.models import Lab
from samples.services.records import people
from tests.building import PASSWORD

NEW = {"new_password1": "desiccator lid 7", "new_password2": "desiccator lid 7"}


def sign_in(client, login, password=PASSWORD):
    return client.post("/login/", {"username": login, "password": password})


def wait(seconds):
    LoginAttempts.objects.update(last_at=F("last_at") - timedelta(seconds=seconds))


def test_the_first_link_makes_an_admin_and_the_laboratory_once(client, db):
    link, another_servers = links.issue(None), links.issue(None)
    given = {"username": "Chief", "name": "Soils", "time_zone": "Asia/Kolkata", "works_alone": "on", **NEW}
    assert client.post(link, given).status_code == 302
    assert (get_user(client).username, get_user(client).role) == ("chief", "admin")
    lab = Lab.load()
    assert (lab.name, lab.time_zone, lab.works_alone) == ("Soils", "Asia/Kolkata", True)
    for used in (link, another_servers):
        assert client.post(used, {**given, "username": "second"}).status_code == 404
    assert User.objects.count() == 1


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"new_password2": "another"}, "differ"),
        ({"new_password1": "password", "new_password2": "password"}, "too common"),
        ({"username": "two words"}, "valid username"),
        ({"name": "bell\x07"}, "control character"),
    ],
)
def test_a_refused_set_up_makes_nothing_and_keeps_the_link(client, db, wrong, words):
    link = links.issue(None)
    assert words in client.post(link, {"username": "chief", **NEW, **wrong}).text
    assert not User.objects.exists()
    assert client.get(link).status_code == 200


def test_a_password_link_works_once_and_cannot_make_an_admin(client, db):
    person, link = people.add_person(actor=None, username="bench", role="technician")
    assert client.get(link.replace("password", "set-up")).status_code == 404
    client.post(link, NEW)
    assert get_user(client) == person
    assert client.get(link).status_code == 404


def test_a_password_link_expires_and_gives_way_to_a_newer_one(client, technician):
    older, newer = links.issue(technician), links.issue(technician)
    assert [client.get(link).status_code for link in (older, newer)] == [404, 200]
    PasswordLink.objects.update(expires_at=timezone.now())
    assert client.get(newer).status_code == 404


@pytest.mark.parametrize("login", ["technician", "nobody"])
def test_wrong_passwords_are_slowed_whether_or_not_the_login_exists(client, technician, login):
    for _ in range(5):
        assert "do not match" in sign_in(client, login, "wrong").text
    assert "Too many wrong passwords" in sign_in(client, login.upper()).text
    wait(15)
    assert "do not match" in sign_in(client, login, "wrong").text
    wait(15)
    assert "Too many wrong passwords" in sign_in(client, login).text
    assert not get_user(client).is_authenticated


def test_the_wait_ends_and_holds_up_nobody_else(client, technician, engineer):
    for _ in range(5):
        sign_in(client, "technician", "wrong")
    assert sign_in(client, "engineer").status_code == 302
    wait(15)
    assert sign_in(client, "technician").status_code == 302
    assert not LoginAttempts.objects.exists()


def test_changing_person_needs_their_password_and_returns_to_the_page(as_user, technician, engineer, viewer):
    client = as_user(technician)
    page = client.get("/switch/").text
    assert 'value="engineer"' in page
    assert 'value="viewer"' not in page
    client.post("/switch/", {"username": "engineer", "password": "wrong"})
    assert get_user(client) == technician
    answer = client.post("/switch/", {"username": "engineer", "password": PASSWORD, "next": "/account/"})
    assert (get_user(client), answer.url) == (engineer, "/account/")


def test_the_list_of_names_needs_a_login(client, technician):
    assert client.get("/switch/").url == "/login/?next=/switch/"


@pytest.mark.parametrize(
    "headers",
    [
        {"HX-Request": "true"},
        {"Sec-Fetch-Mode": "cors"},
        {"X-CSRFToken": "token"},
        {"Accept": "*/*", "Referer": "http://testserver/"},
    ],
)
def test_a_script_that_is_signed_out_gets_401(client, db, headers):
    assert client.post("/account/", headers=headers).status_code == 401
