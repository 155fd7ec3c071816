from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction

from samples.models import AuditEntry, Weighing, triggers
from samples.queries.history import history
from samples.services.errors import CanInUse, Conflict, Forbidden, Refused
from samples.services.intake.stages import holder_of
from samples.services.receipts import once
from samples.services.records import specimens, weighings
from samples.services.records.weighings import WITHDRAWN, Kind, Weighed
from tests.building import assessment, codes, log_sample, run_test


def state(sample):
    sample.refresh_from_db()
    return sample.state


def weigh_dry(specimen, text, actor=None):
    return weighings.weigh(actor=actor, specimen_id=specimen.pk, kind=Kind.DRY, weighed=Weighed.parse(text))


def correct(weighing, weighed, reason="Misread", actor=None):
    return weighings.correct_weighing(actor=actor, weighing_id=weighing.pk, weighed=weighed, reason=reason)


def test_a_test_goes_from_waiting_to_review(sample, technician):
    assert state(sample) == "waiting"
    specimen = run_test(sample, dry=None, can="A12", actor=technician)
    assert (state(sample), holder_of("a 12"), codes(sample)) == ("testing", specimen, [])
    weigh_dry(specimen, "61,28", technician)
    assert (state(sample), holder_of("A12")) == ("review", None)
    assert round(assessment(sample).phases.w, 4) == Decimal("39.1547")
    assert assessment(sample).facts.specimens[0].tested_by == "technician"


def test_digits_are_kept_as_typed(sample):
    run_test(sample, wet="100,10")
    wet = Weighing.objects.get(kind="wet")
    assert (wet.text, str(wet.grams)) == ("100,10", "100.10")


@pytest.mark.parametrize(
    ("masses", "code"),
    [({"tare": None}, "tare-missing"), ({"wet": "61.28", "dry": "72.49"}, "dry-above-wet")],
)
def test_impossible_masses_are_saved_and_flagged_and_give_no_number(sample, masses, code):
    specimen = run_test(sample, **masses)
    assert specimen.weighings.filter(kind="dry").exists()
    assert codes(sample) == [code]
    assert assessment(sample).phases.w is None


def test_a_correction_keeps_the_first_value_and_says_who_and_why(sample, technician):
    wrong = run_test(sample, dry="16.28", can="A12").weighings.get(kind="dry")
    right = correct(wrong, Weighed.parse("61.28"), "Digits exchanged", technician)
    assert right.replaces == wrong
    assert round(assessment(sample).phases.w, 2) == Decimal("39.15")
    entry = history(sample)[0]
    assert (entry.actor_name, entry.reason) == ("technician", "Digits exchanged")
    assert entry.changes == [["Dry + can", "16.28 g", "61.28 g"]]


def test_a_corrected_first_drying_does_not_become_the_last(sample):
    specimen = run_test(sample, dry="62.00")
    first = specimen.weighings.get(kind="dry")
    weigh_dry(specimen, "61.28")
    correct(first, Weighed.parse("61.29"))
    assert [mass.text for mass in assessment(sample).facts.specimens[0].dries] == ["61.29", "61.28"]


def test_a_correction_needs_a_reason_and_the_standing_weighing(sample):
    dry = run_test(sample).weighings.get(kind="dry")
    with pytest.raises(Refused, match="reason"):
        correct(dry, Weighed.parse("61.30"), " ")
    correct(dry, Weighed.parse("61.30"))
    with pytest.raises(Conflict, match=r"61\.30"):
        correct(dry, Weighed.parse("61.31"))


def test_withdrawing_the_dry_mass_opens_the_test_again(sample):
    specimen = run_test(sample, can="A12")
    correct(specimen.weighings.get(kind="dry"), WITHDRAWN, "Wrong can")
    assert (state(sample), holder_of("A12")) == ("testing", specimen)
    weigh_dry(specimen, "60.00")
    assert [mass.text for mass in assessment(sample).facts.specimens[0].dries] == ["60.00"]


def test_a_can_has_one_holder_until_it_is_voided(boring, sample):
    first = run_test(sample, dry=None, can="A-12")
    other = log_sample(boring, "S-2")
    with pytest.raises(CanInUse, match="P-1 B-1 S-1"):
        run_test(other, dry=None, can="a12")
    assert not other.specimens.exists()
    specimens.void_specimen(actor=None, specimen_id=first.pk, reason="Dropped")
    assert state(sample) == "waiting"
    assert run_test(other, dry=None, can="a12").holds_can


def test_a_viewer_may_not_weigh(sample, viewer):
    with pytest.raises(Forbidden):
        run_test(sample, actor=viewer)


def test_a_request_sent_twice_is_done_once(sample):
    specimen = run_test(sample, dry=None)

    def send(text):
        return once(key="k", request=text, work=lambda: weigh_dry(specimen, text).pk)

    (first, repeated), (second, repeated_now) = send("61.28"), send("61.28")
    assert (first, repeated, repeated_now) == (second, False, True)
    with pytest.raises(Conflict):
        send("61.29")
    assert specimen.weighings.filter(kind="dry").count() == 1


@pytest.mark.parametrize(
    ("model", "change"), [(Weighing, {"grams": Decimal(1)}), (AuditEntry, {"reason": "x"})]
)
def test_the_database_refuses_to_change_permanent_records(sample, model, change):
    run_test(sample)
    assert triggers.missing(connection) == []
    with pytest.raises(IntegrityError, match="permanent"), transaction.atomic():
        model.objects.update(**change)
    with (
        pytest.raises(IntegrityError, match="permanent"),
        transaction.atomic(),
        connection.cursor() as cursor,
    ):
        cursor.execute(f"DELETE FROM {model._meta.db_table}")
