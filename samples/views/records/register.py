"""The register of tests, and its files."""

from calendar import monthrange
from collections.abc import Iterable
from dataclasses import asdict
from datetime import MAXYEAR, MINYEAR, date
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET

from samples.files import download
from samples.forms.records.register import RegisterForm
from samples.queries.projects import projects
from samples.queries.register import Filter, Register
from samples.reports.register.totals import Totals
from samples.services import jobs
from samples.services.records.register import QUICK_UP_TO, is_quick, make_register
from samples.views.common import Request, id_in

_PAGE_SIZE = 100
_LAST_PAGE = 10**9
_TOTALLED_AT_ONCE = 2000  # tests. With more, the list does not wait for their totals
_SHARES = 12
_PROJECTS_OFFERED = 200


class Month(NamedTuple):
    first: date
    last: date


def _month(day: date, later: int = 0) -> Month:
    year, index = divmod(day.year * 12 + day.month - 1 + later, 12)
    year, month = min(max(year, MINYEAR), MAXYEAR), index + 1
    return Month(date(year, month, 1), date(year, month, monthrange(year, month)[1]))


def _months(shown: date, today: date) -> list[Month]:
    """Four to choose from, so that any month is reached by stepping back."""
    ahead = 0 if _month(shown) >= _month(today) else 1
    return [_month(shown, later) for later in range(ahead - 3, ahead + 1)]


def _shares(totals: Totals, chosen: Filter) -> dict[str, Any]:
    by_project = bool(chosen.client or chosen.project) or len(clients := totals.by_client()) == 1
    shares = sorted(totals.by_project() if by_project else clients, key=lambda share: -share.total)
    return {
        "totals": totals,
        "by_project": by_project,
        "shares": shares[:_SHARES],
        "more_shares": len(shares[_SHARES:]),
    }


def _listed(request: Request, form: RegisterForm) -> dict[str, Any]:
    chosen, today = form.chosen(), request.lab.today()
    found = Register(chosen, today)
    number = min(id_in(request.GET, "page") or 1, _LAST_PAGE)
    most = max(_TOTALLED_AT_ONCE, number * _PAGE_SIZE)
    ids = found.first(most + 1)
    if len(ids) > most and not ("whole" in request.GET or "HX-Request" in request.headers):
        count, totals = len(ids), {"more_than": most}
    else:
        count, totals = (every := found.totals()).tests, _shares(every, chosen)
    page = Paginator(range(count), _PAGE_SIZE).get_page(number)
    lines = found.lines_of(ids[max(page.start_index() - 1, 0) : page.end_index()])
    period = Month(form.cleaned_data["first"], form.cleaned_data["last"])
    return {
        **totals,
        "chosen": chosen,
        "period": period,
        "months": _months(period.first or today, today),
        "page": page,
        "lines": lines,
        "has_due": any(line.due or line.urgent for line in lines),
        "has_issued": any(line.counted.issued for line in lines),
    }


def project_codes() -> Iterable[tuple[str, str]]:
    return projects(retired=False).values_list("code", "name")[:_PROJECTS_OFFERED]


@require_GET
def register(request: Request) -> HttpResponse:
    if not request.GET:  # the address then says which month, and so do the links made from it
        return redirect(reverse("register", query=_month(request.lab.today())._asdict()))
    form = RegisterForm(request.GET)
    form.offer_names()
    context = {"title": "Register", "form": form, "codes": project_codes()}
    listed = _listed(request, form) if form.is_valid() else {}
    return render(request, "samples/register/page.html", context | listed)


@require_GET
def register_file(request: Request, kind: str) -> HttpResponse:
    if kind not in QUICK_UP_TO:
        raise Http404
    form = RegisterForm(request.GET)
    if not form.is_valid():
        return redirect(reverse("register", query=request.GET))
    arguments = {"kind": kind, "chosen": asdict(form.chosen())}
    if not is_quick(kind, form.chosen()):
        job = jobs.start(make_register, actor=request.user, arguments=arguments, title="Register of tests")
        return redirect("job", job.pk)
    outcome = jobs.run_here(make_register, actor=request.user, arguments=arguments)
    return download(outcome.content, outcome.content_type, outcome.name)
