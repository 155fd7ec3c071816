"""A project's issued reports."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_GET

from samples.accounts.models import Role
from samples.files import download
from samples.forms.review.issuing import IssueForm
from samples.models import IssuedReport, Project, Sample
from samples.queries import issued
from samples.queries.projects import state_counts
from samples.services import jobs
from samples.services.records.documents import is_quick
from samples.services.review.issuing import issue_report
from samples.views.common import Request, form_page, ids_in, paged, posted, requires

_MOST_NAMED = 30


@require_GET
def report_list(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    page = paged(request, issued.with_sizes(project), 50)
    context = {"project": project, "page": page, "counts": state_counts([pk])[pk]}
    return render(request, "samples/review/reports.html", context)


@require_GET
def report_pdf(request: Request, pk: int) -> HttpResponse:
    report = get_object_or_404(IssuedReport, pk=pk)
    return download(bytes(report.pdf), "application/pdf", f"{report.number}.pdf")


def _unapproved(project: Project, replaces: IssuedReport | None) -> dict[str, Any]:
    """What a report would lack, so that the engineer sees it before a step that cannot be undone."""
    samples = (
        Sample.objects.filter(project=project, retired=False, boring__retired=False, approval=None)
        .select_related("boring")
        .order_by("boring_id", "sort_depth", "id")
    )
    withdrawn = samples.filter(issued.scope_of("same", replaces.pk)) if replaces else samples.none()
    return {
        name: {"first": found[:_MOST_NAMED], "more": max(0, found.count() - _MOST_NAMED)}
        for name, found in (("left_out", samples), ("withdrawn", withdrawn))
    }


@requires(Role.ENGINEER)
def report_issue(request: Request, pk: int) -> HttpResponse:
    project, replaced_ids = get_object_or_404(Project, pk=pk), ids_in(request.GET, "replaces")
    replaces = (
        get_object_or_404(issued.reports(), pk=replaced_ids[0], project=project) if replaced_ids else None
    )
    form = IssueForm(posted(request), project, replaces)

    def save() -> str:
        arguments = {**form.cleaned_data, "project_id": pk, "replaces_id": replaces.pk if replaces else None}
        if not is_quick({"kind": "summary", "project_id": pk}):
            job = jobs.start(
                issue_report, actor=request.user, arguments=arguments, title=f"Issuing {arguments['number']}"
            )
            return reverse("job", args=[job.pk])
        address = jobs.run_here(issue_report, actor=request.user, arguments=arguments).address
        messages.success(request, f"Report {arguments['number']} is issued.")
        return address

    counts = state_counts([pk])[pk]
    intro = (
        f"{counts.get('approved', 0)} of {counts['all']} samples are approved; the rest are left out. "
        "An issued report can never be changed, only replaced."
    )
    title = f"Reissue {replaces}" if replaces else f"Issue a report for {project}"
    return form_page(
        request,
        form,
        save,
        title=title,
        back=reverse("reports", args=[pk]),
        intro=intro,
        submit="Issue",
        template="samples/review/report_issue.html",
        project=project,
        replaces=replaces,
        any_approved="approved" in counts,
        **_unapproved(project, replaces),
    )
