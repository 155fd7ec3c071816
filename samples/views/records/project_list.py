"""The list of projects."""

from collections.abc import Mapping, Sequence

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_GET

from samples.queries.projects import progress_of, projects, sample_counts
from samples.queries.standing import CHOICES, PRESSING
from samples.views.common import Request, paged

_COLUMNS = ("waiting", "in-progress", "returned", "in-review", "approved", "flagged", *PRESSING)
_ONLY_IF_ANY = ("returned", *PRESSING)


def _figures(counts: Mapping[str, int], columns: Sequence[str]) -> list[tuple[str, str]]:
    """The register's state and the figure of each column. As text, which a template writes much sooner."""
    return [
        ("" if name == "tests" else name, f"{counts[name]:,}" if counts.get(name) else "") for name in columns
    ]


@require_GET
def project_list(request: Request) -> HttpResponse:
    retired = "retired" in request.GET
    page = paged(request, projects(retired=retired), 40)
    ids = [project.pk for project in page]
    samples, tests = sample_counts(ids), progress_of(ids, _COLUMNS, request.lab.today())
    used = {name for counts in tests.values() for name, value in counts.items() if value}
    shown = [name for name in _COLUMNS if name in used or name not in _ONLY_IF_ANY]
    columns = [] if retired else ["tests", *shown]
    rows = [
        (project, f"{samples.get(project.pk, 0):,}", its.get("next_due"), _figures(its, columns))
        for project in page
        for its in [tests.get(project.pk, {})]
    ]
    context = {
        "page": page,
        "rows": rows,
        "retired": retired,
        "headings": [CHOICES.get(name, "Tests") for name in columns],
        "has_due": "next_due" in used,
    }
    return render(request, "samples/records/projects.html", context)
