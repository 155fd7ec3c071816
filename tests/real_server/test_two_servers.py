"""Two servers with a data folder each, which share nothing but PostgreSQL."""

import hashlib
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.real_server.remote import Remote, succeeded
from tests.real_server.workload import CLIENTS, Workload, check_log
from tests.servers import SUITE_ON_SQLITE, Installation

pytestmark = pytest.mark.skipif(SUITE_ON_SQLITE, reason="Several servers need PostgreSQL")


@pytest.fixture
def other_lab(lab, tmp_path):
    return Installation(tmp_path / "other", lab.database_url)


def test_one_run_from_tare_to_report_with_each_weighing_sent_to_both_at_once(lab, other_lab, token):
    signing = lab.token("engineer")
    with lab.start() as first, other_lab.start() as second, ThreadPoolExecutor(2) as pool:
        benches = [Remote(first, token), Remote(second, token)]
        project, samples = benches[0].log_samples(borings=6)
        for kind, mass in {"tare": "32.65", "wet": "72.49", "dry": "61.28"}.items():
            for sample in samples:
                sent = {"can": f"A{sample}", "kind": kind, "mass_g": mass, "sample": sample}
                sendings = [pool.submit(bench.weigh, f"{kind} {sample}", **sent) for bench in benches]
                one, two = (succeeded(sending.result()) for sending in sendings)
                assert one.json()["id"] == two.json()["id"]
                assert {each.headers["Idempotent-Replayed"] for each in (one, two)} == {"true", "false"}
        assert len(benches[1].everything("weighings/")) == 3 * len(samples)
        for result in benches[0].everything("results/"):
            assert result["values"]["w"]["text"] == "39.2"
            Remote(second, signing).post(f"results/{result['id']}/approval/", digest=result["digest"])
        report = Remote(first, signing).post("reports/", project=project, number="R1")
        first.kill()
        pdf = benches[1].get(f"reports/{report['id']}/pdf/").content
        assert hashlib.sha256(pdf).hexdigest() == report["sha256"]
    other_lab.run("verify")


def test_twenty_clients_that_change_servers_at_every_request(lab, other_lab, token):
    with lab.start() as first, other_lab.start() as second:
        with Workload(token, first, second) as load:
            load.wait_until(lambda: len(load.acknowledged) >= 10 * CLIENTS)
        load.check_what_is_stored()
    check_log(lab)
    check_log(other_lab)
    lab.run("verify")
