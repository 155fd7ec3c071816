"""What each column of the data sheet says: a specimen, a sample's mean, or another laboratory's result."""

from dataclasses import dataclass

from samples.reports import notes
from samples.reports.notes import Note
from samples.reports.pdf import theme
from samples.reports.pdf.cells import (
    DRAFT,
    basis_cells,
    depth_range,
    purpose_words,
    results,
    soil_words,
    why_no_result,
)
from samples.reports.pdf.covers import tested_by, tested_on
from samples.soil import display, parts
from samples.soil.dossier import Entry, numbered
from samples.soil.facts import Mass, SampleFacts, SpecimenFacts
from samples.soil.results import Assessment, Basis, Line, SpecimenResult
from samples.soil.units import Units
from samples.soil.volumes import moist_mass_g, volume_cm3

FROM_REGISTER = "†"
VOID = "VOID"


@dataclass(slots=True)
class Column:
    entry: Entry
    cells: dict[str, str]  # by the key of the row; a row that says nothing has no key, or an empty text
    notes: list[Note]


def columns_of(entry: Entry, units: Units) -> list[Column]:
    assessment, sample = entry.assessment, entry.assessment.facts
    approval, test = entry.approval, entry.named_test
    common = {
        "boring": sample.boring,
        "sample": sample.reference,
        "test": numbered(test) if test else "",
        "depth": depth_range(sample, units),
        "description": soil_words(sample.description, sample.uscs),
        "checked": approval.by + (" (own work)" if approval.own_work else "") if approval else DRAFT,
    }
    natural: list[Column] = []
    others: list[Column] = []
    for specimen, outcome in assessment.by_specimen():
        cells = _specimen(sample, specimen, outcome, units)
        if specimen.void_reason and _is_stray(entry, specimen):
            cells |= {"test": "", "checked": ""}
        column = Column(entry, common | cells, _notes(specimen, outcome))
        (natural if specimen.counts_for_sample else others).append(column)
    if len(natural) > 1:
        count = assessment.averaged()
        mean = _results(Line(assessment.phases, None), sample, units)
        natural.append(Column(entry, common | mean | {"can": f"Mean of {count}" if count else "Mean"}, []))
    for line in _reported_lines(assessment):
        cells = _reported(sample, line, units)
        others.append(Column(entry, common | cells, notes.line_notes(assessment, line)))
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
        return theme.ABSENT
    return "unreadable" if mass.grams is None else f"{mass.grams:f}"


def _specimen(
    sample: SampleFacts, specimen: SpecimenFacts, outcome: SpecimenResult, units: Units
) -> dict[str, str]:
    from_register = FROM_REGISTER if specimen.tare_from_register and specimen.tare else ""
    cells = {
        "can": specimen.can or theme.ABSENT,
        "wet": _mass(specimen.wet),
        "dry": _mass(specimen.dry),
        "earlier_dry": _mass(specimen.dries[-2]) if len(specimen.dries) > 1 else "",
        "tare": "net" if specimen.net else _mass(specimen.tare) + from_register,
        "purpose": purpose_words(specimen),
        "method": (specimen.method or sample.method).name,
        "tested": ", ".join(dict.fromkeys(tested_by(specimen))),
        "date": theme.day(tested_on(specimen)),
        "water": theme.ABSENT,
        "solids": theme.ABSENT,
    }
    if specimen.depth_m is not None:
        cells["depth"] = display.length(specimen.depth_m, units)
    if specimen.description:
        cells["description"] = specimen.description
    if specimen.void_reason:
        return cells | {"w": VOID}
    tare, wet, dry = specimen.tare_g, specimen.wet_g, specimen.dry_g
    if outcome.phases.w is None or tare is None or wet is None or dry is None:
        return cells | {"w": why_no_result(sample, specimen, outcome.flags)}
    cells |= {"water": f"{wet - dry:f}", "solids": f"{dry - tare:f}"}
    if specimen.volume and outcome.phases.basis is Basis.VOLUME:
        cells["volume"] = display.fixed(volume_cm3(specimen.volume), 2)
        cells["piece"] = f"{moist_mass_g(specimen):f}"
    return cells | _results(Line(outcome.phases, None, specimen=specimen), sample, units)


def _reported_lines(assessment: Assessment) -> list[Line]:
    return [line for line in assessment.lines() if line.reported] if assessment.reported else []


def _reported(sample: SampleFacts, line: Line, units: Units) -> dict[str, str]:
    cells = {"can": "Reported", "tested": "another lab", **_results(line, sample, units)}
    if line.reported:
        cells["purpose"] = purpose_words(line.reported)
    if line.depth_m != sample.top_m:
        cells["depth"] = display.length(line.depth_m, units)
    return cells


def _results(line: Line, sample: SampleFacts, units: Units) -> dict[str, str]:
    return {"w": theme.ABSENT, **results(line, sample, units), **basis_cells(line, sample)}
