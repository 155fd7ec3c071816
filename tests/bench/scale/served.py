"""Pages, searches and saves over HTTP on the real server. Each takes turns with the floor page."""

import http.client
import json
import random
import sys
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date
from statistics import median
from urllib.parse import urlencode, urlsplit
from uuid import uuid4

from tests.bench.scale import sheets
from tests.bench.scale.table import against, heading, line
from tests.servers import Installation, installation

ROUNDS = 60
FLOOR, WET, DRY = "floor page", "save a wet mass", "save a dry mass"
PAGES = ("Today", "oven", "review", "register", "project", "boring", "sample")
PAGES += ("project's profile", "boring's profile", "weigh in", "weigh out")
PAGES += ("register with its totals", "profile with its units")  # a large page fetches these afterwards
TARGETS = {WET: 6, DRY: 6, "find a can": 6, "find the start of a name": 6, "any other search": 15}
TARGETS |= dict.fromkeys(PAGES, 15)
JARS = 2000  # to weigh during the large changes
FACTS = """
import json
from samples.accounts.models import User
from samples.models import Project, Sample, Test
last = Sample.objects.filter(state="review", attention=0, project__code__startswith="P-").latest("id")
waiting = Test.objects.filter(state="waiting").order_by("id").values_list("sample", "id")
print(json.dumps({"person": User.objects.get(username="visitor").pk, "waiting": list(waiting),
                  "empty": Project.objects.filter(code="Paper").values_list("pk", flat=True).first(),
                  "project": last.project_id, "boring": last.boring_id, "sample": last.pk}))
"""
CROWD = """
from tests.bench.scale import laboratory
laboratory.tested_project("P-LARGE", {rows})
laboratory.waiting_project("Tomorrow", {jars})
laboratory.projects.create_project(actor=None, values={{"code": "Paper"}})
"""
NEW_GS = """
import time
from decimal import Decimal
from samples.models import Outdated
from samples.services.records.projects import update_project
update_project(actor=None, project_id={project}, values={{"default_gs": Decimal("2.7")}}, version=None)
while Outdated.objects.exists():  # the server works them off
    time.sleep(1)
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
            **{
                f"{name}'s profile": f"/{name}s/{self.facts[name]}/profile/" for name in ("project", "boring")
            },
            "weigh in": "/weigh-in/",
            "weigh out": "/weigh-out/",
            "register with its totals": "/register/?dated=ordered&whole=1",
            "profile with its units": f"/projects/{self.facts['project']}/profile/?whole=1",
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

    def slowest_during(self, work):
        self.seconds.clear()
        with ThreadPoolExecutor() as pool:
            working = pool.submit(work)
            while not working.done() and self.facts["waiting"]:
                self.test_a_sample()
                time.sleep(0.1)
            working.result()
        return max(self.seconds[WET] + self.seconds[DRY])

    def store_grid(self):
        rows = [dict(zip(sheets.GRID_COLUMNS, row, strict=True)) for row in sheets.rows(sheets.GRID_ROWS)]
        fields = {"rows": json.dumps(rows), "action": "save", "key": uuid4().hex}
        fields |= {"tested_on": date.today(), "tested_by": "Technician"}
        self.ask("grid", f"/sheet/?project={self.facts['empty']}", fields)

    def during_export(self):
        """The median of saves while the newest project's workbook is made."""
        job = self.ask("export", f"/projects/{self.facts['project']}/download/workbook/", status=302)

        def running():
            return b"<progress" in self.ask("progress", job)

        during = self.save_at_intervals(60, running)
        while running():
            time.sleep(0.5)
        return during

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


def _crowded(lab, server, rows, small_lab):
    lab.python(CROWD.format(rows=rows, jars=JARS))
    visitor, small = Visitor(lab, server), Visitor(*small_lab)
    for _ in range(ROUNDS // 3):
        visitor.tour()
        small.tour()
    crowded, alone = visitor.medians(), small.medians()
    heading(f"With one more project, of {rows:,} samples, all waiting for review")
    for name in PAGES:
        ratios = against(crowded[name] / crowded[FLOOR], 15), against(crowded[name] / alone[name], 1.5)
        line(
            name, f"{1000 * crowded[name]:.1f} ms", *ratios, f"first {1000 * visitor.seconds[name][0]:.0f} ms"
        )


def _during_large_changes(lab, server, rows):
    visitor, other = Visitor(lab, server), Visitor(lab, server)
    usual = visitor.save_at_intervals(30)
    heading(f"Saves during large changes, against a usual one of {1000 * usual:.1f} ms")
    during = visitor.during_export()
    line("median, during an export", f"{1000 * during:.1f} ms", against(during / usual, 2))
    (lab.folder / "large.csv").write_bytes(sheets.csv_of(rows))
    changes = {
        "a change of default Gs": lambda: lab.python(NEW_GS.format(**visitor.facts)),
        f"a grid of {sheets.GRID_ROWS} rows": other.store_grid,
        "an import": lambda: lab.run("import", lab.folder / "large.csv", "--project", "IMPORTED"),
    }
    for name, work in changes.items():
        other.connection.close()  # the server may have dropped it as idle
        start = time.perf_counter()
        slowest = visitor.slowest_during(work)
        done = f"done in {time.perf_counter() - start:.0f} s"
        line(f"slowest, during {name}", f"{1000 * slowest:.0f} ms", against(slowest / usual, 40), done)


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
        _crowded(*second, rows, first)
        _during_large_changes(*second, rows)
