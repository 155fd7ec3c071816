"""One can of a test: its specimen, weighings, stays in the oven and volume."""

from collections.abc import Iterable
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from samples.accounts.models import User
from samples.models.base import Editable, as_facts
from samples.models.fields import ExactDecimal, between, choices
from samples.models.prepared import Prepared
from samples.models.site import DEPTH_BOUNDS
from samples.soil.facts import Limit, Purpose, Volume, VolumeKind
from samples.soil.readings import reading_fault
from samples.soil.volumes import volume_cm3


class Specimen(Editable):
    class Stage(models.TextChoices):
        TARED = "tared"
        WET = "wet", "Weighed wet"
        DRYING = "drying"
        OUT = "out", "Weighed out"
        VOID = "void"

    OPEN = (Stage.TARED, Stage.WET, Stage.DRYING)

    sample = models.ForeignKey("Sample", models.PROTECT, related_name="specimens")
    test = models.ForeignKey("Test", models.PROTECT, related_name="specimens")  # of the kind of its purpose
    purpose = models.CharField(max_length=12, choices=choices(Purpose), default=Purpose.NATURAL.value)
    can = models.CharField(max_length=50, blank=True)
    net = models.BooleanField("the balance was zeroed on the can", default=False)
    depth_m = ExactDecimal("own depth", null=True, blank=True, validators=DEPTH_BOUNDS)
    description = models.TextField("own description", max_length=2000, blank=True)
    method = models.ForeignKey(
        "Method", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )  # where it is not the project's
    # As a sheet or a file names them, which may give no times and so no stay.
    oven = models.ForeignKey("Oven", models.PROTECT, null=True, blank=True, related_name="specimens")
    oven_c = ExactDecimal("oven temperature (°C)", null=True, blank=True, validators=between("20", "300"))
    chosen_oven_c = ExactDecimal(
        "dried on purpose at (°C)", null=True, blank=True, validators=between("20", "300")
    )
    layered = models.BooleanField(default=False)
    left_out = models.CharField("material left out", max_length=200, blank=True)
    filled_at = models.DateTimeField(null=True, blank=True)
    tested_by = models.CharField(max_length=150, blank=True)
    tested_on = models.DateField(null=True, blank=True)
    remarks = models.TextField(max_length=2000, blank=True)
    void_reason = models.CharField(max_length=500, blank=True, editable=False)
    limit = models.CharField(max_length=10, choices=choices(Limit), blank=True)
    blows = models.PositiveSmallIntegerField(
        null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(200)]
    )
    penetration_mm = ExactDecimal("penetration (mm)", null=True, blank=True, validators=between("1", "50"))
    factor = ExactDecimal("one-point factor", null=True, blank=True, validators=between("0.5", "1.5"))
    mould = models.CharField(max_length=50, blank=True)  # its mass and volume are copied to the volume
    omitted_reason = models.CharField("left out of the curve", max_length=500, blank=True, editable=False)
    omitted_by = models.CharField(max_length=300, blank=True, editable=False)

    READINGS = ("limit", "blows", "penetration_mm", "factor")

    can_key = models.CharField(max_length=200, blank=True, editable=False)
    holds_can = models.BooleanField(default=False, editable=False)
    stage = models.CharField(max_length=10, choices=Stage, default=Stage.TARED, editable=False)
    batch = models.CharField(max_length=50, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    source_import = models.ForeignKey(
        "Import", models.PROTECT, null=True, editable=False, related_name="specimens"
    )
    source_row = models.CharField(max_length=150, blank=True, editable=False)  # such as "row 119"
    source_key = models.CharField(max_length=32, blank=True, editable=False)  # its file's sample and can
    sheet_w = ExactDecimal(null=True, editable=False)
    sheet_tare_g = ExactDecimal(null=True, editable=False)  # from a register that came with the file

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["can_key"], condition=models.Q(holds_can=True), name="one_holder_of_a_can"
            )
        ]
        indexes = [
            models.Index(fields=["can_key", "id"], name="specimen_by_can"),
            models.Index(fields=["batch", "id"], name="specimen_by_batch"),
            models.Index(fields=["stage", "id"], name="specimen_by_stage"),
            models.Index(fields=["mould", "id"], condition=~models.Q(mould=""), name="specimen_by_mould"),
        ]

    def __str__(self) -> str:
        return f"can {self.can}" if self.can else f"specimen {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("specimen", args=[self.pk])

    def clean(self) -> None:
        if fault := reading_fault(self):
            raise ValidationError({fault.field: fault.why})


