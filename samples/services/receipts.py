"""Makes a request safe to send twice."""

import hashlib
import json
from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet

from samples.models import Receipt
from samples.models.prepared import Prepared
from samples.services.base import writing
from samples.services.editing import check_text
from samples.services.errors import Conflict

KEY_LENGTH = 200


@Prepared
def _receipt(key: str) -> QuerySet[Receipt]:
    return Receipt.objects.filter(key=key)


def once(*, key: str, request: Any, work: Callable[[], Any]) -> tuple[Any, bool]:
    """The outcome of `work`, which must be JSON, and whether it is an earlier sending's."""
    check_text(key, "key", KEY_LENGTH)
    fingerprint = hashlib.sha256(json.dumps(request, sort_keys=True, default=str).encode()).hexdigest()
    with writing():
        if receipt := _receipt.first(key):
            if receipt.fingerprint != fingerprint:
                raise Conflict(
                    "This entry was already saved, with other values. Correct the saved one.", field="key"
                )
            return receipt.outcome, True
        outcome = work()
        Receipt.objects.create(key=key, fingerprint=fingerprint, outcome=outcome)
        return outcome, False
