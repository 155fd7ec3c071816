"""Several counts in one query, which is written once."""

from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db.models import QuerySet

from samples.models.prepared import rows_of


def _count(rows: QuerySet[Any], most: int) -> tuple[str, tuple[Any, ...]]:
    try:
        sql, parameters = rows.order_by().values("pk")[:most].query.sql_with_params()
    except EmptyResultSet:
        return "0", ()
    return f"(SELECT COUNT(*) FROM ({sql}) counted)", parameters


class Counts:
    """The size of each query set as it is now, counted no further than `most`."""

    def __init__(self, most: int, *every: QuerySet[Any]) -> None:
        counts = [_count(rows, most) for rows in every]
        self._sql = f"SELECT {', '.join(sql for sql, _ in counts)}"
        self._parameters = [each for _, parameters in counts for each in parameters]

    def __call__(self) -> tuple[int, ...]:
        return rows_of(self._sql, self._parameters)[0]
