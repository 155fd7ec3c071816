"""From typed rows to the cans that they describe. Nothing is stored here."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from django.utils import timezone

from samples.formats.paper_sheet import Column, columns
from samples.models import Project, Result, Sample, Specimen, Test, VolumeMeasurement
from samples.models.site import UNASSIGNED
from samples.queries.work_list import urgency
from samples.services import progress
from samples.services.bench.grid.finishing import finishing, refuse_strays
from samples.services.bench.grid.matching import Matcher, Target
from samples.services.bench.grid.points import READINGS, WHICH_MOULD, Moulds, with_reading
from samples.services.bench.grid.sheet import Heading, PaperTest, Sheet, Whole
from samples.services.bench.grid.wholes import Wholes, speaks_of_test
from samples.services.errors import Conflict
from samples.services.grid_rows import TypedRow
from samples.services.intake.bounds import check_value
from samples.services.intake.changeable import check_live, check_unlocked
from samples.services.intake.fitting import fitting, why_no_can
from samples.services.intake.names import Cans
from samples.services.intake.repeats import Repeats
from samples.services.intake.tares import Register, register_of, registered_tare
from samples.services.records.weighings import Weighed
from samples.soil import naming
from samples.soil.display import length
from samples.soil.entry import can_key
from samples.soil.facts import Purpose, SampleFacts, VolumeKind
from samples.soil.kinds import KIND_OF_PURPOSE
from samples.soil.sizes import VOLUME
from samples.soil.units import Units

_MASSES = ("tare", "wet", "dry", "dry_again")


class _Line(NamedTuple):
    row: TypedRow
    target: Target
    used: bool  # it has a can, or says something of its test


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
            check_value(Sample, name, value)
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


def _test(row: TypedRow, target: Target, heading: Heading, register: Register, cans: Cans) -> PaperTest:
    can = cans.number(row.text("can", 50))
    row.notes += filter(None, [cans.twin(can)])
    tare, wet, dry, dry_again = (row.mass(column, heading.balance(column)) for column in _MASSES)
    if heading.net and tare:
        row.refuse("tare", "The masses are net, so there is no tare. Clear it, or untick “Net masses”.")
    if not (tare or heading.net or "tare" in row.errors):
        tare = Weighed.registered(registered_tare(can, heading.tested_on, register))
    volume = row.size("volume", VOLUME)
    with row.refusals("volume"):
        check_value(VolumeMeasurement, "volume_cm3", volume)
    _about_sample(row, target, heading)
    values = {
        "can": can,
        "purpose": heading.purpose.value,
        "net": heading.net,
        "tested_on": heading.tested_on,
        "tested_by": heading.tested_by,
        "remarks": row.text("remarks", 2000),
        "oven": None if heading.stay else heading.equipment.oven,  # a stay names its own
        "oven_c": heading.equipment.oven_c,
    }
    typed = None if volume is None else {"kind": VolumeKind.TYPED.value, "volume_cm3": volume}
    return PaperTest(row, target, values, tare, wet, [mass for mass in (dry, dry_again) if mass], typed)


def _hint(
    row: TypedRow, target: Target, heading: Heading, register: Register, project: Project, *, continued: bool
) -> None:
    sample = target.sample
    if project.pk or row.text("boring") or sample.boring.name != UNASSIGNED:
        row.hints["boring"] = sample.boring.name
    units = Units(project.units)
    name = naming.name(sample, units) if sample.pk else sample.reference
    row.hints |= {"sample": name, "depth": length(sample.top_m, units)}
    row.hints |= {"description": sample.shown_description, "gs": f"{sample.gs:f}" if sample.gs else ""}
    tare = None if heading.net else registered_tare(row.text("can"), heading.tested_on, register)
    row.hints["tare"] = f"{tare:f}" if tare else ""
    if continued or not project.pk:
        return
    if not sample.pk:
        row.notes.append("New sample." if sample.boring.pk else "New boring and sample.")
    elif "#" in row.text("boring") + row.text("sample") or row.text("sample") != name:
        row.notes.append(f"{sample.label}.")


def _check_repeats(
    tests: Sequence[PaperTest], stored: dict[int, SampleFacts], ordered: dict[int, list[Test]]
) -> None:
    typed: dict[Target, Repeats] = defaultdict(Repeats)
    finished = set()
    for test in tests:
        sample, row, masses = test.target.sample, test.row, test.masses()
        if typed[test.target].of(masses) or (test.finishes and test.finishes.id in finished):
            row.refuse("wet", "This row repeats an earlier one.")
        finished.add(test.finishes and test.finishes.id)
        typed[test.target].add(masses)
        if sample.pk:
            with row.refusals("sample"):
                check_live(sample)
                if why := why_no_can(sample, ordered[sample.pk], test.values["purpose"]):
                    raise Conflict(why)
                check_unlocked(sample, test.target.values)
            if not test.finishes and (why := Repeats(stored[sample.pk].specimens).of(masses, sample.label)):
                row.refuse("wet", why)


def _about_test(test: Test | None, tests: list[Test], purpose: Purpose, *, weighed: bool) -> list[str]:
    """Notes on the test that a row's can goes to, of a stored sample with these `tests`."""
    kind = KIND_OF_PURPOSE[purpose]
    if test is None or not test.pk or test.state == Test.State.CANCELLED:
        return [f"The sample has no open {test or f'{kind} test'}: this makes one."] if weighed else []
    asked = ", ".join(filter(None, (urgency(test, timezone.localdate()), "with density" * test.density)))
    notes = [f"{asked[0].upper()}{asked[1:]}."] if asked else []
    if test.returned_for == Test.Return.REPEAT:
        notes.append(f"Repeats the returned {test}.")
    elif test.state != Test.State.WAITING:
        notes += [f"Adds to the earlier cans of the {test}."] * weighed
    elif sum(each.kind == kind and not each.external for each in tests) > 1:
        notes.append(f"For the {test}.")
    return notes


