"""Issued reports, and the approved tests that a new one would hold."""

import re
from collections.abc import Collection

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet

from samples.models import IssuedReport, IssuedTest, Project, ReopenedTest, Test
from samples.models.results import digest
from samples.soil.kinds import Kind, TestKey

Counts = dict[TestKey, int]  # of tests, under the first of each kind


def _out_of_date() -> Exists:
    """A report is, once one of its own tests is reopened. An approval may cover others too."""
    reopened = ReopenedTest.objects.filter(
        reopening__approval__report_lines__report=OuterRef("pk"),
        reopening__approval__report_lines__tests__test=F("test"),
    )
    return Exists(reopened)


def reports() -> QuerySet[IssuedReport]:
    """Newest first, without their bytes."""
    found = IssuedReport.objects.select_related("replaces", "replaced_by").order_by("-id")
    found = found.defer("pdf", "replaces__pdf", "replaced_by__pdf")
    return found.annotate(out_of_date=_out_of_date())


def to_reissue(project: Project) -> QuerySet[IssuedReport]:
    return project.reports.filter(_out_of_date(), replaced_by=None).only("number", "project").order_by("id")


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


def boring_of(scope: str) -> int | None:
    return int(scope) if re.fullmatch(r"[0-9]{1,18}", scope) else None


def scope_of(scope: str, replaces_id: int | None = None) -> Q:
    """Of tests: "all", "new" (in no report yet), "same" (as the replaced report), or a boring's id.

    One that a reissue withdrew is new again. One in a report that is out of date waits for its reissue.
    """
    issues = IssuedTest.objects.filter(test=OuterRef("pk"))
    if scope == "new":
        return ~Q(Exists(issues.filter(line__report__replaced_by=None)))
    if scope == "same":
        return Q(Exists(issues.filter(line__report=replaces_id or 0)))
    boring = boring_of(scope)
    return Q() if boring is None else Q(sample__boring=boring)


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


def withdrawn(replaced: IssuedReport, scope: Q) -> QuerySet[Test]:
    """Its tests that a reissue would lack."""
    held = Test.objects.filter(scope_of("same", replaced.pk), project=replaced.project_id)
    return held.exclude(scope & Q(state=Test.State.APPROVED, sample__boring__retired=False))


def approvals_digest(project_id: int) -> str:
    """Changes whenever a test of the project is approved or reopened, even if the one undoes the other."""
    reopened = ReopenedTest.objects.filter(test__project=project_id).count()
    return digest(str((approvals(project_id, Q()), reopened)))


def next_number(project: Project, replaces: IssuedReport | None) -> str:
    stem = replaces.number.split(" rev ")[0] + " rev " if replaces else f"{project.code}-R"
    taken = set(IssuedReport.objects.filter(number__startswith=stem).values_list("number", flat=True))
    return next(number for count in range(1, len(taken) + 2) if (number := f"{stem}{count}") not in taken)
