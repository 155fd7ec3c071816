"""Writes this version's backup fixture: python -m tests.make_backup_fixture

Run it before a release that has new migrations. The fixtures of released versions are never replaced.
"""

import tempfile

from labsys import VERSION
from tests.servers import CHECKOUT, Installation

FIXTURES = CHECKOUT / "tests" / "fixtures" / "backups"


def back_up_small_lab(lab, path):
    lab.run("verify")
    lab.python("from tests.small_lab import fill; fill()")
    return lab.run("backup", path)


if __name__ == "__main__":
    FIXTURES.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        print(back_up_small_lab(Installation(folder), FIXTURES / f"{VERSION}.zip").stdout, end="")
