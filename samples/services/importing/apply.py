"""The import itself: all of a file, or nothing."""

import hashlib
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import replace
from typing import Any

import msgspec
from django.db import transaction

from samples.accounts.models import Role
from samples.formats.cells.book import PointedReading, Shown
from samples.formats.errors import Unreadable
from samples.formats.reading import NeedsMapping, Options, Reading, read_file
from samples.models import Import, Project, Sample, VolumeMeasurement
from samples.models.base import as_json
from samples.models.site import folded
from samples.services import audit, editing
from samples.services.base import Actor, chunks, require_role, writing
from samples.services.bulk import Batch, reserve_keys, trial_keys
from samples.services.errors import Conflict, Refused
from samples.services.importing.ahead import ImportBatch
from samples.services.importing.cleaning import cleaned, printable
from samples.services.importing.known_forms import known_forms, remember
from samples.services.importing.naming import Named
from samples.services.importing.origins import ASSUMED_GS, ASSUMED_SATURATED
from samples.services.importing.plan import ImportPlan
from samples.services.importing.report import Differences, Report
from samples.services.importing.scheduling import Ordering
from samples.services.importing.stored import NewProject, Stored
from samples.services.importing.watch import until_undisturbed
from samples.services.intake.changeable import check_live
from samples.services.intake.returns import follow_import
from samples.services.intake.stages import take_free_cans
from samples.soil.units import Units
from samples.soil.wording import counted

_LONGEST_NAME = 255
_MOST_QUOTED = 10


class NotRead(Refused):
    """`columns` and `sheets` are there to choose from, where a choice would help."""

    def __init__(self, cause: Unreadable) -> None:
        super().__init__(printable(str(cause)), field="file")
        self.columns = cause.columns if isinstance(cause, NeedsMapping) else []
        self.sheets = cause.sheets if isinstance(cause, NeedsMapping) else []


def _nothing_imported(why: str, differences: Differences) -> str:
    return "\n".join([f"Nothing was imported, because {why}.", *differences.lines(_MOST_QUOTED)])


class ChangesToConfirm(Conflict):
    def __init__(self, report: Report) -> None:
        why = f"the file changes {counted(report.corrected.count, 'stored value')}"
        super().__init__(_nothing_imported(why, report.corrected))
        self.report = report


def file_name(name: str) -> str:
    return printable(name)[-_LONGEST_NAME:] or "file"


def import_file(
    *,
    actor: Actor,
    project_code: str,
    name: str,
    content: bytes,
    options: Options | None = None,
    shown: Shown | None = None,
    accept_changes: bool | str = False,
    keep_missing: bool = False,
    answers: Mapping[str, int] | None = None,
    ordering: Ordering | None = None,
    new_project: NewProject | None = None,
    named: Named | None = None,
    dry_run: bool = False,
    progress: Callable[[int, int], object] | None = None,
    on_reading: Callable[[Reading], object] | None = None,
) -> Report:
    """Makes the project if it is new. Depths without a unit are in the project's.

    Without `shown`, the known forms serve a file that would be refused. Cells pointed at make one more.
    `accept_changes` may be the digest of the corrections that were shown, and then accepts only those.
    `keep_missing` declines the corrections that would withdraw a value.
    `answers` are to the questions of a dry run's report, by their keys.
    The `named` equipment goes to the file's masses, new or stored, that have none.
    A dry run stores nothing, and returns its report even where `refuse_unless_allowed` would object.
    """
    require_role(actor, Role.TECHNICIAN)
    project_code, name = project_code.strip(), file_name(name)
    ordering, new_project = ordering or Ordering(), new_project or NewProject()

    def advance(share: float) -> None:
        if progress:
            progress(round(100 * share), 100)

    advance(0)
    units = _units_of(project_code, new_project)
    reading = _read(content, name, options or Options(), shown or Shown(known_forms()), units)
    if on_reading:
        on_reading(reading)
    advance(0.2)
    sha256 = hashlib.sha256(content).hexdigest()

    def attempt() -> Report | None:
        source = Import(name=name, sha256=sha256, content=content, by=actor)
        stored = Stored(project_code, new_project)
        equipment = (named or Named()).equipment()
        plan = ImportPlan(
            reading, stored, source, ordering, equipment, keep_missing=keep_missing, answers=answers
        )
        advance(0.3)
        if not dry_run:
            refuse_unless_allowed(plan.report, accept_changes)
        if dry_run or not plan.report.changes_anything:
            plan.build(actor, trial_keys(), Batch(), lambda share: advance(0.3 + 0.7 * share))
            return plan.report
        with closing(ImportBatch()) as batch:
            keys = reserve_keys(plan.keys_needed())
            plan.build(actor, keys, batch, lambda share: advance(0.3 + 0.6 * share))
            if not _commit(actor, plan, batch):
                return None
        advance(1)
        return plan.report

    samples = Sample.objects.filter(project__key=folded(project_code))
    report = until_undisturbed(attempt, lambda: len(reading.samples) + samples.count())
    if not dry_run and isinstance(reading, PointedReading) and reading.form:
        remember(reading.form, instead_of=reading.fitting)
        report.notes.append("The form is remembered: the next file on it needs no cells pointed out.")
    return report


