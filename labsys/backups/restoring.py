"""Loading a backup: all of it or none, into either database, from this version or an earlier one."""

import base64
import zipfile
from collections.abc import Callable, Iterator
from typing import IO, Any

import msgspec
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, DataError, IntegrityError, connection, connections
from django.db.backends.utils import CursorWrapper
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import BinaryField, Field, JSONField, Model
from tqdm import tqdm

from labsys import schema
from labsys.backups import archive

_BATCH_BYTES = 1 << 20
_WRITTEN_AS_TEXT = {"DateField", "DateTimeField", "TimeField", "DurationField", "DecimalField", "UUIDField"}
# These have rows before anyone has entered anything.
_FILLED_FROM_THE_START = {"samples.lab", "samples.method"}


def holds_data() -> bool:
    migrations = schema.applied()
    schema.refuse_newer(migrations, "The database")
    models = archive.kept_models(schema.models_at(migrations)) if migrations else {}
    return any(m._base_manager.exists() for name, m in models.items() if name not in _FILLED_FROM_THE_START)


def _drop_tables() -> None:
    migrations = schema.applied()
    if not migrations:
        return
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for model in archive.all_models(schema.models_at(migrations)):
            cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(model._meta.db_table)}{cascade}")
    MigrationRecorder(connection).migration_qs.filter(app__in=schema.OUR_APPS).delete()


def _converter(field: Field) -> Callable[[Any], Any] | None:
    """How a value from the file becomes one for this database, unless it already is."""
    database = connections[DEFAULT_DB_ALIAS]  # looking through the proxy for every value is slow
    if isinstance(field, JSONField):
        return lambda value: (
            None if value is None and field.null else field.get_db_prep_value(value, database)
        )
    if isinstance(field, BinaryField):
        return lambda value: None if value is None else base64.b64decode(value)
    if (field.target_field if field.is_relation else field).get_internal_type() in _WRITTEN_AS_TEXT:  # type: ignore[attr-defined]
        return lambda value: field.get_db_prep_save(field.to_python(value), database)
    return None


def _batches(stream: IO[bytes], fields: list[Field]) -> Iterator[list[list[Any]]]:
    converters = [(place, convert) for place, field in enumerate(fields) if (convert := _converter(field))]
    while rows := [msgspec.json.decode(line) for line in stream.readlines(_BATCH_BYTES)]:
        for row in rows:
            for place, convert in converters:
                row[place] = convert(row[place])
        yield rows


def _insert(cursor: CursorWrapper, target: str, rows: list[list[Any]]) -> None:
    if connection.vendor == "sqlite":
        cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(rows[0]))})", rows)
        return
    with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)


def _load_table(source: zipfile.ZipFile, table: archive.Table, model: type[Model], progress: tqdm) -> None:
    # Plain SQL, so that no default or automatic time stamp replaces what was recorded.
    fields = [archive.stored_fields(model)[column] for column in table.columns]
    quote = connection.ops.quote_name
    name, columns = quote(model._meta.db_table), ", ".join(quote(str(field.column)) for field in fields)
    with connection.cursor() as cursor, source.open(archive.member(table.model)) as stream:
        cursor.execute(f"DELETE FROM {name}")  # rows that a migration put there
        for rows in _batches(stream, fields):
            _insert(cursor, f"{name} ({columns})", rows)
            progress.update(len(rows))
    if model._base_manager.count() != table.rows:
        raise archive.Damaged(source.filename, f"{table.model} should have {table.rows} records")


def load(source: zipfile.ZipFile, manifest: archive.Manifest) -> None:
    """Replace everything in the database with the backup. Call inside `schema.changing()`."""
    _drop_tables()
    schema.migrate_to(manifest.migrations)
    models = archive.kept_models(schema.models_at(manifest.migrations))
    bar = tqdm(total=manifest.rows, desc="Restoring", unit=" records", disable=None, delay=1, leave=False)
    try:
        with bar:
            for table in manifest.tables:
                _load_table(source, table, models[table.model], bar)
        connection.check_constraints()
    except (IntegrityError, DataError) as error:
        raise archive.Damaged(source.filename, str(error).strip()) from None
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
        if connection.vendor == "postgresql":  # until it has statistics, it plans as for empty tables
            for model in models.values():
                cursor.execute(f"ANALYZE {connection.ops.quote_name(model._meta.db_table)}")
    schema.migrate_to_latest()
