"""The laboratory's settings and methods."""

from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_GET

from samples.accounts.models import Role
from samples.forms.records.lab import LabForm, MethodForm
from samples.models import LabFile, Method
from samples.queries.history import history
from samples.services.base import writing
from samples.services.records import lab, methods
from samples.views.common import Request, form_page, posted, record_page, requires


@requires(Role.ADMIN)
def settings(request: Request) -> HttpResponse:
    methods.ensure_methods()
    stored = dict(LabFile.objects.values_list("kind", "name"))
    form = LabForm(posted(request), request.lab, request.FILES or None, stored)

    def save() -> str:
        with writing():
            for kind in LabFile.Kind:
                if file := form.cleaned_data[kind.value]:
                    lab.set_lab_file(actor=request.user, kind=kind, name=file.name, content=file.read())
                elif form.cleaned_data.get(f"remove_{kind.value}"):
                    lab.set_lab_file(actor=request.user, kind=kind, content=None)
            lab.update_lab(actor=request.user, values=form.values(), version=form.seen_version())
        messages.success(request, "The settings are saved. Approved results stay as they were approved.")
        return request.path

    return form_page(request, form, save, title="Settings", back="/", history=history(request.lab)[:100])


@require_GET
def method_list(request: Request) -> HttpResponse:
    methods.ensure_methods()
    return render(request, "samples/records/methods.html", {"methods": Method.objects.all()})


@requires(Role.ADMIN)
def method_copy(request: Request, pk: int) -> HttpResponse:
    original = get_object_or_404(Method, pk=pk)
    figures = {name: getattr(original, name) for name in MethodForm.names}
    draft = Method(**figures | {"name": f"{original} (our own)", "retired": False})
    form, back = MethodForm(posted(request), draft), reverse("methods")
    return record_page(request, form, methods.create_method, title=f"Copy of {original}", back=back)


@requires(Role.ADMIN)
def method_edit(request: Request, pk: int) -> HttpResponse:
    method, save = get_object_or_404(Method, pk=pk), partial(methods.update_method, method_id=pk)
    form, back, entries = MethodForm(posted(request), method), reverse("methods"), history(method)[:100]
    intro = "A change applies to every test under this method that is not yet approved."
    return record_page(request, form, save, title=f"Method {method}", back=back, intro=intro, history=entries)
