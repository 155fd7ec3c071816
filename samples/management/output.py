"""The file that a command's `-o` names."""

import os
import secrets
from argparse import ArgumentTypeError
from pathlib import Path

from django.core.management import CommandError

from samples.reports.export import CONTENT_TYPES


def output_path(text: str) -> Path:
    path = Path(text)
    if path.suffix.lower() not in CONTENT_TYPES:
        raise ArgumentTypeError(f"the name must end in one of {', '.join(CONTENT_TYPES)}")
    return path


def write_whole(path: Path, content: bytes) -> None:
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
