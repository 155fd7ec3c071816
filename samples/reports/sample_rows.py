"""The table with a row for each sample, for boring-log programs: figures as they are reported.

A row's figures of each kind of test are all of one result, so that they agree and have one status.
"""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from samples.reports.data_rows import RESULTS, Cell, Cells, stratum_heading
from samples.soil import display
from samples.soil.dossier import BoringFacts, Entry, by_sample, numbered
from samples.soil.earthworks import verdict
from samples.soil.flags import Flag
from samples.soil.joins import Referral, liquidity, relative_to
from samples.soil.kinds import Kind
from samples.soil.logged import stratum_words
from samples.soil.outcomes import (
    NON_PLASTIC,
    Figure,
    all_flags_of,
    figures,
    has_result,
    is_stabilised,
    kind_of,
)
from samples.soil.quantities import QUANTITIES
from samples.soil.reported import cautions
from samples.soil.results import Compaction, Line
from samples.soil.units import Units

_FIGURES = ("w", "gamma_d", "gamma", "e", "n", "S", "gamma_sat", "gamma_sub")
_OF_TESTS = {
    Kind.LIMITS: ("LL", "PL", "PI", "passing_425", "LI"),
    Kind.COMPACTION: ("max_dry_density", "optimum_w", "corrected_max_dry_density", "corrected_optimum_w"),
}


class SampleRow(NamedTuple):
    cells: Cells
    assumed: Sequence[str] = ()  # the figures that rest on an assumption


def sample_headings(units: Units, entries: Sequence[Entry] = ()) -> dict[str, str]:
    """In ASCII, since not every boring-log program reads more."""
    length, named = units.length, QUANTITIES[units]

    def words(name: str) -> str:
        return f"{named[name].words} ({named[name].unit})".replace("³", "3").removesuffix(" ()")

    return {
        "boring": "Boring",
        "sample": "Sample",
        "depth": f"Depth from ({length})",
        "bottom": f"Depth to ({length})",
        "elevation": f"Elevation ({length})",
        "sample_type": "Sample type",
        "client_id": "Client ID",
        "uscs": "Soil symbol",
        "description": "Description",
        **{name: words(name) for name in _FIGURES},
        "gs": "Specific gravity",
        "basis": "Basis",
        "status": "Status",
        "specimen_depth": f"Specimen depth ({length})",
        "ground_level": f"Ground level ({length})",
        "water_table": f"Water table depth ({length})",
        "notes": "Notes",
        **{name: words(name) for name in _OF_TESTS[Kind.LIMITS]},
        "limits_status": "Status of limits",
        **{name: words(name) for name in _OF_TESTS[Kind.COMPACTION]},
        "effort": "Compaction effort",
        "compaction_status": "Status of compaction",
        **{name: words(name) for name in ("relative_compaction", "w_less_optimum")},
        "referred_to": "Referred to",
        "verdict": "Against the limits",
        **stratum_heading(entries),
    }


def sample_rows(entries: Iterable[Entry], units: Units) -> Iterator[SampleRow]:
    return (sample_row(its, units) for its in by_sample(entries))


def level_cells(boring: BoringFacts, depth_m: Decimal | None, units: Units) -> Cells:
    ground = boring.ground_level_m
    return {
        "ground_level": _length(ground, units),
        "elevation": None if ground is None or depth_m is None else _length(ground - depth_m, units),
        "water_table": _length(boring.water_table_m, units),
    }


