"""The laboratory's settings and methods."""

from collections.abc import Callable
from functools import partial

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_GET

from samples.accounts.models import Role
from samples.forms.records.lab import LabForm, LimitsMethodForm, MethodForm, StatedWayForm
from samples.models import DensityMethod, LabFile, Method, OutcomeMethod
from samples.models.lab import StatedWay
from samples.queries.history import history
from samples.services.base import writing
from samples.services.records import lab, limits_methods, methods
from samples.soil.methods import EFFORTS, LIMITS_METHODS, Apparatus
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

    template, entries = "samples/records/settings.html", history(request.lab)[:100]
    return form_page(request, form, save, title="Settings", back="/", template=template, history=entries)


@require_GET
def method_list(request: Request) -> HttpResponse:
    methods.ensure_methods()
    stated, thresholds = OutcomeMethod.every(), request.lab.thresholds()
    context = {
        "methods": Method.objects.all(),
        "ways": DensityMethod.every().values(),
        "limits": [(stated[each], thresholds.limits_method(each)) for each in Apparatus],
        "efforts": [stated[each] for each in EFFORTS],
    }
    return render(request, "samples/records/methods.html", context)


@requires(Role.ADMIN)
def method_copy(request: Request, pk: int) -> HttpResponse:
    original = get_object_or_404(Method, pk=pk)
    figures = {name: getattr(original, name) for name in MethodForm.names}
    own = {"name": f"{original} (our own)", "retired": False, "accredited": False, "uncertainty": ""}
    draft = Method(**figures | own)
    form, back = MethodForm(posted(request), draft), reverse("methods")
    return record_page(request, form, methods.create_method, title=f"Copy of {original}", back=back)


@requires(Role.ADMIN)
def method_edit(request: Request, pk: int) -> HttpResponse:
    method, save = get_object_or_404(Method, pk=pk), partial(methods.update_method, method_id=pk)
    form, back, entries = MethodForm(posted(request), method), reverse("methods"), history(method)[:100]
    intro = (
        "Its name and figures apply to every test that is not yet approved. Its scope and uncertainty apply "
        "to every report from now on, also for results approved under a former name."
    )
    return record_page(request, form, save, title=f"Method {method}", back=back, intro=intro, history=entries)


@requires(Role.ADMIN)
def density_method_edit(request: Request, way: str) -> HttpResponse:
    if way not in DensityMethod.WAYS:
        raise Http404
    method, save = DensityMethod.of(way), partial(methods.update_density_method, kind=way)
    return _way_page(request, method, save, "Density")


@requires(Role.ADMIN)
def outcome_method_edit(request: Request, way: str) -> HttpResponse:
    if way not in OutcomeMethod.WAYS:
        raise Http404
    method, save = OutcomeMethod.of(way), partial(methods.update_outcome_method, kind=way)
    return _way_page(request, method, save, "Compaction" if way in EFFORTS else "Atterberg limits")


def _way_page(request: Request, method: StatedWay, save: Callable[..., None], of: str) -> HttpResponse:
    form, entries = StatedWayForm(posted(request), method), history(method)[:100] if method.pk else ()
    title, intro = f"{of}: {str(method).lower()}", "For every report from now on. No result changes."
    return record_page(
        request, form, save, title=title, back=reverse("methods"), intro=intro, history=entries
    )


@requires(Role.ADMIN)
def limits_method_edit(request: Request, way: str) -> HttpResponse:
    if way not in LIMITS_METHODS:
        raise Http404
    apparatus = Apparatus(way)
    form = LimitsMethodForm(posted(request), request.lab, apparatus)

    def save() -> None:
        version = form.cleaned_data["version"] or 0
        limits_methods.update_limits_method(
            actor=request.user, apparatus=apparatus, values=form.values(), version=version
        )

    return form_page(
        request,
        form,
        save,
        title=f"Figures of the {apparatus.words}",
        back=reverse("methods"),
        intro="They apply to every limits test that is not yet approved. Approved results stay as they are.",
        history=history(request.lab).filter(action=limits_methods.figures_changed(apparatus))[:100],
    )
