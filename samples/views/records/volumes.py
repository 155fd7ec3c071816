"""Measured volumes, for one specimen or for many samples."""

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from samples.accounts.models import Role
from samples.forms.records.specimens import VolumeForm
from samples.models import Specimen, VolumeMeasurement
from samples.services.base import writing
from samples.services.records import specimens
from samples.soil.facts import VolumeKind
from samples.views.common import Request, form_page, ids_in, next_or, posted, refusals_shown_on, requires
from samples.views.records.specimens import find_specimen

_KINDS = {"typed": "Typed volume", "cylinder": "Cylinder", "ring": "Ring or mould", "wax": "Wax immersion"}


def _kind(request: Request, usual: str) -> VolumeKind:
    asked = request.GET.get("kind", "")
    return VolumeKind(asked if asked in _KINDS else usual or VolumeKind.TYPED)


def _volume_of(specimen: Specimen) -> VolumeMeasurement:
    return getattr(specimen, "volume", None) or VolumeMeasurement()


@requires(Role.TECHNICIAN)
def volume(request: Request, pk: int) -> HttpResponse:
    specimen = find_specimen(pk)
    stored, back = _volume_of(specimen), specimen.sample.get_absolute_url()
    form = VolumeForm(posted(request), stored, _kind(request, stored.kind))

    def save() -> None:
        values = None if "remove" in request.POST else form.values()
        specimens.set_volume(actor=request.user, specimen_id=pk, values=values, version=form.seen_version())

    return form_page(
        request,
        form,
        save,
        title=f"Volume: {specimen.sample.label}, {specimen}",
        back=back,
        template="samples/records/volume.html",
        intro="The volume of the moist soil. The can's specimen gives its water content.",
        kinds=_KINDS,
        kind=form.kind,
        also=[("remove", "Remove the volume")] if stored.pk else [],
    )


def _save_all(request: Request, rows: list[tuple[Specimen, VolumeForm]]) -> bool:
    """Saves the rows that were changed, or none of them."""
    changed = [(specimen, form) for specimen, form in rows if set(form.changed_data) - {"version"}]
    with writing():
        for specimen, form in changed:
            if form.is_valid():
                with refusals_shown_on(form):
                    values, version = form.values(), form.seen_version()
                    specimens.set_volume(
                        actor=request.user, specimen_id=specimen.pk, values=values, version=version
                    )
        failed = any(form.errors for _, form in changed)
        transaction.set_rollback(failed)
    return not failed


@requires(Role.TECHNICIAN)
def volumes(request: Request) -> HttpResponse:
    kind, back = _kind(request, ""), next_or(request, reverse("projects"))
    found = Specimen.objects.filter(
        sample__in=ids_in(request.GET, "sample"), void_reason="", sample__approval=None
    )
    rows = [
        (specimen, VolumeForm(posted(request), _volume_of(specimen), kind, prefix=str(specimen.pk)))
        for specimen in found.select_related("sample__boring", "volume").order_by(
            "sample__boring", "sample__sort_depth", "id"
        )
    ]
    if request.POST and _save_all(request, rows):
        return redirect(back)
    context = {"rows": rows, "kinds": _KINDS, "kind": kind, "back": back, "failed": bool(request.POST)}
    return render(request, "samples/records/volumes.html", context)
