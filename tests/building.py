"""Short ways to make records through the real services."""

from decimal import Decimal

from samples.models import Result, Test
from samples.services.records import orders, samples, specimens
from samples.services.records.weighings import Weighed
from samples.services.review import decisions

PASSWORD = "a long test password"


def log_sample(boring, reference, top=None, **values):
    values = {"reference": reference, "top_m": top and Decimal(top), **values}
    return samples.create_sample(actor=None, boring_id=boring.pk, values=values)


def run_test(sample, tare="32.65", wet="72.49", dry="61.28", *, actor=None, test=None, **values):
    """The reference masses, unless others or None are given."""
    return specimens.start_specimen(
        actor=actor,
        sample_id=sample.pk,
        values=values,
        test_id=test and test.pk,
        tare=tare and Weighed.parse(tare),
        wet=wet and Weighed.parse(wet),
        dries=[Weighed.parse(dry)] if dry else [],
        despite_repeat=True,
    )


def assessment(sample):
    return Result.objects.get(pk=sample.pk).assessment


def codes(sample):
    return [flag.code for flag in assessment(sample).all_flags()]


def only_test(sample, **lookups):
    return Test.objects.exclude(state="cancelled").get(sample=sample.pk, **lookups)


def seen(*shown, **lookups):
    """What a page that shows these samples' tests sends with a decision."""
    tests = Test.objects.filter(sample__in=[sample.pk for sample in shown], **lookups)
    return {test.pk: test.digest for test in tests.exclude(state="cancelled")}


def approve(engineer, *shown, **lookups):
    decisions.approve(actor=engineer, seen=seen(*shown, **lookups))


def reopen(engineer, sample, reason="A query", **lookups):
    decisions.reopen(actor=engineer, test_id=only_test(sample, **lookups).pk, reason=reason)


def order(sample, kind, **values):
    values = {"kind": kind, **values}
    return orders.order_tests(actor=None, sample_ids=[sample.pk], values=values, another=True).tests[0]
