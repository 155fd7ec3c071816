"""Each sample's assessment, stored so that lists and exports compute nothing."""

import hashlib
from contextvars import ContextVar
from functools import cached_property

import msgspec
from django.db import models

from samples.faults import Unreadable
from samples.soil.results import Assessment

_DECODER = msgspec.json.Decoder(Assessment)
# While some results are outdated, a request keeps here the samples whose results it has read.
samples_read: ContextVar[set[int] | None] = ContextVar("samples_read", default=None)


def encode(assessment: Assessment) -> str:
    return msgspec.json.encode(assessment).decode()


def decode(body: str) -> Assessment:
    try:
        assessment = _DECODER.decode(body)
    except msgspec.DecodeError as error:
        raise Unreadable(body, "a result") from error
    if (read := samples_read.get()) is not None:
        read.add(assessment.facts.id)
    return assessment


def digest(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()


class Result(models.Model):
    """A cache, except for the parts of approved tests: those stay as their approvals' snapshots have them."""

    sample = models.OneToOneField("Sample", models.PROTECT, primary_key=True, related_name="result")
    body = models.TextField()

    @cached_property
    def assessment(self) -> Assessment:
        return decode(self.body)

    @property
    def digest(self) -> str:
        return digest(self.body)


class Outdated(models.Model):
    """A sample whose stored result waits to be worked out again, after a change that bore on very many."""

    sample = models.OneToOneField("Sample", models.PROTECT, primary_key=True, related_name="outdated")
