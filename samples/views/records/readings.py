"""All the readings of a limits or compaction test on one page, and its particulars."""

from functools import partial
from typing import NamedTuple

from django.db.models import Q
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render

from samples.accounts.models import Role
from samples.forms.records.orders import ParticularsForm
from samples.forms.records.readings import OF_LIMITS, OF_MOULD, ReadingFields, ReadingRow, is_mould
from samples.models import Mould, Specimen, Test
from samples.services import backlog
from samples.services.intake.changeable import check_changeable
from samples.services.records import orders, readings
from samples.soil import display
from samples.soil.facts import Purpose
from samples.soil.outcomes import WORKINGS
from samples.soil.units import Units
from samples.views.common import (
    Request,
    id_in,
    ids_in,
    next_or,
    posted,
    record_page,
    refusals_shown_on,
    requires,
)
from samples.views.records.volumes import volume_in_words

_MOULDS_NAMED = 20


class _Row(NamedTuple):
    can: Specimen
    w: str
    form: ReadingRow | None  # none for a volume of another kind, whose readings it would erase
    stored: str = ""


def _test(request: Request, pk: int) -> Test:
    """A form that was sent hears from the service if it has closed, and keeps what was typed."""
    tests = Test.objects.select_related("sample__boring__project")
    test = get_object_or_404(tests, pk=pk, kind__in=WORKINGS, external=False)
    if not request.POST:
        check_changeable(test)
    return test


def _row(data: QueryDict | None, can: Specimen, test: Test, w: str) -> _Row:
    """A row that was not typed in is drawn afresh, from what is stored now."""
    sent, volume = ReadingRow(data, can, test.purpose), getattr(can, "volume", None)
    if sent.typed_in():
        return _Row(can, w, sent)
    if test.purpose is Purpose.COMPACTION and not is_mould(volume):
        return _Row(can, w, None, volume_in_words(volume))
    return _Row(can, w, ReadingRow(None, can, test.purpose))


def _rows(request: Request, test: Test) -> list[_Row]:
    backlog.catch_up(pk=test.sample_id)
    assessment = test.sample.result.assessment
    ws = {
        can.id: display.shown(result.phases, "w", assessment.facts, Units.SI, can.method)
        for can, result in assessment.by_specimen()
    }
    # A can that was voided or moved since the page was drawn still gets its answer.
    meant = Q(test=test, void_reason="") | Q(pk__in=ids_in(request.POST, "specimen"))
    cans = Specimen.objects.filter(meant).select_related("volume").order_by("id")
    rows = (_row(posted(request), can, test, ws.get(can.pk, "")) for can in cans)
    return [
        row
        for row in rows
        if (row.form and row.form.is_bound) or (row.can.test_id == test.pk and not row.can.void_reason)
    ]


def _save_all(request: Request, test: Test, rows: list[_Row]) -> bool:
    typed = {row.can.pk: row.form for row in rows if row.form and row.form.is_bound}
    if not all(form.is_valid() for form in typed.values()):
        return False
    sent = {pk: (form.reading(), form.cleaned_data["version"] or 0) for pk, form in typed.items()}
    refusals = readings.set_readings(actor=request.user, test_id=test.pk, readings=sent)
    for pk, refusal in refusals.items():
        with refusals_shown_on(typed[pk]):
            raise refusal
    return not refusals


def _focus(rows: list[_Row], asked: int | None) -> None:
    """On the can that was clicked, or else the first with a refusal or without its reading."""
    forms = {row.can.pk: row.form for row in rows if row.form}
    wanting = [form for form in forms.values() if form.errors]
    wanting += [forms[asked]] if asked in forms else []
    wanting += [form for form in forms.values() if not any(form[name].value() for name in form.names)]
    for form in wanting[:1]:
        form.fields[form.names[0]].widget.attrs["autofocus"] = True


@requires(Role.TECHNICIAN)
def readings_page(request: Request, pk: int) -> HttpResponse:
    test = _test(request, pk)
    rows, back = _rows(request, test), next_or(request, test.get_absolute_url())
    if request.POST and _save_all(request, test, rows):
        return redirect(back)
    _focus(rows, id_in(request.GET, "can"))
    of_limits = test.purpose is Purpose.LIMITS
    context = {
        "title": f"Readings of the {test} of {test.sample.label}",
        "rows": rows,
        "headings": [ReadingFields()[name].label for name in (OF_LIMITS if of_limits else OF_MOULD)],
        "of_limits": of_limits,
        "moulds": () if of_limits else Mould.objects.filter(retired=False)[:_MOULDS_NAMED],
        "back": back,
        "failed": bool(request.POST),
    }
    return render(request, "samples/records/readings.html", context)


@requires(Role.TECHNICIAN)
def particulars(request: Request, pk: int) -> HttpResponse:
    test = _test(request, pk)
    form = ParticularsForm(posted(request), test, request.lab.thresholds().cone)
    save, title = partial(orders.update_test, test_id=pk), f"Particulars of the {test} of {test.sample.label}"
    return record_page(request, form, save, title=title, back=test.get_absolute_url())
