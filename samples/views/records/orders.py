"""Ordering, changing and cancelling tests, for one sample or many."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any
from uuid import uuid4

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from samples.accounts.models import Role
from samples.forms.records.orders import CancelForm, ChangeForm, NewOrderForm, OrderForm, ids_from
from samples.models import Project, Sample, Test
from samples.queries import chosen, results
from samples.queries.standing import Standing
from samples.services.errors import Refused
from samples.services.records import many_orders, orders
from samples.services.records.many_orders import Outcome
from samples.soil.kinds import TestKey
from samples.soil.wording import counted, some_of
from samples.views.common import Request, form_page, id_in, ids_in, next_or, posted, record_page, requires

_STEPS = {"new": "orders-new", "change": "orders-change", "cancel": "orders-cancel", "refer": "referrals"}


@requires(Role.TECHNICIAN, "POST")
def ticked(request: Request) -> HttpResponse:
    """From a list's bar to the form, whose address then says what was chosen."""
    back, step, sent = next_or(request, reverse("projects")), request.POST.get("step"), request.POST
    if step not in _STEPS:
        raise Refused("Choose what to do with the samples.")
    query: dict[str, Any] = {"sample": ids_in(sent, "sample")}
    if "every" in sent:
        query = {name: sent[name] for name in ("project", "boring", "show") if sent.get(name)}
    elif not query["sample"]:
        messages.error(request, "Tick the samples first.")
        return redirect(back)
    return redirect(reverse(_STEPS[step], query={**query, "next": back}))


def chosen_samples(request: Request) -> list[int]:
    if (project_id := id_in(request.GET, "project")) is None:
        return chosen.sample_ids(Sample.objects.filter(pk__in=ids_in(request.GET, "sample")))
    project = get_object_or_404(Project, pk=project_id)
    listed = results.showing(request.GET.get("show", ""), project, Standing(request.lab.today()))
    boring = id_in(request.GET, "boring")
    within = {"boring": boring} if boring else {"boring__retired": False}
    return chosen.sample_ids(project.samples.filter(listed, **within))


def _tests(request: Request) -> chosen.Tests:
    """Once the form is sent, those that it was drawn for."""
    if request.POST:
        return chosen.tests(pk=ids_from(request.POST.get("tests")))
    if ids := ids_in(request.GET, "test"):
        return chosen.tests(pk=ids)
    return chosen.tests(sample=chosen_samples(request))


def _back(request: Request, sample_ids: list[int]) -> str:
    return next_or(
        request, reverse("sample", args=sample_ids) if len(sample_ids) == 1 else reverse("projects")
    )


def _nothing(request: Request, sample_ids: list[int], why: str) -> HttpResponse:
    messages.error(request, why)
    return redirect(_back(request, sample_ids))


def _tell(request: Request, outcome: Outcome, verb: str, noun: str, due_on: date | None = None) -> None:
    if outcome.done:
        once = " The form came twice, and this was done once." if outcome.repeated else ""
        messages.success(request, f"{verb} {counted(outcome.done, noun)}.{once}")
        if due_on and due_on < request.lab.today():
            messages.warning(request, f"The due date, {due_on}, has passed.")
    else:
        messages.warning(request, f"Nothing was {verb.lower()}.")
    for why, names in outcome.passed_over.items():
        messages.warning(request, f"Passed over {len(names):,} ({why}): {some_of(names)}.")


@requires(Role.TECHNICIAN)
def order(request: Request) -> HttpResponse:
    ids = ids_from(request.POST.get("samples")) if request.POST else chosen_samples(request)
    if not ids:
        return _nothing(request, ids, "No sample is chosen.")
    form = NewOrderForm(posted(request), Test(ordered_on=request.lab.today()), samples=ids, key=uuid4().hex)

    def save() -> None:
        given = form.cleaned_data
        outcome = many_orders.order_many(
            actor=request.user,
            key=given["key"],
            sample_ids=ids,
            values=form.values(),
            another=given["another"],
        )
        if len(ids) == 1 and outcome.passed_over.keys() - {many_orders.RETIRED}:
            why = next(iter(outcome.passed_over))
            raise Refused(
                f"Nothing was ordered: {why}. Tick this to order another. "
                "To add density, a date or urgency to an open test, change its order instead.",
                field="another",
            )
        _tell(request, outcome, "Ordered", str(TestKey(given["kind"])), given["due_on"])

    named = chosen.named(ids)
    title = f"Order a test on {named if len(ids) == 1 else counted(len(ids), 'sample')}"
    intro = named if len(ids) > 1 else ""
    return form_page(request, form, save, title=title, intro=intro, back=_back(request, ids), submit="Order")


def _page(
    request: Request,
    found: chosen.Tests,
    form: ChangeForm | CancelForm,
    save: Callable[[], None],
    verb: str,
    more: str,
) -> HttpResponse:
    samples = chosen_samples(request) or found.sample_ids
    if not (found.kind_of if request.POST else found.open_ids):
        return _nothing(request, samples, f"There is no open test to {verb.lower()}.")
    if len(found.kind_of) == 1:
        test = Test.objects.select_related("sample__boring__project").get(pk=next(iter(found.kind_of)))
        title, intro, submit = f"{verb} the {test} of {test.sample.label}", more, f"{verb} the test"
    else:
        title = f"{verb} tests of {counted(len(samples), 'sample')}"
        intro, submit = f"{chosen.named(samples)}. {more}", f"{verb} the tests"
    back = _back(request, samples)
    return form_page(request, form, save, title=title, back=back, intro=intro, submit=submit, leave="Go back")


@requires(Role.TECHNICIAN)
def change(request: Request) -> HttpResponse:
    found = _tests(request)
    form = ChangeForm(posted(request), found.kind_of, found.open_ids, key=uuid4().hex)

    def save() -> None:
        outcome = many_orders.change_many(
            actor=request.user, key=form.cleaned_data["key"], test_ids=form.test_ids(), values=form.values()
        )
        _tell(request, outcome, "Changed", "order", form.cleaned_data["due_on"])

    return _page(request, found, form, save, "Change", "What you leave blank stays as it is.")


@requires(Role.TECHNICIAN)
def cancel(request: Request) -> HttpResponse:
    found = _tests(request)
    form = CancelForm(posted(request), found.kind_of, found.open_ids, key=uuid4().hex)
    cans = chosen.live_cans(found.open_ids)
    form.ask_to_void(cans)

    def save() -> None:
        given = form.cleaned_data
        outcome = many_orders.cancel_many(
            actor=request.user,
            key=given["key"],
            test_ids=form.test_ids(),
            reason=given["reason"],
            may_void=given["cans"] if "void" in request.POST else (),
        )
        _tell(request, outcome, "Cancelled", "test")

    started = f"Already started: {some_of(list(cans.values()))}. " if cans else ""
    if stated := Test.objects.filter(pk__in=found.open_ids).exclude(non_plastic="").values_list("sample"):
        names = chosen.named([pk for (pk,) in stated])
        started += f"Cancelling takes back the finding of non-plastic on {names}. "
    return _page(
        request,
        found,
        form,
        save,
        "Cancel",
        f"{started}This cannot be undone, but a test can be ordered anew.",
    )


@requires(Role.TECHNICIAN)
def edit(request: Request, pk: int) -> HttpResponse:
    test = get_object_or_404(Test.objects.select_related("sample__boring__project"), pk=pk, external=False)
    form, save = OrderForm(posted(request), test), partial(orders.update_test, test_id=pk)
    return record_page(request, form, save, title=test.label, back=test.get_absolute_url())
