"""A file's changes to the fields of stored records: listed in the report, and noted in the ledger."""

from typing import Any

from django.db.models import Model
from msgspec.structs import replace

from samples.models import Boring, Sample, Specimen, Test
from samples.services import audit, editing
from samples.services.importing import differences
from samples.services.importing.hand_edits import HandEdits
from samples.services.importing.ledger import Edit, Ledger
from samples.services.importing.matching import Matches
from samples.services.importing.omissions import Omissions
from samples.services.importing.origins import Origins
from samples.services.importing.report import Difference, Report
from samples.services.importing.stored import StoredSample

BY_HAND = "It was changed by hand since."
OWN_W = "The sheet's own w"
_GONE = "The file no longer gives it."
_STAYS = "A blank removes nothing. Change it on the {}'s page."


def _only_adds(record: Model, name: str, new: Any) -> bool:
    if isinstance(record, Test) and (new is True or name in ("schedule", "client_name")):
        return True
    return differences.is_blank(getattr(record, name)) or name == "gs_measured"


class Edits:
    def __init__(self, matches: Matches, report: Report, file_name: str, *, keep_missing: bool) -> None:
        self.matches, self.report, self.keep_missing = matches, report, keep_missing
        self.reason = f"Corrected in the file {file_name}"
        self.ledger = Ledger()
        self.versions: dict[tuple[str, int], int] = {}  # of the edited records, as they will be
        self.by_hand = HandEdits()
        self.omissions = Omissions(Origins(matches), self.by_hand)

    def edit(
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
                if self.by_hand.replaced(sample_id or record.pk, record, name, new):
                    self.report.kept.add(Difference(where, what, old, text, BY_HAND))
                    continue
                listed = self.report.filled if _only_adds(record, name, new) else self.report.corrected
                listed.add(Difference(where, what, old, text))
                taken[name] = new
                changes.append((what, old, text))
        self.record(record, sample_id, taken)
        return changes

    def omit_fields(
        self,
        record: Boring | Sample | Specimen,
        sample: StoredSample | None,
        where: str,
        blanks: dict[str, Any],
        why_not: str = "",
        *,
        listed: bool = True,
    ) -> list[audit.Change]:
        """Withdraws those that are corrections. The others stay, and may go unlisted."""
        taken, changes = {}, []
        for name, is_correction in self.omissions.of_fields(record, sample, blanks):
            [(what, old, new)] = editing.differences(record, {name: blanks[name]})
            told = Difference(where, OWN_W if name == "sheet_w" else what, old, new)
            if is_correction and self.withdraws(told, why_not):
                taken[name] = blanks[name]
                changes.append((told.what, old, new))
            elif listed and not is_correction:
                self.keep(told, "sample" if sample else "boring")
        if "gs" in taken:
            taken["gs_measured"] = False
        self.record(record, sample.id if sample else None, taken)
        return changes

    def keep(self, told: Difference, owner: str = "sample") -> None:
        self.report.kept.add(replace(told, note=_STAYS.format(owner)))

    def withdraws(self, told: Difference, why_not: str = "") -> bool:
        """Lists a withdrawal as a correction, unless it is declined or cannot be made."""
        self.report.omitted += not why_not
        taken = not why_not and not self.keep_missing
        listed = self.report.corrected if taken else self.report.kept
        listed.add(replace(told, note=f"{_GONE} {why_not}".rstrip()))
        return taken

    def record(self, record: Model, sample_id: int | None, values: dict[str, Any]) -> None:
        """Changes the record in memory, and notes that in the ledger."""
        if not values:
            return
        fields = [each.attname for each in record._meta.concrete_fields]
        before = {name: getattr(record, name) for name in fields}
        for name, value in values.items():
            setattr(record, name, value)
        if isinstance(record, Sample | Test):
            record.derive()
        elif isinstance(record, Specimen):
            record.can_key = self.matches.can_key(record.can)
        new = {name: getattr(record, name) for name in fields if getattr(record, name) != before[name]}
        if new:
            table, old = type(record).__name__, {name: before[name] for name in new}
            self.ledger.edits.append(Edit(table, record.pk, sample_id, old, new))
            if version := getattr(record, "version", None):
                self.versions[table, record.pk] = version + 1
