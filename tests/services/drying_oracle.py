"""What the stored rows allow to be said of a drying, found by counting minutes one by one."""

from itertools import pairwise

from samples.soil.checks.checklist import specimen_check
from samples.soil.flags import Code

DRYING = (Code.NOT_CONSTANT, Code.DRYING_SHORT)


def minute(moment):
    return moment and int(moment.timestamp()) // 60


def standing(test, kind):
    rows = sorted(test.weighings.all(), key=lambda row: row.position)
    replaced = {row.replaces_id for row in rows}
    return [row for row in rows if row.kind == kind and row.text and row.pk not in replaced]


def minutes_in_oven(test, place, start, end):
    """Between one weighing and the next, either of which may have no time."""
    inside = set()
    for stay in test.dryings.all():
        if stay.dries_before == place and (out := minute(stay.out_at) or end):
            inside.update(range(minute(stay.in_at), out))
    return sum((start is None or start <= at) and (end is None or at < end) for at in inside)


def check_drying(test, assessment):
    wets, dries = standing(test, "wet"), standing(test, "dry")
    if not dries:
        return
    times = [minute(row.weighed_at) for row in wets] or [None]
    times += [minute(row.weighed_at) for row in dries]
    spans = list(pairwise(times))
    in_oven = [minutes_in_oven(test, place, *span) for place, span in enumerate(spans)]
    apart = [max(end - start, 0) if start and end else 0 for start, end in spans]

    tare = sum(row.grams for row in standing(test, "tare"))
    allowed = max((dries[-1].grams - tare) / 1000, 0.01)
    unlike = [place for place, row in enumerate(dries) if abs(row.grams - dries[-1].grams) > allowed]
    steady = max(unlike, default=-1) + 2
    constant = sum(in_oven[steady:]) >= 60
    method = test.sample.boring.project.method
    least = 60 * (method.hours_clean_sand if test.sample.uscs == "SP" else method.hours_other)

    passed = {code for code in DRYING if specimen_check(assessment, test.pk, code).status == "passed"}
    assert constant or "not-constant" not in passed
    assert constant or (test.dryings.all() and sum(in_oven) >= least) or "drying-short" not in passed

    [result] = [result for facts, result in assessment.by_specimen() if facts.id == test.pk]
    flags = {flag.code for flag in result.flags}
    if constant or test.source_import_id:
        return
    in_order = all(times) and times == sorted(times)
    if not test.dryings.all() and sum(apart[steady:]) >= 60:  # a laboratory that keeps no oven record
        if in_order:
            assert "not-constant" not in flags
            assert ("drying-short" in flags) == (sum(apart[:steady]) < min(least, 60))
        return
    if unlike and result.phases.w is not None and not result.w_in_doubt:
        assert flags & {"not-constant", "dry-gain"}
    if in_order and times[-1] - times[0] < least:
        assert flags & {"not-constant", "drying-short"}
