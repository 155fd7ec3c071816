"""The methods that a report's results come from, each with its stated uncertainty."""

from collections.abc import Iterator

from samples.reports import methods, notes
from samples.reports.pdf import theme
from samples.reports.pdf.report import Report
from samples.soil.dossier import MethodTerms
from samples.soil.kinds import KINDS
from samples.soil.methods import effort_words
from samples.soil.outcomes import kind_of
from samples.soil.results import Basis, Limits, Outcome
from samples.soil.wording import sentence

_INDENT = 104


def write_methods(report: Report, *, density: bool) -> None:
    rows = [*_water(report), *(_density(report) if density else ()), *_outcomes(report)]
    if rows:
        report.heading("Methods")
    if report.dossier.lab.method_wording and any(notes.weighed_here(report.dossier)):
        report.say("wording of the method", report.dossier.lab.method_wording)
    for what, words in rows:
        report.need(3 * theme.FINE.leading)
        report.pen.lines(report.left, report.y, [what], theme.FINE._replace(bold=True))
        with report.following("table of methods"):
            report.paragraph(words, theme.FINE, indent=_INDENT)


def _with_terms(report: Report, words: str, terms: MethodTerms) -> str:
    if report.accredited:
        words += " Accredited." if terms.accredited else " Not accredited."
    if terms.uncertainty:
        words += f"\nUncertainty: {sentence(terms.uncertainty)}"
    return words


def _water(report: Report) -> Iterator[tuple[str, str]]:
    lab = report.dossier.lab
    for method in notes.methods_used(report.dossier):
        own = lab.method_wording and f"{method.name}. {sentence(lab.method_wording)}"
        terms = methods.water_terms(lab, method.name)
        yield "Water content", _with_terms(report, own or notes.method_statement(method), terms)


def _density(report: Report) -> Iterator[tuple[str, str]]:
    parts = [entry.assessment for entry in report.plain.entries]
    lines = [(line, part.facts) for part in parts for line in part.lines() if line.phases.basis]
    used = {kind for line, sample in lines for kind in methods.volume_kinds(line, sample)}
    for kind, (word, way) in methods.WAYS.items():
        if kind in used:
            terms = methods.density_terms(report.dossier.lab, kind)
            words = f"{terms.name}. {way}." if terms.name else f"{way}."
            yield f"Density by {word}", _with_terms(report, words, terms)
    if any(line.phases.basis is Basis.SATURATED for line, _ in lines):
        words = "Not measured: calculated from the water content and Gs, with the soil taken as saturated."
        yield f"Density by saturation{notes.ASSUMED}", _with_terms(report, words, MethodTerms())


def _way(outcome: Outcome) -> str:
    if not isinstance(outcome, Limits):
        effort = effort_words(outcome.effort) or "not stated"
        return sentence(f"Soil compacted in a mould at several water contents. Effort: {effort}")
    liquid = f"Liquid limit by the {outcome.method.apparatus.words}. " if outcome.method else ""
    return liquid + ("Plastic limit by rolling threads." if outcome.threads or outcome.non_plastic else "")


def _outcomes(report: Report) -> Iterator[tuple[str, str]]:
    """A row for each apparatus and effort, in the words of the test that has most to say."""
    ways: dict[tuple[str, MethodTerms, str], str] = {}
    for held in report.outcomes:
        if not held.outcome.reported:
            terms = methods.outcome_terms(held.outcome, held.sample, report.dossier.lab)
            key = KINDS[kind_of(held.outcome)].title, terms, methods.way_of(held.outcome, held.sample)
            ways[key] = max(ways.get(key, ""), _way(held.outcome).strip(), key=len)
    for (kind, terms, way), words in sorted(ways.items(), key=lambda item: item[0][0]):
        told = any(other[:2] == (kind, terms) and words in its != words for other, its in ways.items())
        if words and (way or not told):
            yield kind, _with_terms(report, f"{terms.name}. {words}" if terms.name else words, terms)
