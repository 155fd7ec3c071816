"""The two pages, and the two addresses that their script uses."""

from collections.abc import Callable
from datetime import timedelta
from html import escape
from itertools import takewhile
from typing import Any

from django.http import Http404, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.safestring import SafeString
from django.views.decorators.cache import never_cache

from samples.accounts.models import Role
from samples.forms.bench.entries import BenchForm
from samples.models import Balance, Boring, Project, Test
from samples.queries.bench import tared_tests
from samples.queries.oven import oven_board
from samples.queries.work_list import started_tests, tests_to_offer, work_list
from samples.services import backlog
from samples.services.bench.desk import AlreadyWeighed, awaits_dry_mass
from samples.services.bench.offers import offer_of, takes_several_cans
from samples.services.equipment.logs import FarOff
from samples.services.errors import Conflict, Refused
from samples.services.receipts import once
from samples.soil.kinds import Kind
from samples.soil.units import Units
from samples.views.bench.entries import BALANCE_CHECK, ENTRIES, NEW_SAMPLE, NOT_ROLLED
from samples.views.bench.payloads import (
    Json,
    check_prompt,
    check_verdict,
    offer,
    open_can,
    shown_test,
    tared_can,
)
from samples.views.bench.questions import QUESTIONS, listed, offered
from samples.views.common import Request, id_in, refusals_as_messages, requires

_PROJECTS_LISTED = 300
_TARED_LISTED = 300
_REMEMBERED = timedelta(days=365)


def storage_name() -> str:
    """Keeps apart the unsaved entries of two laboratories served at one address, such as the demo's."""
    return f"labsys.{salted_hmac('bench storage', '').hexdigest()[:12]}"


def _page(request: Request, template: str, setup: Json, **context: Any) -> HttpResponse:
    get_token(request)  # the script reads it from the cookie, which a new login replaces
    setup |= {
        "storage": storage_name(),
        "person": {"id": request.user.pk, "name": request.user.display_name},
        "strict": request.lab.strict_times,
        "ask": reverse("bench-ask", args=["WHAT"]),
        "save": reverse("bench-save", args=["WHAT"]),
    }
    balances = list(Balance.objects.filter(retired=False))
    setup["references"] = {each.pk: words for each in balances if (words := check_prompt(each))}
    return render(request, template, {"setup": setup, "balances": balances, **context})


def _kind_cookie() -> str:
    return f"{storage_name()}.kind"


def _listed_kind(request: Request) -> Kind | None:
    """As the address says, or else as it was last chosen on this computer."""
    name = request.GET.get("kind", request.COOKIES.get(_kind_cookie(), ""))
    return Kind(name) if name in Test.TITLES else None


def _most_pressing_other(project_id: int | None, boring_id: int | None, kind: Kind) -> Json | None:
    others = [each for each in Kind if each is not kind]
    tests = work_list(project_id=project_id, boring_id=boring_id, kinds=others, limit=1)
    return offer(offer_of(tests[0])) if tests else None


def _from(chosen: Json, waiting: list[Json]) -> list[Json]:
    """A list opened at one of its tests goes on from there with those that are like it."""
    start = next((index for index, each in enumerate(waiting) if each["test"] == chosen["test"]), None)
    if start is None:
        return [chosen, *waiting]
    alike = list(takewhile(lambda each: each["kind"] == chosen["kind"], waiting[start + 1 :]))
    return [chosen, *alike, *waiting[:start], *waiting[start + 1 + len(alike) :]]


def _project_options(chosen: int | None) -> Json:
    """A template's loop over hundreds of them would take a third of the page's time."""
    newest = Project.objects.filter(retired=False).order_by("-id")[:_PROJECTS_LISTED]
    to_list, to_add_to = [], []
    for _, pk, code, units in sorted(newest.values_list("key", "pk", "code", "units")):
        to_list.append(f'<option value="{pk}"{" selected" * (pk == chosen)}>{escape(code)}</option>')
        to_add_to.append(f'<option value="{pk}" data-length="{Units(units).length}">{escape(code)}</option>')
    return {
        "projects_to_list": SafeString("".join(to_list)),
        "projects_to_add_to": SafeString("".join(to_add_to)),
    }


