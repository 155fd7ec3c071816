"""Fill against its compaction test, on the pages of a sample and of a project."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django import template

from samples.models import Project, Sample, Test
from samples.queries import earthworks
from samples.queries.earthworks import Judged
from samples.reports.notes import against_curve
from samples.soil import earthworks as wording
from samples.soil.flags import Flag
from samples.soil.joins import own_flags
from samples.soil.kinds import Kind
from samples.soil.quantities import QUANTITIES
from samples.soil.results import Compaction
from samples.soil.units import Units

register = template.Library()
_LATEST = 40


class Latest(NamedTuple):
    rows: list[Judged]
    total: int


class Row(NamedTuple):
    judged: Judged
    peak: tuple[str, str]
    compaction: str
    off_optimum: str
    shortfalls: list[str]
    flags: list[Flag]


@register.simple_tag
def latest_referred(project: Project, test: Test | None = None) -> Latest:
    """A test with no curve in it costs no query."""
    theirs = test and test.external and any(isinstance(each, Compaction) for each in test.assessment.outcomes)
    if test and test.kind != Kind.COMPACTION and not theirs:
        return Latest([], 0)
    referred = earthworks.referred(project.pk, test.pk if test else None)
    ids = list(referred.values_list("pk", flat=True)[:_LATEST])
    return Latest(earthworks.judged(ids), len(ids) if len(ids) < _LATEST else referred.count())


def _row(judged: Judged, units: Units) -> Row:
    relative, peak = judged.relative, ("", "")
    if relative.peak:
        peak = wording.peak_figures(judged.referral, relative.peak, units, ties_to_even=relative.ties_to_even)
    compaction, off = (figure.text for figure in relative.figures)
    flags = {flag.code: flag for flag in own_flags(judged.assessment) if not flag.accepted}
    return Row(judged, peak, compaction, wording.signed(off), wording.shortfalls(relative), [*flags.values()])


@register.inclusion_tag("samples/records/earthworks_table.html")
def earthworks_table(rows: Sequence[Judged], project: Project, units: Units, label: str) -> dict[str, Any]:
    return {
        "rows": [_row(each, units) for each in rows],
        "limits": wording.limits_words(project.specification()),
        "any_corrected": any(each.relative.corrected for each in rows),
        "project": project,
        "units": units,
        "label": label,
    }


@register.inclusion_tag("samples/records/referral.html", takes_context=True)
def referral(context: template.Context, sample: Sample, units: Units) -> dict[str, Any]:
    """Until it is referred, a link at most, and only in a project that has a compaction test."""
    shown = {name: context.get(name) for name in ("may_edit", "returning", "project")}
    shown |= {"sample": sample, "units": units}
    if not (found := earthworks.judged([sample.pk] if sample.referred_to_id else [])):
        tests = (section.test for section in context["sections"])
        field = any(
            test.kind == Kind.MOISTURE and not test.external and not test.cancel_reason for test in tests
        )
        return shown | {
            "offered": shown["may_edit"] and field and bool(earthworks.any_curve(sample.project_id))
        }
    judged = found[0]
    row, names = _row(judged, units), QUANTITIES[units]
    figures = {"relative_compaction": row.compaction, "w_less_optimum": row.off_optimum}
    return shown | {
        "row": row,
        "judged": judged,
        "figures": [(name, names[name], text) for name, text in figures.items() if text],
        "statements": against_curve(judged.referral, judged.relative, units),
        "sections": wording.steps(judged.referral, judged.relative, judged.assessment, units),
    }
