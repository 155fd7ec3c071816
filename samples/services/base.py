"""What every write shares: a role, a transaction and the laboratory's one lock."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from django.db import connection, transaction

from samples.accounts.models import Role, User
from samples.services.errors import Forbidden

Actor = User | None  # None is the server's command line, which may do anything
_P = ParamSpec("_P")
_R = TypeVar("_R")
CHUNK = 500  # keys in one query
PAUSE_S = 0.12  # between the turns of long work: a writer that waits for SQLite's lock looks every 0.1 s
_LOCK_ID = 0x6C6162737973


def chunks(items: Sequence[_R]) -> Iterator[Sequence[_R]]:
    return (items[start : start + CHUNK] for start in range(0, len(items), CHUNK))


def require_role(actor: Any, role: Role) -> None:
    if actor is not None and not actor.has_role(role):
        raise Forbidden(f"This needs the {role.value} role, and yours is {actor.role}.")


def _lock(ahead: Callable[[], None] | None) -> None:
    if connection.vendor == "postgresql":
        if ahead:
            ahead()
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_LOCK_ID])


@contextmanager
def writing(ahead: Callable[[], None] | None = None) -> Iterator[None]:
    """Writes take turns on both databases, so what a service reads inside stays true until it commits.

    `ahead` runs in the transaction before the lock is taken, or where there is no such time, not at all.
    It must lock nothing that another write could wait for.
    """
    outermost = not connection.in_atomic_block
    with transaction.atomic():  # on SQLite, BEGIN IMMEDIATE is the lock
        if outermost:
            _lock(ahead)
        yield


def write(role: Role) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """For a keyword-only service with an `actor`. It takes ids and reads its records under the lock."""

    def decorate(service: Callable[_P, _R]) -> Callable[_P, _R]:
        @wraps(service)
        def guarded(*args: _P.args, **kwargs: _P.kwargs) -> _R:
            require_role(kwargs["actor"], role)
            with writing():
                return service(*args, **kwargs)

        return guarded

    return decorate
