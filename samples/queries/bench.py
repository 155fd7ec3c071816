"""What the bench reads: the tared cans, and a sample's neighbours in depth."""

import re
from itertools import islice

from django.db.models import Exists, OuterRef, Q, QuerySet

from samples.models import Drying, Sample, Specimen, Test, Weighing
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


def neighbours(sample: Sample) -> tuple[list[Assessment], list[Assessment]]:
    """The nearest two with a w above the sample and below it, each pair from the top down."""
    depth = sample.sort_depth
    if depth == NO_DEPTH:
        return [], []
    boring = Sample.objects.filter(boring=sample.boring_id, retired=False).order_by("sort_depth", "id")
    above = boring.filter(Q(sort_depth__lt=depth) | Q(id__lt=sample.pk), sort_depth__lte=depth).reverse()
    below = boring.filter(
        Q(sort_depth__gt=depth) | Q(id__gt=sample.pk), sort_depth__gte=depth, sort_depth__lt=NO_DEPTH
    )

    def with_w(side: QuerySet[Sample]) -> list[Assessment]:
        assessments = map(decode, filter(None, side.values_list("result__body", flat=True)[:_NEARBY]))
        return list(islice((found for found in assessments if found.phases.w is not None), 2))

    return with_w(above)[::-1], with_w(below)


def last_oven(specimen_id: int) -> int | None:
    """The oven of the can's latest stay, if that is known and still in use."""
    stay = Drying.objects.filter(specimen=specimen_id).select_related("oven").order_by(*Drying.IN_TURN).last()
    return stay.oven.pk if stay and stay.oven and not stay.oven.retired else None
