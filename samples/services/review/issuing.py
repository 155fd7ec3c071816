"""Issuing a report of approved results under a number."""

import hashlib
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import msgspec
from django.db.models import Max, OuterRef, Subquery, Value
from django.db.models.functions import Coalesce
from django.urls import reverse

from samples.accounts.models import Role, User
from samples.models import (
    Boring,
    IssuedBoring,
    IssuedJob,
    IssuedReport,
    IssuedTest,
    Lab,
    Project,
    ReportLine,
    Test,
)
from samples.queries import circumstances, issued, reissues
from samples.queries.circumstances import Makings
from samples.queries.selection import Selection
from samples.reports.pdf import issued_report
from samples.services import audit, editing
from samples.services.base import require_role, writing
from samples.services.bulk import StagedBatch, reserve_keys
from samples.services.errors import Conflict, Forbidden, Refused
from samples.services.jobs import Outcome, Progress
from samples.services.review import report_joins
from samples.soil import amendments
from samples.soil.dossier import Choices, Dossier, Issue
from samples.soil.wording import listed

REMARKS_LENGTH = 4000
_AGAIN = "after you opened this page, so nothing was issued. Read it again as it is now."


@dataclass(frozen=True)
class Wanted:
    """A report as it is asked for. What is None here is what a program does not say."""

    selection: Selection
    number: str
    seen: str  # the project's approvals_digest
    shown: Mapping[str, str] | None = None  # the rest, from circumstances.shown
    choices: Choices | None = None
    confirmed: str | None = None  # the selection's `to_confirm`, if the engineer ticked it


def _wanted(
    *,
    project_id: int,
    number: str,
    seen: str,
    scope: str = "all",
    replaces_id: int | None = None,
    tests: Mapping[str, Any] | None = None,
    choices: Mapping[str, Any] | None = None,
    **more: Any,
) -> Wanted:
    """From a job's arguments. `tests` has the rest of a Selection."""
    selection = Selection(project_id, scope, replaces_id, **tests or {})
    chosen = None if choices is None else msgspec.convert(choices, Choices)
    return Wanted(selection, number.strip(), seen, choices=chosen, **more)


def check_not_replaced(replaces_id: int | None) -> None:
    if replaces_id and (later := IssuedReport.objects.filter(replaces=replaces_id).only("number").first()):
        raise Conflict(
            f"That report has already been replaced by {later}. Reissue that one if it needs a change."
        )


def _check(wanted: Wanted, actor: User, *, ignoring: str = "") -> None:
    number, project_id, replaces_id = wanted.number, wanted.selection.project_id, wanted.selection.replaces_id
    check_not_replaced(replaces_id)
    editing.check_text(number, "number", 120)
    if not number:
        raise Refused("Give the report a number.", field="number")
    if IssuedReport.objects.filter(number__iexact=number).exists():
        raise Conflict(
            f"Report {number} has already been issued. Look under Issued reports, in case it is this very "
            "report. Another one needs a new number.",
            field="number",
        )
    if wanted.seen != issued.approvals_digest(project_id):
        raise Conflict(f"Tests were approved or reopened {_AGAIN}")
    if wanted.shown is not None:
        now = circumstances.shown(project_id, actor)
        if changed := [what for what in now if now[what] != wanted.shown.get(what) and what != ignoring]:
            raise Conflict(f"There was a change in {listed(changed)} {_AGAIN}")


def _draft(wanted: Wanted, actor: User, *, preview: bool) -> tuple[Makings, Dossier]:
    """The preview and the report are both made here."""
    selection = wanted.selection
    reports = issued.reports().filter(project=selection.project_id)
    replaced = reports.get(pk=selection.replaces_id) if selection.replaces_id else None
    choices = wanted.choices or (replaced and circumstances.choices_of(replaced)) or Choices()
    editing.check_text(choices.remarks, "remarks", REMARKS_LENGTH)
    issue = Issue(wanted.number, actor.display_name, replaced.number if replaced else "", choices=choices)
    makings = circumstances.of_new_report(selection, actor, issue)
    _check(wanted, actor)  # after the reading, so that what was read is what was shown
    if not makings.lines:
        raise Refused(
            "No approved test is among these, and only approved results can be issued.", field="scope"
        )
    asked = wanted.confirmed is not None
    if asked and not preview and selection.to_confirm() not in ("", wanted.confirmed):
        raise Refused(
            "This reissue would withdraw tests that are approved. Confirm those listed, or choose them too."
        )
    found = makings.dossier()
    changes = reissues.changes(replaced, makings, found, selection, confirmed=asked) if replaced else []
    assert found.issue
    return makings, replace(found, issue=replace(found.issue, changes=changes, preview=preview))


