"""The laboratory's settings and its test methods."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import ClassVar, Self
from zoneinfo import ZoneInfo, available_timezones

import msgspec
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from samples.accounts.models import User
from samples.models.audit import AuditEntry
from samples.models.base import Editable, as_facts
from samples.models.fields import ExactDecimal, between, choices
from samples.models.site import Paper, Project
from samples.soil import methods
from samples.soil.dossier import Letterhead, MethodTerms
from samples.soil.facts import VolumeKind
from samples.soil.thresholds import DEFAULT_THRESHOLDS, Thresholds
from samples.soil.units import Units


def known_time_zone(name: str) -> None:
    if name not in available_timezones():
        raise ValidationError(f"“{name}” is not a time zone. Use a name such as Europe/London.")


class Lab(Editable):
    """One row, which stands for its defaults until someone saves it."""

    name = models.CharField("laboratory's name", max_length=200, blank=True)
    address = models.TextField(max_length=500, blank=True)
    accreditation = models.TextField("accreditation statement", max_length=1000, blank=True)
    method_wording = models.TextField("wording for the method", max_length=1000, blank=True)
    paper = models.CharField(max_length=10, choices=Paper, default=Paper.A4)
    time_zone = models.CharField(max_length=64, default="UTC", validators=[known_time_zone])
    works_alone = models.BooleanField("one person may approve their own weighings", default=False)
    default_method = models.ForeignKey(
        "Method",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="method of new projects",
    )
    default_units = models.CharField(
        "units of new projects", max_length=2, choices=Project.UNITS, default=Units.SI.value
    )
    requires_balance = models.BooleanField("approval needs the balance on record", default=False)
    requires_oven = models.BooleanField("approval needs the oven on record", default=False)
    requires_drying = models.BooleanField("approval needs proof of drying", default=False)
    ties_to_even = models.BooleanField("round ties to even", default=False)
    strict_times = models.BooleanField("record filling and cooling times", default=False)
    replicates_pct_of_mean = ExactDecimal(
        "replicates may differ by (% of their mean)",
        default=DEFAULT_THRESHOLDS.replicates_pct_of_mean,
        validators=between("0.1", "100"),
    )
    wet_delay_minutes = models.PositiveSmallIntegerField(
        "filling to wet weighing, at most (min)", default=DEFAULT_THRESHOLDS.wet_delay_minutes
    )
    dry_delay_minutes = models.PositiveSmallIntegerField(
        "oven to dry weighing, at most (min)", default=DEFAULT_THRESHOLDS.dry_delay_minutes
    )
    cooling_minutes = models.PositiveSmallIntegerField(
        "cooling, at least (min)", default=DEFAULT_THRESHOLDS.cooling_minutes
    )
    tare_valid_days = models.PositiveSmallIntegerField(
        "a registered tare is good for (days)", default=DEFAULT_THRESHOLDS.tare_valid_days
    )
    cone = models.CharField(
        "cone for the liquid limit", max_length=10, choices=methods.CONES, default="cone-80"
    )
    limits_methods = models.JSONField(default=list, blank=True, editable=False)  # those that were edited
    checks_version = models.PositiveIntegerField(default=0, editable=False)

    def __str__(self) -> str:
        return self.name or "Laboratory"

    @classmethod
    def load(cls) -> "Lab":
        try:
            return cls.objects.get(pk=1)
        except cls.DoesNotExist:
            return cls(pk=1)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def today(self) -> date:
        return timezone.localdate(timezone=self.zone)

    def thresholds(self) -> Thresholds:
        edited = msgspec.convert(self.limits_methods, tuple[methods.LimitsMethod, ...])
        return as_facts(Thresholds, self, cone=methods.Apparatus(self.cone), limits_methods=edited)

    def lacks_scope(self) -> bool:
        """It has an accreditation's wording or mark, which no report prints until a method is in scope."""
        if not (self.accreditation or LabFile.objects.filter(kind=LabFile.Kind.MARK).exists()):
            return False
        tables = (Method, DensityMethod, OutcomeMethod)
        return not any(table.objects.filter(accredited=True).exists() for table in tables)

    def letterhead(self, project: Project | None = None) -> Letterhead:
        files = {file.kind: bytes(file.content) for file in LabFile.objects.all()}
        return Letterhead(
            name=self.name,
            address=self.address,
            accreditation=self.accreditation,
            method_wording=self.method_wording,
            paper=(project and project.paper) or self.paper,
            logo=files.get(LabFile.Kind.LOGO, b""),
            font=files.get(LabFile.Kind.FONT, b""),
            mark=files.get(LabFile.Kind.MARK, b""),
            methods={name: replace(method.terms(), name=name) for name, method in Method.by_name().items()},
            density_methods={VolumeKind(each.kind): each.terms() for each in DensityMethod.objects.all()},
            outcome_methods={each.kind: each.terms() for each in OutcomeMethod.objects.all()},
        )


