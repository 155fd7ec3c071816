import os
import subprocess

import pytest


@pytest.fixture
def broken_rules(tmp_path):
    """The complaints of python-ags4's checker about a file; empty if it has none."""
    checker = os.environ.get("LABSYS_AGS4_CHECKER")
    if not checker:
        pytest.skip("LABSYS_AGS4_CHECKER does not name python-ags4's ags4_cli")

    def check(content):
        path, log = tmp_path / "checked.ags", tmp_path / "checked.txt"
        path.write_bytes(content)
        run = subprocess.run([checker, "check", path, "-o", log], capture_output=True, text=True, check=False)
        return "" if run.returncode == 0 and "All checks passed" in log.read_text() else log.read_text()

    return check
