"""Turns a file's new rows into unsaved records, and those into the facts that will be read back from them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import Model
from django.utils import timezone

from samples.models import Boring, Import, ReportedResult, Sample, Specimen, Test, Weighing
from samples.models.base import as_json
from samples.models.site import folded
from samples.services import audit
from samples.services.base import Actor
from samples.services.bulk import Batch, Keys
from samples.services.facts import SpecimenRecords, facts_of_tests, sample_facts, specimen_facts
from samples.services.importing.cleaning import printable
from samples.services.importing.differences import NAMES, OF_SAMPLES, OF_SPECIMENS, readings_of
from samples.services.importing.ledger import Edit, boring_changes, volume_record
from samples.services.importing.matching import Matches
from samples.services.importing.naming import oven_values
from samples.services.importing.particulars import values_of
from samples.services.intake.equipment import Equipment, is_weighed_here, put_on
from samples.services.intake.fitting import THEIRS, fitting, made_by_can, new_test
from samples.services.intake.stages import stage_columns
from samples.soil.dossier import BoringFacts
from samples.soil.facts import ReportedFacts, SampleFacts, SpecimenFacts, TestFacts
from samples.soil.kinds import EXTERNAL, KINDS

_TARE, _WET, _DRY = Weighing.Kind.values
_FILE, _REGISTER = Weighing.Source.FILE.value, Weighing.Source.REGISTER.value
_ROOM_FOR_NUMBER = 90


class NewRecords:
    def __init__(
        self, actor: Actor, source: Import, matches: Matches, keys: Keys, batch: Batch, equipment: Equipment
    ) -> None:
        self.equipment = equipment
        self.actor, self.source, self.matches, self.keys, self.batch = actor, source, matches, keys, batch
        self.stored, self.now = matches.stored, timezone.now()
        self.actor_id = actor.pk if actor else None
        self.zone = self.stored.lab.zone
        self.today = self.stored.lab.today()
        # By sample. The caller adds the new ones to the batch, once it knows their states.
        self.tests = {pk: sample.tests for pk, sample in self.stored.samples.items()}
        self.open_specimens: list[int] = []  # which may take their cans
        self.made: dict[
            int, tuple[int, int]
        ] = {}  # the sample and the specimen or result that each row became
        self.renamed: list[str] = []
        self.homes = dict(matches.which_test.chosen)  # by the id of the file's specimen
        self.to_undo: list[Edit] = []  # written with the records, and only noted in the ledger
        self._borings = {boring.key: boring for boring in self.stored.borings.values() if not boring.retired}
        self._identities = self.stored.identities
        self._numbers: Counter[tuple[int, str]] = Counter()
        # Rows added to a sheet are compared with its earlier rows, as if they had come together.
        earlier = (each.facts.batch for each in matches.specimens.values() if each.import_id)
        self._batch_name = next(earlier, f"file:{source.pk}")

    def tell(self, action: str, about: Model, changes: Sequence[audit.Change] = (), reason: str = "") -> None:
        self.batch.add(audit.entry(self.actor, action, about, changes=changes, reason=reason))

    def test(self, sample_id: int, **values: Any) -> Test:
        tests, made = self.tests[sample_id], {"source_import_id": self.source.pk, "changed_at": self.now}
        pk = next(self.keys[Test])
        return new_test(sample_id, self.stored.project.pk, tests, self.today, pk=pk, **made, **values)

    def holder(self, sample_id: int, purpose: str) -> Test:
        return fitting(self.tests[sample_id], purpose) or self.test(sample_id, **made_by_can(purpose))

    def stated(self, sample_id: int, said: TestFacts, rows: Iterable[SpecimenFacts]) -> Test:
        """A new test for these rows. An undo takes back what the file said of it."""
        test, values = self.test(sample_id, **made_by_can(KINDS[said.test.kind].purpose)), values_of(said)
        if values:
            blank = {name: getattr(test, name) for name in values}
            self.to_undo.append(Edit(Test.__name__, test.pk, sample_id, blank, values))
            vars(test).update(values)
        self.homes |= {row.id: test for row in rows}
        return test

    def boring(self, given: BoringFacts) -> None:
        """A new one, or one that an undo retired."""
        key = folded(given.name)
        if key in self._borings:
            return
        values = vars(given) | {
            "log": as_json(given.strata),
            "retired": False,
            "source_import_id": self.source.pk,
            "changed_at": self.now,
        }
        del values["strata"]
        if retired := self.matches.borings.get(given.name):
            self.batch.change(Boring, retired.pk, values | {"version": retired.version + 1})
        pk = retired.pk if retired else next(self.keys[Boring])
        boring = self._borings[key] = Boring(pk=pk, project=self.stored.project, key=key, **values)
        if not retired:
            self.batch.add(boring)
        before = {"log": retired.log if retired else []}
        if boring.log != before["log"]:  # an undo spares a boring that has gained other samples
            self.to_undo.append(Edit(Boring.__name__, pk, None, before, {"log": boring.log}))
        changes = boring_changes(before, {"log": boring.log})
        self.tell(f"Imported the boring from {self.source}", boring, changes)

    def sample(self, given: SampleFacts, orders: Sequence[dict[str, Any]]) -> tuple[Sample, SampleFacts]:
        """The caller adds the record to the batch, once it knows its state and flags."""
        found = self.matches.borings.get(given.boring)
        sample = Sample(
            id=next(self.keys[Sample]),
            boring=found if found and not found.retired else self._borings[folded(given.boring)],
            **{name: getattr(given, name) for name in (*NAMES, *OF_SAMPLES)},
            ags_keys=list(given.ags_keys),
            gs_measured=given.gs_measured,
            reported_gs=as_json(given.reported_gs),
            saturated=True if given.saturation else None,
            source_import_id=self.source.pk,
            source_key=self.matches.keys[given.id],
            changed_at=self.now,
        )
        self._name(sample, given)
        self.tests[sample.pk] = []
        rows = [row for row in given.specimens if row.id not in self.matches.specimens]
        specimens, said = [], {each.test: each for each in given.tests}
        for row in rows:
            if row.test in said:
                self.stated(sample.pk, said.pop(row.test), (each for each in rows if each.test == row.test))
            specimens.append(self.specimen(sample.pk, given, row))
        for each in said.values():
            if each.non_plastic:
                self.stated(sample.pk, each, ())
        reported = [self.reported(sample.pk, row) for row in given.reported]
        for order in orders:
            self.test(sample.pk, **order)
        self.tell(f"Imported from {self.source}", sample)
        tests = facts_of_tests(self.tests[sample.pk])
        return sample, sample_facts(sample, specimens, reported, self.stored.method, self.stored.lab, tests)

    def _name(self, sample: Sample, given: SampleFacts) -> None:
        """No two samples of a boring may be alike, and each needs a name or a depth."""
        sample.derive()
        unnamed = not (sample.reference or sample.client_id) and sample.top_m is None
        if unnamed or (sample.boring_id, sample.identity) in self._identities:
            rows = [each.id for each in given.specimens] + [each.id for each in given.reported]
            places = map(self.matches.reading.places.get, rows)
            by_row = next((f"Row {place.row}" for place in places if place), "Unnamed")
            stem = sample.reference = given.reference[:_ROOM_FOR_NUMBER] or by_row
            sample.derive()
            while (sample.boring_id, sample.identity) in self._identities:
                self._numbers[sample.boring_id, stem] += 1
                sample.reference = f"{stem} ({self._numbers[sample.boring_id, stem] + 1})"
                sample.derive()
            self.renamed.append(f"“{sample.reference}”")
        self._identities.add((sample.boring_id, sample.identity))

    def specimen(self, sample_id: int, given: SampleFacts, row: SpecimenFacts) -> SpecimenFacts:
        test = self.homes.get(row.id) or self.holder(sample_id, row.purpose)
        specimen = Specimen(
            id=next(self.keys[Specimen]),
            sample_id=sample_id,
            test_id=test.pk,
            purpose=row.purpose.value,
            **{name: getattr(row, name) for name in OF_SPECIMENS},
            **readings_of(row),
            can_key=self.matches.can_key(row.can),
            net=row.net,
            batch=self._batch_name,
            created_at=self.now,
            changed_at=self.now,
            source_import_id=self.source.pk,
            source_row=printable(self.matches.place(row.id)),
            source_key=self.matches.specimen_key(given, row),
            sheet_w=row.sheet_w,
            sheet_tare_g=row.register.tare_g if row.register else None,
            **stage_columns(row),
            **oven_values(self.equipment, row),
        )
        records = SpecimenRecords(specimen, test_number=test.number)
        self.batch.add(specimen)
        masses = [(_TARE, 1, row.tare), (_WET, 1, row.wet)]
        masses += [(_DRY, position, dry) for position, dry in enumerate(row.dries, 1)]
        for kind, position, mass in masses:
            if mass:
                weighing = Weighing(
                    specimen_id=specimen.id,
                    kind=kind,
                    position=position,
                    text=mass.text,
                    grams=mass.grams,
                    source=_REGISTER if kind == _TARE and row.tare_from_register else _FILE,
                    entered_at=self.now,
                )
                if self.equipment.balance and is_weighed_here(weighing):
                    put_on(self.equipment.balance, weighing, row.tested_on)
                records.weighings.append(self.weighing(weighing))
        if row.volume:
            records.volume = volume_record(specimen.pk, row.volume, changed_at=self.now)
            self.batch.add(records.volume)
        if specimen.stage in Specimen.OPEN:
            self.open_specimens.append(specimen.pk)
        self.made[row.id] = sample_id, specimen.pk
        return specimen_facts(records, self.stored.register, self.zone)

    def weighing(self, weighing: Weighing) -> Weighing:
        weighing.entered_by_id, weighing.source_import_id = self.actor_id, self.source.pk
        self.batch.add(weighing)
        return weighing

    def reported(self, sample_id: int, row: ReportedFacts) -> ReportedFacts:
        if all(test.key != EXTERNAL for test in self.tests[sample_id]):
            self.test(sample_id, **THEIRS)
        pk, values = next(self.keys[ReportedResult]), ReportedResult.values_of(row)
        result = ReportedResult(pk=pk, sample_id=sample_id, source_import_id=self.source.pk, **values)
        self.batch.add(result)
        self.made[row.id] = sample_id, result.pk
        return result.facts()
