"""Everything that an import will write, worked out without the lock."""

from collections.abc import Callable
from dataclasses import replace as copy_with

from django.utils import timezone
from msgspec.structs import replace

from samples.formats.reading import Reading
from samples.models import Boring, Import, Project, ReportedResult, Result, Sample, Specimen
from samples.models.results import decode, encode
from samples.models.site import folded
from samples.services import audit
from samples.services.base import Actor
from samples.services.facts import inputs_digest, registered_on
from samples.services.importing.bulk import Batch, Keys, Table
from samples.services.importing.cans import stage_of
from samples.services.importing.cleaning import printable
from samples.services.importing.comparison import UPDATED, Comparison, Revision
from samples.services.importing.ledger import TABLES, volume_record
from samples.services.importing.matching import Matches, label
from samples.services.importing.new_records import NewRecords
from samples.services.importing.preview import add_rows
from samples.services.importing.report import Difference, Report
from samples.services.importing.stored import Stored, chunks
from samples.services.refresh import flag_summary, state_of
from samples.soil.assess import assess
from samples.soil.dossier import BoringFacts
from samples.soil.facts import Mass, SampleFacts, SpecimenFacts
from samples.soil.results import Assessment
from samples.soil.wording import counted, some_of

_CLOSED = (Sample.State.APPROVED, Sample.State.RETIRED)


