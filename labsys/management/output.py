"""The file that a command's `-o` names."""

import os
import secrets
from argparse import ArgumentTypeError
from pathlib import Path

from django.core.management import CommandError
from django.core.management.base import OutputWrapper

from labsys.management.calc_results import printable
from samples.reports.export import CONTENT_TYPES, export
from samples.soil.dossier import Dossier


def output_path(text: str) -> Path:
    path = Path(text)
    if path.suffix.lower() not in CONTENT_TYPES:
        raise ArgumentTypeError(f"the name must end in one of {', '.join(CONTENT_TYPES)}")
    return path


def _write_whole(path: Path, content: bytes) -> None:
    """An earlier file of that name survives a failure. Unlike tempfile's, this one gets the usual mode."""
    partial = path.parent / f".{secrets.token_hex(8)}.partial"
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise CommandError(f"{path} could not be written: {error.strerror}.") from None
    finally:
        if partial.exists():
            partial.unlink()


def write_export(dossier: Dossier, path: Path, stderr: OutputWrapper) -> None:
    from tqdm import tqdm  # slow to load, and `calc` seldom needs it

    total = len(dossier.entries)
    with tqdm(total=total, desc="Writing", unit=" samples", disable=None, delay=1, leave=False) as bar:
        exported = export(dossier, path.suffix, lambda done, _: bar.update(done - bar.n))
    _write_whole(path, exported.content)
    for warning in exported.warnings:
        stderr.write(printable(f"Warning: {warning}"))
