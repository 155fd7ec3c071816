from django.db.models import Model, QuerySet

from samples.models import AuditEntry


def history(record: Model) -> QuerySet[AuditEntry]:
    """Newest first. A sample's includes its specimens, weighings and review."""
    return AuditEntry.objects.filter(record_type=record._meta.model_name, record_id=record.pk).order_by("-id")
