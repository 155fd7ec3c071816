"""Where soil comes from: projects, borings and samples."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import fields
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from msgspec import convert

from samples.models.addresses import address_of
from samples.models.base import Editable, as_json, taken
from samples.models.fields import ExactDecimal, between
from samples.soil import naming
from samples.soil.dossier import BoringFacts, ProjectFacts
from samples.soil.facts import Stratum, shown_description, stratum_at
from samples.soil.joins import Specification
from samples.soil.soil_types import SYMBOLS, symbols
from samples.soil.units import Units

UNASSIGNED = "Unassigned"
NO_DEPTH = 1e9  # sorts after every depth
GS_BOUNDS = between("1", "8")
DEPTH_BOUNDS = between("-1000", "20000")


def folded(name: str) -> str:
    """For comparing and searching names whatever their letter case, alike on both databases."""
    return " ".join(name.split()).casefold()


def uscs_symbol(text: str) -> None:
    if not symbols(text):
        raise ValidationError(f"“{text}” is not a USCS symbol. Use {', '.join(SYMBOLS)} or two, as in SP-SM.")


class Paper(models.TextChoices):
    A4 = "a4", "A4"
    LETTER = "letter", "Letter"


class Project(Editable):
    FOLLOWED = True
    UNITS = {Units.SI.value: "SI (m, kN/m³)", Units.MG.value: "SI (m, Mg/m³)", Units.US.value: "US (ft, pcf)"}

    code = models.CharField(max_length=100)
    key = models.CharField(max_length=300, unique=True, editable=False)
    name = models.CharField(max_length=200, blank=True)
    client = models.CharField(max_length=200, blank=True)
    client_reference = models.CharField("client's reference", max_length=100, blank=True)  # AGS4's PROJ_ID
    client_address = models.TextField("client's address", max_length=500, blank=True)
    client_contact = models.CharField("client's contact", max_length=200, blank=True)
    order_number = models.CharField("client's order number", max_length=100, blank=True)
    abbreviations = models.JSONField(default=list, blank=True, editable=False)  # from their AGS4 files
    site = models.CharField(max_length=200, blank=True)
    method = models.ForeignKey("Method", models.PROTECT, related_name="projects")
    units = models.CharField(max_length=2, choices=UNITS, default=Units.SI.value)
    paper = models.CharField(max_length=10, choices=Paper, blank=True)  # blank for the laboratory's
    report_choices = models.JSONField(default=dict, blank=True, editable=False)  # as last issued
    default_gs = ExactDecimal("default Gs", null=True, blank=True, validators=GS_BOUNDS)
    saturated_below_water = models.BooleanField(
        "take silts and clays below the water table as saturated", default=False
    )
    least_compaction_pct = ExactDecimal(
        "least relative compaction (%)", null=True, blank=True, validators=between("50", "110")
    )
    most_below_optimum = ExactDecimal(
        "most points below optimum", null=True, blank=True, validators=between("-20", "20")
    )
    most_above_optimum = ExactDecimal(
        "most points above optimum", null=True, blank=True, validators=between("-20", "20")
    )
    retired = models.BooleanField(default=False)

    class Meta:
        ordering = ["key"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return address_of("project", self.pk)

    def clean(self) -> None:
        self.key = folded(self.code)
        if Project.objects.filter(key=self.key).exclude(pk=self.pk).exists():
            raise taken("code", f"There is already a project {self.code}.")
        below, above = self.most_below_optimum, self.most_above_optimum
        if below is not None and above is not None and -below >= above:
            raise ValidationError(
                {
                    "most_above_optimum": f"At most {below:f} points below the optimum and {above:f} above "
                    "it leaves no room for w. For 2 points either side, give 2 and 2."
                }
            )

    def specification(self) -> Specification:
        return Specification(self.least_compaction_pct, self.most_below_optimum, self.most_above_optimum)

    def facts(self) -> ProjectFacts:
        values = {field.name: getattr(self, field.name) for field in fields(ProjectFacts)}
        values["abbreviations"] = tuple(map(tuple, self.abbreviations))
        return ProjectFacts(**values)


class Boring(Editable):
    FOLLOWED = True

    class Kind(models.TextChoices):
        BORING = "boring"
        TEST_PIT = "test-pit", "Test pit"
        STOCKPILE = "stockpile"
        SURFACE = "surface"

    project = models.ForeignKey(Project, models.PROTECT, related_name="borings")
    name = models.CharField(max_length=100)
    key = models.CharField(max_length=300, db_index=True, editable=False)
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.BORING)
    ags_type = models.CharField("AGS4 type", max_length=100, blank=True, editable=False)
    ground_level_m = ExactDecimal("ground level", null=True, blank=True, validators=between("-12000", "9000"))
    water_table_m = ExactDecimal("depth to the water table", null=True, blank=True, validators=DEPTH_BOUNDS)
    easting = ExactDecimal(null=True, blank=True)
    northing = ExactDecimal(null=True, blank=True)
    log = models.JSONField("strata", default=list, blank=True, editable=False)  # read it as `strata`
    retired = models.BooleanField(default=False)
    source_import = models.ForeignKey(
        "Import", models.PROTECT, null=True, editable=False, related_name="borings"
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="one_boring_of_a_name")]
        indexes = [models.Index(fields=["id"], condition=models.Q(retired=True), name="boring_retired")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return address_of("boring", self.pk)

    def clean(self) -> None:
        self.key = folded(self.name)
        if twin := Boring.objects.filter(project=self.project_id, key=self.key).exclude(pk=self.pk).first():
            retired = ", which is retired" if twin.retired else ""
            remedy = " To join the two, move this one’s cans or samples there." if self.pk else ""
            raise taken("name", f"This project already has a boring {twin.name}{retired}.{remedy}")

    @property
    def strata(self) -> tuple[Stratum, ...]:
        return convert(self.log, tuple[Stratum, ...]) if self.log else ()

    @strata.setter
    def strata(self, strata: Sequence[Stratum]) -> None:
        self.log = as_json(strata)

    def facts(self) -> BoringFacts:
        return BoringFacts(**{field.name: getattr(self, field.name) for field in fields(BoringFacts)})


TO_JOIN_SAMPLES = "To join the two, move this one’s cans there, and retire it."


def sample_identity(top_m: Decimal | None, reference: str, sample_type: str, client_id: str) -> str:
    """Equal for the same sample of a boring; unlike a SQL constraint, it takes blanks as equal."""
    top = "" if top_m is None else f"{top_m.normalize() + 0:f}"
    return hashlib.sha256(json.dumps([top, reference, sample_type, client_id]).encode()).hexdigest()[:32]


class Sample(Editable):
    FOLLOWED = True

    class State(models.TextChoices):
        """That of its least advanced test."""

        NO_TESTS = "no-tests", "No tests"
        WAITING = "waiting"
        TESTING = "testing", "In progress"
        REVIEW = "review", "In review"
        RETURNED = "returned"
        APPROVED = "approved"
        REPORTED = "reported", "Reported"  # has only another laboratory's results
        RETIRED = "retired"

    class Attention(models.IntegerChoices):
        """The worst flag that has not been accepted."""

        NONE = 0
        WARNING = 1
        ERROR = 2

    boring = models.ForeignKey(Boring, models.PROTECT, related_name="samples", db_index=False)
    reference = models.CharField(max_length=100, blank=True)
    sample_type = models.CharField("type", max_length=50, blank=True)
    client_id = models.CharField("client's id", max_length=100, blank=True)
    ags_keys = models.JSONField(default=list, blank=True, editable=False)
    top_m = ExactDecimal("top depth", null=True, blank=True, validators=DEPTH_BOUNDS)
    bottom_m = ExactDecimal("bottom depth", null=True, blank=True, validators=DEPTH_BOUNDS)
    sampled_on = models.DateField("sampled", null=True, blank=True)
    received_on = models.DateField("received", null=True, blank=True)
    condition = models.CharField("condition on arrival", max_length=100, blank=True)
    arrival_remark = models.CharField("remark on arrival", max_length=500, blank=True)
    storage = models.CharField("stored in", max_length=100, blank=True)
    description = models.TextField(max_length=2000, blank=True)
    uscs = models.CharField("USCS symbol", max_length=10, blank=True, validators=[uscs_symbol])
    largest_particle_mm = ExactDecimal(
        "largest particle (mm)", null=True, blank=True, validators=between("0.001", "1000")
    )
    gs = ExactDecimal("Gs", null=True, blank=True, validators=GS_BOUNDS)
    gs_measured = models.BooleanField("Gs was measured", default=False)
    reported_gs = models.JSONField(default=list, blank=True, editable=False)  # by another laboratory
    saturated = models.BooleanField(null=True, blank=True)  # None leaves it to the project's rule
    e_max = ExactDecimal("loosest void ratio", null=True, blank=True, validators=between("0.01", "50"))
    e_min = ExactDecimal("densest void ratio", null=True, blank=True, validators=between("0.01", "50"))
    rho_d_min = ExactDecimal("loosest dry state", null=True, blank=True, validators=between("0.01", "8"))
    rho_d_max = ExactDecimal("densest dry state", null=True, blank=True, validators=between("0.01", "8"))
    salt_fraction = ExactDecimal(
        "salt in the pore fluid (mass fraction)", null=True, blank=True, validators=between("0", "0.4")
    )
    referred_to = models.ForeignKey(  # the compaction test that a field sample is judged against
        "Test", models.PROTECT, null=True, blank=True, related_name="referred_samples", db_index=False
    )
    holds_oversize = models.BooleanField(null=True, blank=True)  # None: as that test's soil does
    retired = models.BooleanField(default=False)
    source_import = models.ForeignKey(
        "Import", models.PROTECT, null=True, editable=False, related_name="samples"
    )
    source_key = models.CharField(max_length=32, blank=True, editable=False)  # as its file named it

    # Derived from the fields above by derive(), for constraints, order and search.
    project = models.ForeignKey(
        Project, models.PROTECT, related_name="samples", editable=False, db_index=False
    )
    identity = models.CharField(max_length=32, editable=False)
    key = models.CharField(max_length=300, db_index=True, editable=False)
    client_key = models.CharField(max_length=300, blank=True, db_index=True, editable=False)
    sort_depth = models.FloatField(editable=False)

    # Kept by services/progress.py, for lists and filters.
    state = models.CharField(max_length=10, choices=State, default=State.WAITING, editable=False)
    attention = models.SmallIntegerField(choices=Attention, default=Attention.NONE, editable=False)
    flag_codes = models.CharField(max_length=600, blank=True, editable=False)  # " code code "
    approved_tests = models.PositiveSmallIntegerField(default=0, editable=False)
    # The latest, once every test that holds a can or a result is approved. Its result then stays as it is.
    approval = models.OneToOneField("Approval", models.PROTECT, null=True, editable=False, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["boring", "identity"], name="one_such_sample")]
        indexes = [
            models.Index(fields=["boring", "sort_depth", "id"], name="sample_by_depth"),
            models.Index(fields=["project", "boring", "retired"], name="sample_by_place"),
            models.Index(fields=["state", "attention", "id"], name="sample_by_state"),
            models.Index(fields=["changed_at"], name="sample_by_change"),
            models.Index(
                fields=["project", "referred_to", "id"],
                condition=models.Q(referred_to__isnull=False),
                name="sample_by_referral",
            ),
        ]

    def __str__(self) -> str:
        if name := self.reference or self.client_id:  # these need no units, and so no project
            return name
        project = self.project if Sample.project.is_cached(self) else self.boring.project
        return naming.name(self, Units(project.units))

    def get_absolute_url(self) -> str:
        return address_of("sample", self.pk)

    @property
    def label(self) -> str:
        return f"{self.boring.name} {self}"

    @property
    def shown_description(self) -> str:
        stratum = None if self.description else stratum_at(self.boring.strata, self.top_m)
        return shown_description(self.description, stratum.description if stratum else "")

    def derive(self) -> None:
        self.project_id = self.boring.project_id
        self.uscs = "-".join(symbols(self.uscs)) or self.uscs
        self.identity = sample_identity(self.top_m, self.reference, self.sample_type, self.client_id)
        self.key, self.client_key = folded(self.reference), folded(self.client_id)
        self.sort_depth = NO_DEPTH if self.top_m is None else float(self.top_m)

    def clean(self) -> None:
        if not (self.reference or self.client_id or self.top_m is not None):
            raise ValidationError({"reference": "Give the sample a reference or a depth."})
        self.derive()
        alike = Sample.objects.filter(boring=self.boring, identity=self.identity)
        if twin := alike.exclude(pk=self.pk).first():
            retired = " It is retired and can be restored." if twin.retired else ""
            which = f"{twin} at this depth" if twin.reference or twin.client_id else f"a sample {twin}"
            remedy = retired or (f" {TO_JOIN_SAMPLES}" if self.pk else "")
            raise taken("reference", f"{self.boring} already has {which}.{remedy}")
