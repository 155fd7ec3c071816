"""What an import changed in earlier records, kept so that undoing it can put them back."""

from decimal import Decimal
from typing import Any

import msgspec
from django.db import models

from samples.faults import Unreadable
from samples.models import Boring, Project, ReportedResult, Sample, Specimen, Test, VolumeMeasurement
from samples.models.fields import ExactDecimal
from samples.services import editing
from samples.services.audit import Change
from samples.services.intake import strata
from samples.soil.facts import Volume

TABLES: dict[str, type[models.Model]] = {
    model.__name__: model for model in (Project, Boring, Sample, Test, Specimen, ReportedResult)
}


class Edit(msgspec.Struct, array_like=True):
    table: str
    pk: int
    sample_id: int | None
    old: dict[str, Any]
    new: dict[str, Any]

    def typed(self, values: dict[str, Any]) -> dict[str, Any]:
        """`old` or `new` as the model holds them, after their trip through JSON."""
        fields = {field.attname: field for field in TABLES[self.table]._meta.concrete_fields}
        return {
            name: Decimal(value)
            if value and isinstance(fields[name], ExactDecimal)
            else fields[name].to_python(value)
            for name, value in values.items()
        }


class VolumeEdit(msgspec.Struct, array_like=True):
    specimen_id: int
    sample_id: int
    old: Volume | None
    new: Volume | None  # None where it was withdrawn
    version: int


class NamedBalance(msgspec.Struct, array_like=True):
    specimen_id: int
    balance_id: int
    weighing_ids: list[int]  # as they were, without it


class Ledger(msgspec.Struct):
    edits: list[Edit] = []
    volumes: list[VolumeEdit] = []
    weighed: set[int] = set()  # earlier specimens that gained a weighing
    named: list[NamedBalance] = []

    def relogged(self) -> set[int]:
        """The borings whose strata it changed."""
        return {edit.pk for edit in self.edits if edit.table == Boring.__name__ and "log" in edit.new}


def read_ledger(content: bytes) -> Ledger:
    try:
        ledger = msgspec.json.decode(content, type=Ledger)
    except (msgspec.DecodeError, UnicodeDecodeError, TypeError) as error:
        raise Unreadable(content, "a list of an import's changes") from error
    # Version 0.1.0 noted here the returns that a file answered, which now follow from the records.
    ledger.edits = [edit for edit in ledger.edits if "returned_for" not in edit.new]
    return ledger


def boring_changes(old: dict[str, Any], new: dict[str, Any]) -> list[Change]:
    """An edit of a boring, for its history."""
    if "log" in new:
        return strata.changes(Boring(**old).strata, Boring(**new).strata)
    return editing.differences(Boring(**old), new)


def volume_record(specimen_id: int, volume: Volume, **more: Any) -> VolumeMeasurement:
    readings = msgspec.structs.asdict(volume) | {"kind": volume.kind.value}
    for name in ("diameters_mm", "heights_mm"):
        readings[name] = [f"{length:f}" for length in readings[name]]
    return VolumeMeasurement(specimen_id=specimen_id, **readings, **more)
