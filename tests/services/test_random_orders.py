"""Random orders, cans and decisions on a few samples: each test goes its own way, and a signature holds."""

import os
import random
from contextlib import suppress
from decimal import Decimal

import pytest

from samples.models import Import, Method, Sample, Specimen, Test
from samples.queries import issued
from samples.services import jobs
from samples.services.errors import Refused
from samples.services.importing import import_file, undo_import
from samples.services.intake.moulds import FullMould
from samples.services.records import lab, orders, projects, samples, specimens, weighings
from samples.services.records.cancelling import cancel_tests
from samples.services.records.non_plastic import state_non_plastic
from samples.services.review import decisions
from samples.services.review.issuing import issue_report
from samples.services.verify import mismatches
from samples.soil import display
from samples.soil.facts import NonPlastic
from samples.soil.units import Units
from tests.building import log_sample, order, run_test
from tests.curves import compaction_test, limits_test

RUNS = int(os.environ.get("LABSYS_TEST_RANDOM_RUNS", "1"))
PURPOSES = {"moisture": "natural", "limits": "limits", "compaction": "compaction", "other": "other"}
LEAST_ADVANCED_FIRST = {
    "waiting": "waiting",
    "in-progress": "testing",
    "returned": "returned",
    "in-review": "review",
    "approved": "approved",
}


def printed(test):
    """What a report of this test alone would say, and the digest that a program would read."""
    assessment = test.assessment
    facts = assessment.facts
    return (
        test.digest,
        assessment.outcomes,
        [
            (
                [display.shown_on(line, name, facts, Units.SI) for name in ("w", "e", "gamma")],
                line.phases,
                line.depth_m,
                display.basis_words(line.phases, facts),
                ((line.specimen and line.specimen.method) or facts.method).name,
                [(flag.code, bool(flag.accepted)) for flag in line.flags],
            )
            for line in assessment.lines()
        ],
    )


class Work:
    def __init__(self, seed, boring, engineer):
        self.random, self.project, self.engineer = random.Random(seed), boring.project, engineer
        self.signed = {}  # by test, what was printed when it was approved
        self.reports = {}  # by number, its tests, or None once one of them has been reopened
        for number in range(3):
            log_sample(boring, f"S-{number}", str(number + 1), saturated=True)

    def any(self, model, **lookups):
        if not (found := list(model.objects.filter(**lookups).order_by("pk"))):
            raise Refused("There is nothing to do this to.")
        return self.random.choice(found)

    def kind(self):
        return self.random.choice(["moisture", *PURPOSES])

    def number(self, low, high):
        return f"{self.random.uniform(low, high):.2f}"

    def masses(self):
        return self.number(20, 21), self.number(128, 131), self.number(105, 111)

    def seen(self):
        test = self.any(Test, state="in-review")
        return {test.pk: test.digest}

    def do_order(self):
        order(self.any(Sample), self.kind(), method=self.random.choice([None, None, self.any(Method)]))

    def do_cancel(self):
        test, void = self.any(Test), self.random.random() < 0.3
        cancel_tests(actor=None, test_ids=[test.pk], reason="Not wanted", void_cans=void)

    def do_weigh(self):
        tare, wet, dry = self.masses()
        dry, test = self.random.choice([dry] * 5 + [None]), self.any(Test, state__in=Test.OPEN)
        if self.random.random() < 0.8:
            assert run_test(test.sample, tare, wet, dry, test=test).test == test
        else:
            run_test(test.sample, tare, wet, dry, purpose=PURPOSES[self.kind()])

    def do_weigh_out(self):
        dry = weighings.Weighed.parse(self.masses()[2])
        weighings.weigh(
            actor=None, specimen_id=self.any(Specimen, stage="wet").pk, kind=weighings.Kind.DRY, weighed=dry
        )

    def do_weigh_a_curve(self):
        make = self.random.choice([limits_test, compaction_test])
        if Specimen.objects.count() < 25:  # each is five or six cans, which every later step checks
            make(self.any(Sample))

    def do_change_a_reading(self):
        test = self.any(Test, kind__in=("limits", "compaction"))
        if test.kind == "compaction":
            mould = FullMould(Decimal(self.number(5950, 6200)), "", Decimal(4210), Decimal(944))
            specimens.set_mould(actor=None, specimen_id=self.any(Specimen, test=test).pk, mould=mould)
        elif self.random.random() < 0.5:
            state_non_plastic(actor=None, test_id=test.pk, finding=self.random.choice([None, *NonPlastic]))
        else:
            can, values = self.any(Specimen, test=test), {"blows": self.random.randrange(15, 36)}
            specimens.update_specimen(actor=None, specimen_id=can.pk, values=values, version=None)

    def do_change_a_can(self):
        can, to = {"actor": None, "specimen_id": self.any(Specimen).pk}, self.any(Test)
        self.random.choice(
            [
                lambda: specimens.void_specimen(**can, reason="Spilt"),
                lambda: specimens.move_specimen(**can, sample_id=to.sample_id, test_id=to.pk, reason="Slip"),
                lambda: specimens.update_specimen(**can, values={"purpose": to.purpose.value}, version=None),
                lambda: specimens.update_specimen(**can, values={"method": self.any(Method)}, version=None),
                lambda: specimens.set_volume(**can, values={"kind": "typed", "volume_cm3": Decimal(56)}),
            ]
        )()

    def do_change_a_setting(self):
        gs, method = Decimal(self.number(2.6, 2.8)), self.any(Method)
        values = self.random.choice([{"default_gs": gs}, {"method": method}])
        projects.update_project(actor=None, project_id=self.project.pk, values=values, version=None)
        lab.update_lab(actor=None, values={"ties_to_even": self.random.random() < 0.5})
        orders.update_test(actor=None, test_id=self.any(Test).pk, values={"method": method}, version=None)

    def do_change_a_sample(self):
        values = self.random.choice(
            [{"gs": Decimal(self.number(2.7, 3.1))}, {"top_m": Decimal(self.number(0, 9))}]
        )
        samples.update_sample(actor=None, sample_id=self.any(Sample).pk, values=values, version=None)

    def do_import_or_undo(self):
        if self.random.random() < 0.3:
            undo_import(actor=None, import_id=self.any(Import).pk, reason="Wrong file")
            return
        sample = self.any(Sample)
        row = ["B-1", sample.reference, f"F{self.number(0, 99)}", PURPOSES[self.kind()], *self.masses()]
        content = f"Boring,Sample,Can,Purpose,Tare,Can + wet,Can + dry\n{','.join(row)}\n".encode()
        import_file(actor=None, project_code=self.project.code, name="a.csv", content=content)

    def do_approve(self):
        test = self.any(Test, state="in-review")
        while flags := [flag for flag in test.assessment.all_flags() if not flag.accepted]:
            seen = {test.pk: test.digest}
            decisions.accept_warning(actor=self.engineer, seen=seen, code=flags[0].code, reason="Seen")
            test = Test.objects.get(pk=test.pk)
        shown = {each.pk: printed(each) for each in test.sample.tests.filter(state="in-review")}
        if self.random.random() < 0.3:
            decisions.approve_sample(
                actor=self.engineer, sample_id=test.sample_id, seen=test.sample.result.digest
            )
            self.signed |= shown
        else:
            decisions.approve(actor=self.engineer, seen={test.pk: test.digest})
            self.signed[test.pk] = shown[test.pk]

    def do_reopen(self):
        test = decisions.reopen(
            actor=self.engineer, test_id=self.any(Test, state="approved").pk, reason="Query"
        )
        del self.signed[test.pk]
        self.reports |= {number: None for number, held in self.reports.items() if held and test.pk in held}

    def do_return_or_send_back(self):
        if self.random.random() < 0.5:
            repeat = self.random.random() < 0.5
            decisions.return_tests(actor=self.engineer, seen=self.seen(), comment="Check", repeat=repeat)
        else:
            decisions.send_back(actor=None, test_id=self.any(Test, state="returned").pk, reason="Checked")

    def do_issue(self):
        number, seen = f"R{len(self.reports)}", issued.approvals_digest(self.project.pk)
        arguments = {"project_id": self.project.pk, "number": number, "seen": seen}
        jobs.run_here(issue_report, actor=self.engineer, arguments=arguments)
        self.reports[number] = set(self.signed)

    def step(self):
        names = [name for name in dir(self) if name.startswith("do_")] + ["do_weigh", "do_approve"] * 3
        print(name := self.random.choice(names))
        with suppress(Refused):
            getattr(self, name)()


