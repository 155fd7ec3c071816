"""Random work through the real services, held to a notebook and arithmetic of the test's own."""

import csv
import io
import os
import random
from collections import Counter, defaultdict
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone
from msgspec.structs import replace

from samples import models
from samples.models import Sample, Specimen
from samples.queries.dossiers import dossier
from samples.queries.issued import approvals_digest
from samples.reports.export import export
from samples.services import jobs
from samples.services.base import writing
from samples.services.bench import desk
from samples.services.equipment import cans, instruments, oven
from samples.services.errors import Refused
from samples.services.facts import load_facts
from samples.services.importing import import_file, undo_import
from samples.services.records import methods, projects, samples, specimens
from samples.services.records.weighings import WITHDRAWN, Weighed, correct_weighing
from samples.services.refresh import refresh
from samples.services.review import decisions
from samples.services.review.issuing import issue_report
from samples.services.verify import mismatches
from tests import building
from tests.clock import Clock
from tests.services.drying_oracle import check_drying
from tests.services.importing.files import sheet

RUNS = int(os.environ.get("LABSYS_TEST_RANDOM_RUNS", "1"))
STEPS = 200
MASSES = {"tare": (30, 31), "wet": (128, 131), "dry": (109, 111)}
MINUTES = (0, 3, 20, 59, 65, 120, 900, 1020)  # either side of an hour's further drying, and of 16 h
AT_THE_OVEN = ["wait", "dry", "load"] * 4 + ["unload_or_remove_stay", "set_times"] * 2
AT_THE_OVEN += ["weigh_in", "step_the_clock", "weigh_again", "correct_or_withdraw", "store_any_time"]
NO_OVEN_RECORD = ["wait", "dry"] * 3 + ["weigh_in"]


