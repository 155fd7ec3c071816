"""Times, on the processor, the bench's requests, Today and search against a trivial page, at two sizes.

python -m tests.bench.weighing [SAMPLES]
"""

import os
import sys
import time
from collections import defaultdict
from statistics import median
from uuid import uuid4

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.db import connection  # noqa: E402
from django.test import Client  # noqa: E402

from labsys.accounts.models import User  # noqa: E402
from samples.models import Boring, Result, Sample, Specimen  # noqa: E402
from samples.services import projects  # noqa: E402
from tests.building import log_sample, run_test  # noqa: E402

PER_BORING = 20
CANS = 40
STATES = ("approved",) * 7 + ("review", "review", "waiting")


def pad(count):
    """Copies of one finished test, up to this many samples."""
    project = projects.create_project(actor=None, values={"code": f"Archive {count}"})
    first = projects.create_boring(actor=None, project_id=project.pk, values={"name": "First"})
    body = run_test(log_sample(first, "S-0", "0")).sample.result.body
    names = [f"H-{n}" for n in range((count - Sample.objects.count()) // PER_BORING)]
    borings = Boring.objects.bulk_create(
        Boring(project=project, name=name, key=name.lower()) for name in names
    )
    samples = [
        Sample(boring=boring, reference=f"S-{n}", description="Firm grey CLAY", state=STATES[n % len(STATES)])
        for boring in borings
        for n in range(PER_BORING)
    ]
    for sample in samples:
        sample.derive()
    Sample.objects.bulk_create(samples)
    Result.objects.bulk_create(Result(sample=sample, body=body) for sample in samples)
    Specimen.objects.bulk_create(
        Specimen(sample=sample, can=str(n % 200), can_key=str(n % 200), stage="out", batch="old")
        for n, sample in enumerate(samples)
    )


def measure(client, person):
    """Forty cans of two borings, in and out. Every kind of request takes turns with the trivial page."""
    seconds = defaultdict(list)

    def timed(name, send, path, **fields):
        start = time.process_time()
        answer = send(path, {"person": person.pk, "key": uuid4().hex, **fields})
        seconds[name].append(time.process_time() - start)
        assert answer.status_code == 200
        assert b'{"refused"' not in answer.content, answer.content
        return answer

    project = projects.create_project(actor=None, values={"code": uuid4().hex})
    borings = [projects.create_boring(actor=None, project_id=project.pk, values={"name": n}) for n in "AB"]
    samples = [log_sample(borings[n // PER_BORING], f"S-{n}", str(n)) for n in range(CANS)]
    for can, sample in enumerate(samples):
        timed("trivial page", client.get, "/search/")
        timed("Weigh in, the page", client.get, "/weigh-in/")
        masses = {"tare": "32.65", "mass": f"172.{can:02}"}
        timed(
            "save a wet mass",
            client.post,
            "/bench/save/weigh-in/",
            sample=sample.pk,
            can=can,
            tests=0,
            **masses,
        )
    for can in range(CANS):
        timed("trivial page", client.get, "/search/")
        test = timed("look up a can", client.get, "/bench/ask/can-to-empty/", can=can).json()["test"]
        timed(
            "save a dry mass",
            client.post,
            "/bench/save/weigh-out/",
            specimen=test["id"],
            dries=0,
            mass="141.28",
        )
        timed("Today", client.get, "/")
        timed("search, a name's start", client.get, "/search/", q="s-1")
        timed("search, no match", client.get, "/search/", q="peat")
    return {name: median(times) for name, times in seconds.items()}


def main(samples=100_000):
    connection.creation.create_test_db(verbosity=0, autoclobber=True, serialize=False)
    person = User.objects.create_user("technician", "", role="technician")
    client = Client(headers={"host": "localhost"})
    client.force_login(person)
    for count in (samples // 100, samples):
        pad(count)
        medians = measure(client, person)
        trivial = medians.pop("trivial page")
        print(f"{count:,} samples; a trivial page takes {trivial * 1000:.1f} ms")
        for name, taken in medians.items():
            print(f"  {name:<24}{taken / trivial:5.1f} ×")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
