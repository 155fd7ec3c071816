"""Files that were imported."""

from django.db.models import QuerySet

from samples.models import Import, Project, Weighing

_SUGGESTED = 200


def imports() -> QuerySet[Import]:
    """Newest first, without their large fields."""
    return Import.objects.select_related("project", "by").defer("content", "reading", "edits").order_by("-id")


def project_codes() -> list[tuple[str, str]]:
    """With their names, for the latest projects."""
    latest = Project.objects.filter(retired=False).order_by("-id")
    return list(latest.values_list("code", "name")[:_SUGGESTED])


def later_weighings(source: Import) -> int:
    """Those added to its tests afterwards, by hand or from another file."""
    theirs = Weighing.objects.filter(specimen__source_import=source, specimen__void_reason="")
    return theirs.exclude(source_import=source).count()
