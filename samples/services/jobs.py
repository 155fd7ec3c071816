"""Long work in a process of its own: in a server's thread it would hold up the bench."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import DatabaseError, connection
from django.utils import timezone
from django.utils.module_loading import import_string

from samples import faults
from samples.accounts.models import User
from samples.models import Job, Lab
from samples.services.errors import Conflict, Forbidden, Refused, Unavailable

Progress = Callable[[int, int], None]
_KEPT = timedelta(days=1)
_SILENT_WHEN_DEAD = timedelta(minutes=2)
_REFUSALS = {kind.__name__: kind for kind in (Forbidden, Conflict, Unavailable, Refused)}
# A job is stored under its function's name, and a server of an earlier version may have stored it.
_MOVED = {
    "samples.services.documents.make_document": "samples.services.records.documents.make_document",
    "samples.services.issuing.issue_report": "samples.services.review.issuing.issue_report",
}
_STOPPED = "The work stopped before it finished. It is done whole or not at all, so it is safe to try again."


@dataclass(frozen=True)
class Outcome:
    """A file to download, or an address to go on to."""

    content: bytes = b""
    content_type: str = ""
    name: str = ""
    address: str = ""
    warnings: list[str] = field(default_factory=list)
    data: Any = None  # JSON


# A module-level function, called with `actor`, `progress` and the arguments, which must be JSON.
Task = Callable[..., Outcome]


def run_here(task: Task, *, actor: User, arguments: dict[str, Any]) -> Outcome:
    return task(actor=actor, progress=lambda done, total: None, **arguments)


def _launch(task: Task, actor: User, arguments: dict[str, Any], title: str) -> tuple[Job, threading.Thread]:
    Job.objects.filter(alive_at__lt=timezone.now() - _KEPT).delete()
    path = f"{task.__module__}.{task.__name__}"
    job = Job.objects.create(by=actor, title=title, task=path, arguments=arguments)
    environment = {**os.environ, "LABSYS_DATA": str(settings.DATA_FOLDER)}
    command = [sys.executable, "-m", settings.WORKER_MODULE, str(job.pk)]
    child = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL)
    waiting = threading.Thread(target=child.wait, daemon=True)
    waiting.start()
    return job, waiting


def start(task: Task, *, actor: User, arguments: dict[str, Any], title: str) -> Job:
    """Returns at once; the job's page shows its progress."""
    return _launch(task, actor, arguments, title)[0]


def run_in_worker(task: Task, *, actor: User, arguments: dict[str, Any]) -> Outcome:
    """Waits for the other process, which costs the server's other threads nothing."""
    job, waiting = _launch(task, actor, arguments, "")
    waiting.join()
    job.refresh_from_db()
    job.delete()
    if job.refusal or not job.finished:
        kind = _REFUSALS.get(job.outcome.get("refused"), Unavailable)
        raise kind(job.refusal or _STOPPED, field=job.outcome.get("field"))
    return outcome_of(job)


def outcome_of(job: Job) -> Outcome:
    return Outcome(**{**job.outcome, "content": bytes(job.content)})


def refusal_of(job: Job) -> str:
    died = not job.finished and timezone.now() - job.alive_at > _SILENT_WHEN_DEAD
    return _STOPPED if died else job.refusal


def work(job_id: str) -> None:
    """In the job's own process."""
    stored = Job.objects.filter(pk=job_id)
    job = stored.get()
    timezone.activate(Lab.load().zone)
    finished = threading.Event()

    def progress(done: int, total: int) -> None:
        job.percent = 100 * done // max(total, 1)

    def report() -> None:
        while not finished.wait(1):
            with suppress(DatabaseError):  # the work itself will meet the fault and name it
                stored.update(percent=job.percent, alive_at=timezone.now())
        connection.close()

    threading.Thread(target=report, daemon=True).start()
    try:
        task = import_string(_MOVED.get(job.task, job.task))
        outcome = task(actor=job.by, progress=progress, **job.arguments)
        described = asdict(replace(outcome, content=b"")) | {"content": None}
        stored.update(finished=True, outcome=described, content=outcome.content)
    except Refused as refusal:
        kind = next(name for name, kind in _REFUSALS.items() if isinstance(refusal, kind))
        stored.update(finished=True, refusal=str(refusal), outcome={"refused": kind, "field": refusal.field})
    except Exception as error:
        logging.getLogger(__name__).exception("%s failed", job.task)
        stored.update(finished=True, refusal=faults.explain(error) or _STOPPED)
    finally:
        finished.set()
