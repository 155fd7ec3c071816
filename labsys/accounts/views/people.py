"""The admin's People pages."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from labsys.accounts.forms import AddPersonForm, PersonForm
from samples.accounts import links
from samples.accounts.models import Role, User
from samples.queries.history import history
from samples.services.records import people
from samples.views.common import (
    Request,
    form_page,
    posted,
    refusals_as_messages,
    refusals_shown_on,
    requires,
)


def _list_page(
    request: Request, form: AddPersonForm, invited: User | None = None, path: str = ""
) -> HttpResponse:
    context = {
        "form": form,
        "everyone": User.objects.order_by("-is_active", "username"),
        "invited": invited,
        "link": request.build_absolute_uri(path),
        "days": links.LIFETIME.days,
    }
    return render(request, "labsys/people.html", context)


@requires(Role.ADMIN)
@never_cache
def everyone(request: Request) -> HttpResponse:
    form = AddPersonForm(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            added, path = people.add_person(actor=request.user, **form.cleaned_data)
            return _list_page(request, AddPersonForm(), added, path)
    return _list_page(request, form)


@requires(Role.ADMIN)
def person(request: Request, pk: int) -> HttpResponse:
    shown = get_object_or_404(User, pk=pk)
    stored = {"full_name": shown.full_name, "role": shown.role}
    seen_now = {f"seen_{name}": value for name, value in stored.items()}
    form = PersonForm(posted(request), initial=stored | seen_now)

    def save() -> str:
        given = form.cleaned_data
        # If this is refused as stale, the admin has then seen both values and may save again.
        form.data = request.POST.dict() | seen_now
        values, seen = ({name: given[prefix + name] for name in stored} for prefix in ("", "seen_"))
        people.update_person(actor=request.user, person_id=pk, values=values, seen=seen)
        return reverse("account" if shown == request.user and values["role"] != Role.ADMIN else "people")

    return form_page(
        request,
        form,
        save,
        title=shown.username,
        back=reverse("people"),
        template="labsys/person.html",
        person=shown,
        tokens=shown.tokens.filter(revoked_at=None).order_by("id"),
        history=history(shown)[:100],
    )


@requires(Role.ADMIN, "POST")
@never_cache
def reset(request: Request, pk: int) -> HttpResponse:
    shown = get_object_or_404(User, pk=pk)
    return _list_page(request, AddPersonForm(), shown, people.reset_person(actor=request.user, person_id=pk))


@requires(Role.ADMIN, "POST")
def disable(request: Request, pk: int) -> HttpResponse:
    shown = get_object_or_404(User, pk=pk)
    with refusals_as_messages(request):
        people.disable_person(actor=request.user, person_id=pk)
        messages.success(request, f"{shown.display_name} is disabled. Their work keeps their name.")
    return redirect("people")
