"""The oven board: every can between its wet weighing and its dry one."""

from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from functools import cache

from django.db.models import Q, QuerySet
from django.utils import timezone

from samples.models import Drying as Stay
from samples.models import Lab, Method, OvenReading, Sample, Specimen, Test, Weighing
from samples.models.prepared import Replanned
from samples.queries.records import with_samples
from samples.soil.checks.drying import oven_range
from samples.soil.facts import Drying
from samples.soil.flags import Code, Flag
from samples.soil.oven_time import known_end, least_hours, progress
from samples.soil.wording import counted, some_of

MOST_CANS = 1000
OVERDUE_AFTER = timedelta(hours=24)  # past its ready time
_LATELY = 200
_MOST_APPROVED = 60  # named after a reading: a full oven, since no flag leads to them
_OF_THE_OVEN = (Code.OVEN_TEMPERATURE, Code.TIMES_CONFLICT)


class Status(StrEnum):
    """In the order of the board."""

    OVERDUE = "overdue"
    READY = "ready"
    COOLING = "cooling"  # out of the oven, and not yet weighed
    DRYING = "drying"
    NOT_LOADED = "not-loaded"  # weighed wet; nobody recorded it going in


@dataclass(frozen=True)
class BoardCan:
    specimen: Specimen  # read with its test, sample, boring and project
    status: Status
    since: datetime | None  # into the oven, out of it if cooling, or weighed wet if not loaded
    ready_at: datetime | None  # dry enough, or cool enough if cooling; None if not loaded
    hours: Decimal  # the least for its method and soil
    method: str
    oven: str = ""
    again: bool = False  # back in after a dry weighing
    short: bool = False  # came out before its least time
    flags: tuple[Flag, ...] = ()  # about the oven, and not accepted


@dataclass(frozen=True)
class Board:
    cans: list[BoardCan]
    more: bool  # there are more than MOST_CANS

    @property
    def counts(self) -> Counter[Status]:
        return Counter(can.status for can in self.cans)


def _board_can(specimen: Specimen, lab: Lab, now: datetime) -> BoardCan:
    assessment = specimen.sample.result.assessment
    sample = assessment.facts
    test, result = next(pair for pair in assessment.by_specimen() if pair[0].id == specimen.pk)
    hours, method = least_hours(sample, test.method), (test.method or sample.method).name
    if (dried := progress(sample, test, now)) is None:
        return BoardCan(specimen, Status.NOT_LOADED, test.wet.at if test.wet else None, None, hours, method)
    stay = test.dryings[-1]
    since = stay.in_at.astimezone(UTC)
    ready_at = max(now + dried.left, since)
    short = stay.out_at is not None and dried.short
    flags = tuple(flag for flag in result.flags if flag.code in _OF_THE_OVEN and not flag.accepted)
    if stay.out_at:
        status, since = Status.COOLING, stay.out_at.astimezone(UTC)
        ready_at = since + timedelta(minutes=lab.cooling_minutes)
    elif now < ready_at:
        status = Status.DRYING
    else:
        status = Status.OVERDUE if now > ready_at + OVERDUE_AFTER else Status.READY
    return BoardCan(
        specimen, status, since, ready_at, hours, method, stay.oven, stay.dries_before > 0, short, flags
    )


@cache
def _newest(most: int) -> Replanned[[str], Specimen]:
    specimens = Specimen.objects.select_related("test").order_by("-id")
    return Replanned(lambda stage: specimens.filter(stage=stage)[:most])


def oven_board(lab: Lab, now: datetime | None = None) -> Board:
    """Of too many cans, those in an oven and then the newest are kept."""
    now, newest = now or timezone.now(), _newest(MOST_CANS + 1)
    specimens = newest(Specimen.Stage.DRYING.value) + newest(Specimen.Stage.WET.value)
    cans = [_board_can(specimen, lab, now) for specimen in with_samples(specimens[:MOST_CANS])]
    order = list(Status)
    cans.sort(key=lambda can: (order.index(can.status), can.ready_at or now, can.specimen.pk))
    return Board(cans, len(specimens) > MOST_CANS)


def stays_around(reading: OvenReading) -> QuerySet[Stay]:
    """Those that a temperature may count for."""
    stays = Stay.objects.filter(oven=reading.oven_id, in_at__lte=reading.at)
    # Where nobody unloaded the oven, a stay lasts until a dry weighing.
    dried_later = Q(
        specimen__weighings__kind=Weighing.Kind.DRY, specimen__weighings__weighed_at__gte=reading.at
    )
    not_unloaded = Q(out_at=None) & (Q(specimen__stage=Specimen.Stage.DRYING) | dried_later)
    return stays.filter(Q(out_at__gte=reading.at) | not_unloaded)


def _fits(reading: OvenReading) -> dict[Specimen, bool]:
    """Whether it is in range, for each test that was in the oven then, approved or not."""
    near = Stay.objects.filter(pk__in=stays_around(reading).values("pk"), specimen__void_reason="")
    near = near.exclude(specimen__sample__state=Sample.State.RETIRED)
    near = near.select_related("specimen__test")
    stays, fits = list(near.order_by("-specimen")[:MOST_CANS])[::-1], {}
    with_samples([stay.specimen for stay in stays])
    for stay in stays:
        sample = stay.specimen.sample.result.assessment.facts
        test = next(test for test in sample.specimens if test.id == stay.specimen_id)
        until = known_end(stay.in_at, stay.out_at, stay.dries_before, [dry.at for dry in test.dries])
        if until is None or reading.at <= until:
            low, high = oven_range(test, test.method or sample.method)
            fits[stay.specimen] = low <= reading.celsius <= high
    return fits


def reading_fault(reading: OvenReading) -> str:
    """What is wrong with a temperature for the cans that it counts for, or with none, for any method."""
    fits = _fits(reading)
    if outside := [test for test in fits if not fits[test]]:
        approved = [test for test in outside if test.test.approval_id]
        said = [f"That is out of range for {counted(len(outside), 'can')} in it."]
        if flagged := [str(test) for test in outside if test not in approved]:
            said.append(f"Now flagged: {some_of(flagged)}.")
        if approved:
            names = [f"{test.sample.boring.project} {test.sample.label} ({test})" for test in approved]
            said.append(f"Already approved, and so not flagged: {some_of(names, _MOST_APPROVED)}.")
            said.append("An engineer must reopen each.")
        return " ".join([*said, "If it was misread, void it on the oven’s page."])
    methods = Method.objects.filter(retired=False)
    if fits or any(method.oven_min_c <= reading.celsius <= method.oven_max_c for method in methods):
        return ""
    return "That is outside the range of every method. No can is recorded as being in this oven then."


def lately_finished() -> list[tuple[Specimen, Drying | None]]:
    """The latest tests that were weighed out here and are not approved, each with its last stay."""
    finished = Specimen.objects.filter(stage=Specimen.Stage.OUT, source_import=None)
    latest = finished.select_related("test").order_by("-id")[:_LATELY]
    found = []
    for specimen in with_samples(list(latest)):
        if specimen.test.state in Test.OPEN:
            tests = specimen.sample.result.assessment.facts.specimens
            stays = next(test.dryings for test in tests if test.id == specimen.pk)
            found.append((specimen, stays[-1] if stays else None))
    return found
