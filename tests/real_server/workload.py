"""Twenty clients weighing, half of them in the same three cans, while files go in and out."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import requests

from tests.real_server.remote import PATIENCE, Remote, sheet, succeeded

CLIENTS = 20
LARGE, SMALL = 1100, 50  # rows
_MOST_ROUNDS = 60
_MOST_SENDINGS = 50
_GRAMS = {"tare": 30, "wet": 70, "dry": 60}


class Workload:
    """It runs inside a `with` block, and at its end each client finishes the round that it is in."""

    def __init__(self, token, *servers):
        self.token = token
        self._serving, self._ending = threading.Event(), threading.Event()
        self.resume(*servers)
        self.project, self._samples = self.api.log_samples(borings=10, each=6)
        self._exported = succeeded(self.api.upload("OLD", sheet(LARGE))).json()["project"]
        self._serials = count(1)
        self.acknowledged, self.refused, self.interrupted = [], [], []
        self.imported, self.exports = {}, 0

    def pause(self):
        """Before a server goes, so that nothing is sent to a port that is no longer ours."""
        self._serving.clear()

    def resume(self, *servers):
        self._apis = [Remote(server, self.token) for server in servers]
        self.api = self._apis[0]
        self._serving.set()

    def __enter__(self):
        self._pool = ThreadPoolExecutor(CLIENTS + 3)
        self._work = [self._pool.submit(self._repeat, self._weigh, client) for client in range(CLIENTS)]
        self._work += [self._pool.submit(self._repeat, self._import, rows) for rows in (LARGE, SMALL)]
        self._work += [self._pool.submit(self._repeat, self._export, "csv")]
        return self

    def __exit__(self, failure, *_):
        self._ending.set()
        if failure:
            self._apis = []
            self._serving.set()
        self._pool.shutdown()
        for work in () if failure else self._work:
            work.result()

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            for work in self._work:
                if work.done():
                    work.result()  # raises what a client met
            assert time.monotonic() < deadline, "The clients are getting nowhere"
            time.sleep(0.01)

    def _repeat(self, work, argument):
        for turn in range(_MOST_ROUNDS):
            if not self._ending.is_set():
                work(argument, turn)

    def _answered(self, send):
        """Sends again for as long as a server dies before it has answered."""
        serial = next(self._serials)
        for _ in range(_MOST_SENDINGS):
            assert self._serving.wait(PATIENCE)
            try:
                return send(self._apis[serial % len(self._apis)])
            except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
                self.interrupted.append(serial)
        raise AssertionError("No server answers")

    def _weigh(self, client, turn):
        can = f"SHARED {client % 3}" if client % 2 else f"OWN {client}"
        for kind, grams in _GRAMS.items():
            # No two masses are alike, so each tells which request it came from.
            mass = f"{grams}.{next(self._serials):06d}"
            sent = {"can": can, "kind": kind, "mass_g": mass}
            if kind == "tare":
                sent["sample"] = self._samples[(client + CLIENTS * turn) % len(self._samples)]
            answer = self._answered(lambda api, sent=sent: api.weigh(sent["mass_g"], **sent))
            if client % 2 and answer.status_code in (400, 409):  # someone else was first at this can
                self.refused.append(mass)
            else:
                self.acknowledged.append((succeeded(answer).json()["id"], can, kind, mass))

    def _import(self, rows, turn):
        code = f"FILE-{rows}-{turn}"
        done = succeeded(self._answered(lambda api: api.upload(code, sheet(rows)))).json()
        # A sending that was cut off stored all of the file or none of it.
        assert (done["specimens"], done["unchanged"]) in ((rows, 0), (0, rows))
        self.imported[done["project"]] = rows

    def _export(self, kind, turn):
        file = self._answered(lambda api: api.get(f"projects/{self._exported}/export/", kind=kind))
        assert file.text.count("silty CLAY") == LARGE
        self.exports += 1

    def check_what_is_stored(self):
        weighings = self.api.everything("weighings/", project=self.project)
        stored = [(each["id"], each["can"], each["kind"], each["mass_g"]) for each in weighings]
        assert stored == sorted(self.acknowledged)
        files = [each["project"] for each in self.api.everything("imports/")]
        assert sorted(files) == sorted([self._exported, *self.imported])
        for project, rows in self.imported.items():
            assert len(self.api.everything("samples/", project=project, state="review")) == rows


def check_log(lab):
    log = (lab.data / "labsys.log").read_text("utf-8")
    assert "Traceback" not in log and "database is locked" not in log, log[-3000:]
