"""Keeps stored results, flags and states in step with their inputs. Approved samples are left alone."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q, QuerySet

from samples.models import Lab, Result, Sample, Specimen
from samples.models.results import decode, encode
from samples.services.base import chunks, writing
from samples.services.facts import inputs_digest, load_facts
from samples.soil.assess import assess
from samples.soil.facts import SampleFacts
from samples.soil.results import Assessment

# Raise this when a formula or a check changes: stored results are then rebuilt on the next start.
CHECKS_VERSION = 1

_WHOLE_BORING = 60  # a longer boring is rechecked only near the change
_RECHECKED = 10  # samples either side of the change; as many again serve as evidence
_BATCH_MATES = 60


class _Stored(NamedTuple):
    id: int
    sort_depth: float
    state: str
    returned_for: str
    body: str | None


def _state_of(facts: SampleFacts, returned_for: str) -> Sample.State:
    live = [specimen for specimen in facts.specimens if not specimen.void_reason]
    if returned_for:
        return Sample.State.RETURNED
    if not live:
        return Sample.State.REPORTED if facts.reported else Sample.State.WAITING
    return Sample.State.REVIEW if all(specimen.weighed_out for specimen in live) else Sample.State.TESTING


def sample_columns(assessment: Assessment, returned_for: str = "") -> dict[str, object]:
    """What lists and filters read, for a sample that is neither approved nor retired."""
    flags = assessment.all_flags()
    standing = [Sample.Attention[flag.severity.name] for flag in flags if not flag.accepted]
    return {
        "state": _state_of(assessment.facts, returned_for).value,
        "attention": max(standing, default=Sample.Attention.NONE).value,
        "flag_codes": f" {' '.join(sorted({flag.code for flag in flags}))} " if flags else "",
    }


def result_columns(assessment: Assessment, body: str = "") -> dict[str, str]:
    """`body` is the assessment encoded, for a caller that has done that already."""
    return {"inputs": inputs_digest(assessment.facts), "body": body or encode(assessment)}


def as_evidence(results: QuerySet[Result], project_id: int) -> Iterator[SampleFacts]:
    """Of samples that share a batch with this project's. Another's boring may have the name of ours."""
    found = results.filter(sample__retired=False).order_by("sample_id")
    for body, owner in found.values_list("body", "sample__project_id"):
        facts = decode(body).facts
        yield facts if owner == project_id else facts.in_boring(f"{facts.boring} (project {owner})")


def _stored(samples: QuerySet[Sample], limit: int | None = None) -> list[_Stored]:
    rows = samples.values_list("id", "sort_depth", "state", "returned_for", "result__body")
    return [_Stored(*row) for row in rows[:limit]]


def _neighbourhood(changed: Sequence[Sample]) -> tuple[list[_Stored], list[_Stored]]:
    """Of one boring, in depth order: the samples to recheck, and those that only serve as evidence."""
    boring = Sample.objects.filter(boring=changed[0].boring_id, retired=False).order_by("sort_depth", "id")
    start = _stored(boring, _WHOLE_BORING + 1)
    if len(start) <= _WHOLE_BORING:
        return start, []
    first, last = changed[0], changed[-1]
    above = Q(sort_depth__lt=first.sort_depth) | Q(sort_depth=first.sort_depth, id__lt=first.pk)
    below = Q(sort_depth__gt=last.sort_depth) | Q(sort_depth=last.sort_depth, id__gt=last.pk)
    before = _stored(boring.filter(above, sort_depth__lte=first.sort_depth).reverse(), 2 * _RECHECKED)
    after = _stored(boring.filter(below, sort_depth__gte=last.sort_depth), 2 * _RECHECKED)
    between = boring.filter(sort_depth__range=(first.sort_depth, last.sort_depth)).exclude(above | below)
    middle = _stored(boring.filter(pk=first.pk) if first is last else between)
    near = [*reversed(before[:_RECHECKED]), *middle, *after[:_RECHECKED]]
    return near, before[_RECHECKED:] + after[_RECHECKED:]


def _batch_mates(samples: Iterable[SampleFacts], known: Collection[int], boring: Sample) -> list[SampleFacts]:
    """Samples elsewhere that share a batch with these, nearest in the order of entry."""
    batches = {s.batch: s.id for sample in samples for s in sample.specimens if not s.void_reason}
    wanted: set[int] = set()
    for batch, specimen_id in list(batches.items())[-8:]:
        # Keys rise in the order of entry, so a range of them is a cheap "near".
        nearby = Specimen.objects.filter(batch=batch, id__range=(specimen_id - 500, specimen_id + 500))
        mates = sorted(nearby.values_list("id", "sample_id"), key=lambda mate: abs(mate[0] - specimen_id))
        wanted.update([sample_id for _, sample_id in mates if sample_id not in known][:_BATCH_MATES])
    return list(as_evidence(Result.objects.filter(sample__in=wanted), boring.project_id))


def _store(row: _Stored, assessment: Assessment, now: datetime, *, inputs_changed: bool) -> None:
    body = encode(assessment)
    if body != row.body or inputs_changed:
        columns = sample_columns(assessment, row.returned_for)
        Sample.objects.filter(pk=row.id).update(**columns, changed_at=now)
    if row.body is None:
        Result.objects.create(sample_id=row.id, **result_columns(assessment, body))
    elif body != row.body:
        Result.objects.filter(pk=row.id).update(**result_columns(assessment, body))


def _swap_partners(assessment: Assessment) -> Iterator[int]:
    for flag in assessment.all_flags():
        yield from (repair.other_specimen for repair in flag.repairs if repair.other_specimen)


def _refresh_boring(changed: Sequence[Sample], lab: Lab) -> set[int]:
    """Returns the specimens elsewhere whose flags name one of these, or did."""
    editable = [sample for sample in changed if sample.state != Sample.State.APPROVED and not sample.retired]
    fresh = {facts.id: facts for facts in load_facts(editable, lab)} if editable else {}
    near, far = _neighbourhood(changed)
    old = {row.id: decode(row.body) for row in (*near, *far) if row.body}
    # A sample made earlier in this transaction may still be waiting for its first refresh.
    rows = [row for row in near if row.state != Sample.State.APPROVED and (row.id in fresh or row.id in old)]
    samples = [fresh.get(row.id) or old[row.id].facts for row in rows]
    assessed = {row.id for row in rows}
    name = changed[0].boring.name  # an approved sample may have been stored under an earlier one
    around = [before.facts.in_boring(name) for sample_id, before in old.items() if sample_id not in assessed]
    last_changed = sorted(samples, key=lambda sample: sample.id in fresh)
    around += _batch_mates(last_changed, assessed | old.keys(), changed[0])
    partners: set[int] = set()
    now = Sample.change_time()
    assessments = assess(samples, around=around, thresholds=lab.thresholds())
    for row, assessment in zip(rows, assessments, strict=True):
        _store(row, assessment, now, inputs_changed=row.id in fresh)
        partners.update(_swap_partners(assessment))
        partners.update(_swap_partners(old[row.id]) if row.id in old else ())
    return partners - {specimen.id for sample in samples for specimen in sample.specimens}


def refresh(sample_ids: Iterable[int], *, follow_swaps: bool = True) -> None:
    """Call inside the write that changed these samples' inputs. Their neighbours are rechecked too."""
    ids, lab = sorted(set(sample_ids)), Lab.load()
    by_boring = defaultdict(list)
    for part in chunks(ids):
        for sample in Sample.objects.filter(pk__in=part).select_related("boring__project__method"):
            by_boring[sample.boring_id].append(sample)
    partners: set[int] = set()
    for samples in by_boring.values():
        samples.sort(key=lambda sample: (sample.sort_depth, sample.pk))
        for changed in chunks(samples):
            partners |= _refresh_boring(changed, lab)
    if partners and follow_swaps:
        others = Specimen.objects.filter(pk__in=partners).values_list("sample_id", flat=True)
        refresh(others, follow_swaps=False)


def refresh_where(*conditions: Q, **lookups: object) -> None:
    """For a change that bears on many samples, such as a project's default Gs."""
    samples = Sample.objects.filter(*conditions, retired=False, **lookups)
    refresh(samples.exclude(state=Sample.State.APPROVED).values_list("pk", flat=True))


def rebuild_if_outdated() -> None:
    if Lab.load().checks_version == CHECKS_VERSION:
        return
    with writing():
        refresh_where()
        lab = Lab.load()
        lab.checks_version = CHECKS_VERSION
        lab.save()