class ImportPlan:
    def __init__(self, reading: Reading, stored: Stored, source: Import) -> None:
        """`source` is unsaved."""
        self.stored, self.source = stored, source
        self.report = report = _report_of(reading, stored)
        self.matches = matches = Matches(reading, stored, source.sha256)
        self._use_register()
        self.reading = reading = matches.reading
        self.comparison = Comparison(matches, report, source.name)
        self.new_samples = [
            sample
            for sample in reading.samples
            if sample.id not in matches.samples
            and (
                sample.reported
                or not sample.specimens
                or any(row.id not in matches.tests for row in sample.specimens)
            )
        ]
        self.new_borings = self._new_borings()
        self.open_tests: list[tuple[int, str]] = []
        added = [each.test for revision in self.comparison.revisions.values() for each in revision.additions]
        for sample in self.new_samples:
            added += sample.specimens
            added += sample.reported
        report.borings = len({folded(boring.name) for boring in self.new_borings})
        report.samples = len(self.new_samples)
        report.specimens = sum(
            isinstance(row, SpecimenFacts) and row.id not in matches.tests for row in added
        )
        report.reported = sum(not isinstance(row, SpecimenFacts) for row in added)
        report.warnings = [*map(printable, matches.warnings)]

    def _use_register(self) -> None:
        """For cans that have a tare neither in the file nor in their stored test."""
        register, used = self.stored.register, []
        today = timezone.localdate(timezone=self.stored.lab.zone)

        def with_tare(row: SpecimenFacts) -> SpecimenFacts:
            entries = None if row.tare or row.net else register.get(self.matches.can_key(row.can))
            test = self.matches.tests.get(row.id)
            if test and (test.facts.tare or test.facts.net or test.facts.void_reason):
                return row
            if not entries or not (entry := registered_on(entries, row.tested_on or today, True)):
                return row
            used.append(row.can)
            return replace(row, tare=Mass(f"{entry.tare_g:f}", entry.tare_g), tare_from_register=True)

        if register:
            reading = self.matches.reading
            samples = [
                replace(each, specimens=tuple(map(with_tare, each.specimens))) for each in reading.samples
            ]
            self.matches.reading = copy_with(reading, samples=samples)
        if used:
            cans = some_of(list(dict.fromkeys(used)))
            self.report.notes.append(
                f"The laboratory's register gives the tare in {counted(len(used), 'row')}: {cans}."
            )

    def _new_borings(self) -> list[BoringFacts]:
        """Those that a new sample needs, and those that an AGS4 file lists without samples."""
        needed = {sample.boring: sample for sample in self.new_samples}
        sampled = {sample.boring for sample in self.reading.samples}
        new = []
        for given in self.reading.borings:
            boring = self.matches.borings.get(given.name)
            if boring is None or (boring.retired and self.stored.is_undone(boring.source_import_id)):
                if given.name in needed or given.name not in sampled:
                    new.append(given)
            elif boring.retired and given.name in needed:
                why = "The boring is retired; restore it first."
                self.report.blocked.add(
                    Difference(label(needed[given.name]), "This sample", "missing", "present", why)
                )
                new.append(given)
        return new

    def keys_needed(self) -> dict[Table, int]:
        report = self.report
        replaced = sum(len(revision.replaced) for revision in self.comparison.revisions.values())
        return {
            Project: int(self.stored.is_new),
            Import: 1,
            Boring: report.borings,
            Sample: report.samples,
            Specimen: report.specimens,
            ReportedResult: report.reported + replaced,
        }

    def build(self, actor: Actor, keys: Keys, batch: Batch, progress: Callable[[float], None]) -> None:
        """Fills the batch, and the report's rows with the results that will be stored."""
        if self.stored.is_new:
            self.stored.project.pk = next(keys[Project])
        self.source.pk = next(keys[Import])
        new_records = NewRecords(actor, self.source, self.matches, keys, batch)
        for boring in self.new_borings:
            new_records.boring(boring)
        self._edit(new_records)
        revised = {
            pk: self._revised(new_records, revision) for pk, revision in self.comparison.revisions.items()
        }
        records, made = {}, []
        for done, given in enumerate(self.new_samples):
            record, facts = new_records.sample(given)
            records[record.pk] = record
            made.append(facts)
            if not done % 500:
                progress(0.6 * done / len(self.new_samples))
        assessments = self._assess(revised, made)
        for done, (pk, assessment) in enumerate(assessments.items()):
            self._store(new_records, assessment, records.pop(pk, None))
            if not done % 500:
                progress(0.8 + 0.2 * done / len(assessments))
        self.open_tests = new_records.open_tests
        if new_records.renamed:
            self.report.warnings.append(
                "Samples that have no name, or the same name and depth as another, are stored as "
                f"{some_of(new_records.renamed)}."
            )
        add_rows(self.report, self.comparison, new_records.made, assessments)

    def _edit(self, new_records: NewRecords) -> None:
        comparison, batch = self.comparison, new_records.batch
        for edit in comparison.ledger.edits:
            version = comparison.versions.get((edit.table, edit.pk))
            values = edit.new | ({"version": version, "changed_at": new_records.now} if version else {})
            batch.change(
                TABLES[edit.table], edit.pk, values | ({"holds_can": False} if "can_key" in values else {})
            )
            if edit.table == Boring.__name__:
                changes: list[audit.Change] = [
                    (name, audit.as_text(edit.old[name]), audit.as_text(new))
                    for name, new in edit.new.items()
                ]
                new_records.tell(UPDATED, self.stored.borings[edit.pk], changes, self.source.name)
        for volume in comparison.ledger.volumes:
            batch.add(volume_record(volume.specimen_id, volume.new, version=volume.version))
        while comparison.weighings:
            new_records.weighing(comparison.weighings.pop())

    def _revised(self, new_records: NewRecords, revision: Revision) -> SampleFacts:
        facts, before = revision.facts, revision.stored.facts
        for old, new in zip(before.specimens, facts.specimens, strict=True):
            stage = stage_of(new)
            if stage != stage_of(old):
                closed = {} if stage in Specimen.OPEN else {"holds_can": False}
                new_records.batch.change(Specimen, new.id, {"stage": stage.value, **closed})
            if old is not new and stage in Specimen.OPEN:
                new_records.open_tests.append((new.id, self.matches.can_key(new.can)))
        specimens, reported = list(facts.specimens), list(facts.reported)
        reported += [new_records.reported(facts.id, new) for _, new in revision.replaced]
        for given, row in revision.additions:
            if isinstance(row, SpecimenFacts):
                specimens.append(new_records.specimen(facts.id, given, row))
            else:
                reported.append(new_records.reported(facts.id, row))
            revision.changes.append(("Test", "", printable(self.matches.place(row.id)) or "added"))
        new_records.tell(UPDATED, Sample(pk=facts.id), revision.changes, self.source.name)
        facts = replace(facts, specimens=tuple(specimens), reported=tuple(reported))
        if before.accepted and inputs_digest(facts) == inputs_digest(before):
            return replace(facts, accepted=before.accepted)
        return facts

    def _assess(self, revised: dict[int, SampleFacts], made: list[SampleFacts]) -> dict[int, Assessment]:
        """The new and revised samples, and with them the rest of their borings and of the file."""
        changed = [*revised.values(), *made]
        if not changed:
            return {}
        borings = {facts.boring for facts in changed}
        in_file = set(self.matches.samples.values())
        earlier, others = [], []
        for sample in self.stored.samples.values():
            near = sample in in_file or sample.facts.boring in borings
            if near and sample.state not in _CLOSED:
                earlier.append(revised.get(sample.id) or sample.facts)
            elif sample.state != Sample.State.RETIRED:
                others.append(sample.facts)
        samples = [*earlier, *made]
        borings |= {facts.boring for facts in earlier}
        batches = {specimen.batch for facts in samples for specimen in facts.specimens}
        around = [
            facts
            for facts in others
            if facts.boring in borings or any(each.batch in batches for each in facts.specimens)
        ]
        if earlier:
            around += self._mates_elsewhere(sorted(batches))
        assessments = assess(samples, around=around, thresholds=self.stored.lab.thresholds())
        return {assessment.facts.id: assessment for assessment in assessments}

    def _mates_elsewhere(self, batches: list[str]) -> list[SampleFacts]:
        """An oven load may hold the cans of other projects."""
        mates = {}
        for part in chunks([name for name in batches if not name.startswith(("file:", "day:"))]):
            results = Result.objects.filter(sample__specimens__batch__in=part, sample__retired=False)
            for body, project_id in results.exclude(sample__project=self.stored.project).values_list(
                "body", "sample__project"
            ):
                facts = decode(body).facts
                mates[facts.id] = replace(facts, boring=f"{facts.boring} (project {project_id})")
        return list(mates.values())

    def _store(self, new_records: NewRecords, assessment: Assessment, new: Sample | None) -> None:
        facts, batch = assessment.facts, new_records.batch
        revision = self.comparison.revisions.get(facts.id)
        if not new and not revision and assessment == self.stored.samples[facts.id].assessment:
            return
        attention, codes = flag_summary(assessment)
        inputs, body = inputs_digest(facts), encode(assessment)
        if new:
            new.state, new.attention, new.flag_codes = state_of(facts).value, attention.value, codes
            batch.add(new)
            batch.add(Result(sample_id=facts.id, inputs=inputs, body=body))
            return
        summary = {"attention": attention.value, "flag_codes": codes, "changed_at": new_records.now}
        if revision:
            summary["state"] = state_of(facts, revision.returned_for).value
        batch.change(Sample, facts.id, summary)
        batch.change(Result, facts.id, {"inputs": inputs, "body": body})


def _report_of(reading: Reading, stored: Stored) -> Report:
    several = len(reading.sheets) > 1
    left_out = [
        printable(f"Row {each.row}{f' of “{each.sheet}”' if several else ''}. {each.reason}")
        for each in reading.skipped
    ]
    return Report(
        stored.project.code,
        stored.is_new,
        stored.project.units,
        notes=list(reading.notes),
        columns=reading.columns,
        sheets=reading.sheets,
        left_out=left_out,
    )
