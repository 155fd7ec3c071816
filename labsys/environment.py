"""What the LABSYS_ environment variables say. Reading them writes nothing."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

SQLITE_PRAGMAS = (
    "PRAGMA fullfsync=ON;"  # on macOS, a plain fsync leaves a commit in the drive's cache
    "PRAGMA journal_mode=WAL;"
    "PRAGMA synchronous=FULL;"
    "PRAGMA recursive_triggers=ON"  # or INSERT OR REPLACE gets past the triggers that keep history unchanged
)


def data_folder() -> Path:
    named = os.environ.get("LABSYS_DATA")
    return Path(named).expanduser().resolve() if named else user_data_path("labsys", appauthor=False)


def enter_demo() -> None:
    """Point this process and its children away from the laboratory's own data."""
    os.environ["LABSYS_DATA"] = str(data_folder() / "demo")
    os.environ.pop("LABSYS_DATABASE_URL", None)
    os.environ.pop("LABSYS_URL", None)


def database(url: str | None, folder: Path) -> dict[str, Any]:
    if not url:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": folder / "labsys.sqlite3",
            "CONN_MAX_AGE": None,
            "OPTIONS": {
                # Writers queue for the lock when they begin; otherwise they fail when they first write.
                "transaction_mode": "IMMEDIATE",
                "timeout": 60,
                "cached_statements": 512,
                "init_command": SQLITE_PRAGMAS,
            },
        }
    wrong = ImproperlyConfigured(
        "LABSYS_DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:5432/DATABASE, with any "
        "special characters percent-encoded. Leave it unset to use SQLite."
    )
    if not url.startswith(("postgres://", "postgresql://")):
        raise wrong
    try:
        parsed: dict[str, Any] = dict(dj_database_url.parse(url, conn_max_age=600, conn_health_checks=True))
    except ValueError:
        raise wrong from None
    parsed["OPTIONS"] = {"connect_timeout": 10, "prepare_threshold": 1, **parsed.get("OPTIONS", {})}
    return parsed


def public_address() -> SplitResult | None:
    """The address at which a proxy offers labsys, if there is one."""
    url = os.environ.get("LABSYS_URL")
    if not url:
        return None
    parts = urlsplit(url.rstrip("/"))
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.path:
        raise ImproperlyConfigured("LABSYS_URL must look like https://lab.example.com, with no path.")
    return parts
