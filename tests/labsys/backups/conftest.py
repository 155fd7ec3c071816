import pytest

from tests.make_backup_fixture import back_up_small_lab
from tests.servers import DATABASES, Installation, installation


@pytest.fixture(scope="session")
def backup(tmp_path_factory):
    lab = Installation(tmp_path_factory.mktemp("source"))
    back_up_small_lab(lab, lab.folder / "lab.zip")
    return lab.folder / "lab.zip"


@pytest.fixture(params=DATABASES)
def lab(request, tmp_path):
    with installation(tmp_path / "lab", request.param) as lab:
        yield lab
