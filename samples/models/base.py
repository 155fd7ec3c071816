from django.db import models
from django.utils import timezone


class Editable(models.Model):
    """A record that people change. A save must name the version that it was drawn from."""

    version = models.PositiveIntegerField(default=1, editable=False)
    changed_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        abstract = True
