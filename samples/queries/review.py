"""The engineer's queue."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from django.db.models import Exists, F, OuterRef, QuerySet, Subquery, prefetch_related_objects

from samples.models import (
    Boring,
    IssuedReport,
    IssuedTest,
    Lab,
    Project,
    ReopenedTest,
    Sample,
    Test,
)
from samples.models.prepared import Prepared
from samples.models.results import decode
from samples.queries import issued, records
from samples.queries.counting import Counts
from samples.queries.dossiers import entry_of, natural_order
from samples.queries.results import Listed, with_haste
from samples.queries.standing import Standing, is_outdated, live_tests
from samples.soil.checks.evidence import Evidence
from samples.soil.dossier import Entry
from samples.soil.outcomes import WORKINGS
from samples.soil.parts import part

MOST_CLEAN = 100
_ROOM_OF_A_PLOT = 5  # in place of this many plain tests
MOST_FLAGGED = 120
MOST_BACK = 40
MOST_BORINGS = 4
COUNTED_UP_TO = 2000
_PLOTTED = 60
_KEPT = 32  # written queries: the whole queue's, and those of the projects that were chosen lately
_TEST_FIELDS = (
    *("sample", "kind", "number", "external", "density", "method", "urgent", "due_on", "priority"),
    *("return_note", "returned_as", "return_answer", "approval", "peak_rho_d"),
)


class Queued(NamedTuple):
    test: Test
    listed: Listed  # with the test's part of the result


class FlaggedBoring(NamedTuple):
    boring: Boring
    queued: list[Queued]
    profile: list[Entry]  # the boring's samples near these, for its plot


class Issue(NamedTuple):
    report: IssuedReport
    in_force: bool  # it holds the test as it is approved now


def issues_of(tests: Sequence[Test]) -> dict[int, list[Issue]]:
    """The reports that hold each test, newest first."""
    if not tests:
        return defaultdict(list)
    held = IssuedTest.objects.filter(test__in=tests).order_by("-line__report_id")
    rows = list(held.values_list("test", "line__report", "line__approval"))
    reports = issued.by_id({report_id for _, report_id, _ in rows})
    in_force = {(test.pk, test.approval_id) for test in tests}
    found = defaultdict(list)
    for test_id, report_id, approval_id in rows:
        found[test_id].append(Issue(reports[report_id], (test_id, approval_id) in in_force))
    return found


def required(lab: Lab) -> list[Evidence]:
    """What this laboratory wants on record before it approves a test."""
    settings = {
        Evidence.BALANCE: lab.requires_balance,
        Evidence.OVEN: lab.requires_oven,
        Evidence.DRYING: lab.requires_drying,
    }
    return [what for what, wanted in settings.items() if wanted]


def _id_of(project: Project | None) -> int | None:
    return project.pk if project else None


def in_review(project_id: int | None) -> QuerySet[Test]:
    """Urgent first, then by due date, then the oldest."""
    tests = live_tests().filter(queued=True).order_by("priority", "id")
    return tests.filter(project=project_id) if project_id else tests


def _clean(project_id: int | None) -> QuerySet[Test]:
    return in_review(project_id).filter(attention=Sample.Attention.NONE, return_note=None)


def _back(project_id: int | None) -> QuerySet[Test]:
    return in_review(project_id).filter(attention=Sample.Attention.NONE, return_note__isnull=False)


def _current(tests: QuerySet[Test]) -> QuerySet[Test]:
    return tests.filter(~is_outdated())


@lru_cache(maxsize=_KEPT)
def _next_clean(project_id: int | None, start: int, stop: int) -> Prepared[[], tuple[int, str]]:
    return Prepared(lambda: _current(_clean(project_id)).values_list("id", "kind")[start:stop])


@lru_cache(maxsize=_KEPT)
def _next_flagged(project_id: int | None, attention: int, most: int) -> Prepared[[], tuple[Any, ...]]:
    tests = _current(in_review(project_id)).filter(attention=attention)
    return Prepared(lambda: tests.values_list("priority", "id", "sample__boring")[:most])


@lru_cache(maxsize=2)
def _with_bodies(standing: Standing) -> Prepared[[Sequence[int]], Any]:
    reopenings = ReopenedTest.objects.filter(test=OuterRef("pk")).order_by("-reopening")
    tests = with_haste(Test.objects.only(*_TEST_FIELDS), standing).annotate(
        boring_id=F("sample__boring"),
        depth=F("sample__sort_depth"),
        body=F("sample__result__body"),
        reopened_for=Subquery(reopenings.values("reopening__reason")[:1]),
    )
    return Prepared(lambda ids: tests.filter(pk__in=ids))


def _queued(ids: Sequence[int], standing: Standing) -> list[Queued]:
    """By priority, and then as a project's page lists them."""
    tests = _with_bodies(standing)(ids)
    prefetch_related_objects([test for test in tests if test.return_note_id], "return_note", "return_answer")
    plotted = [test for test in tests if test.kind in WORKINGS or test.external]
    records.with_samples(plotted)
    borings = records.borings([test.boring_id for test in tests])
    order = {pk: (boring.project_id, natural_order(boring.name)) for pk, boring in borings.items()}
    facts = {pk: boring.facts() for pk, boring in borings.items()}
    tests.sort(key=lambda test: (test.priority, order[test.boring_id], test.depth, test.sample_id, test.pk))
    queued = []
    for test in tests:
        test.assessment = part(decode(test.body), test.key)
        entry = Entry(test.assessment, facts[test.boring_id])
        queued.append(Queued(test, Listed(borings[test.boring_id], Test.State.IN_REVIEW, entry)))
    return queued


