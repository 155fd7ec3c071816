"""Decides what becomes of each difference: filled in, corrected once confirmed, kept as it is, or refused."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, NamedTuple

from django.db.models import Model
from msgspec.structs import replace

from samples.formats.reading import Meaning
from samples.models import Boring, ReportedResult, Sample, Specimen, Weighing
from samples.models.site import sample_identity
from samples.models.specimens import standing
from samples.services import audit, editing
from samples.services.base import chunks
from samples.services.facts import SpecimenRecords, sample_facts, specimen_facts
from samples.services.importing import differences
from samples.services.importing.hand_edits import HandEdits
from samples.services.importing.ledger import Edit, Ledger, VolumeEdit, volume_record
from samples.services.importing.mass_changes import MassChange, mass_changes
from samples.services.importing.matching import Matches, label
from samples.services.importing.report import Difference, Report
from samples.services.importing.stored import StoredSample
from samples.services.intake.bounds import contradictions
from samples.services.intake.changeable import why_closed
from samples.services.intake.stages import is_answered
from samples.services.intake.tares import tare_after_edit
from samples.soil.facts import ReportedFacts, SampleFacts, SpecimenFacts, Volume
from samples.soil.volumes import volume_cm3

UPDATED = "Updated from a file"
UNDID = "Undid an import"
_NAME_OF = attrgetter("reference", "depth_m", "laboratory")  # of a reported result
_BY_HAND = "It was changed by hand since."
_FROM_HAND = "The stored one was entered by hand."
_WEIGHED_HERE = "The file gives it as this laboratory's result, and the masses stored here count."


class Addition(NamedTuple):
    sample: SampleFacts
    test: SpecimenFacts | ReportedFacts


@dataclass(slots=True)
class Revision:
    """What the file brings to one stored sample."""

    stored: StoredSample
    facts: SampleFacts  # as revised, without the additions
    values: dict[str, Any] = field(default_factory=dict)
    rows: list[SpecimenFacts] = field(default_factory=list)  # that differ from their specimens
    additions: list[Addition] = field(default_factory=list)
    replaced: list[tuple[ReportedFacts, ReportedFacts]] = field(default_factory=list)  # stored and given
    changes: list[audit.Change] = field(default_factory=list)
    returned_for: str = ""


class Comparison:
    """Writes nothing. It leaves the ledger, the new weighings and each sample's facts as they would be."""

    def __init__(self, matches: Matches, report: Report, file_name: str) -> None:
        self.matches, self.stored, self.report = matches, matches.stored, report
        self.reason = f"Corrected in the file {file_name}"
        self.ledger = Ledger()
        self.versions: dict[tuple[str, int], int] = {}  # of the edited records, as they will be
        self.weighings: list[Weighing] = []
        self.outcomes: dict[int, str] = {}  # of the rows that are not unchanged
        self.reported: dict[int, tuple[int, int]] = {}  # the stored sample and result of a row
        self.revisions: dict[int, Revision] = {}
        self._by_hand = HandEdits()
        self._is_export = any(column.meaning is Meaning.SOURCE for column in matches.reading.columns)
        self._find_differences()
        for revisions in chunks(list(self.revisions.values())):
            self._revise(revisions)
        self.revisions = {pk: each for pk, each in self.revisions.items() if each.changes or each.additions}

    def _revision(self, sample: StoredSample) -> Revision:
        return self.revisions.setdefault(sample.id, Revision(sample, sample.facts))

    def _find_differences(self) -> None:
        """From the stored results alone, so that the records of unchanged samples are never read."""
        self._by_hand.read(Boring, [boring.pk for boring in self.matches.borings.values()])
        for given in self.matches.reading.borings:
            if (boring := self.matches.borings.get(given.name)) and not boring.retired:
                self._edit(boring, None, boring.name, differences.boring_differences(given, boring))
        for sample in self.matches.reading.samples:
            stored = self.matches.samples.get(sample.id)
            for row in sample.specimens:
                if test := self.matches.tests.get(row.id):
                    if self._differs(row, test.facts):
                        self._revision(self.stored.samples[test.sample_id]).rows.append(row)
                elif stored:
                    self._revision(stored).additions.append(Addition(sample, row))
            if stored:
                values = differences.sample_differences(sample, stored.facts)
                if stored.tests and not stored.source_key:  # our own export made these up for it
                    values.pop("ags_keys", None)
                if values:
                    self._revision(stored).values = values
                self._match_reported(sample, stored)

    def _differs(self, row: SpecimenFacts, stored: SpecimenFacts) -> bool:
        return bool(
            differences.masses_differ(row, stored)
            or differences.volume_differs(row, stored)
            or differences.specimen_differences(row, stored)
            or (row.sheet_w not in (None, stored.sheet_w) and not self._is_export)
        )

    def _match_reported(self, sample: SampleFacts, stored: StoredSample) -> None:
        if not sample.reported:
            return
        free = {each.id: each for each in stored.facts.reported}
        same = defaultdict(list)
        for each in reversed(stored.facts.reported):
            same[each.w, each.rho, each.rho_d, each.depth_m].append(each.id)
        rest = []
        for row in sample.reported:
            if found := same[row.w, row.rho, row.rho_d, row.depth_m]:
                self.reported[row.id] = stored.id, free.pop(found.pop()).id
            else:
                rest.append(row)
        for row in rest:
            twins = [each for each in free.values() if _NAME_OF(each) == _NAME_OF(row)]
            # Only a file of ours rounds what was sent to us, and it has no twin here by name.
            alike = [] if twins and not self._is_export else free.values()
            if old := next((each for each in alike if differences.repeats(row, each)), None):
                self.reported[row.id] = stored.id, free.pop(old.id).id
            elif twins:
                self._revision(stored).replaced.append((free.pop(twins[0].id), row))
            elif ours := differences.our_own(row, stored.assessment, self.stored.lab.name):
                if row.w is not None and f"{row.w:f}" not in ours:
                    where = self._where(Revision(stored, stored.facts), row.id)
                    now = ", ".join(f"{w} %" for w in ours if w)
                    self.report.kept.add(Difference(where, "w", now, f"{row.w:f} %", _WEIGHED_HERE))
            else:
                self._revision(stored).additions.append(Addition(sample, row))

    def _revise(self, revisions: Sequence[Revision]) -> None:
        ids = [revision.stored.id for revision in revisions]
        samples = Sample.objects.in_bulk(ids)
        wanted = [self.matches.tests[row.id].facts.id for revision in revisions for row in revision.rows]
        tests = {}
        for part in chunks(wanted):
            for specimen in Specimen.objects.filter(pk__in=part).select_related("volume"):
                tests[specimen.pk] = SpecimenRecords(specimen, volume=getattr(specimen, "volume", None))
            weighings = Weighing.objects.filter(specimen__in=part).prefetch_related("balance", "entered_by")
            for weighing in weighings.order_by("id"):
                tests[weighing.specimen_id].weighings.append(weighing)
        self._by_hand.read(Sample, ids)
        for revision in revisions:
            sample = samples[revision.stored.id]
            sample.boring = self.stored.borings[revision.stored.boring_id]
            if closed := why_closed(sample):
                self._leave_alone(revision, sample, tests, closed)
            else:
                self._revise_sample(revision, sample, tests)

    def _where(self, revision: Revision, row_id: int, can: str = "") -> str:
        parts = (self.matches.place(row_id), label(revision.facts), can and f"can {can}")
        where = ", ".join(filter(None, parts))
        return f"R{where[1:]}" if where.startswith("row ") else where

    def _leave_alone(
        self, revision: Revision, sample: Sample, tests: dict[int, SpecimenRecords], why: str
    ) -> None:
        """A mass that cannot be stored stops the import. Lesser differences are only reported."""
        kept, blocked = self.report.kept, self.report.blocked
        for told in editing.differences(sample, revision.values):
            kept.add(Difference(label(revision.facts), *told, why))
        for row in revision.rows:
            stored = self.matches.tests[row.id].facts
            where, test = self._where(revision, row.id, row.can), tests[stored.id]
            for change in mass_changes(row, test.weighings, self.stored.is_undone):
                harmless = change.overruled or stored.void_reason
                (kept if harmless else blocked).add(_told(where, change, why))
            for told in editing.differences(test.specimen, differences.specimen_differences(row, stored)):
                kept.add(Difference(where, *told, why))
            if differences.volume_differs(row, stored):
                kept.add(Difference(where, "Volume", _size(stored.volume), _size(row.volume), why))
        for new in [each.test for each in revision.additions] + [new for _, new in revision.replaced]:
            blocked.add(Difference(self._where(revision, new.id), "This test", "missing", "present", why))
        revision.additions.clear()

    def _revise_sample(self, revision: Revision, sample: Sample, tests: dict[int, SpecimenRecords]) -> None:
        values, where = revision.values, label(revision.facts)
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
        revision.changes += self._edit(sample, sample.pk, where, values)
        self.stored.identities.add((sample.boring_id, sample.identity))
        specimens = {each.id: each for each in revision.facts.specimens}
        for row in revision.rows:
            stored = self.matches.tests[row.id].facts
            specimens[stored.id] = self._revise_test(revision, row, stored, tests[stored.id])
        reported = {each.id: each for each in revision.facts.reported}
        for old, new in revision.replaced:
            only_adds = differences.repeats(old, new)
            told = Difference(
                self._where(revision, new.id), "The reported result", _figures(old), _figures(new)
            )
            (self.report.filled if only_adds else self.report.corrected).add(told)
            self.outcomes[new.id] = "filled in" if only_adds else "corrected"
            revision.changes.append((told.what, told.stored, told.given))
            self._record(ReportedResult(pk=reported.pop(old.id).id), sample.pk, {"void_reason": self.reason})
        weighed = any(isinstance(each.test, SpecimenFacts) for each in revision.additions)
        if (weighed or revision.changes) and is_answered(sample, in_full=weighed):
            self._record(sample, sample.pk, {"returned_for": ""})
        revision.returned_for = sample.returned_for
        revision.facts = sample_facts(
            sample, list(specimens.values()), list(reported.values()), self.stored.method, self.stored.lab
        )

    def _revise_test(
        self, revision: Revision, row: SpecimenFacts, stored: SpecimenFacts, test: SpecimenRecords
    ) -> SpecimenFacts:
        where, sample_id, specimen = self._where(revision, row.id, row.can), revision.stored.id, test.specimen
        before = self.report.filled.count, self.report.corrected.count
        values = differences.specimen_differences(row, stored)
        if not specimen.void_reason:
            unedited = copy(specimen)
            revision.changes += self._edit(specimen, sample_id, where, values)
            # By the can and date that the test ends up with, which a correction by hand may decide.
            tare = tare_after_edit(specimen, unedited, standing(test.weighings), self.stored.register)
            if tare and not row.tare:
                row = replace(row, tare=tare, tare_from_register=True)
                self._record(specimen, sample_id, {"sheet_tare_g": None})
        changes = list(mass_changes(row, test.weighings, self.stored.is_undone))
        # Net masses and masses with the can must never be mixed.
        if specimen.void_reason or specimen.net != values.get("net", specimen.net):
            why = "The test was voided." if specimen.void_reason else _BY_HAND
            for change in changes:
                self.report.kept.add(_told(where, change, why))
            return stored
        for change in changes:
            self._weigh(revision, test, row, change, where)
        if row.volume and differences.volume_differs(row, stored):
            self._measure(revision, test, row.volume, where)
        if not self._is_export and not any(change.overruled for change in changes):
            self._follow_sheet(revision, specimen, row, where, masses_changed=bool(changes))
        if before != (self.report.filled.count, self.report.corrected.count):
            self.outcomes[row.id] = "filled in" if before[1] == self.report.corrected.count else "corrected"
        test.dryings = list(stored.dryings)
        return specimen_facts(test, self.stored.register, self.stored.lab.zone)

    def _weigh(
        self, revision: Revision, test: SpecimenRecords, row: SpecimenFacts, change: MassChange, where: str
    ) -> None:
        if change.overruled:
            self.report.kept.add(_told(where, change, _BY_HAND))
            return
        old = change.old if change.old and change.old.text else None
        told = _told(where, change, _FROM_HAND if old and change.by_hand else "")
        (self.report.corrected if old else self.report.filled).add(told)
        revision.changes.append((f"{told.what} of {test.specimen}", told.stored, told.given))
        from_register = change.kind is Weighing.Kind.TARE and row.tare_from_register
        weighing = Weighing(
            specimen_id=test.specimen.pk,
            kind=change.kind.value,
            position=change.position,
            text=change.new.text,
            grams=change.new.grams,
            source=(Weighing.Source.REGISTER if from_register else Weighing.Source.FILE).value,
        )
        if old:  # the same weighing, read again
            weighing.replaces_id, weighing.reason, weighing.weighed_at = old.pk, self.reason, old.weighed_at
            weighing.balance, weighing.calibration_due = old.balance, old.calibration_due
        if from_register and row.register:
            self._record(test.specimen, revision.stored.id, {"sheet_tare_g": row.register.tare_g})
        test.weighings.append(weighing)
        self.weighings.append(weighing)
        self.ledger.weighed.add(test.specimen.pk)

    def _measure(self, revision: Revision, test: SpecimenRecords, new: Volume, where: str) -> None:
        old, sample_id = test.volume, revision.stored.id
        record = volume_record(test.specimen.pk, new)
        readings = {name: getattr(record, name) for name in record.READINGS}
        changes = editing.differences(old or volume_record(0, Volume(new.kind)), readings)
        before = old.facts() if old else None
        told = Difference(where, "Volume", _size(before), _size(new))
        changed = (name for name, value in readings.items() if not old or getattr(old, name) != value)
        if any(self._by_hand.replaced(sample_id, record, name, readings[name]) for name in changed):
            self.report.kept.add(replace(told, note=_BY_HAND))
            return
        (self.report.corrected if old else self.report.filled).add(told)
        revision.changes += changes
        version = old.version + 1 if old else 1
        self.ledger.volumes.append(VolumeEdit(test.specimen.pk, sample_id, before, new, version))
        test.volume = record

    def _follow_sheet(
        self, revision: Revision, specimen: Specimen, row: SpecimenFacts, where: str, *, masses_changed: bool
    ) -> None:
        """The sheet's own w only checks the masses, so it follows the file without confirmation."""
        if row.sheet_w == specimen.sheet_w or (row.sheet_w is None and not masses_changed):
            return
        if not masses_changed:
            if specimen.source_import_id is None:
                return
            told = ("The sheet's own w", audit.as_text(specimen.sheet_w), audit.as_text(row.sheet_w))
            self.report.filled.add(Difference(where, *told))
            revision.changes.append(told)
        self._record(specimen, revision.stored.id, {"sheet_w": row.sheet_w})

    def _edit(
        self, record: Model, sample_id: int | None, where: str, values: dict[str, Any]
    ) -> list[audit.Change]:
        taken = {}
        changes: list[audit.Change] = []
        for name, new in values.items():
            if name == "gs_measured" and "gs" not in taken and getattr(record, "gs", None) != values["gs"]:
                continue
            if getattr(record, name) == new:
                continue
            for what, old, text in editing.differences(record, {name: new}):
                if self._by_hand.replaced(sample_id or record.pk, record, name, new):
                    self.report.kept.add(Difference(where, what, old, text, _BY_HAND))
                    continue
                blank = differences.is_blank(getattr(record, name)) or name == "gs_measured"
                listed = self.report.filled if blank else self.report.corrected
                listed.add(Difference(where, what, old, text))
                taken[name] = new
                changes.append((what, old, text))
        self._record(record, sample_id, taken)
        return changes

    def _record(self, record: Model, sample_id: int | None, values: dict[str, Any]) -> None:
        """Changes the record in memory, and notes that in the ledger."""
        if not values:
            return
        fields = [each.attname for each in record._meta.concrete_fields]
        before = {name: getattr(record, name) for name in fields}
        for name, value in values.items():
            setattr(record, name, value)
        if isinstance(record, Sample):
            record.derive()
        elif isinstance(record, Specimen):
            record.can_key = self.matches.can_key(record.can)
        new = {name: getattr(record, name) for name in fields if getattr(record, name) != before[name]}
        if new:
            table, old = type(record).__name__, {name: before[name] for name in new}
            self.ledger.edits.append(Edit(table, record.pk, sample_id, old, new))
            if version := getattr(record, "version", None):
                self.versions[table, record.pk] = version + 1


def _told(where: str, change: MassChange, note: str) -> Difference:
    new = change.new.text if change.new.grams is None else f"{change.new.grams:f} g"
    what = f"{change.kind.label} {change.position}" if change.position > 1 else str(change.kind.label)
    return Difference(where, what, str(change.old or ""), new, note)


def _size(volume: Volume | None) -> str:
    if volume is None:
        return ""
    cm3 = volume_cm3(volume)
    masses = {"holding": volume.moist_g, "ring": volume.ring_g, "ring + soil": volume.ring_wet_g}
    said = [f"{what} {grams:f} g" for what, grams in masses.items() if grams is not None]
    return ", ".join(["incomplete" if cm3 is None else f"{cm3:.6g} cm³", *said])


def _figures(result: ReportedFacts) -> str:
    figures = (("w {:f} %", result.w), ("ρ {:f} g/cm³", result.rho), ("ρd {:f} g/cm³", result.rho_d))
    return ", ".join(form.format(value) for form, value in figures if value is not None)
