"""What people have replaced or entered by hand, which a file must not put back or take away."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Model

from samples.models import AuditEntry
from samples.services.audit import as_text
from samples.services.base import chunks
from samples.services.editing import field_name, label
from samples.soil.entry import typed_number

# Entries hold only their words, which stay here however the pages come to be worded.
_IMPORT_ACTIONS = ("Updated from a file", "Undid an import")
_OLD_LABELS = {
    "Ground level (m)": "boring.ground_level_m",
    "Easting": "boring.easting",
    "Northing": "boring.northing",
    "Reference": "sample.reference",
    "Type": "sample.sample_type",
    "Client's id": "sample.client_id",
    "Ags keys": "sample.ags_keys",
    "Top depth (m)": "sample.top_m",
    "Bottom depth (m)": "sample.bottom_m",
    "Sampled": "sample.sampled_on",
    "Description": "sample.description",
    "USCS symbol": "sample.uscs",
    "Gs": "sample.gs",
    "Gs was measured": "sample.gs_measured",
    "Saturated": "sample.saturated",
    "Can": "specimen.can",
    "Own depth (m)": "specimen.depth_m",
    "Dried on purpose at (°C)": "specimen.chosen_oven_c",
    "Tested by": "specimen.tested_by",
    "Tested on": "specimen.tested_on",
    "Remarks": "specimen.remarks",
    "Purpose": "specimen.purpose",
    "The balance was zeroed on the can": "specimen.net",
    "Volume (cm³)": "volumemeasurement.volume_cm3",
    "Diameters (mm)": "volumemeasurement.diameters_mm",
    "Heights (mm)": "volumemeasurement.heights_mm",
    "Moist mass of the piece (g)": "volumemeasurement.moist_g",
    "Empty ring (g)": "volumemeasurement.ring_g",
    "Ring + wet soil (g)": "volumemeasurement.ring_wet_g",
}


def _value(text: str) -> object:
    """Equal for 2.7 and 2.70."""
    number = typed_number(text)
    return text if number is None else number


class HandEdits:
    def __init__(self) -> None:
        self._replaced: set[tuple[int, str, object]] = set()
        self._entered: set[tuple[int, str, object]] = set()  # by label, and by field where that is known

    def read(self, owner: type[Model], ids: Sequence[int]) -> None:
        """The histories of these samples or borings, in place of those read before."""
        self._replaced.clear()
        self._entered.clear()
        for part in chunks(ids):
            entries = AuditEntry.objects.filter(record_type=owner.__name__.lower(), record_id__in=part)
            for pk, action, changes, replaced in entries.values_list(
                "record_id", "action", "changes", "replaced"
            ):
                if action in _IMPORT_ACTIONS:
                    continue
                for what, _, new in changes:
                    self._entered.update(
                        (pk, key, _value(new)) for key in (what, _OLD_LABELS.get(what, what))
                    )
                if replaced is None:
                    replaced = [(_OLD_LABELS.get(what), old) for what, old, _ in changes if old]
                self._replaced.update((pk, field, _value(old)) for field, old in replaced or ())

    def replaced(self, owner_id: int, record: Model, name: str, value: Any) -> bool:
        """`owner_id` is the sample or boring in whose history the record stands."""
        return self.has_replaced(owner_id, field_name(record, name), as_text(value))

    def has_replaced(self, owner_id: int, field: str, text: str) -> bool:
        return (owner_id, field, _value(text)) in self._replaced

    def all_replaced(self, owner_id: int) -> list[tuple[str, str]]:
        """Each field with its old value."""
        return [(field, str(old)) for pk, field, old in self._replaced if pk == owner_id]

    def entered(self, owner_id: int, record: Model, name: str) -> bool:
        """Whether a person typed the value that the record has now."""
        text = as_text(getattr(record, name))
        keys = (label(record, name), field_name(record, name))
        return bool(text) and any((owner_id, key, _value(text)) in self._entered for key in keys)
