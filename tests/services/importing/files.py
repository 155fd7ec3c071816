"""Short ways to import a sheet and to look at what is stored."""

from django.apps import apps

from samples.formats.reading import Options
from samples.models import Sample, Specimen
from samples.models.specimens import standing
from samples.services.importing import import_file, undo_import
from samples.services.review import decisions
from samples.services.verify import mismatches
from tests import building

HEADER = "Boring,Sample,Depth (m),Can,Tare (g),Wet + can (g),Dry + can (g)"
FIRST = "B-1,S-1,1.5,A1,32.65,72.49,61.28"  # w = 11.21 / 28.63
SECOND = "B-1,S-2,3.0,A2,30.00,80.00,70.00"  # w = 25 %
NAMELESS = "Can,Tare (g),Wet + can (g),Dry + can (g)"


def sheet(*rows, header=HEADER):
    return "\n".join([header, *rows, ""]).encode()


def bring_file(
    content, name="sheet.csv", *, code="P-1", accept=False, dry_run=False, keep_missing=False, **options
):
    """Whatever it stores must pass `verify`."""
    report = import_file(
        actor=None,
        project_code=code,
        name=name,
        content=content,
        options=Options(**options),
        accept_changes=accept,
        keep_missing=keep_missing,
        dry_run=dry_run,
    )
    assert list(mismatches()) == []
    return report


def bring(*rows, header=HEADER, **more):
    return bring_file(sheet(*rows, header=header), **more)


def undo(report):
    undo_import(actor=None, import_id=report.import_id, reason="Wrong file")
    assert list(mismatches()) == []


def named(reference):
    return Sample.objects.get(reference=reference, retired=False)


def masses():
    """Of every test that stands, in the order of entry."""
    live = Specimen.objects.filter(void_reason="").order_by("id")
    return [[each.text for each in standing(specimen.weighings.order_by("id"))] for specimen in live]


def everything():
    return {
        model: list(model.objects.order_by("pk").values())
        for model in apps.get_app_config("samples").get_models()
    }


def approve(engineer, sample):
    for flag in Sample.objects.get(pk=sample.pk).result.assessment.all_flags():
        seen = building.seen(sample)
        decisions.accept_warning(actor=engineer, seen=seen, code=flag.code, reason="Checked")
    decisions.approve(actor=engineer, seen=building.seen(sample))
