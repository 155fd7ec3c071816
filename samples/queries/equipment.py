"""Ovens and balances, with how their due dates stand."""

from datetime import date, timedelta

from django.db.models import OuterRef, QuerySet, Subquery

from samples.models import Oven, OvenReading

SOON = timedelta(days=30)


def due_state(due: date | None, today: date) -> str:
    if due is None or due > today + SOON:
        return ""
    return "overdue" if due < today else "due soon"


def ovens_with_readings() -> QuerySet[Oven]:
    """Each with `read_at` and `read_celsius`, from its latest reading."""
    latest = OvenReading.objects.filter(oven=OuterRef("pk"), void_reason="").order_by("-at", "-id")[:1]
    return Oven.objects.annotate(
        read_at=Subquery(latest.values("at")), read_celsius=Subquery(latest.values("celsius"))
    )
