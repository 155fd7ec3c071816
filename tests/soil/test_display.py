from decimal import Decimal

import pytest

from samples.soil import display
from samples.soil.facts import Purpose, Saturation
from samples.soil.results import Phases
from samples.soil.units import Units
from tests.soil.builders import METHODS, assessed, sample, specimen, typed_volume

SATURATED = {"gs": "2.69", "saturation": Saturation.STATED}


@pytest.mark.parametrize(
    ("units", "expected"),
    [
        (Units.SI, ["39.2", "1.053", "51.3", "17.88", "8.07", ""]),
        (Units.US, ["39.2", "1.053", "51.3", "113.8", "51.4", ""]),
    ],
)
def test_the_reference_case_as_reported(units, expected):
    result = assessed(specimen(), **SATURATED)
    names = ("w", "e", "n", "gamma", "gamma_sub", "Dr")
    assert [display.shown(result.phases, name, result.facts, units) for name in names] == expected


@pytest.mark.parametrize(("to_even", "expected"), [(False, "21.3"), (True, "21.2")])
def test_an_exact_tie(to_even, expected):
    result = assessed(specimen("30", "127", "110"), ties_to_even=to_even)
    assert display.shown(result.phases, "w", result.facts, Units.SI) == expected


@pytest.mark.parametrize(
    ("method", "w", "expected"),
    [
        ("ASTM D2216 A", "21.46", "21"),
        ("ISO 17892-1", "99.94", "99.9"),
        ("ISO 17892-1", "99.96", "100"),
        ("IS 2720 part 2", "9.96", "10"),
        ("IS 2720 part 2", "4.26", "4.3"),
        ("IS 2720 part 2", "446", "450"),
    ],
)
def test_the_method_sets_the_rounding(method, w, expected):
    assert display.shown(Phases(w=Decimal(w)), "w", sample(method=METHODS[method]), Units.SI) == expected


def test_no_negative_zero_and_lengths_in_feet():
    assert display.rounded(Decimal("-0.04"), 1) == "0.0"
    assert [display.length(metres, Units.US) for metres in (Decimal("1.524"), None)] == ["5.00", ""]


@pytest.mark.parametrize(
    ("volume", "facts", "assumed", "words"),
    [
        (None, SATURATED, {"e", "gamma"}, "saturated, Gs 2.69 assumed"),
        (typed_volume("23"), SATURATED, {"e"}, "volume, Gs 2.69 assumed"),
        (typed_volume("23"), {"gs": "2.69", "gs_measured": True}, set(), "volume, Gs 2.69 measured"),
    ],
)
def test_assumptions_are_marked(volume, facts, assumed, words):
    result = assessed(specimen(volume=volume), **facts)
    names = ("w", "e", "gamma")
    assert {
        name for name in names if display.rests_on_assumption(result.phases, name, result.facts)
    } == assumed
    assert display.basis_words(result.phases, result.facts) == words


@pytest.mark.parametrize(
    ("facts", "expected"),
    [({}, "Gs, and a volume or “saturated”"), ({"saturation": Saturation.STATED}, "Gs"), (SATURATED, "")],
)
def test_what_is_missing(facts, expected):
    result = assessed(specimen(), **facts)
    assert display.missing(result.phases, result.facts) == expected


@pytest.mark.parametrize("purpose", [Purpose.COMPACTION, Purpose.LIMITS])
def test_a_remoulded_specimen_does_not_take_the_samples_saturation(purpose):
    result = assessed(specimen(purpose=purpose), **SATURATED)
    (line,) = result.lines()
    assert (line.phases.basis, line.phases.e) == (None, None)
    assert display.missing(line.phases, result.facts) == "a volume"