def refuse_unless_allowed(report: Report, accept_changes: bool | str) -> None:
    if report.blocked.count:
        raise Conflict(_nothing_imported("the file would change records that cannot change", report.blocked))
    if report.corrected.count and accept_changes not in (True, report.corrected.digest):
        raise ChangesToConfirm(report)


def _units_of(project_code: str, new_project: NewProject) -> Units:
    """Refuses a code that cannot take an import, before the work of reading the file."""
    if not project_code:
        raise Refused("Give the project's code.", field="project")
    try:
        editing.check_text(project_code, "project", Project._meta.get_field("code").max_length)
    except Refused as refusal:
        raise Refused(f"The project's code cannot be used. {refusal}", field="project") from None
    project = Project.objects.filter(key=folded(project_code)).first()
    if project:
        check_live(project, "project")
    return Units((project or new_project.unsaved(project_code)).units)


def _read(content: bytes, name: str, options: Options, shown: Shown, units: Units) -> Reading:
    try:
        reading = cleaned(read_file(content, name, replace(options, units=units, work_list=True), shown))
    except Unreadable as cause:
        raise NotRead(cause) from cause
    chosen = (
        options.gs is not None and ASSUMED_GS.format(options.gs),
        options.saturated and ASSUMED_SATURATED,
        options.tares and "A register of cans came with the file, for rows without a tare.",
    )
    return replace(reading, notes=[*reading.notes, *(note for note in chosen if isinstance(note, str))])


def _storable(value: Any) -> Any:
    """PostgreSQL's JSON cannot hold a NUL, which a header or a sheet's name may."""
    if isinstance(value, dict):
        return {name: _storable(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_storable(item) for item in value]
    return printable(value) if isinstance(value, str) else value


def _commit(actor: Actor, plan: ImportPlan, batch: ImportBatch) -> bool:
    """False, with nothing written, if the project has changed since it was read."""
    source, stored, ledger = plan.source, plan.stored, plan.comparison.edits.ledger
    plan.report.import_id = source.pk
    source.project, source.summary = stored.project, plan.report.summary()
    source.reading, source.edits = _storable(msgspec.to_builtins(plan.report)), msgspec.json.encode(ledger)
    batch.add(source)
    batch.finish()
    borings = plan.borings_read()
    with writing(batch.write_ahead):
        if stored.has_moved_on(borings):
            transaction.set_rollback(True)
            return False
        if stored.is_new:
            values = vars(plan.reading.project) | {"code": stored.project.code}
            values["abbreviations"] = as_json(values["abbreviations"])
            editing.create(actor, stored.project, values, "Added the project")
        for ids in chunks([volume.specimen_id for volume in ledger.volumes if volume.old]):
            VolumeMeasurement.objects.filter(specimen__in=ids).delete()
        batch.write_rest()
        take_free_cans(plan.open_specimens)
        if any(map(stored.is_undone, stored.imports)):
            follow_import(actor, source)
        audit.record(actor, f"Imported {source}", stored.project, reason=source.summary)
    return True
