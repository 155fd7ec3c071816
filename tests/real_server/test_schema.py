"""Requests made up from the schema, sound and unsound, against a server of this test's own."""

import os
import subprocess
import sys

from tests.real_server.remote import PATIENCE, Remote, sheet, succeeded

# Not "all": a request that fits the schema may still be refused, as when it names no existing sample.
CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "negative_data_rejection",
    "unsupported_method",
    "ignored_auth",
)


def test_schemathesis_finds_no_fault_and_no_mismatch(lab, token, tmp_path):
    signing = lab.token("engineer")
    with lab.start() as server:
        bench, signer = Remote(server, token), Remote(server, signing)
        # One of everything, at the low ids that are tried most.
        project = succeeded(bench.upload("P-1", sheet(3))).json()["project"]
        bench.post("cans/", number="A12", tare_g="32.65")
        last = signer.everything("results/")[-1]
        signer.post(f"results/{last['id']}/approval/", digest=last["digest"])
        signer.post("reports/", project=project, number="R1")
        options = {
            "--url": server.url,
            "--header": f"Authorization: Token {signing}",
            "--checks": ",".join(CHECKS),
            "--phases": "coverage,fuzzing",
            "--seed": "1",
            "--max-examples": "20",
            "--generation-database": "none",
            "--suppress-health-check": "all",
            "--request-timeout": str(PATIENCE),
            "--max-redirects": "0",
        }
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{signer.root}schema/"]
        run = subprocess.run(
            [*command, *(part for option in options.items() for part in option)],
            cwd=tmp_path,
            env={**os.environ, "NO_PROXY": "127.0.0.1", "PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
            timeout=4 * PATIENCE,
        )
        operations = sum(map(len, signer.get("schema/").json()["paths"].values()))
    print(run.stdout, run.stderr)
    assert run.returncode == 0
    assert f"Tested: {operations}\n" in run.stdout
    lab.run("verify")
