"""What a client orders on a sample. Each test is due, approved, reported and counted by itself."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property

from django.core.exceptions import ValidationError
from django.db import models

from samples.accounts.models import User
from samples.models.addresses import address_of
from samples.models.base import Editable, as_facts
from samples.models.fields import ExactDecimal, between
from samples.models.prepared import Prepared
from samples.models.results import decode, digest, encode
from samples.models.site import GS_BOUNDS, Sample
from samples.soil.facts import NonPlastic, Purpose, SampleFacts, TestFacts
from samples.soil.kinds import FIRST_MOISTURE, KINDS, Kind, TestKey
from samples.soil.methods import CONES, Apparatus
from samples.soil.parts import facts_of, part
from samples.soil.results import Assessment

_NO_DATE = date.max.toordinal() + 1
_QUEUED = models.Q(queued=True)
_HAS_DUPLICATE = models.Q(duplicate_on__isnull=False)


class Test(Editable):
    class State(models.TextChoices):
        WAITING = "waiting"
        IN_PROGRESS = "in-progress", "In progress"
        IN_REVIEW = "in-review", "In review"
        RETURNED = "returned"
        APPROVED = "approved"
        CANCELLED = "cancelled"

    class Return(models.TextChoices):
        CORRECTION = "correction"
        REPEAT = "repeat"

    TITLES = {kind.value: rules.title for kind, rules in KINDS.items()}
    OPEN = (State.WAITING, State.IN_PROGRESS, State.IN_REVIEW, State.RETURNED)

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="tests", db_index=False)
    kind = models.CharField(max_length=12, choices=TITLES, default=Kind.MOISTURE.value)
    number = models.PositiveIntegerField(default=1, editable=False)  # among the sample's tests of this kind
    external = models.BooleanField(default=False, editable=False)  # another laboratory's results
    # Nobody ordered it: it is there to hold cans or results, and counts as cancelled while it has none.
    implied = models.BooleanField(default=False, editable=False)
    density = models.BooleanField("with density", default=False)
    method = models.ForeignKey(
        "Method", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )  # where it is not the project's
    ordered_on = models.DateField("ordered", null=True, blank=True)
    due_on = models.DateField("due", null=True, blank=True)
    urgent = models.BooleanField(default=False)
    schedule = models.CharField("client's schedule", max_length=100, blank=True)
    client_name = models.CharField("client's name for it", max_length=200, blank=True)
    cancel_reason = models.CharField(max_length=500, blank=True, editable=False)
    source_import = models.ForeignKey(
        "Import", models.PROTECT, null=True, editable=False, related_name="tests"
    )

    # Of a limits test.
    cone = models.CharField(max_length=10, choices=CONES, blank=True)  # blank for the laboratory's
    passing_425_pct = ExactDecimal(
        "passing the 0.425 mm sieve (%)", null=True, blank=True, validators=between("1", "100")
    )
    preparation = models.CharField(max_length=200, blank=True)  # of a compaction test too
    non_plastic = models.CharField(
        "non-plastic", max_length=12, choices={each.value: each.words for each in NonPlastic}, blank=True
    )
    stated_by = models.ForeignKey(  # who found it non-plastic
        User, models.PROTECT, null=True, editable=False, related_name="+", db_index=False
    )
    stated_by_name = models.CharField(max_length=300, blank=True, editable=False)
    stated_on = models.DateField(null=True, editable=False)

    # Of a compaction test.
    effort = models.CharField(max_length=100, blank=True)  # a key of EFFORTS, or the laboratory's own words
    oversize_pct = ExactDecimal(
        "oversize left out (% of dry mass)", null=True, blank=True, validators=between("0", "70")
    )
    oversize_gs = ExactDecimal(
        "bulk specific gravity of the oversize", null=True, blank=True, validators=GS_BOUNDS
    )
    oversize_w = ExactDecimal(
        "water content of the oversize (%)", null=True, blank=True, validators=between("0", "50")
    )
    peak_rho_d = ExactDecimal(
        "maximum dry density as set (g/cm³)", null=True, blank=True, validators=between("0.1", "4")
    )
    peak_w = ExactDecimal("optimum as set (%)", null=True, blank=True, validators=between("0", "500"))
    peak_reason = models.CharField(max_length=500, blank=True, editable=False)
    peak_by = models.CharField(max_length=300, blank=True, editable=False)

    # What a technician may say of a test of each kind, besides its order.
    PARTICULARS = {
        Kind.LIMITS: ("cone", "passing_425_pct", "preparation"),
        Kind.COMPACTION: ("effort", "preparation", "oversize_pct", "oversize_gs", "oversize_w"),
    }

    # Set by decisions and by issuing.
    return_note = models.ForeignKey(  # the latest, until the test is approved
        "ReturnNote", models.PROTECT, null=True, editable=False, related_name="+", db_index=False
    )
    returned_as = models.TextField(blank=True, editable=False)  # its result at that return
    return_answer = models.ForeignKey(
        "ReturnAnswer", models.PROTECT, null=True, editable=False, related_name="+", db_index=False
    )
    approval = models.ForeignKey(  # the one in force
        "Approval", models.PROTECT, null=True, editable=False, related_name="+", db_index=False
    )
    approved_on = models.DateField(
        null=True, editable=False
    )  # the first time, so that it counts in one month
    report = models.ForeignKey(  # the latest that holds that approval and has not been replaced
        "IssuedReport", models.PROTECT, null=True, editable=False, related_name="+", db_index=False
    )
    issued_on = models.DateField(null=True, editable=False)  # the first time

    # Derived from the fields above by derive(), for order and filters.
    project = models.ForeignKey(
        "Project", models.PROTECT, related_name="tests", editable=False, db_index=False
    )
    priority = models.PositiveIntegerField(editable=False)  # lowest first: urgent, then by due date

    # Kept by services/progress.py, for lists and filters.
    state = models.CharField(max_length=12, choices=State, default=State.WAITING, editable=False)
    attention = models.SmallIntegerField(
        choices=Sample.Attention, default=Sample.Attention.NONE, editable=False
    )
    returned_for = models.CharField(max_length=10, choices=Return, blank=True, editable=False)  # unanswered
    queued = models.BooleanField(default=False, editable=False)  # in review, on a sample with a test of ours
    incomplete = models.BooleanField(default=False, editable=False)  # its cans are out, but it needs more
    tested_by = models.CharField(max_length=300, blank=True, editable=False)
    finished_on = models.DateField(null=True, editable=False)  # when its last can was weighed out
    method_name = models.CharField(max_length=100, blank=True, editable=False)  # as its result has it
    duplicated = models.BooleanField(default=False, editable=False)  # a pair of its cans stands
    duplicate = models.TextField(blank=True, editable=False)  # a Duplicate as JSON, even one set aside
    duplicate_on = models.DateField(null=True, editable=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["sample", "kind", "external", "number"], name="one_such_test")
        ]
        indexes = [
            models.Index(fields=["state", "priority", "id"], name="test_by_priority"),
            models.Index(fields=["state", "attention", "id"], name="test_by_state"),
            models.Index(fields=["project", "state", "priority"], name="test_by_project"),
            models.Index(fields=["project", "id"], condition=models.Q(approval=None), name="test_unapproved"),
            models.Index(fields=["state", "kind", "priority", "id"], name="test_by_kind"),
            models.Index(fields=["attention", "priority", "id"], condition=_QUEUED, name="test_in_queue"),
            models.Index(
                fields=["project", "attention", "priority", "id"],
                condition=_QUEUED,
                name="test_in_project_queue",
            ),
            models.Index(
                fields=["attention", "priority", "id"],
                condition=_QUEUED & models.Q(return_note__isnull=False),
                name="test_back_in_queue",
            ),
            models.Index(fields=["report", "state", "project", "approved_on"], name="test_by_report"),
            models.Index(
                fields=["finished_on", "id"], condition=models.Q(incomplete=True), name="test_incomplete"
            ),
            models.Index(fields=["project"], condition=models.Q(kind="compaction"), name="test_with_curve"),
            models.Index(fields=["ordered_on"], name="test_by_ordered"),
            models.Index(fields=["finished_on"], name="test_by_finished"),
            models.Index(fields=["approved_on"], name="test_by_approved"),
            models.Index(fields=["issued_on", "state", "priority"], name="test_by_issued"),
            models.Index(fields=["schedule", "project"], name="test_by_schedule"),
            models.Index(fields=["tested_by"], name="test_by_tester"),
            models.Index(fields=["duplicate_on", "id"], condition=_HAS_DUPLICATE, name="test_by_duplicate"),
        ]

    def __str__(self) -> str:
        return str(self.key)

    def get_absolute_url(self) -> str:
        return f"{address_of('sample', self.sample_id)}#test-{self.pk}"

    @property
    def key(self) -> TestKey:
        key = TestKey(Kind(self.kind), self.number, self.external)
        return FIRST_MOISTURE if key == FIRST_MOISTURE else key  # only the default itself is not stored

    @property
    def title(self) -> str:
        return f"{self.key.title} and density" if self.density else self.key.title

    @property
    def label(self) -> str:
        """To begin a sentence with."""
        return f"The {self} of {self.sample.label}"

    @property
    def purpose(self) -> Purpose:
        """Of its specimens."""
        return Purpose(KINDS[Kind(self.kind)].purpose)

    @cached_property
    def assessment(self) -> Assessment:
        """Its part of the sample's stored result."""
        return part(self.sample.result.assessment, self.key)

    @property
    def digest(self) -> str:
        """Names this very result, for a decision on it."""
        return digest(encode(self.assessment))

    def facts(self) -> TestFacts | None:
        """None where nothing is recorded of it as a whole."""
        if self.kind not in self.PARTICULARS:
            return None
        cone = Apparatus(self.cone) if self.cone else None
        stated = NonPlastic(self.non_plastic) if self.non_plastic else None
        found = as_facts(TestFacts, self, test=self.key, cone=cone, non_plastic=stated)
        return None if found == TestFacts(self.key) else found

    def facts_when_returned(self) -> SampleFacts | None:
        return facts_of(decode(self.returned_as).facts, self.key) if self.returned_as else None

    def derive(self) -> None:
        day = self.due_on.toordinal() if self.due_on else _NO_DATE
        self.priority = day if self.urgent else _NO_DATE + day

    def clean(self) -> None:
        self.derive()
        if self.density and self.kind != Kind.MOISTURE:
            raise ValidationError({"density": "Only a moisture test can ask for density."})
        for kind, names in self.PARTICULARS.items():
            for name in set(names).difference(self.PARTICULARS.get(Kind(self.kind), ())):
                if getattr(self, name) not in (None, ""):
                    raise ValidationError({name: f"Only a {kind} test has this."})


@Prepared
def tests_of(sample_ids: Sequence[int]) -> models.QuerySet[Test]:
    return Test.objects.filter(sample__in=sample_ids).order_by("id")
