"""How long each large action holds the write lock. Run in the installation's own process."""

import time
from contextlib import contextmanager
from decimal import Decimal
from statistics import median
from unittest.mock import patch

from django.db import transaction
from django.utils import timezone

from samples import models
from samples.accounts.models import User
from samples.services import backlog, base
from samples.services.bench.grid.sheet import Heading
from samples.services.bench.grid.storing import store_sheet
from samples.services.equipment import cans, oven
from samples.services.grid_rows import MOST_ROWS, TypedRow
from samples.services.importing import import_file
from samples.services.importing.undo import undo_import
from samples.services.records import methods, orders, projects, sample_log, samples, specimens
from samples.services.records.weighings import Weighed
from samples.services.review import decisions
from tests.bench.scale import sheets
from tests.bench.scale.table import line

PAGE = 120


@contextmanager
def holds():
    """The seconds of each hold inside, to the end of its commit."""
    seconds, lock = [], base._lock

    def timed(*arguments):
        lock(*arguments)
        start = time.perf_counter()
        # The first of the callbacks, so that the work which others do is not counted.
        transaction.on_commit(lambda: seconds.append(time.perf_counter() - start))

    with patch.object(base, "_lock", timed):
        yield seconds


def _project(code):
    return projects.create_project(actor=None, values={"code": code})


def _grid(**cells):
    return [
        TypedRow(dict(zip(sheets.GRID_COLUMNS, row, strict=True)) | cells) for row in sheets.rows(MOST_ROWS)
    ]


def _usual_save():
    boring = projects.create_boring(actor=None, project_id=_project("BENCH").pk, values={"name": "B"})
    rows = [{"reference": f"S-{number}", "top_m": Decimal(number)} for number in range(sheets.PER_BORING)]
    logged = samples.create_samples(actor=None, boring_id=boring.pk, rows=rows)
    masses = {"tare": Weighed.parse("30.11"), "wet": Weighed.parse("150.27")}
    with holds() as seconds:
        for sample in logged:
            specimens.start_specimen(actor=None, sample_id=sample.pk, values={}, **masses)
    return median(seconds)


def _actions(rows):
    """Each is measured from one `yield` to the next, which names it."""
    engineer, now = User.objects.create_user("engineer", role="engineer"), timezone.now()
    by = {"actor": None, "version": None}
    made = import_file(actor=None, project_code="LARGE", name="large.csv", content=sheets.csv_of(rows))
    yield "import the project"
    large = models.Project.objects.get(code="LARGE")
    projects.update_project(project_id=large.pk, values={"default_gs": Decimal("2.7")}, **by)
    yield "change its default Gs"
    projects.update_boring(boring_id=large.borings.first().pk, values={"name": "Renamed"}, **by)
    yield "rename a boring"
    methods.update_method(method_id=large.method_id, values={"name": "Renamed"}, **by)
    yield "edit its method"
    undo_import(actor=None, import_id=made.import_id, reason="Measured")
    yield "undo its import"
    paper = _project("PAPER")
    store_sheet(actor=None, project_id=paper.pk, heading=Heading(), rows=_grid())
    yield f"save a grid of {MOST_ROWS} tests"
    page = list(paper.samples.filter(attention=0).values_list("pk", flat=True)[:PAGE])
    samples.supply_basis(actor=None, sample_ids=page, values={"gs": Decimal("2.66")})
    yield f"give {PAGE} samples a Gs"
    clean = models.Test.objects.select_related("sample__result").filter(sample__in=page, sample__attention=0)
    decisions.approve(actor=engineer, seen={test.pk: test.digest for test in clean})
    yield "approve them"
    orders.order_tests(actor=None, sample_ids=page, values={"kind": "limits"})
    yield "order a test on each"
    drying = Heading(stay={"in_at": now})
    tests = store_sheet(actor=None, project_id=_project("OVEN").pk, heading=drying, rows=_grid(dry=""))
    yield "save the grid with oven times"
    oven.unload_oven(actor=None, specimen_ids=[test.pk for test in tests])
    yield "take its cans out of the oven"
    boring = projects.create_boring(actor=None, project_id=_project("LOG").pk, values={"name": "B"})
    log = [TypedRow({"reference": f"S-{number}", "top_m": str(number)}) for number in range(MOST_ROWS)]
    sample_log.log_samples(actor=None, boring_id=boring.pk, rows=log, common={})
    yield f"log {MOST_ROWS} samples"
    cans.add_run(actor=None, first="N1", last=f"N{cans.LONGEST_RUN}")
    yield f"add a run of {cans.LONGEST_RUN} cans"
    cans.register_tares(actor=None, tares=[cans.Tare(f"C{can}", Decimal(30)) for can in range(MOST_ROWS)])
    yield f"register {MOST_ROWS} tares"


def measure(rows):
    usual = _usual_save()
    line("a usual save", f"{1000 * usual:.0f} ms")
    with holds() as seconds:
        start = time.perf_counter()
        for name in _actions(rows):
            backlog.catch_up()
            longest, whole = max(seconds), time.perf_counter() - start
            line(name, f"{longest:.2f} s", f"{longest / usual:.0f}x", f"done in {whole:.1f} s")
            seconds.clear()
            start = time.perf_counter()
