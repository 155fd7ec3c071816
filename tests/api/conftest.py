import pytest

from tests.api.calling import Api


@pytest.fixture
def api(technician):
    return Api(technician)


@pytest.fixture
def signer(engineer):
    return Api(engineer)