def _check_cans(tests: Sequence[PaperTest], rows: Sequence[TypedRow]) -> None:
    """Names the open rows that `take_free_cans` will leave without their can."""
    still_open = [(can_key(test.values["can"]), test.row) for test in tests if not test.dries]
    takers, numbers = dict(still_open), {id(row): number for number, row in enumerate(rows, 1)}
    held = Specimen.objects.filter(holds_can=True, can_key__in=takers)
    holders = {each.can_key: each.sample for each in held.select_related("sample__boring__project")}
    for key, row in still_open:
        if sample := holders.get(key):
            why = f"Can {row.text('can')} is still in use: {sample.project} {sample.label}."
        elif key and takers[key] is not row:
            why = f"Row {numbers[id(takers[key])]} is open in this can too."
        else:
            continue
        row.warnings = [f"{why} Weigh out will take that one. Check the can, or give this row its dry mass."]


def _refuse_foreign_cells(row: TypedRow, foreign: Sequence[Column], purpose: Purpose) -> None:
    for column in foreign:
        if row.holds(column.name):
            why = f"A sheet with the purpose {purpose.capitalize()} has no “{column.title}”."
            row.refuse(column.name, f"{why} Clear it, or change the purpose.")


def _into_wholes(
    lines: Sequence[_Line],
    tests: Sequence[PaperTest],
    purpose: Purpose,
    stored: dict[int, SampleFacts],
    ordered: dict[int, list[Test]],
) -> tuple[list[PaperTest], list[Whole]]:
    """The cans with their tests and readings, and those tests."""
    wholes, moulds = Wholes(purpose, ordered, timezone.localdate()), Moulds(stored)
    cans, placed = {id(test.row): test for test in tests}, []
    for row, target, used in lines:
        if not used:
            wholes.typed_number(row, target)
            continue
        can = cans.get(id(row))
        whole = wholes.place(row, target, can.finishes if can else None)
        if can:
            can = replace(can, whole=whole)
            placed.append(with_reading(can) if purpose is Purpose.LIMITS else moulds.filled(can))
        elif purpose is Purpose.COMPACTION and row.holds(*WHICH_MOULD):
            row.notes.append("No masses: its mould is for the rows below.")
            moulds.name(row, whole)
    with_cans = {can.whole for can in placed}
    for whole in wholes.found.values():
        started = whole in with_cans or "non_plastic" in whole.values
        if not (started or whole.test.pk):
            whole.rows[0].refuse("wet", f"The sample has no {whole.test} yet. Type a can of it too.")
        elif whole.target.sample.pk and not whole.rows[0].errors:
            adds = any(can.whole is whole and not can.finishes for can in placed) or not whole.test.pk
            own = ordered[whole.target.sample.pk]
            whole.rows[0].notes += _about_test(whole.test, own, purpose, weighed=adds)
    return placed, list(wholes.found.values())


