"""Which import gave a stored value, and how that file was read."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

import msgspec

from samples.formats.reading import Column, Meaning
from samples.models import Boring, Import, Sample, Specimen
from samples.services.importing.ledger import Edit, read_ledger
from samples.services.importing.matching import Matches
from samples.services.importing.stored import StoredSample
from samples.soil.entry import typed_number
from samples.soil.facts import Volume

# Read back from the notes of earlier imports, so these words must stay.
ASSUMED_GS = "Gs is assumed to be {} where the file gives none."
ASSUMED_SATURATED = "Samples are taken as saturated unless the file says otherwise."
_MASSES = frozenset({Meaning.WET, Meaning.DRY, Meaning.WET_NET, Meaning.DRY_NET})


def _kind(columns: Iterable[Column]) -> tuple[bool, bool, bool]:
    """A list of samples, a sheet of masses, an export of ours and an AGS4 file each tell only their part."""
    meanings = {column.meaning for column in columns}
    return bool(meanings), bool(meanings & _MASSES), Meaning.SOURCE in meanings


class _Earlier(NamedTuple):
    same_kind: bool
    set_aside: set[Meaning | None]  # what its columns meant that the person has now chosen to read otherwise
    notes: list[str]


class Origins:
    """Reads the project's earlier imports only when asked about them."""

    def __init__(self, matches: Matches) -> None:
        self.matches, self.stored = matches, matches.stored
        self._paired = set(matches.specimens.values())
        self._read: dict[int, _Earlier] = {}
        self._makers: dict[int, dict[int | None, bool]] = {}

    def _earlier(self, import_id: int) -> _Earlier:
        if import_id not in self._read:
            found = Import.objects.values_list("reading__columns", "reading__notes").get(pk=import_id)
            columns, reading = msgspec.convert(found[0] or [], list[Column]), self.matches.reading
            now = {each.key: each.meaning for each in reading.columns if each.key in reading.chosen}
            set_aside = {each.meaning for each in columns if now.get(each.key, each.meaning) != each.meaning}
            same_kind = _kind(columns) == _kind(reading.columns)
            self._read[import_id] = _Earlier(same_kind, set_aside, found[1] or [])
        return self._read[import_id]

    def _made_specimens_of(self, sample: StoredSample) -> dict[int | None, bool]:
        """The imports that did, and whether this file has a row for any of those specimens."""
        if sample.id not in self._makers:
            found = self._makers[sample.id] = {}
            for specimen in sample.specimens:
                found[specimen.import_id] = found.get(specimen.import_id, False) or specimen in self._paired
        return self._makers[sample.id]

    def is_related(self, import_id: int | None, sample: StoredSample | None) -> bool:
        """Whether that file was of this one's kind, and not about other specimens of the sample."""
        if import_id is None or import_id not in self.stored.imports or self.stored.is_undone(import_id):
            return False
        same_specimens = not sample or self._made_specimens_of(sample).get(import_id, True)
        return same_specimens and self._earlier(import_id).same_kind

    def is_set_aside(self, import_id: int | None, meanings: Iterable[Meaning]) -> bool:
        """Whether the person has set that import's column to “Not used”, or to another meaning."""
        return import_id is not None and not self._earlier(import_id).set_aside.isdisjoint(meanings)

    def was_assumed(self, import_id: int, name: str, value: object) -> bool:
        """Whether it was chosen for that import, and so was never the file's."""
        notes = self._earlier(import_id).notes
        if name == "gs" and isinstance(value, Decimal):
            start, end = ASSUMED_GS.split("{}")
            return any(typed_number(note.removeprefix(start).removesuffix(end)) == value for note in notes)
        return name == "saturated" and ASSUMED_SATURATED in notes

    @cached_property
    def _changes(self) -> tuple[dict[tuple[str, int, str], tuple[int, Edit]], dict[int, tuple[int, Any]]]:
        """The last import to change each field, and each volume."""
        fields, volumes = {}, {}
        standing = self.stored.project.imports.filter(undone_at=None).order_by("id")
        for pk, edits in standing.values_list("pk", "edits").iterator(20):
            ledger = read_ledger(bytes(edits))
            for edit in ledger.edits:
                fields.update({(edit.table, edit.pk, name): (pk, edit) for name in edit.new})
            volumes.update({each.specimen_id: (pk, each.new) for each in ledger.volumes})
        return fields, volumes

    def of_field(self, record: Boring | Sample | Specimen, name: str) -> int | None:
        """Unless a person has typed the value since, which only the history knows."""
        if last := self._changes[0].get((type(record).__name__, record.pk, name)):
            import_id, edit = last
            return import_id if edit.typed(edit.new)[name] == getattr(record, name) else None
        return record.source_import_id

    def of_volume(self, specimen: Specimen, volume: Volume) -> int | None:
        import_id, given = self._changes[1].get(specimen.pk, (specimen.source_import_id, volume))
        return import_id if given == volume else None
