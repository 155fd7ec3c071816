"""Projects and borings."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from samples.accounts.models import Role
from samples.forms.records.site import BoringForm, ManyBasisForm, ProjectForm
from samples.models import Boring, Project, Sample
from samples.queries import results
from samples.queries.dossiers import in_order
from samples.queries.history import history
from samples.services.records import projects, samples
from samples.services.records.methods import default_method
from samples.soil.checks.titles import TITLES
from samples.views.common import (
    Request,
    form_page,
    ids_in,
    next_or,
    posted,
    refusals_as_messages,
    requires,
    units_for,
)
from samples.views.records.tables import plots, results_table

_BORINGS_NAMED = 60
_FILTERS = [
    ("Samples", [("", "All samples"), ("flagged", "Flagged")]),
    ("State", Sample.State.choices),
    ("Flag", [(code.value, title) for code, title in TITLES.items()]),
]


@require_GET
def project_list(request: Request) -> HttpResponse:
    retired = "retired" in request.GET
    page = Paginator(results.projects(retired=retired), 40).get_page(request.GET.get("page"))
    counts = results.state_counts([project.pk for project in page])
    rows = [(project, counts[project.pk]) for project in page]
    return render(request, "samples/records/projects.html", {"page": page, "rows": rows, "retired": retired})


def _results(request: Request, project: Project, borings: list[Boring]) -> dict[str, Any]:
    units, show = units_for(request, project), request.GET.get("show", "")
    page, listed = results.results_page(borings, results.showing(show), request.GET.get("page"))
    return {
        **results_table(listed, units),
        "project": project,
        "page": page,
        "show": show,
        "filters": _FILTERS,
        "plots": plots([item.entry for item in listed], units, elevation="elevation" in request.GET),
    }


@require_GET
def project_page(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project.objects.select_related("method"), pk=pk)
    borings = in_order(project.borings.all())
    context = _results(request, project, [boring for boring in borings if not boring.retired])
    named = borings if "borings" in request.GET else borings[:_BORINGS_NAMED]
    context |= {"borings": named, "more_borings": len(borings) - len(named), "scope": ""}
    return render(request, "samples/records/project.html", context)


@require_GET
def boring_page(request: Request, pk: int) -> HttpResponse:
    boring = get_object_or_404(Boring.objects.select_related("project"), pk=pk)
    context = _results(request, boring.project, [boring])
    return render(
        request, "samples/records/boring.html", {**context, "boring": boring, "scope": f"&boring={pk}"}
    )


@require_http_methods(["GET", "POST"])
@requires(Role.TECHNICIAN)
def project_new(request: Request) -> HttpResponse:
    form = ProjectForm(posted(request), Project(method=default_method()))

    def save() -> str:
        return projects.create_project(actor=request.user, values=form.values()).get_absolute_url()

    return form_page(request, form, save, title="New project", back=reverse("projects"))


@require_http_methods(["GET", "POST"])
@requires(Role.TECHNICIAN)
def project_edit(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    form, back = ProjectForm(posted(request), project), project.get_absolute_url()

    def save() -> str:
        projects.update_project(
            actor=request.user, project_id=pk, values=form.values(), version=form.seen_version()
        )
        return back

    return form_page(
        request, form, save, title=f"Project {project}", back=back, history=history(project)[:100]
    )


@require_http_methods(["GET", "POST"])
@requires(Role.TECHNICIAN)
def boring_new(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    form = BoringForm(posted(request), Boring(project=project))

    def save() -> str:
        return projects.create_boring(
            actor=request.user, project_id=pk, values=form.values()
        ).get_absolute_url()

    return form_page(request, form, save, title=f"New boring in {project}", back=project.get_absolute_url())


@require_http_methods(["GET", "POST"])
@requires(Role.TECHNICIAN)
def boring_edit(request: Request, pk: int) -> HttpResponse:
    boring = get_object_or_404(Boring, pk=pk)
    form, back = BoringForm(posted(request), boring), boring.get_absolute_url()

    def save() -> str:
        projects.update_boring(
            actor=request.user, boring_id=pk, values=form.values(), version=form.seen_version()
        )
        return back

    return form_page(request, form, save, title=f"Boring {boring}", back=back, history=history(boring)[:100])


@require_POST
@requires(Role.TECHNICIAN)
def supply_basis(request: Request) -> HttpResponse:
    form, ids = ManyBasisForm(request.POST), ids_in(request.POST, "sample")
    back = next_or(request, reverse("projects"))
    if not ids:
        messages.error(request, "Tick the samples first.")
        return redirect(back)
    if "volumes" in request.POST:
        return redirect(reverse("volumes", query={"sample": ids, "next": back}))
    if not form.is_valid():
        messages.error(request, f"Gs: {form.errors['gs'][0]}")
    elif not form.values():
        messages.error(request, "Give a Gs, or say whether the samples are saturated.")
    else:
        with refusals_as_messages(request):
            samples.supply_basis(actor=request.user, sample_ids=ids, values=form.values())
            messages.success(request, f"Saved for {len(ids)} sample{'s' if len(ids) > 1 else ''}.")
    return redirect(back)


@require_GET
def record_history(request: Request, pk: int, model: type[Project | Boring | Sample]) -> HttpResponse:
    record = get_object_or_404(model, pk=pk)
    page = Paginator(history(record), 100).get_page(request.GET.get("page"))
    return render(request, "samples/records/history.html", {"record": record, "page": page, "history": page})