def _is_used(row: TypedRow, purpose: Purpose) -> bool:
    """A reading without its can is refused, not left out."""
    if row.holds(*_MASSES):
        return True
    if row.holds(*READINGS):
        row.refuse("wet", "This reading has no can. Type its masses, or clear it.")
    about_cans = row.holds(*READINGS, *WHICH_MOULD)
    return about_cans or speaks_of_test(row) or (purpose.remoulded and row.holds("gs", "description"))


def read_sheet(project: Project, heading: Heading, rows: Sequence[TypedRow]) -> Sheet:
    """Leaves errors, hints and notes on the rows. One with no mass and no word on its test is left out."""
    purpose = heading.purpose
    matcher = Matcher(project, purpose)
    register = register_of({can_key(row.text("can")) for row in rows})
    foreign = [column for column in columns(matcher.units) if not column.serves(purpose)]
    cans, tests, lines, idle = Cans(), [], [], []
    for row in rows:
        if row.blank:
            matcher.sample_above = None
            continue
        above = matcher.sample_above
        target, used = matcher.match(row), _is_used(row, purpose)
        if target:
            _hint(row, target, heading, register, project, continued=target is above)
            lines.append(_Line(row, target, used))
            if used:
                _refuse_foreign_cells(row, foreign, purpose)
            if row.holds(*_MASSES):
                tests.append(_test(row, target, heading, register, cans))
            elif used:
                _about_sample(row, target, heading)
                if row.holds("remarks"):
                    row.refuse("remarks", "A remark belongs to a can, and this row has none.")
        if not used:
            idle.append(row)
    in_use = {line.target.sample.pk for line in lines if line.used} - {None}
    stored = {result.pk: result.assessment.facts for result in Result.objects.filter(sample__in=in_use)}
    ordered = progress.by_sample({line.target.sample.pk for line in lines} - {None})
    tests = [finishing(test, stored.get(test.target.sample.pk), heading) for test in tests]
    wholes: list[Whole] = []
    if purpose.remoulded:
        tests, wholes = _into_wholes(lines, tests, purpose, stored, ordered)
    for row in idle:
        row.notes += [*row.errors.values(), "No masses: left out."]
        row.errors.clear()
        row.left_out = True
    for test in tests:
        if heading.stay and not (test.wet or (test.finishes and test.finishes.wet)):
            test.row.refuse("wet", "The sheet has oven times, so this row needs its wet mass.")
    _check_repeats(tests, stored, ordered)
    if project.pk:
        refuse_strays(tests, stored)
    finished = {id(test.row) for test in tests if test.finishes}
    for row, target, used in () if purpose.remoulded else lines:
        if target.sample.pk and not row.errors and id(row) not in finished:
            own = ordered[target.sample.pk]
            row.notes += _about_test(fitting(own, purpose), own, purpose, weighed=used)
    if project.pk:
        _check_cans(tests, rows)
    sound = [test for test in tests if not test.row.errors]
    return Sheet(project, heading, sound, register, stored, ordered, wholes)
