"""The oven board: every can between its wet weighing and its dry one."""

from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from enum import StrEnum

from django.utils import timezone

from samples.models import Lab, Sample, Specimen
from samples.soil.checks.drying import FURTHER_DRYING, least_hours, stay_length
from samples.soil.facts import Drying, SpecimenFacts

MOST_CANS = 1000
OVERDUE_AFTER = timedelta(hours=24)  # past its ready time
_LATELY = 200


class Status(StrEnum):
    """In the order of the board."""

    OVERDUE = "overdue"
    READY = "ready"
    COOLING = "cooling"  # out of the oven, and not yet weighed
    DRYING = "drying"
    NOT_LOADED = "not-loaded"  # weighed wet; nobody recorded it going in


@dataclass(frozen=True)
class BoardCan:
    specimen: Specimen  # read with its sample, boring and project
    status: Status
    since: datetime | None  # into the oven, out of it if cooling, or weighed wet if not loaded
    ready_at: datetime | None  # dry enough, or cool enough if cooling; None if not loaded
    hours: Decimal  # the least for its method and soil
    method: str
    oven: str = ""
    again: bool = False  # back in after a dry weighing
    short: bool = False  # came out before its least time


@dataclass(frozen=True)
class Board:
    cans: list[BoardCan]
    more: bool  # there are more than MOST_CANS

    @property
    def counts(self) -> Counter[Status]:
        return Counter(can.status for can in self.cans)


def _dried_before(test: SpecimenFacts) -> timedelta:
    """In the stays before the last."""
    return sum((stay_length(test, stay) or timedelta() for stay in test.dryings[:-1]), timedelta())


def _board_can(specimen: Specimen, lab: Lab, now: datetime) -> BoardCan:
    sample = specimen.sample.result.assessment.facts
    test = next(test for test in sample.specimens if test.id == specimen.pk)
    hours, method = least_hours(sample, test.method), (test.method or sample.method).name
    if not test.dryings:
        return BoardCan(specimen, Status.NOT_LOADED, test.wet.at if test.wet else None, None, hours, method)
    stay = test.dryings[-1]
    again = stay.dries_before > 0
    # After a dry weighing it is constant mass, not the hours, that shows a soil to be dry.
    needed = FURTHER_DRYING if again else timedelta(hours=float(hours)) - _dried_before(test)
    since = stay.in_at.astimezone(UTC)
    ready_at = since + max(needed, timedelta())
    short = stay.out_at is not None and stay.out_at < ready_at
    if stay.out_at:
        status, since = Status.COOLING, stay.out_at.astimezone(UTC)
        ready_at = since + timedelta(minutes=lab.cooling_minutes)
    elif now < ready_at:
        status = Status.DRYING
    else:
        status = Status.OVERDUE if now > ready_at + OVERDUE_AFTER else Status.READY
    return BoardCan(specimen, status, since, ready_at, hours, method, stay.oven, again, short)


def oven_board(lab: Lab, now: datetime | None = None) -> Board:
    """Two queries. Of too many cans, those in an oven and then the newest are kept."""
    now = now or timezone.now()
    newest = Specimen.objects.select_related("sample__boring__project", "sample__result").order_by("-id")
    specimens: list[Specimen] = []
    for stage in (Specimen.Stage.DRYING, Specimen.Stage.WET):
        specimens += newest.filter(stage=stage)[: MOST_CANS + 1 - len(specimens)]
    cans = [_board_can(specimen, lab, now) for specimen in specimens[:MOST_CANS]]
    order = list(Status)
    cans.sort(key=lambda can: (order.index(can.status), can.ready_at or now, can.specimen.pk))
    return Board(cans, len(specimens) > MOST_CANS)


def lately_finished() -> list[tuple[Specimen, Drying | None]]:
    """The latest tests that were weighed out here and are not approved, each with its last stay."""
    finished = Specimen.objects.filter(stage=Specimen.Stage.OUT, source_import=None)
    latest = finished.select_related("sample__boring__project", "sample__result").order_by("-id")[:_LATELY]
    found = []
    for specimen in latest:
        if specimen.sample.state not in (Sample.State.APPROVED, Sample.State.RETIRED):
            tests = specimen.sample.result.assessment.facts.specimens
            stays = next(test.dryings for test in tests if test.id == specimen.pk)
            found.append((specimen, stays[-1] if stays else None))
    return found
