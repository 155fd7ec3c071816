from typing import Any

from django import forms
from django.db.models import Q
from django.urls import reverse

from samples.models import IssuedReport, Project
from samples.queries import issued
from samples.queries.dossiers import in_order

# What the page says of the report's contents follows the choice.
_FOLLOWED = {
    "hx-select": "#contents",
    "hx-select-oob": "#withdrawn",
    "hx-target": "#contents",
    "hx-swap": "outerHTML",
    "hx-sync": "this:replace",
    "autocomplete": "off",
}


def _scopes(project: Project, replaces: IssuedReport | None) -> dict[str, str]:
    """The first is the default: after a report, what has been approved since."""
    whole, new = {"all": "The whole project"}, {"new": "Those in no report yet"}
    if replaces:
        first = {"same": f"Those of {replaces}"} | whole
    elif project.reports.exists() and issued.approved(project.pk, issued.scope_of("new")).exists():
        first = new | whole
    else:
        first = whole | new
    return first | {str(boring.pk): boring.name for boring in in_order(project.borings.filter(retired=False))}


class IssueForm(forms.Form):
    number = forms.CharField(label="Report number", max_length=120)
    scope = forms.ChoiceField()
    despite_warnings = forms.BooleanField(
        label="Issue it even if some characters cannot be printed", required=False
    )
    seen = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, data: Any, project: Project, replaces: IssuedReport | None, asked: str = "") -> None:
        scopes = _scopes(project, replaces)
        asked = data.get("scope", "") if data else asked
        self.chosen = asked if asked in scopes else next(iter(scopes))
        self.tests: Q = issued.scope_of(self.chosen, replaces.pk if replaces else None)
        initial = {
            "number": issued.next_number(project, replaces),
            "scope": self.chosen,
            "seen": issued.approvals_digest(project.pk),
        }
        super().__init__(data, initial=initial)
        page = reverse(
            "report-issue", args=[project.pk], query={"replaces": replaces.pk} if replaces else None
        )
        self.fields["scope"] = forms.ChoiceField(
            label="Approved tests", choices=scopes.items(), widget=forms.Select(_FOLLOWED | {"hx-get": page})
        )
        if data is None:
            del self.fields["despite_warnings"]
