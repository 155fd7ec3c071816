"""Putting one thing right must not leave another wrong."""

import csv
import io
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from samples.models import Sample, Specimen
from samples.queries.dossiers import dossier
from samples.reports.export import export
from samples.services.bench import desk
from samples.services.equipment import cans, instruments, oven
from samples.services.errors import Refused
from samples.services.records import lab, projects, samples, specimens, weighings
from samples.services.records.weighings import WITHDRAWN, Weighed
from tests.building import assessment, codes, log_sample, run_test
from tests.formats.ags4.files import group, keys_in
from tests.services.importing.files import FIRST, approve, bring, bring_file, named, undo
from tests.services.test_refresh import profile

pytestmark = pytest.mark.django_db


def dry_again(test, mass):
    desk.weigh_out(actor=None, specimen_id=test.pk, dry=Weighed.parse(mass))
    test.refresh_from_db()
    return test.stage, test.holds_can, Sample.objects.get(pk=test.sample_id).state


def test_a_test_finishes_although_a_dry_mass_before_its_last_stay_was_withdrawn(sample):
    test = run_test(sample, dry="65.00", can="A1")
    oven.load_oven(actor=None, specimen_ids=[test.pk])
    first = test.weighings.get(kind="dry")
    weighings.correct_weighing(actor=None, weighing_id=first.pk, weighed=WITHDRAWN, reason="Wrong can")
    assert dry_again(test, "61.28") == ("out", False, "review")


def test_a_test_finishes_although_the_import_of_an_earlier_dry_mass_was_undone():
    bring(FIRST.removesuffix("61.28"))
    report, test = bring(FIRST), Specimen.objects.get()
    oven.load_oven(actor=None, specimen_ids=[test.pk])
    undo(report)
    assert dry_again(test, "61.20") == ("out", False, "review")


@pytest.mark.parametrize(
    ("typed_tare", "right_can", "w", "flags"),
    [(None, "A21", 25, []), (None, "X9", None, ["tare-missing"]), ("20.00", "X9", 20, [])],
)
def test_the_registers_tare_follows_a_corrected_can_number(sample, typed_tare, right_can, w, flags):
    cans.register_tare(actor=None, number="A12", grams=Decimal("20.00"))
    cans.register_tare(actor=None, number="A21", grams=Decimal("30.00"))
    test = run_test(sample, typed_tare, "80.00", "70.00", can="A12")
    specimens.update_specimen(actor=None, specimen_id=test.pk, values={"can": right_can}, version=1)
    assert (assessment(sample).phases.w, codes(sample)) == (w, flags)


def test_a_sample_from_ags4_goes_out_in_the_boring_that_it_was_moved_to(project):
    rows = [["BH1", "1.50", "1", "U", "", "20"], ["BH1", "2.50", "2", "U", "", "21"]]
    rows.append(["BH2", "3.50", "3", "U", "", "22"])
    bring_file(group("LNMC", {"LNMC_MC": "%"}, *rows).encode(), "site.ags")
    own = projects.create_boring(actor=None, project_id=project.pk, values={"name": "TP9"})
    run_test(log_sample(own, "4", "4.50"))
    for reference, boring in (("1", own), ("2", named("3").boring)):
        samples.update_sample(
            actor=None, sample_id=named(reference).pk, values={"boring": boring}, version=None
        )
    located = {key[2]: key[0] for key in keys_in(export(dossier(project), ".ags").content)}
    assert located == {"1": "TP9", "2": "BH2", "3": "BH2", "4": "TP9"}


def test_a_renamed_boring_stays_one_boring_with_its_approved_samples(project, boring, engineer):
    for sample in profile(boring, 8):
        approve(engineer, sample)
    projects.update_boring(actor=None, boring_id=boring.pk, values={"name": "B-7"}, version=1)
    late = log_sample(boring, "S-late", "4.5")
    run_test(late, "31.50", "191.50", "131.50", tested_on=date(2020, 1, 1))  # 60 % among 37 to 41 %
    assert codes(late) == ["outlier"]
    found = dossier(project)
    rows = csv.DictReader(io.StringIO(export(found, ".csv").content.decode("utf-8-sig")))
    assert {row["Boring"] for row in rows} == {"B-7"}
    assert {key[0] for key in keys_in(export(found, ".ags").content)} == {"B-7"}


@pytest.mark.parametrize("day", [date(26, 3, 4), timezone.localdate() + timedelta(days=30)])
def test_a_mistyped_date_is_refused(boring, sample, day):
    with pytest.raises(Refused, match=str(day)):
        log_sample(boring, "S-2", sampled_on=day)
    with pytest.raises(Refused, match=str(day)):
        run_test(sample, tested_on=day)


def test_a_date_that_is_due_may_be_in_the_future_but_not_in_the_year_26():
    instruments.create_oven(actor=None, values={"name": "A", "check_due": date(2126, 3, 4)})
    with pytest.raises(Refused, match="four digits"):
        instruments.create_oven(actor=None, values={"name": "B", "check_due": date(26, 3, 4)})


def test_a_setting_too_large_for_either_database_is_refused():
    with pytest.raises(Refused, match="32,767"):
        lab.update_lab(actor=None, values={"tare_valid_days": 999_999_999_999})
