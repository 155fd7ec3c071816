"""The oven board, and oven times entered afterwards."""

from datetime import datetime, timedelta
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_http_methods

from samples.accounts.models import Role
from samples.forms.equipment.oven import MoveForm, StayForm, TemperatureForm
from samples.models import Drying, Oven, Specimen
from samples.queries.equipment import ovens_with_readings
from samples.queries.oven import BoardCan, Status, lately_finished, oven_board, reading_fault
from samples.services.base import require_role
from samples.services.equipment import oven
from samples.services.errors import Refused
from samples.soil.checks.words import duration
from samples.soil.wording import counted
from samples.views.common import Request, form_page, ids_in, posted, reason_page, refusals_shown_on, requires

_PARTS = {
    "inside": (Status.OVERDUE, Status.READY, Status.DRYING),
    "cooling": (Status.COOLING,),
    "waiting": (Status.NOT_LOADED,),
}
_TICKED = (Status.OVERDUE, Status.READY, Status.NOT_LOADED)


def _clock(moment: datetime | None) -> str:
    return f"{timezone.localtime(moment):%a %Y-%m-%d %H:%M %Z}" if moment else ""


def _line(can: BoardCan, now: datetime, ticked: set[int] | None) -> dict[str, Any]:
    left = can.ready_at - now if can.ready_at and can.ready_at > now else None
    return {
        "can": can,
        "id": can.specimen.pk,
        "sample": can.specimen.sample,
        "since": _clock(can.since),
        "spent": duration(now - can.since) if can.since and can.since <= now else "",
        "ready_at": _clock(can.ready_at),
        "left": duration(left + timedelta(seconds=59)) if left else "",
        "hours": f"{can.hours.normalize():f}",
        "ticked": can.status in _TICKED if ticked is None else can.specimen.pk in ticked,
    }


def _move(request: Request, form: MoveForm) -> str:
    ids, given, action = ids_in(request.POST, "id"), form.cleaned_data, request.POST.get("action")
    at, chosen, cans = given["at"], given.get("oven"), counted(len(ids), "can")
    if action == "load":
        oven.load_oven(actor=request.user, specimen_ids=ids, oven_id=chosen.pk if chosen else None, at=at)
        return f"{cans} went into the oven."
    if action == "unload":
        oven.unload_oven(actor=request.user, specimen_ids=ids, at=at, desiccator=given["desiccator"])
        return f"{cans} came out of the oven."
    if action not in ("in_at", "out_at"):
        raise Refused("Nothing is changed yet. Press the button that says what this time is.", field="at")
    if at is None:
        raise Refused("Enter the time to set.", field="at")
    oven.set_oven_times(actor=request.user, specimen_ids=ids, values={action: at})
    return f"Set the time of {cans}."


def log_temperature(request: Request, oven_id: int, form: TemperatureForm) -> None:
    """From the board or the oven's own page."""
    given = form.cleaned_data
    reading = oven.log_temperature(
        actor=request.user, oven_id=oven_id, celsius=given["celsius"], at=given["at"]
    )
    logged = f"Logged {reading.celsius:f} °C for {reading.oven}."
    if fault := reading_fault(reading):
        messages.warning(request, f"{logged} {fault}")
    else:
        messages.success(request, logged)


@require_http_methods(["GET", "POST"])
def board(request: Request) -> HttpResponse:
    ovens, sent = list(ovens_with_readings().filter(retired=False)), request.POST.get("part")
    shown: dict[str, MoveForm | TemperatureForm] = {
        part: MoveForm(request.POST if part == sent else None, ovens, prefix=part) for part in _PARTS
    }
    shown["inside"].fields.pop("oven", None)
    for part in _PARTS:
        if part != "inside" or not request.lab.strict_times:
            shown[part].fields["desiccator"].widget = forms.HiddenInput()
    if ovens:
        shown["log"] = TemperatureForm(request.POST if sent == "log" else None, ovens, prefix="log")
    if request.method == "POST":
        require_role(request.user, Role.TECHNICIAN)
    if (form := shown.get(sent or "")) and form.is_valid():
        with refusals_shown_on(form):
            if isinstance(form, MoveForm):
                messages.success(request, _move(request, form))
            else:
                log_temperature(request, form.cleaned_data["oven"].pk, form)
            return redirect("oven")
    now, ticked = timezone.now(), set(ids_in(request.POST, "id"))
    found = oven_board(request.lab, now)
    parts: dict[str, dict[str, Any]] = {
        part: {
            "name": part,
            "form": shown[part],
            "lines": [
                _line(can, now, ticked if part == sent else None)
                for can in found.cans
                if can.status in statuses
            ],
        }
        for part, statuses in _PARTS.items()
    }
    for listed in parts.values():
        listed["all_ticked"] = all(line["ticked"] for line in listed["lines"])
    # A refusal must be seen even if someone else has emptied that part of the board meanwhile.
    if form and sent in parts and not parts[sent]["lines"]:
        messages.error(request, " ".join(str(errors[0]) for errors in form.errors.values()))
    context: dict[str, Any] = {
        **parts,
        "board": found,
        "now": _clock(now),
        "ovens": ovens,
        "log": shown.get("log"),
    }
    context["counts"] = {status.name.lower(): found.counts[status] for status in Status}
    return render(request, "samples/equipment/oven_board.html", context)


