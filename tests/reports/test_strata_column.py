from decimal import Decimal as D
from itertools import pairwise

import pytest

from samples.reports.pdf.typesetter import Style, Typesetter
from samples.reports.profile_plot import profile_plot
from samples.reports.shapes import Text
from samples.soil.dossier import BoringFacts
from samples.soil.facts import Stratum
from samples.soil.profile import ground_of
from samples.soil.units import Units
from tests.reports.pdf.dossiers import entries_of, sample

LONG = "Firm brown slightly sandy slightly gravelly CLAY with cobbles. " + "Gravel is fine to coarse. " * 12


def texts(count, description=LONG, samples=(), **more):
    """Thin strata over one that ends at 30 m."""
    depths = [*(D(at) / 20 for at in range(count)), D(30)]
    strata = tuple(Stratum(top, bottom, description) for top, bottom in pairwise(depths))
    entries = entries_of(samples or [sample()], strata=strata)
    (profile,) = ground_of([BoringFacts("B-1", ground_level_m=D(9), strata=strata)], entries).borings
    drawing = profile_plot(
        profile, entries, Units.SI, width=600, heights=(200, 700), **{"elevation": False} | more
    )
    return [each for each in drawing.shapes if isinstance(each, Text)]


@pytest.mark.parametrize("elevation", [False, True])
@pytest.mark.parametrize("description", [LONG, "MUDSTONE" * 50])
def test_twenty_thin_strata_are_all_described_and_no_line_meets_another(description, elevation):
    every = texts(20, description, elevation=elevation)
    lines = [each for each in every if each.x == max(one.x for one in every if one.y > 30 and one.y < 730)]
    assert sum(each.content[:8] == description[:8] for each in lines) >= 20 or description != LONG
    assert all(lower.y - upper.y >= upper.size for upper, lower in pairwise(lines))
    assert len(lines) >= 40
    assert max(each.x + Typesetter().width(each.content, Style(each.size)) for each in lines) <= 600


def test_strata_that_have_no_room_are_counted():
    assert "Too thin to label: 149 layers" in [each.content for each in texts(200)]  # 700 / 13.5 have room


def test_a_mistyped_depth_does_not_squeeze_the_strata():
    said = [each.content for each in texts(3, samples=[sample(1), sample(2, top_m=D(340))])]
    assert "Not shown, being far below the strata: 1 result" in said and "100" not in said