@never_cache
@requires(Role.TECHNICIAN, "GET")
def weigh_in(request: Request) -> HttpResponse:
    sample_id, boring_id, project_id = (id_in(request.GET, name) for name in ("sample", "boring", "project"))
    kind, chosen = _listed_kind(request), None
    waiting = listed(project_id, boring_id, kind)
    if sample_id is not None:
        with refusals_as_messages(request):
            chosen = offered(sample_id, id_in(request.GET, "test"))
            waiting = _from(chosen["sample"], waiting)
    boring = None if boring_id is None else Boring.objects.select_related("project").get(pk=boring_id)
    tared = list(tared_tests(project_id=project_id, boring_id=boring_id)[: _TARED_LISTED + 1])
    several = [each for each in ([kind] if kind else Kind) if takes_several_cans(each)]
    setup = {
        "samples": waiting,
        "started": [offer(offer_of(test)) for test in started_tests(project_id, boring_id, several)],
        "chosen": sample_id,
        "found": chosen,
        "filter": {"project": project_id, "boring": boring_id, "kind": kind},
        "cans": [tared_can(test) for test in tared[:_TARED_LISTED]],
        "moreCans": len(tared) > _TARED_LISTED,
    }
    context: Json = {**_project_options(project_id), "boring": boring}
    context |= {"kinds": Test.TITLES, "kind": kind}
    context["unlisted"] = kind and _most_pressing_other(project_id, boring_id, kind)
    response = _page(request, "samples/bench/weigh_in.html", setup, title="Weigh in", **context)
    if "kind" in request.GET:
        response.set_cookie(_kind_cookie(), kind or "", _REMEMBERED, httponly=True, samesite="Lax")
    return response


@never_cache
@requires(Role.TECHNICIAN, "GET")
def weigh_out(request: Request) -> HttpResponse:
    board = oven_board(request.lab)
    cans = [open_can(can) for can in board.cans if awaits_dry_mass(can.specimen)]
    setup = {"can": request.GET.get("can", "").strip(), "cans": cans, "moreCans": board.more}
    return _page(request, "samples/bench/weigh_out.html", setup, title="Weigh out")


def _answer(request: Request, form: BenchForm, work: Callable[[BenchForm], Json]) -> HttpResponse:
    """A refusal is an answer too: any other status leaves the entry waiting to be sent again."""
    if form.data.get("person") != str(request.user.pk):
        return HttpResponse("Someone else has signed in since this page was opened.", status=412)
    try:
        form.check()
        return JsonResponse(work(form))
    except Refused as refusal:
        why: Json = {
            "message": str(refusal),
            "field": refusal.field,
            "conflict": isinstance(refusal, Conflict),
        }
        if isinstance(refusal, AlreadyWeighed):
            why["dries"] = refusal.dries
        if isinstance(refusal, FarOff):
            why |= {"farOff": True, "message": f"{refusal} Enter it again if the balance really reads that."}
        return JsonResponse({"refused": why})


@never_cache
@requires(Role.TECHNICIAN, "GET")
def ask(request: Request, what: str) -> HttpResponse:
    if what not in QUESTIONS:
        raise Http404
    form, question = QUESTIONS[what]
    return _answer(request, form(request.GET), question)


@requires(Role.TECHNICIAN, "POST")
def save(request: Request, what: str) -> HttpResponse:
    if what not in ENTRIES:
        raise Http404
    (form, entry), key = ENTRIES[what], request.POST.get("key")

    def save_once(sent: BenchForm) -> Json:
        if not key:
            raise Refused("The entry has no key. Reload the page and enter it again.")
        saved, again = once(
            key=f"bench:{key}", request=[what, sent.fingerprint()], work=lambda: entry(request.user, sent)
        )
        if what == NEW_SAMPLE:
            return offered(saved)
        if what == BALANCE_CHECK:
            return check_verdict(saved)
        if what == NOT_ROLLED:
            return {"sample": offer(offer_of(tests_to_offer().get(pk=saved)))}
        if again:
            backlog.catch_up(specimens=saved)
        return {"test": shown_test(saved)}

    return _answer(request, form(request.POST), save_once)
