"""A file between its upload and its import: previewed, read again with other choices, then confirmed."""

import hashlib
from collections.abc import Callable, Sequence
from datetime import timedelta
from decimal import Decimal
from uuid import UUID

import msgspec
from django.utils import timezone

from samples.accounts.models import Role, User
from samples.formats.cells.book import PointedReading, Shown
from samples.formats.cells.known_forms import Form
from samples.formats.cells.picture import Picture
from samples.formats.errors import Unreadable
from samples.formats.reading import (
    Column,
    Meaning,
    Options,
    Reading,
    is_light,
    project_named,
    read_tares,
    sheet_picture,
)
from samples.formats.schedule import Work
from samples.formats.sheets.files.limits import LIGHT, REGISTER
from samples.formats.sheets.records import signature_of
from samples.models import ColumnMapping, Import, Project, Upload
from samples.models.site import folded
from samples.services.base import write, writing
from samples.services.errors import Refused
from samples.services.importing.apply import ChangesToConfirm, NotRead, file_name, import_file
from samples.services.importing.cleaning import printable
from samples.services.importing.known_forms import known_forms
from samples.services.importing.naming import Named
from samples.services.importing.report import Report
from samples.services.importing.scheduling import Ordering
from samples.services.importing.stored import NewProject, is_small
from samples.services.jobs import Outcome, Progress
from samples.soil.wording import counted, some_of

GONE = "That file is no longer waiting: it was imported, discarded or left for over a day."
READ_AGAIN = "The file has been read again since that page was shown, so nothing was done. Check it again."
_KEPT = timedelta(days=1)


class Mapping(msgspec.Struct, frozen=True):
    sheet: str = ""
    columns: tuple[tuple[Meaning, str], ...] = ()
    drawn_on: str | None = None  # a worksheet, where `columns` are ranges of its cells


class Choices(msgspec.Struct, frozen=True):
    project_code: str
    mapping: Mapping = Mapping()
    remembered: bool = False  # the mapping is that of an earlier file
    gs: Decimal | None = None
    saturated: bool = False
    tares: dict[str, Decimal] = {}
    keep_missing: bool = False
    answers: dict[str, int] = {}  # to the preview's questions on samples
    test_names: dict[str, tuple[Work, ...]] = {}
    order_nothing: bool = False
    only_scheduled: bool = False
    method_id: int | None = None  # of a new project, like its units
    units: str = ""
    named: Named = Named()
    recalls_forms: bool = True
    wants_picture: bool = False  # of a file that reads by itself
    pictured: str | None = None  # the worksheet to show

    def options(self) -> Options:
        return Options(self.mapping.sheet, self.mapping.columns, self.tares, self.gs, self.saturated)

    def shown(self, forms: Sequence[Form]) -> Shown:
        return Shown(forms, forms_first=True, drawn_on=self.mapping.drawn_on)


class Pointed(msgspec.Struct):
    """How a file was read by its cells."""

    forms: list[Form]  # the known ones that it is on
    recalled: bool
    teaches: bool
    doubts: list[str]


class Preview(msgspec.Struct):
    report: Report | None = None
    refusal: str = ""
    columns: list[Column] = []
    sheets: list[str] = []
    picture: Picture | None = None
    pointed: Pointed | None = None


def choices_of(upload: Upload) -> Choices:
    return msgspec.json.decode(bytes(upload.choices), type=Choices)


def preview_of(upload: Upload) -> Preview | None:
    return msgspec.json.decode(bytes(upload.preview), type=Preview) if upload.preview else None


def tares_from(content: bytes, name: str) -> dict[str, Decimal]:
    try:
        return read_tares(content, name, REGISTER)
    except Unreadable as cause:
        raise Refused(printable(str(cause)), field="tares") from cause


def clear_old_uploads() -> None:
    now = timezone.now()
    old = Upload.objects.exclude(at__range=(now - _KEPT, now + _KEPT))  # a clock may have been ahead
    if old.exists():
        with writing():
            old.delete()


def code_in(content: bytes) -> str:
    """For a file that came with no project code: the project that has its job, or else the job's own code."""
    if not (named := printable(project_named(content))):
        raise Refused("Give a project code. Only an AGS4 file can name its own.", field="project")
    codes = Project.objects.filter(client_reference=named, retired=False).values_list("code", flat=True)
    if len(codes) > 1:
        raise Refused(
            f"Give a project code. This file's job {named} is in {some_of(list(codes))}.", field="project"
        )
    return codes[0] if codes else named


@write(Role.TECHNICIAN)
def receive(*, actor: User, name: str, content: bytes, choices: Choices) -> Upload:
    clear_old_uploads()
    return Upload.objects.create(
        by=actor,
        name=file_name(name),
        size=len(content),
        content=content,
        choices=msgspec.json.encode(choices),
    )


@write(Role.TECHNICIAN)
def choose(*, actor: User, upload_id: UUID, choices: Choices) -> None:
    Upload.objects.filter(pk=upload_id, by=actor).update(choices=msgspec.json.encode(choices), preview=b"")


@write(Role.TECHNICIAN)
def discard(*, actor: User, upload_id: UUID) -> None:
    Upload.objects.filter(pk=upload_id, by=actor).delete()


def is_quick(upload: Upload, project_code: str) -> bool:
    """Whether a server's thread may do the work, which grows with the file and with the project."""
    project = Project.objects.filter(key=folded(project_code)).first()
    if upload.size > LIGHT.file_bytes or (project and not is_small(project)):
        return False
    return is_light(bytes(upload.content))


