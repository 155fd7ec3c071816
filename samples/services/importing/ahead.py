"""On PostgreSQL, an import writes most of its new rows in its transaction before it takes the lock.

Nobody sees them until the commit, which is under the lock. Nor can anybody come to wait for them, or they
for anybody, so nothing deadlocks:

- each of their unique keys holds a key that was reserved for this import, and none of them holds a can;
- checking a foreign key locks the row that it names, so it is done ahead only where that row is ours too.

The history waits for the lock, as `Watch` needs its keys in the order of the commits.
"""

from datetime import datetime, timedelta

from django.db import connection, models
from django.utils import timezone

from samples.models import (
    Boring,
    Import,
    ReportedResult,
    Result,
    Sample,
    Specimen,
    Test,
    VolumeMeasurement,
    Weighing,
)
from samples.services.bulk import StagedBatch, Table

# A row goes ahead if this column of it names a new record of that table. Samples are last, to be stamped.
# Weighings and volumes get their keys as they are written, so `reserve_keys` must not be used for them.
OWNERS: dict[Table, tuple[str, Table]] = {
    Import: ("id", Import),
    Test: ("sample_id", Sample),
    Specimen: ("id", Specimen),
    Weighing: ("specimen_id", Specimen),
    VolumeMeasurement: ("specimen_id", Specimen),
    ReportedResult: ("id", ReportedResult),
    Result: ("sample_id", Sample),
    Sample: ("boring_id", Boring),
}
# While any row names one that is missing, SQLite searches other tables for the key of each row that it adds.
_NAMED_FIRST = (Import, Boring, Sample, Test, Specimen)
_LONGEST_LEAD = timedelta(seconds=5)


class ImportBatch(StagedBatch):
    def __init__(self) -> None:
        super().__init__()
        self._keys: dict[object, tuple[int, int]] = {}  # the least and the greatest of each table's new ones
        self._stamp: datetime | None = None  # of the samples that went ahead

    def add(self, record: models.Model) -> None:
        super().add(record)
        if pk := record.pk:
            least, greatest = self._keys.get(type(record), (pk, pk))
            self._keys[type(record)] = min(least, pk), max(greatest, pk)

    def _is_new(self, column: str, table: object) -> str:
        """As SQL. Reserved keys are consecutive, so none between two of ours is another's."""
        least, greatest = self._keys.get(table, (1, 0))
        return f"{column} BETWEEN {least:d} AND {greatest:d}"

    def write_ahead(self) -> None:
        begun, tables = timezone.now(), [table for table in OWNERS if table in self._new]
        for table in tables:
            stamp = timezone.now()
            if table is Sample:
                # A guess at when the lock will be ours, by the pace so far. `write_rest` makes sure.
                lead = min(2 * abs(stamp - begun), _LONGEST_LEAD)
                stamp = self._stamp = Sample.change_time() + lead
            self._write_new(table, stamp, self._is_new(*OWNERS[table]))
        if constraints := ", ".join(name for table in tables for name in self._among_ours(table)):
            with connection.cursor() as cursor:
                cursor.execute(f"SET CONSTRAINTS {constraints} IMMEDIATE")
                cursor.execute(f"SET CONSTRAINTS {constraints} DEFERRED")

    def _among_ours(self, table: Table) -> list[str]:
        """Its foreign keys by which the rows that went ahead name nothing but others that did."""
        name, found = table._meta.db_table, []
        parents = {field.column: field.related_model for field in table._meta.concrete_fields}
        with connection.cursor() as cursor:
            for constraint, about in connection.introspection.get_constraints(cursor, name).items():
                if about["foreign_key"]:
                    [column], (parent, key) = about["columns"], about["foreign_key"]
                    ours = self._is_new(key, parents[column])
                    cursor.execute(
                        f"SELECT {column} FROM new_{name} WHERE {self._written[table]} AND {column} NOTNULL "
                        f"EXCEPT SELECT {key} FROM {parent} WHERE {ours} LIMIT 1"
                    )
                    if not cursor.fetchone():
                        found.append(f'"{constraint}"')
        return found

    def write_rest(self) -> None:
        """Under the lock."""
        if self._stamp:  # "changed since" misses nothing only if ours are stamped later than all others
            ours, late = models.Q(pk__range=self._keys[Sample]), models.Q(changed_at__gte=self._stamp)
            if Sample.objects.filter(late, ~ours).exists():
                Sample.objects.filter(ours).update(changed_at=Sample.change_time())
        self.write(first=_NAMED_FIRST)
