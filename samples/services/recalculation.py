"""Works out stored results, flags and states from their inputs. Approved tests are left alone."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from msgspec.structs import replace

from samples.models import Lab, Outdated, Result, Sample, Specimen
from samples.models.prepared import Prepared
from samples.models.results import decode, encode
from samples.services import job_results, progress
from samples.services.bulk import insert, update
from samples.services.facts import approved_parts, load_facts
from samples.soil.assess import assess
from samples.soil.facts import SampleFacts
from samples.soil.parts import keeping
from samples.soil.results import Assessment

_WHOLE_BORING = 60  # a longer boring is rechecked only near the change
_RECHECKED = 10  # samples either side of the change; as many again serve as evidence
_BATCH_MATES = 60
_PER_STRETCH = 15  # reading a stretch of a boring costs as much as this many samples

_Evidence = tuple[str, int, int, int | None]


class _Stored(NamedTuple):
    id: int
    approval: int | None
    approved_tests: int
    body: str | None
    outdated: int | None


def evidence_in(results: QuerySet[Result]) -> QuerySet[Result, _Evidence]:
    found = results.filter(sample__retired=False).order_by("sample_id")
    return found.values_list("body", "sample__project_id", "sample__boring_id", "sample__approval")


@Prepared
def _evidence(sample_ids: Collection[int]) -> QuerySet[Result, _Evidence]:
    return evidence_in(Result.objects.filter(sample__in=sample_ids))


def as_evidence(found: Iterable[_Evidence], project_id: int) -> Iterator[SampleFacts]:
    """Of samples that share a batch with this project's. Another's boring may have the name of ours."""
    rows = list(found)
    strata = job_results.strata_of(boring_id for _, _, boring_id, approval in rows if approval)
    for body, owner, boring_id, approval in rows:
        facts = decode(body).facts
        if approval:
            facts = facts.in_strata(strata[boring_id])
        if owner != project_id:  # nor are its units ours
            unnamed = tuple(replace(stratum, unit="") for stratum in facts.strata)
            facts = replace(facts, boring=f"{facts.boring} (project {owner})", strata=unnamed)
        yield facts


def _stored_rows(samples: QuerySet[Sample]) -> QuerySet[Sample, tuple[Any, ...]]:
    return samples.values_list("id", "approval", "approved_tests", "result__body", "outdated")


def _stored(samples: QuerySet[Sample], limit: int | None = None) -> list[_Stored]:
    return [_Stored(*row) for row in _stored_rows(samples)[:limit]]


@Prepared
def _start_of(boring_id: int) -> QuerySet[Sample, tuple[Any, ...]]:
    return _stored_rows(_in_order(boring_id))[: _WHOLE_BORING + 1]


@Prepared
def _with_settings(ids: Iterable[int]) -> QuerySet[Sample]:
    samples = Sample.objects.filter(pk__in=ids).select_related("boring__project__method")
    return samples.annotate(is_outdated=Q(outdated__isnull=False)).order_by("boring_id", "sort_depth", "id")


@Prepared
def _entered_between(batch: str, first_id: int, last_id: int) -> QuerySet[Specimen, tuple[int, int]]:
    return Specimen.objects.filter(batch=batch, id__range=(first_id, last_id)).values_list("id", "sample_id")


def _lie_far_apart(changed: Sequence[Sample]) -> bool:
    first, last = changed[0], changed[-1]
    between = _in_order(first.boring_id).exclude(_above(first) | _below(last))
    return between[len(changed) + _WHOLE_BORING :].exists()


def _stretches(changed: Sequence[Sample]) -> Iterator[Sequence[Sample]]:
    """Of one boring, in depth order. Those that lie far apart are split, so as not to recheck all between."""
    if len(changed) == 1 or not _lie_far_apart(changed):
        yield changed
    else:
        yield from _stretches(changed[: len(changed) // 2])
        yield from _stretches(changed[len(changed) // 2 :])


def _in_order(boring_id: int) -> QuerySet[Sample]:
    return Sample.objects.filter(boring=boring_id, retired=False).order_by("sort_depth", "id")


def _above(sample: Sample) -> Q:
    return Q(sort_depth__lt=sample.sort_depth) | Q(sort_depth=sample.sort_depth, id__lt=sample.pk)


def _below(sample: Sample) -> Q:
    return Q(sort_depth__gt=sample.sort_depth) | Q(sort_depth=sample.sort_depth, id__gt=sample.pk)


def _neighbourhood(changed: Sequence[Sample]) -> tuple[list[_Stored], list[_Stored]]:
    """Of one boring, in depth order: the samples to recheck, and those that only serve as evidence."""
    first, last = changed[0], changed[-1]
    if len(start := _start_of(first.boring_id)) <= _WHOLE_BORING:
        return [_Stored(*row) for row in start], []
    boring, above, below = _in_order(first.boring_id), _above(first), _below(last)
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
        nearby = _entered_between(batch, specimen_id - 500, specimen_id + 500)
        mates = sorted(nearby, key=lambda mate: abs(mate[0] - specimen_id))
        wanted.update([sample_id for _, sample_id in mates if sample_id not in known][:_BATCH_MATES])
    return list(as_evidence(_evidence(wanted), boring.project_id))


def _store(assessed: Iterable[tuple[_Stored, Assessment]], changed: Collection[int], lab: Lab) -> None:
    moved, results, first_results = [], {}, []
    for row, assessment in assessed:
        body = encode(assessment)
        if body != row.body or row.id in changed:
            moved.append(assessment)
        if row.body is None:
            first_results.append(Result(sample_id=row.id, body=body))
        elif body != row.body:
            results[row.id] = {"body": body}
    progress.store(moved, lab.today())
    update(Result, results)
    insert(first_results)


def _swap_partners(assessment: Assessment) -> Iterator[int]:
    for flag in assessment.all_flags():
        yield from (repair.other_specimen for repair in flag.repairs if repair.other_specimen)


def _recalculate_stretch(changed: Sequence[Sample], lab: Lab) -> set[int]:
    """Returns the specimens elsewhere whose flags name one of these, or did."""
    near, far = _neighbourhood(changed)
    editable = {each.pk: each for each in changed if not each.retired}
    if unreliable := {row.id for row in (*near, *far) if row.outdated} - editable.keys():
        editable |= {each.pk: each for each in _with_settings(unreliable)}
    fresh = {facts.id: facts for facts in load_facts(list(editable.values()), lab)} if editable else {}
    old = {row.id: decode(row.body) for row in (*near, *far) if row.body}
    known = {sample_id: before.facts for sample_id, before in old.items()} | fresh
    # A sample made earlier in this transaction may still be waiting for its first refresh.
    rows = [row for row in near if row.id in fresh or (row.id in known and not row.approval)]
    samples = [known[row.id] for row in rows]
    assessed = {row.id for row in rows}
    boring = changed[0].boring  # an approved sample may have been stored under another name, or other strata
    name, strata = boring.name, boring.strata
    around = [facts.in_boring(name).in_strata(strata) for pk, facts in known.items() if pk not in assessed]
    elsewhere = job_results.near(boring.project_id, changed[0].pk)
    last_changed = sorted(samples, key=lambda sample: sample.id in fresh)
    around += _batch_mates(last_changed, known.keys(), changed[0])
    approved = approved_parts([row.id for row in rows if row.approved_tests])
    assessments = [
        keeping(assessment, approved.get(assessment.facts.id, {}))
        for assessment in assess(samples, around=around, elsewhere=elsewhere, thresholds=lab.thresholds())
    ]
    _store(zip(rows, assessments, strict=True), fresh.keys(), lab)
    every = (*assessments, *(old[row.id] for row in rows if row.id in old))
    partners = {partner for assessment in every for partner in _swap_partners(assessment)}
    return partners - {specimen.id for sample in samples for specimen in sample.specimens}


def _unmark(samples: Sequence[Sample], lab: Lab) -> None:
    marked = [sample for sample in samples if vars(sample)["is_outdated"]]
    if retired := [sample for sample in marked if sample.retired]:
        alone = (assess([facts], thresholds=lab.thresholds())[0] for facts in load_facts(retired, lab))
        update(Result, {assessment.facts.id: {"body": encode(assessment)} for assessment in alone})
    if marked:
        Outdated.objects.filter(sample__in=marked).delete()


def _recalculate_borings(sample_ids: Sequence[int], most: int) -> tuple[list[int], set[int]]:
    """The samples that were left, and those elsewhere whose cans may have been exchanged with these."""
    lab, by_boring = Lab.load(), defaultdict(list)
    for sample in _with_settings(sample_ids):
        by_boring[sample.boring_id].append(sample)
    partners: set[int] = set()
    done: list[Sample] = []
    for stretch in (stretch for samples in by_boring.values() for stretch in _stretches(samples)):
        partners |= _recalculate_stretch(stretch, lab)
        done += stretch
        if (most := most - len(stretch) - _PER_STRETCH) <= 0:
            break
    _unmark(done, lab)
    left = sorted(set(sample_ids).difference(sample.pk for sample in done))
    others = Specimen.objects.filter(pk__in=partners).values_list("sample_id", flat=True) if partners else ()
    return left, set(others)


def recalculate(sample_ids: Sequence[int], most: int) -> list[int]:
    """With their neighbours, until the work is that of `most` samples. Call it under the lock.

    Samples whose cans may have been exchanged with theirs follow. Returns those that were left.
    """
    left, partners = _recalculate_borings(sample_ids, most)
    if partners:
        left += _recalculate_borings(sorted(partners), most)[0]
    return left
