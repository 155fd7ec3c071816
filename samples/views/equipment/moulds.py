"""The register of moulds, which is listed on the equipment page."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_GET, require_POST

from samples.accounts.models import Role
from samples.forms.equipment.instruments import MouldForm
from samples.models import Mould
from samples.queries.history import history
from samples.queries.moulds import recent_uses
from samples.services.equipment import moulds
from samples.views.common import Request, posted, reason_page, record_page, requires

_HISTORY = 100


@require_GET
def mould_page(request: Request, pk: int) -> HttpResponse:
    mould = get_object_or_404(Mould, pk=pk)
    context = {"mould": mould, "uses": recent_uses(mould), "history": history(mould)[:_HISTORY]}
    return render(request, "samples/equipment/mould.html", context)


@requires(Role.TECHNICIAN)
def mould_new(request: Request) -> HttpResponse:
    form = MouldForm(posted(request), Mould(measured_on=timezone.localdate()))
    return record_page(request, form, moulds.create_mould, title="New mould", back=reverse("equipment"))


@requires(Role.TECHNICIAN)
def mould_edit(request: Request, pk: int) -> HttpResponse:
    mould, save = get_object_or_404(Mould, pk=pk), partial(moulds.update_mould, mould_id=pk)
    form, back = MouldForm(posted(request), mould), reverse("mould", args=[pk])
    intro = "Cans that are stored keep the mass and volume that they used. The mould's page lists them."
    return record_page(request, form, save, title=f"Edit mould {mould}", back=back, intro=intro)


@requires(Role.TECHNICIAN)
def mould_retire(request: Request, pk: int) -> HttpResponse:
    title, back = f"Retire mould {get_object_or_404(Mould, pk=pk)}", reverse("mould", args=[pk])
    intro = "It is no longer offered. Cans that are stored keep the mass and volume that they used."
    retire = partial(moulds.retire_mould, mould_id=pk)
    return reason_page(request, retire, title=title, back=back, intro=intro, submit="Retire")


@require_POST
def mould_restore(request: Request, pk: int) -> HttpResponse:
    moulds.restore_mould(actor=request.user, mould_id=pk)
    return redirect("mould", pk)
