import random

from tests.real_server.workload import CLIENTS, LARGE, Workload, check_log

KILLS = 20


def test_twenty_clients_an_import_and_an_export_lose_and_double_nothing(lab, token):
    with lab.start() as server:
        with Workload(token, server) as load:
            load.wait_until(
                lambda: (
                    len(load.acknowledged) >= 10 * CLIENTS
                    and load.exports
                    and LARGE in list(load.imported.values())
                )
            )
        assert load.refused, "the clients never met at a can"
        assert not load.interrupted
        load.check_what_is_stored()
    check_log(lab)
    lab.run("verify")


def test_twenty_kills_under_that_load_lose_and_double_nothing(lab, token):
    chance, server = random.Random(1), lab.start()
    try:
        with Workload(token, server) as load:
            for _ in range(KILLS):
                enough = len(load.acknowledged) + chance.randint(1, 30)
                load.wait_until(lambda enough=enough: len(load.acknowledged) >= enough)
                load.pause()
                server.kill()
                server = lab.start()
                load.resume(server)
        assert len(load.interrupted) >= KILLS
        load.check_what_is_stored()
    finally:
        server.kill()
    check_log(lab)
    lab.run("verify")
