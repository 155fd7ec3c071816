"""A weighing that meets a full disk or a lost connection says so, and can simply be sent again."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from tests.real_server.remote import PATIENCE, Remote, sheet, succeeded
from tests.servers import SUITE_ON_SQLITE

WET = {"can": "A12", "kind": "wet", "mass_g": "72.49"}


@pytest.fixture
def server(lab, token):
    with lab.start() as started:
        yield started


@pytest.fixture
def api(server, token):
    """With can A12 tared."""
    remote = Remote(server, token)
    _, [sample] = remote.log_samples()
    remote.post("weighings/", can="A12", kind="tare", mass_g="32.65", sample=sample)
    return remote


def connect(lab, **options):
    import psycopg

    return psycopg.connect(lab.database_url, **options)


@contextmanager
def files_cannot_grow(lab, server):
    resource = pytest.importorskip("resource")
    if not hasattr(resource, "prlimit"):
        pytest.skip("Only Linux can limit the size of another process's files")
    before = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (1, before[1]))
    yield
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, before)


@contextmanager
def postgresql_reports_a_full_disk(lab, server):
    """Its disk is shared, so a trigger raises its error, at the commit of any weighing."""
    with connect(lab, autocommit=True) as database:
        database.execute(
            "CREATE FUNCTION disk_full() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$"
        )
        database.execute(
            "CREATE CONSTRAINT TRIGGER disk_full AFTER INSERT ON samples_weighing "
            "INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION disk_full()"
        )
        yield
        database.execute("DROP FUNCTION disk_full CASCADE")


def check_unavailable(answer, cause):
    [error] = answer.json()["errors"]
    assert (answer.status_code, error["code"]) == (503, "unavailable")
    assert cause in error["message"]


def check_recovery(lab, api):
    assert [each["mass_g"] for each in api.everything("weighings/")] == ["32.65"]
    assert succeeded(api.weigh("wet", **WET)).headers["Idempotent-Replayed"] == "false"
    result = api.post("weighings/", can="A12", kind="dry", mass_g="61.28")["result"]
    assert result["values"]["w"]["text"] == "39.2"
    lab.run("verify")


def test_a_full_disk(lab, server, api):
    with (postgresql_reports_a_full_disk if lab.database_url else files_cannot_grow)(lab, server):
        check_unavailable(api.weigh("wet", **WET), "disk is full")
        check_unavailable(api.upload("NEW", sheet(5)), "disk is full")
        if lab.database_url:  # the word must also come back from the import's own process
            check_unavailable(api.upload("NEW", sheet(1000)), "disk is full")
    assert [project["code"] for project in api.everything("projects/")] == ["BENCH"]
    check_recovery(lab, api)


@pytest.mark.skipif(SUITE_ON_SQLITE, reason="SQLite has no connection to lose")
def test_a_connection_lost_in_the_middle_of_a_save(lab, api):
    waiting = "FROM pg_locks WHERE NOT granted AND relation = 'samples_receipt'::regclass"
    here = "AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
    with ThreadPoolExecutor(1) as pool, connect(lab) as database:
        # The receipt is written last, so the save stops with its weighing written but not committed.
        database.execute("LOCK TABLE samples_receipt IN EXCLUSIVE MODE")
        answer, deadline = pool.submit(api.weigh, "wet", **WET), time.monotonic() + PATIENCE
        while not database.execute(f"SELECT pg_terminate_backend(pid) {waiting} {here}").fetchall():
            assert not answer.done() and time.monotonic() < deadline
            time.sleep(0.05)
        check_unavailable(answer.result(), "database cannot be reached")
    check_recovery(lab, api)
