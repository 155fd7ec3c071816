"""A file's results in the order of its rows, as JSON or as a table for the terminal."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import repeat

import msgspec

from labsys.management import calc_json
from labsys.management.calc_json import number
from labsys.management.calc_tests import ListedOutcome, outcome_values, reported_values
from samples.formats.reading import Place, Reading
from samples.soil import display, naming, reported
from samples.soil.facts import Purpose, ReportedFacts, SampleFacts
from samples.soil.flags import Flag
from samples.soil.kinds import Kind
from samples.soil.results import Assessment, Line, Phases
from samples.soil.units import Units

_VALUES = ("w", "e", "n", "S", "gamma", "gamma_d", "gamma_sat", "gamma_sub")
_TABLE = {"w": "w %", "e": "e", "n": "n %", "gamma": "γ {unit}", "gamma_sub": "γsub {unit}"}
_WIDEST_NAME = 30
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class ListedTest(msgspec.Struct, frozen=True):
    place: Place
    sample: SampleFacts
    depth_m: Decimal | None
    can: str
    purpose: Purpose
    phases: Phases
    w_uncertainty: Decimal | None
    flags: tuple[Flag, ...]
    reported: ReportedFacts | None = None


def results(reading: Reading, assessments: Sequence[Assessment]) -> list[ListedTest]:
    found = {}
    for assessment in assessments:
        sample = assessment.facts
        for specimen, result in assessment.by_specimen():
            found[specimen.id] = ListedTest(
                reading.places[specimen.id],
                sample,
                sample.top_m if specimen.depth_m is None else specimen.depth_m,
                specimen.can,
                specimen.purpose,
                result.phases,
                result.w_uncertainty,
                (*result.flags, *assessment.flags),
            )
        if not sample.reported:
            continue
        flagged = assessment.reported_flags or repeat(())
        for item, phases, flags in zip(sample.reported, assessment.reported, flagged, strict=False):
            if item.kind is Kind.MOISTURE:
                depth = sample.top_m if item.depth_m is None else item.depth_m
                place = reading.places.get(item.id) or Place(item.id)  # an AGS4 file's ids are its lines
                found[item.id] = ListedTest(
                    place, sample, depth, "", item.purpose, phases, None, (*flags, *assessment.flags), item
                )
    return [found[key] for key in (*reading.places, *sorted(found.keys() - reading.places)) if key in found]


def _flag(flag: Flag) -> dict[str, object]:
    repairs = [{"why": repair.why, "set": repair.set, "w": number(repair.w)} for repair in flag.repairs]
    return {"code": flag.code, "severity": flag.severity, "message": flag.message, "repairs": repairs}


def _entry(result: ListedTest, units: Units) -> dict[str, object]:
    phases = result.phases
    entry: dict[str, object] = {
        "row": result.place.row,
        "sheet": result.place.sheet or None,
        "boring": result.sample.boring or None,
        "sample": result.sample.reference or None,
        "depth": None if result.depth_m is None else number(result.depth_m / units.metres),
        "can": result.can or None,
        "purpose": result.purpose,
    }
    for name in _VALUES:
        entry[name] = number(display.value(phases, name, units))
    entry["w_uncertainty"] = number(result.w_uncertainty)
    entry["basis"] = phases.basis
    entry["flags"] = list(map(_flag, result.flags))
    entry |= reported_values(result.reported, result.sample)
    return entry


def as_json(
    reading: Reading, found: Sequence[ListedTest], tests: Sequence[ListedOutcome], units: Units
) -> Iterator[str]:
    """Line by line, one for each specimen or test."""

    def array(name: str, items: Iterator[object], count: int, end: str) -> Iterator[str]:
        yield f'"{name}": ['
        for at, item in enumerate(items, 1):
            yield f"  {calc_json.line(item)}{',' * (at < count)}"
        yield f"]{end}"

    skipped = (
        {"row": each.row, "sheet": each.sheet or None, "reason": each.reason} for each in reading.skipped
    )
    yield "{"
    placed = len(found) - sum(
        bool(each.reported and each.reported.id not in reading.places) for each in found
    )
    for name, its in (("specimens", found[:placed]), ("densities", found[placed:])):
        yield from array(name, (_entry(result, units) for result in its), len(its), ",")
    entries = (outcome_values(test, units) | {"flags": list(map(_flag, test.flags))} for test in tests)
    yield from array("tests", entries, len(tests), ",")
    yield from array("skipped", skipped, len(reading.skipped), ",")
    yield from array("notes", iter(reading.notes), len(reading.notes), "")
    yield "}"


def printable(text: str) -> str:
    """A file's text must not steer the terminal."""
    return _CONTROLS.sub(" ", text)


def _name(text: str) -> str:
    return printable(text if len(text) <= _WIDEST_NAME else f"{text[: _WIDEST_NAME - 1]}…")


def _cells(result: ListedTest, units: Units) -> list[str]:
    sample, phases = result.sample, result.phases
    values, line = [], Line(phases, result.depth_m, reported=result.reported)
    for name in _TABLE:
        shown = display.shown_on(line, name, sample, units)
        assumed = shown and display.rests_on_assumption(phases, name, sample)
        values.append(f"{shown or '-'}{'*' if assumed else ' '}")
    return [
        _name(result.place.sheet),
        str(result.place.row),
        _name(sample.boring),
        _name(sample.reference or sample.client_id),
        display.length(result.depth_m, units),
        _name(result.can),
        *values,
        display.basis_words(phases, sample),
        " ".join(flag.code for flag in result.flags),
        printable(" ".join(reported.cautions_on(line))),
    ]


def as_table(found: Sequence[ListedTest], units: Units) -> Iterator[str]:
    if not found:
        yield "The file has no water contents."
        return
    values = [f"{heading.format(unit=units.weight)} " for heading in _TABLE.values()]
    headings = ["Sheet", "Row", "Boring", "Sample", f"Depth {units.length}", "Can", *values, "Basis"]
    headings += ["Flags", "Notes"]
    numeric = {1, 4, *range(6, 6 + len(values))}
    rows = [_cells(result, units) for result in found]
    several_sheets = len({result.place.sheet for result in found}) > 1
    shown = [at for at in range(len(headings)) if any(row[at] for row in rows) and (at or several_sheets)]
    widths = {at: max(len(row[at]) for row in (headings, *rows)) for at in shown}
    for row in (headings, *rows):
        yield "  ".join(
            row[at].rjust(widths[at]) if at in numeric else row[at].ljust(widths[at]) for at in shown
        ).rstrip()
    yield ""
    if any(row[at].endswith("*") for row in rows for at in numeric):
        yield "* rests on an assumption, named under Basis."
    for needed in dict.fromkeys(
        filter(None, (display.missing(result.phases, result.sample) for result in found))
    ):
        yield f"Some samples need {needed} for e, n, γ and γsub."
    for sample in {each.sample.id: each.sample for each in found if each.sample.reported_gs}.values():
        label = naming.label(sample.boring, sample, units)
        yield from (printable(f"{label}: {text}") for text in reported.gs_statements(sample))
    for result in found:
        where = f"{_name(result.place.sheet)}, row" if several_sheets else "Row"
        for flag in result.flags:
            yield printable(f"{where} {result.place.row}, {flag.severity} ({flag.code}): {flag.message}")
