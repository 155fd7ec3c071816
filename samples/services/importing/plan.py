"""Everything that an import will write, worked out without the lock."""

from collections.abc import Callable, Iterable, Mapping

from msgspec.structs import replace

from samples.formats.reading import Reading
from samples.models import Boring, Import, Project, ReportedResult, Result, Sample, Specimen, Test
from samples.models.results import encode
from samples.models.site import folded
from samples.services import job_results, progress
from samples.services.base import Actor, chunks
from samples.services.bulk import Batch, Keys, Table
from samples.services.facts import (
    accepted_on,
    approved_parts,
    begun_tests,
    facts_of_tests,
    in_force,
    own_methods,
    with_default_gs,
)
from samples.services.importing import screening
from samples.services.importing.cleaning import printable
from samples.services.importing.client_terms import follow_abbreviations, follow_reference
from samples.services.importing.comparison import UPDATED, Comparison
from samples.services.importing.ledger import TABLES, Edit, boring_changes, volume_record
from samples.services.importing.matching import Matches
from samples.services.importing.new_records import NewRecords
from samples.services.importing.orders import Orders
from samples.services.importing.particulars import gather_tests
from samples.services.importing.preview import add_rows
from samples.services.importing.report import Difference, Report
from samples.services.importing.revisions import Revision
from samples.services.importing.scheduling import Ordering
from samples.services.importing.stored import Stored
from samples.services.importing.strata import follow_strata
from samples.services.intake.changeable import why_retired
from samples.services.intake.contributions import Part, corrected, former_tester, volume_corrected
from samples.services.intake.equipment import Equipment
from samples.services.intake.stages import stage_columns
from samples.services.recalculation import as_evidence, evidence_in
from samples.soil import parts
from samples.soil.assess import assess
from samples.soil.dossier import BoringFacts
from samples.soil.facts import SampleFacts, SpecimenFacts
from samples.soil.results import Assessment
from samples.soil.wording import some_of


