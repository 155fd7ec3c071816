import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("LABSYS_REAL_DATA")
    if not folder or not Path(folder, "expected.json").is_file():
        pytest.skip("LABSYS_REAL_DATA does not name the folder of public data files")
    return Path(folder)
