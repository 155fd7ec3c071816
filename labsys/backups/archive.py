"""The backup file: a zip of one JSON-lines file for each table, and a manifest with their checksums."""

import hashlib
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

import msgspec
from django.apps.registry import Apps
from django.core.management import CommandError
from django.db.models import Field, Model

from labsys import schema

FORMAT = 1
MANIFEST = "labsys-backup.json"
# Short-lived, and better not copied about.
LEFT_OUT = {
    "accounts.signingkey",
    "accounts.passwordlink",
    "accounts.loginattempts",
    "samples.job",
    "samples.upload",
}
# What zipfile and msgspec raise on meeting changed or missing bytes.
_SIGNS_OF_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, OSError)


class Table(msgspec.Struct):
    model: str
    columns: list[str]
    rows: int
    sha256: str


class Format(msgspec.Struct):
    format: int


class Manifest(Format):
    version: str
    made_at: datetime
    migrations: list[schema.Migration]
    tables: list[Table]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables)


class Damaged(CommandError):
    def __init__(self, path: object, cause: object) -> None:
        super().__init__(
            f"{path} is damaged, or is not a labsys backup ({cause}). Nothing was changed. Try another copy."
        )


def member(model: str) -> str:
    return f"tables/{model}.jsonl"


def all_models(apps: Apps) -> list[type[Model]]:
    ours = [m for m in apps.get_models(include_auto_created=True) if m._meta.app_label in schema.OUR_APPS]
    return sorted((m for m in ours if m._meta.managed and not m._meta.proxy), key=lambda m: m._meta.label)


def kept_models(apps: Apps) -> dict[str, type[Model]]:
    return {m._meta.label_lower: m for m in all_models(apps) if m._meta.label_lower not in LEFT_OUT}


def stored_fields(model: type[Model]) -> dict[str, Field]:
    fields = model._meta.local_fields
    return {field.attname: field for field in fields if field.column and not field.generated}


def is_backup(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return MANIFEST in archive.namelist()
    except _SIGNS_OF_DAMAGE:
        return False


def _checked_manifest(archive: zipfile.ZipFile) -> Manifest:
    text = archive.read(MANIFEST)
    if msgspec.json.decode(text, type=Format).format > FORMAT:
        raise schema.NewerData("This backup")
    manifest = msgspec.json.decode(text, type=Manifest)
    for table in manifest.tables:
        with archive.open(member(table.model)) as stream:
            digest = hashlib.file_digest(stream, "sha256")  # type: ignore[call-overload]
        if digest.hexdigest() != table.sha256:
            raise ValueError(f"the checksum of {table.model} is wrong")
    if not manifest.migrations:
        raise ValueError("it names no version of the tables")
    schema.refuse_newer(manifest.migrations, f"This backup, made by labsys {manifest.version},")
    models = kept_models(schema.models_at(manifest.migrations))
    expected = {name: set(stored_fields(model)) for name, model in models.items()}
    if {table.model: set(table.columns) for table in manifest.tables} != expected:
        raise ValueError("its tables are not those of its version")
    return manifest


@contextmanager
def opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    """The backup and its manifest, once every byte of it has been checked."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise CommandError(f"{path} cannot be read: {error.strerror}.") from None
    with file:
        try:
            archive = zipfile.ZipFile(file)
            manifest = _checked_manifest(archive)
        except (*_SIGNS_OF_DAMAGE, msgspec.DecodeError) as error:
            raise Damaged(path, error) from None
        yield archive, manifest
