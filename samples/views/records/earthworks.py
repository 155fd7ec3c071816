"""Referring field samples to a compaction test, and a project's table of them."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET

from samples.accounts.models import Role
from samples.forms.records.orders import ids_from
from samples.forms.records.referrals import ReferralForm
from samples.models import Project, Sample
from samples.queries import chosen, earthworks, joins
from samples.services.records import referrals
from samples.soil.wording import counted, some_of
from samples.views.common import Request, form_page, id_in, next_or, paged, posted, requires, units_for
from samples.views.records.orders import chosen_samples

_PAGE_SIZE = 120
_NO_CURVE = "This project has no compaction test yet. Order one on a bulk sample of the fill first."


@require_GET
def table(request: Request, pk: int) -> HttpResponse:
    project, test_id = get_object_or_404(Project, pk=pk), id_in(request.GET, "test")
    page = paged(request, earthworks.referred(pk, test_id).values_list("pk", flat=True), _PAGE_SIZE)
    rows = earthworks.judged(page)
    context = {"project": project, "page": page, "rows": rows, "units": units_for(request, project)}
    return render(request, "samples/records/earthworks.html", {**context, "of_one_test": bool(test_id)})


def _tell(request: Request, done: referrals.Done, *, removing: bool) -> None:
    if not done.changed:
        messages.warning(request, "No referral was changed.")
    elif removing:
        messages.success(request, f"Removed the referral of {counted(done.changed, 'sample')}.")
    else:
        messages.success(request, f"Referred {counted(done.changed, 'sample')}.")
    if done.moved and not removing:
        messages.warning(request, f"Referred to another test until now: {some_of(done.moved)}.")
    for why, names in done.passed_over.items():
        messages.warning(request, f"Passed over {len(names):,} ({why}): {some_of(names)}.")


@requires(Role.TECHNICIAN)
def refer(request: Request) -> HttpResponse:
    ids = ids_from(request.POST.get("samples")) if request.POST else chosen_samples(request)
    if not ids or not (first := Sample.objects.filter(pk=ids[0]).first()):
        messages.error(request, "No sample is chosen.")
        return redirect(next_or(request, reverse("projects")))
    alone = len(ids) == 1
    back = first.get_absolute_url() if alone else reverse("earthworks", args=[first.project_id])
    wanted = set(ids)
    before = [asked for pk, asked in joins.referred(first.project_id).items() if pk in wanted]
    offered = joins.with_curves(list(earthworks.curves(first.project_id).values_list("pk", flat=True)))
    if not (offered or before or request.POST):
        messages.error(request, _NO_CURVE)
        return redirect(next_or(request, first.get_absolute_url()))
    test_id, oversize = before[0] if len(set(before)) == 1 else (None, None)
    form = ReferralForm(
        posted(request),
        (offered[pk] for pk in sorted(offered, reverse=True)),
        any_referred=bool(before),
        samples=ids,
        test=test_id,
        holds_oversize=oversize,
        version=first.version if alone else None,
    )

    def save() -> None:
        given = form.cleaned_data
        asked = {"test_id": given["test"] or None, "holds_oversize": given["holds_oversize"]}
        asked |= {"actor": request.user, "sample_ids": ids, "reason": given.get("reason", "")}
        if alone:
            done = referrals.Done(len(referrals.refer_samples(**asked, version=given["version"])))
        else:
            done = referrals.refer_many(**asked)
        _tell(request, done, removing=not given["test"])

    named = chosen.named(ids)
    title = f"Refer {named if alone else counted(len(ids), 'sample')} to a compaction test"
    intro = "" if alone else f"{named}." + (f" Already referred: {len(before):,}." if before else "")
    return form_page(request, form, save, title=title, intro=intro, back=back)
