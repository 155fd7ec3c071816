from decimal import Decimal

import pytest

from samples.models import Boring, Sample, Specimen, VolumeMeasurement, Weighing
from samples.services.errors import Conflict
from samples.services.records import samples, weighings
from samples.services.records.weighings import Weighed
from tests.building import assessment, log_sample, run_test
from tests.services.importing.files import (
    FIRST,
    HEADER,
    SECOND,
    approve,
    bring,
    everything,
    masses,
    named,
    undo,
)

pytestmark = pytest.mark.django_db
IN_OVEN = "B-1,S-2,3.0,A2,30.00,80.00,"
WITH_MORE = f"{HEADER},Gs,Volume (cm3),Date"


def test_it_voids_and_retires_what_only_the_import_made(sample):
    report = bring(FIRST, IN_OVEN, "B-2,S-3,1,A3,30,80,70", "B-3,S-4,1,A4,30,80,70")
    run_test(named("S-4"))
    undo(report)
    assert list(Sample.objects.order_by("id").values_list("reference", "state")) == [
        ("S-1", "waiting"),
        ("S-2", "retired"),
        ("S-3", "retired"),
        ("S-4", "review"),
    ]
    assert list(Boring.objects.filter(retired=True).values_list("name", flat=True)) == ["B-2"]
    assert (len(masses()), Weighing.objects.count()) == (1, 14)
    assert not Specimen.objects.filter(holds_can=True).exists()
    log_sample(sample.boring, "S-2", "3.0")
    with pytest.raises(Conflict, match="already"):
        undo(report)


def test_it_withdraws_what_was_filled_in_and_puts_back_what_was_corrected():
    bring(f"{FIRST},2.69,21.9,2024-03-01", f"{IN_OVEN},,,", header=WITH_MORE)
    before = masses(), assessment(named("S-1")).phases
    rows = f"{FIRST.replace('61.28', '62.18')},2.72,22.5,2024-03-02", f"{SECOND},2.7,25,2024-03-02"
    undo(bring(*rows, header=WITH_MORE, accept=True))
    assert (masses(), assessment(named("S-1")).phases) == before
    assert (named("S-2").state, named("S-2").gs, VolumeMeasurement.objects.count()) == ("testing", None, 1)
    assert named("S-2").specimens.values_list("stage", "holds_can", "tested_on").get() == ("wet", True, None)
    report = bring(*rows, header=WITH_MORE, accept=True)
    assert (report.filled.count, report.corrected.count) == (4, 4)


def test_what_was_changed_again_afterwards_stays():
    bring(IN_OVEN)
    report = bring(SECOND, gs=Decimal("2.7"))
    dry = Weighing.objects.get(kind="dry")
    weighings.correct_weighing(
        actor=None, weighing_id=dry.pk, weighed=Weighed.parse("71.00"), reason="Misread"
    )
    samples.update_sample(actor=None, sample_id=named("S-2").pk, values={"gs": Decimal("2.6")}, version=None)
    undo(report)
    assert (masses(), named("S-2").gs) == ([["30.00", "80.00", "71.00"]], Decimal("2.6"))


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_two_corrections_can_be_undone_in_either_order(order):
    bring(SECOND)
    reports = [bring(f"{IN_OVEN}{dry}", accept=True) for dry in ("71.00", "72.00")]
    for at in order:
        undo(reports[at])
    assert masses() == [["30.00", "80.00", "70.00"]]


def test_it_is_refused_once_anything_in_it_is_approved(engineer):
    first, second = bring(FIRST, IN_OVEN), bring(SECOND)
    approve(engineer, named("S-2"))
    before = everything()
    for report in (first, second):
        with pytest.raises(Conflict, match="approved: B-1 S-2"):
            undo(report)
    assert everything() == before


def test_a_file_imported_again_takes_none_of_the_undone_values():
    undo(bring(FIRST, gs=Decimal("2.2")))
    bring(FIRST)
    assert (named("S-1").gs, Boring.objects.get().retired) == (None, False)