def _stage_lines(batch: StagedBatch, report: IssuedReport, makings: Makings, found: Dossier) -> None:
    """Gives the report its key, so that its lines are ready before the lock is taken."""
    signed = sorted({line.approval_id for line in makings.lines})
    keys = reserve_keys({IssuedReport: 1, ReportLine: len(signed)})
    report.pk, lines = next(keys[IssuedReport]), dict(zip(signed, keys[ReportLine], strict=True))
    for approval, pk in lines.items():
        batch.add(ReportLine(pk=pk, report_id=report.pk, approval_id=approval))
    for line in makings.lines:
        batch.add(IssuedTest(line_id=lines[line.approval_id], test_id=line.test_id))
    assert found.issue
    entries = {name: list(its) for name, its in groupby(found.entries, lambda entry: entry.boring.name)}
    for pk, facts in makings.borings.items():
        kept = amendments.as_issued(facts, entries.get(facts.name, ()), found.issue.choices.parts)
        batch.add(IssuedBoring(report_id=report.pk, boring_id=pk, facts=kept))
    report_joins.stage_sources(batch, report, makings.joins)
    batch.finish()


def _mark_tests(report: IssuedReport) -> None:
    held = Test.objects.filter(pk__in=IssuedTest.objects.filter(line__report=report).values("test"))
    held.update(report=report, issued_on=Coalesce("issued_on", Value(Lab.load().today())))
    if report.replaces_id:  # a test that is left out may still stand in another report
        standing = IssuedTest.objects.filter(
            test=OuterRef("pk"), line__approval=OuterRef("approval"), line__report__replaced_by=None
        )
        latest = standing.order_by("-line__report_id").values("line__report")[:1]
        Test.objects.filter(report=report.replaces_id).update(report=Subquery(latest))


def _remember(project_id: int, choices: Choices) -> None:
    """Not the remarks, which are about the results of one report."""
    kept = msgspec.to_builtins(replace(choices, remarks=""))
    Project.objects.filter(pk=project_id).update(report_choices=kept)


def preview_report(*, actor: User, progress: Progress, **arguments: Any) -> Outcome:
    """The pages that `issue_report` makes of the same arguments."""
    require_role(actor, Role.ENGINEER)
    wanted = _wanted(**arguments)
    pdf = issued_report(_draft(wanted, actor, preview=True)[1], progress)
    return Outcome(pdf.content, "application/pdf", f"{wanted.number} preview.pdf", warnings=pdf.warnings)


def issue_report(
    *, actor: User, progress: Progress, despite_warnings: bool = False, **arguments: Any
) -> Outcome:
    """The arguments are those of `_wanted`. The PDF is made outside the lock."""
    require_role(actor, Role.ENGINEER)
    wanted = _wanted(**arguments)
    project = Project.objects.get(pk=wanted.selection.project_id)
    borings_as_of = Boring.objects.aggregate(latest=Max("changed_at"))["latest"]
    makings, found = _draft(wanted, actor, preview=False)
    assert found.issue
    pdf = issued_report(found, progress)
    if pdf.warnings and not despite_warnings:
        raise Refused(f"Nothing was issued. {' '.join(pdf.warnings)}", field="despite_warnings")
    report = IssuedReport(
        project=project,
        number=wanted.number,
        replaces_id=wanted.selection.replaces_id,
        changes=found.issue.changes,
        circumstances=makings.circumstances(),
        pdf=pdf.content,
        sha256=hashlib.sha256(pdf.content).hexdigest(),
        by=actor,
        by_name=actor.display_name,
    )
    with closing(StagedBatch()) as batch:
        _stage_lines(batch, report, makings, found)
        with writing():
            _check(wanted, actor, ignoring=circumstances.WAITING)  # the bench works on meanwhile
            report.save(force_insert=True)  # PostgreSQL's trigger refuses even an update of no row
            IssuedJob.objects.create(
                report=report,
                project=msgspec.to_builtins(found.project),
                units=found.units.value,
                specification=msgspec.to_builtins(makings.joins.specification),
                project_as_of=project.changed_at,
                borings_as_of=borings_as_of,
            )
            batch.write()
            _mark_tests(report)
            report_joins.note_changes_meanwhile(report, makings.joins, makings.field_samples)
            if wanted.choices:
                _remember(project.pk, wanted.choices)
            replacing = f", replacing {found.issue.replaces}" if found.issue.replaces else ""
            audit.record(actor, f"Issued report {report}{replacing}", project)
    return Outcome(address=reverse("reports", args=[project.pk]), data=report.pk)


def work_for_page(*, preview: bool, form: str, typed: str, **arguments: Any) -> Outcome:
    """As a job. A refusal leads back to the address `form`, which finds what was `typed` in the job."""
    try:
        return (preview_report if preview else issue_report)(**arguments)
    except Forbidden:
        raise
    except Refused as refusal:
        return Outcome(address=form, warnings=[str(refusal)])
