"""The table with a row for each specimen, which the CSV file and the workbook's Data sheet share.

`calc` reads it back by these headings. A net weighing fills "Wet soil" and "Dry soil" and leaves the
masses with the can empty. A reported result has no masses, only "w" and its densities. A voided can
has its masses in the notes alone, so that nothing can compute a result from them.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from samples.reports import notes
from samples.soil import display, parts
from samples.soil.dossier import Entry, has_like, numbered
from samples.soil.facts import Limit, Purpose, ReportedFacts, SampleFacts, SpecimenFacts, VolumeKind, amount
from samples.soil.flags import Flag
from samples.soil.kinds import TestKey
from samples.soil.logged import stratum_words
from samples.soil.methods import Method
from samples.soil.reported import remarks_for_a_sheet
from samples.soil.results import Limits, Line, Phases
from samples.soil.units import Units
from samples.soil.volumes import measured_density, moist_mass_g, volume_cm3
from samples.soil.wording import sentence

Cell = str | Decimal | date | None
Cells = dict[str, Cell]

W_ONLY = "w only"
RESULTS = ("w", "e", "n", "S", "gamma", "gamma_d", "gamma_sat", "gamma_sub")
HEADINGS = {
    "boring": "Boring",
    "sample": "Sample",
    "depth": "Depth ({length})",
    "can": "Can",
    "tare": "Tare (g)",
    "wet": "Wet + can (g)",
    "dry": "Dry + can (g)",
    "wet_net": "Wet soil (g)",
    "dry_net": "Dry soil (g)",
    "water": "Water (g)",
    "gs": "Gs",
    "gs_status": "Gs status",
    "saturated": "Saturated",
    "volume": "Volume (cm³)",
    "moist": "Moist mass in volume (g)",
    "rho": "Bulk density (g/cm³)",
    "w": "w (%)",
    "e": "e",
    "n": "n (%)",
    "S": "S (%)",
    "gamma": "{gamma} ({weight})",
    "gamma_d": "{gamma}d ({weight})",
    "gamma_sat": "{gamma}sat ({weight})",
    "gamma_sub": "{gamma}sub ({weight})",
    "basis": "Basis",
    "source": "Source",
    "purpose": "Purpose",
    "status": "Status",
    "flags": "Flags",
    "notes": "Notes",
    "description": "Description",
    "uscs": "USCS",
    "sample_type": "Sample type",
    "client_id": "Client ID",
    "bottom": "Bottom depth ({length})",
    "specimen_depth": "Specimen depth ({length})",
    "reported_rho_d": "Reported dry density (g/cm³)",
    "method": "Method",
    "tested_by": "Tested by",
    "date": "Date",
    "remarks": "Remarks",
}
READINGS = {
    "limit": "Limit",
    "blows": "Blows",
    "penetration": "Penetration (mm)",
    "factor": "One-point factor",
    "cone": "Cone",
    "non_plastic": "Non-plastic",
    "effort": "Compaction effort",
    "test_number": "Test no. on sample",
    "adjustments": "Adjustments",
}


class DataRow(NamedTuple):
    cells: Cells
    method: Method
    line: Line | None  # the line of results that it goes into; a voided can has none
    flags: Sequence[Flag] = ()  # each writer words them for its own readers
    own_flags: Sequence[Flag] = ()  # without those of the whole sample
    specimen: SpecimenFacts | None = None


def heading(template: str, units: Units) -> str:
    return template.format(length=units.length, weight=units.weight, gamma=units.gamma)


def further_headings(entries: Sequence[Entry]) -> dict[str, str]:
    """They follow the other columns, and only where some can has such a reading, or a sample a stratum."""
    used: set[str] = set()
    for entry in (each for each in entries if each.assessment.outcomes):
        used.update(*(_readings(entry, can) for can in entry.assessment.facts.specimens), *_findings(entry))
    return {key: words for key, words in READINGS.items() if key in used} | stratum_heading(entries)


def stratum_heading(entries: Sequence[Entry]) -> dict[str, str]:
    """A column of its own, so that reading the file back does not make it the sample's description."""
    return {"stratum": "Stratum"} if any(entry.assessment.facts.strata for entry in entries) else {}


