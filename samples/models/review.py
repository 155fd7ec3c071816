"""An engineer's decisions and the reports issued on them. None is ever changed.

Those of version 0.1.0 are about whole samples, so tables of their own say which tests each is about.
"""

from functools import cached_property

from django.db import models
from django.utils import timezone

from samples.accounts.models import User
from samples.soil import amendments
from samples.soil.units import Units


class Signed(models.Model):
    by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    by_name = models.CharField(max_length=300)  # as it was then
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True


class AcceptedWarning(Signed):
    sample = models.ForeignKey("Sample", models.PROTECT, related_name="acceptances")
    code = models.CharField(max_length=30)
    reason = models.CharField(max_length=500)
    inputs = models.CharField(max_length=64)


class AcceptedTest(models.Model):
    """The acceptance stands while the test's inputs have this digest."""

    acceptance = models.ForeignKey(AcceptedWarning, models.PROTECT, related_name="+", db_index=False)
    test = models.ForeignKey("Test", models.PROTECT, related_name="acceptances")
    inputs = models.CharField(max_length=64)


class ReturnNote(Signed):
    sample = models.ForeignKey("Sample", models.PROTECT, related_name="returns")
    repeat = models.BooleanField()
    comment = models.CharField(max_length=500)


class ReturnAnswer(models.Model):
    """Why a returned test goes back to review as it is."""

    note = models.ForeignKey(ReturnNote, models.PROTECT, related_name="+", db_index=False)
    by_name = models.CharField(max_length=300)
    at = models.DateTimeField(default=timezone.now)
    text = models.CharField(max_length=500)


class Approval(Signed):
    """In force for each of its tests until that is reopened."""

    sample = models.ForeignKey("Sample", models.PROTECT, related_name="approvals")
    own_work = models.BooleanField(default=False)
    digest = models.CharField(max_length=64)
    snapshot = models.TextField()


class ApprovedTest(models.Model):
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="tests")
    test = models.ForeignKey("Test", models.PROTECT, related_name="approvals")


class Reopening(Signed):
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="reopenings")
    reason = models.CharField(max_length=500)


class ReopenedTest(models.Model):
    reopening = models.ForeignKey(Reopening, models.PROTECT, related_name="tests")
    test = models.ForeignKey("Test", models.PROTECT, related_name="reopenings")


class IssuedReport(Signed):
    project = models.ForeignKey("Project", models.PROTECT, related_name="reports")
    number = models.CharField(max_length=120, unique=True)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="replaced_by")
    changes = models.JSONField(default=list, blank=True)  # in words, against the report that it replaces
    # All that it was made from besides its approvals and its job. Null in reports from version 0.1.0.
    circumstances = models.JSONField(null=True)
    sha256 = models.CharField(max_length=64)
    pdf = models.BinaryField()

    def __str__(self) -> str:
        return self.number

    @cached_property
    def outdated_by(self) -> list[str]:
        """A sentence for each thing that it says of the job and that no longer holds."""
        given, units = vars(self), Units(self.job.units)  # `given` by queries.issued.reports()
        found = ["Some of its tests have been reopened since."] if given["reopened"] else []
        found += amendments.of_project(self.job.project, self.project.facts(), units)
        found += amendments.of_joins(given["lapsed_source"], referral_changed=given["referral_changed"])
        found += amendments.of_specification(self.job.specification, self.project.specification())
        for then in given["edited_borings"]:
            found += amendments.of_boring(then.facts, then.boring.facts(), units, retired=then.boring.retired)
        return found

    @property
    def out_of_date(self) -> bool:
        return bool(self.outdated_by)


class IssuedJob(models.Model):
    """What a report says of its project. It is small, so that lists can tell whether that still holds."""

    report = models.OneToOneField(IssuedReport, models.PROTECT, related_name="job")
    project = models.JSONField()  # ProjectFacts
    units = models.CharField(max_length=2)
    specification = models.JSONField(null=True)  # where a sample is judged against a compaction test
    # A project or a boring with no later `changed_at` is as the report has it.
    project_as_of = models.DateTimeField()
    borings_as_of = models.DateTimeField()


class IssuedBoring(models.Model):
    report = models.ForeignKey(IssuedReport, models.PROTECT, related_name="borings")
    boring = models.ForeignKey("Boring", models.PROTECT, related_name="+")
    facts = models.JSONField()  # BoringFacts


class IssuedSource(models.Model):
    """An approved test that gave a report a natural w or a compaction curve, and need not be in it."""

    report = models.ForeignKey(IssuedReport, models.PROTECT, related_name="+")
    test = models.ForeignKey("Test", models.PROTECT, related_name="+", db_index=False)
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="+", db_index=False)
    words = models.CharField(max_length=300)  # what it gave
    boring = models.CharField(max_length=100, blank=True)  # of a curve, as printed


class ChangedReferral(models.Model):
    """How a sample was referred when a report was issued. It is kept only while that differs from now."""

    report = models.ForeignKey(IssuedReport, models.PROTECT, related_name="+")
    sample = models.ForeignKey("Sample", models.PROTECT, related_name="+")
    test = models.ForeignKey("Test", models.PROTECT, null=True, related_name="+", db_index=False)
    holds_oversize = models.BooleanField(null=True)


class ReportLine(models.Model):
    report = models.ForeignKey(IssuedReport, models.PROTECT, related_name="lines")
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="report_lines")


class IssuedTest(models.Model):
    line = models.ForeignKey(ReportLine, models.PROTECT, related_name="tests")
    test = models.ForeignKey("Test", models.PROTECT, related_name="issues")
