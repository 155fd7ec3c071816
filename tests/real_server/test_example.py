import os
import re
import subprocess
import sys

from pypdf import PdfReader

from tests.real_server.remote import PATIENCE, Remote
from tests.servers import CHECKOUT


def test_the_script_in_the_manual_weighs_out_and_fetches_a_report(lab, token, tmp_path):
    [script] = re.findall(r"```python\n(.*?)```", (CHECKOUT / "docs/api.md").read_text("utf-8"), re.DOTALL)
    with lab.start() as server:
        api = Remote(server, token)
        _, [sample] = api.log_samples()
        api.post("cans/", number="A12", tare_g="32.65")
        api.post("weighings/", can="A12", kind="wet", mass_g="72.49", sample=sample)
        run = subprocess.run(
            [sys.executable, "-S", "-c", script],  # -S leaves only the standard library
            cwd=tmp_path,
            env={**os.environ, "LABSYS_URL": server.url, "LABSYS_TOKEN": token, "no_proxy": "127.0.0.1"},
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
    assert (run.stdout, run.stderr) == ("S-0: w = 39.2 %\n", "")
    assert "61.28" in PdfReader(tmp_path / "report.pdf").pages[0].extract_text()
