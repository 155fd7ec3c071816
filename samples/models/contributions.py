"""Who had a hand in a can, where its weighings and its "Tested by" no longer show it. Never changed."""

from django.db import models

from samples.accounts.models import User


class Contribution(models.Model):
    class Part(models.TextChoices):
        MASS = "mass"  # called its masses net, or weighed a mass that a repair brought from another can
        VOLUME = "volume"
        READING = "reading"  # blows, a penetration, a factor, or which limit
        NAMED = "named"

    specimen = models.ForeignKey("Specimen", models.PROTECT, related_name="contributions")
    part = models.CharField(max_length=10, choices=Part)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    tested_by = models.CharField(max_length=150, blank=True)  # in place of `by`: what that field once said
    # It lapses if this is undone.
    source_import = models.ForeignKey("Import", models.PROTECT, null=True, related_name="+", db_index=False)


class FormerName(models.Model):
    """A full name that somebody has had, under which sheets may still name them."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=120)
