"""Typing a paper sheet into a project, and the quick sheet, which stores nothing."""

from collections.abc import Sequence
from itertools import pairwise
from urllib.parse import quote

from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.utils.html import format_html, format_html_join
from django.views.decorators.http import require_http_methods

from samples.accounts.models import Role, User
from samples.files import download
from samples.formats.paper_sheet import columns
from samples.forms.bench.grid import HeadingForm, QuickSheetForm, SheetForm
from samples.models import Method, Project
from samples.reports.export import export
from samples.services.base import require_role
from samples.services.bench.grid.preview import Preview, preview, quick_dossier
from samples.services.bench.grid.reading import read_sheet
from samples.services.bench.grid.sheet import Heading, Whole
from samples.services.bench.grid.storing import store_sheet
from samples.services.bench.grid.waiting import waiting_tests
from samples.services.bench.grid.wholes import finding
from samples.services.errors import Refused
from samples.services.grid_rows import TypedRow, require_sound
from samples.services.intake.changeable import live_project
from samples.services.intake.equipment import called
from samples.services.records.methods import default_method
from samples.soil import display
from samples.soil.checks.words import can_name
from samples.soil.flags import Flag
from samples.soil.kinds import KIND_OF_PURPOSE, Kind
from samples.soil.outcomes import WORKINGS, in_brief
from samples.soil.parts import part
from samples.soil.quantities import QUANTITIES
from samples.soil.results import Assessment
from samples.soil.units import Units
from samples.soil.wording import counted
from samples.templatetags.lab import badge, result
from samples.views import grids
from samples.views.bench import points
from samples.views.common import Request, ids_in, posted

_SHOWN = ("w", "e", "n", "gamma", "gamma_sub", "gamma_d")
_FILES = {"pdf": ".pdf", "excel": ".xlsx"}


def _flags(flags: Sequence[Flag], said: set[str]) -> str:
    """A flag's sentence is spelt out once, unless it is an error or offers a repair."""
    parts = []
    for flag in flags:
        routine = flag.code in said and not flag.repairs and flag.severity == "warning"
        said.add(flag.code)
        words = "" if routine else flag.message
        parts.append((format_html("<div>{} {}</div>" if words else "{}{} ", badge(flag), words),))
    return format_html_join("", "{}", parts)


def _cells(found: Preview, units: Units, said: set[str]) -> dict[str, str]:
    facts = found.facts
    cells = {name: result(found.phases, name, facts, units) for name in _SHOWN}
    asked = found.density or any(found.test.row.text(name) for name in ("gs", "saturated", "volume"))
    if asked and not found.test.whole and (missing := display.missing(found.phases, facts)):
        found.test.row.notes.append(f"e, n and {QUANTITIES[units]['gamma_sub'].symbol} need {missing}.")
    if not found.test.dries:
        found.test.row.notes.append("No dry mass yet.")
    return {**cells, "notes": _flags(found.flags, said)}


def _outcome(whole: Whole, assessment: Assessment, units: Units) -> str:
    """With its flags, each spelt out, and the cans that spoil it, which need not be on this sheet."""
    key = whole.test.key
    outcome = next((each for each in assessment.outcomes if each.test == key), None)
    if outcome is None:
        return ""
    concerns = points.concerns(part(assessment, key), key)
    if any(row.errors for row in whole.rows):
        words, concerns = "no result until its marked rows are mended", []
    else:
        words = in_brief(outcome, assessment.facts, units) or "no result"
        words += f"; {counted(outcome.pending, 'can')} to weigh out" if outcome.pending else ""
    lines = ((badge(flag), f"See {can_name(can)}." if can else flag.message) for flag, can in concerns)
    told = format_html_join("", "<div>{} {}</div>", lines)
    return format_html('<div class="of-test">{}: <strong>{}</strong></div>{}', key.title, words, told)


def _check(request: Request, project: Project, form: HeadingForm, rows: list[TypedRow]) -> HttpResponse:
    units, said = Units(project.units), set[str]()
    sheet = read_sheet(project, form.heading(), rows)
    previews = preview(sheet, request.lab)
    results = {id(found.test.row): _cells(found, units, said) for found in previews.cans}
    for whole in sheet.wholes:
        cells = results.setdefault(id(whole.rows[-1]), {})
        outcome = _outcome(whole, previews.assessments[whole.target], units)
        cells["notes"] = f"{cells.get('notes', '')}{outcome}"
    return grids.answer(form, rows, results)


