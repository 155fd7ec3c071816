"""What may still change: nothing that is approved, cancelled, voided or retired."""

from collections.abc import Collection, Iterable

from django.db.models import QuerySet

from samples.models import Balance, Boring, Oven, Project, Sample, Specimen, Test
from samples.models.prepared import Prepared
from samples.services.errors import Conflict, Refused
from samples.soil.checks.words import opening
from samples.soil.facts import SampleFacts
from samples.soil.parts import rests_on_gs

ON_ARRIVAL = {"condition", "arrival_remark", "storage"}  # no result rests on them
_GS_AND_STATE = {"gs", "gs_measured", "saturated", "e_max", "e_min", "rho_d_min", "rho_d_max"}


def why_retired(record: Sample | Boring | Project) -> str:
    """Empty unless it is retired, or lies in something that is."""
    if record.retired:
        return f"{type(record).__name__} {record} is retired. Restore it first."
    if isinstance(record, Project):
        return ""
    return why_retired(record.boring if isinstance(record, Sample) else record.project)


def why_approved(test: Test, sample: Sample) -> str:
    return f"The {test} of {sample.label} is approved. An engineer must reopen it before it can change."


def why_closed(record: Test | Specimen) -> str:
    """Empty where it may change."""
    test = record.test if isinstance(record, Specimen) else record
    if test.approval_id:
        return why_approved(test, record.sample)
    if why := why_retired(record.sample):
        return why
    if isinstance(record, Specimen):
        return record.void_reason and f"{opening(str(record))} was voided: {record.void_reason}"
    return test.cancel_reason and f"{test.label} was cancelled: {test.cancel_reason}"


def why_locked(sample: Sample, names: Collection[str], tests: Iterable[Test], facts: SampleFacts) -> str:
    """Empty where these fields of the sample may change: none of its approved `tests` rests on any."""
    names = set(names) - ON_ARRIVAL
    # Gs can be given beside an approved limits test, but only for the sake of a test that is still open.
    spared = names <= _GS_AND_STATE and sample.state != Sample.State.APPROVED
    for test in tests if names else ():
        if test.approval_id and (not spared or rests_on_gs(facts, test.key)):
            return (
                f"The {test} of {sample.label} is approved. "
                "An engineer must reopen it before the sample can change."
            )
    return why_retired(sample)


def check_live(record: Sample | Boring | Project, field: str | None = None) -> None:
    if why := why_retired(record):
        raise Conflict(why, field=field)


def check_changeable(record: Test | Specimen) -> None:
    if why := why_closed(record):
        raise Conflict(why)


def check_unlocked(sample: Sample, names: Collection[str]) -> None:
    check_live(sample)
    if sample.approved_tests:
        tests = sample.tests.order_by("id")
        if why := why_locked(sample, names, tests, sample.result.assessment.facts):
            raise Conflict(why)


def check_in_use(instrument: Balance | Oven | None) -> None:
    if instrument and instrument.retired:
        kind = type(instrument).__name__.lower()
        raise Refused(f"The {kind} {instrument} is retired. Choose another.", field=kind)


def live_project(project_id: int) -> Project:
    check_live(project := Project.objects.get(pk=project_id))
    return project


def live_boring(boring_id: int) -> Boring:
    check_live(boring := Boring.objects.select_related("project").get(pk=boring_id))
    return boring


@Prepared
def _sample(sample_id: int) -> QuerySet[Sample]:
    return Sample.objects.select_related("boring__project").filter(pk=sample_id)


@Prepared
def _test(test_id: int) -> QuerySet[Test]:
    return Test.objects.select_related("sample__boring__project").filter(pk=test_id)


@Prepared
def _specimen(specimen_id: int) -> QuerySet[Specimen]:
    return Specimen.objects.select_related("sample__boring__project", "test").filter(pk=specimen_id)


def live_sample(sample_id: int) -> Sample:
    check_live(sample := _sample.get(sample_id))
    return sample


def changeable_test(test_id: int) -> Test:
    check_changeable(test := _test.get(test_id))
    return test


def changeable_specimen(specimen_id: int) -> Specimen:
    check_changeable(specimen := _specimen.get(specimen_id))
    return specimen
