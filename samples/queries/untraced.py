"""Tests that can still change, and whose cans name no balance or no oven."""

from collections.abc import Sequence

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.db.models.lookups import IsNull

from samples.models import Balance, Drying, Oven, Project, Specimen, Test, Weighing
from samples.models.prepared import Prepared, Replanned

_RECENT = 300  # tests


def changeable(tests: QuerySet[Test]) -> QuerySet[Test]:
    begun = tests.filter(approval=None, external=False).exclude(state=Test.State.WAITING)
    return begun.filter(cancel_reason="", sample__retired=False, sample__boring__retired=False)


def untraced(tests: QuerySet[Test]) -> QuerySet[Test]:
    """A laboratory that has no balance on record is not asked for one, and likewise for ovens."""
    any_balance, any_oven = (Exists(table.objects.filter(retired=False)) for table in (Balance, Oven))
    # Not `replaced_by=None`, for which PostgreSQL goes through every correction for each can.
    correction = Subquery(Weighing.objects.filter(replaces=OuterRef("pk")).values("pk"))
    standing = Weighing.objects.filter(IsNull(correction, True), specimen=OuterRef("pk")).exclude(text="")
    no_balance = Exists(standing.filter(balance=None).exclude(source=Weighing.Source.REGISTER))
    stays = Drying.objects.filter(specimen=OuterRef("pk"))
    no_oven = Q(stage=Specimen.Stage.OUT, oven=None) & (~Exists(stays) | Exists(stays.filter(oven=None)))
    cans = Specimen.objects.filter(test=OuterRef("pk"), void_reason="")
    lacking = cans.filter((any_balance & no_balance) | (any_oven & no_oven))
    return changeable(tests).filter(Exists(lacking))


@Prepared
def untraced_among(test_ids: Sequence[int]) -> QuerySet[Test, int]:
    return untraced(Test.objects.filter(pk__in=test_ids)).values_list("pk", flat=True)


@Replanned
def _first_untraced(project_id: int) -> QuerySet[Test, int]:
    recent = Test.objects.filter(project=project_id, approval=None).order_by("-id").values("pk")[:_RECENT]
    return untraced(Test.objects.filter(pk__in=recent)).values_list("pk", flat=True)[:1]


def has_untraced(project: Project) -> bool:
    """Among its newest unapproved tests, so that the answer costs the same for any project."""
    return bool(_first_untraced(project.pk))
