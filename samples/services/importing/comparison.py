"""Decides what becomes of each difference: filled in, corrected once confirmed, kept as it is, or refused."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from msgspec.structs import replace

from samples.formats.reading import Meaning
from samples.models import Boring, ReportedResult, Sample, Specimen, Weighing
from samples.models.site import sample_identity
from samples.services import editing
from samples.services.base import chunks
from samples.services.facts import SpecimenRecords, sample_facts
from samples.services.importing import differences, omissions, particulars, restatements, their_tests
from samples.services.importing.edits import BY_HAND, Edits
from samples.services.importing.matching import Matches
from samples.services.importing.naming import Naming
from samples.services.importing.report import CORRECTED, DIFFERS, FILLED_IN, OUTCOMES, Difference, Report
from samples.services.importing.revisions import Addition, Revision
from samples.services.importing.specimen_changes import SpecimenChanges
from samples.services.importing.stored import StoredSample
from samples.services.intake.bounds import contradictions
from samples.services.intake.changeable import why_approved, why_locked, why_retired
from samples.services.intake.equipment import Equipment
from samples.services.intake.fitting import why_no_can, why_no_result
from samples.soil.facts import ReportedFacts, SampleFacts, SpecimenFacts
from samples.soil.kinds import KINDS, Kind
from samples.soil.wording import counted

UPDATED = "Updated from a file"
UNDID = "Undid an import"
_WEIGHED_HERE = "The file gives it as this laboratory's result, and the masses stored here count."
_SAME_FIGURES = "The figures are the same, so the stored result stays."


class Comparison:
    """Writes nothing. It leaves the ledger, the new weighings and each sample's facts as they would be."""

    def __init__(
        self, matches: Matches, report: Report, file_name: str, equipment: Equipment, *, keep_missing: bool
    ) -> None:
        self.matches, self.stored, self.report = matches, matches.stored, report
        self.outcomes: dict[int, str] = {}  # of the rows that are not unchanged
        self.sample_outcomes: dict[int, str] = {}  # by stored sample, for what its rows share
        self.reported: dict[int, tuple[int, int]] = {}  # the stored sample and result of a row
        self.revisions: dict[int, Revision] = {}
        self._is_export = any(column.meaning is Meaning.SOURCE for column in matches.reading.columns)
        self.edits = Edits(matches, report, file_name, keep_missing=keep_missing)
        self.specimens = SpecimenChanges(self.edits, equipment, is_export=self._is_export)
        self.naming = Naming(self.edits, equipment)
        self._passed_over = self._incomplete = 0
        self._find_differences()
        for revisions in chunks(list(self.revisions.values())):
            self._revise(revisions)
        if self._passed_over:
            report.warnings.append(
                f"Not added: {counted(self._passed_over, 'limits or compaction result')}, on samples that "
                "are approved or retired. Have those reopened, and import this file again."
            )
        if self._incomplete:
            report.warnings.append(
                f"Not filled in: what the file also says of {counted(self._incomplete, 'result')}, on "
                "samples that are approved or retired. Have those reopened, and import this file again."
            )
        replaced = [old.id for revision in self.revisions.values() for old, _ in revision.replaced]
        replaced += (old.id for revision in self.revisions.values() for old in revision.absorbed.values())
        if absent := self.edits.omissions.of_specimens(
            [*replaced, *(pk for _, pk in self.reported.values())]
        ):
            report.warnings.append(absent)
        self.revisions = {pk: each for pk, each in self.revisions.items() if each.changes or each.additions}

    def _revision(self, sample: StoredSample) -> Revision:
        return self.revisions.setdefault(sample.id, Revision(sample, sample.facts))

    @contextmanager
    def _outcome(self, outcomes: dict[int, str], key: int) -> Iterator[None]:
        """Notes the most telling of the lists that grow meanwhile."""
        report = self.report
        lists = (report.corrected, report.filled, report.kept, report.blocked)
        before = [each.count for each in lists]
        yield
        grown = zip((CORRECTED, FILLED_IN, DIFFERS, DIFFERS), lists, before, strict=True)
        if outcome := next((name for name, each, count in grown if each.count > count), None):
            outcomes[key] = max(outcome, outcomes.get(key, outcome), key=OUTCOMES.index)

    def _find_differences(self) -> None:
        """From the stored results alone, so that the records of unchanged samples are never read."""
        self.edits.by_hand.read(Boring, [boring.pk for boring in self.matches.borings.values()])
        for given in self.matches.reading.borings:
            if (boring := self.matches.borings.get(given.name)) and not boring.retired:
                self.edits.edit(
                    boring, None, boring.name, differences.boring_differences(given, boring.facts())
                )
                self.edits.omit_fields(boring, None, boring.name, omissions.boring_blanks(given, boring))
        for sample in self.matches.reading.samples:
            stored = self.matches.samples.get(sample.id)
            if stored and (said := particulars.statements(self.matches, sample, stored)):
                self._revision(stored).statements = said
            for row in sample.specimens:
                if paired := self.matches.specimens.get(row.id):
                    if self._differs(row, paired.facts):
                        self._revision(self.stored.samples[paired.sample_id]).rows.append(row)
                    if self.naming.bears_on(row, paired.facts):
                        self._revision(self.stored.samples[paired.sample_id]).to_name.append(row)
                elif stored:
                    if not self.matches.said_of(row).effort:
                        self.matches.which_test.settle(
                            stored, row, self.matches.label(stored.facts), self.matches.place(row.id)
                        )
                    self._revision(stored).additions.append(Addition(sample, row))
            if stored:
                values = differences.sample_differences(sample, stored.facts)
                says_more = "sample_type" in values or "client_id" in values  # as no export of ours does
                if stored.specimens and not stored.source_key and not says_more:  # our export made these up
                    values.pop("ags_keys", None)
                blanks = omissions.sample_blanks(sample, stored.facts) if self.stored.imports else {}
                if stored.source_key == self.matches.keys[sample.id]:  # a name that it lacks was made up here
                    blanks.pop("reference", None)
                if values or blanks:
                    revision = self._revision(stored)
                    revision.values, revision.blanks = values, blanks
                if reported_gs := restatements.other_gs(sample, stored.facts):
                    self._revision(stored).reported_gs = reported_gs
                self._match_reported(sample, stored)
                self._match_their_tests(sample, stored)

    def _differs(self, row: SpecimenFacts, stored: SpecimenFacts) -> bool:
        return bool(
            differences.masses_differ(row, stored)
            or differences.volume_differs(row, stored)
            or differences.specimen_differences(row, stored)
            or (row.sheet_w not in (None, stored.sheet_w) and not self._is_export)
            or omissions.lacks_something(row, stored)
        )

    def _match_reported(self, sample: SampleFacts, stored: StoredSample) -> None:
        if not sample.reported:
            return
        free = {each.id: each for each in stored.facts.reported if each.kind is Kind.MOISTURE}
        same = defaultdict(list)
        for each in free.values():
            same[each.w, each.rho, each.rho_d, each.depth_m].append(each)
        rest = []
        for row in (each for each in sample.reported if each.kind is Kind.MOISTURE):
            found = same[row.w, row.rho, row.rho_d, row.depth_m]
            named = [each for each in found if restatements.is_named_alike(each, row)]
            if old := next(
                iter(named or (each for each in found if restatements.may_repeat(row, each))), None
            ):
                found.remove(free.pop(old.id))
                if named and old.purpose != row.purpose and not restatements.completes(old, row):
                    self._revision(stored).replaced.append((old, row))
                else:
                    self._has_same_figures(stored, old, row)
            else:
                rest.append(row)
        for row in rest:
            twins = [each for each in free.values() if restatements.is_named_alike(each, row)]
            # Only a file of ours rounds what was sent to us, and it has no twin here by name.
            alike = [] if twins and not self._is_export else free.values()
            if rounded := next((each for each in alike if restatements.may_repeat(row, each)), None):
                self.reported[row.id] = stored.id, free.pop(rounded.id).id
            elif twins:
                old = next((each for each in twins if restatements.completes(each, row)), twins[0])
                if restatements.completes(free.pop(old.id), row):
                    self._has_same_figures(stored, old, row)
                else:
                    self._revision(stored).replaced.append((old, row))
                if remark := restatements.absorbed(row, free.values()):
                    self._revision(stored).absorbed[row.id] = free.pop(remark.id)
            elif ours := differences.our_own(row, stored.assessment, self.stored.lab.name):
                if row.w is not None and f"{row.w:f}" not in ours:
                    where = Revision(stored, stored.facts).where(self.matches, row.id)
                    now = ", ".join(f"{w} %" for w in ours if w)
                    self.report.kept.add(Difference(where, "w", now, f"{row.w:f} %", _WEIGHED_HERE))
                    self.outcomes[row.id] = DIFFERS
            else:
                self._revision(stored).additions.append(Addition(sample, row))

    def _match_their_tests(self, sample: SampleFacts, stored: StoredSample) -> None:
        rows = []
        for row in (each for each in sample.reported if each.kind is not Kind.MOISTURE):
            test = their_tests.our_own(row, stored, self.stored.lab.name)
            if test is None:
                rows.append(row)
            elif now := their_tests.instead_of(row, test, stored):
                where, given = self.matches.label(stored.facts), their_tests.in_words(row)
                self.report.kept.add(Difference(where, test.title, now, given, _WEIGHED_HERE))
                self.outcomes[row.id] = DIFFERS
        for row, old, same in their_tests.pairs(rows, stored) if rows else ():
            if old is None:
                self._revision(stored).additions.append(Addition(sample, row))
            elif same:
                self._has_same_figures(stored, old, row)
            else:
                self._revision(stored).replaced.append((old, row))

    def _has_same_figures(self, stored: StoredSample, old: ReportedFacts, row: ReportedFacts) -> None:
        if restatements.restates(old, row):
            self._revision(stored).replaced.append((old, row))
            return
        self.reported[row.id] = stored.id, old.id
        if restatements.is_worth_completing(old, row):
            self._revision(stored).completed.append((old, row))
        else:
            self._compare_words(stored, old, row)

    def _compare_words(self, stored: StoredSample, old: ReportedFacts, row: ReportedFacts) -> None:
        if self._is_export:
            return
        for name, new in differences.reported_differences(row, old).items():
            where = Revision(stored, stored.facts).where(self.matches, row.id)
            self.report.kept.add(Difference(where, name.capitalize(), getattr(old, name), new, _SAME_FIGURES))
            self.outcomes[row.id] = DIFFERS

    def _revise(self, revisions: Sequence[Revision]) -> None:
        ids = [revision.stored.id for revision in revisions]
        samples = Sample.objects.in_bulk(ids)
        rows = (row for revision in revisions for row in (*revision.rows, *revision.to_name))
        wanted = sorted({self.matches.specimens[row.id].facts.id for row in rows})
        records = {}
        for part in chunks(wanted):
            for specimen in Specimen.objects.filter(pk__in=part).select_related("volume", "oven", "method"):
                records[specimen.pk] = SpecimenRecords(specimen, volume=getattr(specimen, "volume", None))
            weighings = Weighing.objects.filter(specimen__in=part).prefetch_related("balance", "entered_by")
            for weighing in weighings.order_by("id"):
                records[weighing.specimen_id].weighings.append(weighing)
        incomplete = [old.id for revision in revisions for old, _ in revision.completed]
        results = ReportedResult.objects.in_bulk(incomplete)
        self.edits.by_hand.read(Sample, ids)
        for revision in revisions:
            sample = samples[revision.stored.id]
            sample.boring = self.stored.borings[revision.stored.boring_id]
            self._leave_out_voided(revision)
            locked = sample.approved_tests or why_retired(sample)
            if locked:
                self._leave_alone(revision, sample, records)
            theirs = revision.replaced or revision.completed or revision.reported_gs
            if not locked or revision.values or revision.rows or revision.additions or theirs:
                self._revise_sample(revision, sample, records, results)
            if revision.to_name:
                self._name_equipment(revision, sample, records)
            if revision.statements:
                self._take_statements(revision, sample)

    def _leave_out_voided(self, revision: Revision) -> None:
        """Neither beside the sample's results, nor in place of the figure that has corrected it."""
        revision.additions = [each for each in revision.additions if not self._voided(revision, each.row)]
        revision.replaced = [
            (old, new)
            for old, new in revision.replaced
            if restatements.as_voided(old) == restatements.as_voided(new) or not self._voided(revision, new)
        ]

    def _voided(self, revision: Revision, row: SpecimenFacts | ReportedFacts) -> bool:
        """Whether it is a result that a person voided, which is then reported and not put back."""
        if isinstance(row, SpecimenFacts):
            return False
        known_by = restatements.as_voided(row)
        if not self.edits.by_hand.has_replaced(revision.stored.id, restatements.VOIDED, known_by):
            return False
        where, given = revision.where(self.matches, row.id), restatements.in_words(row)
        self.report.kept.add(Difference(where, "The reported result", "voided", given, BY_HAND))
        self.outcomes[row.id] = DIFFERS
        return True

    def _take_statements(self, revision: Revision, sample: Sample) -> None:
        statements, revision.statements = revision.statements, []
        with self._outcome(self.sample_outcomes, sample.pk):
            for statement in statements:
                if (changes := particulars.take(statement, revision.stored, sample, self.edits)) is not None:
                    revision.statements.append(statement)
                    revision.changes += changes

    def _name_equipment(
        self, revision: Revision, sample: Sample, records: dict[int, SpecimenRecords]
    ) -> None:
        specimens = {each.id: each for each in revision.facts.specimens}
        for row in revision.to_name:
            stored = self.matches.specimens[row.id].facts
            test, found, before = revision.stored.holding(stored), records[stored.id], len(revision.changes)
            why_not = why_retired(sample) or (why_approved(test, sample) if test.approval_id else "")
            with self._outcome(self.outcomes, row.id):
                self.naming.fill_in(revision, row, found, why_not)
            if len(revision.changes) > before:
                self.report.equipped += 1
                specimens[stored.id] = self.specimens.facts_of(found, stored)
        revision.facts = replace(revision.facts, specimens=tuple(specimens.values()))

    def _is_completed(self, revision: Revision, records: dict[int, SpecimenRecords]) -> bool:
        return any(
            self.edits.omissions.only_completes(row, records[self.matches.specimens[row.id].facts.id])
            for row in revision.rows
        )

    def _leave_alone(self, revision: Revision, sample: Sample, records: dict[int, SpecimenRecords]) -> None:
        """Takes out of the revision what may not change.

        A mass that cannot be stored stops the import. Lesser differences are only reported.
        """
        stored, retired = revision.stored, why_retired(sample)
        with self._outcome(self.sample_outcomes, sample.pk):
            for name in list(revision.values):
                if why := why_locked(sample, [name], stored.tests, stored.facts):
                    for told in editing.differences(sample, {name: revision.values.pop(name)}):
                        self.report.kept.add(Difference(self.matches.label(revision.facts), *told, why))
            if why := why_locked(sample, revision.blanks, stored.tests, stored.facts):
                listed = not self._is_completed(revision, records)
                self.edits.omit_fields(
                    sample, stored, self.matches.label(revision.facts), revision.blanks, why, listed=listed
                )
                revision.blanks = {}
        rows, revision.rows = revision.rows, []
        for row in rows:
            facts = self.matches.specimens[row.id].facts
            test = stored.holding(facts)
            why = retired or (why_approved(test, sample) if test.approval_id else "")
            if not why and row.purpose != facts.purpose:
                why = why_no_can(sample, stored.tests, row.purpose)
            if why:
                with self._outcome(self.outcomes, row.id):
                    self.specimens.leave_alone(revision, row, records[facts.id], why)
            else:
                revision.rows.append(row)
        revision.additions = [each for each in revision.additions if self._adds(revision, sample, each.row)]
        revision.replaced = [
            (old, new) for old, new in revision.replaced if self._takes(revision, sample, new, old)
        ]
        if why := retired or why_no_result(sample, stored.tests, Kind.MOISTURE):
            for old, new in revision.completed:
                self.report.kept.add(replace(self._told(revision, old, new), note=why))
                self.outcomes[new.id] = DIFFERS
                self._incomplete += 1
            revision.completed = []

    def _adds(self, revision: Revision, sample: Sample, new: SpecimenFacts | ReportedFacts) -> bool:
        """Version 0.1.0 passed over limits and curves, so they never stop a file that it took."""
        if isinstance(new, SpecimenFacts) or new.kind is Kind.MOISTURE:
            return self._takes(revision, sample, new)
        if why := why_retired(sample) or why_no_result(sample, revision.stored.tests, new.kind):
            where = revision.where(self.matches, new.id)
            self.report.kept.add(
                Difference(where, KINDS[new.kind].title, "missing", restatements.in_words(new), why)
            )
            self.outcomes[new.id] = DIFFERS
            self._passed_over += 1
        return not why

    def _takes(
        self,
        revision: Revision,
        sample: Sample,
        new: SpecimenFacts | ReportedFacts,
        old: ReportedFacts | None = None,
    ) -> bool:
        tests = revision.stored.tests
        why = why_retired(sample) or (
            why_no_can(sample, tests, new.purpose)
            if isinstance(new, SpecimenFacts)
            else why_no_result(sample, tests, new.kind)
        )
        if why:
            told = Difference(revision.where(self.matches, new.id), "This row", "missing", "present")
            if old and isinstance(new, ReportedFacts):
                told = self._told(revision, old, new)
            self.report.blocked.add(replace(told, note=why))
            self.outcomes[new.id] = DIFFERS
        return not why

    def _revise_own_values(self, revision: Revision, sample: Sample, *, completed: bool) -> None:
        values, where = revision.values, self.matches.label(revision.facts)
        if "gs" in values and sample.gs_measured and "gs_measured" not in values:
            note = "An assumed Gs does not replace a measured one."
            self.report.kept.add(Difference(where, "Gs", str(sample.gs), str(values.pop("gs")), note))
        names = {name: values.get(name, getattr(sample, name)) for name in ("top_m", *differences.NAMES)}
        if (sample.boring_id, sample_identity(**names)) in self.stored.identities:  # its own, or a twin's
            values = {name: value for name, value in values.items() if name not in names}
        depths = {name: values[name] for name in ("top_m", "bottom_m") if name in values}
        for *_, why in contradictions(replace(revision.facts, **depths)):
            for what, now, given in editing.differences(sample, {name: values.pop(name) for name in depths}):
                self.report.kept.add(Difference(where, what, now, given, why))
        revision.changes += self.edits.edit(sample, sample.pk, where, values)
        self.stored.identities.add((sample.boring_id, sample.identity))
        revision.changes += self.edits.omit_fields(
            sample, revision.stored, where, revision.blanks, listed=not completed
        )

    def _revise_sample(
        self,
        revision: Revision,
        sample: Sample,
        records: dict[int, SpecimenRecords],
        results: dict[int, ReportedResult],
    ) -> None:
        completed = self._is_completed(revision, records)
        with self._outcome(self.sample_outcomes, sample.pk):
            self._revise_own_values(revision, sample, completed=completed)
            if revision.reported_gs:
                restatements.take_gs(self.edits, revision, sample)
        specimens = {each.id: each for each in revision.facts.specimens}
        for row in revision.rows:
            stored = self.matches.specimens[row.id].facts
            with self._outcome(self.outcomes, row.id):
                specimens[stored.id] = self.specimens.revise(revision, row, stored, records[stored.id])
        reported = {each.id: each for each in revision.facts.reported}
        for old, new in (*revision.completed, *revision.replaced):
            in_place = old.id in results
            only_adds, told = in_place or restatements.only_adds(old, new), self._told(revision, old, new)
            (self.report.filled if only_adds else self.report.corrected).add(told)
            self.outcomes[new.id] = FILLED_IN if only_adds else CORRECTED
            revision.changes.append((told.what, told.stored, told.given))
            if in_place:
                reported[old.id] = restatements.complete(self.edits, results[old.id], new)
            for gone in filter(None, (None if in_place else old, revision.absorbed.get(new.id))):
                voided = ReportedResult(pk=reported.pop(gone.id).id)
                self.edits.record(voided, sample.pk, {"void_reason": self.edits.reason})
        revision.facts = sample_facts(
            sample, list(specimens.values()), list(reported.values()), self.stored.method, self.stored.lab
        )

    def _told(self, revision: Revision, old: ReportedFacts, new: ReportedFacts) -> Difference:
        return Difference(
            revision.where(self.matches, new.id),
            "The reported result",
            restatements.in_words(old),
            restatements.in_words(new),
        )
