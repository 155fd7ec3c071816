"""Finds the stored values that can no longer be read. No database notices a byte changed inside one."""

import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from django.db import DatabaseError, connection, models

from samples import faults
from samples.models import Result, Sample, fields
from samples.models.results import decode
from samples.services.base import writing
from samples.services.importing.ledger import read_ledger
from samples.services.refresh import refresh

_Reader = Callable[[Any], object]
_ENCODED: dict[tuple[str, str], _Reader] = {
    ("samples.result", "body"): decode,
    ("samples.approval", "snapshot"): decode,
    ("samples.import", "edits"): read_ledger,
}
_READERS: dict[str, _Reader] = {
    "DateTimeField": fields.stored_moment,
    "DateField": fields.stored_day,
    "JSONField": json.loads,
}
_NAMES = ("code", "reference", "name", "number", "username", "can")
_BORINGS = "samples_project p JOIN samples_boring b ON b.project_id = p.id"
_SAMPLES = f"SELECT p.code, b.name, s.reference FROM {_BORINGS} JOIN samples_sample s ON s.boring_id = b.id"
# In SQL, since these may be damaged too.
_PLACES = {
    "specimen_id": f"{_SAMPLES} JOIN samples_specimen t ON t.sample_id = s.id WHERE t.id = %s",
    "sample_id": f"{_SAMPLES} WHERE s.id = %s",
    "boring_id": f"SELECT p.code, b.name FROM {_BORINGS} WHERE b.id = %s",
}
_ROWS = 200
_QUOTED = 40


class _Fault(NamedTuple):
    row: dict[str, Any]
    column: str
    words: str


def _is_file(field: models.Field) -> bool:
    return (
        isinstance(field, models.BinaryField) and (field.model._meta.label_lower, field.name) not in _ENCODED
    )


def _reader(field: models.Field) -> _Reader:
    if isinstance(field, fields.ExactDecimal):
        return fields.stored_decimal
    if encoded := _ENCODED.get((field.model._meta.label_lower, field.name)):
        return encoded
    kind = field.get_internal_type()
    if kind in _READERS and connection.vendor == "sqlite":  # PostgreSQL does not keep them as text
        return _READERS[kind]
    return int if field.is_relation or kind.endswith(("IntegerField", "BooleanField")) else str


def _reader_of_choices(field: models.Field) -> _Reader:
    if field.name == "time_zone":
        return ZoneInfo
    if field.choices and isinstance(field, models.CharField):
        return ["", *(value for value, _ in field.flatchoices)].index
    return _reader(field)


