"""Stored values that a file gave, and that the row in hand lacks.

They stay, and are only listed. Two kinds are corrections: a further dry mass that decides w and that a
complete row lacks, and a value behind a result whose column the person has set aside.
"""

from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import Any, NamedTuple

from msgspec.structs import replace

from samples.formats.reading import Meaning
from samples.models import Boring, ReportedResult, Sample, Specimen, Weighing
from samples.models.specimens import standing
from samples.services.facts import SpecimenRecords
from samples.services.importing.differences import (
    NAMES,
    OF_BORINGS,
    OF_READINGS,
    OF_SAMPLES,
    OF_SPECIMENS,
    is_blank,
    specimen_differences,
)
from samples.services.importing.hand_edits import HandEdits
from samples.services.importing.mass_changes import mass_changes, not_given
from samples.services.importing.origins import Origins
from samples.services.importing.stored import StoredSample
from samples.soil.dossier import BoringFacts
from samples.soil.facts import Mass, Purpose, SampleFacts, Saturation, SpecimenFacts
from samples.soil.flags import Code
from samples.soil.phases import specimen_w
from samples.soil.wording import counted, some_of

Kind = Weighing.Kind
# The columns of the values that a result can rest on.
_COLUMN_OF = {
    "gs": Meaning.GS,
    "saturated": Meaning.SATURATED,
    "purpose": Meaning.PURPOSE,
    "depth_m": Meaning.SPECIMEN_DEPTH,
    "sheet_w": Meaning.W,
    "blows": Meaning.BLOWS,
    "penetration_mm": Meaning.PENETRATION,
    "factor": Meaning.FACTOR,
}
_OF_VOLUMES = (Meaning.VOLUME, Meaning.DIAMETER, Meaning.HEIGHT, Meaning.RING, Meaning.RING_WET)
_OF_DRIES = (Meaning.DRY, Meaning.DRY_NET)


class Omission(NamedTuple):
    name: str
    is_correction: bool


def _blanks(given: object, stored: object, names: Iterable[str]) -> dict[str, Any]:
    values = ((name, getattr(given, name)) for name in names)
    return {name: new for name, new in values if is_blank(new) and not is_blank(getattr(stored, name))}


def boring_blanks(given: BoringFacts, stored: Boring) -> dict[str, Any]:
    return _blanks(given, stored, OF_BORINGS)


def sample_blanks(given: SampleFacts, stored: SampleFacts) -> dict[str, Any]:
    """What the file lacks, wherever it came from, by the fields of Sample."""
    found = _blanks(given, stored, (*NAMES, *OF_SAMPLES))
    if stored.gs_from_project:
        found.pop("gs", None)
    if stored.gs_measured and not given.gs_measured and given.gs == stored.gs:
        found["gs_measured"] = False
    if stored.saturation is Saturation.STATED and not given.saturation:
        found["saturated"] = None
    return found


def specimen_blanks(given: SpecimenFacts, stored: SpecimenFacts) -> dict[str, Any]:
    found = _blanks(given, stored, (*OF_SPECIMENS, "sheet_w"))
    replaced = specimen_differences(given, stored) if stored.for_limit else ()
    found |= _blanks(given, stored, (name for name in OF_READINGS if name not in replaced))
    if given.purpose is Purpose.NATURAL and stored.purpose is not Purpose.NATURAL:
        found["purpose"] = Purpose.NATURAL.value
    return found


def lacks_something(given: SpecimenFacts, stored: SpecimenFacts) -> bool:
    return not stored.void_reason and bool(
        (stored.tare and not given.tare and not stored.tare_from_register)
        or (stored.wet and not given.wet)
        or len(given.dries) < len(stored.dries)
        or (stored.volume and not given.volume)
        or specimen_blanks(given, stored)
    )


def _result_rests_on(name: str, sample: StoredSample) -> bool:
    assessment = sample.assessment
    if name == "sheet_w":
        return any(flag.code is Code.SHEET_DIFFERS for flag in assessment.all_flags())
    phases = [assessment.phases, *(result.phases for _, result in assessment.by_specimen())]
    return any((each.e if name in ("gs", "saturated") else each.w) is not None for each in phases)


