"""Puts a file through the intake's rules. It refuses nothing, and says what it left out."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace as copy_with
from functools import cache, partial
from typing import Any, TypeVar

from django.db.models import DateField, Model
from msgspec.structs import replace

from samples.formats.reading import Reading
from samples.models import Boring, Sample, Specimen, VolumeMeasurement
from samples.models.fields import ExactDecimal
from samples.models.site import folded
from samples.services import editing
from samples.services.audit import as_text
from samples.services.errors import Refused
from samples.services.importing.differences import specimen_differences
from samples.services.importing.matching import Matches, places_in
from samples.services.importing.report import Report
from samples.services.intake import bounds, strata
from samples.services.intake.names import Cans, Names, near_twin
from samples.services.intake.repeats import Repeats
from samples.services.intake.tares import registered_tare
from samples.services.intake.volumes import volume_fault
from samples.soil import naming
from samples.soil.dossier import BoringFacts
from samples.soil.facts import Mass, ReportedFacts, SampleFacts, SpecimenFacts, Stratum
from samples.soil.units import Units
from samples.soil.wording import counted, some_of

_Row = TypeVar("_Row", SpecimenFacts, ReportedFacts)
_MOST_NOTES = 20


def _bounded(model: type[Model], kind: type) -> list[str]:
    """Text that is too long has been cut short already."""
    shared = (field for field in model._meta.concrete_fields if field.name in kind.__annotations__)
    return [field.name for field in shared if isinstance(field, ExactDecimal | DateField)]


class _Bounds:
    def __init__(self, reading: Reading) -> None:
        self.place, self.fault = places_in(reading), cache(bounds.fault)
        self.bounded = cache(_bounded)
        self.notes: list[str] = []

    def _left_out(self, model: type[Model], name: str, facts: Any, why: str, where: str) -> None:
        what = f"{editing.label(model, name)} {as_text(getattr(facts, name))}"
        lost = ", and with it the volume" if model is VolumeMeasurement and name != "volume_cm3" else ""
        self.notes.append(f"{what} is left out of {where}{lost}. {why}")

    def _blanks(self, model: type[Model], facts: Any, where: Callable[[], str]) -> dict[str, Any]:
        blanks: dict[str, Any] = {}
        for name in self.bounded(model, facts.__class__):
            if (value := getattr(facts, name)) is not None and (why := self.fault(model, name, value)):
                self._left_out(model, name, facts, why, where())
                blanks[name] = None
        return blanks

    def boring(self, given: BoringFacts) -> BoringFacts:
        blanks = self._blanks(Boring, given, lambda: f"boring {given.name}")
        return copy_with(given, **blanks, strata=self._strata(given))

    def _strata(self, boring: BoringFacts) -> tuple[Stratum, ...]:
        fit = []
        for stratum in boring.strata:
            try:
                strata.check_one(stratum)
                fit.append(stratum)
            except Refused as why:
                self.notes.append(f"The stratum {strata.span(stratum)} is left out of {boring.name}. {why}")
        try:
            return strata.checked(fit)
        except Refused as why:
            self.notes.append(f"The strata of {boring.name} are left out. {why}")
            return ()

    def _place(self, sample: SampleFacts, *rows: SpecimenFacts | ReportedFacts) -> str:
        return (rows and self.place(rows[0].id)) or naming.label(sample.boring, sample, Units.SI)

    def _row(self, sample: SampleFacts, given: _Row) -> _Row:
        where = partial(self._place, sample, given)
        blanks = self._blanks(Specimen, given, where)
        if (volume := getattr(given, "volume", None)) and self._blanks(VolumeMeasurement, volume, where):
            blanks["volume"] = None
        elif volume and (why := volume_fault(volume)):
            self.notes.append(f"The volume is left out of {where()}. {why}")
            blanks["volume"] = None
        return replace(given, **blanks) if blanks else given

    def sample(self, given: SampleFacts) -> SampleFacts:
        where = partial(self._place, given, *given.specimens, *given.reported)
        blanks = self._blanks(Sample, given, where)
        fit = replace(
            given,
            **blanks,
            gs_measured=given.gs_measured and given.gs is not None and "gs" not in blanks,
            specimens=tuple(self._row(given, each) for each in given.specimens),
            reported=tuple(self._row(given, each) for each in given.reported),
        )
        for name, _, why in bounds.contradictions(fit):
            self._left_out(Sample, name, fit, why, where())
            fit = replace(fit, **{name: None})
        return fit


def _some(notes: list[str]) -> list[str]:
    notes = list(dict.fromkeys(filter(None, notes)))
    more = len(notes) - _MOST_NOTES
    return notes[:_MOST_NOTES] + ([f"There are {more:,} more like that."] if more > 0 else [])


def within_bounds(reading: Reading, report: Report) -> Reading:
    """Every row stays, without the values that a form would refuse."""
    check = _Bounds(reading)
    borings, samples = list(map(check.boring, reading.borings)), list(map(check.sample, reading.samples))
    report.warnings += _some(check.notes)
    return copy_with(reading, borings=borings, samples=samples)


def _takes_tare(row: SpecimenFacts, stored: SpecimenFacts | None) -> bool:
    """Where a row changes its specimen's can or date, the comparison sees to the tare."""
    if stored and (stored.tare or stored.net or stored.void_reason):
        return False
    moved = stored and specimen_differences(row, stored).keys() & {"can", "tested_on"}
    return bool(row.can) and not (row.tare or row.net or moved)


