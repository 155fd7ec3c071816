"""Issued reports, and the approved samples that a new one would hold."""

from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from samples.models import IssuedReport, Project, Reopening, ReportLine, Sample
from samples.models.results import digest


def reports() -> QuerySet[IssuedReport]:
    """Newest first, without their bytes. A report is out of date once any of its results is reopened."""
    reopened = Reopening.objects.filter(approval__report_lines__report=OuterRef("pk"))
    found = IssuedReport.objects.select_related("replaces", "replaced_by").order_by("-id")
    found = found.defer("pdf", "replaces__pdf", "replaced_by__pdf")
    return found.annotate(out_of_date=Exists(reopened))


def with_sizes(project: Project) -> QuerySet[IssuedReport]:
    sizes = ReportLine.objects.filter(report=OuterRef("pk")).values("report").annotate(size=Count("id"))
    return reports().filter(project=project).annotate(size=sizes.values("size"))


def scope_of(scope: str, replaces_id: int | None = None) -> Q:
    """ "all", "new" (in no report yet), "same" (as the replaced report), or a boring's id."""
    if scope == "new":
        return ~Q(Exists(ReportLine.objects.filter(approval__sample=OuterRef("pk"))))
    if scope == "same":
        return Q(Exists(ReportLine.objects.filter(approval__sample=OuterRef("pk"), report=replaces_id or 0)))
    return Q(boring=int(scope)) if scope.isdigit() else Q()


def approval_ids(project_id: int, scope: Q) -> list[int]:
    approved = Sample.objects.filter(
        scope, project=project_id, state=Sample.State.APPROVED, boring__retired=False
    )
    return sorted(pk for pk in approved.values_list("approval_id", flat=True) if pk)


def unapproved_beside(project_id: int, scope: Q) -> int:
    """How many samples a report would lack, in the borings that it covers."""
    live = Sample.objects.filter(project=project_id, retired=False)
    covered = live.filter(scope, state=Sample.State.APPROVED, boring__retired=False).values("boring")
    return live.filter(boring__in=covered, approval=None).count()


def approvals_digest(project_id: int) -> str:
    """Changes whenever a sample of the project is approved or reopened."""
    return digest(str(approval_ids(project_id, Q())))


def next_number(project: Project, replaces: IssuedReport | None) -> str:
    stem = replaces.number.split(" rev ")[0] + " rev " if replaces else f"{project.code}-R"
    taken = set(IssuedReport.objects.filter(number__startswith=stem).values_list("number", flat=True))
    return next(number for count in range(1, len(taken) + 2) if (number := f"{stem}{count}") not in taken)
