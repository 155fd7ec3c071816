"""Every route and method, as each role and as nobody."""

from http.cookies import SimpleCookie

import pytest
from django.db import transaction
from django.test import Client

from samples.accounts.models import Token
from samples.models import AuditEntry
from tests.routes import ACCESS, ANYONE, PEOPLE, VIEWER, addresses, load_laboratory, served

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")


def test_every_route_has_a_rule():
    assert sorted(served()) == sorted(ACCESS)


def verdict(answer):
    to_login = answer.status_code == 302 and answer.url.startswith("/login/?next=")
    if to_login or answer.status_code == 401:
        return "sign in"
    return {403: "forbidden", 404: "absent", 405: "absent"}.get(answer.status_code) or (
        "let in" if answer.status_code < 500 else "fault"
    )


def right_verdicts(route, method, role):
    least = ACCESS[route].get(method)
    if least is None:
        return {"absent", "sign in" if role == ANYONE else "forbidden"}
    if route == "set-up/<secret>/":  # there is an admin already
        return {"absent"}
    if PEOPLE.index(role) >= PEOPLE.index(least):
        return {"let in"}
    return {"sign in" if role == ANYONE else "forbidden"}


@pytest.fixture(scope="class")
def people(django_db_setup, django_db_blocker):
    """The laboratory is loaded once, and each test's own transaction is nested in this one."""
    with django_db_blocker.unblock(), transaction.atomic():
        yield load_laboratory()
        transaction.set_rollback(True)


class TestInTheDemo:
    @pytest.mark.django_db
    @pytest.mark.parametrize("role", PEOPLE)
    def test_each_role_gets_in_where_it_may_and_nowhere_else(self, client, people, role):
        person = people.get(role)
        where = addresses(person or people[VIEWER])
        token = {"Authorization": f"Token {Token.issue(person)[1]}"} if person else {}
        if person:
            client.force_login(person)
        cookies = {name: cookie.value for name, cookie in client.cookies.items()}
        entries, wrong = AuditEntry.objects.count(), []
        for route, address in where.items():
            is_api = "api/v1/" in route
            for method in METHODS:
                with transaction.atomic():
                    client.cookies = SimpleCookie({} if is_api else cookies)
                    found = verdict(client.generic(method, address, headers=token if is_api else {}))
                    if found not in right_verdicts(route, method, role):
                        wrong.append(f"{method} {address}: {found}")
                    if method == "GET" or found != "let in":
                        assert AuditEntry.objects.count() == entries, f"{method} {address} changed something"
                    transaction.set_rollback(True)
        assert wrong == []


@pytest.mark.django_db
def test_a_token_opens_no_page_and_a_login_no_api_route(admin, as_user):
    with_token = Client(headers={"Authorization": f"Token {Token.issue(admin)[1]}"})
    assert verdict(with_token.get("/projects/")) == "sign in"
    assert verdict(as_user(admin).get("/api/v1/projects/")) == "sign in"
