"""Short ways to make records through the real services."""

from decimal import Decimal

from samples.models import Result
from samples.services.records import samples, specimens
from samples.services.records.weighings import Weighed

PASSWORD = "a long test password"


def log_sample(boring, reference, top=None, **values):
    values = {"reference": reference, "top_m": top and Decimal(top), **values}
    return samples.create_sample(actor=None, boring_id=boring.pk, values=values)


def run_test(sample, tare="32.65", wet="72.49", dry="61.28", *, actor=None, **values):
    """The reference masses, unless others or None are given."""
    return specimens.start_specimen(
        actor=actor,
        sample_id=sample.pk,
        values=values,
        tare=tare and Weighed.parse(tare),
        wet=wet and Weighed.parse(wet),
        dries=[Weighed.parse(dry)] if dry else [],
        despite_repeat=True,
    )


def assessment(sample):
    return Result.objects.get(pk=sample.pk).assessment


def codes(sample):
    return [flag.code for flag in assessment(sample).all_flags()]
