"""Long work, kept from holding up the bench."""

import threading
from typing import Any

from samples.api.endpoints import Call
from samples.services import jobs
from samples.services.errors import Unavailable

# Each one keeps a thread of the server waiting, and the bench needs the rest.
_PLACES = threading.BoundedSemaphore(3)


def run(call: Call, task: jobs.Task, arguments: dict[str, Any], *, quick: bool) -> jobs.Outcome:
    if quick:
        return jobs.run_here(task, actor=call.actor, arguments=arguments)
    if not _PLACES.acquire(blocking=False):
        raise Unavailable("Several large imports or exports are running. Send this again when one is done.")
    try:
        return jobs.run_in_worker(task, actor=call.actor, arguments=arguments)
    finally:
        _PLACES.release()
