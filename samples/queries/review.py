"""The engineer's queue."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet

from samples.accounts.models import User
from samples.models import Boring, IssuedReport, IssuedTest, Project, Sample, Specimen, Test, Weighing
from samples.models.results import digest
from samples.queries import issued
from samples.queries.dossiers import entry_of, natural_order
from samples.queries.results import Listed
from samples.soil.dossier import Entry

MOST_CLEAN = 120
MOST_FLAGGED = 120
MOST_BORINGS = 4
COUNTED_UP_TO = 2000
_PLOTTED = 60
_NOT_THEIR_READING = (Weighing.Source.FILE, Weighing.Source.REGISTER)


class FlaggedBoring(NamedTuple):
    boring: Boring
    listed: list[Listed]
    profile: list[Entry]  # the boring's samples near these, for its plot


class Issue(NamedTuple):
    report: IssuedReport
    in_force: bool  # it holds the test as it is approved now


def issues_of(tests: Sequence[Test]) -> dict[int, list[Issue]]:
    """The reports that hold each test, newest first."""
    held = IssuedTest.objects.filter(test__in=tests).order_by("-line__report_id")
    rows = list(held.values_list("test", "line__report", "line__approval"))
    reports = issued.reports().in_bulk({report_id for _, report_id, _ in rows})
    in_force = {(test.pk, test.approval_id) for test in tests}
    found = defaultdict(list)
    for test_id, report_id, approval_id in rows:
        found[test_id].append(Issue(reports[report_id], (test_id, approval_id) in in_force))
    return found


def weighed_by(user: User, test_ids: Sequence[int]) -> set[int]:
    """The tests in which this person entered or corrected a mass, or is named as having tested."""
    cans = Specimen.objects.filter(test__in=test_ids, void_reason="")
    entered = Weighing.objects.filter(specimen__in=cans, entered_by=user)
    own = set(entered.exclude(source__in=_NOT_THEIR_READING).values_list("specimen__test_id", flat=True))
    names = {user.username.casefold(), user.display_name.casefold()}
    named = cans.exclude(tested_by="").values_list("test_id", "tested_by")
    return own | {pk for pk, name in named if name.strip().casefold() in names}


def in_review(project: Project | None = None) -> QuerySet[Sample]:
    samples = Sample.objects.filter(state=Sample.State.REVIEW, boring__retired=False, project__retired=False)
    return samples.filter(project=project) if project else samples


def _decidable(project: Project | None) -> QuerySet[Sample]:
    return in_review(project).filter(outdated=None)


def _listed(ids: Sequence[int]) -> list[Listed]:
    samples = Sample.objects.filter(pk__in=ids)
    rows = list(samples.values_list("boring_id", "sort_depth", "id", "state", "result__body"))
    borings = Boring.objects.select_related("project").in_bulk({row[0] for row in rows})
    order = {pk: (boring.project_id, natural_order(boring.name)) for pk, boring in borings.items()}
    facts = {pk: boring.facts() for pk, boring in borings.items()}
    return [
        Listed(borings[boring_id], state, entry_of(body, facts[boring_id]), digest(body))
        for boring_id, _, _, state, body in sorted(rows, key=lambda row: (order[row[0]], row[1:3]))
    ]


def clean(project: Project | None) -> list[Listed]:
    """The oldest first, where there are more than a page holds."""
    found = _decidable(project).filter(attention=Sample.Attention.NONE).order_by("id")
    return _listed(list(found.values_list("id", flat=True)[:MOST_CLEAN]))


def flagged(project: Project | None) -> list[FlaggedBoring]:
    """A few borings at a time, those with errors first."""
    found = _decidable(project).filter(attention__gt=Sample.Attention.NONE).order_by("-attention", "-id")
    rows = list(found.values_list("id", "boring_id")[:MOST_FLAGGED])
    boring_ids = list(dict.fromkeys(pk for _, pk in rows))[:MOST_BORINGS]
    groups: dict[int, list[Listed]] = {pk: [] for pk in boring_ids}
    for item in _listed([pk for pk, boring_id in rows if boring_id in groups]):
        groups.setdefault(item.boring.pk, []).append(item)
    return [FlaggedBoring(listed[0].boring, listed, _profile(listed)) for listed in groups.values() if listed]


def _profile(listed: Sequence[Listed]) -> list[Entry]:
    first = listed[0]
    top = first.entry.assessment.facts.top_m
    if top is None:
        return []
    boring = Sample.objects.filter(boring=first.boring, retired=False).values_list("result__body", flat=True)
    above = boring.filter(sort_depth__lt=float(top)).order_by("-sort_depth")[: _PLOTTED // 2]
    below = boring.filter(sort_depth__gte=float(top)).order_by("sort_depth")[:_PLOTTED]
    return [entry_of(body, first.entry.boring) for body in (*reversed(above), *below)]


def waiting_counts(project: Project | None) -> tuple[int, int]:
    """How many are flagged and how many clean, each counted no further than COUNTED_UP_TO."""
    with_flags = in_review(project).filter(attention__gt=Sample.Attention.NONE)
    without = in_review(project).filter(attention=Sample.Attention.NONE)
    return with_flags[:COUNTED_UP_TO].count(), without[:COUNTED_UP_TO].count()


def projects_in_review() -> QuerySet[Project]:
    waiting = Sample.objects.filter(project=OuterRef("pk"), state=Sample.State.REVIEW)
    return Project.objects.filter(Exists(waiting), retired=False).order_by("-id").only("code")[:50]