def _readings(entry: Entry, can: SpecimenFacts) -> Cells:
    if not can.purpose.remoulded or can.void_reason:
        return {}
    cells = _of_test(entry, can.test, can.omitted_reason)
    if can.purpose is Purpose.LIMITS:
        found = next((each for each in entry.assessment.outcomes if each.test == can.test), None)
        method = found.method if isinstance(found, Limits) else None
        cells |= {
            "limit": {Limit.LIQUID: "LL", Limit.PLASTIC: "PL", None: ""}[can.for_limit],
            "blows": None if can.blows is None else Decimal(can.blows),
            "penetration": can.penetration_mm,
            "factor": can.factor,
            "cone": method.apparatus.words if method and can.penetration_mm else "",
        }
    return {key: cell for key, cell in cells.items() if cell}


def _of_test(entry: Entry, key: TestKey, omitted: str = "") -> Cells:
    test = entry.assessment.facts.of_test(key)
    adjustments = (
        omitted and sentence(f"Left out of the curve: {omitted}"),
        test.peak_rho_d and sentence(f"An engineer set the peak: {test.peak_reason}"),
        test.oversize_pct and f"Oversize {test.oversize_pct:f} %.",
        test.passing_425_pct and f"Passing 0.425 mm {test.passing_425_pct:f} %.",
    )
    cells: Cells = {
        "effort": test.effort,
        "non_plastic": test.non_plastic and test.non_plastic.words,
        "test_number": Decimal(key.number) if has_like(key, parts.started(entry.sample)) else None,
        "adjustments": " ".join(str(each) for each in adjustments if each),
    }
    return {name: cell for name, cell in cells.items() if cell}


def _findings(entry: Entry) -> Iterator[Cells]:
    """A soil that was found non-plastic without a can still has a row."""
    sample = entry.assessment.facts
    for test in sample.tests:
        if test.non_plastic and not parts.live_specimens(sample, test.test):
            who: Cells = {"tested_by": test.stated_by_name, "date": test.stated_on}
            yield _of_test(entry, test.test) | who | {"purpose": Purpose.LIMITS.value, "saturated": ""}


def length(metres: Decimal | None, units: Units) -> Decimal | None:
    return None if metres is None else metres / units.metres


def sample_cells(entry: Entry, units: Units) -> Cells:
    sample = entry.assessment.facts
    return {
        "boring": sample.boring,
        "sample": sample.reference,
        "depth": length(sample.top_m, units),
        "gs": sample.gs,
        "gs_status": "" if sample.gs is None else "measured" if sample.gs_measured else "assumed",
        "saturated": "yes" if sample.saturation else "",
        "status": "approved" if entry.approval else "draft",
        "description": sample.description,
        "stratum": stratum_words(sample),
        "uscs": sample.uscs,
        "sample_type": sample.sample_type,
        "client_id": sample.client_id,
        "bottom": length(sample.bottom_m, units),
    }


def result_cells(phases: Phases, units: Units) -> Cells:
    cells: Cells = {name: display.value(phases, name, units) for name in RESULTS}
    cells["basis"] = phases.basis.value if phases.basis else "" if phases.w is None else W_ONLY
    return cells


def data_rows(entry: Entry, lines: Sequence[Line], units: Units) -> Iterator[DataRow]:
    """A sample's rows in the order of its lines, so that the specimens of one mean are neighbours."""
    assessment, sample = entry.assessment, entry.assessment.facts
    common = sample_cells(entry, units)
    test = entry.named_test
    which = [notes.Note(f"{numbered(test)} of this sample.")] if test else []
    for line in lines:
        remoulded = line.reported.remoulded if line.reported else line.is_point
        common["saturated"] = "yes" if sample.saturation and not remoulded else ""
        if line.reported:
            cells = _reported(line.reported, sample, units) | result_cells(line.phases, units)
            yield DataRow(common | cells, sample.method, line, line.flags, line.flags)
        elif line.specimen:
            cells = _weighed(entry, line.specimen, line.phases, units, which)
            method = line.specimen.method or sample.method
            yield DataRow(common | cells, method, line, line.flags, line.flags, line.specimen)
        else:
            for specimen, result in assessment.by_specimen():
                if specimen.counts_for_sample:
                    flags = (*assessment.flags, *result.flags)
                    cells = _weighed(entry, specimen, result.phases, units, which)
                    yield DataRow(
                        common | cells, specimen.method or sample.method, line, flags, result.flags, specimen
                    )
    for cells in _findings(entry):
        yield DataRow(common | cells, sample.method, None)
    for specimen in sample.specimens:
        if specimen.void_reason:
            yield DataRow(common | _voided(specimen), sample.method, None, specimen=specimen)