class Weighing(models.Model):
    """Never changed or deleted. A correction takes the position of the weighing that it replaces."""

    class Kind(models.TextChoices):
        TARE = "tare", "Can"
        WET = "wet", "Wet + can"
        DRY = "dry", "Dry + can"

    class Source(models.TextChoices):
        TYPED = "typed"
        BALANCE = "balance"
        REGISTER = "register"
        PAPER = "paper"
        FILE = "file"
        API = "api", "API"

    OF_A_SHEET = (Source.PAPER, Source.FILE)

    class Confirmed(models.TextChoices):
        REWEIGHED = "reweighed", "Weighed again"
        PAPER = "paper", "Read from the paper"

    specimen = models.ForeignKey(Specimen, models.PROTECT, related_name="weighings")
    kind = models.CharField(max_length=4, choices=Kind)
    position = models.PositiveSmallIntegerField(default=1)  # among the dry weighings
    text = models.CharField(max_length=200, blank=True)  # blank where a correction withdraws a weighing
    grams = ExactDecimal(null=True, blank=True)
    source = models.CharField(max_length=10, choices=Source)
    balance = models.ForeignKey(
        "Balance", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    calibration_due = models.DateField(null=True, blank=True)  # see `Balance.due_to_record`
    weighed_at = models.DateTimeField(null=True, blank=True)
    entered_at = models.DateTimeField(default=timezone.now)
    entered_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="replaced_by")
    reason = models.CharField(max_length=500, blank=True)
    confirmed = models.CharField(max_length=10, choices=Confirmed, blank=True)
    # Without a constraint, which PostgreSQL would check row by row while an import holds the lock.
    source_import = models.ForeignKey(
        "Import",
        models.DO_NOTHING,
        null=True,
        editable=False,
        related_name="+",
        db_index=False,
        db_constraint=False,
    )

    class Meta:
        indexes = [
            models.Index(
                fields=["balance", "weighed_at", "entered_at"],
                condition=models.Q(balance__isnull=False),
                name="weighing_by_balance",
            )
        ]

    def __str__(self) -> str:
        return self.text if self.grams is None else f"{self.grams:f} g"


_KINDS = Weighing.Kind.values


@Prepared
def weighings_of(specimen_id: int) -> models.QuerySet[Weighing]:
    return Weighing.objects.filter(specimen=specimen_id).order_by("id")


def standing(weighings: Iterable[Weighing]) -> list[Weighing]:
    """Of weighings in the order entered, those neither replaced nor withdrawn: tare, wet, then dries."""
    latest = {(weighing.kind, weighing.position): weighing for weighing in weighings}
    kept = (weighing for weighing in latest.values() if weighing.text)
    return sorted(kept, key=lambda weighing: (_KINDS.index(weighing.kind), weighing.position))


class Drying(Editable):
    """One stay in an oven. Specimens that went in together share a load."""

    specimen = models.ForeignKey(Specimen, models.PROTECT, related_name="dryings")
    oven = models.ForeignKey("Oven", models.PROTECT, null=True, blank=True, related_name="dryings")
    load = models.CharField(max_length=40, db_index=True, editable=False)
    in_at = models.DateTimeField("into the oven")
    out_at = models.DateTimeField("out of the oven", null=True, blank=True)
    desiccator = models.BooleanField("cooled in a desiccator", default=False)
    dries_before = models.PositiveSmallIntegerField(default=0, editable=False)  # dry weighings taken by then

    IN_TURN = ("dries_before", "id")  # a stay that nobody recorded may be added after later ones

    def clean(self) -> None:
        if self.out_at and self.in_at and self.out_at < self.in_at:
            raise ValidationError({"out_at": "It cannot come out before it went in."})


@Prepared
def stays_of(specimen_id: int) -> models.QuerySet[Drying]:
    return Drying.objects.filter(specimen=specimen_id).order_by("id")


class VolumeMeasurement(Editable):
    _MASS = between("0", "1000000")

    specimen = models.OneToOneField(Specimen, models.PROTECT, related_name="volume")
    kind = models.CharField(max_length=10, choices=choices(VolumeKind))
    volume_cm3 = ExactDecimal("volume (cm³)", null=True, blank=True, validators=between("0.001", "10000000"))
    diameters_mm = models.JSONField("diameters (mm)", default=list, blank=True)  # decimals as text
    heights_mm = models.JSONField("heights (mm)", default=list, blank=True)
    moist_g = ExactDecimal("moist mass of the piece (g)", null=True, blank=True, validators=_MASS)
    ring_g = ExactDecimal("empty ring (g)", null=True, blank=True, validators=_MASS)
    ring_wet_g = ExactDecimal("ring + wet soil (g)", null=True, blank=True, validators=_MASS)
    waxed_g = ExactDecimal("waxed, in air (g)", null=True, blank=True, validators=_MASS)
    waxed_in_water_g = ExactDecimal("waxed, in water (g)", null=True, blank=True)
    wax_density = ExactDecimal(
        "density of the wax (g/cm³)", null=True, blank=True, validators=between("0.5", "1.5")
    )

    READINGS = Volume.__struct_fields__[1:]  # all but the kind
    REQUIRED = {
        VolumeKind.TYPED: ("volume_cm3",),
        VolumeKind.CYLINDER: ("diameters_mm", "heights_mm"),
        VolumeKind.RING: ("ring_g", "ring_wet_g"),
        VolumeKind.WAX: ("moist_g", "waxed_g", "waxed_in_water_g", "wax_density"),
    }

    def clean(self) -> None:
        for name in self.REQUIRED[VolumeKind(self.kind)]:
            if getattr(self, name) in (None, []):
                raise ValidationError({name: f"A {self.kind} volume needs this."})
        readings = self.facts()
        if any(length <= 0 for length in (*readings.diameters_mm, *readings.heights_mm)):
            raise ValidationError({"diameters_mm": "Diameters and heights must be more than zero."})
        if volume_cm3(readings) is None:
            raise ValidationError({"volume_cm3": "Give the ring's volume, or its diameter and height."})

    def facts(self) -> Volume:
        diameters, heights = tuple(map(Decimal, self.diameters_mm)), tuple(map(Decimal, self.heights_mm))
        return as_facts(Volume, self, kind=VolumeKind(self.kind), diameters_mm=diameters, heights_mm=heights)


class Receipt(models.Model):
    """Remembers a request by its sender's key, so that sending it again changes nothing."""

    key = models.CharField(max_length=250, unique=True)
    fingerprint = models.CharField(max_length=64)
    outcome = models.JSONField()
    at = models.DateTimeField(default=timezone.now)
