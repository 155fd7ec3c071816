"""The first page, and the search box of every page."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET

from samples.accounts.models import Role
from samples.models import Balance, Project, Sample, Test
from samples.queries import search as searching
from samples.queries.bench import scanned_sample_id
from samples.queries.equipment import open_failures
from samples.queries.issued import to_reissue
from samples.queries.oven import Status, oven_board
from samples.queries.standing import Standing
from samples.queries.today import LISTED, equipment_due, piles, pressing, tared_ids
from samples.soil import display
from samples.soil.kinds import FIRST_MOISTURE, Kind
from samples.soil.outcomes import in_brief
from samples.soil.results import Assessment
from samples.soil.units import Units
from samples.soil.wording import some_of
from samples.views.bench.pages import storage_name
from samples.views.bench.payloads import depth_words
from samples.views.common import Request

_LONGEST_SEARCH = 200


def _row(sample: Sample, assessment: Assessment) -> dict[str, object]:
    units = Units(sample.boring.project.units)
    return {
        "sample": sample,
        "depth": depth_words(sample.top_m, units),
        "w": display.shown(assessment.phases, "w", assessment.facts, units),
        "results": [
            text for each in assessment.outcomes if (text := in_brief(each, assessment.facts, units))
        ],
        "flags": {flag.code: flag for flag in assessment.all_flags() if not flag.accepted}.values(),
    }


def _test_row(test: Test) -> dict[str, object]:
    kind = test.title if test.key != FIRST_MOISTURE else "with density" if test.density else ""
    row = _row(test.sample, test.assessment) | {"test": test, "kind": kind}
    return row if test.kind == Kind.MOISTURE else row | {"w": ""}


@require_GET
def today(request: Request) -> HttpResponse:
    day = request.lab.today()
    standing = Standing(day)
    board, found = oven_board(request.lab), piles(standing)
    ready = [can for can in board.cans if can.status in (Status.OVERDUE, Status.READY)]
    cooling = [can for can in board.cans if can.status is Status.COOLING and not can.short]
    early = [can for can in board.cans if can.short]
    drying = [can for can in board.cans if can.status is Status.DRYING]
    # A laboratory that never records its oven has these to weigh out too.
    not_loaded = [can for can in board.cans if can.status is Status.NOT_LOADED]
    is_new = not any(pile.count for pile in found.values()) and not Sample.objects.exists()
    balances = list(Balance.objects.all())
    context = {
        "title": "Today",
        "day": day,
        "cans": (ready + cooling + not_loaded)[:LISTED],
        "to_weigh": len(ready) + len(cooling),
        "cooling": len(cooling),
        "early": some_of([str(can.specimen) for can in early]),
        "ready": len(ready),
        "drying": drying,
        "not_loaded": len(not_loaded),
        "tared": len(tared_ids()),
        "more_cans": board.more,
        "due": equipment_due(balances, day),
        "failures": open_failures(balances),
        "to_reissue": to_reissue(LISTED) if request.user.has_role(Role.ENGINEER) else (),
        "is_new": is_new,
        "begun": is_new and Project.objects.filter(retired=False).order_by("id").last(),
        "storage": storage_name(),
        "pressing": pressing(standing),
        "piles": found,
        "rows": {name: [_test_row(test) for test in pile.tests] for name, pile in found.items()},
    }
    return render(request, "samples/today.html", context)


@require_GET
def search(request: Request) -> HttpResponse:
    printable = (char if char.isprintable() else " " for char in request.GET.get("q", "")[:_LONGEST_SEARCH])
    text = " ".join("".join(printable).split())
    scanned = scanned_sample_id(text)
    if scanned is None:
        found = searching.search(text, everywhere="everywhere" in request.GET) if text else None
    elif Sample.objects.filter(pk=scanned).exists():
        return redirect("sample", scanned)
    else:
        found = None
    context = {
        "title": "Search",
        "search_text": text,
        "found": found,
        "rows": [_row(sample, sample.result.assessment) for sample in found.samples] if found else [],
        "unknown_barcode": scanned is not None,
        "most": searching.MOST,
    }
    return render(request, "samples/search.html", context)
