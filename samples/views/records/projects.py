"""Projects and borings."""

from functools import partial
from typing import Any, cast

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET

from samples.accounts.models import Role
from samples.forms.records.site import BoringForm, ManyBasisForm, ProjectForm
from samples.models import Boring, Project, Sample
from samples.queries import results
from samples.queries.history import history
from samples.queries.standing import Standing
from samples.queries.untraced import has_untraced
from samples.reports.plots import Log
from samples.reports.profile_rows import water_words
from samples.services.intake.changeable import why_retired
from samples.services.records import projects, samples
from samples.services.records.methods import default_method
from samples.soil.units import Units
from samples.soil.wording import counted, some_of
from samples.views.common import (
    Request,
    id_in,
    ids_in,
    next_or,
    paged,
    posted,
    record_page,
    refusals_as_messages,
    requires,
    units_for,
)
from samples.views.records.tables import chart, plots, samples_table

_BORINGS_NAMED = 60


def _log(request: Request, boring: Boring) -> Log | None:
    """The strata beside a boring's plots, where they have the room and can be placed."""
    if not boring.log or "slim" in request.GET:
        return None
    return None if "elevation" in request.GET and boring.ground_level_m is None else Log(boring.facts(), 290)


def _results(
    request: Request, project: Project, boring_ids: list[int], log: Log | None = None
) -> dict[str, Any]:
    units, show = units_for(request, project), request.GET.get("show", "")
    show = show if show in results.FILTER_NAMES else ""
    standing = Standing(request.lab.today())
    where = results.showing(show, project, standing)
    page, listed = results.results_page(project.pk, boring_ids, where, request.GET.get("page"), standing)
    entries, elevation = [item.entry for item in listed], "elevation" in request.GET
    width, height = 440 if "slim" in request.GET else 780, 420 if "tall" in request.GET else 180
    return {
        **samples_table(listed, units),
        "project": project,
        "page": page,
        "show": show,
        "show_name": results.FILTER_NAMES.get(show),
        "plots": plots(entries, units, elevation=elevation, width=width, height=height, log=log),
        "chart": chart(entries, units),
        "elevation": elevation,
    }


def _for_reports(project: Project) -> list[str]:
    address = (line.strip(" ,") for line in project.client_address.splitlines())
    told = {
        "{}": ", ".join(filter(None, address)),
        "Contact: {}": project.client_contact,
        "Order number {}": project.order_number,
        "Reports on {} paper": project.get_paper_display(),
    }
    return [words.format(value) for words, value in told.items() if value]


@require_GET
def project_page(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project.objects.select_related("method"), pk=pk)
    borings = results.boring_names(pk)
    context = _results(request, project, [each for each, _, retired in borings if not retired])
    named = borings if "borings" in request.GET else borings[:_BORINGS_NAMED]
    context |= {"borings": named, "more_borings": len(borings) - len(named)}
    context["for_reports"] = _for_reports(project)
    context["untraced"] = request.user.has_role(Role.TECHNICIAN) and has_untraced(project)
    return render(request, "samples/records/project.html", context)


@require_GET
def boring_page(request: Request, pk: int) -> HttpResponse:
    boring = get_object_or_404(Boring.objects.select_related("project"), pk=pk)
    context = _results(request, boring.project, [pk], _log(request, boring))
    context |= {
        "boring": boring,
        "water": water_words(boring.water_table_m, context["units"]),
        "closed": why_retired(boring),
    }
    return render(request, "samples/records/boring.html", context)


@require_GET
def filter_options(request: Request, pk: int) -> HttpResponse:
    """Those that would show something, and the chosen one. A list does not wait for their counting."""
    project, show = get_object_or_404(Project, pk=pk), request.GET.get("show", "")
    counts = results.filter_counts(project, id_in(request.GET, "boring"), Standing(request.lab.today()))
    groups = {
        title: [(key, name, counts[key]) for key, name in group.items() if counts[key] or key == show]
        for title, group in results.FILTERS.items()
    }
    return render(request, "samples/records/filter_options.html", {"groups": groups, "show": show})


@requires(Role.TECHNICIAN)
def project_new(request: Request) -> HttpResponse:
    form = ProjectForm(posted(request), Project(method=default_method(), units=request.lab.default_units))
    return record_page(request, form, projects.create_project, title="New project", back=reverse("projects"))


@requires(Role.TECHNICIAN)
def project_edit(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    form, back = ProjectForm(posted(request), project), project.get_absolute_url()
    save, entries = partial(projects.update_project, project_id=pk), history(project)[:100]
    return record_page(request, form, save, title=f"Project {project}", back=back, history=entries)


@requires(Role.TECHNICIAN)
def boring_new(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    form = BoringForm(posted(request), Boring(project=project))
    save = partial(projects.create_boring, project_id=pk)
    return record_page(request, form, save, title=f"New boring in {project}", back=project.get_absolute_url())


@requires(Role.TECHNICIAN)
def boring_edit(request: Request, pk: int) -> HttpResponse:
    boring = get_object_or_404(Boring, pk=pk)
    form, back = BoringForm(posted(request), boring), boring.get_absolute_url()
    save, entries = partial(projects.update_boring, boring_id=pk), history(boring)[:100]
    units = Units(boring.project.units)
    return record_page(request, form, save, title=f"Boring {boring}", back=back, history=entries, units=units)


def _basis_words(form: ManyBasisForm) -> str:
    names = {"gs": "Gs", "saturated": "the saturation"}
    return " and ".join(words for name, words in names.items() if name in form.values())


@requires(Role.TECHNICIAN, "POST")
def supply_basis(request: Request) -> HttpResponse:
    form, ids = ManyBasisForm(request.POST), ids_in(request.POST, "sample")
    back = next_or(request, reverse("projects"))
    if "every" in request.POST:
        messages.error(request, "Gs, saturation and volumes go to ticked samples only, a page at a time.")
        return redirect(back)
    if not ids:
        messages.error(request, "Tick the samples first.")
        return redirect(back)
    to_volumes = "volumes" in request.POST
    onward = reverse("volumes", query={"sample": ids, "next": back}) if to_volumes else back
    if not form.is_valid():
        messages.error(request, f"Gs: {form.errors['gs'][0]}")
    elif not form.values():
        if to_volumes:
            return redirect(onward)
        messages.error(request, "Give a Gs, or say whether the samples are saturated.")
    else:
        with refusals_as_messages(request):
            locked = samples.supply_basis(actor=request.user, sample_ids=ids, values=form.values())
            if saved := len(ids) - len(locked):
                messages.success(request, f"Saved {_basis_words(form)} for {counted(saved, 'sample')}.")
            if locked:
                names = some_of([sample.label for sample in locked])
                messages.warning(request, f"Passed over, as an approved test rests on their basis: {names}.")
            return redirect(onward)
    return redirect(back)


@require_GET
def record_history(request: Request, pk: int, model: type[Project | Boring | Sample]) -> HttpResponse:
    record = cast(Project | Boring | Sample, get_object_or_404(model.objects.select_related(), pk=pk))
    page = paged(request, history(record), 100)
    units = units_for(request, record if isinstance(record, Project) else record.project)
    context = {"record": record, "page": page, "history": page, "units": units}
    return render(request, "samples/records/history.html", context)
