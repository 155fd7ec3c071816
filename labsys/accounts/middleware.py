from collections.abc import Callable
from typing import Any

from django.contrib.auth import middleware
from django.http import HttpRequest, HttpResponse


def is_from_script(request: HttpRequest) -> bool:
    """Whether htmx or fetch() sent this, so that the answer will not replace the page."""
    headers = request.headers
    if "HX-Request" in headers or "X-CSRFToken" in headers or "X-Requested-With" in headers:
        return True
    # Browsers send Sec-Fetch-Mode only over HTTPS and to this computer, so look for other signs.
    if "Sec-Fetch-Mode" in headers:
        return headers["Sec-Fetch-Mode"] != "navigate"
    accepted = headers.get("Accept", "")
    return "json" in accepted or ("Referer" in headers and accepted == "*/*")


class LoginRequiredMiddleware(middleware.LoginRequiredMiddleware):
    """A script would follow a redirect and take the login page for success, so it gets a 401."""

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        if is_from_script(request):
            return HttpResponse(
                "You are signed out, so this was not saved. Sign in again in another tab, then retry.",
                content_type="text/plain; charset=utf-8",
                status=401,
            )
        return super().handle_no_permission(request, view_func)