def clean(project: Project | None, standing: Standing, skip: int = 0) -> list[Queued]:
    """A page of them, which holds fewer where they come with a plot."""
    ids, room = [], MOST_CLEAN
    for pk, kind in _next_clean(_id_of(project), skip, skip + MOST_CLEAN)():
        if room > 0:
            ids.append(pk)
            room -= _ROOM_OF_A_PLOT if kind in WORKINGS else 1
    return _queued(ids, standing)


def back(project: Project | None, standing: Standing) -> list[Queued]:
    """Those that have come back from a return, and have no flag."""
    found = _current(_back(_id_of(project)))
    return _queued(list(found.values_list("id", flat=True)[:MOST_BACK]), standing)


def flagged(project: Project | None, standing: Standing) -> list[FlaggedBoring]:
    """A few borings at a time: the most pressing first, and among those that are alike, errors."""
    rows = [
        row
        for attention in (Sample.Attention.ERROR, Sample.Attention.WARNING)
        for row in _next_flagged(_id_of(project), attention, MOST_FLAGGED)()
    ]
    rows = sorted(rows, key=itemgetter(0))[:MOST_FLAGGED]
    boring_ids = list(dict.fromkeys(pk for _, _, pk in rows))[:MOST_BORINGS]
    groups: dict[int, list[Queued]] = {pk: [] for pk in boring_ids}
    for item in _queued([pk for _, pk, boring_id in rows if boring_id in groups], standing):
        groups.setdefault(item.listed.boring.pk, []).append(item)
    return [
        FlaggedBoring(its[0].listed.boring, its, _profile(its[0].listed)) for its in groups.values() if its
    ]


def _bodies(boring_id: int) -> QuerySet[Sample, Any]:
    return Sample.objects.filter(boring=boring_id, retired=False).values_list("result__body", flat=True)


@Prepared
def _above(boring_id: int, depth: float) -> QuerySet[Sample, Any]:
    return _bodies(boring_id).filter(sort_depth__lt=depth).order_by("-sort_depth")[: _PLOTTED // 2]


@Prepared
def _below(boring_id: int, depth: float) -> QuerySet[Sample, Any]:
    return _bodies(boring_id).filter(sort_depth__gte=depth).order_by("sort_depth")[:_PLOTTED]


def _profile(first: Listed) -> list[Entry]:
    top = first.entry.assessment.facts.top_m
    if top is None:
        return []
    place = first.boring.pk, float(top)
    return [entry_of(body, first.entry.boring) for body in (*reversed(_above(*place)), *_below(*place))]


@lru_cache(maxsize=_KEPT)
def _waiting(project_id: int | None) -> Counts:
    with_flags = in_review(project_id).filter(attention__gt=Sample.Attention.NONE)
    return Counts(COUNTED_UP_TO, with_flags, _back(project_id), _clean(project_id))


def waiting_counts(project: Project | None) -> tuple[int, ...]:
    """How many are flagged, back from a return, and clean, each counted no further than COUNTED_UP_TO."""
    return _waiting(_id_of(project))()


@Prepared
def projects_in_review() -> QuerySet[Project]:
    waiting = Test.objects.filter(queued=True, project=OuterRef("pk"))
    return Project.objects.filter(Exists(waiting), retired=False).order_by("-id").only("code")[:50]
