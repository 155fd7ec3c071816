"""Issued reports, and the approved tests that a new one would hold."""

from collections.abc import Collection
from itertools import islice

from django.db.models import Count, Exists, F, OuterRef, Prefetch, Q, QuerySet, Subquery
from django.db.models.lookups import Exact

from samples.models import (
    ChangedReferral,
    IssuedBoring,
    IssuedReport,
    IssuedSource,
    IssuedTest,
    Project,
    ReopenedTest,
    Test,
)
from samples.models.prepared import Prepared
from samples.models.results import digest
from samples.soil.kinds import Kind, TestKey

_AT_ONCE = 100
Counts = dict[TestKey, int]  # of tests, under the first of each kind


def _reopened() -> QuerySet[IssuedTest]:
    """Lines whose own test has been reopened. An approval may cover others too."""
    return IssuedTest.objects.filter(
        test__in=ReopenedTest.objects.values("test"),
        test__reopenings__reopening__approval=F("line__approval"),
    )


def _edited_borings() -> QuerySet[IssuedBoring]:
    edited = Q(boring__changed_at__gt=F("report__job__borings_as_of")) | Q(boring__retired=True)
    return IssuedBoring.objects.filter(edited)


def _lapsed_sources() -> QuerySet[IssuedSource]:
    """A curve lapses with its boring's name too, and a natural w once a later one is approved."""
    later = Test.objects.filter(
        Q(number__gt=OuterRef("test__number")) | Exact(OuterRef("test__external"), True),
        sample=OuterRef("test__sample"),
        kind=Kind.MOISTURE,
        external=False,
        approval__at__gt=OuterRef("report__at"),
    )
    reopened = Q(test__approval=None) | Q(test__approval__gt=F("approval"))
    moved = Q(test__sample__boring__retired=True) | ~Q(boring=F("test__sample__boring__name"))
    return IssuedSource.objects.filter(reopened | Q(Exists(later), boring="") | (~Q(boring="") & moved))


def reports() -> QuerySet[IssuedReport]:
    """Newest first, without their bytes. Each knows whether it is out of date, and why."""
    found = IssuedReport.objects.select_related("replaces", "replaced_by", "job", "project").order_by("-id")
    large = (
        whose + name for whose in ("", "replaces__", "replaced_by__") for name in ("pdf", "circumstances")
    )
    edited = Prefetch("borings", _edited_borings().select_related("boring").order_by("id"), "edited_borings")
    reopened = Q(pk__in=_reopened().values("line__report"))
    found = found.annotate(
        reopened=reopened,
        lapsed_source=Subquery(_lapsed_sources().filter(report=OuterRef("pk")).values("words")[:1]),
        referral_changed=Exists(ChangedReferral.objects.filter(report=OuterRef("pk"))),
    )
    return found.defer(*large).prefetch_related(edited)


def _suspects(**lookups: int) -> QuerySet[IssuedReport, int]:
    standing = reports().filter(replaced_by=None, project__retired=False, **lookups)
    edited = Q(pk__in=_edited_borings().values("report")) | Q(project__changed_at__gt=F("job__project_as_of"))
    suspect = Q(reopened=True) | edited | Q(referral_changed=True) | Q(lapsed_source__isnull=False)
    return standing.filter(suspect).prefetch_related(None).values_list("pk", flat=True)


_all_suspects = Prepared(_suspects)


def by_id(ids: Collection[int]) -> dict[int, IssuedReport]:
    return reports().in_bulk(ids) if ids else {}


def to_reissue(most: int, project: Project | None = None) -> list[IssuedReport]:
    """The newest that are out of date and not replaced, in projects that are not retired."""
    ids = list(_suspects(project=project.pk)) if project else _all_suspects()
    batches = (ids[start : start + _AT_ONCE] for start in range(0, len(ids), _AT_ONCE))
    suspects = (report for batch in batches for report in reports().filter(pk__in=batch).defer("changes"))
    return list(islice((report for report in suspects if report.out_of_date), most))


def by_kind(tests: QuerySet[Test]) -> Counts:
    rows = tests.order_by().values_list("kind", "external").annotate(Count("id"))
    return {TestKey(Kind(kind), external=external): count for kind, external, count in rows}


def sizes(report_ids: Collection[int]) -> dict[int, Counts]:
    found: dict[int, Counts] = {pk: {} for pk in report_ids}
    held = IssuedTest.objects.filter(line__report__in=report_ids)
    rows = held.values_list("line__report", "test__kind", "test__external").annotate(Count("id"))
    for pk, kind, external, count in rows:
        found[pk][TestKey(Kind(kind), external=external)] = count
    return found


def live(project_id: int) -> QuerySet[Test]:
    return Test.objects.filter(project=project_id, sample__boring__retired=False)


def approved(project_id: int, scope: Q) -> QuerySet[Test]:
    return live(project_id).filter(scope, state=Test.State.APPROVED)


def approvals(project_id: int, scope: Q) -> list[tuple[int, int]]:
    """Each approved test, with its approval."""
    return sorted(approved(project_id, scope).values_list("pk", "approval"))


def unapproved_beside(project_id: int, scope: Q) -> Counts:
    """The tests that a report would lack: of the kinds that it holds, in the borings that it covers."""
    held = approved(project_id, scope)
    kinds, covered = by_kind(held), held.values("sample__boring")
    lacking = Test.objects.filter(project=project_id, state__in=Test.OPEN, sample__boring__in=covered)
    return {kind: count for kind, count in by_kind(lacking).items() if kind in kinds}


def approvals_digest(project_id: int) -> str:
    """Changes whenever a test of the project is approved or reopened, even if the one undoes the other."""
    reopened = ReopenedTest.objects.filter(test__project=project_id).count()
    return digest(str((approvals(project_id, Q()), reopened)))


def next_number(project: Project, replaces: IssuedReport | None) -> str:
    stem = replaces.number.split(" rev ")[0] + " rev " if replaces else f"{project.code}-R"
    taken = set(IssuedReport.objects.filter(number__startswith=stem).values_list("number", flat=True))
    return next(number for count in range(1, len(taken) + 2) if (number := f"{stem}{count}") not in taken)
