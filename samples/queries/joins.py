"""What one test takes from another: a sample's natural w, and the curve that fill is referred to."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from samples.models import Sample, Test
from samples.reports.outcome_entries import OutcomeEntry
from samples.reports.outcome_notes import flag_notes
from samples.soil import joins, naming, outcomes
from samples.soil.dossier import Entry
from samples.soil.joins import NaturalW, Referral
from samples.soil.outcome_working import statements
from samples.soil.results import Assessment, Compaction
from samples.soil.units import Units


class Asked(NamedTuple):
    """A sample's `referred_to` and `holds_oversize`."""

    test_id: int
    holds_oversize: bool | None


def asked_of(sample: Sample) -> Asked | None:
    return Asked(sample.referred_to_id, sample.holds_oversize) if sample.referred_to_id else None


def referred(project_id: int) -> dict[int, Asked]:
    samples = Sample.objects.filter(project=project_id, referred_to__isnull=False)
    rows = samples.values_list("pk", "referred_to", "holds_oversize")
    return {pk: Asked(test, oversize) for pk, test, oversize in rows}


def natural_w(assessment: Assessment, tests: Iterable[Test]) -> NaturalW | None:
    """From a sample's whole assessment and its tests. It makes no query."""
    return joins.natural_of(assessment, [test.key for test in tests if test.approval_id])


def curve_name(test: Test) -> str:
    """Such as “TP-1 B-1”, or “TP-1 B-1 (test 2)”."""
    sample = test.sample
    label = naming.label(sample.boring.name, sample, Units(test.project.units))
    if test.external:
        return f"{label} (another laboratory)"
    return f"{label} (test {test.number})" if test.number > 1 else label


def curves_in(test: Test) -> list[Compaction]:
    """Ours has one once it is started. Another laboratory's results may hold any number."""
    found = (*test.assessment.outcomes, *outcomes.unsigned(test.assessment))
    return [outcome for outcome in found if isinstance(outcome, Compaction)]


def why_unusable(test: Test) -> str:
    """Empty where samples can be judged against it, now or once it is finished."""
    if test.sample.retired or test.sample.boring.retired:
        return f"The compaction test’s {'sample' if test.sample.retired else 'boring'} is retired."
    if test.external and (count := len(curves_in(test))) != 1:
        if count:
            return f"The other laboratory gave {count} curves for that sample, so none can be chosen."
        return "The other laboratory’s curve is no longer on record."
    return "The compaction test is cancelled." if test.state == Test.State.CANCELLED else ""


def _why_no_peak(curve: Compaction | None) -> str:
    if curve is None:
        return "The compaction test is not started."
    if curve.pending:
        return "The compaction test is not finished."
    return "The compaction test has no result."


def _remarks(test: Test, curve: Compaction) -> tuple[str, ...]:
    """What a summary says under the curve's line, as a report of fill need not hold that line."""
    held = OutcomeEntry(Entry(test.assessment, test.sample.boring.facts()), curve)
    said = statements(curve, held.sample, Units(test.project.units), brief=True)
    return (*said, *(note.text for note in flag_notes(held)))


def referral_to(test: Test) -> Referral:
    """`test` comes from `with_curves`."""
    found = Referral(curve_name(test), specification=test.project.specification())
    if why := why_unusable(test):
        return replace(found, lacking=why)
    curve = next(iter(curves_in(test)), None)
    if curve is None or curve.peak is None:
        return replace(found, lacking=_why_no_peak(curve))
    return replace(
        found,
        peak=curve.peak,
        corrected=curve.corrected,
        effort=curve.effort,
        approved=bool(test.approval_id) and curve in test.assessment.outcomes,
        oversize_pct=test.assessment.facts.of_test(test.key).oversize_pct or None,
        reported=test.external,
        remarks=_remarks(test, curve),
    )


def with_curves(test_ids: Collection[int]) -> dict[int, Test]:
    """One statement, so that no curve is paired with an approval from another moment."""
    return Test.objects.select_related("project", "sample__boring", "sample__result").in_bulk(test_ids)


def answers(asked: Iterable[Asked], tests: Mapping[int, Test] | None = None) -> dict[Asked, Referral]:
    wanted = set(asked)
    tests = tests or with_curves({each.test_id for each in wanted})
    curves = {pk: referral_to(test) for pk, test in tests.items()}
    return {each: replace(curves[each.test_id], holds_oversize=each.holds_oversize) for each in wanted}


def referrals(samples: Iterable[Sample]) -> dict[int, Referral]:
    """By the key of each sample that is referred. One query, or none where none is."""
    asked = {sample.pk: its for sample in samples if (its := asked_of(sample))}
    found = answers(asked.values())
    return {pk: found[each] for pk, each in asked.items()}
