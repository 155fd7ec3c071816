import uuid

from django.db import models
from django.utils import timezone

from samples.accounts.models import User


class Job(models.Model):
    """A long import or export. It is in the database so that any server can answer for it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    title = models.TextField()
    task = models.CharField(max_length=200)
    arguments = models.JSONField()
    percent = models.PositiveSmallIntegerField(default=0)
    alive_at = models.DateTimeField(default=timezone.now)
    finished = models.BooleanField(default=False)
    refusal = models.TextField(blank=True)
    outcome = models.JSONField(default=dict)
    content = models.BinaryField(default=b"")