def state_of(test, work):
    cans = [can for can in test.specimens.all() if not can.void_reason]
    if test.pk in work.signed:
        return "approved"
    if test.cancel_reason:
        assert not (cans or test.non_plastic)
        return "cancelled"
    if test.returned_for:
        return "returned"
    if not (cans or test.non_plastic):
        return "cancelled" if test.implied else "waiting"
    return "in-review" if all(can.stage == "out" for can in cans) else "in-progress"


def mean_w(test):
    masses = [
        {each.kind: float(each.grams) for each in can.weighings.all()}
        for can in test.specimens.all()
        if can.stage == "out"
    ]
    ws = [100 * (each["wet"] - each["dry"]) / (each["dry"] - each["tare"]) for each in masses]
    return sum(ws) / len(ws) if ws else None


def check(work):
    for sample in Sample.objects.select_related("result").prefetch_related("tests__specimens__weighings"):
        tests = sorted(sample.tests.all(), key=lambda test: test.pk)
        states = [state_of(test, work) for test in tests]
        assert [test.state for test in tests] == states
        assert sample.state == next((v for k, v in LEAST_ADVANCED_FIRST.items() if k in states), "no-tests")
        started = [t for t in tests if t.non_plastic or any(not can.void_reason for can in t.specimens.all())]
        assert bool(sample.approval_id) == (bool(started) and all(t.pk in work.signed for t in started))
        for test in tests:
            assert {can.purpose for can in test.specimens.all()} <= {PURPOSES[test.kind]}
            assert {can.pk for can in test.specimens.all()} == {s.id for s in test.assessment.facts.specimens}
            if test.pk in work.signed:
                assert printed(test) == work.signed[test.pk]
        moisture = [test for test in started if test.kind == "moisture"]
        for test in moisture:
            w = test.assessment.phases.w
            assert (w and float(w)) == pytest.approx(mean_w(test))
        assert sample.result.assessment.phases.w == (moisture[-1].assessment.phases.w if moisture else None)
    current = {report.number: not report.out_of_date for report in issued.reports()}
    assert current == {number: held is not None for number, held in work.reports.items()}


@pytest.mark.parametrize("seed", range(2 * RUNS))
def test_no_test_disturbs_another(seed, boring, engineer):
    work = Work(seed, boring, engineer)
    for count in range(1, 121):
        work.step()
        check(work)
        if count % 20 == 0:
            assert list(mismatches()) == []
    assert Test.objects.exclude(approved_on=None).count() > 2
