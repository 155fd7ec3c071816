"""A compaction test, field samples and limits whose results can be worked in the head."""

from decimal import Decimal

from samples.models import ReportedResult, Test
from samples.services.intake.moulds import FullMould
from samples.services.records import referrals, specimens
from samples.services.records.weighings import Weighed
from samples.services.refresh import refresh
from samples.services.review import decisions
from tests.building import log_sample, only_test, order, run_test

# Symmetrical, so the peak is the middle point: 1.80 Mg/m³ at 14 %.
POINTS = (("10", "1.70"), ("12", "1.77"), ("14", "1.80"), ("16", "1.77"), ("18", "1.70"))
# 1 / (0.8 / 1.80 + 0.2 / 2.65) = 1.9234 Mg/m³, at 0.8 × 14 + 0.2 × 2 = 11.6 %
OVERSIZE = {"oversize_pct": Decimal(20), "oversize_gs": Decimal("2.65"), "oversize_w": Decimal(2)}


def curve(boring, reference="Bulk", points=POINTS, *, dried=True, **particulars):
    sample = log_sample(boring, reference)
    test = order(sample, "compaction", **particulars)
    for w, dry in points:
        full = 4000 + 10 * Decimal(dry) * (100 + Decimal(w))
        specimens.start_specimen(
            actor=None,
            sample_id=sample.pk,
            test_id=test.pk,
            values={},
            tare=Weighed.parse("20.00"),
            wet=Weighed.parse(f"{120 + Decimal(w):.2f}"),
            dries=[Weighed.parse("120.00")] if dried else [],
            mould=FullMould(full, empty_g=Decimal(4000), volume_cm3=Decimal(1000)),
            despite_repeat=True,
        )
    return test


def field(boring, reference="F-1", w="15", dry="1.71", **values):
    """100 cm³ of it, or a jar where `dry` is None."""
    sample, solids = log_sample(boring, reference, **values), 100 * Decimal(dry or 1)
    can = run_test(sample, "20.00", f"{20 + solids * (1 + Decimal(w) / 100):.2f}", f"{20 + solids:.2f}")
    if dry:
        specimens.set_volume(
            actor=None, specimen_id=can.pk, values={"kind": "typed", "volume_cm3": Decimal(100)}
        )
    return sample


def refer(test, *samples, **more):
    ids = [sample.pk for sample in samples]
    return referrals.refer_samples(actor=None, sample_ids=ids, test_id=test and test.pk, **more)


def limits(sample):
    """LL 50 and PL 20."""
    test = order(sample, "limits")
    for _ in range(2):
        run_test(sample, "20.00", "50.00", "40.00", test=test, blows=25)
        run_test(sample, "20.00", "44.00", "40.00", test=test, limit="plastic")
    return test


def theirs(sample, **values):
    """Another laboratory's result. Returns the test that holds it."""
    Test.objects.get_or_create(
        sample=sample, external=True, defaults={"project": sample.project, "priority": 0, "implied": True}
    )
    ReportedResult.objects.create(sample=sample, **values)
    refresh([sample.pk])
    return only_test(sample, external=True)


def sign(engineer, *tests):
    """Whatever their warnings."""
    for pk in (test.pk for test in tests):
        for code in {
            flag.code for flag in Test.objects.get(pk=pk).assessment.all_flags() if not flag.accepted
        }:
            seen = {pk: Test.objects.get(pk=pk).digest}
            decisions.accept_warning(actor=engineer, seen=seen, code=code, reason="Seen")
        decisions.approve(actor=engineer, seen={pk: Test.objects.get(pk=pk).digest})
