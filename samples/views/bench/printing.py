"""Blank bench sheets, and labels for samples and can racks."""

from collections import defaultdict

from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_GET

from samples.files import download
from samples.formats import paper_sheet
from samples.forms.bench.grid import LabelsForm
from samples.forms.named_equipment import in_use
from samples.models import Boring, Container, Method, Project, Sample, Test
from samples.queries.dossiers import dossier, natural_order
from samples.queries.work_list import is_to_do, urgency
from samples.reports import pdf
from samples.reports.export import CONTENT_TYPES
from samples.reports.pdf.bench_paper import BenchTest
from samples.services.bench.grid.waiting import waiting_tests
from samples.services.bench.grid.wholes import particulars_in_words
from samples.services.grid_rows import MOST_ROWS
from samples.soil.display import length
from samples.soil.kinds import KIND_OF_PURPOSE, KINDS, Kind
from samples.soil.units import Units
from samples.views.common import Request, ids_in

_SPARE_ROWS = 3


def _scope(request: Request) -> tuple[Project, Boring | None]:
    if ids := ids_in(request.GET, "boring"):
        boring = get_object_or_404(Boring.objects.select_related("project"), pk=ids[0])
        return boring.project, boring
    if ids := ids_in(request.GET, "project"):
        return get_object_or_404(Project, pk=ids[0]), None
    raise Http404


def _send(request: Request, made: pdf.Pdf, name: str) -> HttpResponse:
    if made.warnings and "anyway" not in request.GET:
        outcome = {"name": name, "warnings": made.warnings}
        return render(request, "samples/records/download_warnings.html", {"outcome": outcome})
    return download(made.content, CONTENT_TYPES[".pdf"], f"{name}.pdf")


@require_GET
def bench_sheet(request: Request) -> HttpResponse:
    """The samples stand in the order in which the sheet's grid fills them in."""
    project, boring = _scope(request)
    kind = KIND_OF_PURPOSE.get(request.GET.get("purpose", ""), Kind.MOISTURE)
    waiting = waiting_tests(project, boring.pk if boring else None, kind)
    found = dossier(project, boring=boring, where=Q(pk__in={test.sample_id for test, _ in waiting}))
    # Any of a sample's entries names it.
    entries = {entry.assessment.facts.id: entry for entry in found.entries}
    methods = {method.pk: method.facts() for method in Method.objects.all()}
    tests = []
    for test, rows in waiting:
        if entry := entries.get(test.sample_id):
            asked = (urgency(test), "repeat" * bool(test.returned_for), "density" * test.density)
            method, remarks = methods[test.method_id or project.method_id], ", ".join(filter(None, asked))
            facts = entry.assessment.facts
            tests.append(BenchTest(facts, method, remarks, test.density, rows, particulars_in_words(test)))
    blanks = {
        label: KINDS[kind].purpose.capitalize() if name == "purpose" else ""
        for name, label in paper_sheet.heading(**in_use()).items()
    }
    made = pdf.bench_sheet(found, tests, blanks, _SPARE_ROWS, kind)
    name = f"{project} {boring or ''} {'' if kind is Kind.MOISTURE else kind} bench sheet"
    return _send(request, made, " ".join(name.split()))


def _labels(
    request: Request, labels: dict[int, pdf.Label], ticked: set[int], name: str, **context: object
) -> HttpResponse:
    """A page on which to choose among `labels`, and then their PDF."""
    form = LabelsForm(request.GET if "print" in request.GET else None)
    if form.is_bound:
        ticked = set(ids_in(request.GET, "id")) & labels.keys()
        if form.is_valid() and ticked:
            chosen = [label for pk, label in labels.items() if pk in ticked]
            return _send(request, pdf.labels(chosen, request.lab.paper, form.cleaned_data["skip"] or 0), name)
        if not ticked:
            form.add_error(None, "Tick at least one label.")
    rows = [(pk, label, pk in ticked) for pk, label in labels.items()]
    context |= {"form": form, "rows": rows, "title": name, "full": len(rows) >= MOST_ROWS}
    return render(request, "samples/bench/labels.html", context)


@require_GET
def sample_labels(request: Request) -> HttpResponse:
    project, boring = _scope(request)
    units = Units(project.units)
    live = Sample.objects.filter(Q(boring=boring) if boring else Q(project=project), retired=False)
    newest = live.filter(boring__retired=False).select_related("boring__project").order_by("-id")[:MOST_ROWS]
    samples = sorted(
        newest, key=lambda sample: (natural_order(sample.boring.name), sample.sort_depth, sample.pk)
    )

    waiting: dict[int, list[Test]] = defaultdict(list)
    for test in Test.objects.filter(sample__in=samples).order_by("priority", "id"):
        if is_to_do(test):
            waiting[test.sample_id].append(test)

    def label(sample: Sample) -> pdf.Label:
        depth = "–".join(length(end, units) for end in (sample.top_m, sample.bottom_m) if end is not None)
        tests = waiting.get(sample.pk, [])
        pressing = urgency(tests[0]) if tests else ""
        kinds = ", ".join(dict.fromkeys(test.kind + " and density" * test.density for test in tests))
        # What is cut off a small label is the end.
        parts = (project.code, depth and f"{depth} {units.length}", sample.sample_type, pressing, kinds)
        return pdf.Label(f"#{sample.pk}", sample.label, " · ".join(filter(None, parts)))

    labels = {sample.pk: label(sample) for sample in samples}
    name = f"Labels for {project} {boring or ''}".strip()
    scope = ("boring", boring.pk) if boring else ("project", project.pk)
    back = (boring or project).get_absolute_url()
    return _labels(request, labels, set(waiting or labels), name, scope=scope, back=back)


@require_GET
def can_labels(request: Request) -> HttpResponse:
    cans, chosen = Container.objects.filter(retired=False), ids_in(request.GET, "id")[:MOST_ROWS]
    newest = (cans.filter(pk__in=chosen) if chosen else cans).order_by("-id")[:MOST_ROWS]
    labels = {
        can.pk: pdf.Label(can.number, f"Can {can.number}")
        for can in sorted(newest, key=lambda can: natural_order(can.key))
    }
    return _labels(request, labels, set(labels), "Labels for can racks", back=reverse("cans"))
