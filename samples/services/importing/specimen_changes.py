"""Sets a row against its stored specimen: its fields, masses and volume."""

from copy import copy

from msgspec.structs import replace

from samples.models import Specimen, Weighing
from samples.models.specimens import standing
from samples.services import audit, editing
from samples.services.facts import SpecimenRecords, specimen_facts
from samples.services.importing import differences, omissions
from samples.services.importing.edits import BY_HAND, OWN_W, Edits
from samples.services.importing.ledger import VolumeEdit, volume_record
from samples.services.importing.mass_changes import WITHDRAWN, MassChange, mass_changes
from samples.services.importing.report import Difference
from samples.services.importing.revisions import Revision
from samples.services.intake.equipment import Equipment, put_on
from samples.services.intake.tares import registered_tare, tare_after_edit
from samples.soil.facts import Mass, Purpose, SpecimenFacts, Volume
from samples.soil.phases import specimen_w
from samples.soil.readings import reading_fault
from samples.soil.volumes import volume_cm3

_FROM_HAND = "The stored one was entered by hand."
_MIXED = "Net masses and masses with the can cannot be mixed, and the row lacks some."
_DRIED_AGAIN = "The can went back into the oven after it, so it can be withdrawn only on the specimen's page."


class SpecimenChanges:
    def __init__(self, edits: Edits, equipment: Equipment, *, is_export: bool) -> None:
        self.equipment = equipment
        self.edits, self.report, self._is_export = edits, edits.report, is_export
        self.matches, self.stored = edits.matches, edits.matches.stored
        self.weighings: list[Weighing] = []  # new ones

    def revise(
        self, revision: Revision, row: SpecimenFacts, stored: SpecimenFacts, records: SpecimenRecords
    ) -> SpecimenFacts:
        where, sample_id, specimen = (
            revision.where(self.matches, row.id, row.can),
            revision.stored.id,
            records.specimen,
        )
        values = differences.specimen_differences(row, stored)
        if row.void_reason:
            self.report.filled.add(Difference(where, "This row", "a can to weigh", "no can", row.void_reason))
            revision.changes.append((str(specimen).capitalize(), "", "voided"))
            self.edits.record(specimen, sample_id, values | {"stage": Specimen.Stage.VOID.value})
            return self.facts_of(records, stored)
        listed = not self.edits.omissions.only_completes(row, records)
        blanks = omissions.specimen_blanks(row, stored)
        own_w = {"sheet_w": blanks.pop("sheet_w")} if "sheet_w" in blanks else {}
        mixed = "net" in values and not _replaces_all(row, stored)
        if not specimen.void_reason:
            unedited = copy(specimen)
            fields = {name: new for name, new in values.items() if name != "net" or not mixed}
            for told in editing.differences(specimen, {"net": row.net} if mixed else {}):
                self.report.kept.add(Difference(where, *told, _MIXED))
            revision.changes += self.edits.edit(specimen, sample_id, where, fields)
            revision.changes += self.edits.omit_fields(
                specimen, revision.stored, where, blanks, listed=listed
            )
            revision.changes += self._settle_readings(specimen, unedited, sample_id)
            # By the can and date that the specimen ends up with, which a correction by hand may decide.
            tare = tare_after_edit(specimen, unedited, standing(records.weighings), self.stored.register)
            if tare and not row.tare:
                row = replace(row, tare=tare, tare_from_register=True)
                self.edits.record(specimen, sample_id, {"sheet_tare_g": None})
            row = self._with_registered_tare(row, stored, records)
        changes = list(mass_changes(row, records.weighings, self.stored.is_undone))
        # Net masses and masses with the can must never be mixed.
        if specimen.void_reason or specimen.net != values.get("net", specimen.net):
            why = "The specimen was voided." if specimen.void_reason else _MIXED if mixed else BY_HAND
            for change in changes:
                self.report.kept.add(_told(where, change, why))
            return stored
        weighed = len(records.weighings)
        self._omit_readings(revision, row, records, where, listed=listed)
        for change in changes:
            self._weigh(revision, records, row, change, where)
        if row.volume and differences.volume_differs(row, stored):
            self._measure(revision, records, row.volume, where)
        if not self._is_export and not any(change.overruled for change in changes):
            self._follow_sheet(
                revision, specimen, row, where, masses_changed=len(records.weighings) > weighed
            )
            revision.changes += self.edits.omit_fields(specimen, revision.stored, where, own_w, listed=listed)
        return self.facts_of(records, stored)

    def _settle_readings(self, specimen: Specimen, before: Specimen, sample_id: int) -> list[audit.Change]:
        """Readings go with the purpose. They stay as they were where a change by hand rules some out."""
        if not reading_fault(specimen):
            return []
        values = {name: getattr(before, name) for name in Specimen.READINGS}
        if specimen.purpose != Purpose.LIMITS:
            values = differences.readings_of(SpecimenFacts(0))
        changes = editing.differences(specimen, values)
        self.edits.record(specimen, sample_id, values)
        return changes

    def facts_of(self, records: SpecimenRecords, stored: SpecimenFacts) -> SpecimenFacts:
        records.dryings = list(stored.dryings)
        records.test_number = stored.test_number
        return specimen_facts(records, self.stored.register, self.stored.lab.zone)

    def leave_alone(self, revision: Revision, row: SpecimenFacts, records: SpecimenRecords, why: str) -> None:
        kept, stored = self.report.kept, self.matches.specimens[row.id].facts
        where = revision.where(self.matches, row.id, row.can)
        for change in mass_changes(row, records.weighings, self.stored.is_undone):
            harmless = change.overruled or stored.void_reason
            (kept if harmless else self.report.blocked).add(_told(where, change, why))
        for told in editing.differences(records.specimen, differences.specimen_differences(row, stored)):
            kept.add(Difference(where, *told, why))
        if differences.volume_differs(row, stored):
            kept.add(Difference(where, "Volume", _size(stored.volume), _size(row.volume), why))
        if not stored.void_reason:
            blanks = omissions.specimen_blanks(row, stored)
            listed = not self.edits.omissions.only_completes(row, records)
            self.edits.omit_fields(records.specimen, revision.stored, where, blanks, why, listed=listed)
            self._omit_readings(revision, row, records, where, why, listed=listed)

    def _with_registered_tare(
        self, row: SpecimenFacts, stored: SpecimenFacts, records: SpecimenRecords
    ) -> SpecimenFacts:
        """A tare whose column is set aside gives way to the register's, as in a first import."""
        if row.tare or not self.edits.omissions.is_tare_set_aside(row, records):
            return row
        grams = registered_tare(records.specimen.can, records.specimen.tested_on, self.stored.register)
        if grams is None:
            return row
        new = replace(row, tare=Mass(f"{grams:f}", grams), tare_from_register=True)
        if specimen_w(replace(new, wet=row.wet or stored.wet, dries=row.dries or stored.dries)) is None:
            return row
        self.report.omitted += grams != stored.tare_g
        return row if self.edits.keep_missing else new

    def _omit_readings(
        self,
        revision: Revision,
        row: SpecimenFacts,
        records: SpecimenRecords,
        where: str,
        why_not: str = "",
        *,
        listed: bool,
    ) -> None:
        stored, found = self.matches.specimens[row.id].facts, self.edits.omissions
        gone = found.dries_to_withdraw(row, stored, records)
        for old in found.of_masses(row, records, revision.stored):
            if listed and old not in gone:
                self.edits.keep(_told(where, _withdrawal(old), ""))
        dries = [each for each in standing(records.weighings) if each.kind == Weighing.Kind.DRY]
        before_oven = dries[: max((stay.dries_before for stay in stored.dryings), default=0)]
        why = why_not or (_DRIED_AGAIN if any(old in before_oven for old in gone) else "")
        for change in map(_withdrawal, gone):
            if self.edits.withdraws(_told(where, change, ""), why):
                self._add_weighing(revision, records, row, change)
        if records.volume and (omission := found.of_volume(row, records, revision.stored)):
            volume = records.volume.facts()
            told = Difference(where, omission.name, _size(volume), "")
            if omission.is_correction and self.edits.withdraws(told, why_not):
                revision.changes.append((f"Volume of {records.specimen}", told.stored, ""))
                edit = VolumeEdit(
                    records.specimen.pk, revision.stored.id, volume, None, records.volume.version
                )
                self.edits.ledger.volumes.append(edit)
                records.volume = None
            elif listed and not omission.is_correction:
                self.edits.keep(told)

    def _weigh(
        self, revision: Revision, records: SpecimenRecords, row: SpecimenFacts, change: MassChange, where: str
    ) -> None:
        if change.overruled:
            self.report.kept.add(_told(where, change, BY_HAND))
            return
        old = change.old if change.old and change.old.text else None
        told = _told(where, change, _FROM_HAND if old and change.by_hand else "")
        (self.report.corrected if old else self.report.filled).add(told)
        self._add_weighing(revision, records, row, change)

    def _add_weighing(
        self, revision: Revision, records: SpecimenRecords, row: SpecimenFacts, change: MassChange
    ) -> None:
        old, told = change.old if change.old and change.old.text else None, _told("", change, "")
        revision.changes.append((f"{told.what} of {records.specimen}", told.stored, told.given))
        from_register = change.kind is Weighing.Kind.TARE and row.tare_from_register
        weighing = Weighing(
            specimen_id=records.specimen.pk,
            kind=change.kind.value,
            position=change.position,
            text=change.new.text,
            grams=change.new.grams,
            source=(Weighing.Source.REGISTER if from_register else Weighing.Source.FILE).value,
        )
        if old:  # the same weighing, read again
            weighing.replaces_id, weighing.reason, weighing.weighed_at = (
                old.pk,
                self.edits.reason,
                old.weighed_at,
            )
            weighing.balance, weighing.calibration_due = old.balance, old.calibration_due
        if weighing.text and not (weighing.balance_id or from_register):
            put_on(self.equipment.balance, weighing, records.specimen.tested_on)
        if from_register and row.register:
            self.edits.record(records.specimen, revision.stored.id, {"sheet_tare_g": row.register.tare_g})
        records.weighings.append(weighing)
        self.weighings.append(weighing)
        self.edits.ledger.weighed.add(records.specimen.pk)

    def _measure(self, revision: Revision, records: SpecimenRecords, new: Volume, where: str) -> None:
        old, sample_id = records.volume, revision.stored.id
        record = volume_record(records.specimen.pk, new)
        readings = {name: getattr(record, name) for name in record.READINGS}
        changes = editing.differences(old or volume_record(0, Volume(new.kind)), readings)
        before = old.facts() if old else None
        told = Difference(where, "Volume", _size(before), _size(new))
        changed = (name for name, value in readings.items() if not old or getattr(old, name) != value)
        if any(self.edits.by_hand.replaced(sample_id, record, name, readings[name]) for name in changed):
            self.report.kept.add(replace(told, note=BY_HAND))
            return
        (self.report.corrected if old else self.report.filled).add(told)
        revision.changes += changes
        version = old.version + 1 if old else 1
        self.edits.ledger.volumes.append(VolumeEdit(records.specimen.pk, sample_id, before, new, version))
        records.volume = record

    def _follow_sheet(
        self, revision: Revision, specimen: Specimen, row: SpecimenFacts, where: str, *, masses_changed: bool
    ) -> None:
        """The sheet's own w only checks the masses, so it follows the file without confirmation."""
        if row.sheet_w == specimen.sheet_w or (row.sheet_w is None and not masses_changed):
            return
        if not masses_changed:
            if specimen.source_import_id is None:
                return
            told = (OWN_W, audit.as_text(specimen.sheet_w), audit.as_text(row.sheet_w))
            self.report.filled.add(Difference(where, *told))
            revision.changes.append(told)
        self.edits.record(specimen, revision.stored.id, {"sheet_w": row.sheet_w})


def _replaces_all(row: SpecimenFacts, stored: SpecimenFacts) -> bool:
    """Whether a specimen can change between net masses and masses with the can, and lose none."""
    pairs = ((row.wet, stored.wet), (row.dry, stored.dry), (row.net or row.tare, specimen_w(stored)))
    return all(new or old is None for new, old in pairs)


def _withdrawal(old: Weighing) -> MassChange:
    return MassChange(Weighing.Kind(old.kind), old.position, old, WITHDRAWN, by_hand=False, overruled=False)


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
