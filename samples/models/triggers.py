"""Makes the database itself refuse to change or delete the permanent records."""

from django.db.backends.base.base import BaseDatabaseWrapper

PERMANENT_TABLES = tuple(
    f"samples_{name}"
    for name in (
        "weighing",
        "registeredtare",
        "auditentry",
        "acceptedwarning",
        "returnnote",
        "returnanswer",
        "contribution",
        "formername",
        "approval",
        "reopening",
        "issuedreport",
        "reportline",
        "acceptedtest",
        "approvedtest",
        "reopenedtest",
        "issuedtest",
        "issuedjob",
        "issuedboring",
        "issuedsource",
    )
)
_MESSAGE = "this record is permanent: it cannot be changed or deleted"
_POSTGRESQL_FUNCTION = f"""
    CREATE OR REPLACE FUNCTION labsys_permanent() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN RAISE EXCEPTION '{_MESSAGE}' USING ERRCODE = '23000'; END $$
"""


def _triggers(connection: BaseDatabaseWrapper) -> dict[str, tuple[str, str]]:
    """The table and event of each trigger, by name."""
    events = ("update", "delete") if connection.vendor == "sqlite" else ("update", "delete", "truncate")
    tables = set(connection.introspection.table_names()).intersection(PERMANENT_TABLES)
    return {f"{table}_no_{event}": (table, event) for table in sorted(tables) for event in events}


def missing(connection: BaseDatabaseWrapper) -> list[str]:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        else:
            cursor.execute("SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D'")
        present = {name for (name,) in cursor.fetchall()}
    return [name for name in _triggers(connection) if name not in present]


def install(connection: BaseDatabaseWrapper) -> None:
    triggers = _triggers(connection)
    with connection.cursor() as cursor:
        for name in missing(connection):
            table, event = triggers[name]
            if connection.vendor == "sqlite":
                action = f"BEGIN SELECT RAISE(ABORT, '{_MESSAGE}'); END"
            else:
                cursor.execute(_POSTGRESQL_FUNCTION)
                cursor.execute(f"DROP TRIGGER IF EXISTS {name} ON {table}")
                action = "FOR EACH STATEMENT EXECUTE FUNCTION labsys_permanent()"
            cursor.execute(f"CREATE TRIGGER {name} BEFORE {event} ON {table} {action}")


def drop(connection: BaseDatabaseWrapper) -> None:
    """Only for replacing the whole database's contents or schema."""
    with connection.cursor() as cursor:
        for name, (table, _) in _triggers(connection).items():
            on_table = "" if connection.vendor == "sqlite" else f" ON {table}"
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}{on_table}")
