"""What another connection does in the last moment before an import takes the lock."""

from pathlib import Path

import pytest
from django.db import IntegrityError, connection

from samples.accounts.models import User
from samples.models import Import, Project, Sample, Specimen, Weighing
from samples.services.base import writing
from samples.services.importing import ahead, apply, import_file
from samples.services.records import projects, samples, weighings
from samples.services.records.weighings import Weighed
from samples.services.verify import mismatches
from tests.api.calling import Api
from tests.api.test_paging import Mirror
from tests.building import log_sample, run_test
from tests.clock import Clock
from tests.services.elsewhere import elsewhere
from tests.services.importing.files import FIRST, HEADER, bring, bring_file, everything, masses, named, sheet

pytestmark = pytest.mark.django_db(transaction=True)
IN_NEW_BORING = "B-2,T-1,3.0,A2,30.00,80.00,70.00"
FIRST_MASSES, NEW_MASSES = ["32.65", "72.49", "61.28"], ["30.00", "80.00", "70.00"]


@pytest.fixture
def last_moment(monkeypatch):
    """Has some work done once, when all that can be written without the lock has been. Keeps its outcome."""

    def install(work):
        outcomes = []

        def once():
            if not outcomes:
                outcomes.append(None)
                outcomes[0] = work()

        def interrupted(write_ahead):
            if connection.vendor == "sqlite":
                once()
            return writing(lambda: (write_ahead(), once()))

        monkeypatch.setattr(apply, "writing", interrupted)
        return outcomes

    return install


@pytest.fixture
def meanwhile(last_moment):
    return lambda work: last_moment(lambda: elsewhere(work))


def counts():
    return [table.objects.count() for table in (Import, Sample, Specimen, Weighing)]


def test_rows_go_ahead_on_postgresql_and_nobody_sees_them(boring, last_moment):
    seen = last_moment(lambda: (counts(), elsewhere(counts)))
    bring(FIRST, IN_NEW_BORING)
    # Not the sample of the stored boring, whose name someone else could take.
    own = [1, 1, 2, 6] if connection.vendor == "postgresql" else [0, 0, 0, 0]
    assert seen == [(own, [0, 0, 0, 0])]
    assert (counts(), masses()) == ([1, 2, 2, 6], [FIRST_MASSES, NEW_MASSES])


def test_every_unique_key_of_a_row_that_goes_ahead_is_its_own():
    # A new specimen holds no can yet, and its weighings replace none. A new sample is not approved.
    left_empty = {"samples_specimen": ["can_key"], "samples_weighing": ["replaces_id"]}
    left_empty["samples_sample"] = ["approval_id"]
    with connection.cursor() as cursor:
        for table, (owner, _) in ahead.OWNERS.items():
            name = table._meta.db_table
            for about in connection.introspection.get_constraints(cursor, name).values():
                if about["unique"] and about["columns"] != left_empty.get(name):
                    assert {owner, "id"} & set(about["columns"]), (name, about)


@pytest.mark.parametrize("row", [FIRST, IN_NEW_BORING])
def test_the_same_file_in_another_tab_is_stored_once(boring, meanwhile, row):
    meanwhile(lambda: bring(row))
    assert bring(row).specimens == 0
    assert counts() == [1, 1, 1, 3]


def test_a_project_of_the_same_code_is_taken_for_its_own(meanwhile):
    meanwhile(lambda: projects.create_project(actor=None, values={"code": "P-1", "name": "Levee"}))
    bring(FIRST)
    assert (Project.objects.get().name, counts()) == ("Levee", [1, 1, 1, 3])


