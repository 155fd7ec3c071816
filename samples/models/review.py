"""An engineer's decisions and the reports issued on them. None is ever changed."""

from django.db import models
from django.utils import timezone

from samples.accounts.models import User


class Signed(models.Model):
    by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    by_name = models.CharField(max_length=300)  # as it was then
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True


class AcceptedWarning(Signed):
    """Stands while the sample's inputs have this digest."""

    sample = models.ForeignKey("Sample", models.PROTECT, related_name="acceptances")
    code = models.CharField(max_length=30)
    reason = models.CharField(max_length=500)
    inputs = models.CharField(max_length=64)


class ReturnNote(Signed):
    sample = models.ForeignKey("Sample", models.PROTECT, related_name="returns")
    repeat = models.BooleanField()
    comment = models.CharField(max_length=500)


class Approval(Signed):
    """In force until it has a reopening."""

    sample = models.ForeignKey("Sample", models.PROTECT, related_name="approvals")
    own_work = models.BooleanField(default=False)
    digest = models.CharField(max_length=64)
    snapshot = models.TextField()


class Reopening(Signed):
    approval = models.OneToOneField(Approval, models.PROTECT, related_name="reopening")
    reason = models.CharField(max_length=500)


class IssuedReport(Signed):
    project = models.ForeignKey("Project", models.PROTECT, related_name="reports")
    number = models.CharField(max_length=120, unique=True)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="replaced_by")
    changes = models.JSONField(default=list, blank=True)  # in words, against the report that it replaces
    sha256 = models.CharField(max_length=64)
    pdf = models.BinaryField()

    def __str__(self) -> str:
        return self.number


class ReportLine(models.Model):
    report = models.ForeignKey(IssuedReport, models.PROTECT, related_name="lines")
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="report_lines")
