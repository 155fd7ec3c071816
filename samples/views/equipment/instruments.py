"""Ovens and balances."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.forms import BaseForm
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_GET, require_http_methods

from samples.accounts.models import Role
from samples.forms.equipment.instruments import BalanceForm, OvenRecordForm
from samples.forms.equipment.logs import CalibrationForm, CheckForm
from samples.forms.equipment.oven import TemperatureForm
from samples.models import Balance, Calibration, Mould, Oven, OvenReading
from samples.queries.equipment import due_state, open_failures, ovens_with_readings
from samples.queries.history import history
from samples.services.base import require_role
from samples.services.equipment import instruments, logs, oven
from samples.views.common import Request, form_page, paged, posted, reason_page, record_page, requires
from samples.views.equipment.logs import calibration_rows, save_calibration, save_check, sent_by
from samples.views.equipment.oven import log_temperature

_READINGS_A_PAGE, _CHECKS_A_PAGE = 50, 15
_HISTORY = 100


@require_GET
def equipment_page(request: Request) -> HttpResponse:
    today = timezone.localdate()
    ovens = [(found, due_state(found.due_on, today)) for found in ovens_with_readings()]
    balances = [(found, due_state(found.due_on, today)) for found in Balance.objects.all()]
    context = {
        "ovens": ovens,
        "balances": balances,
        "moulds": Mould.objects.order_by("retired", "key"),
        "failures": open_failures(each for each, _ in balances),
    }
    return render(request, "samples/equipment/instruments.html", context)


@requires(Role.TECHNICIAN)
def oven_edit(request: Request, pk: int | None = None) -> HttpResponse:
    record = Oven() if pk is None else get_object_or_404(Oven, pk=pk)
    form, title = OvenRecordForm(posted(request), record), f"Edit {record}" if pk else "New oven"
    save = partial(instruments.update_oven, oven_id=pk) if pk else instruments.create_oven
    back = record.get_page_url() if pk else reverse("equipment")
    return record_page(request, form, save, title=title, back=back)


@requires(Role.TECHNICIAN)
def balance_edit(request: Request, pk: int | None = None) -> HttpResponse:
    record = Balance() if pk is None else get_object_or_404(Balance, pk=pk)
    form, title = BalanceForm(posted(request), record), f"Edit {record}" if pk else "New balance"
    save = partial(instruments.update_balance, balance_id=pk) if pk else instruments.create_balance
    back = record.get_page_url() if pk else reverse("equipment")
    return record_page(request, form, save, title=title, back=back)


def _page(
    request: Request, record: Balance | Oven, own: BaseForm, save: Callable[[], str], **context: Any
) -> HttpResponse:
    """With the form for a calibration beside the page's `own`."""
    if request.method == "POST":
        require_role(request.user, Role.TECHNICIAN)
    kind, calibration = (
        record._meta.model_name,
        CalibrationForm(sent_by(request, "calibration"), Calibration()),
    )
    return form_page(
        request,
        calibration if calibration.is_bound else own,
        partial(save_calibration, request, record, calibration) if calibration.is_bound else save,
        title=record.name,
        back=reverse("equipment"),
        template=f"samples/equipment/{kind}.html",
        record=record,
        kind=kind,
        due=due_state(record.due_on, timezone.localdate()),
        calibration_form=calibration,
        calibrations=list(calibration_rows(record)),
        history=history(record).exclude(action__in=(oven.LOGGED, logs.CHECKED))[:_HISTORY],
        **context,
    )


@require_http_methods(["GET", "POST"])
def balance_page(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Balance, pk=pk)
    form, checks = CheckForm(sent_by(request, "check"), record), record.checks.select_related("entered_by")
    page = paged(request, checks.order_by("-at", "-id"), _CHECKS_A_PAGE)
    save = partial(save_check, request, record, form)
    return _page(request, record, form, save, check_form=form, page=page, failures=open_failures([record]))


@require_http_methods(["GET", "POST"])
def oven_page(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Oven, pk=pk)
    form = TemperatureForm(None if sent_by(request, "calibration") else posted(request), ())

    def save() -> str:
        log_temperature(request, pk, form)
        return request.path

    readings = record.readings.select_related("entered_by").order_by("-at", "-id")
    page = paged(request, readings, _READINGS_A_PAGE)
    return _page(request, record, form, save, temperature_form=form, page=page)


@requires(Role.TECHNICIAN)
def reading_void(request: Request, pk: int) -> HttpResponse:
    reading, void = get_object_or_404(OvenReading, pk=pk), partial(oven.void_reading, reading_id=pk)
    back = reverse("equipment-oven", args=[reading.oven_id])
    title = f"Void the reading of {reading.celsius:f} °C"
    intro = "It stays in the log, struck through, and flags no test."
    return reason_page(request, void, title=title, back=back, intro=intro, submit="Void")
