"""Time and peak memory of backup, restore and verify: python -m tests.bench.backups [SAMPLES]

Linux only. With LABSYS_TEST_POSTGRES set, the backup is also restored into PostgreSQL.
"""

import os
import subprocess
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path

from tests.servers import DATABASES, LABSYS, Installation, installation

PER_BORING = 50


def fill(count):
    """Samples with one finished test each: three weighings, four audit entries and a result."""
    from django.db import transaction

    from samples.models import AuditEntry, Sample, Specimen, Weighing
    from samples.services import audit, projects
    from samples.services.refresh import refresh

    project = projects.create_project(actor=None, values={"code": "LARGE"})
    for number in range(count // PER_BORING):
        with transaction.atomic():
            boring = projects.create_boring(actor=None, project_id=project.pk, values={"name": f"B-{number}"})
            samples = [Sample(boring=boring, reference=f"S-{n}", top_m=Decimal(n)) for n in range(PER_BORING)]
            for sample in samples:
                sample.derive()
            Sample.objects.bulk_create(samples)
            tests = [Specimen(sample=sample, stage="out", batch=boring.name) for sample in samples]
            Specimen.objects.bulk_create(tests)
            Weighing.objects.bulk_create(
                Weighing(specimen=test, kind=kind, text=mass, grams=mass, source="paper")
                for test in tests
                for kind, mass in {"tare": "32.65", "wet": f"72.{test.pk % 97:02}", "dry": "61.28"}.items()
            )
            entries = [audit.entry(None, "Weighed a can", sample) for sample in samples * 4]
            AuditEntry.objects.bulk_create(entries)
            refresh(sample.pk for sample in samples)


def measure(title, lab, *arguments):
    started = time.monotonic()
    process = subprocess.Popen([*LABSYS, *arguments], cwd=lab.code, env=lab.environment)
    _, status, used = os.wait4(process.pid, 0)
    assert status == 0
    seconds, processor = time.monotonic() - started, used.ru_utime + used.ru_stime
    print(
        f"{title}: {seconds:.0f} s, {processor:.0f} s of processor, {used.ru_maxrss / 1024:.0f} MB",
        flush=True,
    )


def main(count):
    with tempfile.TemporaryDirectory() as folder:
        source, backup = Installation(Path(folder, "source")), Path(folder, "lab.zip")
        source.run("verify")
        source.python(f"from tests.bench.backups import fill; fill({count})")
        measure("backup from sqlite", source, "backup", backup)
        print(f"backup file: {backup.stat().st_size / 1e6:.0f} MB")
        measure("verify on sqlite", source, "verify")
        for database in DATABASES if os.environ.get("LABSYS_TEST_POSTGRES") else ["sqlite"]:
            with installation(Path(folder, database), database) as target:
                measure(f"restore into {database}", target, "restore", backup)
                if target.database_url:
                    measure(f"backup from {database}", target, "backup", backup)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100_000)
