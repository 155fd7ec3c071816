"""A field sample against the compaction test that it is referred to."""

from collections.abc import Sequence
from typing import Any

from rest_framework import serializers

from samples import models
from samples.api.fields import Answer, Figure
from samples.queries.joins import referrals
from samples.services import progress
from samples.soil import parts
from samples.soil.joins import Referral, relative_to


class Earthworks(Answer):
    relative_compaction = Figure(allow_null=True, help_text="Dry density over the maximum, %.")
    w_less_optimum = Figure(allow_null=True, help_text="In points.")
    lacking = serializers.CharField(help_text="Why there is no relative compaction; otherwise empty.")
    corrected = serializers.BooleanField(help_text="The maximum and optimum are those with the oversize.")
    dense_enough = serializers.BooleanField(allow_null=True, help_text="Null without a limit or a value.")
    w_within = serializers.BooleanField(allow_null=True, help_text="Null without a limit or a value.")
    draft = serializers.BooleanField(help_text="Unless both tests are approved.")


def _judged(sample: models.Sample, referral: Referral, tests: Sequence[models.Test]) -> dict[str, Any]:
    assessment = sample.result.assessment
    found = relative_to(referral, assessment)
    approved = any(test.approval_id and test.key == parts.lead(assessment.facts) for test in tests)
    return {
        **{each.name: None if each.value is None else each._asdict() for each in found.figures},
        **{name: getattr(found, name) for name in ("lacking", "corrected", "dense_enough", "w_within")},
        "draft": not (approved and referral.approved),
    }


def earthworks_of(samples: Sequence[models.Sample]) -> dict[int, dict[str, Any]]:
    """By the id of each sample that is referred. It makes no query where none is."""
    referred = referrals(samples)
    tests = progress.by_sample(referred.keys())
    return {
        each.pk: _judged(each, referred[each.pk], tests[each.pk]) for each in samples if each.pk in referred
    }
