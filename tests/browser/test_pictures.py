import shutil
import subprocess
import sys

import pytest

from tests.servers import CHECKOUT


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="no pdftoppm on PATH")
def test_both_first_hours_can_be_followed_and_give_the_manuals_pictures(chromium, tmp_path):
    command = [sys.executable, "-m", "tests.pictures", tmp_path, "--chromium", chromium]
    done = subprocess.run(command, cwd=CHECKOUT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    made = {file.name for file in tmp_path.iterdir()}
    assert made == {file.name for file in (CHECKOUT / "docs" / "images").iterdir()}
