"""Where the laboratory's own tests stand: the one meaning of due, overdue, late and not yet issued."""

from datetime import date, timedelta
from functools import cache, lru_cache

from django.db.models import Case, Count, Exists, OuterRef, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce

from samples.models import Boring, IssuedReport, Outdated, Project, Sample, Test
from samples.queries.counting import Counts
from samples.reports.register.lines import Timing

SOON = timedelta(days=7)
PATIENCE = timedelta(days=30)  # after which a first report is no longer expected
State = Test.State
NOT_CANCELLED = ~Q(state=State.CANCELLED)
FLAGGED = Q(state__in=(State.IN_PROGRESS, State.IN_REVIEW), attention__in=Sample.Attention.values[1:])
# The choices that are about time, the most pressing first.
PRESSING = {
    "overdue": "Overdue",
    "due-today": "Due today",
    "due-soon": f"Next {SOON.days} days",
    "urgent": "Urgent",
    "to-issue": "Not yet issued",
}
CHOICES = {
    **{state.value: str(state.label) for state in State if state is not State.CANCELLED},
    "issued": "Issued",
    "flagged": "Flagged",
    **PRESSING,
    Timing.LATE.value: "Delivered late",
    State.CANCELLED.value: "Cancelled",
}


def _retired() -> tuple[Q, Q]:
    """Tests of a retired project, and of a retired boring. These are few, so lists cost less than joins."""
    in_retired = Sample.objects.filter(boring__in=Boring.objects.filter(retired=True))
    return Q(project__in=Project.objects.filter(retired=True)), Q(sample__in=in_retired)


def is_retired() -> Q:
    of_project, of_boring = _retired()
    return of_project | of_boring


def is_outdated() -> Exists:
    """Of a test whose sample's result waits to be worked out again."""
    return Exists(Outdated.objects.filter(sample=OuterRef("sample")))


@cache  # never run, only copied: it takes longer to build than a short query on it does
def _live() -> QuerySet[Test]:
    return Test.objects.filter(~is_retired())


def live_tests() -> QuerySet[Test]:
    """Cancelled ones included."""
    return _live().all()


def own_tests() -> QuerySet[Test]:
    return live_tests().filter(external=False)


def counted_tests() -> QuerySet[Test]:
    """With the work that was done before retiring. A boring may be retired as a mistake, so it needs more."""
    of_project, of_boring = _retired()
    dropped = of_project & Q(finished_on=None) | of_boring & Q(approved_on=None)
    return Test.objects.filter(~dropped, external=False)


def _priority(due_on: date | None, *, urgent: bool = False) -> int:
    test = Test(due_on=due_on, urgent=urgent)
    test.derive()
    return test.priority


@lru_cache(maxsize=2)
def _reported_and_old(today: date) -> Counts:
    return Counts(1, IssuedReport.objects.all(), Test.objects.filter(approved_on__lt=today - PATIENCE))


def _does_without_reports(today: date) -> bool:
    reported, old = _reported_and_old(today)()
    return bool(old and not reported)


def _to_issue(today: date) -> Q:
    """Approved, in no standing report, and expected in one: results may go out in other ways."""
    expected = Q(approved_on__gte=today - PATIENCE) | Q(project__in=IssuedReport.objects.values("project"))
    return Q(expected, state=State.APPROVED, report=None)


class Standing:
    """On one day of the laboratory's. `where` has a condition for each of CHOICES.

    Equal ones have the same conditions, so a query that is written for one serves the others.
    """

    def __init__(self, today: date) -> None:
        without_reports = _does_without_reports(today)
        self._today, self._key = today, (today, without_reports)
        to_issue = Q(pk__in=()) if without_reports else _to_issue(today)
        # The client does not have it yet.
        self.owed = owed = (Q(state__in=Test.OPEN) | to_issue) & Q(issued_on=None)
        self._delivered = Q(issued_on__isnull=False) | Q(state=State.APPROVED) & ~to_issue
        self._delivered &= NOT_CANCELLED
        self.where: dict[str, Q] = {
            **{state.value: Q(state=state) for state in State},
            "issued": Q(state=State.APPROVED, report__isnull=False),
            "flagged": FLAGGED,
            "overdue": owed & Q(due_on__lt=today),
            "due-today": owed & Q(due_on=today),
            "due-soon": owed & Q(due_on__gt=today, due_on__lte=today + SOON),
            "urgent": owed & Q(urgent=True),
            "to-issue": to_issue,
            Timing.LATE.value: self._delivered & Q(due_on__lt=Coalesce("issued_on", "approved_on")),
            # A test that only lapsed, or whose sample is retired, was never cancelled by anyone.
            State.CANCELLED.value: Q(state=State.CANCELLED, sample__retired=False) & ~Q(cancel_reason=""),
        }

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Standing) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def timing(self) -> Case:
        """Blank for a test with no due date, for one that still has time, and for one that was given up."""
        return Case(
            When(due_on=None, then=Value("")),
            When(self.where["overdue"] & ~is_retired(), then=Value(Timing.OVERDUE.value)),
            When(self.where[Timing.LATE], then=Value(Timing.LATE.value)),
            When(self._delivered, then=Value(Timing.ON_TIME.value)),
            default=Value(""),
        )

    def counters(self, *choices: str) -> dict[str, Count]:
        return {choice: Count("id", filter=self.where[choice]) for choice in choices}

    def pressing(self, most: int) -> dict[str, int]:
        """Each counted no further than `most`."""
        return dict(zip(PRESSING, _pressing_counts(self, most)(), strict=True))

    def pressing_tests(self) -> dict[str, QuerySet[Test]]:
        """Each along the stretch of an index on priority that can hold it."""
        today, *soon = (self._today + timedelta(days) for days in range(SOON.days + 1))

        def due_on(*days: date) -> Q:
            return Q(priority__in=[_priority(day, urgent=urgent) for day in days for urgent in (True, False)])

        stretches = {
            "overdue": Q(priority__lt=_priority(today)),
            "due-today": due_on(today),
            "due-soon": due_on(*soon),
            "urgent": Q(priority__lte=_priority(None, urgent=True)),
        }
        tests = own_tests().filter(state__in=(*Test.OPEN, State.APPROVED))
        found = {name: tests.filter(stretch, self.where[name]) for name, stretch in stretches.items()}
        return found | {"to-issue": own_tests().filter(self.where["to-issue"])}


@lru_cache(maxsize=2)
def _pressing_counts(standing: Standing, most: int) -> Counts:
    tests = standing.pressing_tests()
    return Counts(most, *(tests[name] for name in PRESSING))
