"""The real server, on both databases where that could matter."""

import re
import sqlite3
from contextlib import closing
from datetime import date
from urllib.parse import urlsplit

import pytest
import requests

from tests.servers import DATABASES, PASSWORD, Installation, installation, on_postgres, submit

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", params=DATABASES)
def running(request, tmp_path_factory):
    """A new laboratory whose first admin came in by the printed link."""
    with installation(tmp_path_factory.mktemp("lab"), request.param) as lab, lab.start() as server:
        link = re.search(r"http\S+/set-up/\S+", server.output)[0]
        passwords = {"new_password1": PASSWORD, "new_password2": PASSWORD}
        submit(requests.Session(), link, username="admin", time_zone="Europe/London", **passwords)
        yield lab, server


def add_person(session, server, login):
    return submit(session, f"{server.url}/people/", username=login, role="viewer")


def test_the_first_admins_link_works_once(running):
    _, server = running
    assert server.sign_in("admin").get(f"{server.url}/people/").status_code == 200
    assert requests.get(re.search(r"http\S+/set-up/\S+", server.output)[0]).status_code == 404


def test_serves_health_and_static_files_without_a_login(running):
    _, server = running
    for path in ("health/", "static/labsys/labsys.css", "static/fonts/SourceSansPro-Regular.ttf"):
        assert requests.get(f"{server.url}/{path}", allow_redirects=False).status_code == 200


def test_a_local_server_refuses_other_names_and_logs_it(running):
    lab, server = running
    assert requests.get(f"{server.url}/login/", headers={"Host": "lab.example"}).status_code == 400
    assert "lab.example" in (lab.data / "labsys.log").read_text("utf-8")


def test_a_port_in_use_is_named(running):
    lab, server = running
    port = urlsplit(server.url).port
    assert f"Port {port} is in use" in lab.run("start", "--port", port, status=1).stderr


def test_a_second_server_takes_the_first_ones_sessions(running, tmp_path):
    lab, server = running
    session = server.sign_in("admin")
    elsewhere = Installation(tmp_path, lab.database_url) if lab.database_url else lab
    with elsewhere.start() as second:
        assert session.get(f"{second.url}/people/", allow_redirects=False).status_code == 200
        assert "/set-up/" not in second.output
    assert second.process.returncode == 0
    daily = elsewhere.data / "backups" / f"daily-{date.today()}.zip"
    assert daily.exists() == (not lab.database_url)


def test_a_person_added_by_command_can_sign_in(running):
    lab, server = running
    lab.add_user("bench", "technician", server)
    assert server.sign_in("Bench").get(f"{server.url}/people/").status_code == 403
    assert re.fullmatch(r"[0-9a-f]{64}\n", lab.run("user", "token", "bench").stdout)


def test_a_failing_database_is_explained_and_the_server_recovers(running):
    lab, server = running
    session = server.sign_in("admin")
    add_person(session, server, "before")
    if lab.database_url:
        name = urlsplit(lab.database_url).path[1:]
        on_postgres(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        on_postgres(f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'")
        refused, cause = add_person(session, server, "during"), "database cannot be reached"
        health, command = requests.get(f"{server.url}/health/"), lab.run("verify", status=1)
        on_postgres(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
        assert health.status_code == 503
        assert cause in command.stderr
    else:
        resource = pytest.importorskip("resource")
        if not hasattr(resource, "prlimit"):
            pytest.skip("Only Linux can limit the size of another process's files")
        before = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (1, before[1]))
        refused, cause = add_person(session, server, "during"), "disk is full"
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, before)
    assert refused.status_code == 503
    assert cause in refused.text
    add_person(session, server, "after")
    listed = session.get(f"{server.url}/people/").text
    assert [f">{login}<" in listed for login in ("before", "during", "after")] == [True, False, True]
    lab.run("verify")


def test_on_the_network_it_answers_to_any_name_and_warns(tmp_path):
    with Installation(tmp_path).start("--host", "0.0.0.0") as server:
        assert "not encrypted" in server.output
        assert requests.get(f"{server.url}/login/", headers={"Host": "bench-pc:8000"}).status_code == 200


def test_behind_a_proxy_it_sets_secure_cookies(tmp_path):
    lab = Installation(tmp_path)
    lab.environment["LABSYS_URL"] = "https://lab.example.com"
    with lab.start() as server:
        assert "https://lab.example.com/set-up/" in server.output
        page = requests.get(
            f"{server.url}/login/", headers={"Host": "lab.example.com"}, allow_redirects=False
        )
    assert page.status_code == 200
    assert "Secure" in page.headers["Set-Cookie"]
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]


def test_the_demo_refuses_the_network(tmp_path):
    refusal = Installation(tmp_path).run("start", "--demo", "--host", "0.0.0.0", status=1).stderr
    assert "this computer only" in refusal


def test_the_demo_keeps_to_its_own_folder_and_prints_logins_that_work(tmp_path):
    lab = Installation(tmp_path, "postgresql:///real")
    with lab.start("--demo") as server:
        logins = re.findall(r"(\w+) +password: (\S+)", server.output)
        assert [login for login, _ in logins] == ["viewer", "technician", "engineer", "admin"]
        assert server.sign_in(*logins[1]).get(f"{server.url}/").status_code == 200
    assert [path.name for path in lab.data.iterdir()] == ["demo"]
    demo = Installation(tmp_path)
    demo.environment["LABSYS_DATA"] = str(lab.data / "demo")
    assert "Samples: 0." not in demo.run("verify").stdout


def test_data_from_a_newer_version_is_refused_untouched(tmp_path):
    lab = Installation(tmp_path)
    lab.run("verify")
    path = lab.data / "labsys.sqlite3"
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("INSERT INTO django_migrations VALUES (999, 'samples', '9999_later', '2099-01-01')")
    before = path.read_bytes()
    assert "newer version" in lab.run("start", "--port", "0", status=1).stderr
    assert path.read_bytes() == before
