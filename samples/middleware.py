from collections.abc import Callable

from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from samples.models import Lab
from samples.services.errors import Conflict, Forbidden, Refused


class LabMiddleware:
    """Shows times in the laboratory's zone, and turns a refusal that no form caught into a page."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        try:
            return self.get_response(request)
        finally:
            timezone.deactivate()

    def process_view(self, request: HttpRequest, *_: object) -> None:
        if request.user.is_authenticated:
            lab = Lab.load()
            vars(request)["lab"] = lab
            timezone.activate(lab.zone)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Forbidden):
            raise PermissionDenied(str(error))
        if isinstance(error, ObjectDoesNotExist):
            raise Http404
        if isinstance(error, Refused):
            status = 409 if isinstance(error, Conflict) else 400
            return render(request, "samples/refused.html", {"why": str(error)}, status=status)
        return None
