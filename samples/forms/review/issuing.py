from typing import Any

from django import forms

from samples.models import IssuedReport, Project
from samples.queries import issued
from samples.queries.dossiers import in_order


class IssueForm(forms.Form):
    number = forms.CharField(label="Report number", max_length=120)
    scope = forms.ChoiceField(label="Approved results of")
    despite_warnings = forms.BooleanField(
        label="Issue it even if some characters cannot be printed", required=False
    )
    seen = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, data: Any, project: Project, replaces: IssuedReport | None) -> None:
        initial = {
            "number": issued.next_number(project, replaces),
            "seen": issued.approvals_digest(project.pk),
        }
        super().__init__(data, initial=initial)
        borings = [
            (str(boring.pk), boring.name) for boring in in_order(project.borings.filter(retired=False))
        ]
        whole = ("all", "The whole project")
        first = (
            [("same", f"The samples of {replaces}"), whole]
            if replaces
            else [whole, ("new", "Samples in no report yet")]
        )
        self.fields["scope"] = forms.ChoiceField(label="Approved results of", choices=[*first, *borings])
        if data is None:
            del self.fields["despite_warnings"]
