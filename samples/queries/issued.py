"""Issued reports, and the approved tests that a new one would hold."""

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet

from samples.models import IssuedReport, IssuedTest, Project, ReopenedTest, Test
from samples.models.results import digest


def reports() -> QuerySet[IssuedReport]:
    """Newest first, without their bytes. A report is out of date once any of its tests is reopened."""
    reopened = ReopenedTest.objects.filter(
        reopening__approval__report_lines__report=OuterRef("pk"),
        reopening__approval__report_lines__tests__test=F("test"),
    )
    found = IssuedReport.objects.select_related("replaces", "replaced_by").order_by("-id")
    found = found.defer("pdf", "replaces__pdf", "replaced_by__pdf")
    return found.annotate(out_of_date=Exists(reopened))


def with_sizes(project: Project) -> QuerySet[IssuedReport]:
    held = IssuedTest.objects.filter(line__report=OuterRef("pk"))
    sizes = held.values("line__report").annotate(size=Count("id"))
    return reports().filter(project=project).annotate(size=sizes.values("size"))


def scope_of(scope: str, replaces_id: int | None = None) -> Q:
    """Of tests: "all", "new" (in no report yet), "same" (as the replaced report), or a boring's id."""
    issues = IssuedTest.objects.filter(test=OuterRef("pk"))
    if scope == "new":
        return ~Q(Exists(issues))
    if scope == "same":
        return Q(Exists(issues.filter(line__report=replaces_id or 0)))
    return Q(sample__boring=int(scope)) if scope.isdigit() else Q()


def _approved(project_id: int, scope: Q) -> QuerySet[Test]:
    return Test.objects.filter(
        scope, project=project_id, state=Test.State.APPROVED, sample__boring__retired=False
    )


def approvals(project_id: int, scope: Q) -> list[tuple[int, int]]:
    """Each approved test, with its approval."""
    return sorted(_approved(project_id, scope).values_list("pk", "approval"))


def unapproved_beside(project_id: int, scope: Q) -> int:
    """How many samples have a test that a report would lack, in the borings that it covers."""
    covered = _approved(project_id, scope).values("sample__boring")
    lacking = Test.objects.filter(project=project_id, state__in=Test.OPEN, sample__boring__in=covered)
    return lacking.values("sample").distinct().count()


def approvals_digest(project_id: int) -> str:
    """Changes whenever a test of the project is approved or reopened."""
    return digest(str(approvals(project_id, Q())))


def next_number(project: Project, replaces: IssuedReport | None) -> str:
    stem = replaces.number.split(" rev ")[0] + " rev " if replaces else f"{project.code}-R"
    taken = set(IssuedReport.objects.filter(number__startswith=stem).values_list("number", flat=True))
    return next(number for count in range(1, len(taken) + 2) if (number := f"{stem}{count}") not in taken)