def with_register(matches: Matches, report: Report) -> None:
    """Gives each can the register's spelling, and its tare if neither the file nor its specimen has one."""
    cans, used, twins = Cans(), [], []
    number = cache(cans.number)

    def completed(row: SpecimenFacts) -> SpecimenFacts:
        stored = matches.specimens[row.id].facts if row.id in matches.specimens else None
        if not stored:
            twins.append(row.can)
        if number(row.can) != row.can:
            row = replace(row, can=number(row.can))
        if not _takes_tare(row, stored):
            return row
        day = row.tested_on or (stored.tested_on if stored else None)
        if (grams := registered_tare(row.can, day, matches.stored.register)) is None:
            return row
        used.append(row.can)
        return replace(row, tare=Mass(f"{grams:f}", grams), tare_from_register=True)

    samples = [
        replace(each, specimens=tuple(map(completed, each.specimens))) for each in matches.reading.samples
    ]
    matches.reading = copy_with(matches.reading, samples=samples)
    report.warnings += _some([cans.twin(can) for can in dict.fromkeys(twins)])
    if used:
        named = some_of(list(dict.fromkeys(used)))
        report.notes.append(
            f"The laboratory's register gives the tare in {counted(len(used), 'row')}: {named}."
        )


def without_repeats(matches: Matches, report: Report) -> None:
    """A row that says nothing new is left out. One that repeats a can in part is kept, with a warning."""
    samples, warnings = [], []
    for sample in matches.reading.samples:
        stored = matches.samples.get(sample.id)
        paired = {
            matches.specimens[row.id].facts.id for row in sample.specimens if row.id in matches.specimens
        }
        earlier = Repeats(
            each for each in (stored.facts.specimens if stored else ()) if each.id not in paired
        )
        first_rows: dict[SpecimenFacts, int] = {}
        kept = []
        for row in sample.specimens:
            first = first_rows.setdefault(replace(row, id=0), row.id)
            if row.id not in matches.specimens and earlier.of(row):
                where = f"R{matches.place(row.id)[1:]}"
                if first != row.id:
                    report.left_out.append(f"{where}. It repeats {matches.place(first)}.")
                    continue
                warnings.append(
                    f"{where} may repeat another specimen of {matches.label(sample)}. If it does, void one."
                )
            earlier.add(row)
            kept.append(row)
        samples.append(replace(sample, specimens=tuple(kept)))
    matches.reading = copy_with(matches.reading, samples=samples)
    report.warnings += _some(warnings)


def near_twins(matches: Matches, borings: list[BoringFacts], samples: list[SampleFacts]) -> list[str]:
    """Of the project, borings and samples that are about to be made."""
    stored = matches.stored
    twins = [near_twin(stored.project, {"code": stored.project.code}) if stored.is_new else ""]
    boring_names = Names((each.name, 0) for each in stored.borings.values() if not each.retired)
    for boring in borings:
        twins.append(boring_names.twin(boring.name, "boring"))
        boring_names.add(boring.name, 0)
    sample_names: dict[object, Names[int]] = defaultdict(Names)
    for each in stored.samples.values() if samples else ():
        if each.state != Sample.State.RETIRED:
            sample_names[each.boring_id].add(each.facts.reference, 0)
    for sample in samples:
        found = matches.borings.get(sample.boring)
        names = sample_names[found.pk if found else folded(sample.boring)]
        if twin := names.twin(sample.reference, "sample"):
            twins.append(f"{sample.boring}: {twin}")
        names.add(sample.reference, 0)
    return _some(twins)
