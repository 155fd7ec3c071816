"""Keeps what tells whether the joins in an issued report still hold."""

from collections.abc import Mapping

from samples.models import ChangedReferral, IssuedReport, IssuedSource, IssuedTest
from samples.queries.issued_joins import Joins
from samples.queries.joins import Asked, referred
from samples.services.base import chunks
from samples.services.bulk import StagedBatch, insert
from samples.soil.kinds import Kind

NOT_REFERRED = (None, None)


def stage_sources(batch: StagedBatch, report: IssuedReport, joins: Joins) -> None:
    for source in joins.sources:
        batch.add(IssuedSource(report_id=report.pk, **source._asdict()))


def _changed(report_id: int, sample_id: int, was: Asked | None) -> ChangedReferral:
    test_id, oversize = was or NOT_REFERRED
    return ChangedReferral(report_id=report_id, sample_id=sample_id, test_id=test_id, holds_oversize=oversize)


def note_changes_meanwhile(report: IssuedReport, joins: Joins, field_samples: set[int]) -> None:
    """Under the lock. The report was made without it."""
    now = referred(report.project_id)
    changed = (pk for pk in sorted(field_samples) if now.get(pk) != joins.asked.get(pk))
    insert([_changed(report.pk, pk, joins.asked.get(pk)) for pk in changed])


def note_changes(before: Mapping[int, Asked | None], now: Asked | None) -> None:
    """These samples' referrals have just changed. One that is put back is as its report has it again."""
    test_id, oversize = now or NOT_REFERRED
    for ids in chunks(sorted(before)):
        held = IssuedTest.objects.filter(test__sample__in=ids, test__kind=Kind.MOISTURE, test__external=False)
        noted = ChangedReferral.objects.filter(sample__in=ids)
        new = set(held.values_list("line__report", "test__sample")) - set(
            noted.values_list("report", "sample")
        )
        noted.filter(test=test_id, holds_oversize=oversize).delete()
        insert([_changed(report, sample, before[sample]) for report, sample in sorted(new)])
