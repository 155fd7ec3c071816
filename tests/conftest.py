import os
import shutil
from pathlib import Path

import hypothesis
import pytest
from django.db import connection

from samples.accounts.models import Role, User
from samples.models import Test, triggers
from samples.services.bulk import reserve_keys
from samples.services.records import projects
from tests.building import PASSWORD, log_sample

# The same examples in every run, and no deadline or health check that a slow machine could fail.
hypothesis.settings.register_profile(
    "steady", derandomize=True, deadline=None, suppress_health_check=[hypothesis.HealthCheck.too_slow]
)
hypothesis.settings.load_profile("steady")


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("LABSYS_REAL_DATA")
    if not folder or not Path(folder, "expected.json").is_file():
        pytest.skip("LABSYS_REAL_DATA does not name the folder of public data files")
    return Path(folder)


@pytest.fixture(scope="session")
def soffice():
    return shutil.which("soffice") or pytest.skip("LibreOffice (soffice) is not on PATH")


@pytest.fixture(autouse=True)
def quick_passwords(settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]


@pytest.fixture(autouse=True)
def flushable(request):
    """Transactional tests end by emptying every table, which the triggers would refuse."""
    mark = request.node.get_closest_marker("django_db")
    by_mark = mark and mark.kwargs.get("transaction")
    if not by_mark and not {"transactional_db", "live_server"} & set(request.fixturenames):
        yield
        return
    request.getfixturevalue("transactional_db")
    yield
    triggers.drop(connection)


def _person(role):
    @pytest.fixture(name=role)
    def person(db):
        return User.objects.create_user(role, PASSWORD, role=role)

    return person


viewer, technician, engineer, admin = map(_person, Role.values)


@pytest.fixture
def project(db):
    reserve_keys({Test: 1000})  # so that a sample's id is never taken for its test's unnoticed
    return projects.create_project(actor=None, values={"code": "P-1", "name": "Levee"})


@pytest.fixture
def boring(project):
    return projects.create_boring(actor=None, project_id=project.pk, values={"name": "B-1"})


@pytest.fixture
def sample(boring):
    return log_sample(boring, "S-1", "1.5")


@pytest.fixture
def as_user(client):
    def signed_in(user):
        client.force_login(user)
        return client

    return signed_in
