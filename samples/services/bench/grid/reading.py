"""From typed rows to the tests that they describe. Nothing is stored here."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from samples.models import Project, Result, Sample, VolumeMeasurement
from samples.models.site import UNASSIGNED
from samples.services import editing
from samples.services.bench.grid.matching import Matcher, Target
from samples.services.facts import Register, register_of
from samples.services.grid_rows import TypedRow, check_value
from samples.services.records.samples import check_changeable
from samples.services.records.weighings import Source, Weighed
from samples.soil.display import length
from samples.soil.entry import can_key
from samples.soil.facts import Purpose, SampleFacts, SpecimenFacts
from samples.soil.units import Units

_MASSES = ("tare", "wet", "dry", "dry_again")


@dataclass(frozen=True)
class Heading:
    """What the top of the sheet says about all its rows."""

    tested_on: date | None = None
    tested_by: str = ""
    purpose: Purpose = Purpose.NATURAL
    net: bool = False
    gs_measured: bool = False
    stay: editing.Values = field(default_factory=dict)  # oven, in_at and out_at, if they were written down


@dataclass(frozen=True)
class PaperTest:
    row: TypedRow
    target: Target
    values: editing.Values  # of the specimen
    tare: Weighed | None
    wet: Weighed | None
    dries: list[Weighed]
    volume_cm3: Decimal | None


@dataclass(frozen=True)
class Sheet:
    project: Project
    heading: Heading
    tests: list[PaperTest]
    register: Register
    stored: dict[int, SampleFacts]  # of the samples that were matched


def _registered_tare(register: Register, can: str, day: date | None) -> Weighed | None:
    """As the register stood on the day of the test; for a test older than the register, its latest."""
    entries = register.get(can_key(can), [])
    by_then = [entry for entry in entries if day and entry.weighed_on and entry.weighed_on <= day] or entries
    return Weighed(f"{by_then[-1].tare_g:f}", by_then[-1].tare_g, Source.REGISTER) if by_then else None


def _about_sample(row: TypedRow, target: Target, heading: Heading) -> None:
    sample = target.sample
    given: dict[str, Any] = {
        "gs": row.number("gs"),
        "saturated": row.yes_or_no("saturated"),
        "description": row.text("description", 2000) or None,
    }
    for name, value in given.items():
        if value is None:
            continue
        with row.refusals(name):
            check_value(sample, name, value)
        logged = getattr(sample, name)
        if target.values.get(name, value) != value:
            row.refuse(name, f"An earlier row says otherwise about {sample}.")
        elif name == "gs" and sample.gs_measured and value != logged:
            row.refuse(name, f"{sample} has a measured Gs of {logged}. Change that on the sample's page.")
        elif name not in row.errors:
            target.values[name] = value
            if logged not in (None, "", value):
                row.notes.append(f"Replaces the logged {'Gs' if name == 'gs' else name}.")
    if "gs" in target.values and (heading.gs_measured or target.values["gs"] != sample.gs):
        target.values["gs_measured"] = heading.gs_measured


def _test(row: TypedRow, target: Target, heading: Heading, register: Register) -> PaperTest:
    can = row.text("can", 50)
    tare, wet, dry, dry_again = map(row.mass, _MASSES)
    if heading.net and tare:
        row.refuse("tare", "The masses are net, so there is no tare. Clear it, or untick “Net masses”.")
    if not (tare or heading.net or "tare" in row.errors):
        tare = _registered_tare(register, can, heading.tested_on)
    if heading.stay and not wet:
        row.refuse("wet", "The sheet has oven times, so this row needs its wet mass.")
    volume = row.number("volume")
    with row.refusals("volume"):
        check_value(VolumeMeasurement(), "volume_cm3", volume)
    _about_sample(row, target, heading)
    values = {
        "can": can,
        "purpose": heading.purpose.value,
        "net": heading.net,
        "tested_on": heading.tested_on,
        "tested_by": heading.tested_by,
        "remarks": row.text("remarks", 2000),
    }
    return PaperTest(row, target, values, tare, wet, [mass for mass in (dry, dry_again) if mass], volume)


def _hint(row: TypedRow, target: Target, heading: Heading, register: Register, project: Project) -> None:
    sample = target.sample
    if project.pk or row.text("boring") or sample.boring.name != UNASSIGNED:
        row.hints["boring"] = sample.boring.name
    row.hints |= {"sample": sample.reference, "depth": length(sample.top_m, Units(project.units))}
    row.hints |= {"description": sample.description, "gs": f"{sample.gs:f}" if sample.gs else ""}
    tare = None if heading.net else _registered_tare(register, row.text("can"), heading.tested_on)
    row.hints["tare"] = tare.text if tare else ""
    if not project.pk:
        return
    if not sample.pk:
        row.notes.append("New sample." if sample.boring.pk else "New boring and sample.")
    elif "#" in row.text("boring") + row.text("sample") or row.text("sample") != sample.reference:
        row.notes.append(f"{sample.label}.")


def _repeats(test: PaperTest, earlier: SpecimenFacts) -> str:
    if earlier.void_reason or can_key(earlier.can) != can_key(test.values["can"]):
        return ""
    label = test.target.sample.label
    if earlier.can and not earlier.weighed_out:
        return f"{label} has an open test in can {earlier.can}. Weigh that out instead, or void it."
    if test.wet and earlier.wet_g == test.wet.grams:
        return f"This test of {label} is already stored. Clear the row; corrections go on the sample's page."
    return ""


def _check_repeats(tests: Sequence[PaperTest], stored: dict[int, SampleFacts]) -> None:
    typed: dict[Target, set[tuple[object, ...]]] = defaultdict(set)
    for test in tests:
        sample, row = test.target.sample, test.row
        key = (can_key(test.values["can"]), test.wet and test.wet.grams, *(dry.grams for dry in test.dries))
        if test.wet and key in typed[test.target]:
            row.refuse("wet", "This row repeats an earlier one.")
        typed[test.target].add(key)
        if sample.pk:
            with row.refusals("sample"):
                check_changeable(sample)
            for earlier in stored[sample.pk].specimens:
                if why := _repeats(test, earlier):
                    row.refuse("wet", why)
            if sample.state in (Sample.State.TESTING, Sample.State.REVIEW) and not row.errors:
                row.notes.append("Adds to the sample's earlier test.")


def read_sheet(project: Project, heading: Heading, rows: Sequence[TypedRow]) -> Sheet:
    """Leaves errors, hints and notes on the rows. A row with no mass describes no test."""
    matcher, register = Matcher(project), register_of({can_key(row.text("can")) for row in rows})
    tests = []
    for row in rows:
        if row.blank:
            continue
        weighed = any(row.cells.get(name, "").strip() for name in _MASSES)
        if target := matcher.match(row):
            _hint(row, target, heading, register, project)
            if weighed:
                tests.append(_test(row, target, heading, register))
        if not weighed:
            row.notes = [*row.notes, *row.errors.values(), "No masses: left out."]
            row.errors.clear()
    matched = Result.objects.filter(sample__in={test.target.sample.pk for test in tests} - {None})
    stored = {result.pk: result.assessment.facts for result in matched}
    _check_repeats(tests, stored)
    return Sheet(project, heading, [test for test in tests if not test.row.errors], register, stored)
