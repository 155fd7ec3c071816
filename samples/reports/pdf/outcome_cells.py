"""The figures of a limits or compaction test, and of fill against its curve, with their marks."""

from samples.reports import methods
from samples.reports.methods import OUTSIDE
from samples.reports.outcome_entries import OutcomeEntry
from samples.reports.pdf.cells import description_at, sample_cells
from samples.reports.pdf.report import NATURAL_W, OVERSIZE, PEAK, Report
from samples.reports.pdf.transcript import Held, Subject
from samples.soil import display, earthworks, outcomes
from samples.soil.dossier import Entry
from samples.soil.joins import Referral, Relative, relative_to
from samples.soil.outcomes import depth_of
from samples.soil.results import Limits, Phases


def subject_of_outcome(held: OutcomeEntry) -> Subject:
    theirs = held.outcome.reported
    return Subject(Held(held.sample.id, held.outcome.test), theirs.id if theirs else None)


def identity(report: Report, held: OutcomeEntry) -> dict[str, str]:
    cells, depth_m = sample_cells(held.sample, report.units), depth_of(held.outcome, held.sample)
    if depth_m != held.sample.top_m or (held.outcome.reported and held.outcome.reported.depth_m is not None):
        cells["depth"] = display.length(depth_m, report.units)
    cells["description"] = description_at(held.sample, depth_m)
    if len(described := {can.description for can, _ in held.cans} - {""}) == 1:
        cells["description"] = described.pop()
    return cells


def _marked(report: Report, cells: dict[str, str], inside: set[str]) -> dict[str, str]:
    known = {name: text for name, text in cells.items() if text}
    if not report.accredited or known.keys() <= inside:
        return known
    report.legend.add(f"{OUTSIDE} not accredited")
    return {name: text if name in inside else text + OUTSIDE for name, text in known.items()}


def _natural_w(report: Report, entry: Entry) -> str:
    """To the digits of its own test, where that is in the document."""
    if entry.natural is None:
        return ""
    if entry.natural.reported:
        return f"{entry.natural.w:f}"
    own = report.moisture.get(entry.sample.id)
    return display.shown(Phases(w=entry.natural.w), "w", own.facts if own else entry.sample, report.units)


def outcome_results(report: Report, held: OutcomeEntry) -> dict[str, str]:
    """The known ones, by name."""
    entry, outcome, sample = held.entry, held.outcome, held.sample
    cells = {name: text for name, text, _ in outcomes.figures(outcome, sample, report.units)}
    inside = methods.outcome_scope(outcome, sample, report.dossier.lab) if report.accredited else set()
    if isinstance(outcome, Limits):
        index, own = held.liquidity, report.moisture.get(sample.id)
        natural = "" if outcomes.is_stabilised(outcome) else _natural_w(report, entry)
        cells |= {NATURAL_W: natural, "LI": index.figure.text if index else ""}
        ours = own and entry.natural and not entry.natural.reported and report.accredited
        if own and ours and "w" in methods.in_scope(own.lines()[0], own.facts, report.dossier.lab):
            inside.add(NATURAL_W)
    elif share := sample.of_test(outcome.test).oversize_pct:
        cells[OVERSIZE] = f"{share:f}"
    return _marked(report, cells, inside)


def why_no_outcome(held: OutcomeEntry) -> str:
    """What stands in place of a result."""
    if outcomes.has_result(held.outcome) and not held.outcome.pending:
        return ""
    return "in progress" if held.outcome.pending else "no result"


def say_outcome_grounds(report: Report, held: OutcomeEntry) -> None:
    """As `Report.say_grounds`."""
    if report.transcript is None:
        return
    terms = methods.outcome_terms(held.outcome, held.sample, report.dossier.lab)
    report.say("standard", terms.name)
    report.say("stated uncertainty", terms.uncertainty)
    for name in dict.fromkeys((can.method or held.sample.method).name for can, _ in held.cans):
        report.say("method for water content", name)
    if held.entry.approval:
        report.say("checker", held.entry.approval.checker)


def relative_of(entry: Entry) -> Relative | None:
    """Where it is referred to a curve, and holds the sample's own values."""
    if entry.referral and any(can.counts_for_sample for can in entry.assessment.facts.specimens):
        return relative_to(entry.referral, entry.assessment)
    return None


def relative_results(report: Report, relative: Relative) -> dict[str, str]:
    cells = {name: text for name, text, _ in relative.figures}
    return _marked(report, cells | {"w_less_optimum": earthworks.signed(cells["w_less_optimum"])}, set())


def peak_used(report: Report, referral: Referral, relative: Relative) -> dict[str, str]:
    """As for a natural w, only a test in the document can show that it is within the accreditation."""
    if relative.peak is None:
        return {}
    used = earthworks.peak_figures(referral, relative.peak, report.units, ties_to_even=relative.ties_to_even)
    return _marked(
        report, dict(zip(PEAK, used, strict=True)), report.scope_of_peaks.get(relative.peak, set())
    )
