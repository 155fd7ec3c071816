"""The method behind each result, and whether the laboratory's accreditation covers it."""

from collections.abc import Collection

from samples.reports import notes
from samples.reports.outcome_entries import apart
from samples.soil import parts
from samples.soil.dossier import Dossier, Letterhead, MethodTerms
from samples.soil.facts import SampleFacts, SpecimenFacts, VolumeKind
from samples.soil.methods import Apparatus
from samples.soil.outcomes import has_result
from samples.soil.results import Basis, Compaction, Limits, Line, Outcome
from samples.soil.volumes import measured_density

OUTSIDE = "#"
_NO_TERMS = MethodTerms()
# In a word for a table, and in full.
WAYS = {
    VolumeKind.CYLINDER: ("cylinder", "The mass of a cylinder of soil, with its diameter and height"),
    VolumeKind.RING: ("ring", "The mass of soil that fills a ring of known volume"),
    VolumeKind.WAX: ("wax", "A piece of soil coated in wax, weighed in air and in water"),
    VolumeKind.TYPED: ("known volume", "The mass of a piece of soil, with its recorded volume"),
}


def _specimens(line: Line, sample: SampleFacts) -> list[SpecimenFacts]:
    if line.reported:
        return []
    return [line.specimen] if line.specimen else [one for one in sample.specimens if one.counts_for_sample]


def water_methods(line: Line, sample: SampleFacts) -> list[str]:
    return list(dict.fromkeys((one.method or sample.method).name for one in _specimens(line, sample)))


def volume_kinds(line: Line, sample: SampleFacts) -> list[VolumeKind]:
    """How the line's density was measured here. One that follows from assumed saturation was not."""
    if line.phases.basis is not Basis.VOLUME:
        return []
    measured = (one for one in _specimens(line, sample) if measured_density(one) is not None)
    return list(dict.fromkeys(one.volume.kind for one in measured if one.volume))


def water_terms(lab: Letterhead, name: str) -> MethodTerms:
    return lab.methods.get(name, _NO_TERMS)


def density_terms(lab: Letterhead, kind: VolumeKind) -> MethodTerms:
    return lab.density_methods.get(kind, _NO_TERMS)


def _dried_as_asked(specimen: SpecimenFacts, sample: SampleFacts) -> bool:
    """To choose another temperature is to leave the method."""
    method, chosen = specimen.method or sample.method, specimen.chosen_oven_c
    return chosen is None or method.oven_min_c <= chosen <= method.oven_max_c


def in_scope(line: Line, sample: SampleFacts, lab: Letterhead) -> set[str]:
    """The line's results that accredited methods give. The rest need Gs, salt or limits, which none does."""
    water = [water_terms(lab, name).accredited for name in water_methods(line, sample)]
    density = [density_terms(lab, kind).accredited for kind in volume_kinds(line, sample)]
    water += (_dried_as_asked(one, sample) for one in _specimens(line, sample))
    found = {"w"} if water and all(water) and line.phases.w is not None else set()
    if density and all(density):
        found |= {"gamma", "gamma_d"} if found else {"gamma"}
    return found


def way_of(outcome: Outcome, sample: SampleFacts) -> str:
    """Its effort or its apparatus. Empty where the record names none, as for a plastic limit alone."""
    if isinstance(outcome, Compaction):
        return outcome.effort
    return (outcome.method.apparatus if outcome.method else sample.of_test(outcome.test).cone) or ""


def outcome_terms(outcome: Outcome, sample: SampleFacts, lab: Letterhead) -> MethodTerms:
    """Limits with no apparatus have what all the laboratory's standards for limits agree on."""
    if outcome.reported:
        return _NO_TERMS
    if (way := way_of(outcome, sample)) or isinstance(outcome, Compaction):
        return lab.outcome_methods.get(way, _NO_TERMS)
    stated = [terms for each in Apparatus if (terms := lab.outcome_methods.get(each)) and terms.name]
    if len({terms.name for terms in stated}) != 1:
        return _NO_TERMS
    uncertainties = {terms.uncertainty for terms in stated}
    accredited = all(terms.accredited for terms in stated)
    return MethodTerms(stated[0].name, accredited, uncertainties.pop() if len(uncertainties) == 1 else "")


def outcome_scope(outcome: Outcome, sample: SampleFacts, lab: Letterhead) -> set[str]:
    """What its standard gives. A share of coarse soil is typed, and no method here measures it."""
    dried = all(_dried_as_asked(can, sample) for can in parts.live_specimens(sample, outcome.test))
    if not (dried and outcome_terms(outcome, sample, lab).accredited):
        return set()
    return {"LL", "PL", "PI", "chart"} if isinstance(outcome, Limits) else {"max_dry_density", "optimum_w"}


def claims_accreditation(dossier: Dossier, names: Collection[str] = ("w", "gamma", "gamma_d")) -> bool:
    """Whether a document that prints these results may carry the accreditation's wording and mark."""
    lab = dossier.lab
    if not (dossier.issue and (lab.accreditation or lab.mark)) or notes.has_drafts(dossier):
        return False
    plain, others = apart(dossier.entries)
    lines = ((line, entry.assessment.facts) for entry in plain for line in entry.assessment.lines())
    return any(in_scope(line, sample, lab).intersection(names) for line, sample in lines) or any(
        has_result(held.outcome) and outcome_scope(held.outcome, held.sample, lab) for held in others
    )
