"""The preview's choices on what a file orders, and on a project that it makes."""

from django import forms
from msgspec.structs import replace

from samples.formats.schedule import Work
from samples.forms.records.site import method_field
from samples.models import Project
from samples.services.importing.report import Report, ScheduledName
from samples.services.importing.uploads import Choices
from samples.soil.wording import counted

_MOST_NAMES = 300
_NOT_OURS = "none"
_OFFERED = (
    (Work.MOISTURE,),
    (Work.DENSITY,),
    (Work.LIMITS,),
    (Work.COMPACTION,),
    (Work.MOISTURE, Work.LIMITS),
    (Work.DENSITY, Work.LIMITS),
    (),
)
_Row = tuple[ScheduledName, forms.BoundField | None]
_Listing = tuple[str, bool, list[_Row]]


def listings_of(rows: list[_Row]) -> list[_Listing]:
    """Each with its title, and whether its tests are done here."""
    titles = {True: "Scheduled tests", False: "Tests that are not done here"}
    both = (
        (title, ours, [row for row in rows if bool(row[0].work) is ours]) for ours, title in titles.items()
    )
    return [listing for listing in both if listing[-1]]


def _value(work: tuple[Work, ...]) -> str:
    return " ".join(work) or _NOT_OURS


class OrderFields:
    """Adds its fields to the preview's form."""

    def __init__(self, form: forms.Form, choices: Choices, report: Report | None) -> None:
        self.form = form
        self.names = report.scheduled if report else []
        self.offered: list[dict[str, tuple[Work, ...]]] = []
        for at, named in enumerate(self.names[:_MOST_NAMES]):
            offered = {ScheduledName.words(work): work for work in (*_OFFERED, named.work)}
            self.offered.append({_value(work): work for work in offered.values()})
            form.fields[f"test{at}"] = forms.ChoiceField(
                choices=[(_value(work), words) for words, work in offered.items()],
                required=False,
                initial=_value(named.work),
                widget=forms.Select({"aria-label": f"Meaning of {named.name}"}),
            )
        if report and (report.untested or choices.order_nothing):
            form.fields["order_nothing"] = forms.BooleanField(
                label="Order nothing",
                required=False,
                initial=choices.order_nothing,
                help_text="Otherwise each new sample without results gets a moisture test.",
            )
        if report and report.unscheduled:
            form.fields["only_scheduled"] = forms.BooleanField(
                label=f"Cancel {counted(report.unscheduled, 'moisture test')} that no schedule asks for",
                required=False,
                initial=choices.only_scheduled,
                help_text="Only those that are waiting, on this file's samples.",
            )
        if report and report.new_project:
            form.fields["method"] = method_field(
                None, label="Method of the new project", required=False, empty_label=None
            )
            form.fields["units"] = forms.ChoiceField(
                label="Its units", choices=Project.UNITS.items(), required=False
            )
            form.initial.update(method=report.method_id, units=report.units)

    def listings(self) -> list[_Listing]:
        fields = (self.form[f"test{at}"] for at in range(len(self.offered)))
        return listings_of([(named, next(fields, None)) for named in self.names])

    def choices(self, earlier: Choices) -> Choices:
        """Only what was changed, so that the defaults are imported at one press."""
        data = self.form.cleaned_data
        changed = {name: data[name] for name in self.form.changed_data if data.get(name)}
        names = {
            self.names[at].name: offered[changed[f"test{at}"]]
            for at, offered in enumerate(self.offered)
            if f"test{at}" in changed
        }
        return replace(
            earlier,
            test_names=earlier.test_names | names,
            order_nothing=data.get("order_nothing", earlier.order_nothing),
            only_scheduled=data.get("only_scheduled", earlier.only_scheduled),
            method_id=changed["method"].pk if "method" in changed else earlier.method_id,
            units=changed.get("units", earlier.units),
        )
