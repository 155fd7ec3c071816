import subprocess
import sys

from tests.real_server.remote import PATIENCE
from tests.servers import CHECKOUT

SCRIPT = CHECKOUT / "tests" / "fixtures" / "released_script.py"


def test_a_script_written_against_the_released_api_still_works(lab):
    tokens = [lab.token(role) for role in ("technician", "engineer", "viewer")]
    with lab.start() as server:
        command = [sys.executable, "-S", SCRIPT, server.url, *tokens]  # -S leaves only the standard library
        run = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert run.stdout == "All as in 0.1.0.\n", run.stderr
