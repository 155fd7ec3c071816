"""The plots put each mark where their own axes say."""

from decimal import Decimal as D

import pytest

from samples.reports.curves import curve_of
from samples.reports.plasticity_chart import plasticity_chart
from samples.reports.plots import depth_plots
from samples.reports.shapes import Anchor, Marker, Polyline, Text
from samples.soil.facts import NonPlastic
from samples.soil.units import Units
from tests.reports.pdf.dossiers import entries_of
from tests.soil.builders import assessed, sample, specimen
from tests.soil.points import LIMITS, cone, cup, flow, hill, of_test, point, threads


def drawn(*cans, units=Units.MG, **more):
    assessment = assessed(*cans, **more)
    return curve_of(assessment.outcomes[0], assessment.facts, units)


def words(drawing):
    return [shape.content for shape in drawing.shapes if isinstance(shape, Text)]


def place(drawing, across, up):
    """Where the ticks with these figures meet."""
    texts = [shape for shape in drawing.shapes if isinstance(shape, Text)]
    x = next(text.x for text in texts if text.content == across and text.anchor is Anchor.MIDDLE)
    y = next(text.y for text in texts if text.content == up and text.anchor is Anchor.END)
    return pytest.approx((x, y - 3), abs=0.1)


def marked(drawing, title):
    [mark] = [each for each in drawing.shapes if isinstance(each, Marker) and title in each.title]
    return mark.x, mark.y


def test_the_liquid_limit_is_at_25_blows():
    drawing = drawn(cup(25, 48))
    assert marked(drawing, "Liquid limit") == place(drawing, "25", "48")


def test_the_peak_and_the_lines_of_air_voids():
    drawing = drawn(
        point(10, 1.7), point(12, 1.77), point(14, 1.8), point(16, 1.77), point(18, 1.7), gs="2.70"
    )
    assert marked(drawing, "Maximum") == place(drawing, "14", "1.80")
    assert {"0 %", "5 %", "10 %", "Air voids for Gs 2.70 (assumed)"} <= set(words(drawing))
    assert "No lines of air voids, as Gs is not known" in words(drawn(*hill()))


@pytest.mark.parametrize("units", Units)
@pytest.mark.parametrize(
    "cans",
    [flow(), [cup(1, 0.1)], [cup(200, 900), cup(2, 5), cup(9, 70)], [cone(50, 40), cone(1, 45)], hill()[:1],
     [*hill(), point(400, 0.3)], [point(10, 1.7), point(10, 1.8)], hill()],
)  # fmt: skip
def test_every_mark_lies_inside_the_drawing(cans, units):
    drawing = drawn(*cans, units=units, gs="2.7")
    spots = [(shape.x, shape.y) for shape in drawing.shapes if isinstance(shape, Marker)]
    spots += [spot for shape in drawing.shapes if isinstance(shape, Polyline) for spot in shape.points]
    assert all(0 <= x <= drawing.width and 0 <= y <= drawing.height for x, y in spots)


def test_there_is_no_flow_curve_without_a_point():
    assert drawn(*threads(20, 20)) is None


def test_the_plasticity_chart():
    sand = sample(**of_test(LIMITS, non_plastic=NonPlastic.NOT_ROLLED))
    chart = plasticity_chart(entries_of([sample(cup(25, 60.2), *threads(20, 20)), sand]), Units.SI)
    assert marked(chart, "LL 60") == place(chart, "60", "40")
    assert "Not shown: 1 non-plastic result" in words(chart)
    assert plasticity_chart(entries_of([sand]), Units.SI) is None


@pytest.mark.parametrize("natural", [[], [specimen()]])
def test_the_depth_plot_has_a_bar_from_pl_to_ll(natural):
    clay = sample(*natural, cup(25, 60), *threads(20, 20), top_m=D(2), boring="B-1")
    drawing = depth_plots(entries_of([clay]), Units.SI)
    bar = next(shape for shape in drawing.shapes if isinstance(shape, Polyline))
    assert (bar.points[2], bar.points[3]) == (place(drawing, "20", "2"), place(drawing, "60", "2"))
