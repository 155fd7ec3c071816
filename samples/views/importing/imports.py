"""Files that were imported: how each was read, its original, and undoing it."""

import msgspec
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_GET

from samples.accounts.models import Role
from samples.files import download
from samples.forms.fields import ReasonForm
from samples.forms.importing.schedules import listings_of
from samples.forms.importing.uploads import for_the_page
from samples.models import Import, Project
from samples.queries import imports
from samples.services.importing import Report, undo
from samples.services.importing.stored import is_small
from samples.soil.units import Units
from samples.soil.wording import counted
from samples.views.common import Request, paged, posted, refusals_shown_on, requires
from samples.views.importing.uploads import run

_PER_PAGE = 50


@require_GET
def of_project(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    page = paged(request, imports.imports().filter(project=project), _PER_PAGE)
    return render(request, "samples/importing/list.html", {"project": project, "page": page, "imports": page})


@require_GET
def detail(request: Request, pk: int) -> HttpResponse:
    source = get_object_or_404(imports.imports().defer(None).defer("content", "edits"), pk=pk)
    report = msgspec.convert(source.reading, Report)
    context = {"source": source, "project": source.project, "report": report, "units": Units(report.units)}
    notes = [for_the_page(note) for note in report.notes]
    context["listings"] = listings_of([(each, None) for each in report.scheduled])
    return render(request, "samples/importing/import.html", context | {"notes": notes})


@require_GET
def original(request: Request, pk: int) -> HttpResponse:
    source = get_object_or_404(Import.objects.only("name", "content"), pk=pk)
    return download(bytes(source.content), "application/octet-stream", source.name)


@requires(Role.TECHNICIAN)
def undo_page(request: Request, pk: int) -> HttpResponse:
    source, form = get_object_or_404(imports.imports(), pk=pk), ReasonForm(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            title, reason = f"Undoing the import of {source}", form.cleaned_data["reason"]
            return run(
                request, undo.undo_task, title, quick=is_small(source.project), import_id=pk, reason=reason
            )
    intro = (
        "Its specimens and reported results are voided, the tests that it ordered are cancelled unless they "
        "have been started since, what it filled in or corrected is put back, and "
        "samples and borings that only it made are retired. Nothing is deleted, and the file can be "
        "imported again."
    )
    if later := imports.later_weighings(source):
        intro += (
            f" Its specimens have since gained {counted(later, 'weighing')}, which will be voided with them."
        )
    context = {"title": f"Undo the import of {source}", "intro": intro, "submit": "Undo the import"}
    return render(request, "samples/form.html", context | {"form": form, "back": source.get_absolute_url()})
