"""Pages, searches and saves over HTTP on the real server. Each kind takes turns with the floor page."""

import http.client
import json
import random
import time
from collections import defaultdict
from statistics import median
from urllib.parse import urlencode, urlsplit
from uuid import uuid4

from tests.bench.scale import sheets

ROUNDS = 60
FLOOR, WET, DRY = "floor page", "save a wet mass", "save a dry mass"
DURING_EXPORT = "save a dry mass during an export"
FACTS = """
import json
from labsys.accounts.models import User
from samples.models import Sample
last = Sample.objects.filter(state="review", attention=0).latest("id")
waiting = Sample.objects.filter(state="waiting").order_by("id").values_list("id", flat=True)
print(json.dumps({"person": User.objects.get(username="engineer").pk, "waiting": list(waiting),
                  "project": last.project_id, "boring": last.boring_id, "sample": last.pk}))
"""


class Visitor:
    """One kept-alive connection, with a client light enough not to pad the floor."""

    def __init__(self, lab, server):
        cookies = server.sign_in("engineer").cookies
        self.headers = {"Cookie": "; ".join(f"{name}={value}" for name, value in cookies.items())}
        self.headers |= {
            "X-CSRFToken": cookies["csrftoken"],
            "Content-Type": "application/x-www-form-urlencoded",
        }
        self.connection = http.client.HTTPConnection(urlsplit(server.url).netloc, timeout=120)
        self.facts, self.chance = json.loads(lab.python(FACTS)), random.Random(2)
        self.seconds = defaultdict(list)

    def ask(self, name, path, fields=None, status=200):
        start = time.perf_counter()
        self.connection.request("POST" if fields else "GET", path, fields and urlencode(fields), self.headers)
        answer = self.connection.getresponse()
        body = answer.read()
        self.seconds[name].append(time.perf_counter() - start)
        assert answer.status == status, (path, answer.status, body[:300])
        assert not body.startswith(b'{"refused"'), body
        return body if status == 200 else answer.headers["Location"]

    def test_a_sample(self, wet_name=WET, dry_name=DRY):
        sample = self.facts["waiting"].pop(0)
        can = sample % 200
        _, wet, dry = sheets.masses(self.chance, can, self.chance.gauss(0.3, 0.01))
        entry = {"person": self.facts["person"], "key": uuid4().hex, "mass": f"{wet:.2f}"}
        saved = self.ask(
            wet_name, "/bench/save/weigh-in/", entry | {"sample": sample, "can": f"C{can}", "tests": 0}
        )
        entry |= {
            "key": uuid4().hex,
            "mass": f"{dry:.2f}",
            "specimen": json.loads(saved)["test"]["id"],
            "dries": 0,
        }
        self.ask(dry_name, "/bench/save/weigh-out/", entry)

    def tour(self):
        pages = {
            "find a can": "/search/?q=c12",
            "find the start of a name": "/search/?q=s-1",
            "any other search": "/search/?q=peat",
            "Today": "/",
            "oven": "/oven/",
            "review": "/review/",
            **{name: f"/{name}s/{self.facts[name]}/" for name in ("project", "boring", "sample")},
        }
        for name, path in pages.items():
            self.ask(FLOOR, "/floor/")
            self.ask(name, path)
        self.test_a_sample()

    def during_export(self, project_id):
        job = self.ask("start an export", f"/projects/{project_id}/download/workbook/", status=302)
        while self.facts["waiting"] and b"<progress" in self.ask("progress", job):
            self.test_a_sample("save a wet mass during an export", DURING_EXPORT)
            time.sleep(0.1)
        for _ in range(1200):
            if b"<progress" not in self.ask("progress", job):
                break
            time.sleep(0.5)

    def medians(self):
        return {name: median(times) for name, times in self.seconds.items()}
