"""The health check and the error pages. None of them may need a login, or a database that works."""

import logging
import sys

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent
from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from labsys.accounts.middleware import is_from_script
from samples import faults
from samples.accounts.models import User

logger = logging.getLogger(__name__)
_TITLES = {
    400: "That request could not be read",
    403: "Not allowed",
    404: "Not found",
    500: "Something went wrong",
    503: "Not available just now",
}
_API_CODES = {400: "invalid", 403: "forbidden", 404: "not-found", 500: "server-error", 503: "unavailable"}


@login_not_required
@never_cache
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    try:
        User.objects.exists()
    except Error as error:
        logger.error("The health check failed: %s", error)
        return JsonResponse({"status": "unavailable"}, status=503)
    return JsonResponse({"status": "ok"})


def problem(request: HttpRequest, status: int, message: str) -> HttpResponse:
    """An error as JSON for the API, as bare text for a page's script, and otherwise as a page."""
    if request.path.startswith("/api/"):
        error = {"code": _API_CODES[status], "field": None, "message": message}
        return JsonResponse({"errors": [error]}, status=status)
    if is_from_script(request):
        return HttpResponse(message, content_type="text/plain; charset=utf-8", status=status)
    page = render_to_string("labsys/problem.html", {"title": _TITLES[status], "message": message})
    return HttpResponse(page, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig | TooManyFieldsSent):
        return problem(request, 400, "That is too much to send at once. Go back and send it in parts.")
    return problem(
        request,
        400,
        "The request was malformed, or used a name that this server does not answer to. "
        "To serve other computers, start labsys with --host 0.0.0.0, or set LABSYS_URL behind a proxy.",
    )


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return problem(request, 403, str(exception) or "Your role does not allow this. An admin can change it.")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return problem(request, 404, "There is nothing at this address. The link may be mistyped or out of date.")


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return problem(
        request,
        403,
        "This was not saved: the page is from before the last sign-in, or the browser refuses cookies. "
        "Note what you typed, reload the page and send it again.",
    )


def server_error(request: HttpRequest) -> HttpResponse:
    # Django calls this while the exception is being handled, wherever it arose, and logs it afterwards.
    if words := faults.explain(sys.exception()):
        response = problem(request, 503, words)
        response["Retry-After"] = "10"
        return response
    return problem(
        request,
        500,
        "labsys met a fault of its own. Everything saved earlier is safe. "
        "The details are in labsys.log, in the server's data folder.",
    )