def sample_row(entries: Sequence[Entry], units: Units) -> SampleRow:
    """`entries` are those of one sample."""
    sample = entries[0].sample
    cells = level_cells(entries[0].boring, sample.top_m, units) | {
        "boring": sample.boring,
        "sample": sample.reference,
        "depth": _length(sample.top_m, units),
        "bottom": _length(sample.bottom_m, units),
        "sample_type": sample.sample_type,
        "client_id": sample.client_id,
        "uscs": sample.uscs,
        "description": sample.description,
        "stratum": stratum_words(sample),
    }
    said = []
    for kind in _OF_TESTS if any(entry.assessment.outcomes for entry in entries) else ():
        said += _add_outcome(cells, entries, kind, units)
    results = [
        (entry, line)
        for entry in entries
        for line in entry.assessment.lines()
        if line.is_natural and (line.phases.w is not None or line.phases.basis or _has_bounds(line))
    ]
    if not results:
        return SampleRow(cells | {"notes": " ".join(said)})
    entry, line = max(results, key=lambda result: _standing(*result))
    facts = entry.assessment.facts
    shown = {name: text for name in RESULTS if (text := display.shown_on(line, name, facts, units))}
    cells.update({name: text if text[0] in "<>" else Decimal(text) for name, text in shown.items()})
    cells.update(
        stratum=stratum_words(sample, line.depth_m),
        gs=None if line.phases.e is None else facts.gs,
        basis=display.basis_words(line.phases, facts),
        status="approved" if entry.approval else "draft",
        specimen_depth=None if line.depth_m == sample.top_m else _length(line.depth_m, units),
        notes=" ".join(dict.fromkeys([*_notes(entry, line, len(results)), *said])),
    )
    if entry.referral and not (line.specimen or line.reported):
        cells |= _against(entry, entry.referral)
    assumed = [name for name in shown if display.rests_on_assumption(line.phases, name, facts)]
    return SampleRow(cells, assumed if facts.gs_measured else [*assumed, "gs"])


def _has_bounds(line: Line) -> bool:
    return line.reported is not None and bool(line.reported.bounds)


def _cell(figure: Figure) -> Cell:
    return figure.text if figure.value is None or figure.text == NON_PLASTIC else Decimal(figure.text)


def _add_outcome(cells: Cells, entries: Sequence[Entry], kind: Kind, units: Units) -> list[str]:
    """Of one test: ours before another laboratory's, and the later. Returns its notes."""
    every = (
        (entry, outcome)
        for entry in entries
        for outcome in entry.assessment.outcomes
        if not is_stabilised(outcome)
    )
    found = [(entry, outcome) for entry, outcome in every if kind_of(outcome) is kind and has_result(outcome)]
    if not found:
        return []
    entry, outcome = max(found, key=lambda each: (not each[1].reported, each[1].test.number))
    sample, title = entry.assessment.facts, kind.capitalize()
    shown = figures(outcome, sample, units)
    said = [f"{title}: one of {len(found)} results."] if len(found) > 1 else []
    if isinstance(outcome, Compaction):
        cells["effort"] = outcome.effort
    elif entry.natural and (index := liquidity(outcome, entry.natural, sample)):
        shown.append(index.figure)
        said += ["The liquidity index is a draft."] if entry.approval and not entry.natural.approved else []
    cells.update({figure.name: _cell(figure) for figure in shown})
    cells[f"{kind}_status"] = "approved" if entry.approval else "draft"
    if outcome.reported:
        said.append(f"{title} reported by {outcome.reported.laboratory or 'another laboratory'}.")
        said += cautions(outcome.reported)
    return [
        *said,
        *(f"{title}: {_flag_name(flag).lower()}" for flag in all_flags_of(outcome, entry.assessment)),
    ]


def _against(entry: Entry, referral: Referral) -> Cells:
    relative = relative_to(referral, entry.assessment)
    name = referral.name + (", corrected for oversize" if relative.corrected else "")
    cells: Cells = {figure.name: _cell(figure) for figure in relative.figures}
    return cells | {
        "referred_to": name + ("" if referral.approved else " (draft)"),
        "verdict": verdict(relative),
    }


def _flag_name(flag: Flag) -> str:
    return f"{flag.severity.capitalize()}{', accepted' if flag.accepted else ''}: {flag.code.fault}."


def _length(metres: Decimal | None, units: Units) -> Decimal | None:
    return None if metres is None else Decimal(display.length(metres, units))


def _standing(entry: Entry, line: Line) -> tuple[bool, bool, int, bool, bool]:
    """Ours before another laboratory's, the sample's own depth, the later test, and the fuller result."""
    test = line.specimen.test if line.specimen else entry.named_test
    number = test.number if test and not line.reported else 1
    return not line.reported, not line.specimen, number, line.phases.w is not None, bool(line.phases.basis)


def _notes(entry: Entry, line: Line, results: int) -> Iterator[str]:
    if line.reported:
        yield f"Reported by {line.reported.laboratory or 'another laboratory'}."
        yield from cautions(line.reported)
    elif entry.named_test:
        yield f"{numbered(entry.named_test)}."
    if results > 1:
        yield f"One of {results} results for this sample."
    yield from map(_flag_name, line.flags)
