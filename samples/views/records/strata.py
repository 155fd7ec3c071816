"""The grid in which a boring's strata are edited."""

from collections import Counter
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from decimal import Decimal

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from msgspec import structs

from samples.accounts.models import Role
from samples.forms.records.strata import WaterTableForm, columns, read_rows, rows_of
from samples.models import Boring, Lab
from samples.queries import profiles
from samples.queries import strata as queries
from samples.services import backlog
from samples.services.errors import Forbidden, Refused
from samples.services.grid_rows import TypedRow, require_sound
from samples.services.intake.changeable import live_boring
from samples.services.intake.strata import WEIGHTS
from samples.services.records.strata import may_assume, set_ground
from samples.soil import logged
from samples.soil.facts import Stratum, stratum_at
from samples.soil.proposed_strata import proposed_strata
from samples.soil.quantities import QUANTITIES
from samples.soil.stress import stresses
from samples.soil.units import GRAVITY, Units
from samples.soil.wording import counted, listed
from samples.views import grids
from samples.views.common import Request, next_or, posted, requires


def _proposal(boring: Boring, units: Units) -> JsonResponse:
    backlog.catch_up(boring=boring)
    if not (strata := proposed_strata(queries.samples_of(boring), units)):
        why = f"No sample of {boring} has both a depth and a description or a USCS symbol."
        return JsonResponse({"refused": why})
    words = (
        "These are guesses from the samples: like soils are taken together, and each boundary is put "
        "half way between two samples. Check them against the driller’s log. "
        f"{'Saving replaces the stored strata' if boring.log else 'Nothing is stored until you save'}; "
        "Ctrl+Z brings back the rows that were here."
    )
    return JsonResponse({"proposed": rows_of(strata, units), "words": words})


def _count_samples(boring: Boring, found: Sequence[tuple[TypedRow, Stratum]]) -> None:
    strata = [stratum for _, stratum in found]
    counts = Counter(stratum_at(strata, depth_m) for depth_m in queries.sample_depths(boring))
    for row, stratum in found:
        if counts[stratum] and not row.errors:
            row.notes.append(f"Holds {counted(counts[stratum], 'sample')}.")


def _show_weights(
    boring: Boring, found: Sequence[tuple[TypedRow, Stratum]], water_m: Decimal | None, lab: Lab
) -> None:
    """Puts the measured means behind the empty cells, and names the weights that the stresses lack."""
    if any(row.errors for row, _ in found):
        return
    units, typed = Units(boring.project.units), copy(boring)
    typed.strata, typed.water_table_m = [stratum for _, stratum in found], water_m
    profile, _ = profiles.of_boring(typed, lab)
    # With every weight supplied, the working goes on past the first that is lacking.
    supplied = [
        (structs.replace(stratum, gamma=GRAVITY, gamma_sat=GRAVITY), summary)
        for stratum, summary in profile.strata
    ]
    used = {(step.stratum.top_m, step.quantity) for step in stresses(replace(profile, strata=supplied)).steps}
    for (row, stratum), (_, summary) in zip(found, profile.strata, strict=True):
        lacking = []
        for name in WEIGHTS:
            if spread := summary.spreads.get(name):
                row.hints[name] = logged.weight(spread.mean, units)
            elif (stratum.top_m, name) in used and not row.holds(name):
                lacking.append(QUANTITIES[units][name].symbol)
        if lacking:
            row.notes.append(f"Stresses need its {listed(lacking)}.")


@requires(Role.TECHNICIAN)
def edit(request: Request, pk: int) -> HttpResponse:
    boring = get_object_or_404(Boring.objects.select_related("project"), pk=pk)
    units, form = Units(boring.project.units), WaterTableForm(posted(request), boring)
    back, assumes = next_or(request, boring.get_absolute_url()), may_assume(request.user)
    if not form.is_bound:
        context = {"boring": live_boring(pk), "form": form, "columns": columns(units), "units": units}
        context |= {
            "stored": rows_of(boring.strata, units),
            "unit_names": queries.unit_names(boring.project_id),
        }
        return render(request, "samples/records/strata.html", {**context, "back": back, "assumes": assumes})
    if request.POST.get("action") == "propose":
        return _proposal(boring, units)
    rows = grids.typed_rows(request, columns(units))
    # On a stale page, a weight that differs from the stored one is someone else's change.
    stale = request.POST.get("version") != str(boring.version)
    found = read_rows(rows, boring.strata, units, may_assume=assumes or stale)

    def work() -> str:
        require_sound(rows, anything=True, wanted="")
        try:
            changed = set_ground(
                actor=request.user,
                boring_id=pk,
                strata=[stratum for _, stratum in found],
                water_table_m=form.cleaned_data["water_table_m"],
                version=form.seen_version(),
            )
        except Forbidden as refusal:  # of one weight: the rest of the page is theirs to use
            raise Refused(str(refusal)) from refusal
        grids.repeat_warnings(request, rows)
        return f"Saved the strata of {boring}." if changed else "Nothing was changed."

    if request.POST.get("action") == "save":
        return grids.save_once(request, form, work, then=back)
    _count_samples(boring, found)
    water_m = form.cleaned_data["water_table_m"] if form.is_valid() else None
    _show_weights(boring, found, water_m, request.lab)
    return grids.answer(form, rows)
