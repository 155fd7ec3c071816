import pytest

from tests.servers import SUITE_DATABASE, installation


@pytest.fixture
def lab(tmp_path):
    """A new laboratory on the kind of database that the suite is running on."""
    with installation(tmp_path / "lab", SUITE_DATABASE) as made:
        yield made


@pytest.fixture
def token(lab):
    return lab.token("technician")
