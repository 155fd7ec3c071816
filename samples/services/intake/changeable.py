"""What may still change: nothing that is approved, voided or retired."""

from samples.models import Balance, Boring, Oven, Project, Sample, Specimen
from samples.services.errors import Conflict, Refused


def why_retired(record: Sample | Boring | Project) -> str:
    """Empty unless it is retired, or lies in something that is."""
    if record.retired:
        return f"{type(record).__name__} {record} is retired. Restore it first."
    if isinstance(record, Project):
        return ""
    return why_retired(record.boring if isinstance(record, Sample) else record.project)


def why_closed(record: Sample | Specimen) -> str:
    """Empty where it may change."""
    if isinstance(record, Specimen):
        voided = record.void_reason and f"The test of {record} was voided: {record.void_reason}"
        return why_closed(record.sample) or voided
    if record.state == Sample.State.APPROVED:
        return f"{record.label} is approved. An engineer must reopen it before it can change."
    return why_retired(record)


def check_live(record: Sample | Boring | Project, field: str | None = None) -> None:
    if why := why_retired(record):
        raise Conflict(why, field=field)


def check_changeable(record: Sample | Specimen) -> None:
    if why := why_closed(record):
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


def changeable_sample(sample_id: int) -> Sample:
    check_changeable(sample := Sample.objects.select_related("boring__project").get(pk=sample_id))
    return sample


def changeable_specimen(specimen_id: int) -> Specimen:
    specimen = Specimen.objects.select_related("sample__boring__project").get(pk=specimen_id)
    check_changeable(specimen)
    return specimen
