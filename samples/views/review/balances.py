"""Naming a balance afterwards, for tests that are held for want of one."""

from django.contrib import messages
from django.http import HttpResponse
from django.urls import reverse

from samples.accounts.models import Role
from samples.forms.review.balances import BalanceForm
from samples.models import Test
from samples.services.review import balances
from samples.soil.wording import counted
from samples.views.common import Request, form_page, ids_in, posted, requires

MOST_TESTS = 40  # in one write


@requires(Role.TECHNICIAN)
def name_balance(request: Request) -> HttpResponse:
    tests = Test.objects.select_related("sample__boring").filter(
        pk__in=ids_in(request.GET, "test")[:MOST_TESTS]
    )
    form = BalanceForm(posted(request), list(tests.order_by("id")))

    def save() -> None:
        test_ids, balance = form.cleaned_data["tests"], form.cleaned_data["balance"]
        cans = balances.name_balance(actor=request.user, test_ids=test_ids, balance_id=balance.pk)
        messages.success(request, f"Named {balance} for {counted(cans, 'can')}.")

    intro = "For the weighings of these tests that name none. No mass changes."
    if not request.lab.works_alone:
        intro += " It counts as your correction, which can bar you from approving them."
    return form_page(request, form, save, title="Name the balance", back=reverse("review"), intro=intro)