def _quick_file(request: Request, form: QuickSheetForm, rows: list[TypedRow], extension: str) -> HttpResponse:
    if form.errors:
        return JsonResponse({"refused": grids.first_error(form)})
    if len(rows) > 1:  # the document's notes must be able to say which sample they concern
        several = form.heading().purpose.remoulded
        for number, (above, row) in enumerate(pairwise([TypedRow({}), *rows]), 1):
            continues = several and not above.blank and row.text("boring") in ("", above.text("boring"))
            if not (row.blank or row.holds("sample", "depth") or continues):
                row.cells = {**row.cells, "sample": f"Row {number}"}
    sheet = read_sheet(form.project(), form.heading(), rows)
    try:
        require_sound(rows, anything=bool(sheet.targets), wanted="a row with its masses")
    except Refused as refusal:
        return JsonResponse({"refused": str(refusal)})
    dossier = quick_dossier(sheet, request.lab)
    made = export(dossier, extension)
    name = f"{dossier.project.code or 'Water content'} {dossier.made_on}{extension}"
    response = download(made.content, made.content_type, name)
    response["X-Warnings"] = quote(" ".join(made.warnings)[:1000])
    return response


def _waiting(project: Project, kind: Kind) -> dict[str, object]:
    waiting = waiting_tests(project, None, kind)
    what = counted(len(waiting), "waiting test" if kind in WORKINGS else "waiting sample")
    return {"rows": [row for each in waiting for row in each.rows], "button": f"Fill in the {what}"}


def _page(request: Request, form: HeadingForm, project: Project | None) -> HttpResponse:
    units = Units(project.units if project else Units.SI)
    context = {
        "form": form,
        "project": project,
        "units": units,
        "unit_choices": {
            each.value: {"depth": each.length, "weight": each.weight, "gamma": each.gamma} for each in Units
        },
        "columns": columns(units),
        "people": [user.display_name for user in User.objects.filter(is_active=True)[:200]],
        "projects": Project.objects.filter(retired=False).values_list("pk", "code", "name"),
        "waiting": {purpose: _waiting(project, kind) for purpose, kind in KIND_OF_PURPOSE.items()}
        if project
        else {},
    }
    return render(request, "samples/bench/grid.html", context)


def _quick_sheet(request: Request) -> HttpResponse:
    methods = list(Method.objects.filter(retired=False)) or [default_method()]
    form = QuickSheetForm(posted(request), methods)
    if not form.is_bound:
        return _page(request, form, None)
    form.full_clean()
    rows = grids.typed_rows(request, columns(Units.SI))
    if extension := _FILES.get(request.POST.get("action", "")):
        return _quick_file(request, form, rows, extension)
    return _check(request, form.project(), form, rows)


def _named(heading: Heading) -> str:
    named = f", with {heading.equipment}" if heading.equipment else ""
    other = heading.dry_balance
    return f"{named}; the dry masses with {called('balance', other)}" if other else named


@require_http_methods(["GET", "POST"])
def sheet(request: Request) -> HttpResponse:
    if not request.GET.get("project"):
        return _quick_sheet(request)
    require_role(request.user, Role.TECHNICIAN)
    if not (ids := ids_in(request.GET, "project")):
        raise Http404
    project = get_object_or_404(Project.objects.select_related("method"), pk=ids[0])
    form = SheetForm(posted(request))
    if not form.is_bound:
        return _page(request, form, live_project(project.pk))
    form.full_clean()
    rows = grids.typed_rows(request, columns(Units(project.units)))

    def work() -> str:
        heading = form.heading()
        count = len(store_sheet(actor=request.user, project_id=project.pk, heading=heading, rows=rows))
        grids.repeat_warnings(request, rows)
        unweighed, findings = sum(row.left_out for row in rows), sum(bool(finding(row)) for row in rows)
        saved = [counted(count, "can")] * bool(count) + [f"NP on {counted(findings, 'row')}"] * bool(findings)
        left_out = f" Left out, with no masses: {counted(unweighed, 'row')}." if unweighed else ""
        return f"Saved {' and '.join(saved) or 'the details'} from the sheet{_named(heading)}.{left_out}"

    if request.POST.get("action") == "save":
        return grids.save_once(request, form, work, then=project.get_absolute_url())
    return _check(request, project, form, rows)
