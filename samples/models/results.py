"""Each sample's assessment, stored so that lists and exports compute nothing."""

import hashlib
from functools import cached_property

import msgspec
from django.db import models

from samples.soil.results import Assessment

_DECODER = msgspec.json.Decoder(Assessment)


def encode(assessment: Assessment) -> str:
    return msgspec.json.encode(assessment).decode()


def decode(body: str) -> Assessment:
    return _DECODER.decode(body)


def digest(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()


class Result(models.Model):
    """A cache, except while the sample is approved: it then stays equal to the approval's snapshot."""

    sample = models.OneToOneField("Sample", models.PROTECT, primary_key=True, related_name="result")
    inputs = models.CharField(max_length=64)  # a digest of the sample's own inputs
    body = models.TextField()

    @cached_property
    def assessment(self) -> Assessment:
        return decode(self.body)

    @property
    def digest(self) -> str:
        return digest(self.body)
