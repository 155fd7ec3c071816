"""The contents of table cells: what a sample is, and text or figures fitted to a width."""

import re
from collections.abc import Collection, Sequence
from decimal import Decimal

from samples.reports.notes import ASSUMED
from samples.reports.pdf.pen import Pen
from samples.reports.pdf.typesetter import Style, subscript
from samples.reports.shapes import Anchor
from samples.soil import display, logged, naming
from samples.soil.facts import Purpose, ReportedFacts, SampleFacts, SpecimenFacts, shown_description
from samples.soil.flags import Flag, Severity
from samples.soil.quantities import OF_PHASES, Quantity
from samples.soil.reported import state_words
from samples.soil.results import Line
from samples.soil.units import Units

DRAFT = "DRAFT"
ASSUMED_LEGEND = f"{ASSUMED} rests on an assumption"
_BEFORE_POINT = re.compile(r"[-−+]?\d+")


def symbol(quantity: Quantity) -> str:
    return quantity.letter + (subscript(quantity.subscript) if quantity.subscript else "")


def results(
    line: Line, sample: SampleFacts, units: Units, names: Collection[str] | None = None
) -> dict[str, str]:
    """The known values by name, or those among `names`, each marked if it rests on an assumption."""
    phases, found = line.phases, {}
    for name in OF_PHASES if phases.basis or line.reported else ("w", "w_salt"):
        if (names is None or name in names) and (text := display.shown_on(line, name, sample, units)):
            found[name] = text + ASSUMED if display.rests_on_assumption(phases, name, sample) else text
    return found


def sample_cells(sample: SampleFacts, units: Units) -> dict[str, str]:
    return {
        "boring": sample.boring,
        "name": naming.name(sample, units),
        "sample type": sample.sample_type,
        "client’s id": sample.client_id,
        "depth": depth_range(sample, units),
        "description": description_at(sample, sample.top_m),
    }


def depth_range(sample: SampleFacts, units: Units) -> str:
    if sample.top_m is None:
        return ""
    ends = (display.length(sample.top_m, units), display.length(sample.bottom_m, units))
    return "–".join(filter(None, dict.fromkeys(ends)))


def soil_words(description: str, uscs: str) -> str:
    return f"{description} ({uscs})" if description and uscs else description or uscs


def description_at(sample: SampleFacts, depth_m: Decimal | None) -> str:
    """A sample with none of its own shows its stratum's, which nobody has checked against the jar."""
    if quoted := logged.in_place_of_own(sample, depth_m):
        return f"{sample.uscs}; stratum: {quoted}" if sample.uscs else shown_description("", quoted)
    return soil_words(sample.description, sample.uscs)


def purpose_words(source: SpecimenFacts | ReportedFacts) -> str:
    if isinstance(source, ReportedFacts):
        return state_words(source)
    return "" if source.purpose is Purpose.NATURAL else source.purpose.value


def why_no_result(sample: SampleFacts, only: SpecimenFacts | None, flags: Sequence[Flag]) -> str:
    """For one specimen, or else for the sample as a whole."""
    specimens = [only] if only else [s for s in sample.specimens if s.counts_for_sample or s.void_reason]
    live = [specimen for specimen in specimens if not specimen.void_reason]
    if not live:
        return "voided" if specimens else "not tested"
    spoilt = any(flag.severity is Severity.ERROR for flag in flags)
    return "no result" if spoilt or all(specimen.weighed_out for specimen in live) else "in progress"


def fitted(pen: Pen, text: str, style: Style, width: float, most_lines: int) -> tuple[tuple[str, ...], bool]:
    """The lines for a cell, and whether they hold the whole text with no word broken."""
    lines = pen.type.wrap(text, style, width)
    if len(lines) <= 1 or (len(lines) <= most_lines and " ".join(lines).split() == text.split()):
        return lines, True
    return pen.type.clip(text, style, width, 2), False


def draw_figure(
    pen: Pen, text: str, style: Style, *, x: float, width: float, y: float, after_point: float
) -> None:
    """A number on its column's decimal point, `after_point` from the right. One too long is made smaller."""
    whole = _BEFORE_POINT.match(text)
    before = pen.type.width(whole.group() if whole else "", style)
    start, total = x + width - after_point - before, pen.type.width(text, style)
    if before and start >= x + 1 and start + total <= x + width:
        pen.text(start, y, text, style)
        return
    if total > width - 2:
        style = style._replace(size=round(style.size * (width - 2) / total, 1))
    pen.text(x + width / 2, y, text, style, Anchor.MIDDLE)
