"""Writes many records with the lock held only briefly.

Keys are reserved first, so records can name each other before they exist. The records then go into
temporary tables, which needs no lock, and one statement for each table moves them into place.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from functools import cache, lru_cache
from itertools import count
from operator import attrgetter
from typing import Any

from django.db import DatabaseError, connection, models

from samples.models.base import Editable
from samples.models.fields import ExactDecimal
from samples.services.base import writing

Table = type[models.Model]
Keys = Mapping[Table, Iterator[int]]
_BUFFERED = 5000
_WORTH_COPYING = 20  # rows, from which PostgreSQL's COPY is quicker than its INSERT
_TRIAL_KEYS = 2**62


def reserve_keys(counts: Mapping[Table, int]) -> Keys:
    keys: dict[Table, Iterator[int]] = {}
    if not any(counts.values()):
        return keys
    with writing(), connection.cursor() as cursor:
        for model, wanted in counts.items():
            if not wanted:
                continue
            table = model._meta.db_table
            if connection.vendor == "sqlite":
                cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [table])
                [last] = cursor.fetchone() or [0]
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last + wanted])
            else:
                sequence = "pg_get_serial_sequence(%s, 'id')"
                cursor.execute(
                    f"SELECT setval({sequence}, nextval({sequence}) + %s)", [table, table, wanted - 1]
                )
                last = cursor.fetchone()[0] - wanted
            keys[model] = iter(range(last + 1, last + 1 + wanted))
    return keys


def trial_keys() -> Keys:
    """For records that will not be stored."""
    return defaultdict(lambda: count(_TRIAL_KEYS))


def _adapter(field: models.Field) -> Callable[[Any], Any] | None:
    """None for a value that the database takes as it is."""
    if isinstance(field, ExactDecimal):
        return "{:f}".format
    if isinstance(field, models.JSONField):
        return lambda value: json.dumps(value) if value else "[]"
    if isinstance(field, models.DateField):
        return lru_cache(1000)(lambda value: field.get_db_prep_save(value, connection))
    return None


class _Columns:
    def __init__(self, model: Table, names: Sequence[str]) -> None:
        by_name = {field.attname: field for field in model._meta.concrete_fields}
        fields = [by_name[name] for name in names]
        self.table = model._meta.db_table
        self.names = [f'"{field.column}"' for field in fields]
        self.read = attrgetter(*names)
        self._adapters = [(at, adapter) for at, field in enumerate(fields) if (adapter := _adapter(field))]

    def row(self, values: Iterable[Any]) -> list[Any]:
        row = list(values)
        for at, adapt in self._adapters:
            if row[at] is not None:
                row[at] = adapt(row[at])
        return row


_columns = cache(_Columns)


def update(model: Table, changes: Mapping[int, Mapping[str, Any]]) -> None:
    """By key, each with the same fields. Much quicker than a query set's update() for each."""
    if changes:
        columns = _columns(model, tuple(next(iter(changes.values()))))
        _update(model, columns, [[*columns.row(values.values()), pk] for pk, values in changes.items()])


def _update(model: Table, columns: _Columns, rows: list[list[Any]]) -> None:
    settings = ", ".join(f"{name} = %s" for name in columns.names)
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {columns.table} SET {settings} WHERE {model._meta.pk.column} = %s", rows)


def _columns_of(record: models.Model) -> _Columns:
    fields = [field for field in record._meta.concrete_fields if record.pk or not field.primary_key]
    return _columns(type(record), tuple(field.attname for field in fields))


def insert(records: Sequence[models.Model]) -> None:
    """Of one table, in order. They either all have their keys, or none has and none is told its own."""
    if records:
        columns = _columns_of(records[0])
        _insert(columns.table, columns, [columns.row(columns.read(record)) for record in records])


