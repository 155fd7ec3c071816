"""What every write shares: a role, a transaction and the laboratory's one lock."""

import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from django.db import OperationalError, connection, transaction

from samples.accounts.models import Role, User
from samples.services.errors import Forbidden

Actor = User | None  # None is the server's command line, which may do anything
_P = ParamSpec("_P")
_R = TypeVar("_R")
CHUNK = 500  # keys in one query
PAUSE_S = 0.12  # between the turns of long work: left to itself, SQLite looks for its lock every 0.1 s
_LOOK_MS = 15
_LOCK_ID = 0x6C6162737973


def chunks(items: Sequence[_R]) -> Iterator[Sequence[_R]]:
    return (items[start : start + CHUNK] for start in range(0, len(items), CHUNK))


def require_role(actor: Any, role: Role) -> None:
    if actor is not None and not actor.has_role(role):
        raise Forbidden(f"This needs the {role.value} role, and yours is {actor.role}.")


def _lock_sqlite(stack: ExitStack) -> None:
    """BEGIN IMMEDIATE is the lock. SQLite looks for it ever more seldom, so it is asked afresh."""
    connection.ensure_connection()
    patience_s = connection.settings_dict["OPTIONS"]["timeout"]
    give_up = time.monotonic() + patience_s
    connection.connection.execute(f"PRAGMA busy_timeout = {_LOOK_MS}")
    try:
        while True:
            try:
                return stack.enter_context(transaction.atomic())
            except OperationalError as error:
                busy = getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY
                if not busy or time.monotonic() > give_up:
                    raise
    finally:
        connection.connection.execute(f"PRAGMA busy_timeout = {1000 * patience_s:.0f}")


def _lock(stack: ExitStack, ahead: Callable[[], None] | None) -> None:
    if connection.vendor == "sqlite":
        _lock_sqlite(stack)
        return
    stack.enter_context(transaction.atomic())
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
    with ExitStack() as stack:
        if connection.in_atomic_block:
            stack.enter_context(transaction.atomic())
        else:
            _lock(stack, ahead)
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
