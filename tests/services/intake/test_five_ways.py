"""The same inputs give the same records, results and flags, wherever they are entered."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import pytest

from samples.models import Sample, Specimen, Test
from samples.services.equipment import cans, instruments, moulds
from samples.services.records import orders, projects, samples
from samples.services.verify import mismatches
from samples.soil.checks.checklist import checklist
from samples.soil.outcomes import in_brief
from samples.soil.units import Units
from samples.views.bench.payloads import shown_test
from tests.building import assessment, log_sample, run_test
from tests.services.intake.ways import WAYS, Entry, Import, Point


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


def points(kind, *readings):
    """From each can's w and reading. It holds 200 g of dry soil."""
    return [
        Point(
            can=f"C{number}", tare="30.00", wet=f"{230 + 2 * w:.2f}", dry="230.00", kind=kind, reading=reading
        )
        for number, (w, reading) in enumerate(readings, 1)
    ]


def liquid(name, *pairs, **more):
    return [(w, {"limit": "LL", name: reading, **more}) for w, reading in pairs]


def fillings(count=5, **mould):
    """In a litre mould of 4,000 g, dry densities of 1.7, 1.8, 1.9, 1.8 and 1.7 Mg/m³."""
    masses = {8: "5836", 10: "5980", 12: "6128", 14: "6052", 16: "5972"}
    return [(w, {"full_mould": full, **mould}) for w, full in masses.items()][:count]


class Curve(NamedTuple):
    entries: list[Point]
    result: str = ""
    flags: tuple[str, ...] = ()
    refusal: str = ""  # of its last can. A file leaves the reading out, with these words, and keeps the can


# w falls by 2 points as the blows rise by a quarter, and rises by 1 point with each mm of the cone.
CUP = liquid("blows", (44, "16"), (42, "20"), (40, "25"))
CONE = liquid("penetration_mm", (46, "16.0"), (48.5, "18.5"), (51, "21.0"), (54, "24.0"))
THREADS = [(20, {"limit": "PL"}), (20.4, {"limit": "PL"})]
OWN_MOULD = {"empty_mould": "4000", "mould_volume": "1000"}
PEAK = "ρd,max 1.90 Mg/m³, wopt 12.0 %"
CURVES = {
    "the cup": Curve(points("limits", *CUP, *THREADS), "LL 40 %, PL 20 %, PI 20 %"),
    "the cone": Curve(points("limits", *CONE), "LL 50 %"),
    "one point": Curve(points("limits", *liquid("penetration_mm", (50, "19.0"), factor="1.02")), "LL 51 %"),
    "a reversed curve": Curve(
        points("limits", *liquid("blows", (40, "16"), (42, "20"), (44, "25"))), flags=("flow-curve-reversed",)
    ),
    "no reading": Curve(points("limits", *CUP, (39, {"limit": "LL"})), flags=("reading-missing",)),
    "999 blows": Curve(points("limits", *CUP, *liquid("blows", (39, "999"))), refusal="200"),
    "a penetration of 199": Curve(
        points("limits", *CONE, *liquid("penetration_mm", (50, "199"))), refusal="from 1 to 50"
    ),
    "blows and a penetration": Curve(
        points("limits", *CUP, *liquid("blows", (39, "30"), penetration_mm="20")), refusal="not both"
    ),
    "threads with blows": Curve(
        points("limits", *CUP, (20, {"limit": "PL", "blows": "25"})), refusal="has no blows or penetration"
    ),
    "a mould of its own": Curve(points("compaction", *fillings(**OWN_MOULD)), PEAK),
    "a registered mould": Curve(points("compaction", *fillings(mould="m 1")), PEAK),
    "two cans of a filling": Curve(
        points("compaction", *fillings(3, **OWN_MOULD)[2:], *fillings(**OWN_MOULD)), PEAK
    ),
    "three points": Curve(points("compaction", *fillings(3, **OWN_MOULD)), flags=("points-out-of-range",)),
    "an unknown mould": Curve(
        points("compaction", *fillings(4, mould="M-1"), *fillings(mould="M-7")[4:]),
        refusal="Mould M-7 is not in the register.",
    ),
}


def ordered(sample, kind):
    return orders.order_tests(actor=None, sample_ids=[sample.pk], values={"kind": kind}).tests[0]


def outcome_of(test):
    whole = Test.objects.get(pk=test.pk).assessment
    brief = [in_brief(outcome, whole.facts, Units.MG) for outcome in whole.outcomes]
    return "".join(brief), tuple(sorted({flag.code for each in whole.outcomes for flag in each.flags}))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", CURVES)
def test_every_way_in_takes_or_refuses_a_reading_alike(name, way, technician, sample):
    curve, way_in = CURVES[name], WAYS[way](technician, sample.project)
    values = {"number": "M-1", "mass_g": Decimal(4000), "volume_cm3": Decimal(1000)}
    moulds.create_mould(actor=None, values=values)
    test = ordered(sample, curve.entries[0].kind)
    way_in.enter(*curve.entries)
    if way == "import" and "mould" in curve.entries[0].reading:  # a file must give its mould's figures
        curve = curve._replace(refusal="Not used: “Mould no”")
    assert curve.refusal in way_in.told
    if not curve.refusal:
        assert outcome_of(test) == (curve.result, curve.flags), way_in.told
    elif way == "import":
        assert outcome_of(test) == ("", ("reading-missing",))
    sent = len(curve.entries)
    kept = {"import": sent, "grid": 0}.get(way, sent - 1) if curve.refusal else sent
    assert test.specimens.count() == Specimen.objects.count() == kept
    assert list(mismatches()) == []


@pytest.mark.parametrize("way", WAYS)
def test_every_way_in_finds_a_soil_non_plastic_without_a_can(way, technician, sample):
    test, way_in = ordered(sample, "limits"), WAYS[way](technician, sample.project)
    way_in.not_rolled(test)
    test.refresh_from_db()
    assert (outcome_of(test), test.state, test.specimens.count()) == (("non-plastic", ()), "in-review", 0)
    assert way_in.client.get(sample.project.get_absolute_url()).status_code == 200
    assert list(mismatches()) == []
