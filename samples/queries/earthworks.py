"""Field samples beside the compaction tests that they are referred to."""

from collections.abc import Iterable
from typing import NamedTuple

from django.db.models import OuterRef, Q, QuerySet, Subquery

from samples.models import ReportedResult, Sample, Test
from samples.models.prepared import Replanned
from samples.queries import joins
from samples.soil import parts
from samples.soil.joins import Referral, Relative, relative_to
from samples.soil.kinds import Kind, TestKey
from samples.soil.results import Assessment


class Judged(NamedTuple):
    sample: Sample
    assessment: Assessment
    curve: Test
    referral: Referral
    relative: Relative
    approved: bool  # the sample's moisture test

    @property
    def why_draft(self) -> str:
        """Empty where both tests are approved."""
        if self.referral.approved:
            return "" if self.approved else "The moisture test is not approved."
        if self.curve.approval_id and not self.referral.lacking:
            return "The compaction test was approved without its curve. Reopen it and approve it again."
        return "The compaction test is not approved." if self.approved else "Neither test is approved."


def curves(project_id: int) -> QuerySet[Test]:
    """Those that a sample may be referred to, and another laboratory's that hold several curves."""
    theirs = ReportedResult.objects.filter(kind=Kind.COMPACTION, void_reason="", sample__project=project_id)
    external = Test.objects.filter(external=True, sample__in=theirs.values("sample"))
    own = Test.objects.filter(project=project_id, kind=Kind.COMPACTION)
    # For an OR, PostgreSQL would read every test.
    found = Test.objects.filter(pk__in=own.values("pk").union(external.values("pk")))
    return found.filter(sample__boring__retired=False).exclude(state=Test.State.CANCELLED)


@Replanned
def any_curve(project_id: int) -> QuerySet[Test, int]:
    return curves(project_id).values_list("pk", flat=True)[:1]


def referred(project_id: int, test_id: int | None = None) -> QuerySet[Sample]:
    """The latest first, without what is retired."""
    which = Q(referred_to=test_id) if test_id else Q()
    found = Sample.objects.filter(which, project=project_id, referred_to__isnull=False)
    return found.filter(retired=False, boring__retired=False).order_by("-id")


def judged(sample_ids: Iterable[int]) -> list[Judged]:
    """In the order of logging. Two queries, or none for no samples."""
    if not (sample_ids := list(sample_ids)):
        return []
    signed = Test.objects.filter(sample=OuterRef("pk"), kind=Kind.MOISTURE, external=False)
    latest = signed.filter(approval__isnull=False).order_by("-number").values("number")[:1]
    samples = Sample.objects.filter(pk__in=sample_ids).select_related("boring__project", "result")
    rows = [
        (sample, asked)
        for sample in samples.annotate(signed=Subquery(latest)).order_by("id")
        if (asked := joins.asked_of(sample))
    ]
    tests = joins.with_curves({asked.test_id for _, asked in rows})
    referrals, found = joins.answers((asked for _, asked in rows), tests), []
    for sample, asked in rows:
        assessment, referral = sample.result.assessment, referrals[asked]
        approved = parts.lead(assessment.facts) == TestKey(Kind.MOISTURE, sample.signed or 0)
        relative = relative_to(referral, assessment)
        found.append(Judged(sample, assessment, tests[asked.test_id], referral, relative, approved))
    return found
