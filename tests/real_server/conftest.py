import pytest

from tests.servers import SUITE_ON_SQLITE, installation


@pytest.fixture
def suite_database():
    return "sqlite" if SUITE_ON_SQLITE else "postgresql"


@pytest.fixture
def lab(tmp_path, suite_database):
    """A new laboratory on the kind of database that the suite is running on."""
    with installation(tmp_path / "lab", suite_database) as made:
        yield made


@pytest.fixture
def token(lab):
    return lab.token("technician")