def _live_ovens(also: Oven | None = None) -> list[Oven]:
    return [found for found in Oven.objects.all() if not found.retired or found == also]


@requires(Role.TECHNICIAN)
def finished(request: Request) -> HttpResponse:
    form, ids = StayForm(posted(request), _live_ovens()), ids_in(request.POST, "id")

    def save() -> str:
        # A blank leaves what each can has already.
        values = {name: value for name, value in form.values().items() if value}
        oven.set_oven_times(actor=request.user, specimen_ids=ids, values=values)
        messages.success(request, f"Set the oven times of {counted(len(ids), 'can')}.")
        return reverse("oven-finished")

    form.fields["in_at"].required = False
    lines = [
        (
            specimen,
            _clock(stay.in_at if stay else None),
            _clock(stay.out_at if stay else None),
            specimen.pk in ids,
        )
        for specimen, stay in lately_finished()
    ]
    title, template = "Oven times of finished cans", "samples/equipment/oven_finished.html"
    return form_page(request, form, save, title=title, back=reverse("oven"), template=template, lines=lines)


@requires(Role.TECHNICIAN)
def times(request: Request, pk: int) -> HttpResponse:
    """Of one can: the stay that the address names, or else its last, or else its first yet.

    `missed` asks for a new one, before the dry weighing of that number.
    """
    specimen = get_object_or_404(Specimen.objects.select_related("sample__boring"), pk=pk)
    stays = list(specimen.dryings.select_related("oven").order_by(*Drying.IN_TURN))
    stay = next((s for s in stays if s.pk in ids_in(request.GET, "stay")), stays[-1] if stays else None)
    missed = next(iter(ids_in(request.GET, "missed")), 0)
    stay, initial = None if missed else stay, {}
    if stay:
        initial = {name: getattr(stay, name) for name in ("in_at", "out_at", "desiccator", "version")}
        initial["oven"] = stay.oven_id
    form = StayForm(posted(request), _live_ovens(stay.oven if stay else None), initial=initial)

    def save() -> None:
        if stay:
            version = form.cleaned_data["version"] or 0
            oven.correct_stay(actor=request.user, drying_id=stay.pk, values=form.values(), version=version)
        elif missed:
            oven.add_missed_stay(
                actor=request.user, specimen_id=pk, dries_before=missed - 1, values=form.values()
            )
        else:
            oven.set_oven_times(actor=request.user, specimen_ids=[pk], values=form.values())

    in_form = stay.dries_before if stay else max(missed - 1, 0)
    return form_page(
        request,
        form,
        save,
        title=f"Oven times of {specimen}" + (f", before dry weighing {missed}" if missed else ""),
        back=specimen.sample.get_absolute_url(),
        template="samples/equipment/oven_times.html",
        intro=f"{specimen.sample.label}. Times are those of {request.lab.time_zone}.",
        stays=stays,
        stay=stay,
        gaps=[gap + 1 for gap in oven.missing_stays(pk) if gap != in_form],
    )


@requires(Role.TECHNICIAN)
def remove_stay(request: Request, pk: int) -> HttpResponse:
    stay, remove = get_object_or_404(Drying, pk=pk), partial(oven.remove_stay, drying_id=pk)
    title, back = f"Remove an oven stay of {stay.specimen}", stay.specimen.get_absolute_url()
    intro = f"For a can that was booked in at {_clock(stay.in_at)} and never went in."
    return reason_page(request, remove, title=title, back=back, intro=intro, submit="Remove")
