"""The sample page, and changes to a sample."""

from functools import partial
from typing import Any
from uuid import uuid4

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_GET

from samples.accounts.models import Role
from samples.forms.records.site import BasisForm, SampleForm
from samples.forms.records.specimens import NewTestForm
from samples.models import Boring, Sample, Specimen
from samples.queries.history import history
from samples.queries.results import neighbours
from samples.queries.sample import tests_of
from samples.reports import notes
from samples.services import backlog
from samples.services.intake.changeable import why_retired
from samples.services.intake.names import near_twin, point_out
from samples.services.receipts import once
from samples.services.records import samples, specimens
from samples.soil import display
from samples.soil.checks.checklist import Status, checklist
from samples.views.common import (
    Request,
    next_or,
    posted,
    reason_page,
    record_page,
    refusals_shown_on,
    requires,
    returning_to,
    units_for,
)
from samples.views.review.decisions import decision_contexts

_HISTORY_SHOWN = 30


def _sample(pk: int) -> Sample:
    return get_object_or_404(Sample.objects.select_related("boring__project", "result", "approval"), pk=pk)


def _address(request: Request, pk: int) -> str:
    """The sample's page with its query, which the forms on it send along."""
    return reverse("sample", args=[pk], query=request.GET)


def _page(request: Request, pk: int, **forms: Any) -> HttpResponse:
    if forms:  # only a GET is kept from outdated results unasked
        backlog.catch_up(pk=pk)
    sample = _sample(pk)
    assessment, project = sample.result.assessment, sample.boring.project
    lines, checks = assessment.lines(), checklist(assessment, request.lab.thresholds())
    entries = list(history(sample)[: _HISTORY_SHOWN + 1])
    editable, tests = (
        request.user.has_role(Role.TECHNICIAN)
        and not (sample.state == Sample.State.APPROVED or why_retired(sample)),
        tests_of(assessment),
    )
    context = {
        "sample": sample,
        "assessment": assessment,
        "facts": assessment.facts,
        "units": units_for(request, project),
        "editable": editable,
        "why_retired": why_retired(sample.boring),
        "tests": tests,
        "test_rows": [(test, editable and not test.facts.void_reason) for test in tests],
        "any_uncertainty": any(test.result.w_uncertainty for test in tests),
        "own_line": next((line for line in lines if not line.specimen and not line.reported), None),
        "reported": [line for line in lines if line.reported],
        "missing": next(filter(None, (display.missing(line.phases, assessment.facts) for line in lines)), ""),
        "assumptions": dict.fromkeys(
            text for line in lines for text in notes.assumptions(line.phases, assessment.facts)
        ),
        "checks": sorted(checks, key=lambda check: check.status is Status.NOT_CHECKED),
        "check_counts": {status.value: sum(check.status is status for check in checks) for status in Status},
        "neighbours": neighbours(sample),
        "history": entries[:_HISTORY_SHOWN],
        "more_history": len(entries) > _HISTORY_SHOWN,
        "test_form": NewTestForm(initial={"key": uuid4().hex}),
        "basis_form": BasisForm(None, sample),
        "scope": f"&sample={sample.pk}",
        "project": project,
        "decisions": decision_contexts(request, sample, list(sample.tests.order_by("id"))).values(),
        "returning": returning_to(_address(request, pk)),
    }
    return render(request, "samples/records/sample.html", context | forms)


@require_GET
def sample_page(request: Request, pk: int) -> HttpResponse:
    return _page(request, pk)


@requires(Role.TECHNICIAN)
def add_test(request: Request, pk: int) -> HttpResponse:
    if request.method == "GET":  # by a link on the page that showed a refusal
        return redirect(_address(request, pk))
    form = NewTestForm(request.POST)

    def start() -> int:
        given = form.cleaned_data
        point_out(near_twin(Specimen(), given), given["twins"])
        finished, wet = given["dry"] is not None, given["wet"]
        # A finished test, or one of an earlier day, is being typed at an unknown time from its weighing.
        if wet and not finished and given["tested_on"] in (None, timezone.localdate()):
            wet = wet.taken_at(timezone.now())
        return specimens.start_specimen(
            actor=request.user,
            sample_id=pk,
            values={name: given[name] for name in ("can", "net", "tested_on")},
            tare=given["tare"],
            wet=wet,
            dries=[given["dry"]] if finished else [],
        ).pk

    if form.is_valid():
        with refusals_shown_on(form):
            once(key=form.cleaned_data["key"], request=[pk, form.cleaned_data], work=start)
            return redirect(_address(request, pk))
    return _page(request, pk, test_form=form)


@requires(Role.TECHNICIAN)
def set_basis(request: Request, pk: int) -> HttpResponse:
    if request.method == "GET":
        return redirect(_address(request, pk))
    form = BasisForm(request.POST, _sample(pk))
    if form.is_valid():
        with refusals_shown_on(form):
            samples.update_sample(
                actor=request.user, sample_id=pk, values=form.values(), version=form.seen_version()
            )
            return redirect(_address(request, pk))
    return _page(request, pk, basis_form=form)


@requires(Role.TECHNICIAN)
def sample_new(request: Request, pk: int) -> HttpResponse:
    boring = get_object_or_404(Boring, pk=pk)
    form = SampleForm(posted(request), Sample(boring=boring))
    save = partial(samples.create_sample, boring_id=pk)
    return record_page(request, form, save, title=f"New sample in {boring}", back=boring.get_absolute_url())


@requires(Role.TECHNICIAN)
def sample_edit(request: Request, pk: int) -> HttpResponse:
    sample, save = _sample(pk), partial(samples.update_sample, sample_id=pk)
    form, back = SampleForm(posted(request), sample), sample.get_absolute_url()
    retire = ("Retire this sample", reverse("sample-retire", args=[pk], query=request.GET))
    return record_page(request, form, save, title=f"Sample {sample.label}", back=back, others=[retire])


@requires(Role.TECHNICIAN)
def sample_retire(request: Request, pk: int) -> HttpResponse:
    sample, retire = _sample(pk), partial(samples.retire_sample, sample_id=pk)
    title, back = f"Retire {sample.label}", sample.get_absolute_url()
    intro = "It leaves lists and reports. Its weighings are kept, and it can be restored."
    return reason_page(request, retire, title=title, back=back, intro=intro, submit="Retire")


@requires(Role.TECHNICIAN, "POST")
def sample_restore(request: Request, pk: int) -> HttpResponse:
    samples.restore_sample(actor=request.user, sample_id=pk)
    messages.success(request, "The sample is restored.")
    return redirect(next_or(request, reverse("sample", args=[pk])))
