"""The form that issues a report: which tests, and how they are printed."""

import json
from dataclasses import asdict, replace
from typing import Any

import msgspec
from django import forms
from django.db.models import Q
from django.http import QueryDict

from samples.accounts.models import User
from samples.forms.records.orders import IdsField, ids_from
from samples.models import IssuedReport, Project
from samples.queries import circumstances, issued, profiles
from samples.queries.dossiers import in_order
from samples.queries.selection import EXTERNAL, Selection
from samples.services.review.issuing import REMARKS_LENGTH
from samples.soil.dossier import COLUMNS, WITHOUT_RESULTS, Choices, Part, in_print
from samples.soil.quantities import QUANTITIES
from samples.soil.units import Units

_PARTS = {
    Part.SUMMARY.value: "Summary table",
    Part.PLOTS.value: "Plots",
    Part.PROFILE.value: "Profile: strata, means and stresses, from these tests only",
    Part.DATA_SHEETS.value: "Data sheets, and a page for each limits or compaction test",
    Part.WORKING.value: "Working",
}
_MOST_SINGLE = 10_000  # they are named in queries


def _scopes(project: Project, replaces: IssuedReport | None) -> dict[str, str]:
    """The first is the default: after a report, what has been approved since."""
    whole, new = {"all": "The whole project"}, {"new": "Those in no report yet"}
    if replaces:
        first = {"same": f"Those of {replaces}"} | whole
    elif project.reports.exists() and Selection(project.pk, "new").tests().exists():
        first = new | whole
    else:
        first = whole | new
    return first | {"none": "Only those that I tick"}


def _parts(project: Project) -> dict[str, str]:
    logged = profiles.logged(project.pk).exists()
    return {part: words for part, words in _PARTS.items() if logged or part != Part.PROFILE}


def _boxes(label: str, choices: dict[str, str], help_text: str = "") -> forms.MultipleChoiceField:
    widget = forms.CheckboxSelectMultiple
    return forms.MultipleChoiceField(
        label=label, choices=choices.items(), required=False, widget=widget, help_text=help_text
    )


def _single_tests(data: QueryDict) -> tuple[list[int], list[int]]:
    """Those ticked and unticked by hand so far. A box counts where it is no longer as it was drawn."""
    ticked, unticked = set(ids_from(data.get("ticked"))), set(ids_from(data.get("unticked")))
    now = set(ids_from(" ".join(data.getlist("test"))))
    on, off = now & set(ids_from(data.get("drawn_off"))), set(ids_from(data.get("drawn_on"))) - now
    return sorted(ticked - off | on), sorted(unticked - on | off)


class IssueForm(forms.Form):
    number = forms.CharField(label="Report number", max_length=120)
    remarks = forms.CharField(
        max_length=REMARKS_LENGTH,
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text="Printed in this report, and offered again if it is reissued.",
    )
    elevation = forms.BooleanField(label="Plot against elevation, not depth", required=False)
    despite_warnings = forms.BooleanField(
        label="Issue it even if some characters cannot be printed", required=False
    )
    confirmed = forms.CharField(required=False)
    ticked = IdsField(required=False)
    unticked = IdsField(required=False)
    seen = forms.CharField(widget=forms.HiddenInput)
    shown = forms.JSONField(widget=forms.HiddenInput)

    def __init__(
        self, data: QueryDict | None, project: Project, replaces: IssuedReport | None, asked: str = ""
    ) -> None:
        super().__init__(data.copy() if data is not None else None)
        self.project = project
        borings = {str(boring.pk): boring.name for boring in in_order(project.borings.filter(retired=False))}
        scopes = _scopes(project, replaces) | borings
        present = sorted(issued.by_kind(issued.approved(project.pk, Q())), key=in_print)
        kinds = {EXTERNAL if test.external else test.kind.value: test.title for test in present}
        quantities = QUANTITIES[Units(project.units)]
        self.fields |= {
            "scope": forms.ChoiceField(
                label="Approved tests", choices=scopes.items(), widget=forms.Select({"autocomplete": "off"})
            ),
            "borings": _boxes("Only these borings", borings),
            "kinds": _boxes("Only these kinds", kinds),
            "parts": _boxes("Parts", _parts(project)),
            "columns": _boxes(
                "Columns besides the water content",
                {name: quantities[name].words for name in COLUMNS if name != "w"},
                "One that no result fills is left out. Limits and compaction always have their own.",
            ),
        }
        asked = data.get("scope", "") if data else asked
        scope = asked if asked in scopes else next(iter(scopes))
        self.selection = Selection(project.pk, scope, replaces.pk if replaces else None)
        if data is None:
            start = circumstances.starting_choices(project, replaces)
            self.initial = asdict(start) | {"scope": scope}
            self.initial["columns"] = [name for name in start.columns if name in COLUMNS[1:]]
            self.initial["number"] = issued.next_number(project, replaces)
            return
        ticked, unticked = _single_tests(data)
        self.data["ticked"], self.data["unticked"] = (" ".join(map(str, ids)) for ids in (ticked, unticked))  # type: ignore[index]
        self.selection = replace(
            self.selection,
            borings=[int(pk) for pk in data.getlist("borings") if pk in borings],
            kinds=[kind for kind in data.getlist("kinds") if kind in kinds],
            ticked=ticked[:_MOST_SINGLE],
            unticked=unticked[:_MOST_SINGLE],
        )

    def clean(self) -> None:
        given = self.cleaned_data
        if "parts" in given and set(given["parts"]) <= WITHOUT_RESULTS:
            self.add_error(
                "parts", "Choose the summary, the data sheets or the working: they give the results."
            )
        if max(len(given["ticked"]), len(given["unticked"])) > _MOST_SINGLE:
            self.add_error("scope", "Too many tests are chosen one by one. Choose by boring or by kind.")
        if not isinstance(given.get("shown", {}), dict):
            self.add_error(None, "This page is out of date. Read it again as it is now.")

    def note_as_shown(self, user: User) -> None:
        """Just before the whole page is drawn. It is issued only while all this stays true."""
        seen, shown = issued.approvals_digest(self.project.pk), circumstances.shown(self.project.pk, user)
        self.initial.update(seen=seen, shown=shown)
        if isinstance(self.data, QueryDict):
            self.data["seen"], self.data["shown"] = seen, json.dumps(shown)

    def arguments(self) -> dict[str, Any]:
        """For the service."""
        given, selection = self.cleaned_data, msgspec.to_builtins(self.selection)
        choices = Choices(
            parts=tuple(part for part in Part if part in given["parts"]),
            columns=tuple(name for name in COLUMNS if name in ("w", *given["columns"])),
            elevation=given["elevation"],
            remarks="\n".join(given["remarks"].splitlines()),
        )
        return {
            **{name: given[name] for name in ("number", "seen", "shown", "confirmed")},
            **{name: selection.pop(name) for name in ("project_id", "scope", "replaces_id")},
            "tests": selection,
            "choices": msgspec.to_builtins(choices),
        }
