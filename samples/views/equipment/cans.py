"""The register of cans."""

from functools import partial
from itertools import pairwise

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from samples.accounts.models import Role
from samples.forms.equipment.instruments import CanForm, RunForm, TareForm
from samples.models import Container
from samples.queries.cans import can_lines, recent_tests, uncorrected
from samples.queries.history import history
from samples.services import backlog
from samples.services.base import require_role
from samples.services.equipment import cans
from samples.services.intake.names import Cans, point_out
from samples.soil.entry import can_key
from samples.soil.wording import counted
from samples.views.common import Request, form_page, paged, posted, reason_page, record_page, requires

_CANS_A_PAGE = 200
_HISTORY = 100


@require_GET
def can_list(request: Request) -> HttpResponse:
    lines, wanted = can_lines(request.lab), can_key(request.GET.get("q", ""))
    if exact := next((line for line in lines if line.key == wanted), None):
        return redirect("can", exact.id)
    views = {
        "in use": [line for line in lines if not line.retired],
        "drifted": [line for line in lines if line.drifted],
        "due": [line for line in lines if line.due],
        "retired": [line for line in lines if line.retired],
    }
    show = request.GET["show"] if request.GET.get("show") in views else "in use"
    listed = [line for line in views[show] if line.key.startswith(wanted)]
    context = {
        "page": paged(request, listed, _CANS_A_PAGE),
        "views": [(name, len(found)) for name, found in views.items()],
        "show": show,
        "any": bool(lines),
    }
    return render(request, "samples/equipment/cans.html", context)


@requires(Role.TECHNICIAN)
def can_run(request: Request) -> HttpResponse:
    form = RunForm(posted(request))

    def save() -> str:
        first, last, seen = (form.cleaned_data[name] for name in ("first", "last", "twins"))
        point_out(Cans().first_twin(cans.run_of(first, last)), seen)
        added = cans.add_run(actor=request.user, first=first, last=last)
        if not added:
            messages.info(request, "Those cans are in the register already.")
            return reverse("cans")
        messages.success(request, f"Added {counted(len(added), 'can')}. Weigh them now, or later.")
        return f"{reverse('cans-weigh')}?{urlencode({'id': [can.pk for can in added]}, doseq=True)}"

    intro = "One can, or a numbered run such as A1 to A40. Cans that are already registered stay as they are."
    return form_page(request, form, save, title="Add cans", back=reverse("cans"), intro=intro, submit="Add")


@require_http_methods(["GET", "POST"])
def can_page(request: Request, pk: int) -> HttpResponse:
    can, form = get_object_or_404(Container, pk=pk), TareForm(posted(request))
    if form.is_bound:
        require_role(request.user, Role.TECHNICIAN)
        backlog.catch_up_on([test.sample_id for test in recent_tests(can)])  # a refusal shows them again

    def save() -> str:
        grams, day = form.cleaned_data["grams"].grams, form.cleaned_data["weighed_on"]
        cans.register_tare(actor=request.user, number=can.number, grams=grams, weighed_on=day)
        return request.path

    tares = list(can.tares.select_related("balance", "entered_by").reverse()[:_HISTORY])
    counting = uncorrected(tares[::-1])
    changes = {new.pk: f"{new.grams - old.grams:+f}" for old, new in pairwise(counting)}
    tests = [
        (specimen, facts, found, assessment.facts)
        for specimen in recent_tests(can)
        for assessment in [specimen.sample.result.assessment]
        for facts, found in assessment.by_specimen()
        if facts.id == specimen.pk
    ]
    return form_page(
        request,
        form,
        save,
        title=f"Can {can}",
        back=reverse("cans"),
        template="samples/equipment/can.html",
        can=can,
        line=can_lines(request.lab, [can.key])[0],
        tares=[(tare, changes.get(tare.pk, ""), tare in counting) for tare in tares],
        tests=tests,
        history=history(can)[:_HISTORY],
    )


@requires(Role.TECHNICIAN)
def can_edit(request: Request, pk: int) -> HttpResponse:
    can, save = get_object_or_404(Container, pk=pk), partial(cans.update_can, container_id=pk)
    form, back = CanForm(posted(request), can), reverse("can", args=[pk])
    intro = "A new number takes the tares with it. Specimens keep the number that was written for them."
    return record_page(request, form, save, title=f"Edit can {can}", back=back, intro=intro)


@requires(Role.TECHNICIAN)
def can_retire(request: Request, pk: int) -> HttpResponse:
    title, back = f"Retire can {get_object_or_404(Container, pk=pk)}", reverse("can", args=[pk])
    intro = "Its tare is no longer offered or compared. Specimens keep the tare that they used."
    retire = partial(cans.retire_can, container_id=pk)
    return reason_page(request, retire, title=title, back=back, intro=intro, submit="Retire")


@require_POST
def can_restore(request: Request, pk: int) -> HttpResponse:
    cans.restore_can(actor=request.user, container_id=pk)
    return redirect("can", pk)
