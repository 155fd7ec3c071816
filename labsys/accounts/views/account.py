"""A person's own password and API tokens."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from labsys.accounts.forms import ChangePasswordForm, TokenForm
from samples.accounts.models import Token
from samples.services.records import people
from samples.views.common import Request, refusals_shown_on


@never_cache
@require_http_methods(["GET", "POST"])
def account(request: Request) -> HttpResponse:
    person, secret = request.user, ""
    password_form = ChangePasswordForm(person, request.POST if "old_password" in request.POST else None)
    token_form = TokenForm(request.POST if "name" in request.POST else None)
    if password_form.is_valid():
        people.change_password(actor=person, password=password_form.cleaned_data["new_password1"])
        update_session_auth_hash(request, person)
        messages.success(request, "Your password is changed, and you are signed out everywhere else.")
        return redirect("account")
    if token_form.is_valid():
        with refusals_shown_on(token_form):
            # Shown in this answer and not after a redirect, so that it is never stored in a session.
            secret = people.issue_token(actor=person, person_id=person.pk, **token_form.cleaned_data)
            token_form = TokenForm()
    tokens = person.tokens.filter(revoked_at=None).order_by("id")
    context = {"password_form": password_form, "token_form": token_form, "tokens": tokens, "secret": secret}
    return render(request, "labsys/account.html", context)


@require_POST
def revoke_token(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=pk)
    people.revoke_token(actor=request.user, token_id=pk)
    messages.success(request, "The token is revoked.")
    return redirect("account") if token.user == request.user else redirect("person", token.user_id)
