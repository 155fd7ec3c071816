"""What cans, balances and ovens were called before. Specimens and approvals keep the name of their day."""

from collections import defaultdict

from samples.models import AuditEntry, Balance, Container, Mould, Oven

_NAMED_BY = {
    Container: ("can", "number"),
    Balance: ("balance", "name"),
    Oven: ("oven", "name"),
    Mould: ("mould", "number"),
}


def former_names(table: type[Container | Balance | Mould | Oven]) -> dict[int, set[str]]:
    noun, label = _NAMED_BY[table]
    found: dict[int, set[str]] = defaultdict(set)
    entries = AuditEntry.objects.filter(record_type=table._meta.model_name, action=f"Changed the {noun}")
    for pk, changes in entries.values_list("record_id", "changes"):
        found[pk].update(old for what, old, _ in changes if what.lower() == label)
    return found
