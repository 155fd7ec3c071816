"""Referring field samples to the compaction test that they are judged against."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field

from samples.accounts.models import Role
from samples.models import Sample, Test
from samples.queries import joins
from samples.services import audit, editing
from samples.services.base import PAUSE_S, Actor, chunks, require_role, write, writing
from samples.services.bulk import update
from samples.services.errors import Refused, Stale
from samples.services.gathering import gathering
from samples.services.intake.changeable import check_live, why_retired
from samples.services.review import report_joins
from samples.soil.kinds import Kind

OVERSIZE = {None: "as the compaction test’s soil", True: "yes", False: "no"}


@dataclass
class Done:
    changed: int = 0
    moved: list[str] = field(default_factory=list)  # names of those that were referred to another test
    passed_over: dict[str, list[str]] = field(default_factory=dict)  # names, by the reason


def _check_curve(test: Test | None, samples: Sequence[Sample]) -> None:
    if test is None or not (test.external or test.kind == Kind.COMPACTION):
        raise Refused("A sample can be referred only to a compaction test.", field="test")
    if any(sample.project_id != test.project_id for sample in samples):
        raise Refused("A sample can be referred only to a test of its own project.", field="test")
    if why := joins.why_unusable(test):
        raise Refused(f"{why} Choose another.", field="test")


def _changes(
    sample: Sample, test: Test | None, oversize: bool | None, before: Test | None
) -> list[audit.Change]:
    found = []
    if before != test:
        old, new = (joins.curve_name(each) if each else "" for each in (before, test))
        found.append(("Compaction test", old, new))
    if sample.holds_oversize != oversize:
        was = OVERSIZE[sample.holds_oversize] if before else ""
        found.append(("Holds oversize", was, OVERSIZE[oversize] if test else ""))
    return found


@write(Role.TECHNICIAN)
def refer_samples(
    *,
    actor: Actor,
    sample_ids: Sequence[int],
    test_id: int | None,
    holds_oversize: bool | None = None,
    version: int | None = None,
    reason: str = "",
) -> list[Sample]:
    """With no test, it takes their referrals away. Returns those that changed, as they were.

    No approval rests on a referral, so none stands in its way. `version` is that of a single sample.
    """
    editing.check_text(reason, "reason", editing.REASON_LENGTH)
    samples = list(Sample.objects.select_related("boring__project").in_bulk(sample_ids).values())
    tests = joins.with_curves({pk for pk in (test_id, *(each.referred_to_id for each in samples)) if pk})
    test, oversize = tests.get(test_id or 0), holds_oversize if test_id else None
    if test_id:
        _check_curve(test, samples)
    action, changed = "Referred to a compaction test" if test else "Removed the referral", []
    with gathering():
        for sample in samples:
            check_live(sample)
            if changes := _changes(sample, test, oversize, tests.get(sample.referred_to_id or 0)):
                if version is not None and version != sample.version:
                    raise Stale(sample.version, changes)
                audit.record(actor, action, sample, changes=changes, reason=reason.strip())
                changed.append(sample)
    values = {"referred_to_id": test_id, "holds_oversize": oversize, "changed_at": Sample.change_time()}
    update(Sample, {sample.pk: {**values, "version": sample.version + 1} for sample in changed})
    now = joins.Asked(test_id, oversize) if test_id else None
    report_joins.note_changes({sample.pk: joins.asked_of(sample) for sample in changed}, now)
    return changed


def refer_many(
    *,
    actor: Actor,
    sample_ids: Sequence[int],
    test_id: int | None,
    holds_oversize: bool | None,
    reason: str = "",
) -> Done:
    """In short turns, passing over what cannot be judged. Sent again, it finishes what was cut short."""
    require_role(actor, Role.TECHNICIAN)
    done = Done()
    for turn, ids in enumerate(chunks(sample_ids)):
        if turn:
            time.sleep(PAUSE_S)
        with writing():
            moisture = Test.objects.filter(sample__in=ids, kind=Kind.MOISTURE, external=False)
            tested = set(moisture.exclude(state=Test.State.CANCELLED).values_list("sample", flat=True))
            wanted = []
            for sample in Sample.objects.filter(pk__in=ids).select_related("boring__project").order_by("id"):
                untested = "no moisture test" if test_id and sample.pk not in tested else ""
                if why := "retired" if why_retired(sample) else untested:
                    done.passed_over.setdefault(why, []).append(sample.label)
                else:
                    wanted.append(sample.pk)
            changed = refer_samples(
                actor=actor, sample_ids=wanted, test_id=test_id, holds_oversize=holds_oversize, reason=reason
            )
        done.changed += len(changed)
        done.moved += (sample.label for sample in changed if sample.referred_to_id not in (None, test_id))
    return done