def test_what_its_rows_name_can_be_renamed(project, sample, technician, meanwhile):
    def rename():
        by = {"actor": None, "version": None}
        projects.update_project(project_id=project.pk, values={"code": "P-2"}, **by)
        projects.update_boring(boring_id=sample.boring_id, values={"name": "B-9"}, **by)
        samples.update_sample(sample_id=sample.pk, values={"reference": "S-9"}, **by)
        with writing():
            User.objects.filter(pk=technician.pk).update(username="bench")

    meanwhile(rename)
    import_file(actor=technician, project_code="P-1", name="a.csv", content=sheet(FIRST, IN_NEW_BORING))
    assert set(Specimen.objects.values_list("sample__project__code", flat=True)) == {"P-1"}
    assert (counts(), list(mismatches())) == ([1, 3, 2, 6], [])


def test_a_mass_that_it_would_correct_can_be_corrected(meanwhile):
    bring(FIRST)
    dry, weighed = Weighing.objects.get(kind="dry"), Weighed.parse("61.82")
    meanwhile(
        lambda: weighings.correct_weighing(actor=None, weighing_id=dry.pk, weighed=weighed, reason="Misread")
    )
    bring(FIRST.replace("61.28", "61.82"), IN_NEW_BORING, accept=True)
    assert (masses(), counts()) == ([["32.65", "72.49", "61.82"], NEW_MASSES], [2, 2, 2, 7])


def test_the_bench_keeps_a_can_that_it_takes_meanwhile(sample, meanwhile):
    started = meanwhile(lambda: run_test(sample, dry=None, can="A2"))
    bring(IN_NEW_BORING.removesuffix("70.00"), IN_NEW_BORING.replace("T-1,3.0,A2", "T-2,4.0,A3"))
    assert (list(Specimen.objects.filter(holds_can=True)), counts()) == (started, [1, 3, 3, 7])


@pytest.mark.parametrize(("pace", "seconds"), [(0, -60), (0, 0), (1, 0), (1, 60)])
def test_changed_since_misses_no_sample_whenever_another_is_saved(
    boring, viewer, meanwhile, monkeypatch, pace, seconds
):
    clock, write_new = Clock(monkeypatch), ahead.ImportBatch._write_new
    mirror = Mirror(Api(viewer))

    def slowly(*arguments):
        clock.step(seconds=pace)
        write_new(*arguments)

    def save_and_look():
        clock.step(seconds=seconds)
        log_sample(boring, "Meanwhile")
        mirror.catch_up()

    monkeypatch.setattr(ahead.ImportBatch, "_write_new", slowly)
    meanwhile(save_and_look)
    bring(IN_NEW_BORING)
    assert mirror.catch_up() == 3  # its boring, its sample and that sample's result
    log_sample(boring, "Later")
    assert mirror.catch_up() == 2
    assert named("Meanwhile").changed_at < named("T-1").changed_at < named("Later").changed_at


def test_a_fault_under_the_lock_takes_back_what_went_ahead(boring, monkeypatch):
    def fail(_):
        raise IntegrityError

    before = everything()
    monkeypatch.setattr(apply, "take_free_cans", fail)
    with pytest.raises(IntegrityError):
        bring(FIRST, IN_NEW_BORING)
    assert everything() == before


def test_a_row_that_names_a_missing_record_is_still_refused(project, monkeypatch):
    add, before = ahead.ImportBatch.add, everything()

    def losing_specimens(batch, record):
        if not isinstance(record, Specimen):
            add(batch, record)

    monkeypatch.setattr(ahead.ImportBatch, "add", losing_specimens)
    with pytest.raises(IntegrityError):
        bring(IN_NEW_BORING)
    assert everything() == before


def test_volumes_and_other_laboratories_results_go_with_their_samples(project):
    bring(f"{IN_NEW_BORING},25.0", header=f"{HEADER},Volume (cm3)")
    assert str(Specimen.objects.get().volume.volume_cm3) == "25.0"
    content = (Path(__file__).parents[3] / "fixtures" / "ags" / "qualified_results.ags").read_bytes()
    made = Import.objects.get(pk=bring_file(content, "job.ags").import_id)
    assert (bytes(made.content), made.reported.exists()) == (content, True)
