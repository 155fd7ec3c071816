"""The ground stratum by stratum: a boring's profile, and a project's."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.safestring import SafeString
from django.views.decorators.http import require_GET

from samples.models import Boring, Project
from samples.queries import profiles, records
from samples.queries.dossiers import in_order
from samples.queries.sizes import are_few
from samples.reports import profile_rows
from samples.reports.profile_plot import profile_plot
from samples.reports.strata_column import side_by_side
from samples.reports.svg import svg
from samples.soil.profile import BoringProfile, units_of
from samples.soil.stress import stresses
from samples.soil.units import Units
from samples.views.common import Request, paged, units_for
from samples.views.records.tables import sample_link

_BORINGS_ON_A_PAGE = 8
_SAMPLES_AT_ONCE = 1500  # with more, the page does not wait for its table of units
_WIDTH, _HEIGHTS = 900, (300, 1100)


def _unit_table(found: Sequence[BoringProfile], units: Units) -> dict[str, Any]:
    every = units_of(found)
    names = profile_rows.columns(unit.summary for unit in every)
    return {"names": names, "rows": profile_rows.unit_rows(every, names, units)}


@require_GET
def boring_profile(request: Request, pk: int) -> HttpResponse:
    boring = get_object_or_404(Boring.objects.select_related("project"), pk=pk)
    units, elevation = units_for(request, boring.project), "elevation" in request.GET
    profile, entries = profiles.of_boring(boring, request.lab)
    context: dict[str, Any] = {
        "boring": boring,
        "project": boring.project,
        "units": units,
        "elevation": elevation,
        "water": profile_rows.water_words(boring.water_table_m, units),
    }
    if profile.strata:
        found, names = stresses(profile), profile_rows.columns(summary for _, summary in profile.strata)
        named = [stratum.unit_key for stratum, _ in profile.strata if stratum.unit_key]
        plot = profile_plot(
            profile, entries, units, elevation=elevation, width=_WIDTH, heights=_HEIGHTS, link=sample_link()
        )
        context |= {
            "plot": SafeString(svg(plot)),
            "has_samples": bool(entries),
            "strata": {"names": names, "rows": profile_rows.stratum_rows(profile, names, units)},
            "outside": profile_rows.outside_words(profile.outside),
            "unit_table": _unit_table([profile], units) if len(set(named)) < len(named) else None,
            "working": profile_rows.working(profile, found, units),
            "method": profile_rows.method_words(units),
            "lack": found.lack,
            "lack_words": found.lack and found.lack.in_words(units),
        }
    return render(request, "samples/records/boring_profile.html", context)


def _boring_row(boring: Boring, profile: BoringProfile, units: Units) -> dict[str, Any]:
    found = stresses(profile)
    return {
        "boring": boring,
        "count": len(profile.strata),
        "bottom_m": profile.boring.strata[-1].bottom_m,
        "outside": profile_rows.outside_words(profile.outside),
        "lack": found.lack and found.lack.in_words(units),
        "foot": None if found.lack else profile_rows.working(profile, found, units)[-1],
    }


@require_GET
def project_profile(request: Request, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    units, elevation = units_for(request, project), "elevation" in request.GET
    page = paged(request, profiles.logged_ids(pk), _BORINGS_ON_A_PAGE)
    borings = in_order(records.borings(list(page)).values())
    found = profiles.of_borings(borings, request.lab)
    facts = [profile.boring for profile in found]
    height = min(max(300, 26 * max((len(each.strata) for each in facts), default=0)), 620)
    plot = side_by_side(facts, units, elevation=elevation, width=_WIDTH, height=height)
    context = {
        "project": project,
        "units": units,
        "elevation": elevation,
        "page": page,
        "plot": plot and SafeString(svg(plot)),
        "unplaced": [each.name for each in facts if elevation and each.ground_level_m is None],
        "rows": [_boring_row(*pair, units) for pair in zip(borings, found, strict=True)],
        "unlogged": in_order(project.borings.filter(retired=False, log=[]).only("project", "name")),
    }
    samples = project.samples.filter(boring__in=profiles.logged(pk))
    if borings and ("whole" in request.GET or are_few(samples, _SAMPLES_AT_ONCE)):
        if page.has_other_pages():
            found = profiles.of_borings(in_order(profiles.logged(pk)), request.lab)
        context["unit_table"] = _unit_table(found, units)
    return render(request, "samples/records/project_profile.html", context)