def _insert(table: str, columns: _Columns, rows: list[list[Any]]) -> None:
    into = f"{table} ({', '.join(columns.names)})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql" and len(rows) >= _WORTH_COPYING:
            with connection.wrap_database_errors, cursor.copy(f"COPY {into} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(f"INSERT INTO {into} VALUES ({', '.join(['%s'] * len(columns.names))})", rows)


def _change_time(model: Table) -> datetime | None:
    """Records are staged long before they are stored, and "changed since" needs the time of storing."""
    return model.change_time() if issubclass(model, Editable) else None


class Batch:
    """Takes new records and changes to old ones. This one forgets them, as a dry run needs."""

    def add(self, record: models.Model) -> None:
        pass

    def change(self, model: Table, pk: int, values: Mapping[str, Any]) -> None:
        pass


class StagedBatch(Batch):
    def __init__(self) -> None:
        self._new: dict[Table, tuple[_Columns, list[list[Any]]]] = {}
        self._changes: dict[tuple[Table, tuple[str, ...]], list[list[Any]]] = defaultdict(list)
        self._written: dict[Table, str] = {}  # which of its new rows are in place, as SQL

    def add(self, record: models.Model) -> None:
        """The records of one table either all have their keys, or none has."""
        columns, rows = self._new.get(type(record)) or self._begin(record)
        rows.append(columns.row(columns.read(record)))
        if len(rows) == _BUFFERED:
            _stage(columns, rows)

    def change(self, model: Table, pk: int, values: Mapping[str, Any]) -> None:
        names = tuple(values)
        self._changes[model, names].append([*_columns(model, names).row(values.values()), pk])

    def _begin(self, record: models.Model) -> tuple[_Columns, list[list[Any]]]:
        columns = _columns_of(record)
        with connection.cursor() as cursor:
            cursor.execute(f"DROP TABLE IF EXISTS new_{columns.table}")
            cursor.execute(
                f"CREATE TEMPORARY TABLE new_{columns.table} AS "
                f"SELECT {', '.join(columns.names)} FROM {columns.table} LIMIT 0"
            )
        return self._new.setdefault(type(record), (columns, []))

    def finish(self) -> None:
        """The last of the work that needs no lock."""
        for columns, rows in self._new.values():
            _stage(columns, rows)

    def write(self, first: Sequence[Table] = ()) -> None:
        """Under the lock. Foreign keys are checked at the commit, so the order bears only on speed."""
        self.finish()
        for (model, names), rows in self._changes.items():
            if "changed_at" in names:
                at = names.index("changed_at")
                now = connection.ops.adapt_datetimefield_value(_change_time(model))
                for row in rows:
                    row[at] = now
            _update(model, _columns(model, names), rows)
        for model in dict.fromkeys((*filter(self._new.__contains__, first), *self._new)):
            self._write_new(model, _change_time(model), f"NOT ({self._written.get(model, 'FALSE')})")

    def _write_new(self, model: Table, changed_at: datetime | None, which: str) -> None:
        columns, _ = self._new[model]
        names_sql = ", ".join(columns.names)
        values_sql = names_sql.replace('"changed_at"', "%s")
        # In the order of adding: a specimen's weighings are told apart by their keys.
        order = "rowid" if connection.vendor == "sqlite" else "ctid"
        with connection.cursor() as cursor:
            cursor.execute(
                f"INSERT INTO {columns.table} ({names_sql}) "
                f"SELECT {values_sql} FROM new_{columns.table} WHERE {which} ORDER BY {order}",
                [connection.ops.adapt_datetimefield_value(changed_at)] if issubclass(model, Editable) else [],
            )
        self._written[model] = which

    def close(self) -> None:
        # After a fault of the database this fails too; the tables then go with the connection.
        with suppress(DatabaseError), connection.cursor() as cursor:
            for columns, _ in self._new.values():
                cursor.execute(f"DROP TABLE IF EXISTS new_{columns.table}")


def _stage(columns: _Columns, rows: list[list[Any]]) -> None:
    if not rows:
        return
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            # Unlike Django's transactions, a bare savepoint takes no lock on the laboratory's file.
            cursor.execute("SAVEPOINT staging")
            try:
                _insert(f"new_{columns.table}", columns, rows)
            finally:
                if connection.connection.in_transaction:
                    cursor.execute("RELEASE staging")
    else:
        _insert(f"new_{columns.table}", columns, rows)
    rows.clear()
