"""Where an engineer leaves a point out of a compaction curve, or sets its peak."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from samples.accounts.models import Role
from samples.forms.records.curves import CurveForm, PeakForm, PointForm
from samples.models import Test
from samples.services import backlog
from samples.services.errors import Refused
from samples.services.intake.changeable import check_changeable
from samples.services.records import curves
from samples.soil.kinds import Kind
from samples.soil.results import Compaction, Peak
from samples.views.common import Request, next_or, note_as_seen, posted, refusals_shown_on, requires
from samples.views.records.outcomes import outcomes_of


def _curve(request: Request, pk: int) -> tuple[Test, Compaction]:
    test = get_object_or_404(Test, pk=pk, kind=Kind.COMPACTION, external=False)
    backlog.catch_up(pk=test.sample_id)
    curve = curves.curve_in(test.assessment, test)
    if curve is None or not request.POST:
        check_changeable(test)
    if curve is None:
        raise Refused(f"{test.label} has no points yet.")
    return test, curve


def _page(
    request: Request, test: Test, form: CurveForm, save: Callable[..., None], **page: Any
) -> HttpResponse:
    back = next_or(request, test.get_absolute_url())
    if form.is_valid():
        with refusals_shown_on(form):
            given = form.cleaned_data
            save(actor=request.user, test_id=test.pk, seen=given["seen"], reason=given["reason"])
            return redirect(back)
    if form.is_bound:  # the page that comes back shows the curve as it is now
        note_as_seen(form, "seen", test.digest)
    context = {"form": form, "back": back, "outcomes": outcomes_of(test, form.units), **page}
    return render(request, "samples/records/curve.html", context)


@requires(Role.ENGINEER)
def points(request: Request, pk: int) -> HttpResponse:
    test, curve = _curve(request, pk)
    form = PointForm(posted(request), test, curve)

    def save(**given: Any) -> None:
        out, specimen_id = form.chosen()
        (curves.leave_out if out else curves.put_back)(specimen_id=specimen_id, **given)

    intro = "A point that is left out stays on the plot and in the table, and no longer shapes the curve."
    return _page(request, test, form, save, title=f"Points of the {test} of {test.sample.label}", intro=intro)


@requires(Role.ENGINEER)
def peak(request: Request, pk: int) -> HttpResponse:
    test, _ = _curve(request, pk)
    form = PeakForm(posted(request), test)

    def save(**given: Any) -> None:
        if "clear" in request.POST:
            curves.clear_peak(**given)
        else:
            curves.set_peak(peak=Peak(form.cleaned_data["rho_d"], form.cleaned_data["w"]), **given)

    return _page(
        request,
        test,
        form,
        save,
        title=f"Peak of the {test} of {test.sample.label}",
        intro="Your peak is reported in place of the curve’s. Give it before any correction for oversize.",
        submit="Set the peak",
        also=[("clear", "Clear it, and use the curve’s")] if test.peak_rho_d else [],
    )