def _waiting(actor: User, upload_id: str) -> Upload:
    upload = Upload.objects.filter(pk=upload_id, by=actor).first()
    if upload is None:
        raise Refused(GONE)
    return upload


def read_in(
    upload: Upload,
    choices: Choices,
    progress: Progress,
    *,
    accept: bool | str = False,
    dry_run: bool,
    shown: Shown | None = None,
    on_reading: Callable[[Reading], object] | None = None,
) -> Report:
    return import_file(
        actor=upload.by,
        project_code=choices.project_code,
        name=upload.name,
        content=bytes(upload.content),
        options=choices.options(),
        shown=shown,
        accept_changes=accept,
        keep_missing=choices.keep_missing,
        answers=choices.answers,
        ordering=Ordering(choices.test_names, choices.order_nothing, choices.only_scheduled),
        new_project=NewProject(choices.method_id, choices.units),
        named=choices.named,
        dry_run=dry_run,
        progress=progress,
        on_reading=on_reading,
    )


def _look(upload: Upload, choices: Choices, progress: Progress) -> Preview:
    shown = choices.shown(known_forms() if choices.recalls_forms else ())
    readings: list[Reading] = []

    def picture() -> Picture | None:
        sheet = choices.pictured or choices.mapping.sheet or choices.mapping.drawn_on
        return sheet_picture(bytes(upload.content), sheet, next(iter(readings), None))

    try:
        report = read_in(
            upload, choices, progress, accept=True, dry_run=True, shown=shown, on_reading=readings.append
        )
    except NotRead as refusal:
        return Preview(None, str(refusal), refusal.columns, refusal.sheets, picture())
    except Refused as refusal:
        return Preview(None, str(refusal))
    if isinstance(reading := readings[0], PointedReading):
        pointed = Pointed(list(reading.fitting), reading.recalled, bool(reading.form), list(reading.doubts))
        return Preview(report, "", [], report.sheets, picture(), pointed)
    return Preview(report, "", report.columns, report.sheets, picture() if choices.wants_picture else None)


def preview_upload(*, actor: User, progress: Progress, upload_id: str) -> Outcome:
    upload = _waiting(actor, upload_id)
    choices, signature = choices_of(upload), upload.signature
    preview = _look(upload, choices, progress)
    # Columns without headers are like those of any other such file, so nothing is remembered for them.
    if not signature and choices.mapping == Mapping() and any(column.header for column in preview.columns):
        signature = signature_of(preview.columns)
        if known := ColumnMapping.objects.filter(signature=signature).first():
            # Version 0.1.0 remembered the worksheet too, which says nothing about another file.
            mapping = Mapping(columns=msgspec.json.decode(bytes(known.choices), type=Mapping).columns)
            recalled = msgspec.structs.replace(choices, mapping=mapping, remembered=True)
            if mapping.columns and (again := _look(upload, recalled, progress)).report:
                choices, preview = recalled, again
    with writing():
        Upload.objects.filter(pk=upload.pk, choices=bytes(upload.choices)).update(
            signature=signature, choices=msgspec.json.encode(choices), preview=msgspec.json.encode(preview)
        )
    return Outcome(address=upload.get_absolute_url())


def version_of(upload: Upload) -> str:
    """Ties a confirmation to the preview that was on the screen."""
    return hashlib.sha256(bytes(upload.choices) + bytes(upload.preview)).hexdigest()


def confirm_upload(*, actor: User, progress: Progress, upload_id: str, version: str, accept: bool) -> Outcome:
    upload = _waiting(actor, upload_id)
    choices, shown = choices_of(upload), preview_of(upload)
    try:
        if version != version_of(upload) or not shown or not shown.report:
            raise Refused(READ_AGAIN)
        # What was shown stands, though the orders behind a default may have changed since.
        answers = {question.key: question.answer for question in shown.report.questions}
        choices = msgspec.structs.replace(choices, answers=choices.answers | answers)
        # So do the forms, whatever others have been taught or forgotten.
        forms = choices.shown(shown.pointed.forms if shown.pointed else ())
        digest = accept and shown.report.corrected.digest
        report = read_in(upload, choices, progress, accept=digest, dry_run=False, shown=forms)
    except Refused as refusal:
        address = preview_upload(actor=actor, progress=progress, upload_id=upload_id).address
        warning = str(refusal).partition("\n")[0]
        if isinstance(refusal, ChangesToConfirm):
            warning += " Check the corrections below, and tick the box to record them."
        return Outcome(address=address, warnings=[warning])
    with writing():
        if upload.signature and (shown.pointed or not choices.mapping.columns):
            ColumnMapping.objects.filter(signature=upload.signature).delete()
        elif upload.signature:
            remembered = {"choices": msgspec.json.encode(Mapping(columns=choices.mapping.columns))}
            ColumnMapping.objects.update_or_create(signature=upload.signature, defaults=remembered)
        upload.delete()
    if report.import_id:
        return Outcome(address=Import(pk=report.import_id).get_absolute_url())
    project = Project.objects.get(key=folded(report.project_code))
    warning = "The project already had everything in the file."
    if report.kept.count:
        differing = counted(report.kept.count, "value")
        warning = f"Nothing was imported. The file differs from the project in {differing}, kept as stored."
    return Outcome(address=project.get_absolute_url(), warnings=[warning])
