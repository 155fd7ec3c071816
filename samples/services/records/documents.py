"""The files that a project, a boring or a sample can be downloaded as."""

from typing import Any

from django.db.models import Q

from samples.models import Boring, Lab, Project, Sample
from samples.queries.dossiers import dossier
from samples.queries.results import FILTER_NAMES, showing
from samples.queries.sizes import are_few
from samples.queries.standing import Standing
from samples.reports.export import FORMATS, Format, Order
from samples.services import backlog
from samples.services.base import Actor
from samples.services.errors import Refused
from samples.services.jobs import Outcome, Progress
from samples.soil.units import Units


def _format(kind: str) -> Format:
    if kind not in FORMATS:
        raise Refused(f"There is no export as “{kind}”. Use {', '.join(FORMATS)}.", field="kind")
    return FORMATS[kind]


def is_quick(arguments: dict[str, Any]) -> bool:
    """For the arguments of make_document."""
    most = _format(arguments["kind"]).quick_up_to
    scope = {"project": "project_id", "boring": "boring_id", "pk": "sample_id"}
    given = {field: arguments[name] for field, name in scope.items() if arguments.get(name)}
    return are_few(Sample.objects.filter(**given), most)


def make_document(
    *,
    actor: Actor,
    progress: Progress,
    kind: str,
    project_id: int,
    boring_id: int | None = None,
    sample_id: int | None = None,
    units: str | None = None,
    approved_only: bool = False,
    elevation: bool = False,
    show: str = "",
) -> Outcome:
    """`show` is a list's filter."""
    chosen = _format(kind)
    project = Project.objects.get(pk=project_id)
    boring = Boring.objects.get(pk=boring_id, project=project) if boring_id else None
    sample = Sample.objects.get(pk=sample_id, project=project) if sample_id else None
    backlog.catch_up(Q(pk=sample.pk) if sample else Q(boring=boring) if boring else Q(project=project))
    shown_in = Units(units or project.units)
    filtered = FILTER_NAMES.get(show)
    where = showing(show, project, Standing(Lab.load().today())) if filtered else None
    found = dossier(
        project,
        boring=boring,
        sample=sample,
        units=shown_in,
        approved_only=approved_only,
        where=where,
    )
    has_logs = kind == "ags" and any(each.strata for each in found.borings)
    if not found.entries and (not has_logs or project.samples.filter(retired=False).exists()):
        raise Refused(
            f"There are no {'approved results' if approved_only else 'samples'} to put in this file."
        )
    content, warnings = chosen.write(Order(found, progress, elevation))
    shares_extension = sum(each.extension == chosen.extension for each in FORMATS.values()) > 1
    shares_extension &= chosen.extension != f".{kind}"
    parts = (project.code, sample.label if sample else boring and boring.name, shares_extension and kind)
    only = filtered and f"{show} only"  # so that it is not taken for the whole job
    name = " ".join(part for part in (*parts, only) if isinstance(part, str)) + chosen.extension
    return Outcome(content, chosen.content_type, name, warnings=warnings)
