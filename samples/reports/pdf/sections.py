"""A section of a working, line by line."""

from samples.reports import notes
from samples.reports.pdf import theme
from samples.reports.pdf.cells import draw_figure
from samples.reports.pdf.report import Report
from samples.reports.pdf.typesetter import Style, notation
from samples.reports.shapes import INK, Anchor
from samples.soil.notation import runs
from samples.soil.steps import Section, Step

_STEP = Style(7.5)
STEP_HEIGHT = 11


def write_section(document: Report, section: Section) -> None:
    document.need(min(len(section.steps) + 1, 4) * STEP_HEIGHT + 4)
    document.paragraph(section.title, theme.STRONG, after=1)
    document.pen.rule(document.left, document.y, document.right, document.y, INK)
    for step in section.steps:
        _step(document, step)
    document.y += 5


def _step(document: Report, step: Step) -> None:
    pen, left, right = document.pen, document.left, document.right
    equals = "= " if step.numbers else ""
    formula = pen.type.wrap(equals + notation(step.formula), _STEP, 144)
    numbers = pen.type.wrap(equals + step.numbers, _STEP, right - left - 362)
    name = pen.type.wrap(notation(step.name), _STEP, 100)
    columns = ((3, name), (124 if step.numbers else 130, formula), (276, numbers))
    height = STEP_HEIGHT + (max(len(lines) for _, lines in columns) - 1) * _STEP.leading
    document.need(height)
    worked = filter(None, (step.name, step.formula, step.numbers, f"{step.result} {step.unit}".rstrip()))
    document.say("", "".join(part for part, _ in runs(" = ".join(worked))))
    y = document.y + 7.9
    pen.text(left + 121, y, notation(step.symbol), _STEP, Anchor.END)
    for x, lines in columns:
        pen.lines(left + x, document.y + 1, lines, _STEP)
    value = step.result + (notes.ASSUMED if step.assumed else "")
    if step.assumed:
        document.legend.add(document.assumed_legend)
    draw_figure(pen, value, _STEP._replace(bold=True), x=right - 82, width=54, y=y, after_point=22)
    pen.text(right - 26, y, step.unit, theme.CAPTION)
    document.y += height
    pen.rule(left, document.y, right, document.y, width=0.3)