def _weighed(
    entry: Entry,
    specimen: SpecimenFacts,
    phases: Phases,
    units: Units,
    which: Sequence[notes.Note],
) -> Cells:
    sample = entry.assessment.facts
    said = [
        *which,
        *notes.specimen_notes(specimen),
        *notes.correction_notes(specimen),
        *notes.gs_notes(sample),
    ]
    if earlier := ", ".join(f"{amount(dry)} g" for dry in specimen.dries[:-1]):
        said.append(notes.Note(f"Earlier dry weighings: {earlier}."))
    cells = _masses(specimen) | _volume(specimen) | _readings(entry, specimen) | result_cells(phases, units)
    cells.update(
        can=specimen.can,
        source="weighed",
        purpose=specimen.purpose.value,
        notes=" ".join(note.text for note in said if note.text != f"Remark: {specimen.remarks}"),
        description=specimen.description or sample.description,
        stratum=stratum_words(sample, specimen.depth_m, specimen.description),
        specimen_depth=length(specimen.depth_m, units),
        method=(specimen.method or sample.method).name,
        tested_by=specimen.tested_by,
        date=specimen.tested_on,
        remarks=specimen.remarks,
    )
    return cells


def _masses(specimen: SpecimenFacts) -> Cells:
    tare, wet, dry = specimen.tare_g, specimen.wet_g, specimen.dry_g
    cells: Cells = {}
    if tare is not None and tare >= 0:
        if wet is not None and wet > tare:
            cells["wet_net"] = wet - tare
        if dry is not None and dry > tare and (wet is None or dry <= wet):
            cells["dry_net"] = dry - tare
            cells["water"] = None if wet is None else wet - dry
    if specimen.net:
        cells.update(wet_net=amount(specimen.wet), dry_net=amount(specimen.dry))
    else:
        cells.update(tare=amount(specimen.tare), wet=amount(specimen.wet), dry=amount(specimen.dry))
    return cells


def _volume(specimen: SpecimenFacts) -> Cells:
    """A volume without a moist mass beside it is that of the soil in the can."""
    volume = specimen.volume
    if volume is None:
        return {}
    own_piece = volume.kind is VolumeKind.RING or volume.moist_g is not None
    moist = moist_mass_g(specimen) if own_piece else None
    size = volume_cm3(volume)
    if size is None or (own_piece and moist is None):
        return {"volume": "incomplete"}
    return {"volume": size, "moist": moist, "rho": measured_density(specimen)}


def _reported(reported: ReportedFacts, sample: SampleFacts, units: Units) -> Cells:
    """Programs read its columns as numbers, so a bound such as <0.1 is only in its notes and remarks."""
    said = [*notes.reported_notes(reported, remarks=False), *notes.gs_notes(sample)]
    return {
        "rho": reported.rho,
        "reported_rho_d": reported.rho_d,
        "source": "reported",
        "purpose": reported.purpose.value,
        "notes": " ".join(note.text for note in said),
        "stratum": stratum_words(sample, reported.depth_m),
        "specimen_depth": length(reported.depth_m, units),
        "method": reported.method,
        "tested_by": reported.laboratory,
        "remarks": remarks_for_a_sheet(reported),
    }


def _voided(specimen: SpecimenFacts) -> Cells:
    masses = (("tare", specimen.tare), ("wet", specimen.wet), ("dry", specimen.dry))
    readings = [f"can {specimen.can}"] if specimen.can else []
    readings += [f"{kind} {amount(mass)} g" for kind, mass in masses if mass]
    said = [note.text for note in notes.specimen_notes(specimen)]
    if readings:
        said.append(f"It had {', '.join(readings)}.")
    return {"source": "voided", "status": "voided", "notes": " ".join(said)}
