"""Times an import against a bare bulk_create of the same records, in a scratch laboratory.

python -m tests.bench.imports [ROWS]

With LABSYS_TEST_DATABASE_URL it makes and drops a test database on that PostgreSQL server.
"""

import os
import random
import sys
import time
from contextlib import contextmanager
from unittest.mock import patch

import django

from tests.bench.exports import peak_mb


def sheet(rows, *, dry=True):
    chance = random.Random(rows)
    lines = ["Boring,Sample,Depth (m),Can,Tare (g),Wet + can (g),Dry + can (g),Gs,Saturated"]
    for n in range(rows):
        tare, solids, w = 30 + n % 300 / 100, chance.uniform(60, 120), chance.gauss(0.3, 0.02)
        masses = f"{tare:.2f},{tare + solids * (1 + w):.2f},{f'{tare + solids:.2f}' * dry}"
        lines.append(f"B-{n // 25},S-{n % 25},{1.5 * (n % 25)},C{n % 300},{masses},2.70,yes")
    return "\n".join(lines).encode()


def timed_import(code, content):
    """The report, the seconds that it took, and those for which it held the lock."""
    from samples.services.base import writing
    from samples.services.importing import apply, bulk, import_file

    held = []

    @contextmanager
    def timed_lock():
        start = time.perf_counter()
        with writing():
            yield
        held.append(time.perf_counter() - start)

    with patch.object(apply, "writing", timed_lock), patch.object(bulk, "writing", timed_lock):
        start = time.perf_counter()
        report = import_file(actor=None, project_code=code, name="bench.csv", content=content)
        return report, time.perf_counter() - start, sum(held)


def floor():
    """Empties the tables, and times putting the same records back from objects that are already made."""
    from django.db import connection, transaction

    from samples import models
    from samples.models import triggers

    tables = [models.Sample, models.Specimen, models.Weighing, models.Result, models.AuditEntry]
    records = {table: list(table.objects.order_by("pk")) for table in tables}
    triggers.drop(connection)
    with transaction.atomic(), connection.cursor() as cursor:
        for table in reversed(tables):
            cursor.execute(f"DELETE FROM {table._meta.db_table}")
    triggers.install(connection)
    start = time.perf_counter()
    with transaction.atomic():
        for table in tables:
            table.objects.bulk_create(records[table], batch_size=1000)
    return time.perf_counter() - start


def measure(rows):
    from samples.services.importing import undo_import

    _, whole, held = timed_import("Whole", sheet(rows))
    print(f"{rows:,} rows: {whole:.1f} s, the lock held for {held:.2f} s, peak memory {peak_mb():.0f} MB")
    print(
        f"the same file again: {timed_import('Whole', sheet(rows))[1]:.1f} s, peak memory {peak_mb():.0f} MB"
    )
    bare = floor()
    print(f"bulk_create: {bare:.1f} s; the import {whole / bare:.2f} of it, and the lock {held / bare:.2f}")
    print(f"{whole / timed_import('Tenth', sheet(rows // 10))[1]:.1f} times as long as a tenth of the rows")
    first = timed_import("Filled", sheet(rows, dry=False))[0]
    _, filling, held = timed_import("Filled", sheet(rows))
    print(f"filling in every dry mass: {filling:.1f} s, the lock held for {held:.2f} s")
    start = time.perf_counter()
    undo_import(actor=None, import_id=first.import_id, reason="Benchmark")
    print(f"undoing an import: {time.perf_counter() - start:.1f} s, all of it under the lock")


def main(rows=20_000):
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.db import connection

    name = connection.settings_dict["NAME"]
    connection.creation.create_test_db(verbosity=0, autoclobber=True, serialize=False)
    try:
        measure(rows)
    finally:
        connection.creation.destroy_test_db(name, verbosity=0)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
