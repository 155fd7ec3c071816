"""The real commands and the real server, in subprocesses, on a throw-away database of either kind.

with installation(tmp_path, "postgresql") as lab, lab.start() as server:
    requests.get(f"{server.url}/api/v1/…", headers={"Authorization": f"Token {lab.token('engineer')}"})
"""

import os
import re
import secrets
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import requests

from tests import selection

CHECKOUT = Path(__file__).resolve().parent.parent
LABSYS = [sys.executable, "-m", "labsys"]
DATABASES = ["sqlite", "postgresql"]
SUITE_ON_SQLITE = not os.environ.get("LABSYS_TEST_DATABASE_URL")
PASSWORD = "oven-dried at 110"


def submit(session, url, **fields):
    """Open a page and post its form, as a browser would."""
    session.get(url, timeout=60)
    return session.post(url, {"csrfmiddlewaretoken": session.cookies["csrftoken"], **fields}, timeout=60)


class Server:
    """`labsys start` on a free port. It is stopped at the end of a `with` block."""

    def __init__(self, installation, *options):
        descriptor, log = tempfile.mkstemp(dir=installation.folder, prefix="server-", suffix=".txt")
        self._log = Path(log)
        command = [*installation.command, "start", "--no-browser", "--port", "0", *options]
        with os.fdopen(descriptor, "wb") as output:
            self.process = subprocess.Popen(
                command,
                cwd=installation.code,
                env=installation.environment,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        deadline = time.monotonic() + 180
        while "Ctrl+C" not in self.output:
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.kill()
                raise AssertionError(f"The server did not start:\n{self.output}")
            time.sleep(0.05)
        self.url = re.search(r"running at (\S+)/", self.output)[1]

    @property
    def output(self):
        return self._log.read_text("utf-8", "replace")

    def sign_in(self, login, password=PASSWORD):
        session = requests.Session()
        submit(session, f"{self.url}/login/", username=login, password=password)
        assert "labsys_session" in session.cookies, f"{login} could not sign in"
        return session

    def kill(self):
        """With the imports and exports that it started, as in a power cut."""
        if self.process.poll() is None and hasattr(os, "killpg"):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.process.wait(20)
        finally:
            self.kill()


class Installation:
    """A data folder and a database, and the commands run on them."""

    def __init__(self, folder, database_url=None):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.data = self.folder / "data"
        self.code, self.command = CHECKOUT, LABSYS
        self.database_url = database_url
        self.environment = {**os.environ, "LABSYS_DATA": str(self.data)}
        self.environment["LABSYS_DATABASE_URL"] = database_url or ""

    def run(self, *arguments, status=0):
        done = subprocess.run(
            [*self.command, *map(str, arguments)],
            cwd=self.code,
            env=self.environment,
            capture_output=True,
            encoding="utf-8",
        )
        assert status is None or done.returncode == status, done.stdout + done.stderr
        return done

    def python(self, code):
        """What this code prints, run with the models loaded. The database must exist."""
        return self.run("shell", "--verbosity", "0", "--command", code).stdout.strip()

    def start(self, *options):
        return Server(self, *options)

    def add_user(self, login, role, server=None):
        """Given a running server, also sets the password to PASSWORD."""
        path = re.search(r"/password/\S+", self.run("user", "add", login, "--role", role).stdout)[0]
        if server:
            submit(requests.Session(), server.url + path, new_password1=PASSWORD, new_password2=PASSWORD)

    def token(self, role):
        """An API token of a new person, whose login is the name of their role."""
        self.add_user(role, role)
        return self.run("user", "token", role).stdout.strip()


def on_postgres(statement):
    """Run one statement on the PostgreSQL server set aside for tests."""
    address = os.environ.get("LABSYS_TEST_POSTGRES")
    if not address:
        pytest.skip("LABSYS_TEST_POSTGRES does not give the address of a PostgreSQL server for tests")
    import psycopg

    with psycopg.connect(address, autocommit=True) as connection:
        connection.execute(statement)


@contextmanager
def installation(folder, database="sqlite"):
    if database == "sqlite":
        yield Installation(folder)
        return
    selection.require("postgresql", "PostgreSQL")
    name = f"labsys_test_{secrets.token_hex(6)}"
    on_postgres(f"CREATE DATABASE {name}")
    try:
        address = urlsplit(os.environ["LABSYS_TEST_POSTGRES"])
        yield Installation(folder, address._replace(path=f"/{name}").geturl())
    finally:
        on_postgres(f"DROP DATABASE {name} WITH (FORCE)")
