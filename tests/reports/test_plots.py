from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from samples.reports.plots import depth_plots
from samples.reports.scales import linear, logarithmic
from samples.reports.shapes import Line, Marker, Rect, Text
from samples.soil.facts import Purpose, ReportedFacts
from samples.soil.units import Units
from tests.reports.pdf.dossiers import entries_of, sample, site_samples, specimen


def with_w(key, w, **facts):
    return sample(key, specimens=(specimen(key, "30.00", f"{130 + w}.00", "130.00"),), **facts)


def plot(*samples, elevation=False, units=Units.SI, **boring):
    return depth_plots(
        entries_of(samples, **boring), units, elevation=elevation, link=lambda key: f"/s/{key}/"
    )


def shapes(drawing, kind):
    return [shape for shape in drawing.shapes if isinstance(shape, kind)]


def points(drawing, symbol="w"):
    return [marker for marker in shapes(drawing, Marker) if f", {symbol} " in marker.title]


def words(drawing):
    return [text.content for text in shapes(drawing, Text)]


def tick(drawing, label, anchor):
    return next(text for text in shapes(drawing, Text) if (text.content, text.anchor) == (label, anchor))


def test_points_lie_on_their_ticks_with_depth_down_and_link_to_their_samples():
    drawing = plot(with_w(1, 20, top_m=Decimal(2), gs=None), with_w(2, 40, top_m=Decimal(6), gs=None))
    shallow, deep = points(drawing)
    assert shallow.y < deep.y
    assert (deep.x, deep.y) == pytest.approx(
        (tick(drawing, "40", "middle").x, tick(drawing, "6", "end").y - 3)
    )
    assert (shallow.link, shallow.title) == ("/s/1/", "B-1 S-1, depth 2.00 m, w 20.0 %")


def test_elevation_runs_up_and_carries_the_water_table():
    drawing = plot(sample(2), sample(4), elevation=True, ground_level_m=Decimal(10), water_table_m=Decimal(3))
    upper, lower = points(drawing)
    (water,) = [line for line in shapes(drawing, Line) if line.dash]
    assert upper.y == pytest.approx(tick(drawing, "7", "end").y - 3)
    assert water.y1 == pytest.approx(upper.y, abs=0.1)
    assert upper.y < lower.y


def test_only_panels_with_data_are_drawn():
    assert len(shapes(plot(sample(gs=None)), Rect)) == 1
    assert len(shapes(plot(sample()), Rect)) == 3
    assert "γ (pcf)" in words(plot(sample(), units=Units.US))


def test_clays_can_be_told_apart_beside_peat():
    drawing = plot(with_w(1, 25), with_w(2, 40), with_w(3, 600, uscs="PT"))
    stiff, soft, _ = sorted(points(drawing), key=lambda point: point.x)
    assert soft.x - stiff.x > 2 * stiff.radius
    assert "w (%), log scale" in words(drawing)


def test_borings_differ_in_shape_and_colour():
    first, second = points(plot(sample(1), sample(2, boring="B-2")))
    assert first.kind != second.kind
    assert first.stroke != second.stroke


def test_assumed_values_are_hollow_and_flagged_ones_ringed():
    drawing = plot(sample(1), sample(2, specimens=(specimen(2, tare="0"),)))
    assert [point.fill for point in points(drawing, "e")] == [None, None]
    clean, flagged = points(drawing)
    assert clean.fill
    rings = [(marker.x, marker.y) for marker in shapes(drawing, Marker) if marker.radius > 5]
    assert (flagged.x, flagged.y) in rings
    assert (clean.x, clean.y) not in rings


def test_what_says_nothing_of_the_ground_is_left_out_and_what_has_no_depth_is_counted():
    drawing = plot(
        sample(1),
        sample(2, specimens=(specimen(2, purpose=Purpose.COMPACTION),)),
        sample(3, specimens=(specimen(3, void_reason="Spilt"),)),
        sample(4, top_m=None),
    )
    assert [point.link for point in points(drawing)] == ["/s/1/"]
    assert "Not shown, for want of a depth: 1 result" in words(drawing)


def test_reported_results_are_said_to_be():
    theirs = sample(2, specimens=(), reported=(ReportedFacts(1, w=Decimal(38)),))
    assert "Reported by another laboratory" in words(plot(sample(1), theirs))
    assert "All reported by another laboratory" in words(plot(theirs))


def test_nothing_to_plot_says_why():
    assert "ground level" in plot(sample(), elevation=True).name


def test_a_crowd_of_points_is_thinned():
    drawing = plot(*site_samples(2000))
    assert 20 < len(points(drawing)) < 200
    assert "100 borings, too many to tell apart" in words(drawing)


@given(st.lists(st.integers(-(10**9), 10**14), min_size=1), st.integers(2, 12))
def test_a_linear_scale_holds_every_value(thousandths, steps):
    low, high = min(thousandths) / 1000, max(thousandths) / 1000
    scale = linear(low, high, steps, 1)
    assert -1e-6 <= scale.share(low) <= scale.share(high) <= 1 + 1e-6
    assert 2 <= len(scale.ticks) <= steps + 1


@given(st.lists(st.integers(0, 10**12)), st.integers(2, 8))
def test_a_logarithmic_scale_holds_every_value(thousandths, steps):
    values = [20, 600, *(number / 1000 for number in thousandths)]
    scale = logarithmic(values, steps)
    assert all(-1e-6 <= scale.share(value) <= 1 + 1e-6 for value in values)
    assert len(scale.ticks) <= steps + 1


def test_the_grid_does_not_hide_the_water_table():
    drawing = plot(with_w(1, 20, top_m=Decimal(2)), with_w(2, 40, top_m=Decimal(6)), water_table_m=Decimal(4))
    assert shapes(drawing, Line)[-1].dash
