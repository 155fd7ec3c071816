"""Pages, searches and saves over HTTP on the real server. Each takes turns with the floor page."""

import http.client
import json
import random
import sys
import time
from collections import defaultdict
from contextlib import contextmanager
from statistics import median
from urllib.parse import urlencode, urlsplit
from uuid import uuid4

from tests.bench.scale import sheets
from tests.bench.scale.table import against, heading, line
from tests.servers import Installation, installation

ROUNDS = 60
FLOOR, WET, DRY = "floor page", "save a wet mass", "save a dry mass"
PAGES = ("Today", "oven", "review", "register", "project", "boring", "sample")
TARGETS = {WET: 8, DRY: 8, "find a can": 6, "find the start of a name": 6, "any other search": 15}
TARGETS |= dict.fromkeys(PAGES, 15)
FACTS = """
import json
from samples.accounts.models import User
from samples.models import Sample, Test
last = Sample.objects.filter(state="review", attention=0).exclude(project__code="Today").latest("id")
waiting = Test.objects.filter(state="waiting").order_by("id").values_list("sample", "id")
print(json.dumps({"person": User.objects.get(username="visitor").pk, "waiting": list(waiting),
                  "project": last.project_id, "boring": last.boring_id, "sample": last.pk}))
"""


class Visitor:
    """One kept-alive connection, with a client light enough not to pad the floor."""

    def __init__(self, lab, server):
        cookies = server.sign_in("visitor").cookies
        self.headers = {
            "Cookie": "; ".join(f"{name}={value}" for name, value in cookies.items()),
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

    def test_a_sample(self):
        sample, test = self.facts["waiting"].pop(0)
        can = sample % 200
        _, wet, dry = sheets.masses(self.chance, can, self.chance.gauss(0.3, 0.01))
        entry = {"person": self.facts["person"], "key": uuid4().hex, "mass": f"{wet:.2f}"}
        saved = self.ask(
            WET,
            "/bench/save/weigh-in/",
            entry | {"sample": sample, "test": test, "can": f"C{can}", "cans": 0},
        )
        entry |= {"key": uuid4().hex, "mass": f"{dry:.2f}", "specimen": json.loads(saved)["test"]["id"]}
        self.ask(DRY, "/bench/save/weigh-out/", entry | {"dries": 0})

    def tour(self):
        pages = {
            "find a can": "/search/?q=c12",
            "find the start of a name": "/search/?q=s-1",
            "any other search": "/search/?q=peat",
            "Today": "/",
            "oven": "/oven/",
            "review": "/review/",
            "register": "/register/?dated=ordered",
            **{name: f"/{name}s/{self.facts[name]}/" for name in ("project", "boring", "sample")},
        }
        for name, path in pages.items():
            self.ask(FLOOR, "/floor/")
            self.ask(name, path)

    def save_at_intervals(self, most, wanted=lambda: True):
        """The median of dry masses, with the pauses of a bench between them."""
        self.seconds.clear()
        while len(self.seconds[DRY]) < most and wanted():
            self.test_a_sample()
            time.sleep(0.2)
        return median(self.seconds[DRY])

    def during_export(self):
        """The median of saves while the newest project's workbook is made, and just before."""
        usual = self.save_at_intervals(30)
        job = self.ask("export", f"/projects/{self.facts['project']}/download/workbook/", status=302)

        def running():
            return b"<progress" in self.ask("progress", job)

        during = self.save_at_intervals(60, running)
        while running():
            time.sleep(0.5)
        return during, usual

    def medians(self):
        return {name: median(times) for name, times in self.seconds.items()}


def _backup_of(size, keep):
    backup = keep / f"laboratory-{size}.zip"
    if not backup.exists():
        lab = Installation(keep / f"building-{size}")
        lab.add_user("engineer", "engineer")
        lab.python(f"from tests.bench.scale import laboratory; laboratory.build({size})")
        lab.run("backup", backup)
    return backup


@contextmanager
def _serving(folder, database, backup):
    with installation(folder / backup.stem, database) as lab:
        lab.run("restore", backup)
        lab.command = [sys.executable, "-m", "tests.bench.scale.with_floor"]
        with lab.start() as server:
            lab.add_user("visitor", "engineer", server)
            yield lab, server


def measure(folder, database, samples, rows, keep):
    backups = [_backup_of(size, keep) for size in (1000, samples)]
    with _serving(folder, database, backups[0]) as first, _serving(folder, database, backups[1]) as second:
        visitors = Visitor(*first), Visitor(*second)
        for _ in range(ROUNDS):
            for visitor in visitors:
                visitor.tour()
                visitor.test_a_sample()
        small, large = (visitor.medians() for visitor in visitors)
        heading(f"{samples:,} samples on {database}: median, against the floor, against 1,000 samples")
        for name, most in {FLOOR: None, **TARGETS}.items():
            growth = against(large[name] / small[name], 1.5 if name in PAGES else None)
            line(name, f"{1000 * large[name]:.1f} ms", against(large[name] / large[FLOOR], most), growth)

        (folder / "large.csv").write_bytes(sheets.csv_of(rows))
        second[0].run("import", folder / "large.csv", "--project", "LARGE")
        visitor = Visitor(*second)
        for _ in range(ROUNDS // 3):
            visitor.tour()
        crowded = visitor.medians()
        heading(f"With one more project, of {rows:,} samples, all waiting for review")
        for name in PAGES:
            line(name, f"{1000 * crowded[name]:.1f} ms", against(crowded[name] / crowded[FLOOR], 15))
        during, usual = visitor.during_export()
        line("save during its export, against usual", f"{1000 * during:.1f} ms", against(during / usual, 2))
