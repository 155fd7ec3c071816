from decimal import Decimal
from itertools import combinations

import pytest

from samples.reports.phase_diagram import answer_diagram, sample_diagram
from samples.reports.shapes import Anchor, Rect, Sub, Text
from samples.soil.facts import Saturation, Volume, VolumeKind
from samples.soil.solver.knowns import read_known, split_knowns
from samples.soil.solver.problem import answer
from samples.soil.units import Units
from tests.soil.worked_samples import assessed, reference, weighed


def calculated(text, prefix=""):
    knowns = [read_known(name, value, Units.SI) for name, value in split_knowns(text)]
    return answer_diagram(answer(knowns, same_voids=False, units=Units.SI), prefix)


def words(text):
    return "".join(run.text if isinstance(run, Sub) else run for run in text.runs)


def labels(drawing):
    return {words(shape) for shape in drawing.shapes if isinstance(shape, Text)}


def test_the_reference_case_shows_its_own_masses_and_volumes():
    expected = {"Ms = 28.63", "Mw = 11.21", "M = 39.84", "Vs = 10.64", "Vw = 11.21", "Va = 0.00", "V = 21.85"}
    assert labels(sample_diagram(reference(), Units.SI)) >= expected


def test_replicates_are_drawn_as_a_unit_volume():
    pair = assessed(weighed(), weighed(key=2), saturation=Saturation.STATED)
    assert labels(sample_diagram(pair, Units.SI)) >= {"Mass (kg)", "M = 1823", "Vv = 0.513"}
    assert labels(sample_diagram(pair, Units.US)) >= {"Mass (lb)", "M = 113.8", "Vv = 0.513"}


def test_bands_are_to_scale():
    air, water, solids = (shape.height for shape in calculated("n=40 S=75").shapes if isinstance(shape, Rect))
    assert (water / air, solids / air) == pytest.approx((3, 6))


def test_there_is_no_diagram_without_a_possible_void_ratio():
    assert sample_diagram(assessed(weighed()), Units.SI) is None
    assert sample_diagram(assessed(weighed(volume=Volume(VolumeKind.TYPED, Decimal(5)))), Units.SI) is None
    assert calculated("w=10 Gs=2.7") is None
    assert calculated("e=-0.1") is None


def test_what_is_open_is_drawn_as_open():
    assert labels(calculated("e=1")) >= {"Voids", "Vv = 0.5000", "Ms = ?", "M = ?"}


def test_the_second_state_is_drawn_for_the_same_solids():
    assert labels(calculated("e=1 then.e=0.5", "then.")) >= {"Vs = 0.5000", "V = 0.7500"}


@pytest.mark.parametrize(
    "soil",
    ["w=2000 Gs=1.4 S=100", "w=0 Gs=2.65 e=0.6", "e=30 S=0", "e=0.01 S=50", "e=0.7 S=113", "e=30 S=98"],
)
def test_labels_keep_apart_and_inside(soil):
    drawing = calculated(soil)
    texts = [shape for shape in drawing.shapes if isinstance(shape, Text)]
    for anchor in Anchor:
        heights = [text.y for text in texts if text.anchor is anchor]
        assert all(abs(a - b) >= 11 for a, b in combinations(heights, 2))
    assert all(9 <= text.y <= drawing.height for text in texts)
