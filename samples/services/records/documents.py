"""The files that a project, a boring or a sample can be downloaded as."""

from typing import Any, NamedTuple

from django.db.models import Q

from samples.models import Boring, Project, Sample
from samples.queries.dossiers import dossier
from samples.reports import pdf
from samples.reports.export import CONTENT_TYPES, export
from samples.services.base import Actor
from samples.services.errors import Refused
from samples.services.jobs import Outcome, Progress
from samples.soil.units import Units


class Document(NamedTuple):
    title: str
    extension: str
    quick_up_to: int  # samples; more are made in a process of their own


DOCUMENTS = {
    "data-sheet": Document("Data sheet, PDF", ".pdf", 300),
    "summary": Document("Summary with plots, PDF", ".pdf", 300),
    "sample-report": Document("Sample report with working, PDF", ".pdf", 20),
    "workbook": Document("Workbook, Excel", ".xlsx", 300),
    "csv": Document("CSV", ".csv", 1000),
    "ags": Document("AGS4", ".ags", 1000),
}


def is_quick(arguments: dict[str, Any]) -> bool:
    """For the arguments of make_document."""
    most = DOCUMENTS[arguments["kind"]].quick_up_to
    scope = (
        Q(boring=arguments["boring_id"]) if arguments.get("boring_id") else Q(project=arguments["project_id"])
    )
    return bool(arguments.get("sample_id")) or not Sample.objects.filter(scope)[most:].exists()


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
) -> Outcome:
    project = Project.objects.get(pk=project_id)
    boring = Boring.objects.get(pk=boring_id, project=project) if boring_id else None
    sample = Sample.objects.get(pk=sample_id, project=project) if sample_id else None
    shown_in = Units(units or project.units)
    found = dossier(project, boring=boring, sample=sample, units=shown_in, approved_only=approved_only)
    if not found.entries:
        raise Refused(f"There are no {'approved ' if approved_only else ''}samples to put in this file.")
    extension = DOCUMENTS[kind].extension
    if kind == "summary":
        made = pdf.summary(found, progress, elevation=elevation)
        content, warnings = made.content, made.warnings
    elif kind == "sample-report":
        made = pdf.sample_report(found, progress)
        content, warnings = made.content, made.warnings
    else:
        content, _, warnings = export(found, extension, progress)
    parts = (project.code, sample.label if sample else boring and boring.name, extension == ".pdf" and kind)
    name = " ".join(part for part in parts if isinstance(part, str)) + extension
    return Outcome(content, CONTENT_TYPES[extension], name, warnings=warnings)
