"""The bar at the top of every page."""

from functools import cache
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from samples.accounts.models import Role, User
from samples.views.common import returning_to

_MAIN = (
    ("today", "Today", Role.VIEWER),
    ("projects", "Projects", Role.VIEWER),
    ("weigh-in", "Weigh in", Role.TECHNICIAN),
    ("oven", "Oven", Role.VIEWER),
    ("weigh-out", "Weigh out", Role.TECHNICIAN),
    ("sheet", "Sheet entry", Role.VIEWER),
    ("review", "Review", Role.VIEWER),
    ("register", "Register", Role.VIEWER),
)
_MORE = (
    ("import-start", "Import a file", Role.TECHNICIAN),
    ("calculator", "Calculator", Role.VIEWER),
    ("cans", "Cans", Role.VIEWER),
    ("equipment", "Equipment", Role.VIEWER),
    ("methods", "Methods", Role.VIEWER),
    ("people", "People", Role.ADMIN),
    ("settings", "Settings", Role.ADMIN),
    ("api", "API", Role.VIEWER),
    ("account", "Your account", Role.VIEWER),
)


@cache
def _for_role(role: str) -> dict[str, Any]:
    holder = User(role=role)
    return {
        "nav_main": [(reverse(name), text) for name, text, needs in _MAIN if holder.has_role(needs)],
        "nav_more": [(reverse(name), text) for name, text, needs in _MORE if holder.has_role(needs)],
        "can_enter": holder.has_role(Role.TECHNICIAN),
        "can_review": holder.has_role(Role.ENGINEER),
        "can_manage": holder.has_role(Role.ADMIN),
    }


def navigation(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return {}
    return _for_role(user.role) | {"returning": returning_to(request.get_full_path())}
