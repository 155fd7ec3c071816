from django.db import models
from django.utils import timezone

from samples.accounts.models import User


class AuditEntry(models.Model):
    """Written in the transaction of the change that it describes, and never changed."""

    at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    actor_name = models.CharField(max_length=300)
    action = models.TextField()  # in words: "Corrected dry + can of can A12"
    record_type = models.CharField(max_length=30)  # with record_id, the record in whose history it stands
    record_id = models.BigIntegerField()
    changes = models.JSONField(default=list)  # [what, old, new] as text
    # [field, old value] for each that a person changed by hand. Null in entries from version 0.1.0.
    replaced = models.JSONField(null=True)
    reason = models.TextField(blank=True)

    class Meta:
        verbose_name_plural = "audit entries"
        indexes = [models.Index(fields=["record_type", "record_id", "id"], name="audit_by_record")]
