"""The write lock, between two connections."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from django.db import OperationalError, connection

from samples.models import Project
from samples.services.base import writing
from samples.services.records import projects
from tests.services.elsewhere import elsewhere, on_own_connection

pytestmark = pytest.mark.django_db(transaction=True)


def add_project(code):
    return projects.create_project(actor=None, values={"code": code})


def test_a_write_waits_for_the_one_before_it_and_then_sees_it():
    asked = Event()

    def telling(execute, sql, *rest):
        if "advisory" in sql:
            asked.set()
        try:
            return execute(sql, *rest)
        except OperationalError:  # SQLite has been refused once
            asked.set()
            raise

    def second():
        with connection.execute_wrapper(telling), writing():
            return list(Project.objects.values_list("code", flat=True))

    with ThreadPoolExecutor() as pool:
        with writing():
            seen = pool.submit(on_own_connection, second)
            assert asked.wait(120)
            add_project("First")
        assert seen.result() == ["First"]


def test_on_sqlite_a_write_gives_up_in_the_end_and_can_be_sent_again(monkeypatch):
    if connection.vendor != "sqlite":
        pytest.skip("PostgreSQL queues its writers")
    with writing(), monkeypatch.context() as patch:
        patch.setitem(connection.settings_dict["OPTIONS"], "timeout", 0.05)
        with pytest.raises(OperationalError, match="locked"):
            elsewhere(lambda: add_project("Late"))
    assert add_project("Late").pk
    with connection.cursor() as cursor:  # for what is written without `writing`, such as a session
        assert cursor.execute("PRAGMA busy_timeout").fetchone() == (60_000,)
