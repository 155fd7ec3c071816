"""The same inputs give the same records, results and flags, wherever they are entered."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import pytest

from samples.models import Sample, Specimen
from samples.services.equipment import cans, instruments
from samples.services.records import projects, samples
from samples.services.verify import mismatches
from samples.soil.checks.checklist import checklist
from samples.views.bench.payloads import shown_test
from tests.building import assessment, log_sample, run_test
from tests.services.intake.ways import WAYS, Entry, Import


class Stored(NamedTuple):
    """A test as it stands. By default it is the plain Entry: 10 g of water in 32 g of soil."""

    sample: str = "B-1 S-1"
    can: str = "A12"
    tare: str = "30.00"
    w: str | None = "31.25"
    flags: tuple[str, ...] = ()
    stage: str = "out"
    holds_can: bool = False
    state: str = "review"
    constant_mass: str = "not checked"


def stored():
    found = []
    for specimen in Specimen.objects.exclude(can="P1").order_by("id"):
        whole = assessment(specimen.sample)
        facts, result = next(test for test in whole.by_specimen() if test[0].id == specimen.pk)
        flags = tuple(sorted(flag.code for flag in result.flags))
        [constant] = [check.status for check in checklist(whole) if check.code == "not-constant"]
        assert ("Constant mass is reached" in shown_test(specimen.pk)["html"]) == (constant == "passed")
        assert set(flags) <= set(specimen.sample.flag_codes.split())
        w = None if result.phases.w is None else f"{result.phases.w:.2f}"
        standing = (specimen.stage, specimen.holds_can, specimen.sample.state)
        found.append(
            Stored(specimen.sample.label, specimen.can, facts.tare.text, w, flags, *standing, constant)
        )
    return found


def register(sample):
    for grams, day in (("30.00", date(2025, 1, 15)), ("32.00", date(2025, 6, 15))):
        cans.register_tare(actor=None, number="A12", grams=Decimal(grams), weighed_on=day)


def open_test_in_a05(sample):
    run_test(log_sample(sample.boring, "S-9", "9"), "30.00", "72.00", None, can="A05")


def log_s2(sample):
    log_sample(sample.boring, "S-2", "3")


def retire_sample(sample):
    samples.retire_sample(actor=None, sample_id=sample.pk, reason="Jar broken")


def retire_boring(sample):
    projects.update_boring(actor=None, boring_id=sample.boring_id, values={"retired": True}, version=None)


def retire_project(sample):
    projects.update_project(actor=None, project_id=sample.project_id, values={"retired": True}, version=None)


def retire_balance(sample):
    values = {"name": "Old", "readability_g": Decimal("0.01"), "retired": True}
    instruments.create_balance(actor=None, values=values)


def weighed_already(sample):
    run_test(sample, "30.00", "72.00", "62.00", can="A12")


@dataclass
class Case:
    entry: Entry
    gives: list[Stored]
    before: object = None
    told: str = ""
    # Where a way in differs by design: what it gives and says, or None if it cannot be sent the input.
    but: dict = field(default_factory=dict)


OPEN = Stored(w=None, stage="wet", holds_can=True, state="testing")
A_NEW_B1 = ([Stored("B1 S-2")], "Boring B1 is new, and there is already a boring B-1.")
CASES = {
    "the tare of March": Case(Entry(tare=""), [Stored()], register),
    "the tare of July": Case(Entry(tare="", day="2025-07-01"), [Stored(tare="32.00", w="33.33")], register),
    "a can as the register spells it": Case(Entry(can="a 12"), [Stored()], register),
    # A name that is looked up finds its boring. "New boring" is taken at its word, after a warning.
    "B1 for B-1": Case(
        Entry(boring="B1", sample="S-2"), [Stored("B-1 S-2")], but={"sample page": A_NEW_B1, "API": A_NEW_B1}
    ),
    "B-01 beside B-1": Case(
        Entry(boring="B-01"),
        [Stored("B-01 S-1")],
        told="Boring B-01 is new, and there is already a boring B-1.",
    ),
    "S-02 beside S-2": Case(
        Entry(sample="S-02", depth="4"),
        [Stored("B-1 S-02")],
        log_s2,
        "Sample S-02 is new, and there is already a sample S-2.",
    ),
    "A5 while A05 is in a test": Case(
        Entry(can="A5"),
        [OPEN._replace(sample="B-1 S-9", can="A05"), Stored(can="A5")],
        open_test_in_a05,
        "Can A5 is new, and can A05 is in use.",
    ),
    "a depth of 99999": Case(
        Entry(sample="S-2", depth="99999"),
        [],
        told="20,000 m",
        but={"import": ([Stored("B-1 S-2")], "Top depth (m) 99999 is left out of row 2.")},
    ),
    "a Gs of 27": Case(
        Entry(sample="S-2", gs="27"),
        [],
        told="It must be from 1 to 8.",
        but={
            "import": ([Stored("B-1 S-2")], "Gs 27 is left out of row 2. It must be from 1 to 8."),
            "bench": None,
        },
    ),
    "a test typed twice": Case(
        Entry(),
        [Stored()],
        weighed_already,
        "This can of B-1 S-1 is already stored.",
        # Released programs may rely on its being taken, so the API only says so.
        but={"import": ([Stored()], ""), "API": ([Stored(), Stored()], "is already stored.")},
    ),
    "a second test in the same can": Case(
        Entry(wet="93.00", dry="78.00"),
        [Stored(), Stored()],
        weighed_already,
        but={"import": None},  # to a file, that is a correction
    ),
    "a retired sample": Case(
        Entry(),
        [],
        retire_sample,
        "Sample S-1 is retired. Restore it first.",
        {"grid": ([], "It is retired")},
    ),
    "a retired boring": Case(Entry(), [], retire_boring, "Boring B-1 is retired. Restore it first."),
    "a retired project": Case(Entry(), [], retire_project, "Project P-1 is retired. Restore it first."),
    "a retired balance": Case(
        Entry(balance="Old"),
        [],
        retire_balance,
        "The balance Old is retired.",
        dict.fromkeys(("sample page", "grid", "import")),
    ),
    "an open test": Case(Entry(dry=""), [OPEN]),
    "an error": Case(Entry(dry="73.00"), [Stored(w=None, flags=("dry-above-wet",))]),
    "constant mass": Case(Entry(dry_again="62.00"), [Stored()]),  # with no oven record, nothing is claimed
    "a mass that still falls": Case(
        Entry(dry="62.40", dry_again="62.00"), [Stored(flags=("not-constant",), constant_mass="flagged")]
    ),
}


@pytest.mark.parametrize(
    ("name", "way"), [(name, way) for name, case in CASES.items() for way in WAYS if case.but.get(way, True)]
)
def test_every_way_in_keeps_the_rule(name, way, technician, sample):
    case, way_in = CASES[name], WAYS[way](technician, sample.project)
    gives, told = case.but.get(way, (case.gives, case.told))
    if case.before:
        case.before(sample)
    way_in.enter(case.entry)
    assert stored() == gives, way_in.told
    assert told in way_in.told
    assert ("is new, and" in way_in.told) == ("is new, and" in told)
    assert list(mismatches()) == []


@pytest.mark.parametrize("way", ["bench", "sample page", "grid", "API"])
def test_a_file_keeps_a_mass_that_was_corrected_by_hand_at_any_way_in(way, technician, sample):
    """The grid corrects no mass, only what is said about the sample."""
    importing, way_in = Import(technician, sample.project), WAYS[way](technician, sample.project)
    importing.send(Entry(dry="26.00", gs="2.07"))
    dry = Specimen.objects.get(can="A12").weighings.get(kind="dry").pk
    version = Sample.objects.get(pk=sample.pk).version
    if way == "bench":
        way_in.save("correct", weighing=dry, mass="62.00")
    elif way == "sample page":
        way_in.post(f"/weighings/{dry}/correct/", mass="62.00", reason="Digits exchanged")
        way_in.post(f"/samples/{sample.pk}/basis/", gs="2.70", version=version)
    elif way == "API":
        way_in.post(f"weighings/{dry}/correction/", mass_g="62.00", reason="Digits exchanged")
        way_in.heard(way_in.api.patch(f"samples/{sample.pk}/", gs="2.70", version=version))
    else:
        way_in.send(Entry(can="A13", gs="2.70"))
    importing.send(Entry(dry="26.00", gs="2.07"))
    assert stored()[-1].w == "31.25"
    assert Sample.objects.get(pk=sample.pk).gs == Decimal("2.07" if way == "bench" else "2.70")
    assert "It was changed by hand since." in importing.told