def _fault(value: object, read: _Reader) -> str | None:
    try:
        if isinstance(value, str):
            value.encode()
        read(value)
    except UnicodeEncodeError as error:
        near = error.object[max(error.start - _QUOTED // 2, 0) :][:_QUOTED]
        return f"is not valid text at “{_printable(near)}”"
    except (ValueError, TypeError, KeyError, faults.Unreadable):
        text = _printable(value)
        return f"cannot be read: “{text}”" if len(text) <= _QUOTED else "cannot be read"
    return None


def _printable(value: object) -> str:
    text = str(value).encode(errors="surrogateescape").decode(errors="replace")
    return "".join(letter if letter.isprintable() else "\ufffd" for letter in text)


@contextmanager
def _any_text() -> Iterator[None]:
    """Bytes that are not UTF-8 come through as lone surrogates, where they would end the query."""
    if connection.vendor != "sqlite":
        yield
        return
    connection.connection.text_factory = partial(str, encoding="utf-8", errors="surrogateescape")
    try:
        yield
    finally:
        connection.connection.text_factory = str


def _chunks(model: type[models.Model], columns: list[str], where: str) -> Iterator[list[tuple[Any, ...]]]:
    quote = connection.ops.quote_name
    # SQLite's driver converts a column by its declared type, and an expression has none.
    as_stored = "+" if connection.vendor == "sqlite" else ""
    listed = ", ".join(as_stored + quote(column) for column in columns)
    with connection.chunked_cursor() as cursor:
        cursor.execute(f"SELECT {listed} FROM {quote(model._meta.db_table)} WHERE {where}")
        while True:
            with _any_text():
                rows = cursor.fetchmany(_ROWS)
            if not rows:
                return
            yield rows


def _place(row: dict[str, Any]) -> str:
    """The project, boring and sample of a row, as far as it has them."""
    link = next((link for link in _PLACES if row.get(link)), None)
    if link is None:
        return ""
    with suppress(DatabaseError), connection.cursor() as cursor, _any_text():
        cursor.execute(_PLACES[link], [_printable(row[link])])
        return " ".join(map(_printable, cursor.fetchone() or ()))
    return ""


def _record(model: type[models.Model], row: dict[str, Any]) -> str:
    """Such as “weighing 7 of P-1 B-1 S-3”."""
    words = f"{model._meta.verbose_name} {_printable(row[str(model._meta.pk.column)])}"
    if name := next((row[column] for column in _NAMES if row.get(column)), None):
        words += f" ({_printable(name)[:_QUOTED]})"
    return f"{words} of {place}" if (place := _place(row)) else words


def _faults(
    model: type[models.Model], reader: Callable[[models.Field], _Reader], where: str = "1 = 1"
) -> Iterator[_Fault]:
    stored = [field for field in model._meta.local_fields if not _is_file(field)]
    columns, readers = [str(field.column) for field in stored], [reader(field) for field in stored]
    for rows in _chunks(model, columns, where):
        for column, read, values in zip(columns, readers, zip(*rows, strict=True), strict=True):
            # Most values recur, so each is tried once.
            found = {each: fault for each in set(values) - {None} if (fault := _fault(each, read))}
            for row, value in zip(rows, values, strict=True) if found else ():
                if value in found:
                    yield _Fault(dict(zip(columns, row, strict=True)), column, found[value])


def _unless_malformed(found: Iterator[str], what: str) -> Iterator[str]:
    try:
        yield from found
    except DatabaseError as error:
        # PostgreSQL runs nothing more in a transaction that has met an error.
        if not faults.is_damage(error) or connection.vendor != "sqlite":
            raise
        yield f"{what} cannot be read: {error}"


def in_values(tables: Iterable[type[models.Model]], *, choices: bool = True) -> Iterator[str]:
    """Each in words. The models may be those of an earlier version."""
    for model in tables:
        found = _faults(model, _reader_of_choices if choices else _reader)
        words = (f"Damaged {_record(model, row)}: its {column} {fault}" for row, column, fault in found)
        yield from _unless_malformed(words, f"The table {model._meta.db_table}")


def rebuild_results() -> list[Sample]:
    """A damaged result is worked out again from the weighings, unless it was approved or retired."""
    unsigned = "sample_id IN (SELECT id FROM samples_sample WHERE approval_id IS NULL AND NOT retired)"
    damaged = [found.row["sample_id"] for found in _faults(Result, _reader, unsigned)]
    if not damaged:
        return []
    with writing():
        samples = Sample.objects.filter(pk__in=damaged, retired=False, approval=None)
        Result.objects.filter(sample__in=samples).delete()
        refresh(samples.values_list("pk", flat=True))
        return list(samples)


def _integrity() -> Iterator[str]:
    with connection.cursor() as cursor, _any_text():
        cursor.execute("PRAGMA integrity_check")
        rows = cursor.fetchall()
    lines = (line for (row,) in rows if row != "ok" for line in row.splitlines() if not line.startswith("*"))
    yield from (f"The database file is damaged: {_printable(line)}" for line in lines)


def in_file() -> Iterator[str]:
    """What SQLite finds wrong with its pages and indexes."""
    if connection.vendor == "sqlite":
        yield from _unless_malformed(_integrity(), "The database file")