class Work:
    """Each do_ method is one thing that a person does. It reaches the notebook only if it is not refused."""

    def __init__(self, seed, project, engineer, clock):
        self.clock, self.acknowledged = clock, {}  # grams, by weighing
        self.random, self.project, self.engineer = random.Random(seed), project, engineer
        self.notebook = defaultdict(list)  # by test, in order: [tare, wet, dry or stay; record's id; grams]
        self.approved = {}
        self.borings = [projects.boring_named(actor=None, project_id=project.pk, name=name) for name in "AB"]
        self.oven = instruments.create_oven(actor=None, values={"name": "Oven"})

    def pick(self, choices):
        if not choices:
            raise Refused("There is nothing to do this to.")
        return self.random.choice(choices)

    def any(self, model, **lookups):
        return self.pick(list(model.objects.filter(**lookups).order_by("pk")))

    def number(self, low, high):
        return Decimal(f"{self.random.uniform(low, high):.2f}")

    def mass(self, kind):
        kind = kind if self.random.random() < 0.95 else self.pick(list(MASSES))
        return Weighed.parse(str(self.number(*MASSES[kind])), at=timezone.now())

    def can(self):
        return self.pick(["A{}", "a {}"]).format(self.random.randrange(8))

    def seen(self):
        sample = self.any(Sample, state="review")
        return sample, building.seen(sample, state="in-review")

    def note(self, test, kind, grams):
        weighing = test.weighings.filter(kind=kind).latest("id")
        self.notebook[test.pk].append([kind, weighing.pk, grams])
        if not test.source_import_id:  # an import can be undone
            self.acknowledged[weighing.pk] = grams

    def moment(self):
        """Now, or a time from memory that may be impossible."""
        return self.pick([None, None, self.clock.now - timedelta(minutes=self.pick(MINUTES))])

    def recent(self, **lookups):
        """One of the last few tests, so that each gets a long story."""
        return self.pick(list(Specimen.objects.filter(**lookups).order_by("-pk")[:2]))

    def do_wait(self):
        self.clock.step(minutes=self.pick(MINUTES))

    def do_step_the_clock(self):
        self.clock.step(minutes=self.pick([-1, -1, 1]) * self.pick(MINUTES))

    def do_dry(self):
        """A first or further dry mass, often the same as the last. A program may give any time, or none."""
        test = self.recent(stage__in=("wet", "drying", "out"))
        last = [grams for kind, _, grams in self.notebook[test.pk] if kind == "dry"][-1:]
        grams = last[0] - self.pick([0, 0, 0, Decimal("0.40")]) if last else self.mass("dry").grams
        at = self.pick([self.clock.now] * 5 + [self.moment()])
        desk.weigh_out(actor=None, specimen_id=test.pk, dry=Weighed.parse(str(grams), at=at), further=True)
        self.note(test, "dry", grams)

    def do_weigh_again(self):
        test = self.recent()
        note = self.pick([note for note in self.notebook[test.pk] if note[0] in ("wet", "dry")])
        again = {"weighed": Weighed.parse(str(note[2])), "reason": "Doubt", "confirmed": "reweighed"}
        note[1] = correct_weighing(actor=None, weighing_id=note[1], **again).pk
        if not test.source_import_id:
            self.acknowledged[note[1]] = note[2]

    def do_set_times(self):
        values = {self.pick(["in_at", "out_at"]): self.moment() or self.clock.now}
        stay = self.any(models.Drying, specimen=self.recent())
        oven.correct_stay(actor=None, drying_id=stay.pk, values=values, version=None)

    def do_store_any_time(self):
        """As version 0.1.0 let a person do."""
        stay = self.any(models.Drying, specimen=self.recent(sample__state__in=("testing", "review")))
        if self.random.random() < 0.5 and stay == stay.specimen.dryings.earliest("id"):
            stay.in_at -= timedelta(hours=15)
        elif stay.out_at and stay == stay.specimen.dryings.latest("id"):
            stay.out_at += timedelta(hours=15)
        with writing():
            stay.save()
            refresh([stay.specimen.sample_id])

    def do_log(self):
        top = self.number(0, 9)
        values = {"reference": f"S-{top}", "top_m": top, "uscs": self.pick(["", "CL", "SP", "PT"])}
        samples.create_sample(actor=None, boring_id=self.pick(self.borings).pk, values=values)

    def do_weigh_in(self):
        can, tare, wet = self.can(), self.pick([self.mass("tare")] * 3 + [None]), self.mass("wet")
        test = desk.weigh_in(actor=None, sample_id=self.any(Sample).pk, can=can, tare=tare, wet=wet)
        if tare := tare or models.RegisteredTare.objects.filter(container__key=test.can_key).last():
            self.note(test, "tare", tare.grams)
        self.note(test, "wet", wet.grams)

    def do_weigh_out(self):
        holder, dry = self.any(Specimen, holds_can=True), self.mass("dry")
        assert (
            desk.weigh_out(actor=None, specimen_id=desk.find_test(holder.can.lower()).pk, dry=dry) == holder
        )
        self.note(holder, "dry", dry.grams)

    def do_correct_or_withdraw(self):
        notes = self.notebook[self.any(Specimen).pk]
        note = self.pick([note for note in notes if note[0] != "stay"])
        weighed = self.pick([self.mass(note[0]), WITHDRAWN])
        note[1:] = (
            correct_weighing(actor=None, weighing_id=note[1], weighed=weighed, reason="Slip").pk,
            weighed.grams,
        )
        if weighed is WITHDRAWN:
            notes.remove(note)

    def do_void_or_move(self):
        test = {"actor": None, "specimen_id": self.any(Specimen).pk, "reason": "Mishap"}
        if self.random.random() < 0.5:
            specimens.void_specimen(**test)
        else:
            specimens.move_specimen(**test, sample_id=self.any(Sample).pk)

    def do_volume(self):
        values = self.pick([None, {"kind": "typed", "volume_cm3": self.number(48, 56)}])
        specimens.set_volume(actor=None, specimen_id=self.any(Specimen).pk, values=values)

    def do_edit_sample(self):
        edits = {"gs": self.pick([None, self.number(2.6, 2.8)]), "saturated": self.pick([None, True, False])}
        edits |= {"boring": self.pick(self.borings), "top_m": self.number(0, 9)}
        values = dict(self.random.sample(list(edits.items()), 2))
        samples.update_sample(actor=None, sample_id=self.any(Sample).pk, values=values, version=None)

    def do_edit_site(self):
        values = {"water_table_m": self.number(0, 6), "name": f"B-{self.random.randrange(4)}"}
        projects.update_boring(actor=None, boring_id=self.pick(self.borings).pk, values=values, version=None)
        values = {"default_gs": self.pick([None, self.number(2.6, 2.8)])}
        values["saturated_below_water"] = self.pick([True, False])
        projects.update_project(actor=None, project_id=self.project.pk, values=values, version=None)

    def do_edit_method(self):
        values = {"reporting": self.pick(list(models.Method.REPORTING)), "hours_other": self.number(0, 9)}
        methods.update_method(actor=None, method_id=self.project.method_id, values=values, version=None)

    def do_register(self):
        day = timezone.localdate() - timedelta(self.pick([0, 0, 5, 400]))
        cans.register_tare(actor=None, number=self.can(), grams=self.mass("tare").grams, weighed_on=day)

    def do_load(self):
        test = self.recent(stage__in=("wet", "out"))
        oven.load_oven(actor=None, specimen_ids=[test.pk], oven_id=self.oven.pk, at=self.moment())
        self.notebook[test.pk].append(["stay", test.dryings.latest("id").pk, None])

    def do_unload_or_remove_stay(self):
        if self.random.random() < 0.8:
            oven.unload_oven(actor=None, specimen_ids=[self.recent(stage="drying").pk], at=self.moment())
        else:
            stay = self.any(models.Drying)
            oven.remove_stay(actor=None, drying_id=stay.pk, reason="Never went in")
            self.notebook[stay.specimen_id].remove(["stay", stay.pk, None])

    def do_reading(self):
        oven.log_temperature(actor=None, oven_id=self.oven.pk, celsius=self.number(100, 118))
        oven.void_reading(actor=None, reading_id=self.any(models.OvenReading).pk, reason="Misread")

    def do_import_or_undo(self):
        if self.random.random() < 0.3:
            undo_import(actor=None, import_id=self.any(models.Import).pk, reason="Wrong file")
            return
        top, masses = self.number(10, 900), {kind: self.mass(kind).grams for kind in MASSES}
        row = ",".join(map(str, [self.any(models.Boring), f"F-{top}", top, self.can(), *masses.values()]))
        report = import_file(actor=None, project_code=self.project.code, name="a.csv", content=sheet(row))
        for kind, grams in masses.items():
            self.note(Specimen.objects.get(source_import=report.import_id), kind, grams)

    def do_return_or_send_back(self):
        if self.random.random() < 0.5:
            decisions.return_tests(actor=self.engineer, seen=self.seen()[1], comment="Check", repeat=False)
        else:
            decisions.send_back(
                actor=None, test_id=self.any(models.Test, state="returned").pk, reason="Checked"
            )

    def do_approve(self):
        sample, seen = self.seen()
        for code in sample.flag_codes.split():
            with suppress(Refused):
                decisions.accept_warning(actor=self.engineer, seen=seen, code=code, reason="Seen")
            seen = building.seen(sample, state="in-review")
        decisions.approve(actor=self.engineer, seen=seen)
        self.approved[sample.pk] = models.Result.objects.get(pk=sample.pk).body

    def do_reopen(self):
        sample = self.any(Sample, state="approved")
        building.reopen(self.engineer, sample, "Query")
        del self.approved[sample.pk]

    def do_retire_or_restore(self):
        if self.random.random() < 0.4:
            samples.retire_sample(actor=None, sample_id=self.any(Sample).pk, reason="Twice")
        else:
            samples.restore_sample(actor=None, sample_id=self.any(Sample, retired=True).pk)

    def do_issue(self):
        arguments = {"project_id": self.project.pk, "number": str(self.number(0, 999))}
        arguments["seen"] = approvals_digest(self.project.pk)
        jobs.run_here(issue_report, actor=self.engineer, arguments=arguments)

    def step(self, names=None):
        anything = [name.removeprefix("do_") for name in dir(self) if name.startswith("do_")]
        name = self.pick(names or anything + ["weigh_in", "weigh_out", "load", "correct_or_withdraw"] * 3)
        with suppress(Refused):
            getattr(self, f"do_{name}")()
        return name


