"""What each column of the data sheet says: a specimen, a sample's mean, or another laboratory's result."""

from dataclasses import dataclass
from decimal import Decimal

from samples.reports import notes
from samples.reports.notes import Note
from samples.reports.pdf import theme
from samples.reports.pdf.cells import DRAFT, description_at, purpose_words, sample_cells
from samples.reports.pdf.covers import tested_by, tested_on
from samples.reports.pdf.report import Report
from samples.soil import display, equipment, oven_time, parts
from samples.soil.checks.drying import temperatures
from samples.soil.dossier import Entry, numbered
from samples.soil.facts import Mass, SampleFacts, SpecimenFacts
from samples.soil.results import Assessment, Basis, Line, SpecimenResult
from samples.soil.volumes import moist_mass_g, volume_cm3

FROM_REGISTER = "†"
VOID = "VOID"


@dataclass(slots=True)
class Column:
    entry: Entry
    line: Line
    cells: dict[str, str]  # by the key of the row; a row that says nothing has no key, or an empty text
    notes: list[Note]


def columns_of(report: Report, entry: Entry) -> list[Column]:
    assessment, sample = entry.assessment, entry.assessment.facts
    approval, test = entry.approval, entry.named_test
    common = sample_cells(sample, report.units)
    common |= {"test": numbered(test) if test else "", "checker": approval.checker if approval else DRAFT}
    natural: list[Column] = []
    others: list[Column] = []
    for specimen, outcome in assessment.by_specimen():
        line = Line(outcome.phases, None, outcome.flags, specimen)
        cells = _specimen(report, sample, specimen, line)
        if specimen.void_reason and _is_stray(entry, specimen):
            cells |= {"test": "", "checker": ""}
        column = Column(entry, line, common | cells, _notes(specimen, outcome))
        (natural if specimen.counts_for_sample else others).append(column)
    if len(natural) > 1:
        count, line = assessment.averaged(), Line(assessment.phases, None)
        cells = report.results(line, sample) | {"number": f"Mean of {count}" if count else "Mean"}
        natural.append(Column(entry, line, common | cells, []))
    for line in _reported_lines(assessment):
        cells = _reported(report, sample, line)
        others.append(Column(entry, line, common | cells, notes.line_notes(assessment, line)))
    for column in natural[-1:] or others[:1]:
        column.notes += map(notes.flag_note, assessment.flags)
    return natural + others


def _is_stray(entry: Entry, void: SpecimenFacts) -> bool:
    """Of a test that has no other can, and so is neither a draft nor covered by this entry's approval."""
    started = parts.started(entry.assessment.facts)
    return void.test not in started if started else entry.no_tests


def notes_by_specimen(entry: Entry) -> list[list[Note]]:
    """The notes of each specimen and reported result, without the work of laying out their columns."""
    assessment = entry.assessment
    rows = [_notes(*each) for each in assessment.by_specimen()]
    rows += (notes.line_notes(assessment, line) for line in _reported_lines(assessment))
    if rows:
        rows[0] += map(notes.flag_note, assessment.flags)
    return rows


def _notes(specimen: SpecimenFacts, outcome: SpecimenResult) -> list[Note]:
    return [
        *map(notes.flag_note, outcome.flags),
        *notes.specimen_notes(specimen),
        *notes.correction_notes(specimen),
    ]


def _mass(mass: Mass | None) -> str:
    if mass is None:
        return ""
    return "unreadable" if mass.grams is None else f"{mass.grams:f}"


def _oven_temperature(specimen: SpecimenFacts) -> str:
    """The lowest and highest that are recorded."""
    if not specimen.dryings and specimen.oven_c is None:
        return ""
    logged = sorted(celsius for _, celsius in temperatures(specimen))
    return "–".join(f"{celsius.normalize():f}" for celsius in dict.fromkeys(logged[:1] + logged[-1:]))


def _oven_hours(specimen: SpecimenFacts) -> str:
    """Only where the record shows every stay."""
    spells = [spell for spell in oven_time.spells(specimen) if spell.stays] if specimen.dryings else []
    if not spells or not all(spell.recorded for spell in spells):
        return ""
    return display.rounded(Decimal(int(oven_time.total(spells).total_seconds())) / 3600, 1)


def equipment_cells(specimen: SpecimenFacts) -> dict[str, str]:
    return {
        "balance": ", ".join(equipment.balances(specimen)),
        "oven": ", ".join(equipment.ovens(specimen)),
        "oven temperature": _oven_temperature(specimen),
        "time in the oven": _oven_hours(specimen),
    }


def who_and_how(specimen: SpecimenFacts) -> dict[str, str]:
    tester = ", ".join(dict.fromkeys(tested_by(specimen)))
    return {"tester": tester, "date tested": theme.day(tested_on(specimen)), **equipment_cells(specimen)}


def mass_cells(specimen: SpecimenFacts, *, worked: bool) -> dict[str, str]:
    """The water and the dry soil are given only where a water content is `worked` out."""
    from_register = FROM_REGISTER if specimen.tare_from_register and specimen.tare else ""
    tare, wet, dry = specimen.tare_g, specimen.wet_g, specimen.dry_g
    water = solids = ""
    if worked and tare is not None and wet is not None and dry is not None:
        water, solids = f"{wet - dry:f}", f"{dry - tare:f}"
    return {
        "wet mass": _mass(specimen.wet),
        "dry mass": _mass(specimen.dry),
        "previous dry mass": _mass(specimen.dries[-2]) if len(specimen.dries) > 1 else "",
        "tare": "net" if specimen.net else _mass(specimen.tare) + from_register,
        "mass of water": water,
        "mass of dry soil": solids,
    }


def _specimen(report: Report, sample: SampleFacts, specimen: SpecimenFacts, line: Line) -> dict[str, str]:
    cells = {
        "number": specimen.can,
        **mass_cells(specimen, worked=line.phases.w is not None),
        "purpose": purpose_words(specimen),
        "method": (specimen.method or sample.method).name,
        **who_and_how(specimen),
    }
    if specimen.depth_m is not None:
        cells["depth"] = display.length(specimen.depth_m, report.units)
        cells["description"] = description_at(sample, specimen.depth_m)
    if specimen.description:
        cells["description"] = specimen.description
    if specimen.void_reason:
        return cells | {"w": VOID}
    if not cells["mass of water"]:
        return cells | {"w": report.no_result(line, sample)}
    if specimen.volume and line.phases.basis is Basis.VOLUME and report.prints_density:
        cells["volume"] = display.fixed(volume_cm3(specimen.volume), 2)
        cells["mass in the volume"] = f"{moist_mass_g(specimen):f}"
    return cells | report.results(line, sample)


def _reported_lines(assessment: Assessment) -> list[Line]:
    return [line for line in assessment.lines() if line.reported] if assessment.reported else []


def _reported(report: Report, sample: SampleFacts, line: Line) -> dict[str, str]:
    cells = {"number": "Reported", "tester": "another lab", **report.results(line, sample)}
    if line.reported:
        cells["purpose"] = purpose_words(line.reported)
    if line.depth_m != sample.top_m:
        cells["depth"] = display.length(line.depth_m, report.units)
        cells["description"] = description_at(sample, line.depth_m)
    return cells
