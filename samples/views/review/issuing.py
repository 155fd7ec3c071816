"""A project's issued reports."""

from collections import Counter
from typing import Any
from uuid import uuid4

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, F, Q, QuerySet
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET

from samples.accounts.models import Role
from samples.files import download
from samples.forms.review.issuing import IssueForm
from samples.models import IssuedReport, Job, Project, Test
from samples.models.site import folded
from samples.queries import issued, issued_joins
from samples.queries.doubted import doubted
from samples.queries.selection import Selection
from samples.reports.notes import tests_counted
from samples.services import jobs
from samples.services.errors import Conflict
from samples.services.records.documents import is_quick
from samples.services.review.issuing import check_not_replaced, issue_report, preview_report, work_for_page
from samples.soil.dossier import Part
from samples.views.common import Request, id_in, paged, posted, refusals_shown_on, requires

_MOST_NAMED, _LISTED = 30, 100


@require_GET
def report_list(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    page = paged(request, issued.reports().filter(project=project), 50)
    sizes = issued.sizes([report.pk for report in page])
    tests = issued.live(pk).exclude(state=Test.State.CANCELLED)
    counts = dict(tests.values_list("state").annotate(Count("id")))
    context = {
        "project": project,
        "page": page,
        "rows": [(report, tests_counted(sizes[report.pk])) for report in page],
        "ordered": sum(counts.values()),
        "approved": counts.get(Test.State.APPROVED, 0),
        "in_review": tests.filter(queued=True).count(),
    }
    return render(request, "samples/review/reports.html", context)


@require_GET
def report_pdf(request: Request, pk: int) -> HttpResponse:
    report = get_object_or_404(IssuedReport, pk=pk)
    return download(bytes(report.pdf), "application/pdf", f"{report.number}.pdf")


def _in_order(tests: QuerySet[Test]) -> QuerySet[Test]:
    return tests.select_related("sample__boring__project").order_by(
        "sample__boring_id", "sample__sort_depth", "id"
    )


def _named(tests: QuerySet[Test], most: int = _MOST_NAMED) -> dict[str, Any]:
    counts = issued.by_kind(tests)
    return {
        "counted": tests_counted(counts),
        "first": list(_in_order(tests)[:most]) if counts else (),
        "more": max(0, sum(counts.values()) - most),
    }


def _contents(selection: Selection) -> dict[str, Any]:
    """What a report would hold and lack, so that the engineer sees it before a step that cannot be undone."""
    project_id, held = selection.project_id, selection.tests()
    counts, approved = issued.by_kind(held), issued.by_kind(issued.approved(project_id, Q()))
    again = held.exclude(report=None).exclude(report=selection.replaces_id or 0)
    withdrawn = selection.withdrawn()
    still_approved = withdrawn.filter(state=Test.State.APPROVED)
    by_boring = still_approved.values_list("sample__boring__name").annotate(Count("id"))
    return {
        "held": tests_counted(counts),
        "again": tests_counted(issued.by_kind(again)),
        "not_chosen": tests_counted(Counter(approved) - Counter(counts)),
        "left_out": _named(issued.live(project_id).filter(selection.within(), state__in=Test.OPEN)),
        "above_water": _named(selection.above_water()),
        "unjoined": _named(issued_joins.lacking(project_id, held)),
        "withdrawn": _named(withdrawn.exclude(state=Test.State.APPROVED)),
        "to_confirm": selection.to_confirm(),
        "still_approved": _named(still_approved, _LISTED),
        "by_boring": by_boring.order_by("sample__boring__name"),
    }


def _tick_list(selection: Selection, data: QueryDict) -> dict[str, Any]:
    tests = issued.approved(selection.project_id, selection.within())
    if find := folded("".join(filter(str.isprintable, data.get("find", "")))):
        tests = tests.filter(Q(sample__key__contains=find) | Q(sample__client_key__contains=find))
    ids = _in_order(tests).values_list("pk", flat=True)
    page = Paginator(ids, _LISTED).get_page(data.get("turn") or data.get("page"))
    listed = Test.objects.filter(pk__in=list(page))
    chosen = set(selection.tests().filter(pk__in=list(page)).values_list("pk", flat=True))
    rows = _in_order(listed).annotate(report_number=F("report__number"))
    return {
        "page": page,
        "find": data.get("find", ""),
        "rows": [(test, test.pk in chosen) for test in rows],
        "drawn_on": sorted(chosen),
        "drawn_off": [pk for pk in page if pk not in chosen],
    }


def _typed_before(request: Request) -> QueryDict | None:
    """What was sent to a job that has since refused it."""
    if "again" not in request.GET:
        return None
    job = (
        Job.objects.filter(by=request.user, arguments__form=request.get_full_path()).only("arguments").first()
    )
    return QueryDict(job.arguments["typed"]) if job else None


def _send(request: Request, form: IssueForm, address: str) -> HttpResponse:
    arguments, preview = form.arguments(), "preview" in request.POST
    if not preview:
        arguments["despite_warnings"] = form.cleaned_data["despite_warnings"]
    slowest = "sample-report" if Part.WORKING in arguments["choices"]["parts"] else "summary"
    if not is_quick({"kind": slowest, "project_id": form.project.pk}):
        again = f"{address}{'&' if '?' in address else '?'}again={uuid4().hex}"
        arguments |= {"preview": preview, "form": again, "typed": request.POST.urlencode()}
        title = f"{'Preview of' if preview else 'Issuing'} {arguments['number']}"
        return redirect(
            "job", jobs.start(work_for_page, actor=request.user, arguments=arguments, title=title).pk
        )
    outcome = jobs.run_here(
        preview_report if preview else issue_report, actor=request.user, arguments=arguments
    )
    if preview:
        return download(outcome.content, outcome.content_type, outcome.name)
    messages.success(request, f"Report {arguments['number']} is issued.")
    return redirect(outcome.address)


@requires(Role.ENGINEER)
def report_issue(request: Request, pk: int) -> HttpResponse:
    """The page also posts itself with `look`, to show what the choices so far come to."""
    project, replaced_id = get_object_or_404(Project, pk=pk), id_in(request.GET, "replaces")
    replaces = get_object_or_404(issued.reports(), pk=replaced_id, project=project) if replaced_id else None
    try:
        check_not_replaced(replaced_id)
    except Conflict as conflict:
        messages.warning(request, str(conflict))
        return redirect("reports", pk)
    address = reverse("report-issue", args=[pk], query={"replaces": replaces.pk} if replaces else None)
    data = posted(request) or _typed_before(request)
    form = IssueForm(data, project, replaces, request.GET.get("scope", ""))
    if form.is_valid() and request.method == "POST" and "look" not in request.POST:
        with refusals_shown_on(form):
            return _send(request, form, address)
    if "look" not in request.POST:
        form.note_as_shown(request.user)
    context = {
        "title": f"Reissue {replaces}" if replaces else f"Issue a report for {project}",
        "project": project,
        "replaces": replaces,
        "form": form,
        "address": address,
        "out_of_date": () if replaces else issued.to_reissue(_MOST_NAMED, project=project),
        "narrowed": form.selection != Selection(pk, form.selection.scope, form.selection.replaces_id),
        "ticks": _tick_list(form.selection, data or QueryDict()),
        "doubted": doubted(form.selection.tests(), request.lab),
        **_contents(form.selection),
    }
    return render(request, "samples/review/report_issue.html", context)