def water_content(notes):
    last = {kind: float(grams) for kind, _, grams in notes if kind != "stay"}
    if len(last) == 3 and last["tare"] < last["dry"] <= last["wet"]:
        return (last["wet"] - last["dry"]) / (last["dry"] - last["tare"])
    return None


def expected(sample, tests, notebook):
    """w, and e where it is known, for a sample that has no error."""
    boring, project = sample.boring, sample.boring.project
    if not (ws := [w for test in tests if (w := water_content(notebook[test.pk])) is not None]):
        return None, None
    w, densities = sum(ws) / len(ws), []
    for test in tests:
        mass = {kind: grams for kind, _, grams in notebook[test.pk]}
        if hasattr(test, "volume") and {"tare", "wet"} <= mass.keys():
            densities.append(float((mass["wet"] - mass["tare"]) / test.volume.volume_cm3))
    gs = float(sample.gs or (sample.uscs != "PT" and project.default_gs) or 0)
    below = boring.water_table_m is not None and sample.top_m >= boring.water_table_m
    by_rule = project.saturated_below_water and below and sample.uscs == "CL"
    if gs and densities:
        return 100 * w, gs * (1 + w) * len(densities) / sum(densities) - 1
    saturated = by_rule if sample.saturated is None else sample.saturated
    return 100 * w, w * gs if gs and saturated and w else None


