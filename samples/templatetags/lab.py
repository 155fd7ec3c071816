"""Values, flags and states as pages show them."""

import re
from decimal import Decimal
from typing import Any

from django import template
from django.utils.html import escape, format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe

from samples.models import AuditEntry, Project, Sample, Test, Weighing
from samples.models.addresses import address_of
from samples.reports.export import FORMATS, Format
from samples.reports.notes import flag_note
from samples.services.audit import Change
from samples.services.editing import in_units
from samples.services.records import repairs
from samples.soil import display, reported
from samples.soil.facts import Mass, Purpose, ReportedFacts, SampleFacts, SpecimenFacts
from samples.soil.flags import Code, Flag, Repair
from samples.soil.methods import Method
from samples.soil.outcomes import figures, in_brief
from samples.soil.quantities import QUANTITIES
from samples.soil.readings import reading_words
from samples.soil.results import Line, Outcome, Phases
from samples.soil.units import Units

register = template.Library()

_ABSENT = mark_safe('<span class="absent">–</span>')
_READOUT = ("w", "w_salt", "e", "n", "gamma", "gamma_sub", "gamma_d", "gamma_sat", "S", "Dr")
_WARNING_CODE = re.compile(rf"(?<=^Accepted the warning )(?:{'|'.join(Code)})(?![\w-])")
_STATES = {
    state.value: format_html('<span class="state {}">{}</span>', state.value, state.label)
    for state in (*Sample.State, *Test.State)
}


def _marked(text: str, phases: Phases, name: str, sample: SampleFacts) -> str:
    if not text:  # only w is asked of every test
        return _ABSENT if name == "w" else ""
    if display.rests_on_assumption(phases, name, sample):
        return SafeString(f'<span class="assumed" title="Rests on an assumption">{text}</span>')
    return text


@register.simple_tag
def result(phases: Phases, name: str, sample: SampleFacts, units: Units, method: Method | None = None) -> str:
    """A rounded result, with an asterisk where it rests on an assumption."""
    return _marked(display.shown(phases, name, sample, units, method), phases, name, sample)


@register.simple_tag
def line_result(line: Line, name: str, sample: SampleFacts, units: Units) -> str:
    text = display.shown_on(line, name, sample, units)
    return _marked(escape(text) if line.reported else text, line.phases, name, sample)  # it may be <0.1


@register.filter
def particulars(result: ReportedFacts) -> str:
    return " ".join(reported.statements(result))


@register.filter
def gs_statements(sample: SampleFacts) -> list[str]:
    return reported.gs_statements(sample)


@register.simple_tag
def symbol(name: str, units: Units) -> str:
    """Such as γd, or ρd where the units are densities."""
    _, letter, subscript, _ = QUANTITIES[units][name]
    return format_html("{}<sub>{}</sub>", letter, subscript) if subscript else letter


def brief_html(outcome: Outcome, sample: SampleFacts, units: Units) -> SafeString:
    """`in_brief`, with its subscripts lowered."""
    text: str = escape(in_brief(outcome, sample, units))
    for name, *_ in figures(outcome, sample, units):
        text = text.replace(f"{QUANTITIES[units][name].symbol} ", f"{symbol(name, units)} ")
    return SafeString(text)


@register.simple_tag
def heading(name: str, units: Units) -> SafeString:
    """Of a column of results."""
    words, _, _, unit = QUANTITIES[units][name]
    unit = unit or "\N{NO-BREAK SPACE}"
    return format_html(
        '<th class="num" title="{}">{}<small>{}</small></th>', words, symbol(name, units), unit
    )


@register.simple_tag
def basis(phases: Phases, sample: SampleFacts) -> str:
    return display.basis_words(phases, sample)


@register.filter
def length_in(metres: Decimal | None, units: Units) -> str:
    return display.length(metres, units)


@register.filter
def kept(units: Units | str, project: Project) -> str:
    """The end of a link that keeps the chosen units, where they are not the project's."""
    return f"?units={units}" if units and units != project.units else ""


@register.filter
def page_of(pk: int, route: str) -> str:
    """As the tag `url`, for the rows of a long list."""
    return address_of(route, pk)


@register.filter
def grams(mass: Mass | Weighing | None) -> str:
    """With the digits that were recorded."""
    if mass is None:
        return _ABSENT
    return f"“{mass.text}”" if mass.grams is None else f"{mass.grams:f}"


@register.filter
def reading(can: SpecimenFacts) -> str:
    """A limits can's, or the mass of a compaction can's full mould. Empty where it has none."""
    if can.purpose is Purpose.COMPACTION and can.volume:
        return "see its volume" if can.volume.ring_wet_g is None else f"{can.volume.ring_wet_g:f}"
    return reading_words(can)


@register.filter
def badge(flag: Flag) -> str:
    """Told apart by word and shape as well as colour."""
    kind = "accepted" if flag.accepted else flag.severity.value
    return format_html(
        '<span class="flag {}" title="{}: {}">{}</span>', kind, kind.title(), flag.message, flag.code.fault
    )


@register.filter
def note(flag: Flag) -> str:
    """As reports print it."""
    return flag_note(flag).text


@register.filter
def state_badge(state: str) -> str:
    return _STATES[state]


@register.filter
def haste(test: Any) -> SafeString:
    """Urgent, due or overdue, for a test that `with_haste` has read."""
    if not (test.owed and (test.urgent or test.due_on)):
        return SafeString()
    marks = []
    if test.urgent:
        marks.append(("pressing", "urgent"))
    if test.due_on:
        marks.append(("pressing", f"overdue, {test.due_on}") if test.overdue else ("", f"due {test.due_on}"))
    return format_html_join(" ", '<span class="haste {}">{}</span>', marks)


@register.filter
def plainly(action: str) -> str:
    """The history is never changed, and its older entries name a warning by its code."""
    return _WARNING_CODE.sub(lambda found: f"“{Code(found[0]).fault}”", action)


@register.simple_tag(takes_context=True)
def changes_of(context: template.Context, entry: AuditEntry) -> list[Change]:
    """In the page's units."""
    return [in_units(change, context.get("units") or Units.SI) for change in entry.changes]


@register.simple_tag
def formats_besides(*kinds: str) -> dict[str, Format]:
    return {kind: each for kind, each in FORMATS.items() if kind not in kinds}


@register.inclusion_tag("samples/records/readout.html")
def readout(phases: Phases, sample: SampleFacts, units: Units, *, anchored: bool) -> dict[str, Any]:
    """The water content, and whatever else is known."""
    shown = ((name, result(phases, name, sample, units)) for name in _READOUT)
    return {
        "figures": [(name, QUANTITIES[units][name], value) for name, value in shown if value],
        "units": units,
        "anchored": anchored,
    }


@register.simple_tag
def repaired_w(repair: Repair, sample: SampleFacts) -> str:
    return display.shown(Phases(w=repair.w), "w", sample, Units.SI)


register.filter("repair_key", repairs.repair_key)
