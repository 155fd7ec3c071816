"""Measured volumes, for one specimen or for many samples."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse

from samples.accounts.models import Role
from samples.forms.records.volumes import VolumeForm
from samples.models import Specimen, VolumeMeasurement
from samples.queries import chosen
from samples.services.errors import Stale
from samples.services.records import specimens
from samples.soil.display import fixed
from samples.soil.facts import VolumeKind
from samples.soil.kinds import KINDS
from samples.soil.volumes import own_mass_g, volume_cm3
from samples.views.common import (
    Request,
    form_page,
    id_in,
    ids_in,
    next_or,
    posted,
    refusals_as_messages,
    refusals_shown_on,
    requires,
)
from samples.views.records.specimens import find_specimen

_KINDS = {"typed": "Typed volume", "cylinder": "Cylinder", "ring": "Ring or mould", "wax": "Wax immersion"}
_MOST_CONVERSIONS = 6
_WITH_VOLUMES = [kind.value for kind, rules in KINDS.items() if rules.rests_on_gs]


class _Row(NamedTuple):
    specimen: Specimen
    form: VolumeForm | None  # none for a volume of another kind, whose readings it would erase
    stored: str


def _volume_of(specimen: Specimen) -> VolumeMeasurement | None:
    return getattr(specimen, "volume", None)


def _kind(request: Request, cans: Iterable[Specimen]) -> VolumeKind:
    """That of the form which was sent, or the one asked for, or the commonest among the cans."""
    asked = request.POST.get("kind") or request.GET.get("kind", "")
    kinds = Counter(stored.kind for stored in map(_volume_of, cans) if stored)
    return VolumeKind(asked if asked in _KINDS else max(kinds, key=kinds.__getitem__, default="typed"))


def volume_in_words(stored: VolumeMeasurement | None) -> str:
    if stored is None:
        return ""
    size, mass = volume_cm3(stored.facts()), own_mass_g(stored.facts())
    held = "" if mass is None else f" holding {mass:f} g"
    return f"{_KINDS[stored.kind]}: {'incomplete' if size is None else f'{fixed(size, 2)} cm³{held}'}"


def _say_conversions(request: Request, forms: Iterable[VolumeForm]) -> None:
    said = list(dict.fromkeys(text for form in forms for text in form.conversions()))
    if said:
        more = " The others were converted likewise." if len(said) > _MOST_CONVERSIONS else ""
        messages.success(request, f"Saved. {' '.join(said[:_MOST_CONVERSIONS])}{more}")


def _removed(request: Request, specimen: Specimen) -> bool:
    """Whatever the boxes hold."""
    version = id_in(request.POST, "version") or 0
    with refusals_as_messages(request):
        try:
            specimens.set_volume(actor=request.user, specimen_id=specimen.pk, values=None, version=version)
            return True
        except Stale:
            messages.error(request, "Someone changed this volume meanwhile, so it stays. Theirs is below.")
    return False


@requires(Role.TECHNICIAN)
def volume(request: Request, pk: int) -> HttpResponse:
    specimen = find_specimen(pk)
    back = next_or(request, specimen.sample.get_absolute_url())
    if "remove" in request.POST:
        return redirect(
            back if _removed(request, specimen) else reverse("volume", args=[pk], query={"next": back})
        )
    stored = _volume_of(specimen)
    form = VolumeForm(posted(request), stored, _kind(request, [specimen]))

    def save() -> None:
        values, version = form.values(), form.seen_version()
        specimens.set_volume(actor=request.user, specimen_id=pk, values=values, version=version)
        _say_conversions(request, [form])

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
        replaces=volume_in_words(stored) if stored and stored.kind != form.kind else "",
        also=[("remove", "Remove the volume")] if stored else [],
    )


def _row(data: QueryDict | None, specimen: Specimen, kind: VolumeKind) -> _Row:
    """A row that was not typed in is drawn afresh, from what is stored now."""
    stored, prefix = _volume_of(specimen), str(specimen.pk)
    sent = VolumeForm(data, stored, kind, prefix=prefix)
    if sent.typed_in():
        return _Row(specimen, sent, "")
    if stored and stored.kind != kind:
        return _Row(specimen, None, volume_in_words(stored))
    return _Row(specimen, VolumeForm(None, stored, kind, prefix=prefix) if data else sent, "")


def _save_all(request: Request, rows: list[_Row]) -> bool:
    """Saves the rows that were typed in, or none of them."""
    typed = {specimen.pk: form for specimen, form, _ in rows if form and form.is_bound}
    if not all(form.is_valid() for form in typed.values()):
        return False
    sent = {pk: (form.values(), form.seen_version()) for pk, form in typed.items()}
    refusals = specimens.set_volumes(actor=request.user, volumes=sent)
    for pk, refusal in refusals.items():
        with refusals_shown_on(typed[pk]):
            raise refusal
    if not refusals:
        _say_conversions(request, typed.values())
    return not refusals


@requires(Role.TECHNICIAN)
def volumes(request: Request) -> HttpResponse:
    back = next_or(request, reverse("projects"))
    sample_ids = ids_in(request.GET, "sample")
    ticked = Q(sample__in=sample_ids, void_reason="", test__approval=None)
    ticked &= Q(test__kind__in=_WITH_VOLUMES) | Q(volume__isnull=False)
    # A can that was approved, voided or moved since the page was drawn still gets its answer.
    found = Specimen.objects.filter(ticked | Q(pk__in=ids_in(request.POST, "specimen")))
    cans = found.select_related("sample__boring", "test", "volume").order_by(
        "sample__boring", "sample__sort_depth", "id"
    )
    kind = _kind(request, cans)
    rows = [_row(posted(request), specimen, kind) for specimen in cans]
    if request.POST and _save_all(request, rows):
        return redirect(back)
    context = {"rows": rows, "kinds": _KINDS, "kind": kind, "back": back, "failed": bool(request.POST)}
    with_rows = {row.specimen.sample_id for row in rows}
    context["left_out"] = chosen.named([pk for pk in sample_ids if pk not in with_rows])
    context["headings"] = [field.label for field in VolumeForm(None, None, kind).visible_fields()]
    return render(request, "samples/records/volumes.html", context)
