"""What the bench reads: the tared cans, and a sample's neighbours in depth."""

import re
from itertools import islice

from django.db.models import Exists, OuterRef, Q, QuerySet

from samples.models import Drying, Sample, Specimen, Test, Weighing
from samples.models.prepared import Prepared
from samples.models.results import decode
from samples.models.site import NO_DEPTH
from samples.soil.results import Assessment

_BARCODE = re.compile(r"#(\d{1,17})", re.ASCII)
_NEARBY = 6  # samples read on each side, of which some may have no w yet


def scanned_sample_id(text: str) -> int | None:
    """A sample's barcode is # and its id."""
    match = _BARCODE.fullmatch(text.strip())
    return int(match[1]) if match else None


def tared_tests(*, project_id: int | None = None, boring_id: int | None = None) -> QuerySet[Specimen]:
    """Those that wait for their wet mass, oldest first. A row with no can and no tare is not one."""
    weighed = Exists(Weighing.objects.filter(specimen=OuterRef("pk")))
    tests = Specimen.objects.filter(
        Q(holds_can=True) | Q(weighed | Q(net=True), can=""),
        stage=Specimen.Stage.TARED,
        sample__boring__retired=False,
        sample__boring__project__retired=False,
    ).exclude(test__state__in=(Test.State.APPROVED, Test.State.CANCELLED))
    if project_id is not None:
        tests = tests.filter(sample__project=project_id)
    if boring_id is not None:
        tests = tests.filter(sample__boring=boring_id)
    return tests.select_related("sample__boring__project", "sample__result", "test").order_by("id")


@Prepared
def with_result(specimen_id: int) -> QuerySet[Specimen]:
    specimens = Specimen.objects.select_related("sample__boring__project", "sample__result", "test")
    return specimens.filter(pk=specimen_id)


def _bodies(boring_id: int, *conditions: Q) -> QuerySet[Sample, str | None]:
    samples = Sample.objects.filter(*conditions, boring=boring_id, retired=False)
    return samples.order_by("sort_depth", "id").values_list("result__body", flat=True)


@Prepared
def _above(boring_id: int, depth: float, sample_id: int) -> QuerySet[Sample, str | None]:
    before = Q(sort_depth__lt=depth) | Q(id__lt=sample_id)
    return _bodies(boring_id, before, Q(sort_depth__lte=depth)).reverse()[:_NEARBY]


@Prepared
def _below(boring_id: int, depth: float, sample_id: int) -> QuerySet[Sample, str | None]:
    after = Q(sort_depth__gt=depth) | Q(id__gt=sample_id)
    return _bodies(boring_id, after, Q(sort_depth__gte=depth, sort_depth__lt=NO_DEPTH))[:_NEARBY]


def _with_w(bodies: list[str | None]) -> list[Assessment]:
    assessments = map(decode, filter(None, bodies))
    return list(islice((found for found in assessments if found.phases.w is not None), 2))


def neighbours(sample: Sample) -> tuple[list[Assessment], list[Assessment]]:
    """The nearest two with a w above the sample and below it, each pair from the top down."""
    if sample.sort_depth == NO_DEPTH:
        return [], []
    place = sample.boring_id, sample.sort_depth, sample.pk
    return _with_w(_above(*place))[::-1], _with_w(_below(*place))


def last_oven(specimen_id: int) -> int | None:
    """The oven of the can's latest stay, if that is known and still in use."""
    stay = Drying.objects.filter(specimen=specimen_id).select_related("oven").order_by(*Drying.IN_TURN).last()
    return stay.oven.pk if stay and stay.oven and not stay.oven.retired else None