class Omissions:
    """What a person entered, and what a file about something else brought, is none."""

    def __init__(self, origins: Origins, by_hand: HandEdits) -> None:
        self.origins, self.by_hand = origins, by_hand

    def only_completes(self, row: SpecimenFacts, records: SpecimenRecords) -> bool:
        """As a weigh-out sheet does, the first time or again. Nobody expects it to repeat the rest."""
        if changes := list(mass_changes(row, records.weighings, self.origins.stored.is_undone)):
            return not any(change.old and change.old.text for change in changes)
        last = row.dry or row.wet
        if not last or (row.wet and row.tare_g is not None):
            return False
        return any(
            each.grams == last.grams and each.source_import_id != records.specimen.source_import_id
            for each in standing(records.weighings)
        )

    def of_fields(
        self, record: Boring | Sample | Specimen, sample: StoredSample | None, blanks: Iterable[str]
    ) -> Iterator[Omission]:
        for name in blanks:
            value = getattr(record, name)
            if is_blank(value) or self.by_hand.entered(sample.id if sample else record.pk, record, name):
                continue
            origin = self.origins.of_field(record, name)
            if origin is None or not self.origins.is_related(origin, sample):
                continue
            measured = name == "gs" and getattr(record, "gs_measured", False)
            if measured or not self.origins.was_assumed(origin, name, value):
                set_aside = name in _COLUMN_OF and self.origins.is_set_aside(origin, [_COLUMN_OF[name]])
                yield Omission(name, bool(set_aside and sample and _result_rests_on(name, sample)))

    def _from_files(self, row: SpecimenFacts, records: SpecimenRecords) -> dict[Weighing, int]:
        """The weighings that the row lacks, each with the import that gave it."""
        lacking = not_given(row, records.weighings, self.origins.stored.is_undone)
        return {old: origin for old, origin in lacking if origin and old.source != Weighing.Source.REGISTER}

    def of_masses(self, row: SpecimenFacts, records: SpecimenRecords, sample: StoredSample) -> list[Weighing]:
        lacking = self._from_files(row, records)
        return [old for old, origin in lacking.items() if self.origins.is_related(origin, sample)]

    def is_tare_set_aside(self, row: SpecimenFacts, records: SpecimenRecords) -> bool:
        tares = (origin for old, origin in self._from_files(row, records).items() if old.kind == Kind.TARE)
        return self.origins.is_set_aside(next(tares, None), [Meaning.TARE])

    def dries_to_withdraw(
        self, row: SpecimenFacts, stored: SpecimenFacts, records: SpecimenRecords
    ) -> list[Weighing]:
        lacking = self._from_files(row, records)
        dries = [each for each in standing(records.weighings) if each.kind == Kind.DRY]
        if records.specimen.net != stored.net:  # masses with the can must not stay among net ones
            return [each for each in dries if each in lacking]
        further = list(takewhile(lambda each: each in lacking, reversed(dries)))[::-1]
        if not further or not row.dry or len(further) == len(dries):
            return []
        before = dries[-len(further) - 1]
        by_hand = before.source_import_id is None and before.grams != row.dry_g
        last = Mass(before.text, before.grams) if by_hand else row.dry
        left = replace(stored, tare=row.tare or stored.tare, wet=row.wet or stored.wet, dries=(last,))
        if last.grams == stored.dry_g or specimen_w(left) is None:
            return []
        own = replace(row, tare=stored.tare) if stored.tare_from_register and not row.tare else row
        set_aside = self.origins.is_set_aside(lacking[further[-1]], _OF_DRIES)
        return further if set_aside or specimen_w(own) is not None else []

    def of_volume(
        self, row: SpecimenFacts, records: SpecimenRecords, sample: StoredSample
    ) -> Omission | None:
        volume = records.volume
        if row.volume or not volume:
            return None
        if any(self.by_hand.entered(sample.id, volume, name) for name in volume.READINGS):
            return None
        origin = self.origins.of_volume(records.specimen, volume.facts())
        if not self.origins.is_related(origin, sample):
            return None
        return Omission("Volume", self.origins.is_set_aside(origin, _OF_VOLUMES))

    def of_specimens(self, reported: Iterable[int]) -> str:
        """A warning. A file may hold only some of its rows, so specimens are never voided for being absent.

        `reported` are the stored results that the file has rows for.
        """
        names = list(self._absent(set(reported)))
        if not names:
            return ""
        return (
            f"This file lacks {counted(len(names), 'specimen')} that an earlier import of it brought: "
            f"{some_of(names)}. They stay, and still count. "
            "To take them back, void them or undo that import."
        )

    def _absent(self, reported: set[int]) -> Iterator[str]:
        matches, stored = self.origins.matches, self.origins.stored
        if not matches.samples and not matches.specimens:
            return
        results = ReportedResult.objects.filter(sample__project=stored.project, void_reason="")
        sources = dict(results.values_list("pk", "source_import"))
        paired = set(matches.specimens.values())
        related = {each.import_id for each in paired} | {sources.get(pk) for pk in reported}
        related |= {pk for pk, earlier in stored.imports.items() if earlier.sha256 == matches.sha256}
        related.discard(None)
        for sample in stored.samples.values():
            if sample.state == Sample.State.RETIRED:
                continue
            for each in sample.specimens:
                if each.import_id in related and each not in paired and not each.facts.void_reason:
                    yield f"{matches.label(sample.facts)} in can {each.facts.can}".removesuffix(" in can ")
            for result in sample.facts.reported:
                if sources.get(result.id) in related and result.id not in reported:
                    yield matches.label(sample.facts)