class ImportPlan:
    def __init__(
        self,
        reading: Reading,
        stored: Stored,
        source: Import,
        ordering: Ordering,
        equipment: Equipment,
        *,
        keep_missing: bool,
        answers: Mapping[str, int] | None = None,
    ) -> None:
        """`source` is unsaved."""
        self.stored, self.source, self.equipment = stored, source, equipment
        self.report = report = _report_of(reading, stored)
        bounded = screening.within_bounds(reading, report)
        self.matches = matches = Matches(bounded, reading, stored, source.sha256, answers)
        gather_tests(matches)
        screening.without_repeats(matches, report)
        screening.with_register(matches, report)
        self.reading = reading = matches.reading
        self.comparison = Comparison(matches, report, source.name, equipment, keep_missing=keep_missing)
        self.new_samples = [sample for sample in reading.samples if self._is_new(sample)]
        self.new_borings = follow_strata(self.comparison.edits, self._new_borings(), source.by)
        self.orders = Orders(self.comparison, self.new_samples, ordering)
        edits = self.comparison.edits
        self._project_changes = follow_reference(edits) + follow_abbreviations(edits)
        self.open_specimens: list[int] = []
        self._approved: dict[int, parts.Approved] = {}  # of the stored samples that are assessed again
        added = [each.row for revision in self.comparison.revisions.values() for each in revision.additions]
        for sample in self.new_samples:
            added += sample.specimens
            added += sample.reported
        report.borings = len({folded(boring.name) for boring in self.new_borings})
        report.samples = len(self.new_samples)
        weighed = [row for row in added if isinstance(row, SpecimenFacts)]
        report.specimens = sum(row.id not in matches.specimens for row in weighed)
        report.reported = len(added) - len(weighed)
        self._tell_of_equipment()
        twins = screening.near_twins(matches, self.new_borings, self.new_samples)
        report.warnings = [*map(printable, (*report.warnings, *matches.warnings, *twins))]

    def _tell_of_equipment(self) -> None:
        report = self.report
        report.weighed = sum(
            bool(row.wet or row.dries) for each in self.reading.samples for row in each.specimens
        )
        if self.equipment and report.weighed:
            report.notes = [*report.notes, f"Named for the file's masses: {self.equipment}."]
        elif self.equipment:
            report.warnings.append("The file holds no masses weighed here, so it names no balance or oven.")

    def _is_new(self, sample: SampleFacts) -> bool:
        all_stored = sample.specimens and all(row.id in self.matches.specimens for row in sample.specimens)
        return sample.id not in self.matches.samples and bool(sample.reported or not all_stored)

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
            elif given.name in needed and (why := why_retired(boring)):
                self.report.blocked.add(
                    Difference(
                        self.matches.label(needed[given.name]), "This sample", "missing", "present", why
                    )
                )
                new.append(given)
        return new

    def borings_read(self) -> set[int]:
        """The stored borings that the file names, or that hold a sample or a specimen of it."""
        matches = self.matches
        samples = {sample.id for sample in matches.samples.values()} | self.comparison.revisions.keys()
        samples |= {each.sample_id for each in matches.specimens.values()}
        named = {boring.pk for boring in matches.borings.values()}
        return named | {self.stored.samples[pk].boring_id for pk in samples}

    def keys_needed(self) -> dict[Table, int]:
        report = self.report
        replaced = sum(len(revision.replaced) for revision in self.comparison.revisions.values())
        return {
            Project: int(self.stored.is_new),
            Import: 1,
            Boring: report.borings,
            Sample: report.samples,
            Test: self._most_tests(),
            Specimen: report.specimens,
            ReportedResult: report.reported + replaced,
        }

    def _most_tests(self) -> int:
        new = (
            len({row.purpose for row in each.specimens}) + len(each.tests) + bool(each.reported)
            for each in self.new_samples
        )
        revised = (
            len(each.additions) + len(each.rows) + len(each.statements)
            for each in self.comparison.revisions.values()
        )
        return sum(new) + sum(revised) + self.orders.count

    def build(self, actor: Actor, keys: Keys, batch: Batch, advance: Callable[[float], None]) -> None:
        """Fills the batch, and the report's rows with the results that will be stored."""
        if self.stored.is_new:
            self.stored.project.pk = next(keys[Project])
        self.source.pk = next(keys[Import])
        new_records = NewRecords(actor, self.source, self.matches, keys, batch, self.equipment)
        for boring in self.new_borings:
            new_records.boring(boring)
        self._order(new_records)
        self._edit(new_records)
        self._read_approved(self.comparison.revisions)
        revised = {
            pk: self._revised(new_records, revision) for pk, revision in self.comparison.revisions.items()
        }
        revised = self._in_strata(revised)
        records, made = {}, []
        homes = {given: sample.id for given, sample in self.matches.samples.items()}
        for done, given in enumerate(self.new_samples):
            record, facts = new_records.sample(given, self.orders.of_new.get(given.id, []))
            records[record.pk], homes[given.id] = record, record.pk
            made.append(facts)
            if not done % 500:
                advance(0.6 * done / len(self.new_samples))
        assessments = self._assess(revised, made)
        for done, (pk, assessment) in enumerate(assessments.items()):
            self._store(new_records, assessment, records.pop(pk, None))
            if not done % 500:
                advance(0.8 + 0.2 * done / len(assessments))
        for pk in self.orders.changes.keys() - assessments.keys():
            self._store(new_records, self.stored.samples[pk].assessment, None)
        self.open_specimens = new_records.open_specimens
        self.comparison.edits.ledger.edits += new_records.to_undo
        if new_records.renamed:
            self.report.warnings.append(
                "Samples that have no name, or the same name and depth as another, are stored as "
                f"{some_of(new_records.renamed)}."
            )
        add_rows(self.report, self.comparison, new_records.made, homes, assessments)

    def _read_approved(self, sample_ids: Iterable[int]) -> None:
        stored = (self.stored.samples[pk] for pk in sample_ids if pk not in self._approved)
        self._approved |= approved_parts([s.id for s in stored if any(test.approval_id for test in s.tests)])

    def _order(self, new_records: NewRecords) -> None:
        """On stored samples."""
        for pk, orders in self.orders.of_stored.items():
            for order in orders:
                new_records.test(pk, **order)
        for test in self.orders.taken_over:
            self.comparison.edits.record(test, test.sample_id, {"source_import_id": self.source.pk})
        for pk, changes in self.orders.changes.items():
            new_records.tell(UPDATED, Sample(pk=pk), changes, self.source.name)

    def _edit(self, new_records: NewRecords) -> None:
        comparison, batch = self.comparison, new_records.batch
        for edit in comparison.edits.ledger.edits:
            version = comparison.edits.versions.get((edit.table, edit.pk))
            values = edit.new | ({"version": version, "changed_at": new_records.now} if version else {})
            if "can_key" in values:
                values["holds_can"] = False
            batch.change(TABLES[edit.table], edit.pk, values)
            if edit.table == Specimen.__name__ and edit.old.get("tested_by"):
                batch.add(former_tester(edit.pk, edit.old["tested_by"]))
            if edit.table == Specimen.__name__ and self.source.by_id and edit.new.keys() & Specimen.READINGS:
                batch.add(corrected(edit.pk, self.source, Part.READING))
            if edit.table == Boring.__name__:
                changes = boring_changes(edit.old, edit.new)
                new_records.tell(UPDATED, self.stored.borings[edit.pk], changes, self.source.name)
        if self._project_changes:
            new_records.tell(UPDATED, self.stored.project, self._project_changes, self.source.name)
        for volume in comparison.edits.ledger.volumes:
            if volume.old and self.source.by_id:
                batch.add(volume_corrected(volume.specimen_id, self.source))
            if volume.new:
                batch.add(volume_record(volume.specimen_id, volume.new, version=volume.version))
        while comparison.specimens.weighings:
            new_records.weighing(comparison.specimens.weighings.pop())
        while comparison.naming.weighings:
            batch.add(comparison.naming.weighings.pop())

    def _revised(self, new_records: NewRecords, revision: Revision) -> SampleFacts:
        facts, before = revision.facts, revision.stored.facts
        specimens, reported = list(facts.specimens), list(facts.reported)
        homes: dict[int, Test] = {}  # of stored cans
        for statement in revision.statements:
            test = statement.test or new_records.stated(facts.id, statement.said, ())
            new_records.homes |= {row.id: test for row in statement.new_rows}
            homes |= {can.id: test for can in statement.astray}
        for place, (old, new) in enumerate(zip(before.specimens, facts.specimens, strict=True)):
            home = homes[new.id] if new.id in homes and homes[new.id].purpose is new.purpose else None
            if home or old.purpose != new.purpose:
                test = home or new_records.holder(facts.id, new.purpose)
                new_records.batch.change(Specimen, new.id, {"test_id": test.pk})
                specimens[place] = replace(new, test_number=test.number)
                if old.purpose == new.purpose:
                    moved = {"test_id": revision.stored.holding(old).pk}, {"test_id": test.pk}
                    new_records.to_undo.append(Edit(Specimen.__name__, new.id, facts.id, *moved))
            if old is not new:
                if (columns := stage_columns(new)) != stage_columns(old):
                    new_records.batch.change(Specimen, new.id, columns)
                new_records.open_specimens.append(new.id)
        reported += [new_records.reported(facts.id, new) for _, new in revision.replaced]
        for given, row in revision.additions:
            if isinstance(row, SpecimenFacts):
                specimens.append(new_records.specimen(facts.id, given, row))
            else:
                reported.append(new_records.reported(facts.id, row))
            revision.changes.append(("Specimen", "", printable(self.matches.place(row.id)) or "added"))
        new_records.tell(UPDATED, Sample(pk=facts.id), revision.changes, self.source.name)
        tests = begun_tests(facts_of_tests(revision.stored.tests), specimens)
        facts = replace(facts, specimens=tuple(specimens), reported=tuple(reported), tests=tests)
        return parts.arranged(facts, own_methods(revision.stored.tests), self._approved.get(facts.id, {}))

    def _in_strata(self, revised: dict[int, SampleFacts]) -> dict[int, SampleFacts]:
        """The revised samples, and the open ones of borings whose strata change, as they will be."""
        relogged, stored = self.comparison.edits.ledger.relogged(), self.stored
        found = {
            pk: each.facts
            for pk, each in stored.samples.items()
            if each.boring_id in relogged and not each.is_signed and each.state != Sample.State.RETIRED
        } | revised
        self._read_approved(found)
        accepted = {pk: links for part in chunks(list(found)) for pk, links in accepted_on(part).items()}
        strata = {pk: stored.borings[pk].strata for pk in {stored.samples[pk].boring_id for pk in found}}
        for pk, facts in found.items():
            facts, signed = facts.in_strata(strata[stored.samples[pk].boring_id]), self._approved.get(pk, {})
            if not any(parts.rests_on_gs(kept.facts, test) for test, kept in signed.items()):
                facts = with_default_gs(facts, stored.project.default_gs)
            found[pk] = replace(facts, accepted=tuple(in_force(facts, accepted.get(pk, ()))))
        return found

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
            if sample.state == Sample.State.RETIRED:
                continue
            if sample.id in revised or (near and not sample.is_signed):
                earlier.append(revised.get(sample.id) or sample.facts)
            else:
                others.append(sample)
        samples = [*earlier, *made]
        borings |= {facts.boring for facts in earlier}
        batches = {specimen.batch for facts in samples for specimen in facts.specimens}
        beside = [
            sample
            for sample in others
            if sample.facts.boring in borings or any(each.batch in batches for each in sample.facts.specimens)
        ]
        strata = {pk: self.stored.borings[pk].strata for pk in {sample.boring_id for sample in beside}}
        around = [sample.facts.in_strata(strata[sample.boring_id]) for sample in beside]
        if earlier:
            around += self._mates_elsewhere(sorted(batches))
        elsewhere = (
            job_results.near(self.stored.project.pk, earlier[0].id if earlier else None) if others else None
        )
        thresholds = self.stored.lab.thresholds()
        assessments = assess(samples, around=around, elsewhere=elsewhere, thresholds=thresholds)
        self._read_approved(facts.id for facts in earlier)
        return {
            each.facts.id: parts.keeping(each, self._approved.get(each.facts.id, {})) for each in assessments
        }

    def _mates_elsewhere(self, batches: list[str]) -> list[SampleFacts]:
        """An oven load may hold the cans of other projects."""
        mates: dict[int, SampleFacts] = {}
        for part in chunks([name for name in batches if not name.startswith(("file:", "day:"))]):
            results = Result.objects.filter(sample__specimens__batch__in=part)
            elsewhere = results.exclude(sample__project=self.stored.project)
            mates |= {
                facts.id: facts for facts in as_evidence(evidence_in(elsewhere), self.stored.project.pk)
            }
        return list(mates.values())

    def _store(self, new_records: NewRecords, assessment: Assessment, new: Sample | None) -> None:
        facts, batch = assessment.facts, new_records.batch
        is_revised = facts.id in self.comparison.revisions
        differs = new or is_revised or assessment != self.stored.samples[facts.id].assessment
        if not differs and facts.id not in self.orders.changes:
            return
        tests = new_records.tests.pop(facts.id)
        columns, changed = progress.advance(assessment, tests, new_records.today)
        for test in tests:
            if test._state.adding:
                batch.add(test)
            elif test in changed:
                batch.change(Test, test.pk, progress.columns_of_test(test))
        if new:
            vars(new).update(columns)
            batch.add(new)
            batch.add(Result(sample_id=facts.id, body=encode(assessment)))
        else:
            batch.change(Sample, facts.id, columns | {"changed_at": new_records.now})
            if differs:
                batch.change(Result, facts.id, {"body": encode(assessment)})


def _report_of(reading: Reading, stored: Stored) -> Report:
    several = len(reading.sheets) > 1
    left_out = [
        printable(f"Row {each.row}{f' of “{each.sheet}”' if several else ''}. {each.reason}")
        for each in reading.skipped
    ]
    project, notes = stored.project, list(reading.notes)
    if stored.is_new:
        notes.append(
            f"The new project has the method {project.method.name} and {project.units.upper()} units."
        )
    return Report(
        stored.project.code,
        stored.is_new,
        stored.project.units,
        notes=notes,
        method_id=project.method_id,
        columns=reading.columns,
        sheets=reading.sheets,
        left_out=left_out,
        unread_sheets=[printable(f"“{name}”: {why}") for name, why in reading.unread.items()],
    )
