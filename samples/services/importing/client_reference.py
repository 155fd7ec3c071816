"""The client's own id for a job, which an AGS4 file gives as PROJ_ID."""

from samples.formats.ags4.spelling import in_ascii
from samples.formats.ags4.terms import NOT_STATED
from samples.models import Project
from samples.services import audit
from samples.services.importing.edits import Edits


def follow_reference(edits: Edits) -> list[audit.Change]:
    """Fills it in on a stored project that has none. Another one may mean the wrong project."""
    project, given = edits.matches.stored.project, edits.matches.reading.project.client_reference
    # An export of ours gives the project's code where there is no reference.
    known = (project.client_reference or project.code, project.code, NOT_STATED, "")
    if edits.matches.stored.is_new or _plain(given) in map(_plain, known):
        return []
    if project.client_reference:
        edits.report.warnings.append(
            f"The file is for the client's project {given}, but {project.code} is their "
            f"{project.client_reference}, which stays. Check that this is the right project."
        )
        return []
    edits.by_hand.read(Project, [project.pk])
    return edits.edit(project, None, f"Project {project.code}", {"client_reference": given})


def _plain(text: str) -> str:
    return in_ascii(text).strip().casefold()
