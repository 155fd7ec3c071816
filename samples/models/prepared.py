"""Queries whose SQL is written once: Django takes far longer to write a small one than to run it."""

from collections.abc import Callable, Iterator, KeysView, Sequence
from itertools import count
from operator import itemgetter
from typing import Any, Generic, ParamSpec, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connection, models
from django.db.backends.utils import CursorWrapper
from django.db.models import query

_P = ParamSpec("_P")
_Row = TypeVar("_Row")
_Shape = tuple[tuple[type, int | None], ...]  # each argument's type, and its length if it is a list
_LONGEST_LIST = 256
_FIRST_MARKS = (2_000_000_000, 2_100_000_000)  # no constant of a query, and within any key's range
_LARGEST_KEY = 2**63 - 1
_VALUES: dict[type, Callable[[list[Any]], Any]] = {
    query.ValuesListIterable: tuple,
    query.FlatValuesListIterable: itemgetter(0),
}


def _is_plain(value: object) -> bool:
    return type(value) in (str, float) or (type(value) is int and abs(value) <= _LARGEST_KEY)


def _flattened(arguments: Sequence[Any]) -> tuple[_Shape, list[Any]] | None:
    """None where only Django knows what they mean, as with a very long list or too large a number."""
    shape: list[tuple[type, int | None]] = []
    values: list[Any] = []
    for argument in arguments:
        if _is_plain(argument):
            shape.append((type(argument), None))
            values.append(argument)
        elif isinstance(argument, list | set | tuple | KeysView) and len(argument) <= _LONGEST_LIST:
            items = list(argument)
            if not all(map(_is_plain, items)):
                return None
            # Lists of about one length share a statement.
            length = 1 << (len(items) - 1).bit_length() if items else 0
            shape.append((type(items[0]) if items else int, length))
            values += items + items[-1:] * (length - len(items))
        else:
            return None
    return tuple(shape), values


def _marks(shape: _Shape, numbers: Iterator[int]) -> list[Any]:
    return [
        kind(next(numbers)) if length is None else [kind(next(numbers)) for _ in range(length)]
        for kind, length in shape
    ]


def _digits(mark: object) -> str:
    return str(mark).removesuffix(".0")


def _cursor() -> CursorWrapper:
    """PostgreSQL also takes longer to plan than to run. It keeps the plan if the values are sent apart."""
    cursor = connection.cursor()
    if connection.vendor == "postgresql":
        cursor.cursor = connection.Database.Cursor(connection.connection)  # type: ignore[attr-defined]
    return cursor


def rows_of(sql: str, constants: Sequence[Any]) -> list[tuple[Any, ...]]:
    """Of a query that never varies. With its values written in, PostgreSQL keeps the best plan for them."""
    with _cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(connection.ops.compose_sql(sql, constants))  # type: ignore[attr-defined]
        else:
            cursor.execute(sql, constants)
        return list(cursor.fetchall())


class _Statement:
    """Written twice with marks for arguments, to see where those go and that nothing else changes."""

    def __init__(self, build: Callable[..., models.QuerySet[Any, Any]], shape: _Shape) -> None:
        rows, other = (build(*_marks(shape, count(first))) for first in _FIRST_MARKS)
        self._compiler: Any = rows.query.get_compiler(rows.db)
        self._sql, self._parameters = self._compiler.as_sql()
        other_sql, other_parameters = other.query.sql_with_params()
        size = sum(1 if length is None else length for _, length in shape)
        places = {tuple(str(first + place) for first in _FIRST_MARKS): place for place in range(size)}
        pairs = enumerate(zip(self._parameters, other_parameters, strict=False))
        self._places = {
            at: places.get((_digits(one), _digits(its))) for at, (one, its) in pairs if one != its
        }
        if self._sql != other_sql or set(self._places.values()) != set(range(size)):
            raise TypeError(f"{build.__name__} must put each argument in its query unchanged.")
        columns = [column for column, *_ in self._compiler.select]
        self._converters = self._compiler.get_converters(columns)
        self._make = self._maker(rows, columns)

    def _maker(self, rows: Any, columns: Sequence[Any]) -> Callable[[list[Any]], Any]:
        if (kind := rows._iterable_class) is not query.ModelIterable:
            return _VALUES[kind]
        compiler, model, alias = self._compiler, rows.model, rows.db
        places = compiler.klass_info["select_fields"]
        own = slice(places[0], places[-1] + 1)
        names = [column.target.attname for column in columns[own]]
        related = query.get_related_populators(compiler.klass_info, compiler.select, alias)  # type: ignore[attr-defined]

        def record(row: list[Any]) -> Any:
            made = model.from_db(alias, names, row[own])
            for each in related:
                each.populate(row, made)
            for name, place in compiler.annotation_col_map.items():
                setattr(made, name, row[place])
            return made

        return record

    def run(self, values: Sequence[Any], *, keep_plan: bool) -> list[Any]:
        parameters = list(self._parameters)
        for at, place in self._places.items():
            parameters[at] = values[place or 0]
        if values:
            with _cursor() if keep_plan else connection.cursor() as cursor:
                cursor.execute(self._sql, parameters)
                found = cursor.fetchall()
        else:
            found = rows_of(self._sql, parameters)
        return [self._make(row) for row in self._compiler.apply_converters(found, self._converters)]


class Prepared(Generic[_P, _Row]):
    """Decorates a function from numbers, texts and lists of them to a query set.

    The function must not read the clock or choose by its arguments, and a list must go to `__in`.
    """

    _keeps_plan = True

    def __init__(self, build: Callable[_P, models.QuerySet[Any, _Row]]) -> None:
        self._build = build
        self._statements: dict[_Shape, _Statement | None] = {}

    def __call__(self, *arguments: _P.args, **named: _P.kwargs) -> list[_Row]:
        if named or (flattened := _flattened(arguments)) is None:
            return list(self._build(*arguments, **named))
        shape, values = flattened
        if shape not in self._statements:
            try:
                self._statements[shape] = _Statement(self._build, shape)
            except EmptyResultSet:  # as for an empty list of keys
                self._statements[shape] = None
        statement = self._statements[shape]
        return statement.run(values, keep_plan=self._keeps_plan) if statement else []

    def first(self, *arguments: _P.args, **named: _P.kwargs) -> _Row | None:
        return next(iter(self(*arguments, **named)), None)

    def get(self, *arguments: _P.args, **named: _P.kwargs) -> _Row:
        for row in self(*arguments, **named):
            return row
        model = self._build(*arguments, **named).model
        raise model.DoesNotExist(f"{model.__name__} matching query does not exist.")


class Replanned(Prepared[_P, _Row]):
    """For the first few of many rows: PostgreSQL's plan for a common value reads them all for a rare one."""

    _keeps_plan = False
