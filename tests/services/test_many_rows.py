"""An action on many rows holds the lock briefly because its statements do not grow with them."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from samples.models import AuditEntry, Container, Import, Sample, Specimen
from samples.services import backlog, verify
from samples.services.bench.grid.sheet import Heading
from samples.services.bench.grid.storing import store_sheet
from samples.services.equipment import cans, oven
from samples.services.errors import Unavailable
from samples.services.grid_rows import TypedRow
from samples.services.importing import apply, import_file, undo, watch
from samples.services.records import samples
from tests.building import assessment, log_sample


def statements(work):
    with CaptureQueriesContext(connection) as queries:
        work()
    return len(queries)


def sheet(project, boring, count, **heading):
    cells = {
        "boring": boring,
        "tare": "32.65",
        "wet": "72.49",
        "dry": "" if heading else "61.28",
        "gs": "2.7",
    }
    rows = [TypedRow(cells | {"sample": f"S-{n}", "can": f"{boring}{n}"}) for n in range(count)]
    return store_sheet(actor=None, project_id=project.pk, heading=Heading(**heading), rows=rows)


def csv(boring, count):
    rows = (f"{boring},S-{n},{n},32.65,{72.49 + n:.2f},{61.28 + n * 0.7:.2f}" for n in range(count))
    return "\n".join(["boring,sample,depth_m,tare_g,wet_plus_can_g,dry_plus_can_g", *rows]).encode()


def test_a_grid_of_new_samples(project):
    few, many = statements(lambda: sheet(project, "A", 5)), statements(lambda: sheet(project, "B", 50))
    assert many <= few + 1
    last = Sample.objects.latest("id")
    assert (last.label, last.state, last.gs) == ("B S-49", "review", Decimal("2.7"))
    assert round(assessment(last).phases.w, 2) == Decimal("39.15")
    history = AuditEntry.objects.filter(record_type="sample", record_id=last.pk).order_by("id")
    assert [entry.action for entry in history] == [
        "Logged the sample",
        "Started a can",
        *["Weighed can B49"] * 3,
    ]
    assert list(verify.mismatches()) == []


def test_a_grid_of_new_borings_keeps_its_text(project):
    text = "Clay\twith \\N, “ø”\n\\.\n100% 'soft'"
    cells = {"sample": "S-1", "tare": "32.65", "wet": "72.49", "dry": "61.28", "description": text}
    rows = [
        TypedRow(cells | {"boring": f"B-{n // 2}", "depth": str(n), "sample": f"S-{n}"}) for n in range(50)
    ]
    store_sheet(actor=None, project_id=project.pk, heading=Heading(), rows=rows)
    stored = project.samples.order_by("id").values_list("boring__name", "reference", "description")
    assert list(stored) == [(f"B-{n // 2}", f"S-{n}", text) for n in range(50)]
    entry = AuditEntry.objects.get(record_type="boring", record_id=project.borings.get(name="B-24").pk)
    assert (entry.action, entry.changes) == ("Added the boring", [["Name", "", "B-24"]])
    backlog.catch_up()
    assert list(verify.mismatches()) == []


def test_taking_cans_out_of_the_oven(project):
    def unloading(boring, count):
        tests = sheet(project, boring, count, stay={"in_at": timezone.now() - timedelta(hours=20)})
        return statements(lambda: oven.unload_oven(actor=None, specimen_ids=[test.pk for test in tests]))

    assert unloading("B", 50) <= unloading("A", 5) + 1
    assert Specimen.objects.filter(dryings__out_at__isnull=False, holds_can=True).count() == 55


def test_a_list_of_tares(db):
    def registering(prefix, count):
        tares = [cans.Tare(f"{prefix}{number}", Decimal("30.12")) for number in range(count)]
        return statements(lambda: cans.register_tares(actor=None, tares=tares))

    assert registering("A", 5) >= registering("B", 50)
    assert Container.objects.filter(tares__grams=Decimal("30.12")).count() == 55


@pytest.fixture
def meanwhile(monkeypatch):
    """Runs some work each time that an import has been planned, and says whether the lock was held."""

    def install(work):
        locked, commit, depth = [], apply._commit, len(connection.atomic_blocks)

        def disturbed(*arguments):
            locked.append(len(connection.atomic_blocks) > depth)
            work(len(locked))
            return commit(*arguments)

        monkeypatch.setattr(apply, "_commit", disturbed)
        return locked

    return install


def test_work_in_another_boring_does_not_disturb_an_import(project, boring, meanwhile):
    locked = meanwhile(lambda count: log_sample(boring, f"S-{count}"))
    import_file(actor=None, project_code=project.code, name="a.csv", content=csv("B-2", 3))
    assert (locked, project.samples.count()) == ([False], 4)


def test_a_large_import_that_is_always_disturbed_gives_up_rather_than_take_the_lock(
    project, boring, meanwhile, monkeypatch
):
    monkeypatch.setattr(watch, "SHORT_WORK", 2)
    locked = meanwhile(lambda count: log_sample(boring, f"Other {count}"))
    with pytest.raises(Unavailable, match="Nothing was changed"):
        import_file(actor=None, project_code=project.code, name="a.csv", content=csv(boring.name, 3))
    assert (locked, Import.objects.count()) == ([False] * 3, 0)


def test_an_undo_is_planned_again_if_one_of_its_samples_changes(project, monkeypatch):
    made = import_file(actor=None, project_code=project.code, name="a.csv", content=csv("B-2", 3))
    first, plan, plans = project.samples.earliest("id"), undo._Undoing.plan, []

    def disturbed(*arguments):
        plans.append(plan(*arguments))
        samples.update_sample(actor=None, sample_id=first.pk, values={"description": "Clay"}, version=None)

    monkeypatch.setattr(undo._Undoing, "plan", disturbed)
    undo.undo_import(actor=None, import_id=made.import_id, reason="Wrong file")
    assert (len(plans), project.samples.filter(retired=False).count()) == (2, 0)
    assert (backlog.outdated_ids(), list(verify.mismatches())) == (set(), [])
