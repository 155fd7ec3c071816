"""The register of cans, and the ovens and balances. All of it is optional."""

from datetime import date
from decimal import Decimal
from functools import lru_cache

import msgspec
from django.db import models
from django.urls import reverse
from django.utils import timezone

from samples.accounts.models import User
from samples.models.base import Editable, as_facts, taken
from samples.models.fields import ExactDecimal, between
from samples.soil.entry import can_key
from samples.soil.facts import CheckFacts
from samples.soil.instrument_log import Log


class Container(Editable):
    FOLLOWED = True

    number = models.CharField(max_length=50)
    key = models.CharField(max_length=200, unique=True, editable=False)
    lid_g = ExactDecimal("lid (g)", null=True, blank=True, validators=between("0", "100000"))
    retired = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.number

    def clean(self) -> None:
        self.key = can_key(self.number)
        if twin := Container.objects.filter(key=self.key).exclude(pk=self.pk).first():
            raise taken("number", f"Can {twin.number} is already in the register.")


class RegisteredTare(models.Model):
    """Never changed. The latest by date counts, and of one date the last entered."""

    container = models.ForeignKey(Container, models.PROTECT, related_name="tares")
    grams = ExactDecimal(validators=between("0.0001", "100000"))
    weighed_on = models.DateField()
    balance = models.ForeignKey("Balance", models.PROTECT, null=True, blank=True, related_name="+")
    entered_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    entered_at = models.DateTimeField(default=timezone.now)
    reweighed = models.BooleanField(default=False)  # and so no correction of the day's earlier entry

    class Meta:
        ordering = ["weighed_on", "id"]


class Mould(Editable):
    """A compaction can keeps a copy of the mass and volume, so a later change here alters no result."""

    number = models.CharField(max_length=50)
    key = models.CharField(max_length=200, unique=True, editable=False)
    mass_g = ExactDecimal("empty mass (g)", validators=between("1", "100000"))
    volume_cm3 = ExactDecimal("volume (cm³)", validators=between("10", "100000"))
    measured_on = models.DateField("measured", null=True, blank=True)
    retired = models.BooleanField(default=False)

    class Meta:
        ordering = ["key"]

    def __str__(self) -> str:
        return self.number

    def clean(self) -> None:
        self.key = can_key(self.number)
        if twin := Mould.objects.filter(key=self.key).exclude(pk=self.pk).first():
            raise taken("number", f"Mould {twin.number} is already in the register.")


@lru_cache(maxsize=100)
def decoded_log(text: str) -> Log:
    return msgspec.json.decode(text, type=Log) if text else Log()


class Instrument(Editable):
    name = models.CharField(max_length=100, unique=True)
    serial_number = models.CharField(max_length=100, blank=True)
    # Its calibrations and checks in brief, so that judging a weighing takes no query.
    log_json = models.TextField(blank=True, editable=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    def get_page_url(self) -> str:
        return reverse(f"equipment-{self._meta.model_name}", args=[self.pk])

    @property
    def log(self) -> Log:
        return decoded_log(self.log_json)


class Balance(Instrument):
    REFERENCE = ("reference_g", "reference_name", "tolerance_g")  # a check has these fields too

    readability_g = ExactDecimal("readability (g)", validators=between("0.000001", "100"))
    capacity_g = ExactDecimal("capacity (g)", null=True, blank=True, validators=between("1", "1000000"))
    calibration_due = models.DateField(null=True, blank=True)  # until a calibration is recorded
    reference_g = ExactDecimal(
        "reference mass (g)", null=True, blank=True, validators=between("0.001", "1000000")
    )
    reference_name = models.CharField("reference mass’s identity", max_length=100, blank=True)
    tolerance_g = ExactDecimal("tolerance (± g)", null=True, blank=True, validators=between("0", "1000"))
    retired = models.BooleanField(default=False)

    class Meta:
        ordering = ["name"]

    @property
    def due_on(self) -> date | None:
        return self.log.due_on(date.max, self.calibration_due)

    def due_to_record(self, day: date | None) -> date | None:
        """For `Weighing.calibration_due`, given the day of weighing.

        A date that was typed after that day can show that the balance was overdue then, but not that it
        was not. Calibrations are looked up when the weighing is assessed, as one may be entered late.
        """
        due, stood = self.calibration_due, day and timezone.localdate(self.changed_at) <= day
        return due if due and (stood or due < (day or timezone.localdate())) else None


class Oven(Instrument):
    check_due = models.DateField("next check due", null=True, blank=True)  # until a calibration is recorded
    retired = models.BooleanField(default=False)

    class Meta:
        ordering = ["name"]

    @property
    def due_on(self) -> date | None:
        return self.log.due_on(date.max, self.check_due)


class OvenReading(models.Model):
    oven = models.ForeignKey(Oven, models.PROTECT, related_name="readings")
    at = models.DateTimeField()
    celsius = ExactDecimal("temperature (°C)", validators=between("-50", "2000"))
    entered_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    void_reason = models.CharField(max_length=500, blank=True)

    class Meta:
        indexes = [models.Index(fields=["oven", "at"], name="reading_by_time")]


class Calibration(models.Model):
    """Of a balance or an oven. A wrong one is voided, never changed."""

    balance = models.ForeignKey(Balance, models.PROTECT, null=True, blank=True, related_name="calibrations")
    oven = models.ForeignKey(Oven, models.PROTECT, null=True, blank=True, related_name="calibrations")
    calibrated_on = models.DateField("calibrated")
    calibrated_by = models.CharField("by", max_length=200, blank=True)
    certificate = models.CharField("certificate number", max_length=100, blank=True)
    due_on = models.DateField("next due", null=True, blank=True)
    out_of_tolerance = models.BooleanField("found out of tolerance", default=False)
    entered_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    entered_at = models.DateTimeField(default=timezone.now, editable=False)
    void_reason = models.CharField(max_length=500, blank=True, editable=False)

    @property
    def instrument(self) -> Balance | Oven:
        instrument = self.balance or self.oven
        assert instrument
        return instrument


class BalanceCheck(models.Model):
    """A reference mass on the balance. A wrong one is voided, never changed."""

    balance = models.ForeignKey(Balance, models.PROTECT, related_name="checks", db_index=False)
    at = models.DateTimeField(default=timezone.now)
    reference_g = ExactDecimal("reference mass (g)", validators=between("0.001", "1000000"))
    reference_name = models.CharField("reference mass’s identity", max_length=100, blank=True)
    reading_g = ExactDecimal("reading (g)", validators=between("-1000000", "1000000"))
    tolerance_g = ExactDecimal("tolerance (± g)", validators=between("0", "1000"))
    passed = models.BooleanField(editable=False)
    entered_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    void_reason = models.CharField(max_length=500, blank=True, editable=False)
    action = models.CharField(max_length=500, blank=True, editable=False)  # what was done about a failure

    class Meta:
        indexes = [models.Index(fields=["balance", "at"], name="check_by_time")]

    @property
    def error_g(self) -> Decimal:
        return Decimal(self.reading_g - self.reference_g)

    @property
    def finding(self) -> str:
        return as_facts(CheckFacts, self).finding
