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
from samples.forms.records.specimens import NewCanForm
from samples.models import Boring, ReportedResult, Sample, Specimen, Test
from samples.queries.history import history
from samples.queries.results import neighbours
from samples.services import backlog
from samples.services.importing.restatements import described
from samples.services.intake.changeable import why_locked, why_retired
from samples.services.intake.names import near_twin, point_out
from samples.services.receipts import once
from samples.services.records import reported, samples, specimens
from samples.soil.display import length
from samples.soil.kinds import FIRST_MOISTURE
from samples.soil.units import Units
from samples.soil.wording import listed
from samples.views.common import (
    Request,
    id_in,
    next_or,
    posted,
    reason_page,
    record_page,
    refusals_shown_on,
    requires,
    returning_to,
    units_for,
)
from samples.views.records.sections import sections

_HISTORY_SHOWN = 30
_LOCKED = (
    "What an approved test rests on cannot change until an engineer reopens it. "
    "The condition, the remark and where it is stored always can."
)


def _sample(pk: int) -> Sample:
    return get_object_or_404(Sample.objects.select_related("boring__project", "result"), pk=pk)


def _address(request: Request, pk: int) -> str:
    """The sample's page with its query, which the forms on it send along."""
    return reverse("sample", args=[pk], query=request.GET)


def _pdf_address(sample: Sample, units: Units) -> str:
    return reverse(
        "document", args=[sample.project_id, "sample-report"], query={"sample": sample.pk, "units": units}
    )


def _arrival(sample: Sample) -> list[str]:
    told = {
        "Received {}": sample.received_on,
        "Condition: {}": sample.condition,
        "{}": sample.arrival_remark,
        "Stored in {}": sample.storage,
    }
    return [words.format(value) for words, value in told.items() if value]


def _needs_naming(test: Test, tests: list[Test]) -> bool:
    return len(tests) > 1 or test.key != FIRST_MOISTURE


def _page(
    request: Request, pk: int, can_form: NewCanForm | None = None, basis_form: BasisForm | None = None
) -> HttpResponse:
    if can_form or basis_form:  # only a GET is kept from outdated results unasked
        backlog.catch_up(pk=pk)
    sample = _sample(pk)
    assessment, project = sample.result.assessment, sample.boring.project
    units = units_for(request, project)
    entries = list(history(sample)[: _HISTORY_SHOWN + 1])
    editable = request.user.has_role(Role.TECHNICIAN) and not why_retired(sample)
    shown = sections(request, sample, units, editable=editable)
    tests = [section.test for section in shown]
    taking_cans = [section.test for section in shown if section.takes_cans]
    if taking_cans or can_form:
        can_form = can_form or NewCanForm(initial={"key": uuid4().hex})
        can_form.offer(taking_cans, id_in(request.GET, "for"))
    if not basis_form and editable and not why_locked(sample, BasisForm.names, tests, assessment.facts):
        basis_form = BasisForm(None, sample)
    cans = [can for section in shown if section.takes_cans for can in section.cans]
    context = {
        "sample": sample,
        "assessment": assessment,
        "facts": assessment.facts,
        "units": units,
        "may_edit": editable,
        "judges_curves": editable and request.user.has_role(Role.ENGINEER),
        "why_retired": why_retired(sample.boring),
        "arrival": _arrival(sample),
        "sections": shown,
        "any_ordered": any(test.state != Test.State.CANCELLED for test in tests),
        "several_take_cans": len(taking_cans) > 1,
        "can_test": taking_cans[0]
        if len(taking_cans) == 1 and _needs_naming(taking_cans[0], tests)
        else None,
        "first_can": next((can.facts for can in cans if can.facts.counts_for_sample), None),
        "any_can": bool(cans),
        "neighbours": neighbours(sample),
        "history": entries[:_HISTORY_SHOWN],
        "more_history": len(entries) > _HISTORY_SHOWN,
        "can_form": can_form,
        "basis_form": basis_form,
        "hinted": next((section for section in shown if section.missing and section.leads), None),
        "pdf": "" if sample.retired else _pdf_address(sample, units),
        "project": project,
        "returning": returning_to(_address(request, pk)),
    }
    return render(request, "samples/records/sample.html", context)


@require_GET
def sample_page(request: Request, pk: int) -> HttpResponse:
    return _page(request, pk)


@requires(Role.TECHNICIAN)
def add_can(request: Request, pk: int) -> HttpResponse:
    if request.method == "GET":  # by a link on the page that showed a refusal
        return redirect(_address(request, pk))
    form = NewCanForm(request.POST)

    def start() -> int:
        given = form.cleaned_data
        point_out(near_twin(Specimen(), given), given["twins"])
        finished, wet = given["dry"] is not None, given["wet"]
        # A finished can, or one of an earlier day, is being typed at an unknown time from its weighing.
        if wet and not finished and given["tested_on"] in (None, timezone.localdate()):
            wet = wet.taken_at(timezone.now())
        return specimens.start_specimen(
            actor=request.user,
            sample_id=pk,
            test_id=given["test"],
            values={name: given[name] for name in ("can", "net", "tested_on")} | form.limit_values(),
            tare=given["tare"],
            wet=wet,
            dries=[given["dry"]] if finished else [],
            mould=form.full_mould(),
        ).pk

    if form.is_valid():
        with refusals_shown_on(form):
            once(key=form.cleaned_data["key"], request=[pk, form.cleaned_data], work=start)
            return redirect(_address(request, pk))
    return _page(request, pk, can_form=form)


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


def _tell_of_own_depths(request: Request, sample: Sample) -> None:
    """What has a depth of its own does not move with its sample."""
    units, top_m = Units(sample.boring.project.units), sample.top_m
    for can in sample.specimens.filter(void_reason="").order_by("id"):
        if can.depth_m not in (None, top_m):
            depth = f"{length(can.depth_m, units)} {units.length}"
            messages.warning(request, f"The own depth of {can} stays {depth}. Change it under Details.")
    theirs = {each.depth_m for each in sample.reported.filter(void_reason="") if each.depth_m is not None}
    if kept := [length(each, units) for each in sorted(theirs) if each != top_m]:
        messages.warning(
            request,
            f"Another laboratory’s results keep the depth that they were sent with, {listed(kept)} "
            f"{units.length}, and are listed and plotted there. If that is wrong too, void them and import "
            "a corrected file.",
        )


@requires(Role.TECHNICIAN)
def sample_edit(request: Request, pk: int) -> HttpResponse:
    sample = _sample(pk)
    form, back, top_m = SampleForm(posted(request), sample), sample.get_absolute_url(), sample.top_m

    def save(**given: Any) -> None:
        if (saved := samples.update_sample(sample_id=pk, **given)).top_m != top_m:
            _tell_of_own_depths(request, saved)

    retire = ("Retire this sample", reverse("sample-retire", args=[pk], query=request.GET))
    page: dict[str, object] = {"intro": _LOCKED} if sample.approved_tests else {"others": [retire]}
    return record_page(request, form, save, title=f"Sample {sample.label}", back=back, **page)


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


@requires(Role.TECHNICIAN)
def reported_void(request: Request, pk: int) -> HttpResponse:
    result = get_object_or_404(ReportedResult.objects.select_related("sample__boring__project"), pk=pk)
    title, back = f"Void a reported result: {result.sample.label}", result.sample.get_absolute_url()
    intro = (
        f"{described(result.facts())}. It stays in the history but gives no result, and a file that "
        "repeats it does not bring it back. This cannot be undone."
    )
    void = partial(reported.void_reported, result_id=pk)
    return reason_page(request, void, title=title, back=back, intro=intro, submit="Void the result")
