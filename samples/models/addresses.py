"""The address of a record's page. A list has hundreds, and Django looks each one up afresh."""

from functools import cache

from django.urls import reverse


@cache
def _around(route: str) -> tuple[str, str]:
    before, _, after = reverse(route, args=[0]).rpartition("0")
    return before, after


def address_of(route: str, pk: int) -> str:
    before, after = _around(route)
    return f"{before}{pk}{after}"
