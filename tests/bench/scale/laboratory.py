"""Fills a laboratory through the real services. Run in the installation's own process."""

import random
from decimal import Decimal

from django.utils import timezone

from samples.accounts.models import User
from samples.models import Specimen, Test, Weighing
from samples.services.base import writing
from samples.services.equipment import cans, oven
from samples.services.importing import import_file
from samples.services.records import projects, samples, specimens, strata, weighings
from samples.services.records.weighings import Weighed
from samples.services.review import decisions
from samples.soil.facts import Stratum
from tests.bench.scale import sheets

PER_PROJECT = 200
IN_REVIEW = 2  # the newest projects
IN_OVEN = 40
STRATA = [Stratum(Decimal(top), Decimal(bottom), *words) for top, bottom, *words in sheets.STRATA]


def _borings(code, size):
    project = projects.create_project(actor=None, values={"code": code})
    for number in range(size // sheets.PER_BORING):
        values = {"name": f"B-{number + 1}", "water_table_m": Decimal(1)}
        boring = projects.create_boring(actor=None, project_id=project.pk, values=values)
        yield strata.set_strata(actor=None, boring_id=boring.pk, strata=STRATA, version=None)


def _import(code, name, content):
    import_file(actor=None, project_code=code, name=f"{code} {name}.csv", content=content)


def tested_project(code, size, seed=1):
    with writing():
        list(_borings(code, size))
    _import(code, "moisture", sheets.csv_of(size, seed))
    _import(code, "points", sheets.points_of(size, seed))


def waiting_project(code, size):
    """Its limits and curves are done, and each sample waits for its moisture content."""
    depths = range(1, sheets.PER_BORING + 1)
    rows = [{"reference": f"S-{place}", "top_m": Decimal("1.5") * place} for place in depths]
    with writing():
        logged = [
            sample
            for boring in _borings(code, size)
            for sample in samples.create_samples(actor=None, boring_id=boring.pk, rows=rows)
        ]
    _import(code, "points", sheets.points_of(size))
    return logged


def _finished_project(number, engineer, approved):
    code = f"P-{number}"
    tested_project(code, PER_PROJECT, number)
    dry = Weighing.objects.filter(kind="dry").latest("id")
    corrected = Weighed.parse(str(dry.grams + Decimal("0.01")))
    weighings.correct_weighing(actor=None, weighing_id=dry.pk, weighed=corrected, reason="Misread")
    if approved:
        clean = Test.objects.select_related("sample__result").filter(
            sample__project=dry.specimen.sample.project_id, sample__attention=0
        )
        decisions.approve(actor=engineer, seen={test.pk: test.digest for test in clean})
        for flagged in Specimen.objects.filter(sample__project__code=code, sample__attention__gt=0):
            specimens.void_specimen(actor=None, specimen_id=flagged.pk, reason="Not confirmed")
            samples.retire_sample(actor=None, sample_id=flagged.sample_id, reason="No soil is left")


def _todays_work():
    logged = waiting_project("Today", PER_PROJECT)
    chance, started = random.Random(1), []
    for can, sample in enumerate(logged[:IN_OVEN], start=sheets.CANS - IN_OVEN):
        wet = Weighed.parse(f"{sheets.masses(chance, can, 0.3)[1]:.2f}")
        started.append(
            specimens.start_specimen(actor=None, sample_id=sample.pk, values={"can": f"C{can}"}, wet=wet).pk
        )
    oven.load_oven(actor=None, specimen_ids=started)


def build(size):
    """Logged projects of 200 samples, nearly all approved, and 300 registered cans that go round them."""
    engineer, count = User.objects.get(username="engineer"), size // PER_PROJECT - 1
    today = timezone.localdate()
    tares = [cans.Tare(f"C{can}", Decimal(f"{sheets.tare_of(can):.2f}"), today) for can in range(sheets.CANS)]
    cans.register_tares(actor=None, tares=tares)
    for number in range(count):
        _finished_project(number, engineer, approved=number < count - IN_REVIEW)
    _todays_work()
