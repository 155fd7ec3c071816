"""Sheets and AGS4 files, brought in whole or not at all."""

from decimal import Decimal
from typing import Any

from rest_framework import serializers

from samples import models
from samples.accounts.models import Role, User
from samples.api import workers
from samples.api.endpoints import Call, operation, route
from samples.api.fields import Answer, DecimalText, Id, Moment, Record, Sent
from samples.api.paging import Paged, page, page_of
from samples.formats.reading import CHOOSABLE, Meaning
from samples.models.site import folded
from samples.queries.imports import imports
from samples.services.importing import uploads
from samples.services.importing.apply import refuse_unless_allowed
from samples.services.importing.naming import Named
from samples.services.jobs import Outcome, Progress


def _texts(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text)


class Import(Answer, Record):
    entered_at = Moment(source="at")
    entered_by = serializers.CharField(
        source="by", allow_null=True, help_text="The login. Null for the command line."
    )

    class Meta:
        model = models.Import
        fields = ("id", "project", "name", "sha256", "summary", "entered_at", "entered_by", "undone_at")


class NewImport(Sent):
    file = serializers.FileField(help_text="CSV, text, .xlsx, .xls, .ods or AGS4.")
    project_code = serializers.CharField(max_length=100, help_text="The project is made if it is new.")
    dry_run = serializers.BooleanField(default=False, help_text="Answer as usual, but store nothing.")
    accept_changes = serializers.BooleanField(default=False, help_text="Let the file correct stored values.")
    keep_missing = serializers.BooleanField(
        default=False, help_text="Decline the corrections that would withdraw a stored value."
    )
    sheet = serializers.CharField(required=False, help_text="Read only this worksheet.")
    column = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="MEANING=HEADER, once for each column to name, or MEANING=CELLS, as wet=C5:C20. "
        f"Meanings: {' '.join(CHOOSABLE)}.",
    )
    gs = DecimalText(required=False, help_text="Assumed, where the file gives none.")
    saturated = serializers.BooleanField(default=False, help_text="Unless the file says otherwise.")
    balance = serializers.CharField(
        required=False, max_length=100, help_text="Its name. For the file's masses that have none."
    )
    oven = serializers.CharField(required=False, max_length=100, help_text="Its name. Likewise.")
    oven_c = DecimalText(required=False, help_text="The oven's temperature, in °C.")

    def validate_gs(self, gs: Decimal) -> Decimal:
        for check in models.Sample._meta.get_field("gs").validators:
            check(gs)
        return gs

    def validate_column(self, choices: list[str]) -> list[tuple[Meaning, str]]:
        pairs = [[part.strip() for part in choice.partition("=")[::2]] for choice in choices]
        if not all(meaning in CHOOSABLE and header for meaning, header in pairs):
            raise serializers.ValidationError(f"Write MEANING=HEADER. The meanings: {' '.join(CHOOSABLE)}.")
        return [(Meaning(meaning), header) for meaning, header in pairs]


class Imported(Answer):
    id = serializers.IntegerField(allow_null=True, help_text="Null for a dry run, or if nothing was new.")
    project = serializers.IntegerField(allow_null=True, help_text="Null if it does not exist yet.")
    borings = serializers.IntegerField(help_text="How many were added, like the next three.")
    samples = serializers.IntegerField()
    specimens = serializers.IntegerField()
    other_results = serializers.IntegerField()
    strata = serializers.IntegerField(help_text="Added where a boring had none at those depths.")
    tests = serializers.IntegerField(help_text="Ordered by a schedule, or for samples without results.")
    filled = serializers.IntegerField(help_text="Blanks in stored records that the file filled in.")
    corrected = serializers.IntegerField(help_text="Stored values that the file changed.")
    unchanged = serializers.IntegerField(help_text="Rows that were already there.")
    differing = serializers.IntegerField(help_text="Rows that differ from stored values, which were kept.")
    flagged = serializers.IntegerField(help_text="Rows with a flag.")
    left_out = _texts("Each row that was not read, and why.")
    notes = _texts("How the file was read, and what was decided.")


class ImportFilter(Paged):
    project = Id(required=False)


def import_upload(*, actor: User, progress: Progress, upload_id: str, accept: bool, dry_run: bool) -> Outcome:
    upload = models.Upload.objects.get(pk=upload_id)
    report = uploads.read_in(upload, uploads.choices_of(upload), progress, accept=accept, dry_run=dry_run)
    if dry_run:
        refuse_unless_allowed(report, accept)
    project = models.Project.objects.filter(key=folded(report.project_code)).first()
    counts = ("borings", "strata", "samples", "specimens", "unchanged", "differing", "flagged", "left_out")
    return Outcome(
        data={
            **{name: getattr(report, name) for name in counts},
            "id": report.import_id,
            "project": project and project.pk,
            "other_results": report.reported,
            "tests": report.ordered,
            "filled": report.filled.count,
            "corrected": report.corrected.count,
            "notes": [
                *report.notes,
                *report.understanding(),
                *(f"Worksheet not read, {sheet}" for sheet in report.unread_sheets),
                *report.warnings,
                *map(str.strip, report.kept.lines()),
            ],
        }
    )


@operation(page_of(Import), query=ImportFilter)
def list_imports(call: Call) -> dict[str, Any]:
    """List imports."""
    return page(call, imports(), "project")


@operation(Imported, role=Role.TECHNICIAN, body=NewImport, renamed={"project": "project_code"})
def import_a_file(call: Call) -> Any:
    """Import a file.

    The answer comes when it is done. Sending the same file again changes nothing.
    """
    sent, file = call.body, call.body["file"]
    mapping = uploads.Mapping(sent.get("sheet", ""), tuple(sent.get("column", ())))
    switches = {name: sent[name] for name in ("saturated", "keep_missing")}
    named = Named.by_name(sent.get("balance"), sent.get("oven"), sent.get("oven_c"))
    choices = uploads.Choices(sent["project_code"], mapping, gs=sent.get("gs"), named=named, **switches)
    upload = uploads.receive(actor=call.actor, name=file.name, content=file.read(), choices=choices)
    arguments = {"upload_id": str(upload.pk), "accept": sent["accept_changes"], "dry_run": sent["dry_run"]}
    try:
        quick = uploads.is_quick(upload, choices.project_code)
        return workers.run(call, import_upload, arguments, quick=quick).data
    finally:
        uploads.discard(actor=call.actor, upload_id=upload.pk)


@operation(Import)
def get_import(call: Call) -> models.Import:
    """Read what is known about an import."""
    return imports().get(pk=call.id)


urlpatterns = [
    route("imports/", get=list_imports, post=import_a_file, upload=True),
    route("imports/<int:id>/", get=get_import),
]
