"""Takes an import back as a whole. Nothing is deleted: its records are voided, withdrawn or retired."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing

from django.db.models import (
    CharField,
    Exists,
    F,
    Model,
    OuterRef,
    Q,
    QuerySet,
    Value,
    prefetch_related_objects,
)
from django.db.models.functions import Cast, Concat
from django.utils import timezone

from samples.accounts.models import Role
from samples.models import (
    Boring,
    Drying,
    Import,
    ReportedResult,
    Sample,
    Specimen,
    Test,
    VolumeMeasurement,
    Weighing,
)
from samples.models.base import Editable
from samples.models.site import folded
from samples.models.specimens import standing
from samples.queries.specimens import with_records
from samples.services import audit, backlog, editing
from samples.services.base import Actor, chunks, require_role, writing
from samples.services.bulk import StagedBatch, update
from samples.services.errors import Conflict
from samples.services.importing.comparison import UNDID
from samples.services.importing.ledger import (
    TABLES,
    Edit,
    Ledger,
    NamedBalance,
    boring_changes,
    read_ledger,
    volume_record,
)
from samples.services.importing.mass_changes import histories
from samples.services.importing.particulars import FINDING, OF_TESTS
from samples.services.importing.stored import UNDONE
from samples.services.importing.watch import Watch, until_undisturbed
from samples.services.intake.changeable import live_project, why_locked
from samples.services.intake.equipment import with_balance
from samples.services.intake.stages import columns_of, stage_of, stays_after, take_free_cans
from samples.services.jobs import Outcome, Progress
from samples.services.progress import set_aside
from samples.services.records.orders import holding
from samples.soil.kinds import Kind
from samples.soil.wording import some_of

_NAMES = {"top_m", "reference", "sample_type", "client_id", "client_key", "identity", "key", "sort_depth"}
# Each of these is put back whole or not at all.
_TOGETHER = (
    _NAMES,
    {"gs", "gs_measured"},
    {"can", "can_key"},
    {"due_on", "urgent", "priority"},
    set(Specimen.READINGS),
    set(FINDING),
    {"void_reason", "stage"},
)
_DERIVED = (
    "implied",
    "identity",
    "key",
    "client_key",
    "sort_depth",
    "can_key",
    "priority",
    "source_import_id",
    "stated_by_id",
    "stage",
    "test_id",
)
_UNSHOWN = (*_DERIVED, "rows", "bounds", "reported_gs")  # in the history


def _touched(source: Import, ledger: Ledger) -> set[int]:
    """Every sample that it made, added to or changed."""
    ids = set(source.samples.values_list("pk", flat=True))
    for records in (source.tests, source.specimens, source.reported):
        ids.update(records.values_list("sample", flat=True))
    ids.update(edit.sample_id for edit in ledger.edits if edit.sample_id)
    for part in chunks(_edited_specimens(ledger)):
        ids.update(Specimen.objects.filter(pk__in=part).values_list("sample", flat=True))
    return ids


def _edited_specimens(ledger: Ledger) -> list[int]:
    edited = {edit.pk for edit in ledger.edits if edit.table == Specimen.__name__}
    edited |= {each.specimen_id for each in ledger.named}
    return sorted(edited | ledger.weighed | {volume.specimen_id for volume in ledger.volumes})


def _stated_tests(ledger: Ledger) -> list[int]:
    return [edit.pk for edit in ledger.edits if edit.table == Test.__name__ and edit.new.keys() & OF_TESTS]


def _found_non_plastic(ledger: Ledger) -> set[int]:
    return {edit.pk for edit in ledger.edits if edit.table == Test.__name__ and "non_plastic" in edit.new}


def _refit(ledger: Ledger) -> None:
    """A specimen that has its earlier purpose again goes back to a test of that kind."""
    for part in chunks(
        [edit.pk for edit in ledger.edits if edit.table == "Specimen" and "purpose" in edit.new]
    ):
        found = Specimen.objects.filter(pk__in=part).select_related("test", "sample__boring")
        astray = [can for can in found if can.purpose != can.test.purpose]
        tests = holding([(can.sample, can.purpose) for can in astray])
        update(Specimen, {can.pk: {"test_id": test.pk} for can, test in zip(astray, tests, strict=True)})


def _approved_on_it(source: Import, ledger: Ledger) -> Iterator[Test]:
    """The approved tests that it ordered, or that hold or rest on something that it brought."""
    approved = Test.objects.exclude(approval=None).select_related("sample__boring__project")
    yield from approved.filter(source_import=source)
    yield from approved.filter(pk__in=source.specimens.filter(void_reason="").values("test"))
    yield from approved.filter(external=True, sample__in=source.reported.values("sample"))
    for part in chunks(_edited_specimens(ledger)):
        yield from approved.filter(pk__in=Specimen.objects.filter(pk__in=part).values("test"))
    for part in chunks(_stated_tests(ledger)):
        yield from approved.filter(pk__in=part)
    for part in chunks([edit.pk for edit in ledger.edits if edit.table == ReportedResult.__name__]):
        yield from approved.filter(external=True, sample__reported__in=part)
    edited: dict[int, set[str]] = defaultdict(set)
    for edit in ledger.edits:
        if edit.table == Sample.__name__:
            edited[edit.pk].update(edit.new)
    for part in chunks(list(edited)):
        for test in approved.filter(sample__in=part).select_related("sample__result"):
            if why_locked(test.sample, edited[test.sample_id], [test], test.sample.result.assessment.facts):
                yield test


def _refuse_if_approved(source: Import, ledger: Ledger) -> None:
    if approved := {f"{test.sample.label} ({test})": None for test in _approved_on_it(source, ledger)}:
        raise Conflict(
            f"The import of {source} cannot be undone while a test that rests on it is approved: "
            f"{some_of(list(approved))}. An engineer can reopen them."
        )


def undo_import(*, actor: Actor, import_id: int, reason: str) -> Import:
    """What was changed again after the import stays as it is, unless its specimen is voided."""
    require_role(actor, Role.TECHNICIAN)
    reason = editing.required_reason(reason)
    samples = Sample.objects.filter(project__imports=import_id)
    source = until_undisturbed(lambda: _attempt(actor, import_id, reason), samples.count)
    backlog.catch_up(project=source.project_id)
    return source


def _attempt(actor: Actor, import_id: int, reason: str) -> Import | None:
    watch, source = Watch(), Import.objects.defer("content", "reading").get(pk=import_id)
    project = live_project(source.project_id)
    if source.undone_at:
        raise Conflict(f"The import of {source} has already been undone.")
    ledger = read_ledger(bytes(source.edits))
    touched = _touched(source, ledger)
    _refuse_if_approved(source, ledger)
    why = f"The import of {source} was undone: {reason}"[: editing.REASON_LENGTH]
    with closing(StagedBatch()) as batch:
        undoing = _Undoing(actor, source, why, batch)
        undoing.plan(ledger, touched)
        borings = {boring for pk, boring in project.samples.values_list("pk", "boring") if pk in touched}
        with writing():
            if watch.saw_change(project, borings, touched):
                return None
            undoing.write()
            _refit(ledger)
            take_free_cans(_edited_specimens(ledger))
            for part in chunks(sorted(touched)):
                backlog.mark_outdated(Sample.objects.filter(pk__in=part))
            for part in chunks(sorted(ledger.relogged())):
                backlog.mark_outdated(Sample.objects.filter(boring__in=part, retired=False, approval=None))
            audit.record(actor, f"Undid the import of {source}", project, reason=reason)
    return source


def undo_task(*, actor: Actor, progress: Progress, import_id: int, reason: str) -> Outcome:
    return Outcome(address=undo_import(actor=actor, import_id=import_id, reason=reason).get_absolute_url())


class _Undoing:
    def __init__(self, actor: Actor, source: Import, why: str, batch: StagedBatch) -> None:
        self.actor, self.source, self.why, self.batch = actor, source, why, batch
        self.changes: dict[int, list[audit.Change]] = defaultdict(list)
        self.undone = {source.pk, *Import.objects.exclude(undone_at=None).values_list("pk", flat=True)}
        self.volumes: list[int] = []  # the specimens that lose theirs
        self.joined: set[int] = set()  # its tests that have gained cans since, which need the effort or cone
        self.non_plastic: set[int] = set()  # its samples that something else has found so

    def plan(self, ledger: Ledger, touched: Collection[int]) -> None:
        """Only reads, and fills the batch."""
        ours = _found_non_plastic(ledger)
        stated = Test.objects.filter(sample__source_import=self.source, cancel_reason="").exclude(
            non_plastic=""
        )
        self.non_plastic = {sample for pk, sample in stated.values_list("pk", "sample") if pk not in ours}
        later = Specimen.objects.filter(test__source_import=self.source, void_reason="")
        later = later.filter(created_at__gt=F("test__source_import__at")).exclude(source_import=self.source)
        self.joined = set(later.values_list("test", flat=True))
        for pk, sample_id, can in self._specimens().values_list("pk", "sample", "can"):
            self.changes[sample_id].append((f"Can {can}" if can else f"Specimen {pk}", "", "voided"))
        for part in chunks(sorted(ledger.weighed)):
            self._put_back_weighings(part)
        for named in chunks(ledger.named):
            self._unname_balances(named)
        self._put_back_values(ledger)
        self._cancel_orders(ledger)
        for pk in self._unused().values_list("pk", flat=True):
            self.changes[pk].append(("Retired", "no", "yes"))
        for pk in sorted(touched):
            self.batch.add(
                audit.entry(self.actor, UNDID, Sample(pk=pk), changes=self.changes[pk], reason=self.why)
            )
        self.batch.finish()

    def write(self) -> None:
        source, now = self.source, max(Sample.change_time(), Boring.change_time())
        edited = {"version": F("version") + 1, "changed_at": now}
        source.undone_at = timezone.now()
        source.save(update_fields=["undone_at"])
        set_aside(self._unused().values("pk"))
        self._unused().update(
            retired=True,
            state=Sample.State.RETIRED,
            attention=Sample.Attention.NONE,
            flag_codes="",
            identity=Concat(Value(UNDONE), Cast("pk", CharField())),
            **edited,
        )
        self._specimens().update(void_reason=self.why, stage=Specimen.Stage.VOID, holds_can=False, **edited)
        source.reported.filter(void_reason="").update(void_reason=self.why)
        in_use = Exists(Sample.objects.filter(boring=OuterRef("pk"), retired=False))
        empty = source.borings.filter(~in_use, retired=False)
        for boring in empty:
            self.batch.add(audit.entry(self.actor, "Retired the boring", boring, reason=self.why))
        empty.update(retired=True, **edited)
        for part in chunks(self.volumes):
            VolumeMeasurement.objects.filter(specimen__in=part).delete()
        self.batch.write()

    def _specimens(self) -> QuerySet[Specimen]:
        return self.source.specimens.filter(void_reason="")

    def _unused(self) -> QuerySet[Sample]:
        """The samples that it made, and that nothing else has used since."""
        others = Q(sample=OuterRef("pk"), void_reason="") & ~Q(source_import=self.source)
        tested, reported = (Exists(table.objects.filter(others)) for table in (Specimen, ReportedResult))
        orders = Test.objects.filter(sample=OuterRef("pk"), cancel_reason="", external=False, implied=False)
        usual = Q(kind=Kind.MOISTURE, number=1, source_import=None)  # as version 0.1.0 gave every sample
        ordered = Exists(orders.exclude(source_import=self.source).exclude(usual))
        return self.source.samples.filter(~tested, ~reported, ~ordered).exclude(pk__in=self.non_plastic)

    def _cancel_orders(self, ledger: Ledger) -> None:
        """Not one that has been started since, nor one that goes back to the import that ordered it first."""
        firsts = (
            (edit.pk, edit.old.get("source_import_id")) for edit in ledger.edits if edit.table == "Test"
        )
        earlier = {pk for pk, first in firsts if first and first not in self.undone}
        cans = Specimen.objects.filter(test=OuterRef("pk"), void_reason="").exclude(source_import=self.source)
        orders = self.source.tests.filter(~Exists(cans), cancel_reason="", external=False, implied=False)
        found = _found_non_plastic(ledger)
        cancelled = {"cancel_reason": self.why, "state": Test.State.CANCELLED.value, "returned_for": ""}
        for test in orders.exclude(sample__in=self._unused()):
            if test.pk not in earlier and (not test.non_plastic or test.pk in found):
                edited = {"version": test.version + 1, "changed_at": timezone.now()}
                self.batch.change(Test, test.pk, cancelled | edited)
                self.changes[test.sample_id].append((test.title, "", "cancelled"))

    def _put_back_weighings(self, specimen_ids: Sequence[int]) -> None:
        live = Specimen.objects.filter(void_reason="").exclude(source_import=self.source)
        for test in with_records(live.filter(pk__in=specimen_ids)):
            specimen, weighings = test.specimen, list(test.weighings)
            for history in histories(test.weighings).values():
                kept = [each for each in history if each.source_import_id not in self.undone]
                last, earlier = history[-1], kept[-1] if kept else Weighing()
                if earlier.text == last.text:
                    continue
                if not earlier.text:
                    for stay in stays_after(last, standing(weighings), test.stays):
                        stay.dries_before -= 1
                        self.batch.change(Drying, stay.pk, {"dries_before": stay.dries_before})
                weighings.append(self._put_back(specimen, last, earlier))
            stage = stage_of(specimen, weighings, test.stays)
            if stage != specimen.stage:
                self.batch.change(Specimen, specimen.pk, columns_of(stage))

    def _put_back(self, specimen: Specimen, last: Weighing, earlier: Weighing) -> Weighing:
        from_register = earlier.source == Weighing.Source.REGISTER
        restored = Weighing(
            specimen=specimen,
            kind=last.kind,
            position=last.position,
            text=earlier.text,
            grams=earlier.grams,
            source=(Weighing.Source.REGISTER if from_register else Weighing.Source.FILE).value,
            balance_id=earlier.balance_id,
            calibration_due=earlier.calibration_due,
            weighed_at=earlier.weighed_at,
            entered_by=self.actor,
            replaces=last,
            reason=self.why,
            source_import=self.source,
        )
        self.batch.add(restored)
        what = f"{last.get_kind_display()} of {specimen}"
        self.changes[specimen.sample_id].append((what, str(last), str(restored)))
        return restored

    def _unname_balances(self, named: Sequence[NamedBalance]) -> None:
        """Not of a mass that has been corrected since, or that has another balance by now."""
        by_specimen = {each.specimen_id: each for each in named}
        for test in with_records(Specimen.objects.filter(pk__in=by_specimen, void_reason="")):
            specimen, ours = test.specimen, by_specimen[test.specimen.pk]
            lasts = [
                history[-1]
                for history in histories(test.weighings).values()
                if history[-1].balance_id == ours.balance_id
                if any(old.pk in ours.weighing_ids and old.text == history[-1].text for old in history)
            ]
            for last in lasts:
                self.batch.add(with_balance(last, None, None))
            if lasts:
                self.changes[specimen.sample_id].append((f"Balance of {specimen}", str(lasts[0].balance), ""))

    def _put_back_values(self, ledger: Ledger) -> None:
        for edits in chunks(ledger.edits[::-1]):
            found = {
                name: table._default_manager.in_bulk([edit.pk for edit in edits if edit.table == name])
                for name, table in TABLES.items()
            }
            prefetch_related_objects(list(found["Specimen"].values()), "oven")
            for edit in edits:
                self._revert(found[edit.table][edit.pk], edit)
        for part in chunks(ledger.volumes):
            volumes = VolumeMeasurement.objects.in_bulk(
                [each.specimen_id for each in part], field_name="specimen_id"
            )
            now = {specimen_id: volume.facts() for specimen_id, volume in volumes.items()}
            ours = [each for each in part if now.get(each.specimen_id) == each.new]
            self.volumes += [each.specimen_id for each in ours]
            for each in ours:
                self.changes[each.sample_id].append(
                    ("Volume", "from the file" if each.new else "", "as before" if each.old else "")
                )
                if each.old:
                    version = (volumes[each.specimen_id].version if each.new else each.version) + 1
                    self.batch.add(volume_record(each.specimen_id, each.old, version=version))

    def _revert(self, record: Model, edit: Edit) -> None:
        old, new = edit.typed(edit.old), edit.typed(edit.new)
        ours = {name for name in new if getattr(record, name) == new[name]}
        for together in _TOGETHER:
            if (new.keys() - ours) & together:
                ours -= together
        if isinstance(record, Sample) and "identity" in ours:
            if Sample.objects.filter(boring=record.boring_id, identity=old["identity"]).exists():
                ours -= _NAMES
        elif isinstance(record, Test):
            if record.approval_id:
                return
            if record.source_import_id in self.undone - {self.source.pk}:
                ours &= OF_TESTS
            if record.pk in self.joined:
                ours -= {"effort", "cone"}
            if (
                old.get("cancel_reason") and record.state != Test.State.WAITING
            ):  # started since it was restored
                ours.discard("cancel_reason")
        elif isinstance(record, ReportedResult) and record.source_import_id in self.undone:
            return
        values = {name: old[name] for name in old if name in ours}
        if not values:
            return
        if "client_id" in values:  # a ledger of version 0.1.0 lacks its key
            values["client_key"] = folded(values["client_id"])
        if edit.sample_id:
            shown = {name: value for name, value in values.items() if name not in _UNSHOWN}
            if "oven_id" in shown:  # by its name. An import only fills it in
                shown["oven"] = shown.pop("oven_id")
            self.changes[edit.sample_id] += editing.differences(record, shown)
        elif isinstance(record, Boring):
            changes = boring_changes({name: new[name] for name in values}, values)
            self.batch.add(audit.entry(self.actor, UNDID, record, changes=changes, reason=self.why))
        if isinstance(record, Editable):
            values |= {"version": record.version + 1, "changed_at": timezone.now()}
        if "can_key" in values:
            values["holds_can"] = False
        self.batch.change(type(record), record.pk, values)
