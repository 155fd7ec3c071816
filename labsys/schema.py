"""Which version of the tables a database holds, and changing that safely."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from django.apps.registry import Apps
from django.core.management import CommandError
from django.core.management.sql import emit_post_migrate_signal, emit_pre_migrate_signal
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

OUR_APPS = ("accounts", "samples")
Migration = tuple[str, str]
_SCHEMA_LOCK = int.from_bytes(b"labsys")


class NewerData(CommandError):
    def __init__(self, what: str) -> None:
        super().__init__(
            f"{what} comes from a newer version of labsys, and was left as it is. Upgrade labsys to open it."
        )


def applied() -> list[Migration]:
    """Our own migrations that the database has had."""
    return sorted(key for key in MigrationRecorder(connection).applied_migrations() if key[0] in OUR_APPS)


def refuse_newer(migrations: Iterable[Migration], what: str) -> None:
    if not set(migrations) <= set(MigrationLoader(None).disk_migrations):
        raise NewerData(what)


def models_at(migrations: list[Migration]) -> Apps:
    """The models as they were after these migrations."""
    apps: Apps = MigrationLoader(None).graph.make_state(nodes=migrations).apps
    return apps


def pending() -> Sequence[object]:
    executor = MigrationExecutor(connection)
    return executor.migration_plan(executor.loader.graph.leaf_nodes())


@contextmanager
def changing() -> Iterator[None]:
    """One transaction for a whole change of tables, which one process at a time can hold."""
    # SQLite can change tables inside a transaction only if foreign keys were switched off before it.
    with connection.constraint_checks_disabled(), transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_SCHEMA_LOCK])
        yield


def _settle_constraints(action: str, *_: object) -> None:
    # PostgreSQL will not alter a table while checks of rows written by an earlier migration are pending.
    if action == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()


def migrate_to(migrations: list[Migration]) -> None:
    MigrationExecutor(connection, _settle_constraints).migrate(list(migrations))


def migrate_to_latest() -> None:
    emit_pre_migrate_signal(0, False, connection.alias, plan=pending())
    migrate_to(MigrationLoader(None).graph.leaf_nodes())
    emit_post_migrate_signal(0, False, connection.alias)
