"""Ways in: signing in, changing technician, and the links that set a password."""

from typing import Any
from zoneinfo import ZoneInfoNotFoundError

from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods
from tzlocal import get_localzone_name

from labsys.accounts.forms import NewPasswordForm, SetUpForm, SignInForm
from labsys.views import problem
from samples.accounts import links
from samples.accounts.models import Role, User
from samples.models import Lab
from samples.services.records import people
from samples.views.common import refusals_shown_on


class SignIn(LoginView):
    form_class = SignInForm
    template_name = "labsys/login.html"
    http_method_names = ["get", "head", "post"]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(nobody_yet=not User.objects.exists(), **kwargs)


def switch_user(request: HttpRequest) -> HttpResponseBase:
    """Signing in from a list of names, which only someone who is signed in may see."""
    staff = User.objects.filter(is_active=True).exclude(role=Role.VIEWER)
    return SignIn.as_view(template_name="labsys/switch_user.html", extra_context={"staff": staff})(request)


def _dead_link(request: HttpRequest) -> HttpResponse:
    return problem(
        request,
        404,
        "This link has been used, or has expired. An admin can make another under People. "
        "If there is no admin yet, start labsys again and it prints a new link.",
    )


def _server_zone() -> str:
    try:
        return get_localzone_name() or "UTC"
    except (ZoneInfoNotFoundError, ValueError):
        return "UTC"


@login_not_required
@never_cache
@require_http_methods(["GET", "POST"])
def set_up(request: HttpRequest, secret: str) -> HttpResponse:
    link = links.find(secret)
    if link is None or link.user:
        return _dead_link(request)
    lab = Lab.load()
    initial = {"name": lab.name, "time_zone": _server_zone(), "works_alone": lab.works_alone}
    form = SetUpForm(request.POST or None, initial=initial)
    if form.is_valid():
        given = form.cleaned_data
        with refusals_shown_on(form):
            admin = people.set_up(
                actor=None,
                secret=secret,
                username=given["username"],
                full_name=given["full_name"],
                password=given["new_password1"],
                lab={name: given[name] for name in initial}
                | {"time_zone": given["time_zone"] or _server_zone()},
            )
            login(request, admin)
            return redirect("/")
    return render(request, "labsys/set_up.html", {"form": form})


@login_not_required
@never_cache
@require_http_methods(["GET", "POST"])
def set_password(request: HttpRequest, secret: str) -> HttpResponse:
    link = links.find(secret)
    if link is None or link.user is None:
        return _dead_link(request)
    form = NewPasswordForm(request.POST or None)
    if form.is_valid():
        with refusals_shown_on(form):
            password = form.cleaned_data["new_password1"]
            login(request, people.use_password_link(actor=None, secret=secret, password=password))
            return redirect("/")
    return render(request, "labsys/set_password.html", {"form": form, "person": link.user})
