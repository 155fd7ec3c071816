"""One can: its details, its weighings and their corrections."""

from functools import partial
from typing import Any
from uuid import uuid4

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_GET

from samples.accounts.models import Role
from samples.forms.named_equipment import in_use
from samples.forms.records.specimens import CorrectionForm, MoveForm, SpecimenForm, WeighingForm
from samples.models import Specimen, Weighing
from samples.models.specimens import standing
from samples.services.errors import Refused
from samples.services.intake.changeable import why_closed
from samples.services.receipts import once
from samples.services.records import repairs, specimens, weighings
from samples.soil.facts import Purpose
from samples.soil.readings import reading_words
from samples.views.common import (
    Request,
    form_page,
    next_or,
    posted,
    reason_page,
    record_page,
    refusals_as_messages,
    requires,
)


def find_specimen(pk: int) -> Specimen:
    return get_object_or_404(Specimen.objects.select_related("sample__boring__project", "test"), pk=pk)


def _title(words: str, specimen: Specimen) -> str:
    return f"{words}: {specimen.sample.label}, {specimen}"


@require_GET
def specimen_page(request: Request, pk: int) -> HttpResponse:
    specimen = find_specimen(pk)
    entered = list(specimen.weighings.select_related("entered_by", "balance").order_by("id"))
    context = {
        "specimen": specimen,
        "sample": specimen.sample,
        "reading": reading_words(specimen),
        "weighings": entered,
        "standing": standing(entered),
        "dryings": specimen.dryings.select_related("oven").order_by("in_at"),
        "editable": request.user.has_role(Role.TECHNICIAN) and not why_closed(specimen),
    }
    context["equipped"] = context["editable"] and any(in_use().values())
    return render(request, "samples/records/specimen.html", context)


def _tell_of_reading(request: Request, before: Specimen) -> None:
    """What became of it, where the can has gone to another test."""
    now = find_specimen(before.pk)
    if now.test_id == before.test_id:
        return
    if (words := reading_words(before)) and not reading_words(now):
        told = f"The reading of {now}, “{words}”, has no place in the {now.test}. The history keeps it."
        messages.warning(request, told)
    if before.purpose == Purpose.COMPACTION != now.purpose and hasattr(now, "volume"):
        told = f"The full mould of {now} stays as its volume, and gives it a density in the {now.test}."
        messages.warning(request, f"{told} If that is wrong, remove it under Volume.")
    if before.omitted_reason:
        messages.warning(
            request, f"An engineer had left {now} out of its curve. In the {now.test} it counts."
        )


@requires(Role.TECHNICIAN)
def specimen_edit(request: Request, pk: int) -> HttpResponse:
    specimen = find_specimen(pk)
    form, back = SpecimenForm(posted(request), specimen), specimen.sample.get_absolute_url()

    def save(**given: Any) -> None:
        specimens.update_specimen(specimen_id=pk, **given)
        _tell_of_reading(request, specimen)

    mould = ("Its full mould", reverse("test-readings", args=[specimen.test_id], query={"can": pk}))
    others = [mould] if specimen.purpose == Purpose.COMPACTION else []
    return record_page(request, form, save, title=_title("Details", specimen), back=back, others=others)


@requires(Role.TECHNICIAN)
def specimen_void(request: Request, pk: int) -> HttpResponse:
    specimen, void = find_specimen(pk), partial(specimens.void_specimen, specimen_id=pk)
    title, back = _title("Void", specimen), specimen.sample.get_absolute_url()
    intro = "Its weighings stay on record but give no result, and the can is free. This cannot be undone."
    return reason_page(request, void, title=title, back=back, intro=intro, submit="Void the can")


@requires(Role.TECHNICIAN)
def specimen_move(request: Request, pk: int) -> HttpResponse:
    specimen = find_specimen(pk)
    form = MoveForm(posted(request), specimen)

    def save() -> str:
        (sample_id, test_id), reason = form.target(), form.cleaned_data["reason"]
        specimens.move_specimen(
            actor=request.user, specimen_id=pk, sample_id=sample_id, test_id=test_id, reason=reason
        )
        _tell_of_reading(request, specimen)
        return reverse("sample", args=[sample_id])

    return form_page(
        request, form, save, title=_title("Move", specimen), back=specimen.get_absolute_url(), submit="Move"
    )


@requires(Role.TECHNICIAN)
def weighing_add(request: Request, pk: int, kind: str) -> HttpResponse:
    if kind not in Weighing.Kind.values:
        raise Http404
    specimen, form = find_specimen(pk), WeighingForm(posted(request), initial={"key": uuid4().hex})
    back = specimen.sample.get_absolute_url()

    def weigh() -> int:
        weighed = form.cleaned_data["mass"]
        if specimen.stage in Specimen.OPEN and not specimen.tested_on:
            weighed = weighed.taken_at(timezone.now())
        return weighings.weigh(
            actor=request.user, specimen_id=pk, kind=Weighing.Kind(kind), weighed=weighed
        ).pk

    def save() -> None:
        once(key=form.cleaned_data["key"], request=[pk, kind, form.cleaned_data], work=weigh)

    return form_page(request, form, save, title=_title(Weighing.Kind(kind).label, specimen), back=back)


@requires(Role.TECHNICIAN)
def weighing_correct(request: Request, pk: int) -> HttpResponse:
    weighing = get_object_or_404(Weighing, pk=pk)
    specimen = find_specimen(weighing.specimen_id)
    form = CorrectionForm(posted(request), initial={"balance": weighing.balance_id})
    back = specimen.sample.get_absolute_url()

    def save() -> None:
        given = form.cleaned_data
        weighed, confirmed = (
            (weighings.WITHDRAWN, "") if "withdraw" in request.POST else (given["mass"], given["confirmed"])
        )
        if weighed is None:
            raise Refused("Enter the right mass, or withdraw the weighing.", field="mass")
        weighings.correct_weighing(
            actor=request.user, weighing_id=pk, weighed=weighed, reason=given["reason"], confirmed=confirmed
        )

    intro, others = f"It stands at {weighing}. That value stays on record beside the new one.", []
    if weighings.why_replaced(weighing):
        intro = f"It no longer stands at {weighing}. Only the latest value can be corrected."
        others = [(f"Every weighing of {specimen}", specimen.get_absolute_url())]
    return form_page(
        request,
        form,
        save,
        title=_title(f"Correct {weighing.get_kind_display().lower()}", specimen),
        back=back,
        intro=intro,
        others=others,
        also=[("withdraw", "Withdraw the weighing")],
    )


@requires(Role.TECHNICIAN, "POST")
def take_repair(request: Request, pk: int) -> HttpResponse:
    specimen = find_specimen(pk)
    key, confirmed = request.POST.get("repair", ""), request.POST.get("confirmed", "")
    with refusals_as_messages(request):
        repairs.take_repair(actor=request.user, specimen_id=pk, key=key, confirmed=confirmed)
        messages.success(request, "Corrected. The first value stays on record.")
    return redirect(next_or(request, specimen.sample.get_absolute_url()))
