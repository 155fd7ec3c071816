"""The list of projects."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_GET

from samples.queries.projects import projects, state_counts
from samples.views.common import Request, paged


@require_GET
def project_list(request: Request) -> HttpResponse:
    retired = "retired" in request.GET
    page = paged(request, projects(retired=retired), 40)
    counts = state_counts([project.pk for project in page])
    rows = [(project, counts[project.pk]) for project in page]
    return render(request, "samples/records/projects.html", {"page": page, "rows": rows, "retired": retired})
