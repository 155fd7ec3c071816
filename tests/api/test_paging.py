from datetime import timedelta

import pytest
from django.utils import timezone

from samples.models import Container, Import, Method
from samples.services.equipment import cans
from samples.services.importing import apply
from samples.services.importing.undo import undo_import
from samples.services.records import methods, samples, specimens
from tests import building
from tests.api.calling import done
from tests.building import log_sample, run_test

BEGINNING = "1970-01-01T00:00:00Z"
HEADINGS = "Boring,Sample,Depth (m),Can,Tare,Wet + can,Dry + can\n"


def bring_in(rows, **more):
    content = (HEADINGS + rows).encode()
    return apply.import_file(actor=None, project_code="P-1", name="sheet.csv", content=content, **more)


class Mirror:
    """Another program's copy, kept up only by asking what has changed."""

    def __init__(self, api):
        self.api = api
        self.copies = {name: {} for name in ("projects", "borings", "samples", "cans", "results")}
        self.since = dict.fromkeys(self.copies, BEGINNING)

    def catch_up(self):
        count = 0
        for name, copy in self.copies.items():
            for item in self.api.everything(f"{name}/", changed_since=self.since[name], limit=2):
                copy[item["id"]], self.since[name] = item, item["changed_at"]
                count += 1
            assert copy == {item["id"]: item for item in self.api.everything(f"{name}/")}, name
        return count


def test_changed_since_misses_no_kind_of_change_though_the_clock_runs_backwards(
    api, engineer, project, boring, sample, monkeypatch
):
    steps = [
        lambda: api.post("cans/", number="A12"),
        lambda: cans.register_tare(actor=None, number="A12", grams=32),
        lambda: run_test(sample, can="B1"),
        lambda: api.patch(f"projects/{project.pk}/", version=1, default_gs="2.70"),
        lambda: api.patch(f"borings/{boring.pk}/", version=1, name="B-01"),
        lambda: methods.update_method(
            actor=None, method_id=Method.objects.first().pk, values={"name": "Ours"}, version=None
        ),
        lambda: building.approve(engineer, sample),
        lambda: building.reopen(engineer, sample, "Check"),
        lambda: specimens.void_specimen(actor=None, specimen_id=sample.specimens.get().pk, reason="Spilt"),
        lambda: samples.retire_sample(actor=None, sample_id=sample.pk, reason="Spilt"),
        lambda: bring_in("".join(f"B-2,S-{n},{n},C{n},30.00,70.00,6{n}.00\n" for n in range(3))),
        lambda: bring_in("B-2,S-1,1,C1,30.00,70.00,60.50\n", accept_changes=True),
        lambda: undo_import(actor=None, import_id=Import.objects.latest("id").pk, reason="Wrong file"),
        lambda: undo_import(actor=None, import_id=Import.objects.earliest("id").pk, reason="Wrong file"),
        lambda: cans.retire_can(actor=None, container_id=Container.objects.get().pk, reason="Dented"),
    ]
    mirror, now = Mirror(api), timezone.now()
    mirror.catch_up()
    for number, step in enumerate(steps, 1):
        monkeypatch.setattr(timezone, "now", lambda number=number: now - timedelta(seconds=number))
        step()
        assert mirror.catch_up(), f"step {number}"
    assert mirror.catch_up() == 0


def test_an_import_that_was_begun_before_the_last_look_is_not_missed(api, project, monkeypatch):
    mirror, commit = Mirror(api), apply._commit
    elsewhere = done(api.post("projects/", code="P-2"))["id"]

    def commit_after_another_write(*arguments):
        boring = done(api.post("borings/", project=elsewhere, name="B-1"))
        done(api.post("samples/", boring=boring["id"], reference="Meanwhile"))
        mirror.catch_up()
        return commit(*arguments)

    monkeypatch.setattr(apply, "_commit", commit_after_another_write)
    bring_in("B-2,S-1,1,C1,30.00,70.00,60.00\n")
    assert mirror.catch_up() == 3  # its boring, its sample and that sample's result


def test_pages_do_not_shift_when_records_leave_the_list(api, boring):
    logged = [log_sample(boring, f"S-{n}") for n in range(5)]
    first = done(api.get("samples/", state="waiting", limit=2))
    run_test(logged[0])
    rest = api.everything(first["next"])
    assert [each["id"] for each in first["items"] + rest] == [sample.pk for sample in logged]


@pytest.mark.parametrize(
    "name", ["projects", "borings", "samples", "cans", "weighings", "results", "imports", "reports"]
)
def test_a_list_is_one_query_beside_the_token_the_lab_and_the_backlog(
    api, project, name, django_assert_num_queries
):
    bring_in("".join(f"B-{n},S-1,1,C{n},30.00,70.00,60.00\n" for n in range(3)))
    cans.add_run(actor=None, first="A1", last="A3")
    with django_assert_num_queries(4):
        api.get(f"{name}/")
