"""Samples whose tests differ in every way that a document must tell apart."""

from decimal import Decimal

from samples.models import Method
from samples.services.records.cancelling import cancel_tests
from tests.building import approve, log_sample, only_test, order, run_test
from tests.formats.ags4.files import group
from tests.services.importing.files import bring_file


def mixed_site(boring, engineer):
    """Each sample's reference says what it has. Every can has a tare of 20 g and holds 100 g of dry soil."""

    def logged(reference, top):
        return log_sample(boring, reference, top, gs=Decimal("2.7"), gs_measured=True, saturated=True)

    def can(sample, name, w, **more):
        return run_test(sample, "20.00", f"{120 + Decimal(w):.2f}", "120.00", can=name, **more)

    both = logged("Both", "1")  # a draft limits can, weighed before the approved moisture one
    can(both, "L1", "55", test=order(both, "limits"), blows=25)
    can(both, "M1", "30")
    approve(engineer, both, kind="moisture")

    twice = logged("Twice", "2")  # means of 31.2 %, approved, and 33.4 % by another method, a draft
    can(twice, "A1", "31.0")
    can(twice, "A2", "31.4")
    approve(engineer, twice)
    again = order(twice, "moisture", method=Method.objects.get(name="ASTM D2216 B"))
    can(twice, "B1", "33.2", test=again)
    can(twice, "B2", "33.6", test=again)

    shared = logged("Shared", "3")  # ours is approved, and another laboratory's is not
    can(shared, "S1", "32")
    key = [boring.name, "3.00", "Shared", "", ""]
    theirs = group("LNMC", {"SPEC_REF": "", "LNMC_MC": "%", "LNMC_LAB": ""}, ["1", "35", "Quay lab"], key=key)
    bring_file((group("SAMP", {}, [], key=key) + theirs).encode(), "theirs.ags")
    approve(engineer, shared, external=False)

    idle = logged("Idle", "4")
    cancel_tests(actor=None, test_ids=[only_test(idle).pk], reason="Not needed")
    logged("Waiting", "5")
    return both, twice, shared
