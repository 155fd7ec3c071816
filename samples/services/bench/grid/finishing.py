"""A row that gives the dry mass of a can which is still open, from an earlier sheet or from the bench."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from samples.models import Specimen
from samples.services.bench.grid.sheet import Heading, PaperTest
from samples.services.grid_rows import TypedRow
from samples.services.records.weighings import Source, Weighed
from samples.soil.checks.words import can_name, opening
from samples.soil.entry import can_key
from samples.soil.facts import Mass, SampleFacts, SpecimenFacts
from samples.soil.volumes import volume_cm3


def _live(sample: SampleFacts | None) -> list[SpecimenFacts]:
    return [can for can in (sample.specimens if sample else ()) if not can.void_reason]


def _disagrees(typed: Weighed | None, stored: Mass | None) -> bool:
    return bool(typed and stored and typed.source is not Source.REGISTER and typed.grams != stored.grams)


def _agreeing(test: PaperTest, cans: Iterable[SpecimenFacts]) -> list[SpecimenFacts]:
    return [can for can in cans if not (_disagrees(test.tare, can.tare) or _disagrees(test.wet, can.wet))]


def _open_can(test: PaperTest, sample: SampleFacts | None, heading: Heading) -> SpecimenFacts | None:
    """By its number. Where it has none, or shares it, by the masses that the row repeats."""
    key = can_key(test.values["can"])
    cans = [
        can
        for can in _live(sample)
        if can_key(can.can) == key and can.purpose is heading.purpose and not can.dries
    ]
    if not key:
        cans = _agreeing(test, (can for can in cans if can.wet))
    elif len(cans) > 1:
        cans = _agreeing(test, cans) or cans[:1]
    if len(cans) > 1:
        advice = "Give this mass on the sample's page" if test.wet else "Type its wet mass too"
        test.row.refuse("wet", f"{len(cans)} open cans of this sample fit. {advice}.")
    return next(iter(cans), None)


def _still_lacking(row: TypedRow, column: str, typed: Weighed | None, stored: Mass | None) -> Weighed | None:
    """The typed mass, unless the can has one already. Then the two must agree."""
    if stored and _disagrees(typed, stored):
        row.refuse(
            column,
            f"This can is open with a {'tare' if column == 'tare' else 'wet mass'} of {stored.text}. "
            "Check the row, or correct that on the sample's page.",
        )
    return None if stored else typed


def _in_its_own_oven(test: PaperTest, can: SpecimenFacts, heading: Heading) -> PaperTest:
    own, named = (can.dryings and can.dryings[-1].oven) or can.oven, heading.equipment.oven
    if own and named and own != named.name:
        test.row.warnings.append(f"This can was dried in {own}, so it takes no temperature or times here.")
        return replace(test, values={**test.values, "oven": None, "oven_c": None}, other_oven=True)
    if heading.stay and can.dryings:
        test.row.notes.append("Oven times that it has already stay as they are.")
    if can.oven_c is not None and heading.equipment.oven_c not in (None, can.oven_c):
        test.row.warnings.append(f"This can keeps its {can.oven_c:f} °C. Change that on the can's page.")
    return test


def finishing(test: PaperTest, sample: SampleFacts | None, heading: Heading) -> PaperTest:
    """Unchanged, unless the row finishes a can."""
    row = test.row
    if not test.dries or not (can := _open_can(test, sample, heading)):
        return test
    if can.net != heading.net:
        row.refuse("dry", f"This can is open with {'net masses' if can.net else 'masses that include it'}.")
    if can.volume and test.volume and test.volume["volume_cm3"] != volume_cm3(can.volume):
        row.refuse("volume", "This can has another volume. Clear this one, or correct that on its page.")
    if not test.wet and can.wet and can.tested_on and (heading.tested_on or can.tested_on) < can.tested_on:
        advice = "Check the date, or type the wet mass to show that it is this can."
        row.refuse("wet", f"This can was begun on {can.tested_on}, after the sheet's date. {advice}")
    tare = _still_lacking(row, "tare", test.tare, can.tare)
    wet = _still_lacking(row, "wet", test.wet, can.wet)
    row.hints |= {name: mass.text for name, mass in (("tare", can.tare), ("wet", can.wet)) if mass}
    row.notes.append(f"Finishes {can_name(can)}, which is open.")
    volume = None if can.volume else test.volume
    return _in_its_own_oven(replace(test, tare=tare, wet=wet, volume=volume, finishes=can), can, heading)


def _has_masses_of(test: PaperTest, can: SpecimenFacts) -> bool:
    """Net masses are often filled to a round figure, and so prove nothing."""
    return bool(test.wet and can.wet and not (can.net or can.dries) and _agreeing(test, [can]))


def _meant_here(test: PaperTest, cans: Sequence[SpecimenFacts]) -> str:
    """Why the row seems to be about one of its sample's stored `cans`."""
    if test.wet:
        same = next((can for can in cans if _has_masses_of(test, can)), None)
        return f"These masses are those of {can_name(same)}, which is open. Check the can." if same else ""
    if waiting := next((can for can in cans if not can.dries), None):
        advice = "Check the can and the purpose, or type this one's wet mass."
        return f"{test.target.sample.label} is open in {can_name(waiting)}. {advice}"
    for can in cans:
        if can.dry and can_key(can.can) == can_key(test.values["can"]):
            advice = "Add another, or correct it, on the sample's page."
            return f"{opening(can_name(can))} already has a dry mass of {can.dry.text}. {advice}"
    return ""


def _meant_elsewhere(test: PaperTest, holder: Specimen) -> str:
    sample = holder.sample
    held = (can for can in sample.result.assessment.facts.specimens if can.id == holder.pk)
    if test.wet and not any(_has_masses_of(test, can) for can in held):
        return ""
    return f"Can {holder.can} is open for {sample.project} {sample.label}. Check the sample and the can."


def refuse_strays(tests: Sequence[PaperTest], stored: Mapping[int, SampleFacts]) -> None:
    """A slip in the can or the sample must not start a second can with the dry mass of a stored one."""
    starting = [test for test in tests if test.dries and not (test.finishes or test.row.errors)]
    held = Specimen.objects.filter(holds_can=True, can_key__in={can_key(t.values["can"]) for t in starting})
    holders = {can.can_key: can for can in held.select_related("sample__boring__project", "sample__result")}
    for test in starting:
        holder = holders.get(can_key(test.values["can"]))
        why = _meant_elsewhere(test, holder) if holder else ""
        if why := why or _meant_here(test, _live(stored.get(test.target.sample.pk))):
            test.row.refuse("can", why)
