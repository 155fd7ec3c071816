"""What a reissued report says differently from the one that it replaces."""

from collections.abc import Iterator, Mapping

from samples.reports.notes import sample_name, sentence
from samples.soil import display
from samples.soil.results import Assessment, Line
from samples.soil.units import Units

_SYMBOLS = {"w": "w", "e": "e", "n": "n", "S": "S", "gamma": "γ", "gamma_d": "γd", "gamma_sub": "γsub"}


def _line_name(line: Line) -> str:
    if line.specimen:
        return f" of can {line.specimen.can or line.specimen.id}"
    return f" of reported result {line.reported.reference or line.reported.id}" if line.reported else ""


def _statements(assessment: Assessment, units: Units) -> dict[object, tuple[str, str]]:
    """Everything that a report says of a sample, each as a label and a value."""
    sample = assessment.facts
    said: dict[object, tuple[str, str]] = {}
    for line in assessment.lines():
        key = (line.specimen and line.specimen.id, line.reported and line.reported.id)
        whose = _line_name(line)
        for name, symbol in _SYMBOLS.items():
            unit = units.weight if name.startswith("gamma") else "" if name == "e" else "%"
            value = display.shown_on(line, name, sample, units)
            said[key, name] = (f"{symbol}{whose}", value and f"{value} {unit}".strip())
        said[key, "depth"] = (f"depth{whose} ({units.length})", display.length(line.depth_m, units))
        said[key, "basis"] = (f"basis{whose}", display.basis_words(line.phases, sample))
    for specimen in (specimen for specimen in sample.specimens if not specimen.void_reason):
        for label, mass in (("tare", specimen.tare), ("wet mass", specimen.wet), ("dry mass", specimen.dry)):
            of = f" of can {specimen.can}" if specimen.can else ""
            said[specimen.id, label] = (f"{label}{of}", f"{mass.grams} g" if mass else "")
    accepted = ", ".join(sorted({flag.code for flag in assessment.all_flags()}))
    described = {
        "name": sample_name(sample, units),
        "description": sample.description,
        "soil type": sample.uscs,
        "method": sample.method.name,
        "accepted warnings": accepted,
    }
    return said | {label: (label, value) for label, value in described.items()}


def _differences(old: Assessment, new: Assessment, units: Units) -> Iterator[str]:
    before, after = _statements(old, units), _statements(new, units)
    for key, (label, _) in (before | after).items():
        was, now = (side.get(key, ("", ""))[1] for side in (before, after))
        if was != now:
            yield f"{label} from {was or 'none'} to {now or 'none'}"


def changes_between(
    old: Mapping[int, Assessment], new: Mapping[int, Assessment], reasons: Mapping[int, str], units: Units
) -> list[str]:
    """A sentence for each sample that differs, then one for each boring's added samples.

    All three are by sample; `reasons` are those for reopening.
    """
    changes = []
    for sample_id, was in old.items():
        assessment = new.get(sample_id, was)
        if sample_id not in new:
            what = "withdrawn"
        elif sample_id in reasons:
            found = "; ".join(_differences(was, assessment, units))
            what = found or "approved again with the same results"
        else:
            continue
        why = f" Reopened because: {sentence(reasons[sample_id])}" if sample_id in reasons else ""
        changes.append(f"{sample_name(assessment.facts, units)}: {sentence(what)}{why}")
    added: dict[str, list[str]] = {}
    for sample in (assessment.facts for sample_id, assessment in new.items() if sample_id not in old):
        added.setdefault(sample.boring, []).append(sample_name(sample, units))
    changes += [f"{', '.join(names)}: added." for names in added.values()]
    return changes or ["No result has changed."]
