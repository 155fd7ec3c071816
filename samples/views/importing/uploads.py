"""Dropping a file, seeing how it is read, and confirming it."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET
from msgspec.structs import replace

from samples.accounts.models import Role
from samples.files import download
from samples.forms.importing.uploads import ReadingForm, UploadForm, for_the_page
from samples.models import Project, Upload
from samples.queries import imports
from samples.reports.export import CONTENT_TYPES
from samples.reports.import_template import import_template
from samples.services import jobs
from samples.services.importing import known_forms, uploads
from samples.services.importing.uploads import Choices, Mapping, Preview
from samples.soil.units import Units
from samples.views.common import Request, ids_in, posted, refusals_shown_on, requires

_RECENT = 8


def run(request: Request, task: jobs.Task, title: str, *, quick: bool, **arguments: Any) -> HttpResponse:
    """Here if it is quick, and otherwise in a process of its own, behind a page that shows its progress."""
    if not quick:
        return redirect("job", jobs.start(task, actor=request.user, arguments=arguments, title=title).pk)
    outcome = jobs.run_here(task, actor=request.user, arguments=arguments)
    for warning in outcome.warnings:
        messages.warning(request, warning)
    return redirect(outcome.address)


def _preview(request: Request, waiting: Upload, choices: Choices) -> HttpResponse:
    quick = uploads.is_quick(waiting, choices.project_code)
    return run(
        request, uploads.preview_upload, f"Reading {waiting.name}", quick=quick, upload_id=str(waiting.pk)
    )


def _chosen(form: UploadForm | ReadingForm, earlier: Choices) -> Choices:
    choices = form.choices(earlier)
    if register := form.cleaned_data["tares"]:
        return replace(choices, tares=uploads.tares_from(register.read(), register.name))
    return choices


def _project(request: Request) -> Project | None:
    return Project.objects.filter(pk__in=ids_in(request.GET, "project")[:1]).first()


@requires(Role.TECHNICIAN)
def start(request: Request) -> HttpResponse:
    project = _project(request)
    form = UploadForm(posted(request), request.FILES or None, initial={"project": project and project.code})
    if form.is_valid():
        with refusals_shown_on(form):
            file, choices = form.cleaned_data["file"], _chosen(form, Choices(""))
            content = file.read()
            choices = replace(choices, project_code=choices.project_code or uploads.code_in(content))
            waiting = uploads.receive(actor=request.user, name=file.name, content=content, choices=choices)
            return _preview(request, waiting, choices)
    uploads.clear_old_uploads()
    recent = imports.imports().filter(project=project) if project else imports.imports()
    context = {
        "form": form,
        "project": project,
        "codes": imports.project_codes(),
        "imports": recent[:_RECENT],
        "waiting": Upload.objects.filter(by=request.user).only("name").order_by("-at")[:_RECENT],
    }
    return render(request, "samples/importing/start.html", context)


@require_GET
def template(request: Request) -> HttpResponse:
    project = _project(request)
    content = import_template(Units(project.units) if project else Units.SI)
    return download(content, CONTENT_TYPES[".xlsx"], "moisture-template.xlsx")


@requires(Role.TECHNICIAN)
def upload(request: Request, pk: UUID) -> HttpResponse:
    uploads.clear_old_uploads()
    waiting = Upload.objects.defer("content").filter(pk=pk, by=request.user).first()
    if waiting is None:
        messages.warning(request, uploads.GONE)
        return redirect("import-start")
    if "discard" in request.POST:
        uploads.discard(actor=request.user, upload_id=pk)
        return redirect("import-start")
    choices, version = uploads.choices_of(waiting), uploads.version_of(waiting)
    if request.method == "POST" and request.POST.get("version") != version:
        messages.warning(request, uploads.READ_AGAIN)
        return redirect(waiting)
    preview = uploads.preview_of(waiting) or Preview(refusal="This file has not been read yet.")
    form = ReadingForm(posted(request), request.FILES or None, choices, preview)
    if form.is_valid():
        with refusals_shown_on(form):
            return _answer(request, waiting, preview, choices, _chosen(form, choices))
    context = {
        "upload": waiting,
        "version": version,
        "form": form,
        "choices": choices,
        "preview": preview,
        "picture": preview.picture,
        "report": preview.report,
        "refusal": for_the_page(preview.refusal),
        "notes": [for_the_page(note) for note in preview.report.notes] if preview.report else [],
        "units": Units(preview.report.units) if preview.report else None,
        "codes": imports.project_codes(),
    }
    return render(request, "samples/importing/upload.html", context)


def _answer(
    request: Request, waiting: Upload, preview: Preview, shown: Choices, choices: Choices
) -> HttpResponse:
    if "confirm" in request.POST and choices == shown:
        return run(
            request,
            uploads.confirm_upload,
            f"Importing {waiting.name}",
            quick=uploads.is_quick(waiting, choices.project_code),
            upload_id=str(waiting.pk),
            version=request.POST["version"],
            accept="accept" in request.POST,
        )
    if "confirm" in request.POST:
        messages.warning(
            request, "You changed how the file is read, so nothing was imported yet. Check it again."
        )
    if "reset" in request.POST:
        choices = replace(choices, mapping=Mapping(), remembered=False, recalls_forms=False)
    if "forget" in request.POST and preview.pointed:
        known_forms.forget(actor=request.user, forms=preview.pointed.forms)
        messages.success(request, "The form is forgotten.")
    if "point" in request.POST:
        choices = replace(choices, wants_picture=True)
    if preview.picture:
        sheets = {str(at): name for at, name in enumerate(preview.picture.sheets)}
        if (name := sheets.get(request.POST.get("show", ""))) is not None:
            choices = replace(choices, pictured=name)
    uploads.choose(actor=request.user, upload_id=waiting.pk, choices=choices)
    return _preview(request, waiting, choices)