def without_void(facts):
    return replace(facts, specimens=tuple(each for each in facts.specimens if not each.void_reason))


def check_sample(work, sample, facts):
    stored = sample.result.assessment
    tests = sorted(
        (test for test in sample.specimens.all() if not test.void_reason), key=lambda test: test.pk
    )
    for test, kept in zip(tests, without_void(stored.facts).specimens, strict=True):
        notes = work.notebook[test.pk]
        in_order = [grams for kind in MASSES for what, _, grams in notes if what == kind]
        assert [mass.grams for mass in (kept.tare, kept.wet, *kept.dries) if mass] == in_order
        last = [kind for kind, _, _ in notes if kind in ("dry", "stay")][-1:]
        assert (test.stage == "out", test.stage == "drying") == (last == ["dry"], last == ["stay"])
    if sample.pk in work.approved:
        assert (sample.state, sample.result.body) == ("approved", work.approved[sample.pk])
    elif sample.retired:
        assert sample.state == "retired"
    else:
        assert without_void(stored.facts) == without_void(facts)
        for test in tests:
            check_drying(test, stored)
        finished = "review" if all(test.stage == "out" for test in tests) else "testing"
        assert sample.state == (
            "returned" if sample.tests.exclude(returned_for="") else finished if tests else "waiting"
        )
        if sample.attention != Sample.Attention.ERROR:
            found = [value if value is None else float(value) for value in (stored.phases.w, stored.phases.e)]
            assert found == pytest.approx(expected(sample, tests, work.notebook))


def check(work):
    everyone = Sample.objects.select_related("boring__project__method", "result")
    everyone = list(
        everyone.prefetch_related("specimens__volume", "specimens__weighings", "specimens__dryings")
    )
    for sample, facts in zip(everyone, load_facts(everyone, models.Lab.load()), strict=True):
        check_sample(work, sample, facts)
    assert work.acknowledged.items() <= set(models.Weighing.objects.values_list("pk", "grams"))
    held = Specimen.objects.filter(holds_can=True)
    assert all(test.stage in Specimen.OPEN for test in held)
    assert set(Counter(test.can_key for test in held).values()) <= {1}


def check_documents(work):
    assert list(mismatches()) == []
    text = export(dossier(work.project), ".csv").content.decode("utf-8-sig")
    printed = [float(row["w (%)"]) for row in csv.DictReader(io.StringIO(text)) if row["w (%)"]]
    live = Specimen.objects.filter(void_reason="", sample__retired=False, sample__boring__retired=False)
    ws = [100 * w for test in live if (w := water_content(work.notebook[test.pk])) is not None]
    assert sorted(printed) == pytest.approx(sorted(ws), abs=1e-6)


@pytest.mark.parametrize("seed", range(RUNS))
def test_results_and_states_follow_any_order_of_work(seed, project, engineer, monkeypatch):
    work = Work(seed, project, engineer, Clock(monkeypatch))
    for count in range(1, STEPS + 1):
        print(work.step())
        check(work)
        if count % 50 == 0:
            check_documents(work)


@pytest.mark.parametrize(
    ("seed", "steps"),
    [(seed, AT_THE_OVEN) for seed in range(3 * RUNS)] + [(seed, NO_OVEN_RECORD) for seed in range(RUNS)],
)
def test_no_drying_check_passes_without_its_time_and_no_mass_is_lost(
    seed, steps, project, engineer, monkeypatch
):
    work = Work(seed, project, engineer, Clock(monkeypatch))
    for _ in range(4):
        work.step(["log"])
    for _ in range(STEPS // 2):
        print(work.step(steps))
        check(work)
