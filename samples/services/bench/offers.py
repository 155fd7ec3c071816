"""Which test the next can is for: what a sample's label leads to, and whether that still holds."""

from typing import NamedTuple

from django.db.models import QuerySet

from samples.models import Sample, Specimen, Test
from samples.models.prepared import Prepared
from samples.queries.work_list import is_to_do, tests_to_offer, tests_with_cans
from samples.services.errors import Conflict, Refused
from samples.services.intake.changeable import check_live, why_closed, why_retired
from samples.services.intake.fitting import why_no_can
from samples.soil.facts import Purpose
from samples.soil.kinds import KINDS, Kind


class Offer(NamedTuple):
    sample: Sample
    kind: Kind
    test: Test | None  # from `tests_to_offer`; without one, the first can makes it
    cans: int  # the test's, or else the sample's, that are not void


class Offers(NamedTuple):
    choices: list[Offer]  # the likeliest first
    sure: bool  # that the first is meant


def takes_several_cans(kind: Kind) -> bool:
    """As a rule. The bench then stays with the test."""
    return KINDS[kind].purpose != Purpose.NATURAL


def offer_of(test: Test) -> Offer:
    return Offer(test.sample, Kind(test.kind), test, vars(test)["cans"])


def _check_open(test: Test | None, sample_id: int) -> Test:
    if test is None or test.sample_id != sample_id or test.external:
        raise Conflict("The sample has no such test for the bench.", field="test")
    if test.approval_id:
        raise Conflict(
            f"{test.label} is approved. For another can, order another test on the sample’s page, "
            "or have an engineer reopen this one.",
            field="test",
        )
    if why := why_closed(test):
        raise Conflict(why if why.endswith(".") else f"{why}.", field="test")
    return test


def _live_cans(sample_id: int, test_id: int | None = None) -> QuerySet[Specimen]:
    cans = Specimen.objects.filter(sample=sample_id, void_reason="")
    return cans if test_id is None else cans.filter(test=test_id)


def named_offer(sample_id: int, test_id: int) -> Offer:
    return offer_of(_check_open(tests_to_offer().filter(pk=test_id).first(), sample_id))


def offers_for(sample_id: int, kind: Kind | None = None) -> Offers:
    """A sample's open tests. With no `kind` at hand, a moisture test that waits is taken unasked."""
    sample = Sample.objects.select_related("boring__project").filter(pk=sample_id).first()
    if sample is None:
        raise Refused(f"No sample has the barcode #{sample_id}.", field="can")
    check_live(sample)
    tests, wanted = list(tests_to_offer().filter(sample=sample).order_by("id")), kind or Kind.MOISTURE
    own = [test for test in tests if test.state in Test.OPEN and not test.external]
    own.sort(key=lambda test: (test.kind != wanted, not is_to_do(test), test.priority))
    choices, alike = [offer_of(test) for test in own], [test for test in own if test.kind == wanted]
    if alike:
        return Offers(choices, len(alike if kind else own) == 1 or sum(map(is_to_do, alike)) == 1)
    if why := why_no_can(sample, tests, KINDS[wanted].purpose):
        if not own:
            raise Conflict(f"{why} Tests are ordered on the sample’s page.", field="can")
        return Offers(choices, len(own) == 1 and not kind)
    new = Offer(sample, wanted, None, _live_cans(sample_id).count())
    return Offers([new, *choices] if kind else [*choices, new], not own or (len(own) == 1 and not kind))


@Prepared
def _test_with_cans(test_id: int) -> QuerySet[Test]:
    return tests_with_cans().filter(pk=test_id)


def check_as_offered(sample_id: int, test_id: int | None, kind: Kind, cans_seen: int | None) -> None:
    """The field of a refusal is "test" if it takes no can now, and "sample" if it has gained one."""
    if test_id is None:
        sample = Sample.objects.select_related("boring__project").get(pk=sample_id)
        if why := why_retired(sample) or why_no_can(sample, list(sample.tests.all()), KINDS[kind].purpose):
            raise Conflict(why, field="test")
        count = _live_cans(sample_id).count()
    else:
        test = _check_open(_test_with_cans.first(test_id), sample_id)
        count = vars(test)["cans"]
    if cans_seen is not None and count > cans_seen:
        last = _live_cans(sample_id, test_id).latest("id")
        raise Conflict(
            f"Someone weighed in {last.sample.label} meanwhile, as {last} of its {last.test}.", field="sample"
        )