class LabFile(models.Model):
    """Apart from Lab, which every page reads."""

    class Kind(models.TextChoices):
        LOGO = "logo"
        FONT = "font"
        MARK = "mark", "Accreditation mark"

    kind = models.CharField(max_length=10, choices=Kind, unique=True)
    name = models.CharField(max_length=255)
    content = models.BinaryField()


class Signatory(Editable):
    """How a person signs reports. Apart from User, which every page reads."""

    user = models.OneToOneField(User, models.PROTECT, related_name="+")
    job_title = models.CharField(max_length=120, blank=True)
    signature = models.BinaryField(default=b"")  # PNG or JPEG

    @classmethod
    def of(cls, user: User) -> "Signatory":
        return cls.objects.filter(user=user).first() or cls(user=user)


class StatedMethod(Editable):
    """What the laboratory says of a method in its reports. No result depends on it."""

    name: "models.CharField[str, str]"
    accredited = models.BooleanField("in the scope of the accreditation", default=False)
    uncertainty = models.CharField("the laboratory's uncertainty", max_length=200, blank=True)

    class Meta:
        abstract = True

    def clean(self) -> None:
        if self.uncertainty and not any(char.isalpha() or char == "%" for char in self.uncertainty):
            raise ValidationError({"uncertainty": "Give its unit too: reports print it as you write it."})

    def terms(self) -> MethodTerms:
        return MethodTerms(self.name, self.accredited, self.uncertainty)


class StatedWay(StatedMethod):
    """One of a fixed list of ways to test. A way with no row has no standard, and is not accredited."""

    WAYS: ClassVar[dict[str, str]]

    kind: "models.CharField[str, str]"
    name = models.CharField("standard", max_length=100, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.WAYS[self.kind]

    @classmethod
    def of(cls, kind: str) -> Self:
        return cls._default_manager.filter(kind=kind).first() or cls(kind=kind)

    @classmethod
    def every(cls) -> dict[str, Self]:
        stated = cls._default_manager.in_bulk(field_name="kind")
        return {kind: stated.get(kind) or cls(kind=kind) for kind in cls.WAYS}

    def clean(self) -> None:
        super().clean()
        if self.accredited and not self.name:
            raise ValidationError({"name": "Name the standard or procedure that is accredited."})


class DensityMethod(StatedWay):
    """For one way to measure a volume."""

    WAYS = {
        VolumeKind.CYLINDER.value: "Measured cylinder",
        VolumeKind.RING.value: "Ring of known volume",
        VolumeKind.WAX.value: "Waxed and weighed in water",
        VolumeKind.TYPED.value: "Volume given as a figure",
    }

    kind = models.CharField(max_length=10, choices=choices(VolumeKind), unique=True)


class OutcomeMethod(StatedWay):
    """For the limits by one apparatus, or compaction at one effort."""

    WAYS = {each.value: each.words.capitalize() for each in methods.Apparatus} | methods.EFFORTS

    kind = models.CharField(max_length=10, choices=WAYS, unique=True)


class Method(StatedMethod):
    REPORTING = {
        methods.Reporting.TENTH.value: "0.1 %",
        methods.Reporting.WHOLE.value: "1 %",
        methods.Reporting.TENTH_BELOW_100.value: "0.1 % below 100 %, else 1 %",
        methods.Reporting.TWO_FIGURES.value: "2 significant figures",
    }

    name = models.CharField(max_length=100, unique=True)
    oven_min_c = ExactDecimal("lowest oven temperature (°C)", validators=between("20", "300"))
    oven_max_c = ExactDecimal("highest oven temperature (°C)", validators=between("20", "300"))
    hours_clean_sand = ExactDecimal("least hours, clean sand and gravel", validators=between("0", "500"))
    hours_other = ExactDecimal("least hours, other soils", validators=between("0", "500"))
    least_masses = models.JSONField("least wet masses", default=list, blank=True)  # [mm, g] as text
    constant_mass_pct = ExactDecimal("constant mass within (%)", validators=between("0", "10"))
    reporting = models.CharField("w reported to", max_length=20, choices=REPORTING)
    retired = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def by_name(cls) -> dict[str, "Method"]:
        """Under former names too, as an approved result keeps the name that its method had."""
        every = cls.objects.in_bulk()
        edits = AuditEntry.objects.filter(record_type="method").order_by("id")
        former = {
            old: every[pk]
            for pk, changes in edits.values_list("record_id", "changes")
            for what, old, _ in changes
            if what == "Name" and old and pk in every
        }
        return former | {method.name: method for method in every.values()}

    def clean(self) -> None:
        super().clean()
        if self.oven_min_c and self.oven_max_c and self.oven_min_c > self.oven_max_c:
            raise ValidationError({"oven_max_c": "The highest temperature is below the lowest."})

    def facts(self) -> methods.Method:
        least = tuple(methods.LeastMass(Decimal(mm), Decimal(g)) for mm, g in self.least_masses)
        found = as_facts(
            methods.Method, self, least_masses=least, reporting=methods.Reporting(self.reporting)
        )
        # The default itself is left out of stored results.
        return methods.DEFAULT_METHOD if found == methods.DEFAULT_METHOD else found
